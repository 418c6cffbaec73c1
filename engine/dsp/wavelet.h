/* The continuous wavelet transform at one scale, with the reverse biorthogonal 4.4 wavelet. */
#pragma once

#include "base/base.h"

/* The correlation of the values with the wavelet whose main oscillation lasts `period` values. It is centred,
 * so a dip in the values is a minimum of the result, and scaled so that a period does not change its size. */
float *melo_wavelet_transform(const float *values, gsize count, double period);
