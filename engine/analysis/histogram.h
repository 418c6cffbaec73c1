/* How long each pitch was held, folded into the tuning's period, and the scale that its peaks make. */
#pragma once

#include "document/document.h"

enum {
    MELO_HISTOGRAM_BINS = 240
};

/* Bin 0 is centred on the reference. The highest bin is 1, or all are 0. */
typedef struct {
    float bins[MELO_HISTOGRAM_BINS];
} MeloHistogram;

/* From the pitch curve, where steady frames count most, or without one from the notes. */
MeloHistogram melo_pitch_histogram(const MeloDocument *document);

/* The document's tuning with the peaks as its scale, and the reference moved to the peak nearest to it.
 * False when there are no peaks. */
bool melo_measure_tuning(const MeloDocument *document, MeloTuning *tuning);
