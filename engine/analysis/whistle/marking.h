/* Runs the networks over the recording, and marks the frames at which tones start. */
#pragma once

#include "analysis/profile.h"
#include "analysis/whistle/spectra.h"
#include "analysis/whistle/tone.h"

/* 18 ms, which is shorter than any strike. */
enum {
    MELO_WIND_SHORTEST_FRAMES = 3
};

/* Pitches are cents above pitch 0 of spectra.h. */
typedef struct {
    float frame_cents, sounding, breath_chance;
    /* The rest is 0 unless a tone starts here, and the pitch is 0 if nothing then sounds. */
    float onset_chance, offset; /* the start lies this part of a frame later */
    float cents, pitch_chance, other_cents, other_chance;
    float level, chances[MELO_TONE_KINDS];
} MeloMark;

/* A curve whose rows are MeloMark. The analysis's segments, if any, say where tones start. */
MeloCurve *melo_wind_mark(const MeloAnalysis *analysis, bool high, GError **error);
