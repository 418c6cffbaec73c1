#include "document/edits.h"

static bool check_unlocked(const MeloTier *tier, GError **error)
{
    return !tier->locked || melo_fail(error, MELO_ERROR_USAGE, _("The tier “%s” is locked"), tier->name);
}

/* Copies out the event, since a change to the draft would move it. */
static const MeloTier *fetch(const MeloDocument *draft, MeloId id, MeloEvent *event, GError **error)
{
    const MeloTier *tier = NULL;
    const MeloEvent *found = melo_document_event(draft, id, &tier);
    if (!found) {
        melo_fail(error, MELO_ERROR_USAGE, _("Select an event first"));
        return NULL;
    }
    *event = *found;
    return check_unlocked(tier, error) ? tier : NULL;
}

static bool check_beat(const MeloTier *tier, const MeloEvent *beat, GError **error)
{
    gsize index;
    const bool moves = melo_events_find(tier->events, beat->id, &index);
    if (!moves)
        index = melo_events_first_from(tier->events, beat->start_us);
    else if (melo_events_at(tier->events, index)->start_us == beat->start_us)
        return true;
    const MeloEvent *before = melo_events_at(tier->events, index - 1),
                    *after = melo_events_at(tier->events, index + moves);
    if ((before && beat->start_us < before->start_us + MELO_SHORTEST_US) ||
        (after && beat->start_us > after->start_us - MELO_SHORTEST_US))
        return melo_fail(error, MELO_ERROR_USAGE, _("A beat cannot reach or pass its neighbour"));
    return true;
}

static bool make_storable(const MeloDocument *draft, const MeloTier *tier, MeloEvent *event, GError **error)
{
    if (melo_tier_has_instants(tier))
        event->end_us = event->start_us;
    if (event->start_us < 0)
        return melo_fail(error, MELO_ERROR_USAGE, _("An event cannot start before the recording"));
    if (draft->recording.rate > 0 && event->start_us > melo_document_length(draft))
        return melo_fail(error, MELO_ERROR_USAGE, _("An event cannot start after the recording"));
    if (event->end_us < event->start_us)
        return melo_fail(error, MELO_ERROR_USAGE, _("An event cannot end before it starts"));
    event->origin = MELO_ORIGIN_HAND;
    event->confidence = 1;
    return tier->kind != MELO_TIER_BEATS || check_beat(tier, event, error);
}

static void reject(MeloDocument *draft, MeloId tier_id, const MeloEvent *event)
{
    const MeloEvent trace = {.id = event->id,
                             .start_us = event->start_us,
                             .end_us = event->end_us,
                             .hz = event->hz,
                             .label = event->label,
                             .origin = event->origin};
    MeloEvents *rejected = melo_document_change_tier(draft, tier_id)->rejected;
    /* The first trace is the one to keep: it is where the machine heard the event. */
    if (event->origin == MELO_ORIGIN_MACHINE || !melo_events_find(rejected, event->id, NULL))
        melo_events_insert(rejected, &trace);
}

static MeloTime map_time(MeloTime time_us, const MeloEvent *from, const MeloEvent *to)
{
    const double part =
        melo_event_length(from) ? (double)(time_us - from->start_us) / (double)melo_event_length(from) : 0;
    return to->start_us + llround(part * (double)melo_event_length(to));
}

/* Re-anchors to `to` what was anchored to `from`, and stretches it as `from` was stretched. */
static void carry_anchored(MeloDocument *draft, MeloId tier_id, const MeloEvent *from, const MeloEvent *to,
                           guint depth)
{
    const MeloTier *tier;
    /* The depth ends a circle of parents in a damaged file. */
    for (guint i = 0; depth < melo_document_tier_count(draft) && (tier = melo_document_tier_at(draft, i));
         i++) {
        if (tier->parent != tier_id || tier->locked)
            continue;
        const MeloId child_id = tier->id;
        g_autoptr(MeloEvents) before = melo_events_copy(tier->events);
        const MeloEvent *child;
        for (gsize j = melo_events_first_reaching(before, from->start_us);
             (child = melo_events_at(before, j)) && child->start_us <= from->end_us; j++) {
            if (child->anchor != from->id)
                continue;
            MeloEvent moved = *child;
            moved.anchor = to->id;
            moved.start_us = map_time(child->start_us, from, to);
            moved.end_us = map_time(child->end_us, from, to);
            melo_document_set_event(draft, child_id, &moved);
            carry_anchored(draft, child_id, child, &moved, depth + 1);
        }
    }
}

