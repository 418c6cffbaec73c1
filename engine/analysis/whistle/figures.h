/* Ornaments of several parts, and slides, found among the tones. */
#pragma once

#include "analysis/whistle/instrument.h"
#include "analysis/whistle/ornaments.h"

typedef struct {
    MeloOrnament ornament;
    guint note; /* the tone that it is anchored to */
    MeloTime start_us, end_us;
    double confidence;
    double cents; /* by which a slide rises */
} MeloFigure;

/* Leaves every grace leading straight into a note, and gives each tone its confidence. */
void melo_wind_settle_tones(GArray *tones);

/* A MeloFigure for each roll, crann, trill, triplet and slide. */
GArray *melo_wind_find_figures(const GArray *tones, const MeloCurve *pitch, const MeloWind *wind);
