/* What each stroke sounds like: its attack, its ring, and what rang before it. */
#pragma once

#include "analysis/tabla/strokes.h"

enum {
    MELO_ATTACK_BANDS = 20,
    MELO_ATTACK_FRAMES = 5, /* one before the stroke, and four over its first 50 ms */
    MELO_RING_BANDS = 72,   /* semitones from 55 Hz */
    MELO_DAYAN_BANDS = 36,  /* semitones from a major third below the dayan's pitch */
};

/* Levels run from 0, which is 60 dB below the stroke's strongest band, to 1. No window reaches into the next
 * stroke. It holds only floats, and is the naming network's input as it stands. */
typedef struct {
    float attack[MELO_ATTACK_FRAMES][MELO_ATTACK_BANDS];
    float before[MELO_RING_BANDS], body[MELO_RING_BANDS], tail[MELO_RING_BANDS];
    float fresh[MELO_RING_BANDS];                                        /* the body, less what rang before */
    float on_dayan[MELO_DAYAN_BANDS], attack_on_dayan[MELO_DAYAN_BANDS]; /* `fresh`, and the first 30 ms */
    float contrast[MELO_ATTACK_BANDS]; /* the attack, less that of the strokes around */
    float level;                       /* of the strongest band, on the same scale; 0 is the recording's */
    float room_before, room_after;     /* from 0 at 25 ms between strokes to 1 at 250 ms or more */
    float dayan_octaves;               /* above MELO_USUAL_DAYAN_HZ */
} MeloTimbre;

#define MELO_USUAL_DAYAN_HZ 280.0

/* One for each stroke. */
MeloTimbre *melo_tabla_timbres(const MeloSource *source, const GArray *strokes, MeloProgress *progress,
                               GError **error);

/* The same as rows of a curve, for fitting the network: the options are the strokes' times in seconds,
 * joined by spaces. */
MeloCurve *melo_tabla_timbre_features(const MeloAnalysis *analysis, GError **error);
