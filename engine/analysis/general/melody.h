/* One pass over a recording for its melody: the pitch, and the timbre that tells where notes start. */
#pragma once

#include "analysis/general/pitch-cues.h"
#include "analysis/profile.h"

enum {
    MELO_TIMBRE_BANDS = 8
};

/* Each has a spread of about 1. */
typedef struct {
    float voicing, strength, level;
    float low_rise, high_rise; /* of single partials */
    float bands[MELO_TIMBRE_BANDS];
} MeloTimbre;

/* The pitch curve. The analysis's "drone" option, if it has one, says whether a drone is taken out first.
 * `timbre`, unless NULL, takes a curve of MeloTimbre rows at the same times. */
MeloCurve *melo_hear_melody(const MeloAnalysis *analysis, const MeloPitchRange *range, MeloCurve **timbre,
                            GError **error);

/* For training: rows of Hz and then MeloPitchCues, within the options "lowest" and "highest". */
MeloCurve *melo_voicing_features(const MeloAnalysis *analysis, GError **error);
