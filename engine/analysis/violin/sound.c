#include "analysis/violin/sound.h"

#include "analysis/violin/vibrato.h"
#include "dsp/fft.h"

#define LEVEL 0.2
#define FADE_SECONDS 0.02
#define LONGEST_US (30 * MELO_SECOND)
#define BAND_CENTS 60

enum {
    HARMONICS = 8,
    RATE = 22050,
    WINDOW = 2048,
    HOP = WINDOW / 4
};

/* The pitch swings about its centre between two instants. */
typedef struct {
    double from_s, to_s, rate_hz, depth_hz;
    bool is_trill;
} Swing;

static Swing swing_of(const MeloSounding *sounding)
{
    const MeloEvent *note = sounding->event,
                    *trill = melo_violin_ornament_of(sounding->document, sounding->tier, note, "trill"),
                    *ornament =
                        trill ? trill
                              : melo_violin_ornament_of(sounding->document, sounding->tier, note, "vibrato");
    if (!ornament)
        return (Swing){.rate_hz = 1};
    const double extent_cents = CLAMP(melo_detail_get_number(ornament->detail, "extent", 20), 0, 200),
                 reached_hz = !trill          ? melo_hz(extent_cents, note->hz)
                              : trill->hz > 0 ? trill->hz
                                              : melo_hz(200, note->hz);
    return (Swing){melo_seconds(ornament->start_us - note->start_us),
                   melo_seconds(ornament->end_us - note->start_us),
                   CLAMP(melo_detail_get_number(ornament->detail, "rate", 6), 1, 20), reached_hz - note->hz,
                   trill != NULL};
}

/* The cycles that the swing has added by then, in closed form so that any stretch can be made alone. */
static double added_cycles(const Swing *swing, double seconds)
{
    const double turns = (CLAMP(seconds, swing->from_s, swing->to_s) - swing->from_s) * swing->rate_hz,
                 whole = floor(turns);
    return swing->depth_hz / swing->rate_hz *
           (swing->is_trill ? whole / 2 + fmax(0, turns - whole - 0.5)
                            : (1 - cos(2 * G_PI * turns)) / (2 * G_PI));
}

bool melo_violin_sound(const MeloSounding *sounding)
{
    const MeloEvent *note = sounding->event;
    if (sounding->tier->kind != MELO_TIER_NOTES || note->hz <= 0)
        return false;
    const Swing swing = swing_of(sounding);
    const double length_s = melo_seconds(melo_event_length(note)),
                 level = LEVEL * CLAMP(melo_detail_get_number(note->detail, "velocity", 0.7), 0.2, 1);
    const int harmonics = MIN(HARMONICS, 0.45 * sounding->rate / (note->hz + fabs(swing.depth_hz)));
    for (gsize i = 0; i < sounding->count; i++) {
        const double seconds = (double)(sounding->first + (gint64)i) / sounding->rate,
                     envelope = fmin(1, fmin(seconds, length_s - seconds) / FADE_SECONDS);
        if (envelope < 0)
            break;
        const double angle = 2 * G_PI * (note->hz * seconds + added_cycles(&swing, seconds)),
                     twice_cosine = 2 * cos(angle);
        double sum = 0, sine = sin(angle), previous = 0;
        for (int k = 1; k <= harmonics; k++) {
            sum += sine / k;
            const double next = twice_cosine * sine - previous;
            previous = sine;
            sine = next;
        }
        sounding->samples[i] += level * envelope * sum;
    }
    return true;
}

static double distance_to_harmonic(double hz, double pitch_hz)
{
    return pitch_hz > 0 ? fabs(hz - pitch_hz * fmax(1, round(hz / pitch_hz))) : INFINITY;
}

/* A harmonic that both strings have is kept at half its size. */
static float share_of_bin(double hz, double own_hz, double other_hz)
{
    const double lobe_hz = 2.0 * RATE / WINDOW, own = distance_to_harmonic(hz, own_hz),
                 other = distance_to_harmonic(hz, other_hz);
    if (own > lobe_hz + melo_hz(BAND_CENTS, hz) - hz)
        return 0;
    return fabs(own - other) < lobe_hz / 2 ? 0.5f : own < other ? 1 : 0;
}

MeloSource *melo_violin_isolate(const MeloSource *source, const MeloEvent *note, double other_hz)
{
    const gsize count = melo_time_frame(MIN(melo_event_length(note), LONGEST_US), RATE) + 1,
                padded = count + 2 * WINDOW;
    g_autofree float *in = g_new(float, padded), *out = g_new0(float, padded);
    melo_source_read(source, RATE, melo_time_frame(note->start_us, RATE) - WINDOW, padded, in);
    g_autoptr(MeloFft) fft = melo_fft_new(WINDOW, WINDOW, MELO_WINDOW_HANN);
    float shares[WINDOW / 2 + 1];
    for (gsize bin = 0; bin < G_N_ELEMENTS(shares); bin++)
        shares[bin] = share_of_bin((double)bin * RATE / WINDOW, note->hz, other_hz);
    /* Both windows peak at 4 / WINDOW, their product overlaps to 1.5, and the transform gains WINDOW. */
    const float gain = WINDOW / 24.0f;
    for (gsize first = 0; first + WINDOW <= padded; first += HOP) {
        melo_fft_analyse(fft, in + first + WINDOW / 2);
        for (gsize bin = 0; bin < G_N_ELEMENTS(shares); bin++)
            fft->spectrum[bin] *= shares[bin];
        melo_fft_backward(fft);
        for (int i = 0; i < WINDOW; i++)
            out[first + i] += gain * fft->window[i] * fft->samples[i];
    }
    for (gsize i = 0; i < count; i++)
        out[WINDOW + i] *= fmin(1, MIN(i, count - 1 - i) / (FADE_SECONDS * RATE));
    return melo_source_new_samples(out + WINDOW, count, RATE);
}
