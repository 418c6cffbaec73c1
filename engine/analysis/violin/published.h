/* The system of Loscos, Wang and Boo (2006), as in the paper's block diagram. */
#pragma once

#include "analysis/profile.h"

bool melo_violin_published(const MeloAnalysis *analysis, MeloDocument *result, MeloId notes, MeloId ornaments,
                           GError **error);
