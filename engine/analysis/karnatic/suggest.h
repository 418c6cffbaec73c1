/* The likeliest ragas of a melody. */
#pragma once

#include "analysis/karnatic/library.h"

enum {
    MELO_SUGGESTED_RAGAS = 4
};

/* Fills `ragas`, likeliest first, from the pitches that are dwelt on and the way they rise and fall. */
bool melo_suggest_ragas(const MeloMelody *melody, const MeloLibrary *own, const MeloRaga **ragas,
                        GError **error);
