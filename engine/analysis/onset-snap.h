/* Moving a tapped time to the attack that it was meant for. */
#pragma once

#include "audio/source.h"

/* The clearest attack within a tap's error of the time, or the time itself. Takes about a millisecond. */
MeloTime melo_snap_to_onset(const MeloSource *source, MeloTime time_us);
