/* Summaries of a run of values. Each gives 0 for an empty one. */
#pragma once

#include "base/base.h"

float melo_mean(const float *values, gsize count);
/* The standard deviation. */
float melo_deviation(const float *values, gsize count);
float melo_dot(const float *a, const float *b, gsize count);
gsize melo_index_of_max(const float *values, gsize count);

/* `q` runs from 0 to 1. The values are left sorted. */
float melo_quantile(float *values, gsize count, double q);

/* Where the parabola through three neighbours peaks, from -0.5 to 0.5 about the middle one. */
static inline float melo_peak_offset(float before, float middle, float after)
{
    const float bend = before - 2 * middle + after;
    return bend < 0 ? CLAMP(0.5f * (before - after) / bend, -0.5f, 0.5f) : 0;
}

static inline float melo_sigmoid(float x)
{
    return 1 / (1 + expf(-x));
}

/* Natural logarithms of positive values, in place, to within 1e-5 and ten times faster than logf. */
void melo_log_all(float *values, gsize count);
