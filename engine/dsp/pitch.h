/* Pitch by Boersma, "Accurate short-term analysis of the fundamental frequency and the harmonics-to-noise
 * ratio of a sampled sound" (1993): peaks of the autocorrelation divided by the window's own, and then the
 * cheapest path through them. */
#pragma once

#include "base/base.h"

enum {
    MELO_PITCH_CANDIDATES = 6
};

typedef struct {
    float rms;
    float hz[MELO_PITCH_CANDIDATES];       /* strongest first; 0 in an unused place */
    float strength[MELO_PITCH_CANDIDATES]; /* the autocorrelation there, up to 1 */
} MeloPitchFrame;

typedef struct MeloPitchFinder MeloPitchFinder;

/* The window holds `periods` periods of the lowest pitch. */
MeloPitchFinder *melo_pitch_finder_new(int rate, double lowest_hz, double highest_hz, double periods);
void melo_pitch_finder_free(MeloPitchFinder *finder);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MeloPitchFinder, melo_pitch_finder_free)

/* Reads half a window either side of `centre`. */
void melo_pitch_finder_next(MeloPitchFinder *finder, const float *centre, MeloPitchFrame *frame);

/* The last frame's power from one frequency up to another. A sinusoid of amplitude 1 has about 2. */
float melo_pitch_finder_power(const MeloPitchFinder *finder, double from_hz, double to_hz);

/* From now on what lies outside the range is turned far down, so that a partial inside it is found beneath
 * a louder sound. A frame's `rms` is then that of what is left. */
void melo_pitch_finder_focus(MeloPitchFinder *finder);

typedef struct {
    float voicing_threshold;                     /* the strength that ties with "unvoiced" */
    float silence_rms;                           /* below this, "unvoiced" gains */
    float octave_jump_cost, voicing_change_cost; /* for each step between frames */
} MeloPitchCosts;

/* The candidate chosen in each frame, or -1 for unvoiced. */
gint8 *melo_pitch_path(const MeloPitchFrame *frames, gsize count, const MeloPitchCosts *costs);
