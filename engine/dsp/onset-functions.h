/* How much a spectrum has just changed, by the measures in Bello et al., "A tutorial on onset detection in
 * music signals" (2005), and the picking of their peaks. */
#pragma once

#include "dsp/fft.h"

typedef struct {
    float flux; /* the summed rise in magnitude */
    float
        complex_domain; /* the summed distance from a steady magnitude and frequency, where magnitude rises */
    float high_frequency; /* energy weighted by bin number */
} MeloOnsetMeasures;

typedef struct MeloOnsetFunctions MeloOnsetFunctions;

/* Measures bins `first_bin` up to `end_bin`. */
MeloOnsetFunctions *melo_onset_functions_new(int first_bin, int end_bin);
void melo_onset_functions_free(MeloOnsetFunctions *functions);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MeloOnsetFunctions, melo_onset_functions_free)

/* Takes the next frame, as melo_fft_analyse left it. The first two results compare with silence. */
MeloOnsetMeasures melo_onset_functions_next(MeloOnsetFunctions *functions, const MeloFft *fft);

typedef struct {
    int reach_frames;             /* a peak is the highest this far either way */
    int mean_frames;              /* the local mean reaches this far either way */
    float mean_factor, threshold; /* a peak exceeds mean_factor times the local mean by the threshold */
} MeloPeakRule;

typedef struct {
    double frame; /* interpolated */
    float height, excess;
} MeloPickedPeak;

/* A MeloPickedPeak for each peak among `count` values that lie `stride` apart. */
GArray *melo_pick_peaks(const float *values, gsize count, gsize stride, const MeloPeakRule *rule);
