/* From strokes to named events, by whichever method and model the options ask for. */
#pragma once

#include "analysis/tabla/bols.h"
#include "analysis/tabla/model.h"
#include "analysis/tabla/strokes.h"

typedef struct {
    MeloStrokeNames names;
    gsize count;
    float *chances; /* for each stroke and name */
    int *chosen;
    float *is_drum;  /* the chance that the stroke is one of these at all */
    float *loudness; /* as a factor; 1 is usual in this recording */
    double dayan_hz; /* 0 when it was not measured */
    bool built_in;   /* the names are the ten bols, and not a user's own */
} MeloNamedStrokes;

/* The hand-made and imported bols of the analysis's `fixed` document teach it this instrument. */
MeloNamedStrokes *melo_name_strokes(const MeloAnalysis *analysis, const GArray *strokes, GError **error);
void melo_named_strokes_free(MeloNamedStrokes *naming);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MeloNamedStrokes, melo_named_strokes_free)

/* Sets the label, the confidence and the other readings. `certainty` is the stroke's. */
void melo_named_strokes_label(const MeloNamedStrokes *naming, gsize stroke, double certainty,
                              MeloEvent *event);
