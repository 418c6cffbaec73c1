/* The beats and bars of a dance tune, from the times and pitches of its notes. */
#pragma once

#include "analysis/whistle/tone.h"
#include "base/progress.h"
#include "document/grid.h"

/* A MeloEvent for each beat of every passage that has a steady pulse. Without a `metre`, each passage
 * takes the Irish one that fits it best. With one, even a passage in free time is given beats.
 * It also marks the notes that fall on a beat, and weighs each one's chance of being in a triplet. */
GArray *melo_wind_find_beats(GArray *tones, const MeloMetre *metre, const MeloProgress *progress);
