/* Writing EAF 3.0. A tier stays dependent where ELAN has a constraint that its events obey. */
#include "formats/eaf.h"

#include "base/paths.h"
#include "formats/exchange.h"
#include "formats/xml.h"

typedef enum {
    INDEPENDENT,
    INCLUDED,
    ASSOCIATION,
    SUBDIVISION,
    CONSTRAINT_COUNT
} Constraint;

static const char *const stereotypes[] = {NULL, "Included_In", "Symbolic_Association",
                                          "Symbolic_Subdivision"};
static const char *const type_suffixes[] = {"", "-included", "-association", "-subdivision"};

typedef struct {
    const MeloExport *export;
    const GArray *layers;
    Constraint *constraints;
    bool *settled;
} Writer;

typedef struct {
    MeloTime time_us;
    MeloId event_id;
    bool is_start;
} Slot;

static const MeloLayer *layer_at(const Writer *writer, guint index)
{
    return &g_array_index(writer->layers, MeloLayer, index);
}

/* -1 unless the tier is written, and in one piece. */
static int only_layer(const Writer *writer, MeloId tier_id)
{
    int found = -1, count = 0;
    for (guint i = 0; i < writer->layers->len; i++)
        if (layer_at(writer, i)->tier->id == tier_id) {
            found = (int)i;
            count++;
        }
    return count == 1 ? found : -1;
}

static Constraint obeyed(const GArray *events, const GArray *parents, double slack_us)
{
    bool even = true, single = true;
    for (guint i = 0, p = 0, count; i < events->len; i += count) {
        const MeloEvent *first = melo_event_array_at(events, i);
        while (p < parents->len && melo_event_array_at(parents, p)->id != first->anchor)
            p++;
        if (p == parents->len)
            return INDEPENDENT;
        const MeloEvent *parent = melo_event_array_at(parents, p++);
        for (count = 1; i + count < events->len && first[count].anchor == parent->id;)
            count++;
        if (first->start_us < parent->start_us || first[count - 1].end_us > parent->end_us)
            return INDEPENDENT;
        single &= count == 1;
        const double share_us = (double)melo_event_length(parent) / count;
        for (guint k = 0; k < count; k++)
            even &= fabs(parent->start_us + k * share_us - first[k].start_us) <= slack_us &&
                    fabs(parent->start_us + (k + 1) * share_us - first[k].end_us) <= slack_us;
    }
    return !even ? INCLUDED : single ? ASSOCIATION : SUBDIVISION;
}

static Constraint settle(const Writer *writer, guint index)
{
    const MeloLayer *layer = layer_at(writer, index);
    if (writer->settled[index])
        return writer->constraints[index];
    writer->settled[index] = true;
    const int parent = only_layer(writer, layer->tier->id) < 0 ? -1 : only_layer(writer, layer->tier->parent);
    if (parent < 0)
        return INDEPENDENT;
    /* What has times of its own cannot depend on what has none, whose rounding then adds to the child's. */
    const bool symbolic = settle(writer, parent) > INCLUDED;
    const Constraint constraint =
        obeyed(layer->events, layer_at(writer, parent)->events, symbolic ? MELO_MS : MELO_MS / 2);
    return writer->constraints[index] = symbolic && constraint == INCLUDED ? INDEPENDENT : constraint;
}

static const char *mime_type(const char *path)
{
    static const char *const types[][2] = {
        {"wav", "audio/x-wav"}, {"mp3", "audio/mpeg"},      {"m4a", "audio/mp4"},  {"mp4", "video/mp4"},
        {"m4v", "video/mp4"},   {"mov", "video/quicktime"}, {"mpg", "video/mpeg"}, {"mpeg", "video/mpeg"},
        {"mkv", "video/*"},     {"webm", "video/*"},        {"avi", "video/*"}};
    for (gsize i = 0; i < G_N_ELEMENTS(types); i++)
        if (melo_path_has_extension(path, types[i][0]))
            return types[i][1];
    return "audio/*";
}

/* ELAN leaves a path as it is, but a reader would take "%", "#" and brackets for a URL's own. */
static char *url_path(const char *path)
{
    return g_uri_escape_string(path, "/!$&'()*+,;=@", TRUE);
}

