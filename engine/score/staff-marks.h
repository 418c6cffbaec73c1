/* Gives a part's chords their spelling, ornaments, dynamics and text. */
#pragma once

#include "score/staff.h"

void melo_part_mark(MeloPart *part, const MeloBars *bars);
