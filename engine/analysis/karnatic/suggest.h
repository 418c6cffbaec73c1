/* The likeliest ragas of a melody. */
#pragma once

#include "analysis/karnatic/library.h"

enum {
    MELO_SUGGESTED_RAGAS = 4
};

/* Fills `ragas`, likeliest first, from the pitches that are dwelt on and the way they rise and fall.
 * `letters` has a bit for each letter that notation says is sung, or is 0. */
bool melo_suggest_ragas(const MeloMelody *melody, const MeloLibrary *own, guint letters,
                        const MeloRaga **ragas, GError **error);