MeloId melo_edit_add(MeloDocument *draft, MeloId tier_id, const MeloEvent *event, GError **error)
{
    const MeloTier *tier = melo_document_tier(draft, tier_id);
    MeloEvent added = *event;
    added.id = 0;
    if (!tier)
        return melo_fail(error, MELO_ERROR_USAGE, _("Add a tier first"));
    if (!check_unlocked(tier, error) || !make_storable(draft, tier, &added, error))
        return 0;
    return melo_document_add_event(draft, tier_id, &added);
}

static bool change(MeloDocument *draft, const MeloEvent *event, bool carries, GError **error)
{
    MeloEvent old, changed = *event;
    const MeloTier *tier = fetch(draft, event->id, &old, error);
    if (!tier || !make_storable(draft, tier, &changed, error))
        return false;
    const MeloId tier_id = tier->id;
    const bool moved = old.start_us != changed.start_us || old.end_us != changed.end_us;
    if (old.origin == MELO_ORIGIN_MACHINE)
        reject(draft, tier_id, &old);
    melo_document_set_event(draft, tier_id, &changed);
    if (moved && carries)
        carry_anchored(draft, tier_id, &old, &changed, 0);
    return true;
}

bool melo_edit_change(MeloDocument *draft, const MeloEvent *event, GError **error)
{
    return change(draft, event, true, error);
}

bool melo_edit_delete(MeloDocument *draft, MeloId id, GError **error)
{
    MeloEvent old;
    const MeloTier *tier = fetch(draft, id, &old, error);
    if (!tier)
        return false;
    const MeloId tier_id = tier->id;
    if (*tier->profile || old.origin == MELO_ORIGIN_MACHINE)
        reject(draft, tier_id, &old);
    melo_document_remove_event(draft, tier_id, id);
    MeloEvent nothing = old;
    nothing.id = 0;
    carry_anchored(draft, tier_id, &old, &nothing, 0);
    return true;
}

bool melo_edit_move(MeloDocument *draft, const MeloId *ids, gsize count, MeloTime by_us, double by_cents,
                    GError **error)
{
    g_autoptr(GArray) events = melo_event_array_new();
    for (gsize i = 0; i < count; i++) {
        MeloEvent event;
        if (!fetch(draft, ids[i], &event, error))
            return false;
        g_array_append_val(events, event);
    }
    g_array_sort(events, (GCompareFunc)melo_event_compare);
    /* The leading event goes first, so that a run of beats does not trip over itself. */
    for (gsize i = 0; i < count; i++) {
        MeloEvent *event = melo_event_array_at(events, by_us > 0 ? count - 1 - i : i);
        event->start_us += by_us;
        event->end_us += by_us;
        event->hz = melo_hz(by_cents, event->hz);
        if (!melo_edit_change(draft, event, error))
            return false;
    }
    return true;
}

bool melo_edit_step_pitch(MeloDocument *draft, MeloId id, int steps, GError **error)
{
    MeloEvent event;
    if (!fetch(draft, id, &event, error))
        return false;
    if (event.hz <= 0)
        return melo_fail(error, MELO_ERROR_USAGE, _("This event has no pitch"));
    const int step = melo_tuning_nearest_step(&draft->tuning, event.hz);
    event.hz *= melo_tuning_step_hz(&draft->tuning, step + steps) / melo_tuning_step_hz(&draft->tuning, step);
    if (event.hz < 10 || event.hz > 20000)
        return melo_fail(error, MELO_ERROR_USAGE, _("That pitch cannot be heard"));
    return melo_edit_change(draft, &event, error);
}

bool melo_edit_rename(MeloDocument *draft, MeloId id, const char *text, GError **error)
{
    MeloEvent event;
    const MeloTier *tier = fetch(draft, id, &event, error);
    if (!tier)
        return false;
    if (!g_str_equal(text, melo_document_event_name(draft, &event))) {
        const double hz =
            tier->kind == MELO_TIER_NOTES && !*event.label ? melo_tuning_parse_name(&draft->tuning, text) : 0;
        if (hz > 0)
            event.hz = hz;
        else
            event.label = text;
    }
    return melo_edit_change(draft, &event, error);
}

