/* The didjeridu every 10 ms: spectra laid out in harmonics of its drone, and what a network hears in them. */
#pragma once

#include "analysis/profile.h"

typedef enum {
    /* Chances, from 0 to 1. */
    MELO_DRONE_PULSE, /* a note starts here */
    MELO_DRONE_SOUNDING,
    MELO_DRONE_TOOT,
    MELO_DRONE_CALL,
    /* Measurements. */
    MELO_DRONE_HZ,
    MELO_DRONE_LOW_RESONANCE_HZ,
    MELO_DRONE_HIGH_RESONANCE_HZ,
    MELO_DRONE_TOOT_HZ, /* the strongest partial where a toot could lie */
    MELO_DRONE_LEVEL,   /* of the first harmonics, beside the recording's */
    MELO_DRONE_COLUMNS
} MeloDroneColumn;

/* A row is all 0 where `pitch`, from melo_drone_pitch, has no drone. */
MeloCurve *melo_drone_frames(const MeloAnalysis *analysis, const MeloCurve *pitch, GError **error);

/* For training: the columns above, with no chances, and then the network's inputs. */
MeloCurve *melo_drone_features(const MeloAnalysis *analysis, GError **error);
