#include "analysis/tabla/strokes.h"

#include "analysis/frames.h"
#include "dsp/filterbank.h"
#include "dsp/onset-functions.h"
#include "dsp/statistics.h"
#include "learn/network.h"

enum {
    HOP = 80, /* 5 ms, since strokes come as close as 30 ms */
    WINDOW = 256,
    BANDS = 24,
    INPUTS = 2 * BANDS, /* each band's level, and its rise over two frames */
};

/* What is kept of each frame. A click is the rise above 650 Hz, which only a blow gives. */
enum {
    CHANCE,
    POWER,
    CLICK,
    COLUMNS
};

enum {
    LOWEST_CLICK_BAND = 11,
    CLICK_FRAMES = 3,
    ATTACK_FRAMES = 4,
    AROUND = 40
};

/* The network's output at an attack. Most are far above it. */
#define THRESHOLD 0.4f
/* In real thekas the bayan booms when the wrist leaves it, and fingers touch the skin between strokes. Those
 * lie below this strength, and the strokes above it. */
#define WEAKEST_DECIBELS (-33)
#define FLAM_US (27 * MELO_MS)
#define LANDING_US (45 * MELO_MS)
#define LANDING_DECIBELS 16
#define SHORTEST_SOUND_US (20 * MELO_MS)

#define LOWEST_HZ 80.0
#define BANDS_PER_OCTAVE 3.6
/* About 70 dB below a loud stroke, which hides the noise of coding and resampling. */
#define FLOOR 1e-3f

static void measure(const MeloBlock *block, float *rows)
{
    g_autoptr(MeloFft) fft = melo_fft_new(WINDOW, WINDOW, MELO_WINDOW_HANN);
    g_autoptr(MeloFilterbank) bank =
        melo_filterbank_new(MELO_TABLA_RATE, WINDOW, LOWEST_HZ, BANDS_PER_OCTAVE, BANDS);
    for (gsize t = 0; t < block->frames; t++) {
        float *row = rows + t * INPUTS;
        melo_filterbank_apply(bank, melo_fft_analyse(fft, block->samples + t * HOP), row);
        for (int b = 0; b < BANDS; b++)
            row[b] = 1 + row[b] / FLOOR;
        melo_log_all(row, BANDS);
        for (int b = 0; b < BANDS; b++) {
            row[b] /= 4;
            row[BANDS + b] = t < 2 ? 0 : 4 * (row[b] - row[b - 2 * INPUTS]);
        }
    }
}

static void fill_features(const MeloBlock *block)
{
    measure(block, block->rows);
}

MeloCurve *melo_tabla_attack_features(const MeloAnalysis *analysis, GError **error)
{
    const MeloFraming framing = {"features", MELO_TABLA_RATE, HOP, WINDOW / 2, 2, INPUTS, fill_features};
    return melo_map_frames(analysis, &framing, NULL, error);
}

static void fill_chances(const MeloBlock *block)
{
    g_autofree float *inputs = g_new(float, block->frames *INPUTS);
    measure(block, inputs);
    g_autofree float *outputs = melo_network_run(block->data, inputs, block->frames);
    for (gsize t = 0; t < block->frames; t++) {
        float *row = block->rows + t * COLUMNS;
        row[CHANCE] = melo_sigmoid(outputs[t]);
        /* Only the frames just after an attack are ever asked for their power. */
        bool wanted = false;
        for (gsize back = 0; t >= CLICK_FRAMES && back <= MIN(t, ATTACK_FRAMES); back++)
            wanted |= row[CHANCE - (gssize)back * COLUMNS] > THRESHOLD;
        for (int b = 0; wanted && b < BANDS; b++) {
            const float now = expm1f(4 * inputs[t * INPUTS + b]),
                        rise = fmaxf(0, now - expm1f(4 * inputs[(t - CLICK_FRAMES) * INPUTS + b]));
            row[POWER] += now * now;
            row[CLICK] += b >= LOWEST_CLICK_BAND ? rise * rise : 0;
        }
    }
}

typedef struct {
    MeloStroke stroke;
    float decibels[COLUMNS]; /* of POWER and CLICK */
    float strength;          /* their sum, less what is usual around it */
} Attack;

