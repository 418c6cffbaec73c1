#include "document/merge.h"

/* Starts nearer than this are one event heard twice. Strokes come as close as 60 ms apart. */
#define SAME_NOTE_US (50 * MELO_MS)
#define SAME_STROKE_US (30 * MELO_MS)
#define SAME_BEAT_US (120 * MELO_MS)
/* Notes further apart in pitch than this can sound together, as in a double stop. */
#define SAME_PITCH_CENTS 80

static MeloTime same_start_us(MeloTierKind kind)
{
    return kind == MELO_TIER_BEATS                                 ? SAME_BEAT_US
           : kind == MELO_TIER_STROKES || kind == MELO_TIER_POINTS ? SAME_STROKE_US
                                                                   : SAME_NOTE_US;
}

static bool same_place(MeloTierKind kind, const MeloEvent *old, const MeloEvent *fresh)
{
    const bool starts_together = ABS(old->start_us - fresh->start_us) <= same_start_us(kind);
    const MeloTime overlap_us = melo_event_overlap(old, fresh);
    const MeloTime shorter_us = MIN(melo_event_length(old), melo_event_length(fresh)),
                   longer_us = MAX(melo_event_length(old), melo_event_length(fresh));
    if (kind == MELO_TIER_NOTES)
        return shorter_us == 0 ? starts_together : 2 * overlap_us > shorter_us;
    if (kind == MELO_TIER_TEXT || kind == MELO_TIER_SECTIONS)
        return 2 * overlap_us > longer_us ||
               (starts_together && (old->label == fresh->label || longer_us < 3 * SAME_NOTE_US));
    return starts_together;
}

static bool other_pitch(const MeloEvent *a, const MeloEvent *b)
{
    return a->hz > 0 && b->hz > 0 && fabs(melo_cents(a->hz, b->hz)) > SAME_PITCH_CENTS;
}

static bool stands_in_the_way(const MeloEvents *events, MeloTierKind kind, const MeloEvent *fresh,
                              bool in_chord)
{
    const MeloEvent *old;
    for (gsize i = melo_events_first_reaching(events, fresh->start_us - SAME_BEAT_US);
         (old = melo_events_at(events, i)) && old->start_us <= fresh->end_us + SAME_BEAT_US; i++)
        if (same_place(kind, old, fresh) && !(in_chord && other_pitch(old, fresh)))
            return true;
    return false;
}

static bool sounds_in_chord(const MeloTier *tier, const MeloEvent *note)
{
    const MeloEvent *other;
    for (gsize i = melo_events_first_reaching(tier->events, note->start_us);
         (other = melo_events_at(tier->events, i)) && other->start_us < note->end_us; i++)
        if (other != note && same_place(MELO_TIER_NOTES, other, note))
            return true;
    return false;
}

/* Where a hand laid down the beats, it decided the pulse, and no beat may come between them. */
static bool inside_kept_beats(const MeloEvents *kept, const MeloEvent *beat)
{
    const gsize index = melo_events_first_from(kept, beat->start_us);
    const MeloEvent *earlier = melo_events_at(kept, index - 2), *before = melo_events_at(kept, index - 1),
                    *after = melo_events_at(kept, index), *later = melo_events_at(kept, index + 1);
    if (!before || !after)
        return false;
    const MeloTime gap_us = after->start_us - before->start_us;
    const MeloTime beside_us = MAX(earlier ? before->start_us - earlier->start_us : 0,
                                   later ? later->start_us - after->start_us : 0);
    return gap_us < 2 * MELO_SECOND && 2 * gap_us < 3 * beside_us;
}

static GHashTable *anchors_in(const MeloDocument *document)
{
    GHashTable *anchors = g_hash_table_new(NULL, NULL);
    const MeloTier *tier;
    const MeloEvent *event;
    for (guint i = 0; (tier = melo_document_tier_at(document, i)); i++)
        for (gsize j = 0; tier->parent && (event = melo_events_at(tier->events, j)); j++)
            if (event->anchor && event->origin != MELO_ORIGIN_MACHINE)
                g_hash_table_add(anchors, GUINT_TO_POINTER(event->anchor));
    return anchors;
}

static void renumber(GHashTable *new_ids, MeloId old_id, MeloId new_id)
{
    g_hash_table_insert(new_ids, GUINT_TO_POINTER(old_id), GUINT_TO_POINTER(new_id));
}

static MeloId renumbered(GHashTable *new_ids, MeloId old_id)
{
    return GPOINTER_TO_UINT(g_hash_table_lookup(new_ids, GUINT_TO_POINTER(old_id)));
}

static void merge_events(MeloDocument *draft, MeloTier *tier, const MeloTier *fresh, MeloTime from_us,
                         MeloTime to_us, GHashTable *new_ids)
{
    g_autoptr(GHashTable) anchors = anchors_in(draft);
    g_autoptr(MeloEvents) kept = melo_events_new();
    g_autoptr(MeloEvents) fixed = melo_events_new();
    const MeloEvent *event;
    for (gsize i = 0; (event = melo_events_at(tier->events, i)); i++) {
        const bool is_fixed = event->origin != MELO_ORIGIN_MACHINE ||
                              g_hash_table_contains(anchors, GUINT_TO_POINTER(event->id));
        if (is_fixed)
            melo_events_insert(fixed, event);
        if (is_fixed || event->start_us < from_us || event->start_us > to_us)
            melo_events_insert(kept, event);
    }
    melo_events_free(tier->events);
    tier->events = melo_events_copy(kept);
    for (gsize i = 0; (event = melo_events_at(fresh->events, i)); i++) {
        const bool in_chord = tier->kind == MELO_TIER_NOTES && sounds_in_chord(fresh, event);
        if (stands_in_the_way(kept, tier->kind, event, in_chord) ||
            stands_in_the_way(tier->rejected, tier->kind, event, in_chord) ||
            (tier->kind == MELO_TIER_BEATS && inside_kept_beats(fixed, event)))
            continue;
        MeloEvent added = *event;
        added.anchor = renumbered(new_ids, event->anchor);
        renumber(new_ids, event->id, melo_document_add_event(draft, tier->id, &added));
    }
}

