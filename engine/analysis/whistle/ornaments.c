#include "analysis/whistle/ornaments.h"

/* An ornament lies no further than this from its note. */
#define REACH_US (500 * MELO_MS)

static const char *const labels[MELO_ORNAMENT_KINDS] = {
    N_("none"),  N_("cut"),     N_("strike"), N_("roll"),  N_("short roll"),
    N_("crann"), N_("triplet"), N_("trill"),  N_("slide"), N_("breath")};

const char *melo_ornament_label(MeloOrnament ornament)
{
    return labels[ornament];
}

MeloOrnament melo_ornament_parse(const char *label)
{
    for (MeloOrnament ornament = MELO_ORNAMENT_CUT; label && ornament < MELO_ORNAMENT_KINDS; ornament++)
        if (g_ascii_strcasecmp(label, labels[ornament]) == 0)
            return ornament;
    return MELO_ORNAMENT_NONE;
}

const MeloTier *melo_ornaments_tier(const MeloDocument *document, const MeloTier *notes)
{
    const MeloTier *tier;
    for (guint i = 0; (tier = melo_document_tier_at(document, i)); i++)
        if (tier->parent == notes->id && tier->kind == MELO_TIER_TEXT &&
            !melo_detail_get(tier->detail, "role") &&
            (*tier->profile || g_str_has_prefix(tier->name, "ornaments")))
            return tier;
    /* A format that keeps no links between tiers leaves only the names. */
    tier = melo_document_tier_named(document, "ornaments");
    return tier && !tier->parent && tier != notes && g_str_equal(notes->name, "notes") ? tier : NULL;
}

bool melo_ornament_is_part(const MeloTier *ornaments, const MeloEvent *event)
{
    if (!melo_ornament_is_single(melo_ornament_parse(event->label)))
        return false;
    const MeloEvent *whole;
    for (gsize i = melo_events_first_reaching(ornaments->events, event->start_us);
         (whole = melo_events_at(ornaments->events, i)) && whole->start_us <= event->end_us; i++) {
        const MeloOrnament kind = melo_ornament_parse(whole->label);
        if (melo_ornament_has_parts(kind) && kind != MELO_ORNAMENT_TRIPLET &&
            2 * melo_event_overlap(whole, event) > melo_event_length(event))
            return true;
    }
    return false;
}

/* Without an anchor, a breath belongs to the note that it follows, and any other to the note that it leads
 * into. */
static bool belongs_to(const MeloEvent *event, MeloOrnament kind, const MeloEvent *note)
{
    if (event->anchor)
        return event->anchor == note->id;
    const MeloTime slack_us = 10 * MELO_MS;
    const MeloTime within_us =
        kind == MELO_ORNAMENT_BREATH
            ? event->start_us - slack_us
            : (melo_ornament_is_single(kind) ? event->end_us : event->start_us) + slack_us;
    const double lead = melo_detail_get_number(note->detail, "attack-lead", 0);
    return within_us >= note->start_us - (melo_ornament_has_parts(kind) ? melo_time(CLAMP(lead, 0, 1)) : 0) &&
           within_us < note->end_us;
}

void melo_ornaments_of_note(const MeloTier *ornaments, const MeloEvent *note,
                            const MeloEvent *found[MELO_ORNAMENT_KINDS])
{
    for (int kind = 0; kind < MELO_ORNAMENT_KINDS; kind++)
        found[kind] = NULL;
    if (!ornaments)
        return;
    const MeloEvent *event;
    for (gsize i = melo_events_first_reaching(ornaments->events, note->start_us - REACH_US);
         (event = melo_events_at(ornaments->events, i)) && event->start_us <= note->end_us + REACH_US; i++) {
        const MeloOrnament kind = !event->anchor || event->anchor == note->id
                                      ? melo_ornament_parse(event->label)
                                      : MELO_ORNAMENT_NONE;
        if (kind != MELO_ORNAMENT_NONE && belongs_to(event, kind, note))
            found[kind] = event;
    }
}

const MeloEvent *melo_ornament_of_note(const MeloTier *ornaments, const MeloEvent *note)
{
    static const MeloOrnament order[] = {MELO_ORNAMENT_ROLL,  MELO_ORNAMENT_SHORT_ROLL, MELO_ORNAMENT_CRANN,
                                         MELO_ORNAMENT_TRILL, MELO_ORNAMENT_TRIPLET,    MELO_ORNAMENT_SLIDE,
                                         MELO_ORNAMENT_CUT,   MELO_ORNAMENT_STRIKE,     MELO_ORNAMENT_BREATH};
    const MeloEvent *found[MELO_ORNAMENT_KINDS];
    melo_ornaments_of_note(ornaments, note, found);
    for (gsize i = 0; i < G_N_ELEMENTS(order); i++)
        if (found[order[i]])
            return found[order[i]];
    return NULL;
}
