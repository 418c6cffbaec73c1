/* The default method's first half: from sound to tones, breaths and a pitch curve. */
#pragma once

#include "analysis/profile.h"
#include "analysis/whistle/tone.h"

typedef struct {
    GArray *tones;    /* in time order, and judged */
    GArray *breaths;  /* of MeloEvent */
    MeloCurve *pitch; /* or NULL */
} MeloHeard;

void melo_heard_clear(MeloHeard *heard);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MeloHeard, melo_heard_clear)

/* Whether the recording keeps to the range of a small whistle, an octave above a flute or a low whistle. */
bool melo_wind_sounds_high(const MeloAnalysis *analysis);

bool melo_wind_listen(const MeloAnalysis *analysis, bool high, MeloHeard *heard, GError **error);
