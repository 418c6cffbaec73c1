/* Telling graces from notes by the tempo and by the tones on either side. */
#pragma once

#include "analysis/whistle/tone.h"

enum {
    MELO_WIND_CONTEXT_FEATURES = 20
};

/* `tones` holds start and end in seconds and pitch in cents, in turn. Fills a row of features for each. */
void melo_wind_context_features(const double *tones, int count, float *features);

/* Weighs each tone's chances, which came from its sound, with those from its context, and sets its kind. */
bool melo_wind_judge_tones(GArray *tones, GError **error);
