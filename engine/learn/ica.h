/* Independent component analysis in the subspace of greatest variance: a truncated SVD by subspace iteration,
 * then FastICA (Hyvärinen 1999) with skewness as the contrast, which suits sources that are never negative,
 * such as amplitude envelopes. */
#pragma once

#include "base/progress.h"

/* Observation i is about the mean plus the sum over c of sources[c][i] times patterns[c]. */
typedef struct {
    int components; /* fewer than asked for when the data has lower rank; the strongest first */
    int features;
    gsize count;
    float *sources;  /* `count` values for each component: mean 0, variance 1, skewed upwards */
    float *patterns; /* `features` values for each */
    float *filters;  /* likewise; the product with an observation is its source, plus a constant */
} MeloIca;

/* `observations` has a row of `features` values for each of `count`. The same seed gives the same result.
 * NULL only when cancelled. */
MeloIca *melo_ica_new(const float *observations, gsize count, int features, int components, guint32 seed,
                      const MeloProgress *progress, GError **error);
void melo_ica_free(MeloIca *ica);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MeloIca, melo_ica_free)