static void merge_curves(MeloDocument *draft, const MeloDocument *other)
{
    const MeloCurve *curve;
    for (guint i = 0; (curve = melo_document_curve_at(other, i)); i++) {
        g_autoptr(MeloCurve) both = melo_curve_overlay(melo_document_curve(draft, curve->name), curve);
        melo_document_set_curve(draft, both);
    }
}

static void link_tiers(MeloDocument *draft, const MeloDocument *other, GHashTable *new_ids)
{
    const MeloTier *source;
    for (guint i = 0; (source = melo_document_tier_at(other, i)); i++) {
        if (!renumbered(new_ids, source->id))
            continue;
        MeloTier *tier = melo_document_change_tier(draft, renumbered(new_ids, source->id));
        tier->parent = tier->parent ? tier->parent : renumbered(new_ids, source->parent);
        tier->grid = tier->grid ? tier->grid : renumbered(new_ids, source->grid);
    }
}

/* The tier that this analysis fills. One of its name that holds another kind of event, or another
 * profile's, belongs to something else, so the profile's id tells the two apart. */
static MeloTier *tier_for(MeloDocument *draft, const MeloTier *fresh)
{
    const char *name = fresh->name;
    const MeloTier *old = melo_document_tier_named(draft, name);
    if (old && (old->kind != fresh->kind ||
                (*old->profile && old->profile != fresh->profile && old->kind == MELO_TIER_NOTES))) {
        name = melo_intern_printf("%s (%s)", name, fresh->profile);
        old = melo_document_tier_named(draft, name);
    }
    if (old)
        return melo_document_change_tier(draft, old->id);
    MeloTier *tier = melo_document_add_tier(draft, name, fresh->kind);
    tier->hidden = fresh->hidden;
    tier->muted = fresh->muted;
    return tier;
}

void melo_merge_analysis(MeloDocument *draft, const MeloDocument *result, MeloTime from_us, MeloTime to_us)
{
    g_autoptr(GHashTable) new_ids = g_hash_table_new(NULL, NULL);
    const MeloTier *fresh;
    for (guint i = 0; (fresh = melo_document_tier_at(result, i)); i++) {
        MeloTier *tier = tier_for(draft, fresh);
        if (tier->locked)
            continue;
        tier->profile = fresh->profile;
        tier->detail = melo_detail_merge(tier->detail, fresh->detail);
        renumber(new_ids, fresh->id, tier->id);
        merge_events(draft, tier, fresh, from_us, to_us, new_ids);
    }
    link_tiers(draft, result, new_ids);
    merge_curves(draft, result);
    const MeloTuning plain = melo_tuning_default();
    if (!melo_detail_get(draft->detail, "tuning") && !melo_tuning_equal(&result->tuning, &plain))
        draft->tuning = result->tuning;
    draft->detail = melo_detail_set(melo_detail_merge(draft->detail, result->detail), "notice", NULL);
}

/* With no table of new ids, anchors and links stay as they are: the copy is within one document. */
static MeloId copy_tier(MeloDocument *draft, const MeloTier *source, GHashTable *new_ids)
{
    MeloTier *tier = melo_document_add_tier(draft, source->name, source->kind);
    tier->profile = source->profile;
    tier->detail = source->detail;
    tier->hidden = source->hidden;
    tier->muted = source->muted;
    tier->parent = new_ids ? 0 : source->parent;
    tier->grid = new_ids ? 0 : source->grid;
    melo_events_free(tier->rejected);
    tier->rejected = melo_events_copy(source->rejected);
    const MeloEvent *event;
    for (gsize i = 0; (event = melo_events_at(source->events, i)); i++) {
        const MeloId id = melo_document_add_event(draft, tier->id, event);
        if (new_ids)
            renumber(new_ids, event->id, id);
    }
    return tier->id;
}

MeloId melo_merge_copy_tier(MeloDocument *draft, const MeloTier *tier)
{
    return copy_tier(draft, tier, NULL);
}

static void renumber_anchors(MeloDocument *draft, MeloId tier_id, GHashTable *new_ids)
{
    g_autoptr(MeloEvents) before = melo_events_copy(melo_document_tier(draft, tier_id)->events);
    const MeloEvent *event;
    for (gsize i = 0; (event = melo_events_at(before, i)); i++) {
        if (!event->anchor)
            continue;
        MeloEvent changed = *event;
        changed.anchor = renumbered(new_ids, event->anchor);
        melo_document_set_event(draft, tier_id, &changed);
    }
}

void melo_merge_import(MeloDocument *draft, const MeloDocument *other)
{
    g_autoptr(GHashTable) new_ids = g_hash_table_new(NULL, NULL);
    const MeloTier *source;
    for (guint i = 0; (source = melo_document_tier_at(other, i)); i++)
        renumber(new_ids, source->id, copy_tier(draft, source, new_ids));
    for (guint i = 0; (source = melo_document_tier_at(other, i)); i++)
        renumber_anchors(draft, renumbered(new_ids, source->id), new_ids);
    link_tiers(draft, other, new_ids);
    merge_curves(draft, other);
    melo_metadata_fill(&draft->metadata, &other->metadata);
}

void melo_edit_set_tuning(MeloDocument *draft, const MeloTuning *tuning)
{
    draft->tuning = *tuning;
    draft->detail = melo_detail_set(draft->detail, "tuning", "hand");
}
