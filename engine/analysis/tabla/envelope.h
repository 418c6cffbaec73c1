/* The published method's view of rhythm: an envelope at 220.5 Hz, its rises, and its autocorrelation. */
#pragma once

#include "analysis/tabla/strokes.h"

#define MELO_SLOWEST_MATRA_BPM 60.0
#define MELO_FASTEST_MATRA_BPM 240.0

MeloCurve *melo_tabla_envelope(const MeloAnalysis *analysis, GError **error);

/* A MeloStroke wherever the envelope rises sharply from one sample to the next. */
GArray *melo_envelope_strokes(const MeloCurve *envelope);

/* The autocorrelation, 1 at lag 0, for each lag in frames up to the slowest tempo's. */
float *melo_envelope_autocorrelation(const MeloCurve *envelope, gsize *lags);

/* The beat's length at its maximum within the range of tempi, or 0 when there is none. */
MeloTime melo_envelope_beat(const MeloCurve *envelope);
