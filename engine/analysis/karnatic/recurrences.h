/* Finding where a phrase comes again, by warping its pitch curve along the whole. */
#pragma once

#include "base/progress.h"
#include "document/curve.h"
#include "document/event.h"

/* An event for each recurrence, in time order and without the phrase itself. Its confidence is its likeness.
 * A recurrence may be up to twice as fast or slow, and in another octave. */
GArray *melo_find_recurrences(const MeloCurve *pitch, MeloTime from_us, MeloTime to_us,
                              MeloProgress *progress, GError **error);
