#include "analysis/job.h"

typedef struct {
    MeloJobFunc work;
    gpointer data;
    MeloProgress *progress;
} Job;

static void free_job(gpointer data)
{
    melo_progress_unref(((Job *)data)->progress);
    g_free(data);
}

static void run(GTask *task, gpointer source, gpointer data, GCancellable *cancellable)
{
    const Job *job = data;
    GError *error = NULL;
    if (job->work(job->data, job->progress, &error))
        g_task_return_boolean(task, TRUE);
    else
        g_task_return_error(task, error);
}

void melo_job_run_async(MeloJobFunc work, gpointer data, MeloProgress *progress, GAsyncReadyCallback callback,
                        gpointer user_data)
{
    g_autoptr(GTask) task = g_task_new(NULL, melo_progress_cancellable(progress), callback, user_data);
    g_task_set_task_data(task, g_memdup2(&(Job){work, data, melo_progress_ref(progress)}, sizeof(Job)),
                         free_job);
    g_task_run_in_thread(task, run);
}

bool melo_job_run_finish(GAsyncResult *result, GError **error)
{
    return g_task_propagate_boolean(G_TASK(result), error);
}
