/* Placing a stick's stroke on the waveform. */
#pragma once

#include "base/base.h"

enum {
    MELO_STICK_RATE = 16000,
    MELO_ATTACK_MARGIN = 400 /* samples read beyond the reach */
};

/* An attack this near either end of a recording may be only the cut. */
#define MELO_CUT_US (5 * MELO_MS)

typedef struct {
    int offset;      /* in samples from the centre */
    float amplitude; /* of the high frequencies just after it */
    float rise;      /* their energy there over that just before */
} MeloAttack;

/* The sharpest rise of high frequencies within `reach` samples of `centre`, at MELO_STICK_RATE. */
MeloAttack melo_find_attack(const float *centre, int reach);

/* From 0 to 1, for an amplitude beside the recording's level. */
double melo_attack_velocity(double amplitude);
