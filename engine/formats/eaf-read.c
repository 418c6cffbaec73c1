/* Reading EAF. An annotation has two time slots, which need not have times, or else takes its share of the
 * annotation that it refers to. Whatever breaks the schema is mended and reported. */
#include "formats/eaf.h"

#include "formats/exchange.h"
#include "formats/xml.h"

#define UNALIGNED G_MININT64

typedef struct Annotation Annotation;

typedef struct {
    MeloTime time_us;
    const Annotation *onward; /* starts here, in the tier being aligned */
} Slot;

typedef struct {
    MeloId id;
    const char *parent_name, *type;
    GPtrArray *annotations;
    MeloId referred; /* the tier that its annotations refer to */
    bool ours, added;
} Tier;

struct Annotation {
    Tier *tier;
    const char *label, *from_id, *to_id, *parent_id, *previous_id;
    Slot *from, *to;
    Annotation *parent, *next;
    bool follows, placed, visiting;
    guint place, siblings;
    MeloId event_id;
    MeloTime start_us, end_us;
};

typedef struct {
    const MeloImport *import;
    MeloDocument *document;
    GStringChunk *strings;
    GPtrArray *slots, *tiers;
    GHashTable *slot_by_id, *annotation_by_id, *tier_by_name, *types;
    Annotation *current;
    double unit_seconds;
    MeloTime origin_us;
    bool has_audio;
    bool strict_names; /* before EAF 2.6, ids were XML names */
    guint count;
} Eaf;

static const char *attribute(Eaf *eaf, MeloXml *xml, const char *name)
{
    const char *value = melo_xml_attribute(xml, name);
    return value ? g_string_chunk_insert(eaf->strings, value) : NULL;
}

static gpointer look_up(GHashTable *table, const char *id)
{
    return id ? g_hash_table_lookup(table, id) : NULL;
}

static void note_fault(const Eaf *eaf, const char *fault)
{
    melo_format_note(eaf->import->notes, _("It breaks ELAN's schema: %s."), fault);
}

static void register_id(Eaf *eaf, GHashTable *table, const char *id, gpointer thing)
{
    if (!id || g_hash_table_contains(table, id))
        note_fault(eaf, _("ids are missing or repeated"));
    else
        g_hash_table_insert(table, (gpointer)id, thing);
}

static void read_root(Eaf *eaf, MeloXml *xml)
{
    const char *date = melo_xml_attribute(xml, "DATE"), *author = melo_xml_attribute(xml, "AUTHOR");
    g_autoptr(GTimeZone) zone = g_time_zone_new_utc();
    g_autoptr(GDateTime) parsed = date ? g_date_time_new_from_iso8601(date, zone) : NULL;
    eaf->strict_names = melo_xml_number(xml, "VERSION", 3) < 2.55;
    if (!parsed)
        note_fault(eaf, _("it has no proper date"));
    if (!melo_is_blank(author) && !g_str_equal(author, "unspecified"))
        eaf->document->metadata.fields[MELO_FIELD_TRANSCRIBER] = melo_intern(author);
}

/* Sound is preferred to the video that it came from. */
static void read_media(Eaf *eaf, MeloXml *xml)
{
    const char *type = melo_xml_attribute(xml, "MIME_TYPE");
    const bool is_audio = type && g_str_has_prefix(type, "audio");
    if (eaf->has_audio || (!is_audio && !melo_is_blank(eaf->document->recording.path)))
        return;
    eaf->has_audio = is_audio;
    eaf->origin_us = melo_import_time(melo_xml_number(xml, "TIME_ORIGIN", 0) / 1000);
    melo_import_link_recording(eaf->import, eaf->document, melo_xml_attribute(xml, "MEDIA_URL"),
                               melo_xml_attribute(xml, "RELATIVE_MEDIA_URL"));
}

static void read_property(Eaf *eaf, MeloXml *xml)
{
    const char *name = melo_xml_attribute(xml, "NAME");
    if (!name || !g_str_has_prefix(name, MELO_EAF_PREFIX))
        return;
    name += strlen(MELO_EAF_PREFIX);
    eaf->document->metadata.restricted |= g_str_equal(name, "restricted");
    for (MeloField field = 0; field < MELO_FIELD_COUNT; field++)
        if (g_str_equal(name, melo_field_id(field)))
            eaf->document->metadata.fields[field] = melo_intern(melo_xml_text(xml));
}

