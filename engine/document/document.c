#include "document/document.h"

#include "base/paths.h"

static const struct {
    const char *id;
    const char *title;
} kinds[MELO_TIER_KIND_COUNT] = {
    {"notes", N_("Notes")}, {"strokes", N_("Strokes")},   {"points", N_("Points")},
    {"text", N_("Text")},   {"sections", N_("Sections")}, {"beats", N_("Beats")},
};

const char *melo_tier_kind_id(MeloTierKind kind)
{
    return kinds[kind].id;
}

const char *melo_tier_kind_title(MeloTierKind kind)
{
    return _(kinds[kind].title);
}

bool melo_tier_kind_parse(const char *id, MeloTierKind *kind)
{
    for (int i = 0; id && i < MELO_TIER_KIND_COUNT; i++)
        if (g_str_equal(id, kinds[i].id)) {
            *kind = (MeloTierKind)i;
            return true;
        }
    return false;
}

static void tier_unref(gpointer data)
{
    MeloTier *tier = data;
    if (!g_atomic_ref_count_dec(&tier->refs))
        return;
    melo_events_free(tier->events);
    melo_events_free(tier->rejected);
    g_free(tier);
}

static gpointer tier_ref(gconstpointer tier, gpointer unused)
{
    g_atomic_ref_count_inc(&((MeloTier *)tier)->refs);
    return (gpointer)tier;
}

static gpointer curve_ref(gconstpointer curve, gpointer unused)
{
    return melo_curve_ref(curve);
}

static bool tier_equal(const MeloTier *a, const MeloTier *b)
{
    return a == b ||
           (a->id == b->id && a->name == b->name && a->kind == b->kind && a->parent == b->parent &&
            a->grid == b->grid && g_str_equal(a->profile, b->profile) && g_str_equal(a->detail, b->detail) &&
            a->hidden == b->hidden && a->locked == b->locked && a->muted == b->muted && a->solo == b->solo &&
            melo_events_equal(a->events, b->events) && melo_events_equal(a->rejected, b->rejected));
}

MeloDocument *melo_document_new(void)
{
    MeloDocument *document = g_atomic_rc_box_new0(MeloDocument);
    document->recording.path = document->recording.fingerprint = document->detail = melo_intern("");
    document->tuning = melo_tuning_default();
    document->tiers = g_ptr_array_new_with_free_func(tier_unref);
    document->curves = g_ptr_array_new_with_free_func((GDestroyNotify)melo_curve_unref);
    return document;
}

MeloDocument *melo_document_copy(const MeloDocument *document)
{
    MeloDocument *copy = (g_atomic_rc_box_dup)(sizeof *document, document);
    copy->tiers = g_ptr_array_copy(document->tiers, tier_ref, NULL);
    copy->curves = g_ptr_array_copy(document->curves, curve_ref, NULL);
    return copy;
}

MeloDocument *melo_document_ref(const MeloDocument *document)
{
    return (g_atomic_rc_box_acquire)((gpointer)document);
}

static void clear(gpointer data)
{
    MeloDocument *document = data;
    g_ptr_array_unref(document->tiers);
    g_ptr_array_unref(document->curves);
}

void melo_document_unref(MeloDocument *document)
{
    g_atomic_rc_box_release_full(document, clear);
}

static bool link_equal(const MeloRecordingLink *a, const MeloRecordingLink *b)
{
    return g_str_equal(a->path, b->path) && a->frames == b->frames && a->rate == b->rate &&
           a->channels == b->channels && g_str_equal(a->fingerprint, b->fingerprint) &&
           a->channel == b->channel;
}

bool melo_document_equal(const MeloDocument *a, const MeloDocument *b)
{
    if (a->tiers->len != b->tiers->len || a->curves->len != b->curves->len)
        return false;
    for (guint i = 0; i < a->tiers->len; i++)
        if (!tier_equal(a->tiers->pdata[i], b->tiers->pdata[i]))
            return false;
    for (guint i = 0; i < a->curves->len; i++)
        if (!melo_curve_equal(a->curves->pdata[i], b->curves->pdata[i]))
            return false;
    return link_equal(&a->recording, &b->recording) && melo_metadata_equal(&a->metadata, &b->metadata) &&
           melo_tuning_equal(&a->tuning, &b->tuning) && g_str_equal(a->detail, b->detail);
}

