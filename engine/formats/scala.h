/* Scales as Scala files (.scl). The built-in ones are those in the data folder "scales". */
#pragma once

#include "document/tuning.h"

const MeloScale *melo_scala_parse(const char *text, const char *path, GError **error);
const MeloScale *melo_scala_load(const char *path, GError **error);
char *melo_scala_text(const MeloScale *scale);

/* Twelve equal steps, then the data folder's scales; NULL past the end. Main thread only. */
const MeloScale *melo_scale_built_in(guint index);
/* A number of equal steps, the file name of a built-in scale without ".scl", or the path of a file. */
const MeloScale *melo_scale_find(const char *name, GError **error);
