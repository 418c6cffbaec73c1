/* How strongly something starts at each moment, for music of any kind. */
#pragma once

#include "analysis/profile.h"

/* One column, at 100 frames a second. */
MeloCurve *melo_onset_strength(const MeloAnalysis *analysis, GError **error);
