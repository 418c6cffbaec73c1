/* Placing typed svaras in time. */
#pragma once

#include "analysis/karnatic/lattice.h"
#include "analysis/karnatic/notation.h"

/* The key of an aligned svara's detail that gives its index in the notation. */
#define MELO_PLACE_KEY "_place"

typedef struct {
    int place; /* in the notation */
    MeloStretch stretch;
    const MeloEvent *fixed; /* the hand's svara that stands here, or NULL */
} MeloPlaced;

/* Where in the notation a hand's svara belongs, or -1 when that is not known. */
int melo_anchor_place(const MeloEvent *event, const MeloNotation *notation);

/* An array of MeloPlaced in time order: the best path through the lattice, on which lines may be repeated or
 * left out. `unit_frames` is the length of one unit of the notation. */
GArray *melo_place_notation(const GArray *lattice, const MeloNotation *notation, double unit_frames,
                            MeloProgress *progress, GError **error);
