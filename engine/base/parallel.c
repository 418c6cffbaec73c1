#include "base/parallel.h"

#include <stdatomic.h>

/* Each thread holds a block of audio, so this bounds memory on large machines. */
enum {
    MAX_THREADS = 8
};

typedef struct {
    gsize count;
    MeloParallelFunc func;
    gpointer data;
    MeloProgress *progress;
    atomic_size_t next, done;
    atomic_bool failed;
    GError *error;
} Work;

static guint thread_count(void)
{
    guint64 wanted;
    const char *setting = g_getenv("MELOGRAPH_THREADS");
    if (!setting || !g_ascii_string_to_unsigned(setting, 10, 1, G_MAXINT, &wanted, NULL))
        wanted = g_get_num_processors();
    return MIN(wanted, MAX_THREADS);
}

static gpointer take_pieces(gpointer data)
{
    Work *work = data;
    for (gsize index; !work->failed && (index = work->next++) < work->count;) {
        g_autoptr(GError) error = NULL;
        if (melo_progress_check(work->progress, &error) && work->func(index, work->data, &error))
            melo_progress_report(work->progress, (double)++work->done / work->count);
        else if (!atomic_exchange(&work->failed, true))
            work->error = g_steal_pointer(&error);
    }
    return NULL;
}

bool melo_parallel_for(gsize count, MeloParallelFunc func, gpointer data, MeloProgress *progress,
                       GError **error)
{
    Work work = {.count = count, .func = func, .data = data, .progress = progress};
    GThread *threads[MAX_THREADS];
    const gsize wanted = MIN(thread_count(), count);
    for (gsize i = 1; i < wanted; i++)
        threads[i] = g_thread_new("melo-work", take_pieces, &work);
    take_pieces(&work);
    for (gsize i = 1; i < wanted; i++)
        g_thread_join(threads[i]);
    if (work.error)
        g_propagate_error(error, work.error);
    return !work.failed;
}
