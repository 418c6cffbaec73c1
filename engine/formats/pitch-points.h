/* Another program's pitch track, whose points may have gaps or rounded times, as an even curve. */
#pragma once

#include "formats/format.h"

typedef struct {
    MeloTime time_us;
    float hz, confidence; /* Hz of 0 or less is unvoiced */
} MeloPitchPoint;

static inline GArray *melo_pitch_points_new(void)
{
    return g_array_new(FALSE, FALSE, sizeof(MeloPitchPoint));
}

/* Takes any numbers, and brings them into range. */
void melo_pitch_points_add(GArray *points, MeloTime time_us, double hz, double confidence);

/* Sorts the points and makes them the document's pitch curve, whose detail "points" counts them. A second
 * track in one file is left out, with a note. */
bool melo_pitch_points_store(const MeloImport *import, GArray *points, MeloDocument *document,
                             GError **error);
