#include "formats/project.h"

#include "base/text.h"

#include <jansson.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC(json_t, json_decref)

/* Reading goes on past a fault, and the first one is reported at the end. */
typedef struct {
    MeloDocument *document;
    GHashTable *ids;
    MeloId last_id;
    const char *fault;
} Reader;

static void fault(Reader *reader, const char *key)
{
    if (!reader->fault)
        reader->fault = key;
}

static const json_t *member(Reader *reader, const json_t *object, const char *key, json_type type)
{
    const json_t *value = json_object_get(object, key);
    if (value && json_typeof(value) != type && !(type == JSON_REAL && json_is_number(value)))
        fault(reader, key);
    return value;
}

static const char *text_of(Reader *reader, const json_t *object, const char *key)
{
    return melo_intern(json_string_value(member(reader, object, key, JSON_STRING)));
}

static double number_of(Reader *reader, const json_t *object, const char *key, double least, double most)
{
    const double value = json_number_value(member(reader, object, key, JSON_REAL));
    if (value < least || value > most)
        fault(reader, key);
    return CLAMP(value, least, most);
}

static MeloId id_of(Reader *reader, const json_t *object, const char *key)
{
    return (MeloId)number_of(reader, object, key, 0, G_MAXINT32);
}

static MeloId unique_id(Reader *reader, const json_t *object)
{
    const MeloId id = id_of(reader, object, "id");
    if (!id || !g_hash_table_add(reader->ids, GUINT_TO_POINTER(id)))
        fault(reader, "id");
    reader->last_id = MAX(reader->last_id, id);
    return id;
}

static void read_events(Reader *reader, const json_t *list, bool live, MeloEvents *events)
{
    for (gsize i = 0; i < json_array_size(list) && !reader->fault; i++) {
        const json_t *item = json_array_get(list, i),
                     *readings = member(reader, item, "readings", JSON_ARRAY);
        MeloEvent event = {.id = live ? unique_id(reader, item) : id_of(reader, item, "id"),
                           .anchor = id_of(reader, item, "anchor"),
                           .start_us = (MeloTime)number_of(reader, item, "start_us", 0, MELO_TIME_MAX),
                           .label = text_of(reader, item, "label"),
                           .hz = number_of(reader, item, "hz", 0, G_MAXDOUBLE),
                           .confidence = number_of(reader, item, "confidence", 0, 1),
                           .detail = text_of(reader, item, "detail"),
                           .comment = text_of(reader, item, "comment")};
        event.end_us = (MeloTime)number_of(reader, item, "end_us", (double)event.start_us, MELO_TIME_MAX);
        if (!melo_origin_parse(text_of(reader, item, "origin"), &event.origin))
            fault(reader, "origin");
        for (gsize r = 0; r < MIN(json_array_size(readings), MELO_MAX_READINGS); r++) {
            const json_t *reading = json_array_get(readings, r);
            event.readings[r] = (MeloReading){text_of(reader, reading, "label"),
                                              number_of(reader, reading, "hz", 0, G_MAXDOUBLE),
                                              number_of(reader, reading, "confidence", 0, 1)};
        }
        melo_event_normalise(&event);
        melo_events_insert(events, &event);
    }
}

static void read_tier(Reader *reader, const json_t *item)
{
    MeloTierKind kind = MELO_TIER_TEXT;
    if (!melo_tier_kind_parse(text_of(reader, item, "kind"), &kind))
        fault(reader, "kind");
    MeloTier *tier = melo_document_add_tier(reader->document, text_of(reader, item, "name"), kind);
    tier->id = unique_id(reader, item);
    tier->parent = id_of(reader, item, "parent");
    tier->grid = id_of(reader, item, "grid");
    tier->profile = text_of(reader, item, "profile");
    tier->detail = text_of(reader, item, "detail");
    tier->hidden = json_is_true(json_object_get(item, "hidden"));
    tier->locked = json_is_true(json_object_get(item, "locked"));
    tier->muted = json_is_true(json_object_get(item, "muted"));
    tier->solo = json_is_true(json_object_get(item, "solo"));
    read_events(reader, member(reader, item, "events", JSON_ARRAY), true, tier->events);
    read_events(reader, member(reader, item, "rejected", JSON_ARRAY), false, tier->rejected);
}

static void read_curve(Reader *reader, const json_t *item)
{
    enum {
        MAX_COLUMNS = 4096
    };

    const char *name = text_of(reader, item, "name"),
               *text = json_string_value(member(reader, item, "values", JSON_STRING));
    const int columns = (int)number_of(reader, item, "columns", 1, MAX_COLUMNS);
    gsize size = 0;
    g_autofree guchar *values = text ? g_base64_decode(text, &size) : NULL;
    const gsize frames = size / sizeof(float) / columns;
    const double hop_us = number_of(reader, item, "hop_us", 1, (double)MELO_TIME_MAX / MAX(frames, 1));
    if (size != frames * columns * sizeof(float) ||
        (g_str_equal(name, MELO_PITCH_CURVE) && columns != MELO_PITCH_COLUMNS))
        fault(reader, "values");
    g_autoptr(MeloCurve) curve =
        melo_curve_new(name, (MeloTime)number_of(reader, item, "start_us", -MELO_TIME_MAX, MELO_TIME_MAX),
                       hop_us, frames, columns);
    curve->detail = text_of(reader, item, "detail");
    if (frames)
        memcpy(curve->values, values, frames * columns * sizeof(float));
    for (gsize i = 0; i < frames * columns; i++)
        curve->values[i] = isfinite(curve->values[i]) ? curve->values[i] : 0;
    melo_document_set_curve(reader->document, curve);
}

