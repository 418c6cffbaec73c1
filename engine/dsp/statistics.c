#include "dsp/statistics.h"

#include <gsl/gsl_sort_float.h>

MELO_VECTORISED float melo_mean(const float *values, gsize count)
{
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (gsize i = 0; i < count; i++)
        sum += values[i];
    return count ? sum / count : 0;
}

MELO_VECTORISED float melo_deviation(const float *values, gsize count)
{
    const float mean = melo_mean(values, count);
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (gsize i = 0; i < count; i++)
        sum += (values[i] - mean) * (values[i] - mean);
    return count ? sqrt(sum / count) : 0;
}

MELO_VECTORISED float melo_dot(const float *a, const float *b, gsize count)
{
    float sum = 0;
#pragma omp simd reduction(+ : sum)
    for (gsize i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

gsize melo_index_of_max(const float *values, gsize count)
{
    gsize best = 0;
    for (gsize i = 1; i < count; i++)
        best = values[i] > values[best] ? i : best;
    return best;
}

float melo_quantile(float *values, gsize count, double q)
{
    if (!count)
        return 0;
    gsl_sort_float(values, 1, count);
    const double place = CLAMP(q, 0, 1) * (count - 1);
    const gsize below = place;
    return values[below] + (place - below) * (values[MIN(below + 1, count - 1)] - values[below]);
}

MELO_VECTORISED void melo_log_all(float *values, gsize count)
{
    /* The exponent gives the whole octaves, and the series for artanh the rest. */
    for (gsize i = 0; i < count; i++) {
        union {
            float value;
            gint32 bits;
        } split = {values[i]};

        const float octaves = (split.bits >> 23) - 127;
        split.bits = (split.bits & 0x7fffff) | 0x3f800000;
        const float t = (split.value - 1) / (split.value + 1), t2 = t * t;
        values[i] =
            octaves * (float)G_LN2 + 2 * t * (1 + t2 * (1.0f / 3 + t2 * (0.2f + t2 * (1.0f / 7 + t2 / 9))));
    }
}
