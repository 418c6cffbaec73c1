#include "analysis/whistle/ornaments.h"
#include "document/edits.h"

/* A typical cut, and a short breath. */
#define GRACE_US (40 * MELO_MS)
#define BREATH_US (80 * MELO_MS)
/* Notes further apart than this are not parts of one ornament. */
#define JOINED_US (120 * MELO_MS)

static MeloId ornaments_tier_for(MeloDocument *draft, MeloId notes_id)
{
    const MeloTier *old = melo_ornaments_tier(draft, melo_document_tier(draft, notes_id));
    MeloTier *tier = old ? melo_document_change_tier(draft, old->id)
                         : melo_document_add_tier(draft, "ornaments", MELO_TIER_TEXT);
    tier->parent = notes_id;
    return tier->id;
}

static const MeloTier *fetch_note(const MeloDocument *draft, MeloId id, MeloEvent *note, GError **error)
{
    const MeloTier *tier = NULL;
    const MeloEvent *found = melo_document_event(draft, id, &tier);
    if (!found || tier->kind != MELO_TIER_NOTES) {
        melo_fail(error, MELO_ERROR_USAGE, _("Select a note first"));
        return NULL;
    }
    *note = *found;
    return tier;
}

static const MeloEvent *joined_after(const MeloTier *notes, const MeloEvent *note)
{
    gsize index;
    const MeloEvent *next =
        melo_events_find(notes->events, note->id, &index) ? melo_events_at(notes->events, index + 1) : NULL;
    return next && next->start_us - note->end_us <= JOINED_US ? next : NULL;
}

static MeloTime lead_of(const MeloEvent *note)
{
    const double lead = melo_detail_get_number(note->detail, "attack-lead", 0);
    return melo_time(CLAMP(lead, 0, 1));
}

/* A triplet takes in the next two notes, and a roll or crann those that repeat this one. */
static MeloTime end_of_parts(const MeloTier *notes, const MeloEvent *note, MeloOrnament ornament)
{
    int more = ornament == MELO_ORNAMENT_TRILL        ? 0
               : ornament == MELO_ORNAMENT_SHORT_ROLL ? 1
               : ornament == MELO_ORNAMENT_CRANN      ? 3
                                                      : 2;
    for (const MeloEvent *next; more-- > 0 && (next = joined_after(notes, note)); note = next)
        if (ornament != MELO_ORNAMENT_TRIPLET && !(fabs(melo_cents(next->hz, note->hz)) < 70))
            break;
    return note->end_us;
}

static MeloEvent usual_event(const MeloTier *notes, const MeloEvent *note, MeloOrnament ornament)
{
    MeloEvent event = {
        .anchor = note->id, .label = melo_ornament_label(ornament), .start_us = note->start_us};
    if (melo_ornament_is_single(ornament)) {
        event.start_us = MAX(0, note->start_us - GRACE_US);
        event.end_us = note->start_us;
    } else if (melo_ornament_has_parts(ornament)) {
        event.start_us = MAX(0, note->start_us - (ornament == MELO_ORNAMENT_SHORT_ROLL ? lead_of(note) : 0));
        event.end_us = end_of_parts(notes, note, ornament);
    } else if (ornament == MELO_ORNAMENT_SLIDE)
        event.end_us = note->start_us + melo_event_length(note) / 2;
    else {
        const MeloEvent *next =
            melo_events_at(notes->events, melo_events_first_from(notes->events, note->end_us));
        event.start_us = note->end_us;
        event.end_us = note->end_us +
                       (next ? CLAMP(next->start_us - note->end_us, BREATH_US, 4 * BREATH_US) : BREATH_US);
    }
    return event;
}

/* What was taken for a grace was the note's own attack, so the note grows back over it. */
static bool absorb_grace(MeloDocument *draft, MeloEvent *note, GError **error)
{
    if (!lead_of(note))
        return true;
    note->start_us = MAX(0, note->start_us - lead_of(note));
    note->detail = melo_detail_set(note->detail, "attack-lead", NULL);
    return melo_edit_change(draft, note, error);
}

