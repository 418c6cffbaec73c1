/* Which strokes of one instrument sound alike, and naming them by those whose names are known. */
#pragma once

#include "analysis/tabla/model.h"
#include "analysis/tabla/timbre.h"

/* A place in a space where distance is unlikeness. */
enum {
    MELO_LIKENESS_WIDTH = 176
};

/* A row for each stroke. */
float *melo_likeness_rows(const MeloTimbre *timbres, gsize count);

/* Adds the default method's tables to a model. The lessons' features are such rows. */
void melo_likeness_fit(MeloStrokeModel *model, const MeloLessons *lessons);
bool melo_likeness_is_fitted(const MeloStrokeModel *model);
/* Fills a chance for each stroke and name. */
bool melo_likeness_classify(const MeloStrokeModel *model, const float *rows, gsize count, float *chances,
                            MeloProgress *progress, GError **error);

/* Moves the chances of strokes that are like a labelled one as its own must move to agree with its label. */
bool melo_likeness_correct(const MeloLessons *corrections, int names, float *chances, MeloProgress *progress,
                           GError **error);
