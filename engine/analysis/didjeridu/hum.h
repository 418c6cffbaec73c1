/* Taking mains hum out of a drone, against which it beats and hides the accents. */
#pragma once

#include "base/base.h"

/* Subtracts the first harmonics of `mains_hz`, 50 or 60, wherever its fundamental holds a steady phase for
 * some seconds. `rate` is a multiple of 5. */
void melo_subtract_hum(float *samples, gsize count, int rate, int mains_hz);
