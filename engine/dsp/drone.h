/* Takes out what sounds all the time, such as a didjeridu, a tambura or mains hum, and leaves the melody. */
#pragma once

#include "base/base.h"

/* A copy of the samples without the partials that last for twelve seconds in sixteen, or NULL when those are
 * weaker than `faintest_rms`. Digital silence does not count as time. The `skipped` samples at either end
 * only help to find the drone, and their copy is of no use. */
float *melo_without_drone(const float *samples, gsize count, gsize skipped, int rate, float faintest_rms);
