#include "document/beat-edits.h"

#include "document/edits.h"

/* A tap this near to a beat means that beat. */
#define SAME_BEAT_US (110 * MELO_MS)

static MeloEvents *copy_beats(const MeloDocument *draft, MeloId tier_id, gsize least, GError **error)
{
    const MeloTier *tier = melo_document_tier(draft, tier_id);
    if (tier && tier->kind == MELO_TIER_BEATS && melo_events_count(tier->events) >= least)
        return melo_events_copy(tier->events);
    melo_fail(error, MELO_ERROR_USAGE, _("Find or tap the beats first"));
    return NULL;
}

static const char *without_metre(const char *detail)
{
    return melo_detail_set(melo_detail_set(melo_detail_set(detail, "metre", NULL), "beat", NULL), "divisions",
                           NULL);
}

/* A change of metre on the beat passes to its heir. */
static bool delete_beat(MeloDocument *draft, const MeloEvent *beat, MeloId heir_id, GError **error)
{
    const MeloEvent *found = melo_document_event(draft, heir_id, NULL);
    MeloEvent heir = found ? *found : (MeloEvent){0};
    const bool passes =
        found && melo_detail_get(beat->detail, "metre") && !melo_detail_get(heir.detail, "metre");
    heir.detail = melo_detail_merge(heir.detail, beat->detail);
    return melo_edit_delete(draft, beat->id, error) && (!passes || melo_edit_change(draft, &heir, error));
}

MeloId melo_edit_tap_beat(MeloDocument *draft, MeloId tier_id, MeloTime at_us, MeloTime previous_us,
                          GError **error)
{
    g_autoptr(MeloEvents) beats = copy_beats(draft, tier_id, 0, error);
    if (!beats)
        return 0;
    const MeloEvent *near = melo_events_nearest(beats, at_us);
    MeloEvent tapped = near && ABS(near->start_us - at_us) < SAME_BEAT_US ? *near : (MeloEvent){0};
    tapped.start_us = tapped.end_us = at_us;
    if (tapped.id ? !melo_edit_change(draft, &tapped, error)
                  : !(tapped.id = melo_edit_add(draft, tier_id, &tapped, error)))
        return 0;
    const MeloEvent *beat;
    for (gsize i = melo_events_first_from(beats, previous_us + 1);
         previous_us >= 0 && (beat = melo_events_at(beats, i)) && beat->start_us < at_us; i++)
        if (beat->id != tapped.id && beat->origin == MELO_ORIGIN_MACHINE &&
            !delete_beat(draft, beat, tapped.id, error))
            return 0;
    return tapped.id;
}

bool melo_edit_double_beats(MeloDocument *draft, MeloId tier_id, MeloTime from_us, MeloTime to_us,
                            GError **error)
{
    g_autoptr(MeloEvents) beats = copy_beats(draft, tier_id, 2, error);
    const MeloEvent *next;
    for (gsize i = beats ? melo_events_first_from(beats, from_us) : 0;
         beats && (next = melo_events_at(beats, i + 1)) && next->start_us <= to_us; i++) {
        const MeloEvent *beat = melo_events_at(beats, i);
        if (g_strcmp0(melo_detail_get(beat->detail, "metre"), MELO_METRE_FREE) == 0)
            continue;
        if (!melo_edit_add(draft, tier_id, &(MeloEvent){.start_us = (beat->start_us + next->start_us) / 2},
                           error))
            return false;
    }
    return beats != NULL;
}

bool melo_edit_halve_beats(MeloDocument *draft, MeloId tier_id, MeloTime from_us, MeloTime to_us,
                           GError **error)
{
    g_autoptr(MeloEvents) beats = copy_beats(draft, tier_id, 2, error);
    const MeloEvent *beat;
    bool keep = true;
    for (gsize i = beats ? melo_events_first_from(beats, from_us) : 0;
         beats && (beat = melo_events_at(beats, i)) && beat->start_us <= to_us; i++, keep = !keep) {
        keep |= melo_detail_get(beat->detail, "metre") != NULL;
        /* Those kept become the hand's, so that no analysis fills the gaps again. */
        if (!(keep ? melo_edit_change(draft, beat, error) : melo_edit_delete(draft, beat->id, error)))
            return false;
    }
    return beats != NULL;
}

bool melo_edit_set_metre(MeloDocument *draft, MeloId tier_id, MeloTime at_us, const MeloMetre *metre,
                         bool only, GError **error)
{
    g_autoptr(MeloEvents) beats = copy_beats(draft, tier_id, 1, error);
    const MeloEvent *beat, *chosen = beats ? melo_events_nearest(beats, at_us) : NULL;
    for (gsize i = 0; beats && (beat = melo_events_at(beats, i)); i++) {
        MeloEvent changed = *beat;
        changed.detail =
            beat == chosen ? melo_grid_mark_metre(beat->detail, metre, 0) : without_metre(beat->detail);
        if ((beat == chosen || (only && changed.detail != beat->detail)) &&
            !melo_edit_change(draft, &changed, error))
            return false;
    }
    return beats != NULL;
}

bool melo_edit_unmetre(MeloDocument *draft, MeloId tier_id, MeloTime from_us, MeloTime to_us, GError **error)
{
    g_autoptr(MeloEvents) beats = copy_beats(draft, tier_id, 2, error);
    if (!beats)
        return false;
    g_autoptr(MeloGrid) grid = melo_grid_new(melo_document_tier(draft, tier_id));
    const gsize first = melo_events_first_from(beats, from_us), end = melo_events_first_from(beats, to_us);
    const MeloEvent *before = melo_events_at(beats, first - 1), *after = melo_events_at(beats, end);
    const MeloMetre *metre =
        grid && after ? melo_grid_beat(grid, melo_grid_position(grid, after->start_us))->metre : NULL;
    for (gsize i = first; i < end; i++)
        if (!melo_edit_delete(draft, melo_events_at(beats, i)->id, error))
            return false;
    /* Before the first beat there is no metre to end. */
    return (!before || melo_edit_set_metre(draft, tier_id, before->start_us, NULL, false, error)) &&
           (!metre || melo_edit_set_metre(draft, tier_id, after->start_us, metre, false, error));
}
