/* Candidate pitches joined into tracks, which follow the sound and know no scale, and what the network
 * is told about each point of a track. */
#pragma once

#include "analysis/profile.h"
#include "analysis/violin/partials.h"

enum {
    MELO_VIOLIN_FEATURES = 88
};

typedef struct {
    int frame;
    float hz;
    float salience; /* 0 where the pitch is only held: in a gap, and for some frames at either end */
} MeloTrackPoint;

/* The points of one track after another. Within a track, each is a frame later than the last. */
GArray *melo_violin_link_tracks(const MeloViolinFrame *frames, gsize count);

/* MELO_VIOLIN_FEATURES values for each point. */
float *melo_violin_track_features(const MeloViolinFrame *frames, gsize count, const GArray *points);

/* For training, on a short recording: a row for each point, of its frame, its Hz and its features. */
MeloCurve *melo_violin_training_rows(const MeloAnalysis *analysis, GError **error);
