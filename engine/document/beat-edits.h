/* A hand's changes to a tier of beats. */
#pragma once

#include "document/grid.h"

/* Puts a beat at the time. One close by is moved there, and the machine's beats between it and a
 * tap at `previous_us` (negative for none) go, since the hand has said what the pulse is. Returns its id, or
 * 0. */
MeloId melo_edit_tap_beat(MeloDocument *draft, MeloId tier_id, MeloTime at_us, MeloTime previous_us,
                          GError **error);

/* Within the range: a beat between each two, or every second one taken out. */
bool melo_edit_double_beats(MeloDocument *draft, MeloId tier_id, MeloTime from_us, MeloTime to_us,
                            GError **error);
bool melo_edit_halve_beats(MeloDocument *draft, MeloId tier_id, MeloTime from_us, MeloTime to_us,
                           GError **error);

/* Starts a cycle of `metre` at the beat nearest to the time; NULL starts an unmetred passage there. With
 * `only`, every other change of metre goes. */
bool melo_edit_set_metre(MeloDocument *draft, MeloId tier_id, MeloTime at_us, const MeloMetre *metre,
                         bool only, GError **error);

/* Takes out the beats inside the range and marks it unmetred. The metre starts a new cycle after it. */
bool melo_edit_unmetre(MeloDocument *draft, MeloId tier_id, MeloTime from_us, MeloTime to_us, GError **error);
