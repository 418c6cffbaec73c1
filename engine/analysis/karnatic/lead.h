/* Following the lead voice or violin through a tambura, an accompanist and a mridangam: harmonic sums over a
 * flattened spectrum, and the best path through their peaks. */
#pragma once

#include "analysis/profile.h"

#define MELO_LEAD_HOP_US (10 * MELO_MS)

enum {
    MELO_LEAD_CANDIDATES = 6,
    MELO_LEAD_BANDS = 6
};

typedef struct {
    float hz[MELO_LEAD_CANDIDATES]; /* strongest first; 0 in an unused place */
    float salience[MELO_LEAD_CANDIDATES];
    float bands[MELO_LEAD_BANDS]; /* the logarithm of the level in broad bands, low to high */
    float amplitude, energy;      /* the greatest sample and the mean square of the 10 ms */
} MeloLeadFrame;

/* A MeloLeadFrame for every 10 ms. */
MeloCurve *melo_lead_frames(const MeloAnalysis *analysis, GError **error);

static inline const MeloLeadFrame *melo_lead_frame(const MeloCurve *frames, gsize index)
{
    return (const MeloLeadFrame *)melo_curve_row(frames, index);
}

/* The lead's pitch curve. A tonic, if not 0, keeps it to the range that is sung and played. */
MeloCurve *melo_lead_pitch(const MeloCurve *frames, double tonic_hz);
