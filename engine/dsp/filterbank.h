/* Triangular bands over a magnitude spectrum, evenly spaced in pitch. */
#pragma once

#include "dsp/fft.h"

typedef struct MeloFilterbank MeloFilterbank;

/* Band i is centred `i / bands_per_octave` octaves above `lowest_hz`. A band narrower than a bin
 * interpolates between bins, and one above half the rate is empty. */
MeloFilterbank *melo_filterbank_new(int rate, int fft_size, double lowest_hz, double bands_per_octave,
                                    int bands);
void melo_filterbank_free(MeloFilterbank *bank);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MeloFilterbank, melo_filterbank_free)

/* The weighted mean magnitude in each band. Any thread. */
void melo_filterbank_apply(const MeloFilterbank *bank, const float *magnitudes, float *bands);
