/* Naming the strokes of a tabla that nobody has labelled. */
#pragma once

#include "analysis/tabla/bols.h"
#include "analysis/tabla/likeness.h"

/* Fills MELO_HEARD_BOLS chances for each stroke, and in `is_tabla` the chance that it is a tabla's at all.
 * `rows` are the strokes' likeness rows. */
bool melo_name_unheard(const MeloTimbre *timbres, const float *rows, gsize count, float *chances,
                       float *is_tabla, MeloProgress *progress, GError **error);
