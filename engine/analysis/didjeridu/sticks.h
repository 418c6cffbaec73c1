/* Clapsticks by their high-frequency content. */
#pragma once

#include "analysis/profile.h"

/* Appends a MeloEvent for each stroke. */
bool melo_find_sticks(const MeloAnalysis *analysis, GArray *strokes, GError **error);

/* A stroke as every method writes it. `amplitude` is its attack's. */
MeloEvent melo_stick_event(MeloTime time_us, double amplitude, double confidence);

/* For training: the network's inputs. */
MeloCurve *melo_stick_features(const MeloAnalysis *analysis, GError **error);
