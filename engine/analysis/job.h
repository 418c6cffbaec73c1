/* Long work on a thread of its own, with its result handed back to the main loop. */
#pragma once

#include "base/progress.h"

typedef bool (*MeloJobFunc)(gpointer data, MeloProgress *progress, GError **error);

/* `data` must last until `callback` has run. */
void melo_job_run_async(MeloJobFunc work, gpointer data, MeloProgress *progress, GAsyncReadyCallback callback,
                        gpointer user_data);
bool melo_job_run_finish(GAsyncResult *result, GError **error);
