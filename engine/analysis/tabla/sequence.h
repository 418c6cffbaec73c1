/* The context HMM: a state is the last two or three strokes, and moves by how often one follows them. */
#pragma once

#include "base/progress.h"

typedef struct {
    int names;
    int order; /* 3 or 4: the length of the n-grams */
    /* names ^ order chances, indexed by the strokes as digits, the oldest first. */
    const float *transitions;
    /* Fills names * names likelihoods of a stroke, at any scale, indexed by the name before and its own. */
    void (*emit)(gsize stroke, float *likelihoods, gconstpointer data);
    gconstpointer data;
} MeloSequenceModel;

/* Fills `chances` with `names` posteriors for each stroke, and `path`, unless NULL, with the names on the
 * Viterbi path. */
bool melo_sequence_decode(const MeloSequenceModel *model, gsize strokes, float *chances, int *path,
                          MeloProgress *progress, GError **error);
