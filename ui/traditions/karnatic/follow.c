/* Any part of the window may move the tonic or re-pitch a svara without knowing of ragas. This watches for
 * such edits and completes them, within the same step of undo. */
#include "dialogs/transcribe.h"
#include "document/merge.h"
#include "traditions/karnatic/parts.h"
#include "window/messages.h"

/* More svaras than this take longer than a frame to name, so they wait for the end of a drag. */
enum {
    MOST_PREVIEWED = 1500
};

typedef struct {
    MeloDocument *seen; /* the committed document before this change */
    bool busy;
} Follower;

static void free_follower(gpointer data)
{
    g_clear_pointer(&((Follower *)data)->seen, melo_document_unref);
    g_free(data);
}

static bool tonic_moved_alone(const MeloDocument *before, const MeloDocument *after)
{
    const MeloTier *old = melo_svara_tier(before), *now = melo_svara_tier(after);
    return old && now && before->tuning.reference_hz != after->tuning.reference_hz &&
           melo_events_equal(old->events, now->events);
}

static bool complete_selected(MeloWorkspace *workspace, const MeloDocument *before, MeloDocument *draft)
{
    bool changed = false;
    for (guint i = 0; i < workspace->selection->len; i++) {
        const MeloTier *tier = NULL;
        const MeloEvent *old = melo_document_event(before, melo_workspace_selected_ids(workspace)[i], &tier),
                        *now = old ? melo_document_event(draft, old->id, NULL) : NULL;
        if (!now || now->origin != MELO_ORIGIN_HAND)
            continue;
        if (g_str_equal(tier->name, "tonic") && now->hz > 0 && now->hz != old->hz)
            melo_edit_set_tuning(draft, &(MeloTuning){now->hz, draft->tuning.scale, draft->tuning.naming});
        else
            changed |= melo_karnatic_reconcile(draft, old);
    }
    return changed;
}

static void complete_step(MeloWindow *window, const MeloDocument *before)
{
    MeloHistory *history = window->workspace->history;
    g_autoptr(MeloDocument) draft = melo_history_draft(history);
    g_autoptr(GError) error = NULL;
    bool changed = complete_selected(window->workspace, before, draft);
    if (tonic_moved_alone(before, draft)) {
        changed = melo_karnatic_rename(draft, melo_window_gamaka_library(window), &error);
        melo_window_set_profile_option(window, &melo_karnatic_profile, "tonic", NULL);
    }
    if (error)
        melo_window_toast(window, "%s", error->message);
    if (changed)
        melo_history_amend(history, draft);
}

static void complete_preview(MeloWindow *window, const MeloDocument *before)
{
    const MeloDocument *shown = melo_workspace_document(window->workspace);
    if (!tonic_moved_alone(before, shown) ||
        melo_events_count(melo_svara_tier(shown)->events) > MOST_PREVIEWED)
        return;
    g_autoptr(MeloDocument) renamed = melo_document_copy(shown);
    if (melo_karnatic_rename(renamed, melo_window_gamaka_library(window), NULL))
        melo_history_preview(window->workspace->history, renamed);
}

static void on_changed(MeloWindow *window)
{
    Follower *follower = g_object_get_data(G_OBJECT(window), "karnatic-follower");
    MeloHistory *history = window->workspace->history;
    if (follower->busy || window->closed)
        return;
    follower->busy = true;
    const MeloDocument *committed = melo_history_committed(history);
    if (melo_history_document(history) != committed)
        complete_preview(window, committed);
    else if (follower->seen && follower->seen != committed && melo_svara_tier(committed) &&
             melo_history_undo_title(history) && !melo_history_redo_title(history))
        complete_step(window, follower->seen);
    g_clear_pointer(&follower->seen, melo_document_unref);
    follower->seen = melo_document_ref(melo_history_committed(history));
    follower->busy = false;
}

void melo_follow_tonic(MeloWindow *window)
{
    g_object_set_data_full(G_OBJECT(window), "karnatic-follower", g_new0(Follower, 1), free_follower);
    g_signal_connect_object(window->workspace->history, "changed", G_CALLBACK(on_changed), window,
                            G_CONNECT_SWAPPED | G_CONNECT_AFTER);
}
