#include "base/progress.h"

struct MeloProgress {
    GCancellable *cancellable;
    GMutex lock;
    double stage_from, stage_until, fraction;
};

MeloProgress *melo_progress_new(void)
{
    MeloProgress *progress = g_atomic_rc_box_new0(MeloProgress);
    progress->cancellable = g_cancellable_new();
    progress->stage_until = 1;
    g_mutex_init(&progress->lock);
    return progress;
}

MeloProgress *melo_progress_ref(MeloProgress *progress)
{
    return g_atomic_rc_box_acquire(progress);
}

static void clear(gpointer data)
{
    MeloProgress *progress = data;
    g_object_unref(progress->cancellable);
    g_mutex_clear(&progress->lock);
}

void melo_progress_unref(MeloProgress *progress)
{
    g_atomic_rc_box_release_full(progress, clear);
}

GCancellable *melo_progress_cancellable(const MeloProgress *progress)
{
    return progress ? progress->cancellable : NULL;
}

bool melo_progress_is_cancelled(const MeloProgress *progress)
{
    return g_cancellable_is_cancelled(melo_progress_cancellable(progress));
}

bool melo_progress_check(const MeloProgress *progress, GError **error)
{
    return !g_cancellable_set_error_if_cancelled(melo_progress_cancellable(progress), error);
}

void melo_progress_stage(MeloProgress *progress, double until)
{
    if (!progress)
        return;
    g_mutex_lock(&progress->lock);
    progress->stage_from = progress->fraction;
    progress->stage_until = MAX(until, progress->fraction);
    g_mutex_unlock(&progress->lock);
}

void melo_progress_report(MeloProgress *progress, double done)
{
    if (!progress)
        return;
    g_mutex_lock(&progress->lock);
    const double fraction =
        progress->stage_from + CLAMP(done, 0, 1) * (progress->stage_until - progress->stage_from);
    progress->fraction = MAX(progress->fraction, fraction);
    g_mutex_unlock(&progress->lock);
}

double melo_progress_fraction(MeloProgress *progress)
{
    if (!progress)
        return 0;
    g_mutex_lock(&progress->lock);
    const double fraction = progress->fraction;
    g_mutex_unlock(&progress->lock);
    return fraction;
}
