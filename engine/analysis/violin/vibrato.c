#include "analysis/violin/vibrato.h"

#include "analysis/violin/partials.h"
#include "dsp/statistics.h"

enum {
    SPAN = 27,
    STEP = 2,
    RATES = 27,
    LONGEST_LAPSE = 8
}; /* a span holds two usual cycles */

#define HOP_S ((double)MELO_VIOLIN_HOP / MELO_VIOLIN_RATE)
#define SLOWEST_HZ 3.25
#define RATE_STEP_HZ 0.25
/* A steady bow wanders by up to about this much. */
#define LEAST_EXTENT_CENTS 5.0f
#define LEAST_FIT 0.7f
#define SURE_SECONDS 0.55

/* A cosine and a sine about the span's centre, less their mean and slope. */
typedef struct {
    float waves[2][SPAN], energies[2];
} Basis;

typedef struct {
    float rate_hz, extent_cents, fit;
} Swing;

static void take_out_line(const float *values, float *rest)
{
    const float mean = melo_mean(values, SPAN), middle = (SPAN - 1) / 2.0f;
    float slope = 0;
    for (int i = 0; i < SPAN; i++)
        slope += values[i] * (i - middle) * 12 / (SPAN * (SPAN * SPAN - 1));
    for (int i = 0; i < SPAN; i++)
        rest[i] = values[i] - mean - slope * (i - middle);
}

static gpointer make_bases(gpointer data)
{
    Basis *bases = data;
    for (int r = 0; r < RATES; r++)
        for (int w = 0; w < 2; w++) {
            float *wave = bases[r].waves[w];
            for (int i = 0; i < SPAN; i++)
                wave[i] = cos(2 * G_PI * (SLOWEST_HZ + r * RATE_STEP_HZ) * HOP_S * (i - (SPAN - 1) / 2.0) -
                              w * G_PI / 2);
            take_out_line(wave, wave);
            bases[r].energies[w] = melo_dot(wave, wave, SPAN);
        }
    return bases;
}

static Swing fit_swing(const float *cents)
{
    static Basis storage[RATES];
    static GOnce once = G_ONCE_INIT;
    const Basis *bases = g_once(&once, make_bases, storage);
    float rest[SPAN], explained[RATES] = {0}, squares[RATES] = {0};
    take_out_line(cents, rest);
    for (int r = 0; r < RATES; r++)
        for (int w = 0; w < 2; w++) {
            const float amount = melo_dot(rest, bases[r].waves[w], SPAN) / bases[r].energies[w];
            explained[r] += amount * amount * bases[r].energies[w];
            squares[r] += amount * amount;
        }
    const gsize r = melo_index_of_max(explained, RATES);
    if (r == 0 || r == RATES - 1)
        return (Swing){0};
    return (Swing){SLOWEST_HZ + RATE_STEP_HZ *
                                    (r + melo_peak_offset(explained[r - 1], explained[r], explained[r + 1])),
                   sqrtf(squares[r]), explained[r] / melo_dot(rest, rest, SPAN)};
}

static bool swings(const Swing *swing)
{
    return swing->fit > LEAST_FIT && swing->extent_cents > LEAST_EXTENT_CENTS;
}

/* The response of a Hann window at the rate, which is about what a spectral peak's swing is scaled by. */
static double smoothing(double rate_hz, double window_s)
{
    const double cycles = MAX(1e-3, 0.8 * rate_hz * window_s);
    return sin(G_PI * cycles) / (G_PI * cycles) / (1 - cycles * cycles);
}

bool melo_violin_find_vibrato(const float *cents, gsize count, double window_s, MeloVibrato *vibrato)
{
    if (count < SPAN)
        return false;
    const gsize spans = (count - SPAN) / STEP + 1;
    g_autofree Swing *all = g_new(Swing, spans);
    gsize best_first = 0, best_last = 0, most = 0;
    for (gsize i = 0, first = 0, last = 0, good = 0; i < spans; i++) {
        all[i] = fit_swing(cents + i * STEP);
        if (!swings(&all[i]))
            continue;
        if (good == 0 || i - last > LONGEST_LAPSE) {
            first = i;
            good = 0;
        }
        last = i;
        if (++good > most) {
            most = good;
            best_first = first;
            best_last = last;
        }
    }
    const double swinging_s = (((double)most - 1) * STEP + SPAN) * HOP_S;
    if (most == 0 || swinging_s < MIN(SURE_SECONDS, 0.75 * count * HOP_S))
        return false;
    g_autofree float *rates = g_new(float, most), *extents = g_new(float, most);
    double fit = 0;
    for (gsize i = best_first, n = 0; i <= best_last; i++)
        if (swings(&all[i])) {
            rates[n] = all[i].rate_hz;
            extents[n++] = all[i].extent_cents;
            fit += all[i].fit / most;
        }
    const double rate_hz = melo_quantile(rates, most, 0.5), extent_cents = melo_quantile(extents, most, 0.5);
    /* A span fits as soon as most of it swings, so the vibrato starts a little way into the first. */
    *vibrato =
        (MeloVibrato){best_first ? best_first * STEP + SPAN / 6 : 0, MIN(count, best_last * STEP + SPAN),
                      rate_hz, extent_cents / smoothing(rate_hz, window_s),
                      melo_sigmoid(12 * (fit - 0.8) + 1.5 * log2(extent_cents / 7) +
                                   2 * log2(swinging_s / SURE_SECONDS) + 0.5)};
    return true;
}

MeloEvent melo_violin_vibrato_event(const MeloVibrato *vibrato, const MeloEvent *note)
{
    const char *detail = melo_detail_set_number(NULL, "rate", vibrato->rate_hz, 1);
    detail = melo_detail_set_number(detail, "extent", vibrato->extent_cents, 0);
    return (MeloEvent){.anchor = note->id,
                       .label = "vibrato",
                       .start_us = note->start_us + melo_time(vibrato->first * HOP_S),
                       .end_us = MIN(note->end_us, note->start_us + melo_time(vibrato->end * HOP_S)),
                       .confidence = vibrato->confidence,
                       .detail = melo_detail_set_number(detail, "delay", vibrato->first * HOP_S, 2)};
}

const MeloEvent *melo_violin_ornament_of(const MeloDocument *document, const MeloTier *tier,
                                         const MeloEvent *note, const char *label)
{
    const MeloTier *child;
    for (guint t = 0; (child = melo_document_tier_at(document, t)); t++) {
        if (child->parent != tier->id)
            continue;
        const MeloEvent *event;
        for (gsize i = melo_events_first_reaching(child->events, note->start_us);
             (event = melo_events_at(child->events, i)) && event->start_us <= note->end_us; i++)
            if (event->anchor == note->id && g_str_equal(event->label, label))
                return event;
    }
    return NULL;
}
