/* The published method's HMM: n-grams by counting, and for each pair of strokes a mixture fitted by EM. */
#pragma once

#include "analysis/tabla/bands.h"
#include "analysis/tabla/model.h"

/* Rows are MELO_BAND_FEATURES long, and standardised. */
void melo_context_hmm_fit(MeloStrokeModel *model, const MeloLessons *lessons);

/* As the paper pairs them, `order` 3 uses one Gaussian, and 4 a mixture of two. */
bool melo_context_hmm_decode(const MeloStrokeModel *model, int order, const float *rows, gsize count,
                             float *chances, int *path, MeloProgress *progress, GError **error);
