/* What one frame of violin sound holds: its spectra, their peaks, and the pitches that could explain them. */
#pragma once

#include "dsp/fft.h"

enum {
    MELO_VIOLIN_RATE = 16000,
    MELO_VIOLIN_HOP = 192,
    MELO_VIOLIN_WINDOW = 1024, /* 64 ms parts the harmonics of a low third */
    MELO_VIOLIN_QUICK_WINDOW = 512,
    MELO_VIOLIN_RETRACE_WINDOW = 256,
    MELO_VIOLIN_BINS = MELO_VIOLIN_WINDOW + 1, /* the window is padded to twice its length */
    MELO_VIOLIN_QUICK_BINS = MELO_VIOLIN_QUICK_WINDOW / 2 + 1,
    MELO_VIOLIN_FLOOR_BANDS = 16,
    MELO_VIOLIN_MAX_PARTIALS = 120,
    MELO_VIOLIN_HARMONICS = 12,
    MELO_VIOLIN_LEADERS = 3,
    MELO_VIOLIN_MAX_CANDIDATES = 7
};

#define MELO_VIOLIN_BIN_HZ (MELO_VIOLIN_RATE / 2.0f / MELO_VIOLIN_WINDOW)
/* From a G string let down a third to the top of the fingerboard. */
#define MELO_VIOLIN_LOWEST_HZ 150.0f
#define MELO_VIOLIN_HIGHEST_HZ 3800.0f

/* Levels are natural logarithms of amplitude. */
typedef struct {
    float hz, level, power;
    float weight; /* compressed amplitude, from 0 for noise to 1 for the frame's strongest */
} MeloPartial;

typedef struct {
    float hz, salience;
} MeloViolinCandidate;

typedef struct {
    float levels[MELO_VIOLIN_BINS], quick_levels[MELO_VIOLIN_QUICK_BINS], floors[MELO_VIOLIN_FLOOR_BANDS];
    float magnitudes[MELO_VIOLIN_BINS];
    float top, power; /* the highest level, and the summed power of the partials */
    int count;
    MeloPartial partials[MELO_VIOLIN_MAX_PARTIALS];   /* rising; the first is silent when there are none */
    guint8 nearest[MELO_VIOLIN_BINS];                 /* the partial nearest to each bin */
    MeloViolinCandidate leaders[MELO_VIOLIN_LEADERS]; /* each the best once those before are taken out */
    MeloViolinCandidate candidates[MELO_VIOLIN_MAX_CANDIDATES]; /* 0 Hz in an unused place */
} MeloViolinFrame;

/* A frame for every hop, centred from samples[0] on; reads half a window beyond both ends. */
MeloViolinFrame *melo_violin_frames_new(const float *samples, gsize count);

/* Fills the leaders and candidates from the partials. */
void melo_violin_find_candidates(MeloViolinFrame *frame);

/* The pitch near `hz` that best fits the partials, leaving out those shared with `other_hz` (or 0). */
float melo_violin_fit_pitch(const MeloViolinFrame *frame, float hz, float other_hz);

/* The summed power of the harmonics of `hz`; those shared with `other_hz` (or 0) count half. */
float melo_violin_pitch_power(const MeloViolinFrame *frame, float hz, float other_hz);

float melo_violin_floor(const MeloViolinFrame *frame, float hz);

static inline int melo_violin_bin(float hz)
{
    return MIN((int)(hz / MELO_VIOLIN_BIN_HZ + 0.5f), MELO_VIOLIN_BINS - 1);
}

static inline const MeloPartial *melo_violin_partial_near(const MeloViolinFrame *frame, float hz)
{
    return &frame->partials[frame->nearest[melo_violin_bin(hz)]];
}

/* Within 20 cents, and the few Hz by which a neighbour pulls a peak. */
static inline bool melo_violin_coincide(float a_hz, float b_hz)
{
    return fabsf(a_hz - b_hz) < 0.012f * a_hz + 4;
}

static inline bool melo_violin_is_harmonic(float hz, float pitch_hz)
{
    return pitch_hz > 0 && melo_violin_coincide(hz, pitch_hz * (int)(hz / pitch_hz + 0.5f));
}