static bool read_tier(Eaf *eaf, MeloXml *xml, GError **error)
{
    static const char *const kept[] = MELO_EAF_TIER_ATTRIBUTES;
    const char *name = attribute(eaf, xml, "TIER_ID");
    MeloTier *added = melo_import_add_tier(eaf->import, eaf->document, name, MELO_TIER_TEXT, error);
    if (!added)
        return false;
    Tier *tier = g_new(Tier, 1);
    *tier = (Tier){added->id, attribute(eaf, xml, "PARENT_REF"), attribute(eaf, xml, "LINGUISTIC_TYPE_REF"),
                   g_ptr_array_new_with_free_func(g_free)};
    g_ptr_array_add(eaf->tiers, tier);
    register_id(eaf, eaf->tier_by_name, name, tier);
    if (tier->type && g_str_has_prefix(tier->type, MELO_EAF_PREFIX)) {
        g_auto(GStrv) words = g_strsplit(tier->type, "-", 3);
        tier->ours = melo_tier_kind_parse(words[1], &added->kind);
    }
    for (gsize i = 0; i < G_N_ELEMENTS(kept); i++) {
        g_autofree char *key = g_ascii_strdown(kept[i], -1);
        const char *value = melo_xml_attribute(xml, kept[i]);
        added->detail = melo_detail_set(added->detail, key, melo_is_blank(value) ? NULL : value);
    }
    return true;
}

static void read_annotation(Eaf *eaf, MeloXml *xml)
{
    Annotation *annotation = eaf->current = g_new(Annotation, 1);
    *annotation =
        (Annotation){eaf->tiers->pdata[eaf->tiers->len - 1], "",
                     attribute(eaf, xml, "TIME_SLOT_REF1"),  attribute(eaf, xml, "TIME_SLOT_REF2"),
                     attribute(eaf, xml, "ANNOTATION_REF"),  attribute(eaf, xml, "PREVIOUS_ANNOTATION")};
    g_ptr_array_add(annotation->tier->annotations, annotation);
    register_id(eaf, eaf->annotation_by_id, attribute(eaf, xml, "ANNOTATION_ID"), annotation);
}

static bool visit(MeloXml *xml, const char *name, int depth, gpointer data, GError **error)
{
    Eaf *eaf = data;
    if (depth == 0) {
        read_root(eaf, xml);
    } else if (g_str_equal(name, "HEADER")) {
        const char *units = melo_intern(melo_xml_attribute(xml, "TIME_UNITS"));
        eaf->unit_seconds = g_str_equal(units, "PAL-frames")    ? 1 / 25.0
                            : g_str_equal(units, "NTSC-frames") ? 1001 / 30000.0
                                                                : 1e-3;
    } else if (g_str_equal(name, "MEDIA_DESCRIPTOR")) {
        read_media(eaf, xml);
    } else if (g_str_equal(name, "PROPERTY")) {
        read_property(eaf, xml);
    } else if (g_str_equal(name, "TIME_SLOT")) {
        const double value = melo_xml_number(xml, "TIME_VALUE", NAN);
        Slot *slot = g_new0(Slot, 1);
        slot->time_us =
            isnan(value) ? UNALIGNED : melo_import_time(value * eaf->unit_seconds) + eaf->origin_us;
        g_ptr_array_add(eaf->slots, slot);
        register_id(eaf, eaf->slot_by_id, attribute(eaf, xml, "TIME_SLOT_ID"), slot);
    } else if (g_str_equal(name, "TIER")) {
        return read_tier(eaf, xml, error);
    } else if (eaf->tiers->len &&
               (g_str_equal(name, "ALIGNABLE_ANNOTATION") || g_str_equal(name, "REF_ANNOTATION"))) {
        read_annotation(eaf, xml);
        return ++eaf->count < MELO_IMPORT_MAX_EVENTS ||
               melo_import_fail(eaf->import, error, _("it holds more than the limit of %d events"),
                                MELO_IMPORT_MAX_EVENTS);
    } else if (eaf->current && g_str_equal(name, "ANNOTATION_VALUE")) {
        eaf->current->label = melo_intern(melo_xml_text(xml));
    } else if (g_str_equal(name, "LINGUISTIC_TYPE")) {
        register_id(eaf, eaf->types, attribute(eaf, xml, "LINGUISTIC_TYPE_ID"), eaf);
    }
    return true;
}

static Tier *tier_at(const Eaf *eaf, guint index)
{
    return index < eaf->tiers->len ? eaf->tiers->pdata[index] : NULL;
}

static int tier_depth(const MeloDocument *document, MeloId id)
{
    int depth = 0;
    while ((id = melo_document_tier(document, id)->parent))
        depth++;
    return depth;
}