static GArray *attacks_of(const MeloCurve *frames)
{
    static const MeloPeakRule rule = {.reach_frames = 4, .mean_frames = 1, .threshold = THRESHOLD};
    /* A zero at each end lets a stroke on the very first frame be a peak. */
    g_autofree float *padded = g_new0(float, frames->frames + 2);
    for (gsize t = 0; t < frames->frames; t++)
        padded[t + 1] = melo_curve_row(frames, t)[CHANCE];
    g_autoptr(GArray) peaks = melo_pick_peaks(padded, frames->frames + 2, 1, &rule);
    GArray *attacks = g_array_new(FALSE, FALSE, sizeof(Attack));
    for (guint i = 0; i < peaks->len; i++) {
        const MeloPickedPeak *peak = &g_array_index(peaks, MeloPickedPeak, i);
        Attack attack = {{frames->start_us + llround((peak->frame - 1) * frames->hop_us),
                          melo_sigmoid(11 * (peak->height - THRESHOLD))}};
        const gsize first = MAX(0, lround(peak->frame) - 1),
                    next = i + 1 < peaks->len ? (gsize)MAX(0, lround(peak[1].frame) - 1 - CLICK_FRAMES)
                                              : frames->frames;
        for (int column = POWER; column < COLUMNS; column++) {
            float top = 1e-6f;
            for (gsize t = first; t < MIN(first + ATTACK_FRAMES, MAX(next, first + 2)) && t < frames->frames;
                 t++)
                top = fmaxf(top, melo_curve_row(frames, t)[column]);
            attack.decibels[column] = 10 * log10f(top);
        }
        g_array_append_val(attacks, attack);
    }
    return attacks;
}

static void weigh(GArray *attacks)
{
    for (guint i = 0; i < attacks->len; i++) {
        Attack *attack = &g_array_index(attacks, Attack, i);
        const guint first = i - MIN(i, AROUND), count = MIN(attacks->len, i + AROUND + 1) - first;
        for (int column = POWER; column < COLUMNS; column++) {
            float others[2 * AROUND + 1];
            for (guint j = 0; j < count; j++)
                others[j] = g_array_index(attacks, Attack, first + j).decibels[column];
            attack->strength += attack->decibels[column] - melo_quantile(others, count, 0.65);
        }
    }
}

/* The two hands of one stroke, or a wrist that lands just before the fingers. */
static bool is_part_of(const Attack *attack, const Attack *other)
{
    const MeloTime lead_us = other->stroke.time_us - attack->stroke.time_us;
    return ABS(lead_us) < FLAM_US
               ? attack->strength < other->strength
               : lead_us > 0 && lead_us < LANDING_US && attack->strength < other->strength - LANDING_DECIBELS;
}

GArray *melo_tabla_find_strokes(const MeloAnalysis *analysis, GError **error)
{
    const MeloNetwork *network = melo_network_shipped("tabla-attacks", error);
    if (!network)
        return NULL;
    const MeloFraming framing = {
        "attacks", MELO_TABLA_RATE, HOP, WINDOW / 2, melo_network_context(network) + 2,
        COLUMNS,   fill_chances};
    g_autoptr(MeloCurve) frames = melo_map_frames(analysis, &framing, network, error);
    if (!frames)
        return NULL;
    g_autoptr(GArray) attacks = attacks_of(frames);
    weigh(attacks);
    GArray *strokes = melo_strokes_new();
    for (guint i = 0; i < attacks->len; i++) {
        const Attack *attack = &g_array_index(attacks, Attack, i);
        const MeloStroke stroke = {MAX(analysis->from_us, attack->stroke.time_us),
                                   attack->stroke.certainty *
                                       melo_sigmoid((attack->strength - WEAKEST_DECIBELS) / 4)};
        if (attack->strength > WEAKEST_DECIBELS && !(i > 0 && is_part_of(attack, attack - 1)) &&
            !(i + 1 < attacks->len && is_part_of(attack, attack + 1)) &&
            stroke.time_us + SHORTEST_SOUND_US < melo_source_length(analysis->source))
            g_array_append_val(strokes, stroke);
    }
    return strokes;
}

GArray *melo_strokes_of_events(const MeloEvents *events, MeloTime from_us, MeloTime to_us)
{
    GArray *strokes = melo_strokes_new();
    const MeloEvent *event;
    for (gsize i = melo_events_first_from(events, from_us);
         (event = melo_events_at(events, i)) && event->start_us <= to_us; i++) {
        const MeloStroke stroke = {event->start_us, 1};
        g_array_append_val(strokes, stroke);
    }
    return strokes;
}
