/* Finding where the strokes are, whatever they are called. */
#pragma once

#include "analysis/profile.h"

/* Everything that tells tabla strokes apart lies below 8 kHz. */
enum {
    MELO_TABLA_RATE = 16000
};

typedef struct {
    MeloTime time_us;
    float certainty; /* that there is a stroke here at all */
} MeloStroke;

static inline GArray *melo_strokes_new(void)
{
    return g_array_new(FALSE, TRUE, sizeof(MeloStroke));
}

static inline MeloStroke *melo_stroke_at(const GArray *strokes, gsize index)
{
    return &g_array_index(strokes, MeloStroke, index);
}

/* A MeloStroke for each attack in the range, found by the shipped network. */
GArray *melo_tabla_find_strokes(const MeloAnalysis *analysis, GError **error);

/* A MeloStroke for each event that starts in the range. */
GArray *melo_strokes_of_events(const MeloEvents *events, MeloTime from_us, MeloTime to_us);

/* That network's inputs, for fitting it. */
MeloCurve *melo_tabla_attack_features(const MeloAnalysis *analysis, GError **error);