bool melo_edit_take_reading(MeloDocument *draft, MeloId id, int reading, GError **error)
{
    MeloEvent event;
    if (!fetch(draft, id, &event, error))
        return false;
    if (reading < 0 || reading >= MELO_MAX_READINGS || !melo_reading_is_set(&event.readings[reading]))
        return melo_fail(error, MELO_ERROR_USAGE, _("This event has no reading %d"), reading + 1);
    const MeloReading taken = event.readings[reading];
    event.readings[reading] = (MeloReading){event.label, event.hz, event.confidence};
    event.label = taken.label;
    event.hz = taken.hz > 0 ? taken.hz : event.hz;
    return melo_edit_change(draft, &event, error);
}

/* Only while the note agrees with the curve: a pitch that a hand set against it stays. */
static void refit_pitch(const MeloDocument *draft, const MeloEvent *whole, MeloEvent *part)
{
    const MeloCurve *pitch = melo_document_curve(draft, MELO_PITCH_CURVE);
    if (!pitch || whole->hz <= 0)
        return;
    const double whole_hz = melo_curve_median_hz(pitch, whole->start_us, whole->end_us),
                 part_hz = melo_curve_median_hz(pitch, part->start_us, part->end_us);
    if (whole_hz > 0 && part_hz > 0 && fabs(melo_cents(whole->hz, whole_hz)) < 80)
        part->hz = part_hz;
}

MeloId melo_edit_split(MeloDocument *draft, MeloId id, MeloTime at_us, GError **error)
{
    MeloEvent whole;
    const MeloTier *tier = fetch(draft, id, &whole, error);
    if (!tier)
        return 0;
    if (at_us < whole.start_us + MELO_SHORTEST_US || at_us > whole.end_us - MELO_SHORTEST_US)
        return melo_fail(error, MELO_ERROR_USAGE, _("An event can be split only inside itself"));
    const MeloId tier_id = tier->id;
    MeloEvent earlier = whole, later = whole;
    earlier.end_us = later.start_us = at_us;
    earlier.detail = later.detail =
        melo_detail_set(melo_detail_set(whole.detail, "written-length", NULL), "written-offset", NULL);
    later.comment = NULL;
    refit_pitch(draft, &whole, &earlier);
    refit_pitch(draft, &whole, &later);
    return change(draft, &earlier, false, error) ? melo_edit_add(draft, tier_id, &later, error) : 0;
}

static const char *join_text(const char *a, const char *b)
{
    return !*a || !*b ? (*a ? a : b) : melo_intern_printf("%s %s", a, b);
}

bool melo_edit_merge(MeloDocument *draft, const MeloId *ids, gsize count, GError **error)
{
    MeloEvent joined;
    if (count < 2)
        return melo_fail(error, MELO_ERROR_USAGE, _("There is nothing to merge with"));
    const MeloTier *tier = fetch(draft, ids[0], &joined, error);
    if (!tier)
        return false;
    const MeloId tier_id = tier->id;
    const bool joins_labels = tier->kind == MELO_TIER_TEXT && !*tier->profile;
    MeloTime longest_us = melo_event_length(&joined);
    for (gsize i = 1; i < count; i++) {
        MeloEvent next;
        if (!(tier = fetch(draft, ids[i], &next, error)))
            return false;
        if (tier->id != tier_id)
            return melo_fail(error, MELO_ERROR_USAGE, _("Only events of one tier can be merged"));
        if (melo_event_length(&next) > longest_us && next.hz > 0) {
            longest_us = melo_event_length(&next);
            joined.hz = next.hz;
            joined.label = next.label;
        }
        joined.end_us = MAX(joined.end_us, next.end_us);
        joined.label = joins_labels || !*joined.label ? join_text(joined.label, next.label) : joined.label;
        joined.comment = join_text(joined.comment, next.comment);
        MeloEvent adopter = next;
        adopter.id = joined.id;
        carry_anchored(draft, tier_id, &next, &adopter, 0);
        if (!melo_edit_delete(draft, next.id, error))
            return false;
    }
    joined.detail = melo_detail_set(joined.detail, "written-length", NULL);
    return change(draft, &joined, false, error);
}