static void set_parent(Eaf *eaf, const Tier *tier)
{
    const Tier *named = look_up(eaf->tier_by_name, tier->parent_name);
    const MeloId parent = tier->referred ? tier->referred : named ? named->id : 0;
    MeloId above = parent;
    for (int depth = 0; above && above != tier->id && depth < MELO_IMPORT_MAX_DEPTH; depth++)
        above = melo_document_tier(eaf->document, above)->parent;
    if (!above)
        melo_document_change_tier(eaf->document, tier->id)->parent = parent;
    if (above || (tier->parent_name && (!named || named->id != parent)))
        note_fault(eaf, _("a tier names the wrong parent"));
    if (!look_up(eaf->types, tier->type))
        note_fault(eaf, _("a tier has an unknown linguistic type"));
    if (eaf->strict_names && (strchr(melo_document_tier(eaf->document, tier->id)->name, ' ') ||
                              (tier->type && strchr(tier->type, ' '))))
        note_fault(eaf, _("ids have spaces in them"));
}

static void link_annotations(Eaf *eaf, Tier *tier)
{
    for (guint i = 0; i < tier->annotations->len; i++) {
        Annotation *annotation = tier->annotations->pdata[i],
                   *previous = look_up(eaf->annotation_by_id, annotation->previous_id);
        annotation->from = look_up(eaf->slot_by_id, annotation->from_id);
        annotation->to = look_up(eaf->slot_by_id, annotation->to_id);
        annotation->parent = look_up(eaf->annotation_by_id, annotation->parent_id);
        if (annotation->parent && !tier->referred)
            tier->referred = annotation->parent->tier->id;
        if (previous && previous->tier == tier && !previous->next &&
            g_strcmp0(previous->parent_id, annotation->parent_id) == 0) {
            previous->next = annotation;
            annotation->follows = true;
        }
    }
}

/* Numbers the annotations that share a parent: along their chains, and then any that a circular chain hides.
 */
static void order_siblings(const Tier *tier)
{
    g_autoptr(GHashTable) counts = g_hash_table_new(NULL, NULL);
    for (int pass = 0; pass < 2; pass++)
        for (guint i = 0; i < tier->annotations->len; i++) {
            Annotation *head = tier->annotations->pdata[i];
            for (Annotation *at = head; at && !at->placed && (pass || !head->follows); at = at->next) {
                at->placed = true;
                at->place = GPOINTER_TO_UINT(g_hash_table_lookup(counts, at->parent));
                g_hash_table_insert(counts, at->parent, GUINT_TO_POINTER(at->place + 1));
            }
        }
    for (guint i = 0; i < tier->annotations->len; i++) {
        Annotation *annotation = tier->annotations->pdata[i];
        annotation->siblings = GPOINTER_TO_UINT(g_hash_table_lookup(counts, annotation->parent));
    }
}

static void spread(Slot *const *slots, guint count, MeloTime from_us, MeloTime to_us)
{
    for (guint i = 0; i < count; i++)
        slots[i]->time_us = from_us + llround((double)(to_us - from_us) * (i + 1) / (count + 1));
}

/* A run of annotations joined by slots without times divides the time between its ends evenly. */
static void align_tier(const Tier *tier)
{
    g_autoptr(GPtrArray) run = g_ptr_array_new();
    for (guint i = 0; i < tier->annotations->len; i++) {
        const Annotation *annotation = tier->annotations->pdata[i];
        if (annotation->from && annotation->to)
            annotation->from->onward = annotation;
    }
    for (guint i = 0; i < tier->annotations->len; i++) {
        const Annotation *first = tier->annotations->pdata[i];
        if (!first->from || !first->to || first->from->time_us == UNALIGNED)
            continue;
        Slot *slot = first->to;
        for (g_ptr_array_set_size(run, 0);
             slot->time_us == UNALIGNED && slot->onward && slot->onward->tier == tier;) {
            g_ptr_array_add(run, slot);
            slot = ((const Annotation *)g_steal_pointer(&slot->onward))->to;
        }
        if (slot->time_us != UNALIGNED)
            spread((Slot *const *)run->pdata, run->len, first->from->time_us, slot->time_us);
    }
}

static void align_slots(const Eaf *eaf)
{
    Slot *const *slots = (Slot *const *)eaf->slots->pdata;
    guint unaligned = 0;
    for (guint i = 0; i < eaf->slots->len; i++)
        unaligned += slots[i]->time_us == UNALIGNED;
    if (!unaligned)
        return;
    melo_format_note(eaf->import->notes, _("Time slots without a time were spread evenly: %u."), unaligned);
    g_autofree int *depths = g_new(int, eaf->tiers->len + 1);
    for (guint t = 0; t < eaf->tiers->len; t++)
        depths[t] = tier_depth(eaf->document, tier_at(eaf, t)->id);
    for (int depth = 0; depth <= MELO_IMPORT_MAX_DEPTH; depth++)
        for (guint t = 0; t < eaf->tiers->len; t++)
            if (depths[t] == depth)
                align_tier(tier_at(eaf, t));
    /* What is left has only its place in the list of slots. */
    for (guint i = 0, end; i < eaf->slots->len; i = end + 1) {
        for (end = i; end < eaf->slots->len && slots[end]->time_us == UNALIGNED;)
            end++;
        const MeloTime from_us = i ? slots[i - 1]->time_us : 0;
        spread(slots + i, end - i, from_us,
               end < eaf->slots->len ? slots[end]->time_us : from_us + (end - i + 1) * MELO_SECOND);
    }
}

