/* Working through a recording in blocks, on every processor, with a row of results for each frame. */
#pragma once

#include "analysis/profile.h"

typedef struct {
    const float *samples; /* frame i is centred on samples[i * hop]; the margin lies before and after */
    gsize frames;         /* with the context at both ends */
    MeloTime start_us;    /* of frame 0 */
    float *rows;          /* zeroed, for the function to fill */
    gconstpointer data;
} MeloBlock;

typedef struct {
    const char *name; /* of the curve */
    int rate, hop;
    int margin;  /* samples that a frame reads either side of its centre */
    int context; /* frames either side of a block that are computed and then dropped, to hide its edges */
    int columns;
    void (*fill)(const MeloBlock *block); /* on any thread */
} MeloFraming;

/* The samples are scaled to a level of 1 (see melo_source_level). Frames and blocks are counted from the
 * start of the recording, so neither the range nor the number of threads changes a result. An hour at
 * 100 frames a second takes 1.4 MB for each column: run a network inside `fill`, and keep its outputs. */
MeloCurve *melo_map_frames(const MeloAnalysis *analysis, const MeloFraming *framing, gconstpointer data,
                           GError **error);
