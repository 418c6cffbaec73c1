#include "analysis/violin/second-note.h"

#include "document/edits.h"

const MeloEvent *melo_violin_partner(const MeloTier *tier, const MeloEvent *note)
{
    const MeloEvent *best = NULL, *other;
    for (gsize i = melo_events_first_reaching(tier->events, note->start_us);
         (other = melo_events_at(tier->events, i)) && other->start_us < note->end_us; i++) {
        const MeloTime shared_us = melo_event_overlap(note, other);
        if (other->id != note->id &&
            2 * shared_us >= MIN(melo_event_length(note), melo_event_length(other)) &&
            (!best || shared_us > melo_event_overlap(note, best)))
            best = other;
    }
    return best;
}

static bool delete_with_ornaments(MeloDocument *draft, MeloId tier_id, MeloEvent note, GError **error)
{
    g_autoptr(GArray) ids = g_array_new(FALSE, FALSE, sizeof(MeloId));
    const MeloTier *tier;
    for (guint t = 0; (tier = melo_document_tier_at(draft, t)); t++) {
        const MeloEvent *event;
        for (gsize i = melo_events_first_reaching(tier->events, note.start_us);
             tier->parent == tier_id && !tier->locked && (event = melo_events_at(tier->events, i)) &&
             event->start_us <= note.end_us;
             i++)
            if (event->anchor == note.id && event->origin == MELO_ORIGIN_MACHINE)
                g_array_append_val(ids, event->id);
    }
    g_array_append_val(ids, note.id);
    for (guint i = 0; i < ids->len; i++)
        if (!melo_edit_delete(draft, g_array_index(ids, MeloId, i), error))
            return false;
    return true;
}

MeloId melo_violin_toggle_second(MeloDocument *draft, MeloId id, GError **error)
{
    const MeloTier *tier;
    const MeloEvent *note = melo_document_event(draft, id, &tier);
    if (!note || tier->kind != MELO_TIER_NOTES || note->hz <= 0) {
        melo_fail(error, MELO_ERROR_USAGE, _("Select a note first"));
        return 0;
    }
    const MeloEvent *partner = melo_violin_partner(tier, note);
    if (partner)
        return delete_with_ornaments(draft, tier->id, *partner, error) ? id : 0;
    const double suspected_hz = melo_detail_get_number(note->detail, MELO_VIOLIN_SECOND_KEY, 0);
    const bool usable = suspected_hz > 0 && fabs(melo_cents(suspected_hz, note->hz)) > 50;
    const MeloEvent second = {.start_us = note->start_us,
                              .end_us = note->end_us,
                              .hz = usable ? suspected_hz : note->hz * 1.5,
                              .detail =
                                  melo_detail_set(NULL, "dynamic", melo_detail_get(note->detail, "dynamic"))};
    return melo_edit_add(draft, tier->id, &second, error);
}
