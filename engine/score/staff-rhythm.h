/* Turns overlapping spans into chords, ties, tuplets and rests. */
#pragma once

#include "score/staff.h"

/* Fills the part's chords with everything but spelling and marks. `placed` holds MeloPlaced in order, and
 * its ends are moved onto the divisions of their beats. False if a chord had too many notes to keep. */
bool melo_part_fill(MeloPart *part, const MeloBars *bars, GArray *placed);
