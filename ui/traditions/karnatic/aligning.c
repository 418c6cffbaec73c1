/* Aligning notation in the background, and bringing the result in around the hand's anchors. */
#include "dialogs/transcribe.h"
#include "document/merge.h"
#include "timeline/timeline.h"
#include "traditions/karnatic/parts.h"
#include "window/jobs.h"

typedef struct {
    MeloAnalysis analysis;
    MeloDocument *result;
    void (*done)(MeloWindow *window, const char *notice);
} Aligning;

static bool align(gpointer data, MeloProgress *progress, GError **error)
{
    Aligning *aligning = data;
    aligning->analysis.progress = progress;
    return (aligning->result = melo_analyse(&aligning->analysis, melo_karnatic_align, error)) != NULL;
}

/* Syllables and gamakas of a svara that the hand holds lose their anchor in a merge. */
static void anchor_again(MeloDocument *draft, const MeloTier *svaras)
{
    const MeloTier *tier;
    for (guint t = 0; (tier = melo_document_tier_at(draft, t)); t++)
        for (gsize i = 0; tier->parent == svaras->id && !tier->locked && i < melo_events_count(tier->events);
             i++) {
            MeloEvent child = *melo_events_at(tier->events, i);
            const MeloEvent *svara = melo_events_at(
                svaras->events, melo_events_first_from(svaras->events, child.start_us + 1) - 1);
            if (child.anchor || child.origin != MELO_ORIGIN_MACHINE || !svara)
                continue;
            child.anchor = svara->id;
            melo_document_set_event(draft, tier->id, &child);
            tier = melo_document_tier_at(draft, t);
        }
}

static void merge(MeloWindow *window, gpointer data)
{
    const Aligning *aligning = data;
    g_autoptr(MeloDocument) draft = melo_workspace_draft(window->workspace);
    const bool is_first = !melo_svara_tier(draft);
    /* The place that a svara was moved from now belongs to its neighbours in the notation. */
    if (!is_first) {
        MeloEvents *rejected = melo_document_change_tier(draft, melo_svara_tier(draft)->id)->rejected;
        for (gsize i = melo_events_count(rejected); i-- > 0;)
            if (melo_document_event(draft, melo_events_at(rejected, i)->id, NULL))
                melo_events_remove_at(rejected, i);
    }
    melo_merge_analysis(draft, aligning->result, aligning->analysis.from_us, aligning->analysis.to_us);
    if (melo_svara_tier(draft))
        anchor_again(draft, melo_svara_tier(draft));
    melo_history_commit(window->workspace->history, draft, _("Align Notation"));
    if (is_first)
        melo_timeline_fit_pitch(window->timeline);
    aligning->done(window, melo_detail_get(aligning->result->detail, "notice"));
}

static void free_aligning(gpointer data)
{
    Aligning *aligning = data;
    if (aligning->analysis.source)
        melo_source_unref((MeloSource *)aligning->analysis.source);
    melo_document_unref((MeloDocument *)aligning->analysis.fixed);
    g_clear_pointer(&aligning->result, melo_document_unref);
    g_free(aligning);
}

void melo_window_align(MeloWindow *window, const char *notation, const char *dialect,
                       void (*done)(MeloWindow *window, const char *notice))
{
    const MeloWorkspace *workspace = window->workspace;
    const MeloDocument *fixed = melo_document_ref(melo_history_committed(workspace->history));
    const bool has_range = workspace->range.to_us > workspace->range.from_us;
    const Aligning aligning = {
        {.source = workspace->source ? melo_source_ref(workspace->source) : NULL,
         .from_us = has_range ? workspace->range.from_us : 0,
         .to_us = has_range ? workspace->range.to_us : MELO_TIME_MAX,
         .options =
             melo_detail_set(melo_window_profile_options(window, &melo_karnatic_profile), "dialect", dialect),
         .profile = &melo_karnatic_profile,
         .fixed = fixed,
         .pitch = workspace->source ? NULL : melo_document_curve(fixed, MELO_PITCH_CURVE),
         .notation = melo_intern(notation),
         .notation_name = _("Notation")},
        NULL,
        done};
    melo_window_run_job(window, (MeloJob){_("Align Notation"), _("The Analysis Failed"), align, merge,
                                          g_memdup2(&aligning, sizeof aligning), free_aligning});
}
