/* Independent subspace analysis of a passage (Uhle, Dittmar and Sporer 2003, as Nesbit et al. 2004 use it).
 */
#pragma once

#include "analysis/profile.h"
#include "learn/ica.h"

/* A recording is separated in passages of this length, counted from its start. */
#define MELO_PASSAGE_US (20 * MELO_SECOND)
#define MELO_SUBSPACE_HOP_US (50 * MELO_MS)

enum {
    MELO_SUBSPACE_BINS = 801, /* 10 Hz apart */
    MELO_MOST_COMPONENTS = 20,
};

typedef struct {
    int passage;
    MeloTime from_us, to_us; /* what was separated: a short last passage reaches back into the one before */
    MeloIca *ica;            /* sources are envelopes from `from_us`, and patterns are spectra */
    float percussiveness[MELO_MOST_COMPONENTS], noise_likeness[MELO_MOST_COMPONENTS];
    guint32 percussive; /* a bit for each component that the two measures take for sticks */
} MeloSubspace;

int melo_passage_count(const MeloSource *source);

/* The magnitudes of `count` frames from `from_us`, at a level of 1. */
float *melo_subspace_spectrogram(const MeloSource *source, MeloTime from_us, gsize count);

/* Takes the source, the progress and the option "components" from the analysis. NULL when cancelled. */
MeloSubspace *melo_subspace_new(const MeloAnalysis *analysis, int passage, GError **error);
MeloSubspace *melo_subspace_ref(MeloSubspace *subspace);
void melo_subspace_unref(MeloSubspace *subspace);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MeloSubspace, melo_subspace_unref)

/* MELO_SUBSPACE_BINS weights that take a frame's magnitudes to the summed envelopes of some components. */
void melo_subspace_filter(const MeloSubspace *subspace, guint32 components, float *filter);

/* The passage with all but one component's share of each bin taken out. Its time 0 is `from_us`. */
MeloSource *melo_subspace_sound(const MeloSubspace *subspace, const MeloSource *source, int component);
