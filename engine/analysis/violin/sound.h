/* Hearing violin notes: synthesised, or picked out of the recording. */
#pragma once

#include "analysis/profile.h"

/* A bowed tone with the note's dynamic, vibrato and trill. */
bool melo_violin_sound(const MeloSounding *sounding);

/* The note's stretch of the recording, up to half a minute, with only the note's harmonics left in it.
 * `other_hz` is the pitch of a string that sounds with it, or 0. */
MeloSource *melo_violin_isolate(const MeloSource *source, const MeloEvent *note, double other_hz);
