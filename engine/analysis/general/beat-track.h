/* The pulse of any music, from a curve of how strongly something starts at each moment. */
#pragma once

#include "analysis/profile.h"

typedef struct {
    double slowest_bpm, fastest_bpm;
    double usual_bpm;       /* settles which of a tempo, its half and its double is the beat */
    const float *heard_bpm; /* NULL, or a vote on that from each frame */
} MeloTempoRange;

/* A MeloEvent for each beat, with its confidence, in time order. The beats follow changes of tempo, and
 * stop in long silences. `strength` has one column, never negative, at any scale and about 100 frames a
 * second: melo_beat_strength's, or a tradition's own. NULL when cancelled. */
GArray *melo_track_beats(const MeloCurve *strength, const MeloTempoRange *range, MeloProgress *progress,
                         GError **error);
