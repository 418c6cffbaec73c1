/* Telling gamakas apart by the turns of the pitch within a svara. */
#pragma once

#include "analysis/karnatic/melody.h"

#define MELO_GAMAKA_TIER "gamakas"

/* The gamaka of a named svara, anchored to it: kampita, jaru, sphurita, nokku or orikkai. False for a plain
 * svara. `before` is the svara before it, or NULL. */
bool melo_find_gamaka(const MeloMelody *melody, const MeloEvent *before, const MeloEvent *svara,
                      MeloEvent *gamaka);
