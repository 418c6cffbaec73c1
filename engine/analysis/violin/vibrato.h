/* Vibrato, as a stretch of a pitch contour that a sinusoid of 3.5 to 9 Hz fits well. */
#pragma once

#include "document/document.h"

typedef struct {
    gsize first, end; /* frames */
    double rate_hz;
    double extent_cents; /* either side of the centre */
    double confidence;
} MeloVibrato;

/* `cents` has a value for each hop of the violin analysis, measured through a Hann window of `window_s`,
 * whose smoothing is made up for. Gives the longest stretch. */
bool melo_violin_find_vibrato(const float *cents, gsize count, double window_s, MeloVibrato *vibrato);

MeloEvent melo_violin_vibrato_event(const MeloVibrato *vibrato, const MeloEvent *note);

/* The ornament of this label that is anchored to a note of the tier, or NULL. */
const MeloEvent *melo_violin_ornament_of(const MeloDocument *document, const MeloTier *tier,
                                         const MeloEvent *note, const char *label);
