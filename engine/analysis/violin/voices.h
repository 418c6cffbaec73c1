/* The strings that are being bowed in each frame, as the network hears them. */
#pragma once

#include "analysis/profile.h"
#include "analysis/violin/descriptors.h"

enum {
    MELO_VIOLIN_VOICES = 4
};

typedef struct {
    float hz;            /* 0 in an unused place */
    float bowed, starts; /* the chances that it is being played, not ringing on, and that a note starts */
    float power;         /* of its harmonics, 1 at the recording's level */
} MeloViolinVoice;

typedef struct {
    MeloViolinDescriptors descriptors;
    MeloViolinVoice voices[MELO_VIOLIN_VOICES]; /* likeliest first */
} MeloViolinHeard;

/* A MeloViolinHeard for each frame, with the hand's corrections of the pitch curve laid over it. */
MeloCurve *melo_violin_listen(const MeloAnalysis *analysis, GError **error);

static inline MeloViolinHeard *melo_violin_heard_at(const MeloCurve *heard, gsize frame)
{
    return (MeloViolinHeard *)melo_curve_row(heard, frame);
}
