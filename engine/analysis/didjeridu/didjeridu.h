/* Didjeridu and clapsticks, after Nesbit, Hollenberg and Senyard, "Towards automatic transcription of
 * Australian Aboriginal music" (2004). */
#pragma once

#include "analysis/profile.h"

#define MELO_DIDJERIDU_TIER "didjeridu"
#define MELO_CLAPSTICKS_TIER "clapsticks"
#define MELO_DRONE_LABEL "drone"
#define MELO_TOOT_LABEL "toot"
#define MELO_CALL_LABEL "call"

#define MELO_INFLECTION_CURVE "inflection"

/* Its columns, in Hz; 0 where there is nothing to measure. */
typedef enum {
    MELO_INFLECTION_PITCH,
    MELO_INFLECTION_LOW_RESONANCE,
    MELO_INFLECTION_HIGH_RESONANCE,
    MELO_INFLECTION_COLUMNS
} MeloInflectionColumn;

extern const MeloProfile melo_didjeridu_profile;

/* The tier of sticks alone, honouring the marks of `fixed` (see component-sticks.h). */
bool melo_transcribe_clapsticks(const MeloAnalysis *analysis, MeloDocument *result, GError **error);

#define MELO_DIDJERIDU_RING_US (120 * MELO_MS)
bool melo_didjeridu_sound(const MeloSounding *sounding);
