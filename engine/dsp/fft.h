/* Short-time spectra. An object holds its scratch space, so each thread makes its own; that is cheap. */
#pragma once

#include "base/base.h"

#include <complex.h>

typedef enum {
    MELO_WINDOW_HANN,
    MELO_WINDOW_HAMMING,
    MELO_WINDOW_BLACKMAN_HARRIS,
    MELO_WINDOW_RECTANGLE
} MeloWindowShape;

typedef struct {
    int size, bins;          /* bins is size / 2 + 1 */
    int window_size;         /* at most size; the rest is zeros */
    float *window;           /* scaled so that a sinusoid of amplitude 1 peaks at magnitude 1 */
    float *samples;          /* size of them */
    float complex *spectrum; /* bins of them */
    float *magnitudes;
    gpointer forward, backward;
} MeloFft;

MeloFft *melo_fft_new(int size, int window_size, MeloWindowShape shape);
void melo_fft_free(MeloFft *fft);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MeloFft, melo_fft_free)

/* `samples` to `spectrum`. */
void melo_fft_forward(MeloFft *fft);
/* `spectrum`, which it spoils, to `samples`, times `size`. */
void melo_fft_backward(MeloFft *fft);

/* Fills `spectrum` and `magnitudes` from the window that reaches window_size / 2 either side of `centre`. */
const float *melo_fft_analyse(MeloFft *fft, const float *centre);

/* The least power of two that holds `count`. */
int melo_fft_size_for(int count);