static void put_header(const MeloExport *export, GString *out)
{
    const MeloDocument *document = export->document;
    g_autoptr(GDateTime) now = g_date_time_new_now_utc();
    g_autofree char *date = g_date_time_format(now, "%FT%TZ");
    melo_xml_put(out, export->notes,
                 "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<ANNOTATION_DOCUMENT AUTHOR=\"%s\" DATE=\"%s\" "
                 "FORMAT=\"3.0\" VERSION=\"3.0\"\n"
                 "    xmlns:xsi=\"http://www.w3.org/2001/XMLSchema-instance\"\n    "
                 "xsi:noNamespaceSchemaLocation=\"http://www.mpi.nl/tools/elan/EAFv3.0.xsd\">\n"
                 "  <HEADER MEDIA_FILE=\"\" TIME_UNITS=\"milliseconds\">\n",
                 document->metadata.fields[MELO_FIELD_TRANSCRIBER], date);
    if (!melo_is_blank(document->recording.path)) {
        g_autofree char *whole = g_canonicalize_filename(export->path, NULL),
                        *folder = g_path_get_dirname(whole);
        g_autofree char *relative = melo_path_relative(document->recording.path, folder);
        g_autofree char *far = url_path(document->recording.path), *near = url_path(relative);
        melo_xml_put(
            out, export->notes,
            "    <MEDIA_DESCRIPTOR MEDIA_URL=\"file://%s\" MIME_TYPE=\"%s\" RELATIVE_MEDIA_URL=\"%s%s\"/>\n",
            far, mime_type(document->recording.path), g_str_has_prefix(near, "../") ? "" : "./", near);
    }
    melo_xml_put(out, NULL, "    <PROPERTY NAME=\"lastUsedAnnotationId\">%u</PROPERTY>\n", document->last_id);
    for (MeloField field = 0; field < MELO_FIELD_COUNT; field++)
        if (!melo_is_blank(document->metadata.fields[field]))
            melo_xml_put(out, export->notes, "    <PROPERTY NAME=\"" MELO_EAF_PREFIX "%s\">%s</PROPERTY>\n",
                         melo_field_id(field), document->metadata.fields[field]);
    if (document->metadata.restricted)
        g_string_append(out, "    <PROPERTY NAME=\"" MELO_EAF_PREFIX "restricted\">yes</PROPERTY>\n");
    g_string_append(out, "  </HEADER>\n");
}

static int compare_slots(gconstpointer a, gconstpointer b)
{
    const Slot *x = a, *y = b;
    return x->time_us != y->time_us ? (x->time_us > y->time_us) - (x->time_us < y->time_us)
                                    : x->is_start - y->is_start;
}

/* Every annotation has two slots of its own, numbered from its id. */
static void put_slots(const Writer *writer, GString *out)
{
    g_autoptr(GArray) slots = g_array_new(FALSE, FALSE, sizeof(Slot));
    for (guint i = 0; i < writer->layers->len; i++)
        for (guint k = 0; writer->constraints[i] <= INCLUDED && k < layer_at(writer, i)->events->len; k++) {
            const MeloEvent *event = melo_event_array_at(layer_at(writer, i)->events, k);
            const Slot ends[] = {{event->start_us, event->id, true}, {event->end_us, event->id, false}};
            g_array_append_vals(slots, ends, 2);
        }
    g_array_sort(slots, compare_slots);
    g_string_append(out, "  <TIME_ORDER>\n");
    for (guint i = 0; i < slots->len; i++) {
        const Slot *slot = &g_array_index(slots, Slot, i);
        melo_xml_put(out, NULL, "    <TIME_SLOT TIME_SLOT_ID=\"ts%lld\" TIME_VALUE=\"%lld\"/>\n",
                     2LL * slot->event_id - slot->is_start, (long long)(slot->time_us / MELO_MS));
    }
    g_string_append(out, "  </TIME_ORDER>\n");
}

