/* The tonic, from the drone and the melody together. */
#pragma once

#include "analysis/karnatic/melody.h"

/* Fills in the pitch, confidence and other readings of `tonic`. The pitch stays 0 when nothing sounds. */
bool melo_find_tonic(const MeloAnalysis *analysis, const MeloCurve *pitch, MeloEvent *tonic, GError **error);
