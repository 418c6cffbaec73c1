/* What the onset network hears: the level of each band and its rise, through a short and a long window. */
#pragma once

#include "analysis/frames.h"

enum {
    MELO_ONSET_RATE = 22000,
    MELO_ONSET_HOP = 220,
    MELO_ONSET_MARGIN = 768,
    MELO_ONSET_LAG = 2, /* the first frames of a block have no rise */
    MELO_ONSET_BANDS = 36,
    MELO_ONSET_PARTIALS = 4 * MELO_ONSET_BANDS
};

typedef struct {
    float brief_level, brief_rise;
    float level, rise; /* the rise is that of single partials, and ignores vibrato */
} MeloOnsetBand;

/* Fills MELO_ONSET_BANDS bands for each frame of the block. Returns the log levels of MELO_ONSET_PARTIALS
 * finer bands for each. */
float *melo_onset_bands(const MeloBlock *block, MeloOnsetBand *bands);

/* The same as a curve, for training. */
MeloCurve *melo_onset_features(const MeloAnalysis *analysis, GError **error);