guint melo_document_tier_count(const MeloDocument *document)
{
    return document->tiers->len;
}

const MeloTier *melo_document_tier_at(const MeloDocument *document, guint index)
{
    return index < document->tiers->len ? document->tiers->pdata[index] : NULL;
}

int melo_document_tier_index(const MeloDocument *document, MeloId id)
{
    for (guint i = 0; i < document->tiers->len; i++)
        if (melo_document_tier_at(document, i)->id == id)
            return (int)i;
    return -1;
}

const MeloTier *melo_document_tier(const MeloDocument *document, MeloId id)
{
    return melo_document_tier_at(document, melo_document_tier_index(document, id));
}

const MeloTier *melo_document_tier_named(const MeloDocument *document, const char *name)
{
    const MeloTier *tier;
    for (guint i = 0; (tier = melo_document_tier_at(document, i)); i++)
        if (g_strcmp0(tier->name, name) == 0)
            break;
    return tier;
}

const MeloEvent *melo_document_event(const MeloDocument *document, MeloId id, const MeloTier **tier)
{
    const MeloTier *holder;
    for (guint i = 0; id && (holder = melo_document_tier_at(document, i)); i++) {
        const MeloEvent *event = melo_events_find(holder->events, id, NULL);
        if (!event)
            continue;
        if (tier)
            *tier = holder;
        return event;
    }
    return NULL;
}

const MeloCurve *melo_document_curve_at(const MeloDocument *document, guint index)
{
    return index < document->curves->len ? document->curves->pdata[index] : NULL;
}

const MeloCurve *melo_document_curve(const MeloDocument *document, const char *name)
{
    const MeloCurve *curve;
    for (guint i = 0; (curve = melo_document_curve_at(document, i)); i++)
        if (g_str_equal(curve->name, name))
            break;
    return curve;
}

MeloTime melo_document_length(const MeloDocument *document)
{
    const MeloRecordingLink *link = &document->recording;
    MeloTime length_us = link->rate > 0 ? melo_frame_time(link->frames, link->rate) : 0;
    for (guint i = 0; i < document->tiers->len; i++)
        length_us = MAX(length_us, melo_events_end(melo_document_tier_at(document, i)->events));
    const MeloCurve *pitch = melo_document_curve(document, MELO_PITCH_CURVE);
    return pitch && link->rate == 0 ? MAX(length_us, melo_curve_time(pitch, pitch->frames)) : length_us;
}

const char *melo_document_title(const MeloDocument *document)
{
    const char *title = document->metadata.fields[MELO_FIELD_TITLE];
    if (!melo_is_blank(title) || melo_is_blank(document->recording.path))
        return melo_intern(title);
    g_autofree char *stem = melo_path_stem(document->recording.path);
    return melo_intern(stem);
}

const char *melo_document_event_name(const MeloDocument *document, const MeloEvent *event)
{
    return melo_is_blank(event->label) ? melo_tuning_name(&document->tuning, event->hz) : event->label;
}

bool melo_document_names_pitches(const MeloDocument *document)
{
    const MeloTuning plain = melo_tuning_default();
    const MeloTier *tier;
    for (guint i = 0; (tier = melo_document_tier_at(document, i)); i++) {
        const MeloEvent *first = tier->kind == MELO_TIER_NOTES ? melo_events_at(tier->events, 0) : NULL;
        if (first && !*first->label)
            return true;
    }
    return !melo_tuning_equal(&document->tuning, &plain) || melo_detail_get(document->detail, "tuning");
}

static bool tier_has_hand_work(const MeloTier *tier)
{
    const MeloEvent *event;
    for (gsize i = 0; (event = melo_events_at(tier->events, i)); i++)
        if (event->origin == MELO_ORIGIN_HAND)
            return true;
    return melo_events_count(tier->rejected) > 0;
}

