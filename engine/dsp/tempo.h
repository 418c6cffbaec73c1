/* The period of the pulse as it changes: autocorrelation in a sliding window, and the best path through it.
 */
#pragma once

#include "base/progress.h"

typedef struct {
    double shortest, longest, usual; /* periods, in frames */
    int step_frames;                 /* between estimates */
    int window_frames;
    double minute_frames;
    const float *heard_bpm; /* NULL, or the tempo that each frame votes for */
} MeloTempoSearch;

typedef struct {
    float period;  /* in frames */
    float clarity; /* the autocorrelation at its multiples, up to 1 */
    float lead;    /* how far it outscores the best unrelated period here; negative if it trails */
} MeloTempo;

/* An estimate at frames 0, step_frames, … up to `count`, from accents whose local mean is 0. NULL when
 * cancelled. */
MeloTempo *melo_tempo_path(const float *accents, gsize count, const MeloTempoSearch *search,
                           MeloProgress *progress, GError **error);