bool melo_edit_set_ornament(MeloDocument *draft, MeloId note_id, MeloId replaced, MeloOrnament ornament,
                            MeloId *made, GError **error)
{
    MeloEvent note;
    const MeloTier *notes = fetch_note(draft, note_id, &note, error);
    *made = 0;
    if (!notes)
        return false;
    const MeloId notes_id = notes->id;
    const MeloEvent *old = replaced ? melo_document_event(draft, replaced, NULL) : NULL;
    const bool was_grace = old && melo_ornament_is_single(melo_ornament_parse(old->label));
    if (was_grace && melo_ornament_is_single(ornament)) {
        *made = replaced;
        return melo_edit_rename(draft, replaced, melo_ornament_label(ornament), error);
    }
    if ((old && !melo_edit_delete(draft, replaced, error)) ||
        (was_grace && !absorb_grace(draft, &note, error)))
        return false;
    if (ornament == MELO_ORNAMENT_NONE)
        return true;
    const MeloEvent event = usual_event(melo_document_tier(draft, notes_id), &note, ornament);
    return (*made = melo_edit_add(draft, ornaments_tier_for(draft, notes_id), &event, error)) != 0;
}

static bool set_lead(MeloDocument *draft, MeloEvent note, MeloTime lead_us, GError **error)
{
    note.detail = lead_us ? melo_detail_set_number(note.detail, "attack-lead", melo_seconds(lead_us), 3)
                          : melo_detail_set(note.detail, "attack-lead", NULL);
    return melo_edit_change(draft, &note, error);
}

static MeloId note_to_grace(MeloDocument *draft, const MeloTier *notes, MeloEvent note, GError **error)
{
    const MeloEvent *next = joined_after(notes, &note);
    if (!next)
        return melo_fail(error, MELO_ERROR_USAGE, _("A cut or strike needs a note straight after it"));
    const MeloId notes_id = notes->id;
    const MeloEvent grace = {
        .anchor = next->id,
        .start_us = note.start_us,
        .end_us = MAX(note.start_us, next->start_us),
        .hz = note.hz,
        .comment = note.comment,
        .label = melo_ornament_label(note.hz > next->hz ? MELO_ORNAMENT_CUT : MELO_ORNAMENT_STRIKE)};
    if (!set_lead(draft, *next, melo_event_length(&grace), error) || !melo_edit_delete(draft, note.id, error))
        return 0;
    return melo_edit_add(draft, ornaments_tier_for(draft, notes_id), &grace, error);
}

static MeloId grace_to_note(MeloDocument *draft, MeloId notes_id, MeloEvent grace, GError **error)
{
    const MeloEvent *after = melo_document_event(draft, grace.anchor, NULL);
    const MeloCurve *pitch = melo_document_curve(draft, MELO_PITCH_CURVE);
    MeloEvent note = {
        .start_us = grace.start_us, .end_us = grace.end_us, .hz = grace.hz, .comment = grace.comment};
    if (note.hz == 0 && pitch)
        note.hz = melo_curve_median_hz(pitch, note.start_us, note.end_us);
    if (note.hz == 0 && after)
        note.hz = after->hz;
    if ((after && lead_of(after) && !set_lead(draft, *after, 0, error)) ||
        !melo_edit_delete(draft, grace.id, error))
        return 0;
    return melo_edit_add(draft, notes_id, &note, error);
}

MeloId melo_edit_swap_grace(MeloDocument *draft, MeloId id, GError **error)
{
    const MeloTier *tier = NULL;
    const MeloEvent *event = melo_document_event(draft, id, &tier);
    if (event && tier->kind == MELO_TIER_NOTES)
        return note_to_grace(draft, tier, *event, error);
    if (event && tier->parent && melo_ornament_is_single(melo_ornament_parse(event->label)))
        return grace_to_note(draft, tier->parent, *event, error);
    return melo_fail(error, MELO_ERROR_USAGE, _("Select a note first"));
}
