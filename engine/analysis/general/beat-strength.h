/* How much each moment sounds like a beat, for music of any kind. Onsets alone cannot tell the beats from
 * what falls between them: that takes their weight, their register and the changes of harmony. */
#pragma once

#include "analysis/profile.h"

/* One column, never negative, at 100 frames a second. `heard_bpm` takes the tempo that each frame sounds
 * like, for the caller to free. */
MeloCurve *melo_beat_strength(const MeloAnalysis *analysis, float **heard_bpm, GError **error);

/* The network's inputs, for training. */
MeloCurve *melo_beat_features(const MeloAnalysis *analysis, GError **error);
