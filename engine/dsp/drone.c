#include "dsp/drone.h"

#include "dsp/fft.h"
#include "dsp/statistics.h"

/* Long enough to part the harmonics of the lowest drone. */
#define WINDOW_SECONDS 0.128
/* A drone swells: this much of its usual magnitude is taken off. */
#define SWELL 3.5f
/* A melody may rest on one pitch for half the time, so the median counts only this far above the quartile. */
#define MEDIAN_OVER_QUARTILE 2.0f
#define LEAST_GAIN 0.03f

enum {
    SPAN_SECONDS = 16,
    SPANS = 5
};

/* Magnitudes are counted in steps of about 1.5 dB, from 2^-24 up. */
enum {
    OVERLAP = 4,
    STEPS = 128,
    STEPS_PER_OCTAVE = 4,
    LOWEST_EXPONENT = -24
};

static int step_of(float magnitude)
{
    guint32 bits;
    memcpy(&bits, &magnitude, sizeof bits);
    return CLAMP((int)(bits >> 21) - (127 + LOWEST_EXPONENT) * STEPS_PER_OCTAVE, 0, STEPS - 1);
}

static float quantile(const guint32 *counts, float wanted)
{
    int step = 0;
    for (; step + 1 < STEPS && wanted > counts[step]; step++)
        wanted -= counts[step];
    return exp2f((step + wanted / MAX(1, counts[step])) / STEPS_PER_OCTAVE + LOWEST_EXPONENT);
}

/* Raises `drone` to what lasts through one span of frames, each a row of steps. */
static void raise_to_span(const guint8 *steps, gsize frames, gsize bins, float *drone)
{
    for (gsize bin = 0; bin < bins; bin++) {
        guint32 counts[STEPS] = {0};
        for (gsize i = 0; i < frames; i++)
            counts[steps[i * bins + bin]]++;
        drone[bin] = fmaxf(drone[bin], fminf(quantile(counts, 0.5f * frames),
                                             MEDIAN_OVER_QUARTILE * quantile(counts, 0.25f * frames)));
    }
}

/* Fills in the drone's magnitude in each bin, and returns its RMS. Several spans are tried, so that a drone
 * is known from the moment it starts until it stops. */
static float measure_drone(MeloFft *fft, const float *samples, gsize count, int rate, float *drone)
{
    const gsize bins = fft->bins, size = fft->size;
    g_autofree guint8 *steps = g_new(guint8, (count / size + 1) * bins);
    gsize frames = 0;
    for (gsize first = 0; first + size <= count; first += size) {
        const float *magnitudes = melo_fft_analyse(fft, samples + first + size / 2);
        for (gsize bin = 0; bin < bins; bin++)
            steps[frames * bins + bin] = step_of(magnitudes[bin]);
        frames += magnitudes[bins / 16] > 0;
    }
    const gsize span = MIN(frames, (gsize)SPAN_SECONDS * rate / size);
    for (gsize i = 0; i < SPANS; i++)
        raise_to_span(steps + (frames - span) * i / (SPANS - 1) * bins, span, bins, drone);
    /* A sinusoid's power is half its squared peak, which a Hann window spreads over 1.5 bins. */
    return sqrtf(melo_dot(drone, drone, bins) / 3);
}

MELO_VECTORISED static void subtract(MeloFft *fft, const float *drone)
{
    float *parts = (float *)fft->spectrum;
    for (gsize bin = 0; bin < (gsize)fft->bins; bin++) {
        const float share = SWELL * drone[bin] / (fft->magnitudes[bin] + 1e-12f), square = share * share;
        const float gain = LEAST_GAIN + (1 - LEAST_GAIN) / (1 + square * square);
        parts[2 * bin] *= gain;
        parts[2 * bin + 1] *= gain;
    }
}

float *melo_without_drone(const float *samples, gsize count, gsize skipped, int rate, float faintest_rms)
{
    const int size = melo_fft_size_for((int)(WINDOW_SECONDS * rate));
    g_autoptr(MeloFft) fft = melo_fft_new(size, size, MELO_WINDOW_HANN);
    g_autofree float *drone = g_new0(float, fft->bins);
    if (measure_drone(fft, samples, count, rate, drone) < faintest_rms)
        return NULL;
    float overlap = 0, *melody = g_new0(float, count);
    for (int i = 0; i < size; i += size / OVERLAP)
        overlap += fft->window[i] * fft->window[i] * size;
    const float scale = 1 / overlap;
    for (gsize first = skipped - MIN(skipped, (gsize)size); first + size <= count && first + skipped < count;
         first += size / OVERLAP) {
        melo_fft_analyse(fft, samples + first + size / 2);
        subtract(fft, drone);
        melo_fft_backward(fft);
        for (int i = 0; i < size; i++)
            melody[first + i] += fft->samples[i] * fft->window[i] * scale;
    }
    return melody;
}
