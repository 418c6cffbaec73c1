/* Onsets and alignment as in Kalyan, Sankaranarayanan and David, "Audio segmentation using a priori
 * information in the context of Karnatic music". All of it needs the recording, not a pitch track. */
#pragma once

#include "analysis/karnatic/placing.h"

typedef struct {
    int frame;
    float features[MELO_ONSET_WEIGHTS]; /* amplitude, energy, the wavelet transform of each, and 1 */
} MeloOnsetCandidate;

/* The shortest pulse of the amplitude envelope, in frames. */
double melo_published_akshara(const MeloMelody *melody);
/* The minima of the envelope's wavelet transform, as an array of MeloOnsetCandidate. */
GArray *melo_published_candidates(const MeloMelody *melody, double akshara_frames);
/* Unnamed svaras, each from an onset to the next or to the end of the singing. */
GArray *melo_published_segment(const MeloMelody *melody, const float *weights, double akshara_frames);
/* An array of MeloPlaced: onsets predicted from the notation, matched to those of `detected`. `anchors` are
 * the hand's svaras. `unit_frames` may be 0. */
GArray *melo_published_place(const MeloMelody *melody, const GArray *detected, const GArray *anchors,
                             const MeloNotation *notation, double unit_frames);
