/* A plain staff drawn with Cairo, its notes at their times, quickly enough to follow scrolling. */
#pragma once

#include "score/notation.h"

void melo_staff_draw_strip(const MeloScore *score, MeloEasel *easel, MeloStrip strip);
