/* Every moment at which a svara may start, and which svara would lie between each two that are near. Free
 * transcription and alignment are two searches through it. */
#pragma once

#include "analysis/karnatic/namer.h"

enum {
    MELO_LATTICE_REACH = 10
};

typedef struct {
    int frame;
    float odds;             /* the log-odds that a svara starts here */
    bool pause;             /* nothing is sung from here to the next node */
    bool wall;              /* no svara goes across it */
    const MeloEvent *fixed; /* the hand's svara that lasts from here to the next node, or NULL */
    int reach;              /* a svara from here may end at any of this many later nodes */
    float letters[MELO_LATTICE_REACH]
                 [MELO_LETTER_COUNT]; /* the log chance of each letter, for each of them */
} MeloNode;

/* An array of MeloNode; the last is the end of the melody. `fixed`, which may be NULL, holds the svaras whose
 * boundaries stand, and must outlast the lattice. */
GArray *melo_lattice_new(const MeloNamer *namer, const GArray *fixed, MeloProgress *progress, GError **error);

static inline MeloNode *melo_lattice_node(const GArray *lattice, gsize index)
{
    return &g_array_index(lattice, MeloNode, index);
}

/* The likeliest svaras, unnamed, and among them the fixed ones as they are. Each one's confidence is in its
 * start. `akshara_frames` may be 0. */
GArray *melo_lattice_segment(const GArray *lattice, const MeloNamer *namer, double akshara_frames);

/* The median length of the events in frames, or 0. */
double melo_usual_frames(const GArray *events);
