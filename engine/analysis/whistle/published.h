/* Gainza, Coyle and Lawlor, "Single-note ornaments transcription for the Irish tin whistle based on onset
 * detection" (DAFx 2004). */
#pragma once

#include "analysis/profile.h"
#include "analysis/whistle/instrument.h"

/* The smoothed energy in the band of each of the instrument's 14 notes, at a recording level of 1. */
MeloCurve *melo_wind_band_energies(const MeloAnalysis *analysis, const MeloWind *wind, GError **error);

/* The notes, cuts and strikes in those energies, as tones in time order. */
GArray *melo_wind_published_tones(const MeloCurve *energies, const MeloWind *wind);
