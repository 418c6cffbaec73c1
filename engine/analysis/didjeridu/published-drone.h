/* The didjeridu as Nesbit, Hollenberg and Senyard (2004) find it, in section 2.1. */
#pragma once

#include "analysis/profile.h"

/* Appends a MeloEvent for each note. `pitch`, from melo_drone_pitch, only says where there is no drone. */
bool melo_find_published_notes(const MeloAnalysis *analysis, const MeloCurve *pitch, GArray *notes,
                               GError **error);
