/* The likeliest pitch of every frame, with what the voicing network needs to tell whether it sounds. */
#pragma once

#include "base/base.h"

enum {
    MELO_PITCH_RATE = 16000,
    MELO_PITCH_HOP = 160,
    MELO_PITCH_CUE_BANDS = 5
};

typedef struct {
    double lowest_hz, highest_hz;
} MeloPitchRange;

/* Each has a spread of about 1. */
typedef struct {
    float strength, best_strength, brief_strength;
    float height, glide, leap;
    float level, below_nearby, before, after; /* the last two: 10 ms either side, against the level */
    float kept;                               /* the level against that with the drone in */
    float bands[MELO_PITCH_CUE_BANDS];
} MeloPitchCues;

/* Samples that a frame reads either side of its centre. */
int melo_pitch_cues_margin(const MeloPitchRange *range);

/* Frame i is centred on melody[i * MELO_PITCH_HOP]. `whole` is the same sound with any drone still in it. */
void melo_pitch_cues(const float *melody, const float *whole, gsize frames, const MeloPitchRange *range,
                     float *hz, MeloPitchCues *cues);
