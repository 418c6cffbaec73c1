/* The published method's features: a Gaussian fitted to a stroke's spectrum in each of four bands. */
#pragma once

#include "analysis/tabla/strokes.h"
#include "dsp/fft.h"

enum {
    MELO_PAPER_BANDS = 4,
    MELO_BAND_FEATURES = 3 * MELO_PAPER_BANDS
};

/* The lower and upper edge of each. */
extern const double melo_paper_bands_hz[MELO_PAPER_BANDS][2];

typedef struct {
    struct {
        float mean_hz, variance, weight;
    } bands[MELO_PAPER_BANDS];
} MeloBandFeatures;

/* A stroke is measured until the next, or for this long. */
#define MELO_LONGEST_STROKE_US (250 * MELO_MS)

/* For samples at MELO_TABLA_RATE. */
MeloFft *melo_stroke_fft_new(void);
/* Leaves the stroke's spectrum in `fft`. */
MeloBandFeatures melo_stroke_bands(MeloFft *fft, const float *samples, gsize count);

/* One for each stroke. */
MeloBandFeatures *melo_tabla_bands(const MeloSource *source, const GArray *strokes, MeloProgress *progress,
                                   GError **error);
