/* Training a stroke model from labelled recordings, and saying how good it is. */
#pragma once

#include "analysis/profile.h"
#include "analysis/tabla/model.h"

bool melo_tabla_train(const MeloTraining *training, GError **error);

/* Adds accuracy and confusion matrices, by name and, if all are bols, by family. */
void melo_report_confusion(GString *report, const MeloStrokeNames *names, const int *labels, const int *heard,
                           gsize count);
