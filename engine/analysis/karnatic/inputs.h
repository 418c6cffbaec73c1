/* What the two networks are shown. tools/models/karnatic.py trains on these very functions. */
#pragma once

#include "analysis/karnatic/melody.h"
#include "analysis/karnatic/raga.h"

enum {
    MELO_BOUNDARY_STRIDE = 2, /* melody frames in each of the boundary network's */
    MELO_BOUNDARY_FEATURES = 24,
    MELO_RAGA_SLOTS = 10,
    MELO_SVARA_FEATURES = 314,
};

/* Fills `count` rows, from the boundary network's frame `first` on. */
void melo_boundary_features(const MeloMelody *melody, const MeloRaga *raga, int first, int count,
                            float *rows);

/* Fills a row for each of the raga's svaras, in which the stretch is seen from that svara. One network then
 * judges them all, so what it learns of a gamaka in one raga serves in any other. */
void melo_svara_features(const MeloMelody *melody, const MeloRaga *raga, MeloStretch stretch, float *rows);
