/* Turning marked components into sticks. */
#include "analysis/didjeridu/component-sticks.h"
#include "dialogs/transcribe.h"
#include "document/merge.h"
#include "traditions/didjeridu/parts.h"
#include "window/jobs.h"

#define QUEUE_KEY "melo-markings"

typedef struct {
    MeloWindow *window;
    MeloSubspace *subspace;
    guint32 components;
    MeloMarkScope scope;
    MeloAnalysis analysis;
    MeloDocument *result;
} Marking;

static void put_marks(const Marking *marking, MeloDocument *draft)
{
    const MeloTier *old = melo_document_tier_named(draft, MELO_CLAPSTICKS_TIER);
    MeloTier *tier = old ? melo_document_change_tier(draft, old->id)
                         : melo_document_add_tier(draft, MELO_CLAPSTICKS_TIER, MELO_TIER_STROKES);
    tier->detail = marking->scope == MELO_MARK_NOWHERE
                       ? melo_marks_clear(tier->detail)
                       : melo_marks_set(tier->detail, marking->subspace, marking->components,
                                        marking->scope == MELO_MARK_EVERYWHERE);
}

static bool find_sticks(gpointer data, MeloProgress *progress, GError **error)
{
    Marking *marking = data;
    marking->analysis.progress = progress;
    return (marking->result = melo_analyse(&marking->analysis, melo_transcribe_clapsticks, error)) != NULL;
}

static void commit(MeloWindow *window, gpointer data)
{
    const Marking *marking = data;
    g_autoptr(MeloDocument) draft = melo_workspace_draft(window->workspace);
    put_marks(marking, draft);
    melo_merge_analysis(draft, marking->result, marking->analysis.from_us, marking->analysis.to_us);
    melo_workspace_commit(window->workspace, draft, _("Mark Components"));
}

static void free_marking(gpointer data)
{
    Marking *marking = data;
    g_clear_pointer(&marking->subspace, melo_subspace_unref);
    melo_source_unref((MeloSource *)marking->analysis.source);
    if (marking->analysis.fixed)
        melo_document_unref((MeloDocument *)marking->analysis.fixed);
    g_clear_pointer(&marking->result, melo_document_unref);
    g_free(marking);
}

static void start_next(gpointer data);

static void start(Marking *marking)
{
    MeloDocument *marked = melo_workspace_draft(marking->window->workspace);
    put_marks(marking, marked);
    marking->analysis.fixed = marked;
    melo_window_run_job(marking->window, (MeloJob){_("Mark Components"), _("The Analysis Failed"),
                                                   find_sticks, commit, marking, start_next});
}

/* Markings run in turn, so that the last one made is the one that stands. */
static void start_next(gpointer data)
{
    MeloWindow *window = ((Marking *)data)->window;
    GQueue *queue = g_object_get_data(G_OBJECT(window), QUEUE_KEY);
    free_marking(g_queue_pop_head(queue));
    if (window->closed)
        g_queue_clear_full(queue, free_marking);
    else if (queue->length)
        start(g_queue_peek_head(queue));
    else /* After a cancel too, the boxes must show what the document holds. */
        g_signal_emit_by_name(window->workspace, "selection-changed");
}

bool melo_marks_are_pending(MeloWindow *window)
{
    const GQueue *queue = g_object_get_data(G_OBJECT(window), QUEUE_KEY);
    return queue && queue->length;
}

void melo_mark_components(MeloWindow *window, MeloSubspace *subspace, guint32 components, MeloMarkScope scope)
{
    GQueue *queue = g_object_get_data(G_OBJECT(window), QUEUE_KEY);
    if (!queue)
        g_object_set_data_full(G_OBJECT(window), QUEUE_KEY, queue = g_queue_new(),
                               (GDestroyNotify)g_queue_free);
    const bool is_local = scope == MELO_MARK_PASSAGE;
    Marking *marking = g_new(Marking, 1);
    *marking = (Marking){window,
                         subspace ? melo_subspace_ref(subspace) : NULL,
                         components,
                         scope,
                         {.source = melo_source_ref(window->workspace->source),
                          .from_us = is_local ? subspace->passage * MELO_PASSAGE_US : 0,
                          .to_us = is_local ? subspace->to_us - 1 : MELO_TIME_MAX,
                          .options = melo_window_profile_options(window, &melo_didjeridu_profile),
                          .profile = &melo_didjeridu_profile}};
    g_queue_push_tail(queue, marking);
    if (queue->length == 1)
        start(marking);
}
