/* What the note networks are told of each frame: how the pitch and the timbre move about it. */
#pragma once

#include "analysis/general/melody.h"

enum {
    MELO_NOTE_HOP_US = 10 * MELO_MS,
    MELO_NOTE_CUE_REACH = 50, /* frames either side that a cue depends on */
    MELO_NOTE_SPANS = 3
};

/* Each has a spread of about 1, and none depends on the key or the tuning. */
typedef struct {
    float voiced, glide, speed, step, below_next, above_last;
    float contrasts[MELO_NOTE_SPANS]; /* between the mean pitches after and before */
    /* The rest are 0 when there is only a pitch track. */
    float heard, voicing, strength, level, swell, low_rise, high_rise;
    float colours[MELO_TIMBRE_BANDS], changes[MELO_TIMBRE_BANDS];
} MeloNoteCues;

/* For `count` frames from `first`, with silence past the ends of the curve. `pitch` has a frame each
 * MELO_NOTE_HOP_US; `timbre` matches it, or is NULL. */
MeloNoteCues *melo_note_cues(const MeloCurve *pitch, const MeloCurve *timbre, gssize first, gsize count);

/* For training: rows of Hz and then MeloNoteCues. */
MeloCurve *melo_note_features(const MeloAnalysis *analysis, GError **error);