static void read_recording(Reader *reader, const json_t *item, const char *project_path)
{
    g_autofree char *unescaped = g_uri_unescape_string(text_of(reader, item, "escaped_path"), NULL);
    const char *relative = melo_is_blank(unescaped) ? text_of(reader, item, "path") : unescaped;
    g_autofree char *project = g_canonicalize_filename(project_path, NULL);
    g_autofree char *folder = g_path_get_dirname(project);
    g_autofree char *absolute = *relative ? g_canonicalize_filename(relative, folder) : NULL;
    const int rate = (int)number_of(reader, item, "rate", 0, 1536000);
    reader->document->recording =
        (MeloRecordingLink){melo_intern(absolute),
                            (gint64)number_of(reader, item, "frames", 0, melo_seconds(MELO_TIME_MAX) * rate),
                            rate,
                            (int)number_of(reader, item, "channels", 0, G_MAXINT16),
                            text_of(reader, item, "fingerprint"),
                            (int)number_of(reader, item, "channel", 0, G_MAXINT16)};
}

static void read_tuning(Reader *reader, const json_t *item)
{
    MeloTuning *tuning = &reader->document->tuning;
    const json_t *list = member(reader, item, "cents", JSON_ARRAY);
    double cents[MELO_MAX_DEGREES];
    const int count = MIN(json_array_size(list), MELO_MAX_DEGREES);
    for (int i = 0; i < count; i++)
        cents[i] = json_number_value(json_array_get(list, i));
    tuning->reference_hz = number_of(reader, item, "reference_hz", 1, 100000);
    tuning->scale = melo_scale_intern(text_of(reader, item, "scale"), cents, count,
                                      number_of(reader, item, "period_cents", 1, 100000));
    if (!melo_naming_parse(text_of(reader, item, "naming"), &tuning->naming))
        fault(reader, "naming");
}

/* A link to no tier, or one that leads round in a circle, is dropped; the events all stay. */
static void mend_links(MeloDocument *document)
{
    const guint count = melo_document_tier_count(document);
    for (guint i = 0; i < count; i++) {
        MeloTier *tier = melo_document_change_tier(document, melo_document_tier_at(document, i)->id);
        const MeloTier *above = melo_document_tier(document, tier->parent),
                       *grid = melo_document_tier(document, tier->grid);
        if (!above)
            tier->parent = 0;
        for (guint depth = 0; above && above != tier && depth < MIN(count, 64); depth++)
            above = melo_document_tier(document, above->parent);
        if (above)
            tier->parent = 0;
        if (!grid || grid->kind != MELO_TIER_BEATS)
            tier->grid = 0;
    }
}

static void read_document(Reader *reader, const json_t *root, const char *path)
{
    MeloDocument *document = reader->document;
    const json_t *metadata = member(reader, root, "metadata", JSON_OBJECT),
                 *tuning = member(reader, root, "tuning", JSON_OBJECT);
    const json_t *tiers = member(reader, root, "tiers", JSON_ARRAY),
                 *curves = member(reader, root, "curves", JSON_ARRAY);
    document->detail = text_of(reader, root, "detail");
    read_recording(reader, member(reader, root, "recording", JSON_OBJECT), path);
    for (MeloField field = 0; field < MELO_FIELD_COUNT; field++)
        document->metadata.fields[field] = text_of(reader, metadata, melo_field_id(field));
    document->metadata.restricted = json_is_true(json_object_get(metadata, "restricted"));
    if (tuning)
        read_tuning(reader, tuning);
    if (!tiers)
        fault(reader, "tiers");
    for (gsize i = 0; i < json_array_size(tiers) && !reader->fault; i++)
        read_tier(reader, json_array_get(tiers, i));
    for (gsize i = 0; i < json_array_size(curves) && !reader->fault; i++)
        read_curve(reader, json_array_get(curves, i));
    if (!reader->fault)
        mend_links(document);
    document->last_id = MAX(reader->last_id, id_of(reader, root, "last_id"));
}

bool melo_project_read(const MeloImport *import, MeloDocument *document, GError **error)
{
    g_autofree char *text = melo_text_decode(import->bytes, import->path, error);
    if (!text)
        return false;
    json_error_t cause;
    g_autoptr(json_t) root = json_loads(text, 0, &cause);
    if (!root) {
        g_autofree char *reason = g_utf8_make_valid(cause.text, -1);
        return melo_fail_file(error, MELO_ERROR_INVALID, import->path,
                              _("the project is damaged at line %d (%s)"), cause.line, reason);
    }
    const json_int_t version = json_integer_value(json_object_get(root, "version"));
    if (g_strcmp0(json_string_value(json_object_get(root, "format")), "melograph") != 0 || version < 1)
        return melo_fail_file(error, MELO_ERROR_INVALID, import->path, _("it is not a Melograph project"));
    if (version > MELO_PROJECT_VERSION)
        return melo_fail_file(error, MELO_ERROR_NEWER, import->path,
                              _("a newer Melograph saved this project; update Melograph to open it"));
    g_autoptr(GHashTable) ids = g_hash_table_new(NULL, NULL);
    Reader reader = {document, ids};
    read_document(&reader, root, import->path);
    return !reader.fault ||
           melo_fail_file(error, MELO_ERROR_INVALID, import->path,
                          _("the project is damaged: a value of “%s” is missing or impossible"),
                          reader.fault);
}
