/* How far long work has got, and whether it should stop. Any thread may call these, and NULL is a
 * progress that nobody watches or cancels. */
#pragma once

#include "base/base.h"

typedef struct MeloProgress MeloProgress;

MeloProgress *melo_progress_new(void);
MeloProgress *melo_progress_ref(MeloProgress *progress);
void melo_progress_unref(MeloProgress *progress);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MeloProgress, melo_progress_unref)

GCancellable *melo_progress_cancellable(const MeloProgress *progress);
bool melo_progress_is_cancelled(const MeloProgress *progress);
/* False, with G_IO_ERROR_CANCELLED, once the work has been cancelled. */
bool melo_progress_check(const MeloProgress *progress, GError **error);

/* Starts a stage that ends when the whole is `until` done, from 0 to 1. */
void melo_progress_stage(MeloProgress *progress, double until);
/* Reports the done part of the current stage. The whole never goes backwards. */
void melo_progress_report(MeloProgress *progress, double done);
double melo_progress_fraction(MeloProgress *progress);
