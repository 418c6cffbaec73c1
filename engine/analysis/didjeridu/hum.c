#include "analysis/didjeridu/hum.h"

#include "dsp/statistics.h"

#include <complex.h>

enum {
    STEPS_PER_SECOND = 5, /* a step holds whole periods of either mains */
    REACH_STEPS = 7,      /* a grid that is 0.05 Hz off keeps its phase this long either way */
    HARMONICS = 5,
};

/* The length of the mean phasor over the mean of the lengths; noise gives about 0.3. */
#define LEAST_STEADINESS 0.75f

/* The amplitude and phase of one frequency under Hann windows of two steps, centred on each inner boundary.
 */
static float complex *demodulate(const float *samples, gsize steps, gsize step, const float *cosines,
                                 const float *sines, const float *window)
{
    g_autofree float *real = g_new(float, 2 * step);
    g_autofree float *imaginary = g_new(float, 2 * step);
    float complex *phasors = g_new0(float complex, steps);
    for (gsize i = 0; i < 2 * step; i++) {
        real[i] = window[i] * cosines[i % step];
        imaginary[i] = window[i] * sines[i % step];
    }
    for (gsize s = 1; s < steps; s++)
        phasors[s] = melo_dot(samples + (s - 1) * step, real, 2 * step) +
                     I * melo_dot(samples + (s - 1) * step, imaginary, 2 * step);
    return phasors;
}

/* The mean phasor around a boundary, or 0 if it is not steady. */
static float complex steady_phasor(const float complex *phasors, gsize steps, gsize at)
{
    const gsize from = at > REACH_STEPS ? at - REACH_STEPS : 1, end = MIN(steps, at + REACH_STEPS + 1);
    float complex sum = 0;
    float lengths = 0;
    for (gsize s = from; s < end; s++) {
        sum += phasors[s];
        lengths += cabsf(phasors[s]);
    }
    return cabsf(sum) > LEAST_STEADINESS * lengths ? sum / (float)(end - from) : 0;
}

void melo_subtract_hum(float *samples, gsize count, int rate, int mains_hz)
{
    const gsize step = rate / STEPS_PER_SECOND, steps = count / step;
    if (steps <= REACH_STEPS)
        return;
    g_autofree float *cosines = g_new(float, step);
    g_autofree float *sines = g_new(float, step);
    g_autofree float *window = g_new(float, 2 * step);
    g_autofree float complex *hum = g_new0(float complex, steps + 2);
    g_autofree bool *humming = g_new0(bool, steps + 2);
    for (gsize i = 0; i < 2 * step; i++)
        window[i] = (1 - cosf((float)G_PI * i / step)) / step;
    for (int harmonic = 1; harmonic <= HARMONICS; harmonic++) {
        for (gsize i = 0; i < step; i++) {
            const float phase = 2 * G_PI * (i * harmonic * mains_hz % rate) / rate;
            cosines[i] = cosf(phase);
            sines[i] = sinf(phase);
        }
        g_autofree float complex *phasors = demodulate(samples, steps, step, cosines, sines, window);
        bool any = false;
        for (gsize s = 0; s < steps + 2; s++) {
            hum[s] = harmonic == 1 || humming[s] ? steady_phasor(phasors, steps, s) : 0;
            humming[s] |= hum[s] != 0;
            any |= humming[s];
        }
        if (!any)
            return;
        for (gsize s = 0; s <= steps; s++)
            for (gsize i = 0; i < MIN(step, count - s * step); i++) {
                const float complex phasor = hum[s] + (hum[s + 1] - hum[s]) * ((float)i / step);
                samples[s * step + i] -= crealf(phasor) * cosines[i] + cimagf(phasor) * sines[i];
            }
    }
}
