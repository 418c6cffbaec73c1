/* Staves in LilyPond's language. Users' text only ever goes into it as a quoted string. */
#pragma once

#include "score/staff.h"

/* The attribute that, in SVG, gives the number of the bar at the start of a system. */
#define MELO_LILYPOND_BAR_ATTRIBUTE "data-bar"

/* In points. */
#define MELO_STAFF_SIZE 18.0

void melo_lilypond_put_string(GString *out, const char *text);
/* The markup that draws a sign. */
void melo_lilypond_put_sign(GString *out, const MeloSign *sign);
/* The version, the size of the staff, and the signs that the music uses. */
void melo_lilypond_put_preamble(GString *out, const MeloStaves *staves);
/* A \score of the bars from `first` up to `end`. `tags_bars` adds the attribute above. */
void melo_lilypond_put_score(GString *out, const MeloStaves *staves, guint first, guint end, bool tags_bars);

/* The distinct signs that the staves use, as a GPtrArray of MeloSign. */
GPtrArray *melo_staves_signs(const MeloStaves *staves);
