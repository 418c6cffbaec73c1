#include "dsp/wavelet.h"

#include "dsp/statistics.h"

enum {
    STEPS = 64,
    SCALING_REACH = 3,
    WAVELET_REACH = 4,
    CASCADES = 12,
    MIDDLE = SCALING_REACH * STEPS
};

/* Cycles of the main oscillation in each unit of the wavelet's time. */
#define CENTRE_FREQUENCY (2.0 / 3)

/* The Cohen-Daubechies-Feauveau 7 and 9 tap filters from their middles out, the second with alternating
 * signs. */
static const double low_pass[] = {0.788485616406, 0.418092273222, -0.040689417609, -0.064538882629};
static const double high_pass[] = {0.852698679009, -0.377402855613, -0.110624404418, 0.023849465020,
                                   0.037828455507};

/* The two-scale relation at time `step / STEPS`. */
static double refine(const double *scaling, const double *filter, int reach, int step)
{
    double sum = 0;
    for (int k = -reach; k <= reach; k++)
        if (ABS(2 * step - k * STEPS) <= MIDDLE)
            sum += G_SQRT2 * filter[ABS(k)] * scaling[MIDDLE + 2 * step - k * STEPS];
    return sum;
}

float *melo_wavelet_transform(const float *values, gsize count, double period)
{
    double scaling[2 * MIDDLE + 1], next[2 * MIDDLE + 1];
    for (int i = 0; i <= 2 * MIDDLE; i++)
        scaling[i] = MAX(0, 1 - fabs((double)(i - MIDDLE) / STEPS));
    for (int pass = 0; pass < CASCADES; pass++) {
        for (int i = 0; i <= 2 * MIDDLE; i++)
            next[i] = refine(scaling, low_pass, SCALING_REACH, i - MIDDLE);
        memcpy(scaling, next, sizeof next);
    }
    const double scale = MAX(1, period * CENTRE_FREQUENCY);
    const gsize reach = (gsize)(WAVELET_REACH * scale), taps = 2 * reach + 1;
    g_autofree float *wavelet = g_new(float, taps), *padded = g_new0(float, count + taps);
    for (gsize i = 0; i < taps; i++)
        wavelet[i] = (float)(refine(scaling, high_pass, WAVELET_REACH,
                                    (int)lround(((double)i - (double)reach) / scale * STEPS)) /
                             scale);
    memcpy(padded + reach, values, count * sizeof(float));
    float *result = g_new(float, count);
    for (gsize i = 0; i < count; i++)
        result[i] = melo_dot(padded + i, wavelet, taps);
    return result;
}
