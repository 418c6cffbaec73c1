/* Matras, avartans and the tala's name, from the strokes. */
#pragma once

#include "analysis/tabla/pulse.h"
#include "base/progress.h"

typedef struct {
    const MeloMetre *fixed; /* the user's tala, or NULL */
    bool has_thekas;        /* false for a drum whose strokes are not bols */
    double matra_seconds;   /* or 0 when it is to be found */
} MeloTalaSearch;

/* Adds the tiers "beats" and "tala". Where no theka is heard there are matras but no tala. */
bool melo_find_tala(const MeloHeardStroke *strokes, gsize count, const MeloTalaSearch *search,
                    MeloDocument *result, MeloProgress *progress, GError **error);

/* The ids of the Hindustani talas and of any other with a theka; NULL past the last. */
const char *melo_tala_suggestion(guint index);
