/* Independent pieces of work spread over the processors. */
#pragma once

#include "base/progress.h"

/* Called on any thread, in any order, so it writes only to what belongs to `index`. */
typedef bool (*MeloParallelFunc)(gsize index, gpointer data, GError **error);

/* Runs pieces 0 to count - 1, reports progress, and stops at the first failure or on cancel.
 * MELOGRAPH_THREADS limits the number of threads. */
bool melo_parallel_for(gsize count, MeloParallelFunc func, gpointer data, MeloProgress *progress,
                       GError **error);