bool melo_document_has_hand_work(const MeloDocument *document)
{
    for (guint i = 0; i < document->tiers->len; i++)
        if (tier_has_hand_work(document->tiers->pdata[i]))
            return true;
    const MeloCurve *pitch = melo_document_curve(document, MELO_PITCH_CURVE);
    for (gsize frame = 0; pitch && frame < pitch->frames; frame++)
        if (melo_curve_row(pitch, frame)[MELO_PITCH_HAND] != 0)
            return true;
    return document->metadata.restricted || melo_detail_get(document->detail, "edited");
}

MeloTier *melo_document_add_tier(MeloDocument *document, const char *name, MeloTierKind kind)
{
    g_autofree char *wanted = g_utf8_make_valid(melo_is_blank(name) ? melo_tier_kind_id(kind) : name, -1);
    MeloTier *tier = g_new0(MeloTier, 1);
    g_atomic_ref_count_init(&tier->refs);
    tier->name = melo_intern(wanted);
    for (int number = 2; melo_document_tier_named(document, tier->name); number++)
        tier->name = melo_intern_printf("%s %d", wanted, number);
    tier->id = ++document->last_id;
    tier->kind = kind;
    tier->profile = tier->detail = melo_intern("");
    tier->events = melo_events_new();
    tier->rejected = melo_events_new();
    g_ptr_array_add(document->tiers, tier);
    return tier;
}

MeloTier *melo_document_change_tier(MeloDocument *document, MeloId id)
{
    const int index = melo_document_tier_index(document, id);
    g_return_val_if_fail(index >= 0, NULL);
    MeloTier *shared = document->tiers->pdata[index];
    if (g_atomic_ref_count_compare(&shared->refs, 1))
        return shared;
    MeloTier *own = g_memdup2(shared, sizeof *shared);
    g_atomic_ref_count_init(&own->refs);
    own->events = melo_events_copy(shared->events);
    own->rejected = melo_events_copy(shared->rejected);
    document->tiers->pdata[index] = own;
    tier_unref(shared);
    return own;
}

void melo_document_remove_tier(MeloDocument *document, MeloId id)
{
    const int index = melo_document_tier_index(document, id);
    g_return_if_fail(index >= 0);
    g_ptr_array_remove_index(document->tiers, index);
    const MeloTier *tier;
    for (guint i = 0; (tier = melo_document_tier_at(document, i)); i++) {
        if (tier->parent != id && tier->grid != id)
            continue;
        MeloTier *orphan = melo_document_change_tier(document, tier->id);
        orphan->parent = orphan->parent == id ? 0 : orphan->parent;
        orphan->grid = orphan->grid == id ? 0 : orphan->grid;
    }
}

void melo_document_move_tier(MeloDocument *document, MeloId id, guint index)
{
    const int from = melo_document_tier_index(document, id);
    g_return_if_fail(from >= 0);
    gpointer tier = g_ptr_array_steal_index(document->tiers, from);
    g_ptr_array_insert(document->tiers, (int)MIN(index, document->tiers->len), tier);
}

MeloId melo_document_add_event(MeloDocument *document, MeloId tier_id, const MeloEvent *event)
{
    MeloEvent stored = *event;
    stored.id = ++document->last_id;
    melo_events_insert(melo_document_change_tier(document, tier_id)->events, &stored);
    return stored.id;
}

void melo_document_set_event(MeloDocument *document, MeloId tier_id, const MeloEvent *event)
{
    const MeloEvent stored = *event;
    melo_document_remove_event(document, tier_id, stored.id);
    melo_events_insert(melo_document_change_tier(document, tier_id)->events, &stored);
}

void melo_document_remove_event(MeloDocument *document, MeloId tier_id, MeloId event_id)
{
    MeloEvents *events = melo_document_change_tier(document, tier_id)->events;
    gsize index;
    if (melo_events_find(events, event_id, &index))
        melo_events_remove_at(events, index);
}

void melo_document_set_curve(MeloDocument *document, const MeloCurve *curve)
{
    MeloCurve *held = melo_curve_ref(curve);
    guint index = document->curves->len;
    if (g_ptr_array_find(document->curves, melo_document_curve(document, curve->name), &index))
        g_ptr_array_remove_index(document->curves, index);
    g_ptr_array_insert(document->curves, (int)index, held);
}
