/* Gathering what a profile is to be trained on. */
#pragma once

#include "analysis/profile.h"

/* An empty list of MeloExample that owns their sources and documents. */
GArray *melo_examples_new(void);

/* Adds every project in or below the folder, and every recording or pitch track there that has label text
 * beside it under the same name. */
bool melo_examples_add_folder(GArray *examples, const char *folder, MeloProgress *progress, GError **error);
