/* The low-level descriptors of Loscos, Wang and Boo, "Low level descriptors for automatic violin
 * transcription" (2006). Equation numbers are the paper's. */
#pragma once

#include "analysis/violin/partials.h"
#include "audio/source.h"
#include "document/document.h"

enum {
    MELO_VIOLIN_LOWEST_SEMITONE = 55, /* MIDI numbers: the open G string, to E7 */
    MELO_VIOLIN_PITCHES = 46,
    MELO_VIOLIN_SEMITONES = 65, /* as far as the analysis rate reaches */
    MELO_VIOLIN_VIBRATO_HARMONICS = 5,
    MELO_VIOLIN_DESCRIPTORS = 4
};

typedef struct {
    float stability; /* the correlation of the semitone spectra 36 ms before and after */
    float inharmonicity, modulation, zero_crossings;
} MeloViolinDescriptors;

/* The greatest magnitude in each semitone band, averaged over the frames. */
void melo_violin_semitone_spectrum(const MeloViolinFrame *frames, gsize count, float *semitones);
float melo_violin_semitone_hz(int semitone);
/* Equation 2, with its second term as a penalty. */
float melo_violin_harmonic_sum(const float *semitones, int pitch);
int melo_violin_best_semitone(const float *semitones);

/* Equation 5, in Hz. */
float melo_violin_inharmonicity(const MeloViolinFrame *frame);
/* Equations 3 and 4, as a share of the spectrum's own size, so that loudness does not count. */
float melo_violin_modulation(const MeloViolinFrame *frames, gsize count, float hz);
/* Turns of the smoothed waveform for each sample at 44.1 kHz. Reads five samples before the first. */
float melo_violin_zero_crossings(const float *samples, gsize count);

/* All four for each frame of a block, `stride` floats apart. */
void melo_violin_describe(const MeloViolinFrame *frames, gsize count, const float *samples, float *rows,
                          gsize stride);
/* Keeps each of the first columns of `rows` as a curve of the document. */
void melo_violin_keep_descriptors(const MeloCurve *rows, MeloDocument *result);
/* The name of a descriptor's curve. */
const char *melo_violin_descriptor_curve(int index);

/* Equations 6 and 7 for a note of about `hz`: a frequency column for each of five harmonics, then an
 * amplitude column for each, from bands that reach `reach_cents` either side. */
MeloCurve *melo_violin_harmonics(const MeloSource *source, MeloTime from_us, MeloTime to_us, double hz,
                                 double reach_cents);
