/* A grid for each part, since sticks and didjeridu often keep different time. */
#include "analysis/general/beat-track.h"
#include "document/merge.h"
#include "traditions/didjeridu/parts.h"
#include "window/jobs.h"
#include "window/messages.h"

enum {
    PARTS = 2
};

#define HOP_US (10 * MELO_MS)

static const char *const part_names[PARTS] = {MELO_DIDJERIDU_TIER, MELO_CLAPSTICKS_TIER};

typedef struct {
    MeloDocument *document, *result;
} Tracking;

/* The name of the tier of beats that a part has, or is to have, for its own. */
static const char *beats_name(const MeloDocument *document, const MeloTier *part)
{
    const MeloTier *own = melo_document_tier(document, part->grid);
    return own ? own->name : melo_intern_printf("%s beats", part->name);
}

static MeloCurve *strength_of(const MeloEvents *events)
{
    static const float spread[] = {0.25f, 0.7f, 1, 0.7f, 0.25f};
    MeloCurve *strength = melo_curve_new("strength", -2 * HOP_US, HOP_US,
                                         melo_events_end(events) / HOP_US + G_N_ELEMENTS(spread) + 1, 1);
    const MeloEvent *event;
    for (gsize i = 0; (event = melo_events_at(events, i)); i++)
        for (gsize k = 0; k < G_N_ELEMENTS(spread); k++)
            strength->values[(event->start_us + HOP_US / 2) / HOP_US + k] +=
                spread[k] * CLAMP(melo_detail_get_number(event->detail, "velocity", 0.7), 0.1, 1);
    return strength;
}

static bool track(gpointer data, MeloProgress *progress, GError **error)
{
    static const MeloTempoRange range = {40, 280, 120};
    const Tracking *tracking = data;
    for (int p = 0; p < PARTS; p++) {
        const MeloTier *part = melo_document_tier_named(tracking->document, part_names[p]);
        if (!part || melo_events_count(part->events) < 4)
            continue;
        melo_progress_stage(progress, (p + 1.0) / PARTS);
        g_autoptr(MeloCurve) strength = strength_of(part->events);
        g_autoptr(GArray) beats = melo_track_beats(strength, &range, progress, error);
        if (!beats)
            return false;
        const MeloId tier =
            melo_document_add_tier(tracking->result, beats_name(tracking->document, part), MELO_TIER_BEATS)
                ->id;
        for (guint i = 0; i < beats->len; i++)
            melo_document_add_event(tracking->result, tier, melo_event_array_at(beats, i));
    }
    return true;
}

static void commit(MeloWindow *window, gpointer data)
{
    g_autoptr(MeloDocument) draft = melo_workspace_draft(window->workspace);
    melo_merge_analysis(draft, ((Tracking *)data)->result, 0, MELO_TIME_MAX);
    for (int p = 0; p < PARTS; p++) {
        const MeloTier *part = melo_document_tier_named(draft, part_names[p]),
                       *beats = part ? melo_document_tier_named(draft, beats_name(draft, part)) : NULL;
        if (beats && beats->kind == MELO_TIER_BEATS)
            melo_document_change_tier(draft, part->id)->grid = beats->id;
    }
    if (!melo_history_commit(window->workspace->history, draft, _("Find a Grid for Each Part")))
        melo_window_toast(window, "%s", _("Nothing changed"));
}

static void free_tracking(gpointer data)
{
    Tracking *tracking = data;
    melo_document_unref(tracking->document);
    melo_document_unref(tracking->result);
    g_free(tracking);
}

void melo_find_part_grids(MeloWindow *window, int unused)
{
    const Tracking tracking = {melo_document_ref(melo_history_committed(window->workspace->history)),
                               melo_document_new()};
    melo_window_run_job(window, (MeloJob){_("Find a Grid for Each Part"), _("The Analysis Failed"), track,
                                          commit, g_memdup2(&tracking, sizeof tracking), free_tracking});
}
