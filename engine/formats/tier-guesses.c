/* What a plain list of events leaves unsaid: a tier's kind, its parent, and which labels only name a pitch.
 */
#include "formats/exchange.h"

/* A CSV's three decimals can move a pitch by this much, and so its name by a cent. */
#define HZ_ROUNDING 0.00049

static const struct {
    const char *name;
    MeloTierKind kind;
    const char *parent;
} known_tiers[] = {
    {"notes", MELO_TIER_NOTES},
    {"svaras", MELO_TIER_NOTES},
    {"didjeridu", MELO_TIER_NOTES},
    {"bols", MELO_TIER_STROKES},
    {"clapsticks", MELO_TIER_STROKES},
    {"strokes", MELO_TIER_STROKES},
    {"beats", MELO_TIER_BEATS},
    {"tala", MELO_TIER_SECTIONS},
    {"sections", MELO_TIER_SECTIONS},
    {"tonic", MELO_TIER_SECTIONS},
    {"ornaments", MELO_TIER_TEXT, "notes"},
    {"gamakas", MELO_TIER_TEXT, "svaras"},
};

/* Also true of the numbered tiers that one spills into. */
static bool is_called(const MeloTier *tier, const char *name)
{
    const gsize length = strlen(name);
    return g_ascii_strncasecmp(tier->name, name, length) == 0 &&
           !tier->name[length + strspn(tier->name + length, " 0123456789")];
}

void melo_import_guess_kind(MeloDocument *document, MeloId tier_id)
{
    MeloTier *tier = melo_document_change_tier(document, tier_id);
    gsize pitched = 0, spans = 0, metres = 0, count = 0;
    for (const MeloEvent *event; (event = melo_events_at(tier->events, count)); count++) {
        pitched += event->hz > 0;
        spans += melo_event_length(event) > 0;
        metres += melo_detail_get(event->detail, "metre") != NULL;
    }
    if (count > 0)
        tier->kind = spans == 0            ? (metres ? MELO_TIER_BEATS : MELO_TIER_POINTS)
                     : pitched * 2 > count ? MELO_TIER_NOTES
                                           : MELO_TIER_TEXT;
    for (gsize i = 0; i < G_N_ELEMENTS(known_tiers); i++) {
        const MeloTierKind kind = known_tiers[i].kind;
        /* Linguists keep remarks in a tier called "notes". */
        const bool remarks =
            i == 0 && !pitched &&
            (count == 0 ||
             melo_tuning_parse_name(&document->tuning, melo_events_at(tier->events, 0)->label) <= 0);
        const bool fits =
            kind == MELO_TIER_STROKES || (kind == MELO_TIER_BEATS ? spans == 0 : spans > 0 && !remarks);
        if (fits && is_called(tier, known_tiers[i].name))
            tier->kind = kind;
    }
}

static void unname(const MeloTuning *tuning, MeloEvent *event, bool is_note)
{
    const double hz = event->hz > 0 ? event->hz : is_note ? melo_tuning_parse_name(tuning, event->label) : 0;
    const double tries[] = {hz, hz - HZ_ROUNDING, hz + HZ_ROUNDING};
    for (gsize i = 0; hz > 0 && i < G_N_ELEMENTS(tries); i++)
        if (melo_tuning_name(tuning, tries[i]) == event->label) {
            event->hz = tries[i];
            event->label = "";
            return;
        }
}

void melo_import_unname_pitches(MeloDocument *document, MeloId tier_id, bool only_names)
{
    MeloTier *tier = melo_document_change_tier(document, tier_id);
    g_autoptr(MeloEvents) old = g_steal_pointer(&tier->events);
    tier->events = melo_events_new();
    for (gsize i = 0; i < melo_events_count(old); i++) {
        MeloEvent event = *melo_events_at(old, i);
        if (*event.label)
            unname(&document->tuning, &event, only_names && tier->kind == MELO_TIER_NOTES);
        melo_events_insert(tier->events, &event);
    }
}

/* A grace belongs to the note after it, a breath to the one before, and any other ornament to the note that
 * it starts with or in. */
static MeloId note_of(const MeloTier *notes, const MeloEvent *ornament)
{
    const bool grace = g_str_equal(ornament->label, "cut") || g_str_equal(ornament->label, "strike");
    const MeloEvent *nearest =
        melo_events_nearest(notes->events, grace ? ornament->end_us : ornament->start_us);
    const MeloEvent *before =
        melo_events_at(notes->events, melo_events_first_from(notes->events, ornament->start_us + 1) - 1);
    const bool breath = g_str_equal(ornament->label, "breath");
    if (!grace && before &&
        (breath || melo_event_overlap(before, ornament) > melo_event_overlap(nearest, ornament)))
        return before->id;
    return nearest ? nearest->id : 0;
}

void melo_import_restore_tradition(MeloDocument *document)
{
    const MeloTier *tonic = melo_document_tier_named(document, "tonic");
    const MeloEvent *sa = tonic ? melo_events_at(tonic->events, 0) : NULL;
    if (sa && sa->hz >= 20 && sa->hz <= 20000) {
        document->tuning.reference_hz = sa->hz;
        document->tuning.naming = MELO_NAMING_KARNATIC;
    }
    for (gsize k = 0; k < G_N_ELEMENTS(known_tiers); k++) {
        const MeloTier *child = melo_document_tier_named(document, known_tiers[k].name);
        const MeloTier *notes =
            known_tiers[k].parent ? melo_document_tier_named(document, known_tiers[k].parent) : NULL;
        if (!child || !notes || child->parent || notes->parent || notes->kind != MELO_TIER_NOTES)
            continue;
        MeloTier *tier = melo_document_change_tier(document, child->id);
        tier->parent = notes->id;
        for (gsize i = 0; i < melo_events_count(tier->events); i++) {
            MeloEvent event = *melo_events_at(tier->events, i);
            event.anchor = note_of(notes, &event);
            melo_events_remove_at(tier->events, i);
            melo_events_insert(tier->events, &event);
        }
    }
}
