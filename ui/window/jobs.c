#include "window/jobs.h"

#include "document/merge.h"
#include "timeline/timeline.h"
#include "window/messages.h"

enum {
    PROGRESS_MS = 100
};

typedef struct {
    MeloJob job;
    MeloWindow *window;
    MeloProgress *progress;
    GtkWidget *box, *bar;
    guint ticker;
} Running;

/* Quick jobs end before the first tick, and so never flash a bar. */
static gboolean show_progress(gpointer data)
{
    Running *running = data;
    if (running->window->closed)
        return G_SOURCE_CONTINUE;
    if (!running->box) {
        GtkWidget *cancel = g_object_new(GTK_TYPE_BUTTON, "icon-name", "process-stop-symbolic",
                                         "tooltip-text", _("Cancel"), "focus-on-click", FALSE, NULL);
        running->box = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 6);
        running->bar = g_object_new(GTK_TYPE_PROGRESS_BAR, "text", running->job.title, "show-text", TRUE,
                                    "ellipsize", PANGO_ELLIPSIZE_END, "valign", GTK_ALIGN_CENTER, NULL);
        g_signal_connect_object(cancel, "clicked", G_CALLBACK(g_cancellable_cancel),
                                melo_progress_cancellable(running->progress), G_CONNECT_SWAPPED);
        gtk_box_append(GTK_BOX(running->box), running->bar);
        gtk_box_append(GTK_BOX(running->box), cancel);
        gtk_box_append(GTK_BOX(running->window->job_slot), running->box);
        gtk_widget_show(running->window->job_slot);
    }
    gtk_progress_bar_set_fraction(GTK_PROGRESS_BAR(running->bar), melo_progress_fraction(running->progress));
    return G_SOURCE_CONTINUE;
}

static void on_finished(GObject *source, GAsyncResult *result, gpointer data)
{
    g_autofree Running *running = data;
    g_autoptr(MeloWindow) window = running->window;
    g_autoptr(GError) error = NULL;
    g_clear_handle_id(&running->ticker, g_source_remove);
    if (running->box && !window->closed) {
        gtk_box_remove(GTK_BOX(window->job_slot), running->box);
        gtk_widget_set_visible(window->job_slot, gtk_widget_get_first_child(window->job_slot) != NULL);
    }
    if (!melo_job_run_finish(result, &error))
        melo_window_error(window, running->job.failure, error);
    else if (running->job.done && !window->closed)
        running->job.done(window, running->job.data);
    if (running->job.free_data)
        running->job.free_data(running->job.data);
    melo_progress_unref(running->progress);
    g_application_release(g_application_get_default());
}

void melo_window_run_job(MeloWindow *window, MeloJob job)
{
    Running *running = g_new(Running, 1);
    *running = (Running){job, g_object_ref(window), melo_progress_new()};
    if (job.title)
        running->ticker = g_timeout_add(PROGRESS_MS, show_progress, running);
    g_signal_connect_object(window, "unrealize", G_CALLBACK(g_cancellable_cancel),
                            melo_progress_cancellable(running->progress), G_CONNECT_SWAPPED);
    g_application_hold(g_application_get_default());
    melo_job_run_async(job.work, job.data, running->progress, on_finished, running);
}

typedef struct {
    MeloAnalysis analysis;
    MeloAnalyseFunc func;
    const char *title;
    MeloDocument *result;
} Analysing;

static bool analyse(gpointer data, MeloProgress *progress, GError **error)
{
    Analysing *analysing = data;
    analysing->analysis.progress = progress;
    return (analysing->result = melo_analyse(&analysing->analysis, analysing->func, error)) != NULL;
}

static void merge_result(MeloWindow *window, gpointer data)
{
    const Analysing *analysing = data;
    g_autoptr(MeloDocument) draft = melo_workspace_draft(window->workspace);
    const guint old_tiers = melo_document_tier_count(draft);
    melo_merge_analysis(draft, analysing->result, analysing->analysis.from_us, analysing->analysis.to_us);
    if (!melo_history_commit(window->workspace->history, draft, analysing->title))
        melo_window_toast(window, "%s", _("Nothing changed"));
    melo_window_banner(window, "analysis", melo_detail_get(analysing->result->detail, "notice"), NULL, NULL);
    const MeloTier *first_new = melo_document_tier_at(draft, old_tiers);
    if (first_new && !first_new->hidden) {
        melo_workspace_set_tier(window->workspace, first_new->id);
        melo_timeline_fit_pitch(window->timeline);
        melo_timeline_fit_labels(window->timeline);
    }
}

static void free_analysing(gpointer data)
{
    Analysing *analysing = data;
    if (analysing->analysis.source)
        melo_source_unref((MeloSource *)analysing->analysis.source);
    melo_document_unref((MeloDocument *)analysing->analysis.fixed);
    g_clear_pointer(&analysing->result, melo_document_unref);
    g_free(analysing);
}

void melo_window_analyse(MeloWindow *window, const MeloAnalysis *request, MeloAnalyseFunc func,
                         const char *title)
{
    Analysing *analysing = g_new(Analysing, 1);
    *analysing = (Analysing){*request, func, melo_intern(title)};
    MeloAnalysis *analysis = &analysing->analysis;
    analysis->source = window->workspace->source ? melo_source_ref(window->workspace->source) : NULL;
    analysis->fixed = melo_document_ref(melo_history_committed(window->workspace->history));
    analysis->pitch = analysis->source ? NULL : melo_document_curve(analysis->fixed, MELO_PITCH_CURVE);
    analysis->to_us = request->to_us > request->from_us ? request->to_us : MELO_TIME_MAX;
    analysis->notation = request->notation ? melo_intern(request->notation) : NULL;
    melo_window_run_job(window, (MeloJob){analysing->title, _("The Analysis Failed"), analyse, merge_result,
                                          analysing, free_analysing});
}
