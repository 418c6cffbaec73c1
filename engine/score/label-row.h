/* A tier's labels along a line of time, stepped down to further rows so that none covers another. */
#pragma once

#include "score/pitch-plot.h"

/* Draws the labels that fall in the plot's time, from y = `top`, and returns the height used. Beyond
 * `most_rows` an event keeps its tick and loses its label. */
double melo_label_row_draw(const MeloScore *score, MeloEasel *easel, const MeloPitchPlot *plot,
                           const MeloTier *tier, double top, int most_rows);