static MeloId enclosing_event(const MeloTier *parent, const MeloEvent *event)
{
    const MeloEvent *found =
        melo_events_at(parent->events, melo_events_first_from(parent->events, event->start_us + 1) - 1);
    return found && found->end_us + MELO_MS >= event->end_us ? found->id : 0;
}

static bool add_annotation(Eaf *eaf, Annotation *annotation, int depth, GError **error)
{
    if (annotation->event_id)
        return true;
    Annotation *parent = annotation->parent;
    annotation->visiting = true;
    if (parent && (parent->visiting || depth > MELO_IMPORT_MAX_DEPTH))
        parent = NULL;
    if (parent && !add_annotation(eaf, parent, depth + 1, error))
        return false;
    annotation->visiting = false;
    const MeloTier *tier = melo_document_tier(eaf->document, annotation->tier->id);
    const Slot *from = annotation->from ? annotation->from : annotation->to,
               *to = annotation->to ? annotation->to : from;
    MeloEvent event = melo_imported_event();
    event.label = annotation->label;
    if (parent) {
        const double share_us = (double)(parent->end_us - parent->start_us) / annotation->siblings;
        event.start_us = parent->start_us + llround(share_us * annotation->place);
        event.end_us = parent->start_us + llround(share_us * (annotation->place + 1));
        event.anchor = parent->tier->id == tier->parent ? parent->event_id : 0;
    } else if (from) {
        event.start_us = from->time_us;
        event.end_us =
            annotation->tier->ours && to->time_us == from->time_us + MELO_MS ? from->time_us : to->time_us;
        event.anchor =
            tier->parent ? enclosing_event(melo_document_tier(eaf->document, tier->parent), &event) : 0;
    }
    if (!parent && (!annotation->from || !annotation->to))
        note_fault(eaf, _("annotations refer to what is not there, and have no length"));
    annotation->start_us = event.start_us;
    annotation->end_us = event.end_us;
    return (annotation->event_id =
                melo_import_add_event(eaf->import, eaf->document, tier->id, &event, error)) != 0;
}

static bool add_tier_events(Eaf *eaf, Tier *tier, GError **error)
{
    if (tier->added)
        return true;
    tier->added = true;
    const int parent =
        melo_document_tier_index(eaf->document, melo_document_tier(eaf->document, tier->id)->parent);
    if (parent >= 0 && !add_tier_events(eaf, tier_at(eaf, parent), error))
        return false;
    for (guint i = 0; i < tier->annotations->len; i++)
        if (!add_annotation(eaf, tier->annotations->pdata[i], 0, error))
            return false;
    return true;
}

static bool build(Eaf *eaf, GError **error)
{
    Tier *tier;
    for (guint t = 0; (tier = tier_at(eaf, t)); t++) {
        link_annotations(eaf, tier);
        order_siblings(tier);
        set_parent(eaf, tier);
    }
    align_slots(eaf);
    for (guint t = 0; (tier = tier_at(eaf, t)); t++)
        if (!add_tier_events(eaf, tier, error))
            return false;
    for (guint t = 0; (tier = tier_at(eaf, t)); t++)
        if (tier->ours)
            melo_import_unname_pitches(eaf->document, tier->id, true);
    melo_import_restore_tradition(eaf->document);
    return true;
}

static void free_tier(gpointer tier)
{
    g_ptr_array_unref(((Tier *)tier)->annotations);
    g_free(tier);
}

bool melo_eaf_read(const MeloImport *import, MeloDocument *document, GError **error)
{
    g_autoptr(GStringChunk) strings = g_string_chunk_new(1 << 16);
    g_autoptr(GPtrArray) slots = g_ptr_array_new_with_free_func(g_free),
                         tiers = g_ptr_array_new_with_free_func(free_tier);
    g_autoptr(GHashTable) slot_by_id = g_hash_table_new(g_str_hash, g_str_equal),
                          annotation_by_id = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GHashTable) tier_by_name = g_hash_table_new(g_str_hash, g_str_equal),
                          types = g_hash_table_new(g_str_hash, g_str_equal);
    Eaf eaf = {import,     document,         strings,      slots, tiers,
               slot_by_id, annotation_by_id, tier_by_name, types, .unit_seconds = 1e-3};
    return melo_xml_read(import, "ANNOTATION_DOCUMENT", "ELAN", visit, &eaf, error) && build(&eaf, error);
}