static void put_tier(const Writer *writer, const MeloLayer *layer, Constraint constraint, GString *out)
{
    static const char *const kept[] = MELO_EAF_TIER_ATTRIBUTES;
    GString *notes = writer->export->notes;
    melo_xml_put(out, notes, "  <TIER TIER_ID=\"%s\" LINGUISTIC_TYPE_REF=\"" MELO_EAF_PREFIX "%s%s\"",
                 layer->name, melo_tier_kind_id(layer->tier->kind), type_suffixes[constraint]);
    if (constraint != INDEPENDENT)
        melo_xml_put(out, notes, " PARENT_REF=\"%s\"",
                     melo_document_tier(writer->export->document, layer->tier->parent)->name);
    for (gsize i = 0; i < G_N_ELEMENTS(kept); i++) {
        g_autofree char *key = g_ascii_strdown(kept[i], -1);
        if (melo_detail_get(layer->tier->detail, key))
            melo_xml_put(out, notes, " %s=\"%s\"", kept[i], melo_detail_get(layer->tier->detail, key));
    }
    g_string_append(out, ">\n");
    const char *element = constraint <= INCLUDED ? "ALIGNABLE_ANNOTATION" : "REF_ANNOTATION";
    for (guint i = 0; i < layer->events->len; i++) {
        const MeloEvent *event = melo_event_array_at(layer->events, i);
        melo_xml_put(out, notes, "    <ANNOTATION>\n      <%s ANNOTATION_ID=\"a%u\"", element, event->id);
        if (constraint <= INCLUDED)
            melo_xml_put(out, notes, " TIME_SLOT_REF1=\"ts%lld\" TIME_SLOT_REF2=\"ts%lld\"",
                         2LL * event->id - 1, 2LL * event->id);
        else
            melo_xml_put(out, notes, " ANNOTATION_REF=\"a%u\"", event->anchor);
        if (constraint == SUBDIVISION && i > 0 && event[-1].anchor == event->anchor)
            melo_xml_put(out, notes, " PREVIOUS_ANNOTATION=\"a%u\"", event[-1].id);
        melo_xml_put(out, notes,
                     ">\n        <ANNOTATION_VALUE>%s</ANNOTATION_VALUE>\n      </%s>\n    </ANNOTATION>\n",
                     event->label, element);
    }
    g_string_append(out, "  </TIER>\n");
}

static void put_types(const Writer *writer, GString *out)
{
    bool written[MELO_TIER_KIND_COUNT][CONSTRAINT_COUNT] = {{false}};
    for (guint i = 0; i < writer->layers->len; i++) {
        const MeloTierKind kind = layer_at(writer, i)->tier->kind;
        const Constraint constraint = writer->constraints[i];
        if (written[kind][constraint])
            continue;
        written[kind][constraint] = true;
        melo_xml_put(out, NULL,
                     "  <LINGUISTIC_TYPE LINGUISTIC_TYPE_ID=\"" MELO_EAF_PREFIX
                     "%s%s\" GRAPHIC_REFERENCES=\"false\" TIME_ALIGNABLE=\"%s\"",
                     melo_tier_kind_id(kind), type_suffixes[constraint],
                     constraint <= INCLUDED ? "true" : "false");
        if (constraint != INDEPENDENT)
            melo_xml_put(out, NULL, " CONSTRAINTS=\"%s\"", stereotypes[constraint]);
        g_string_append(out, "/>\n");
    }
    for (Constraint constraint = INCLUDED; constraint < CONSTRAINT_COUNT; constraint++)
        melo_xml_put(out, NULL, "  <CONSTRAINT STEREOTYPE=\"%s\"/>\n", stereotypes[constraint]);
}

static bool write_eaf(const MeloExport *export, GString *out, GError **error)
{
    g_autoptr(GArray) layers = melo_export_layers(export, MELO_MS, false, error);
    if (!layers)
        return false;
    g_autofree Constraint *constraints = g_new0(Constraint, layers->len + 1);
    g_autofree bool *settled = g_new0(bool, layers->len + 1);
    const Writer writer = {export, layers, constraints, settled};
    MeloKeeps kept = MELO_KEEPS_METADATA | MELO_KEEPS_TIER_NAMES | MELO_KEEPS_LINKS;
    for (guint i = 0; i < layers->len; i++)
        if (settle(&writer, i) == INDEPENDENT && layer_at(&writer, i)->tier->parent)
            kept &= ~MELO_KEEPS_LINKS;
    put_header(export, out);
    put_slots(&writer, out);
    for (guint i = 0; i < layers->len; i++)
        put_tier(&writer, layer_at(&writer, i), constraints[i], out);
    put_types(&writer, out);
    g_string_append(out, "</ANNOTATION_DOCUMENT>\n");
    melo_export_report_losses(export, kept);
    return true;
}

static bool recognise_eaf(const MeloImport *import)
{
    g_autofree char *head = melo_import_head(import);
    return *head == '<' && strstr(head, "<ANNOTATION_DOCUMENT");
}

const MeloFormat melo_eaf_format = {.id = "eaf",
                                    .title = N_("ELAN annotations"),
                                    .extensions = "eaf",
                                    .recognise = recognise_eaf,
                                    .read = melo_eaf_read,
                                    .write = write_eaf};
