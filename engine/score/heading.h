/* What stands under a score's title, as plain text for any format. Each is "" when there is nothing to say.
 */
#pragma once

#include "score/score.h"

/* Instruments, community, place, date and who recorded and transcribed it. */
char *melo_heading_credits(const MeloScore *score);
/* Raga, tala or metre, tonic or tuning, tempo, and the part of the recording. */
char *melo_heading_facts(const MeloScore *score);
/* Whether it is restricted, the access note and the rights. */
char *melo_heading_access(const MeloScore *score);
/* The median tempo of the metred beats in a range, or 0. */
double melo_heading_bpm(const MeloScore *score, MeloTime from_us, MeloTime to_us);
