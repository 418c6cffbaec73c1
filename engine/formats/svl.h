/* Sonic Visualiser's layers, and its and Tony's sessions, which are the same XML in bzip2. */
#pragma once

#include "formats/format.h"

/* Tony works at this rate whatever the recording's, and Sonic Visualiser may save its frames under another.
 */
#define MELO_TONY_RATE 44100
/* The detail of an imported tier whose frames may be such; its value is the rate that the file states. */
#define MELO_SVL_DOUBTFUL_RATE "_doubtful-rate"

bool melo_svl_read(const MeloImport *import, MeloDocument *document, GError **error);
