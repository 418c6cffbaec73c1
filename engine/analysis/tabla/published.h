/* The classifiers of Gillet and Richard (2003), over the features of bands.h. */
#pragma once

#include "analysis/tabla/bands.h"
#include "analysis/tabla/model.h"

extern const MeloChoice melo_classifier_choices[];

/* Adds the tables of every classifier. */
void melo_published_fit(MeloStrokeModel *model, const MeloLessons *lessons);

/* Fills a chance for each stroke and name, and the name chosen. `classifier` is an id among the choices. */
bool melo_published_classify(const MeloStrokeModel *model, const char *classifier,
                             const MeloBandFeatures *features, gsize count, float *chances, int *chosen,
                             MeloProgress *progress, GError **error);
