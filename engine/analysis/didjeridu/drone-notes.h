/* From the frames of drone-frames.h to notes, and to the curve of their inflection. */
#pragma once

#include "document/curve.h"
#include "document/event.h"

/* Appends a MeloEvent for each pulse of the drone, each toot and each call, in time order. A pulse within
 * one sound needs `least_chance`. */
void melo_drone_notes(const MeloCurve *frames, double least_chance, GArray *notes);

/* Pitch and resonances through the notes, over a range within the frames. */
MeloCurve *melo_inflection_curve(const MeloCurve *frames, const GArray *notes, MeloTime from_us,
                                 MeloTime to_us);
