/* Whether a drone may be sounding, and at what pitch, under whatever else is heard. */
#pragma once

#include "analysis/profile.h"

#define MELO_DRONE_LOWEST_HZ 42.0

/* The option "highest", or the method's own limit. */
double melo_drone_highest_hz(const MeloAnalysis *analysis);

/* One column, over the range and some seconds either side: the drone's pitch, held through short rests and
 * toots, or 0 where there is no drone near. Mains hum is no drone. */
MeloCurve *melo_drone_pitch(const MeloAnalysis *analysis, GError **error);

/* The curve's pitch at a time, or 0. */
double melo_drone_pitch_at(const MeloCurve *pitch, MeloTime time_us);
