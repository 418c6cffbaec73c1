/* JAMS: an annotation for each tier, in the standard namespace nearest to its kind. What a namespace has no
 * place for goes in the sandboxes, under "melograph", and comes back from there. */
#include "formats/exchange.h"
#include "formats/pitch-points.h"

#include "document/grid.h"

#include <jansson.h>

#define JAMS_VERSION "0.3.4"
#define SANDBOX "melograph"

G_DEFINE_AUTOPTR_CLEANUP_FUNC(json_t, json_decref)

static const char *namespace_of(const MeloTier *tier)
{
    static const char *const namespaces[MELO_TIER_KIND_COUNT] = {
        [MELO_TIER_NOTES] = "note_hz", [MELO_TIER_STROKES] = "tag_open",      [MELO_TIER_POINTS] = "onset",
        [MELO_TIER_TEXT] = "tag_open", [MELO_TIER_SECTIONS] = "segment_open", [MELO_TIER_BEATS] = "beat"};
    return g_strcmp0(melo_detail_get(tier->detail, "role"), "lyrics") == 0 && tier->kind == MELO_TIER_TEXT
               ? "lyrics"
               : namespaces[tier->kind];
}

static const char *unless_blank(const char *text)
{
    return melo_is_blank(text) ? NULL : text;
}

static json_t *annotation_new(const MeloExport *export, const char *namespace, json_t *data, json_t *own)
{
    return json_pack(
        "{s{s{ssss}s{ss*}ssssssssssss}sssos{so*}sfsf}", "annotation_metadata", "curator", "name", "", "email",
        "", "annotator", "name", unless_blank(export->document->metadata.fields[MELO_FIELD_TRANSCRIBER]),
        "version", "", "corpus", "", "annotation_tools", "Melograph " MELO_VERSION, "annotation_rules", "",
        "validation", "", "data_source", "", "namespace", namespace, "data", data, "sandbox", SANDBOX, own,
        "time", melo_seconds(export->from_us), "duration", melo_seconds(export->to_us - export->from_us));
}

static json_t *value_of(const MeloExport *export, const MeloTier *tier, const MeloGrid *grid,
                        const MeloEvent *event)
{
    if (tier->kind == MELO_TIER_NOTES)
        return json_real(event->hz);
    if (tier->kind != MELO_TIER_BEATS)
        return json_string(melo_document_event_name(export->document, event));
    const MeloBeat *beat =
        grid ? melo_grid_beat(grid, round(melo_grid_position(grid, event->start_us))) : NULL;
    return beat && beat->metre ? json_integer(beat->place + 1) : json_null();
}

static json_t *tier_annotation(const MeloExport *export, const MeloTier *tier)
{
    g_autoptr(MeloGrid) grid = tier->kind == MELO_TIER_BEATS ? melo_grid_new(tier) : NULL;
    json_t *data = json_array(), *events = json_array();
    const MeloEvent *event;
    for (gsize i = 0; (event = melo_export_next_event(export, tier, &i));) {
        json_array_append_new(data, json_pack("{sfsfsosf}", "time", melo_seconds(event->start_us), "duration",
                                              melo_seconds(melo_event_length(event)), "value",
                                              value_of(export, tier, grid, event), "confidence",
                                              event->confidence));
        json_array_append_new(
            events,
            json_pack("{sfssso*ssss*ss*}", "time", melo_seconds(event->start_us), "label", event->label, "hz",
                      event->hz > 0 ? json_real(event->hz) : NULL, "origin", melo_origin_name(event->origin),
                      "detail", unless_blank(event->detail), "comment", unless_blank(event->comment)));
    }
    return annotation_new(export, namespace_of(tier), data,
                          json_pack("{ssssss*so}", "name", tier->name, "kind", melo_tier_kind_id(tier->kind),
                                    "detail", unless_blank(tier->detail), "events", events));
}

static json_t *pitch_annotation(const MeloExport *export, const MeloCurve *pitch)
{
    json_t *times = json_array(), *durations = json_array(), *values = json_array(),
           *confidences = json_array();
    for (gsize i = 0; i < pitch->frames; i++) {
        if (!melo_export_has_frame(export, pitch, i))
            continue;
        const double hz = melo_curve_hz(pitch, i);
        json_array_append_new(times, json_real(melo_seconds(melo_curve_time(pitch, i))));
        json_array_append_new(durations, json_integer(0));
        json_array_append_new(
            values, json_pack("{sisfsb}", "index", 0, "frequency", round(hz * 1e3) / 1e3, "voiced", hz > 0));
        json_array_append_new(confidences,
                              json_real(round(melo_curve_row(pitch, i)[MELO_PITCH_CONFIDENCE] * 1e3) / 1e3));
    }
    return annotation_new(export, "pitch_contour",
                          json_pack("{sosososo}", "time", times, "duration", durations, "value", values,
                                    "confidence", confidences),
                          NULL);
}

static int append_json(const char *text, size_t size, void *out)
{
    g_string_append_len(out, text, (gssize)size);
    return 0;
}

static bool write_jams(const MeloExport *export, GString *out, GError **error)
{
    const MeloDocument *document = export->document;
    const MeloCurve *pitch = melo_document_curve(document, MELO_PITCH_CURVE);
    json_t *annotations = json_array(), *own = json_pack("{sb}", "restricted", document->metadata.restricted);
    const MeloTier *tier;
    for (guint t = 0; (tier = melo_export_next_tier(export, &t));)
        json_array_append_new(annotations, tier_annotation(export, tier));
    if (pitch)
        json_array_append_new(annotations, pitch_annotation(export, pitch));
    const char *const *fields = document->metadata.fields;
    for (MeloField field = 0; field < MELO_FIELD_COUNT; field++)
        if (!melo_is_blank(fields[field]))
            json_object_set_new(own, melo_field_id(field), json_string(fields[field]));
    g_autoptr(json_t) root =
        json_pack("{s{sssssssfs{}ss}sos{so}}", "file_metadata", "title",
                  melo_intern(fields[MELO_FIELD_TITLE]), "artist", melo_intern(fields[MELO_FIELD_PERFORMERS]),
                  "release", "", "duration", melo_seconds(melo_document_length(document)), "identifiers",
                  "jams_version", JAMS_VERSION, "annotations", annotations, "sandbox", SANDBOX, own);
    if (!root || json_dump_callback(root, append_json, out, JSON_INDENT(1) | JSON_REAL_PRECISION(14)) != 0)
        return melo_fail_file(error, MELO_ERROR_INVALID, export->path,
                              _("the document holds text that JSON cannot"));
    g_string_append_c(out, '\n');
    const MeloKeeps curves = melo_document_curve_at(document, pitch ? 1 : 0) ? MELO_KEEPS_CURVES : 0;
    melo_export_report_losses(export, MELO_KEEPS_ALL & ~(MELO_KEEPS_READINGS | MELO_KEEPS_LINKS | curves));
    return true;
}

/* Observations are a list of objects, or an object of lists. */
static json_t *observed(const json_t *data, gsize index, const char *key)
{
    return json_is_array(data) ? json_object_get(json_array_get(data, index), key)
                               : json_array_get(json_object_get(data, key), index);
}

static const char *text_at(const json_t *object, const char *key)
{
    return json_string_value(json_object_get(object, key));
}

static void take_value(const char *namespace, const json_t *value, MeloEvent *event)
{
    const double number = json_number_value(value);
    if (g_str_equal(namespace, "note_hz") || g_str_equal(namespace, "pitch_hz")) {
        event->hz = number;
    } else if (g_str_equal(namespace, "note_midi") || g_str_equal(namespace, "pitch_midi")) {
        event->hz = number > 0 ? melo_hz(100 * (MIN(number, 200) - 69), 440) : 0;
    } else if (g_str_equal(namespace, "pitch_contour")) {
        event->hz = json_is_false(json_object_get(value, "voiced"))
                        ? 0
                        : json_number_value(json_object_get(value, "frequency"));
    } else if (json_is_string(value) || text_at(value, "label")) {
        event->label = json_is_string(value) ? json_string_value(value) : text_at(value, "label");
    } else if (value && !json_is_null(value)) {
        g_autoptr(GString) text = g_string_new(NULL);
        json_dump_callback(json_object_get(value, "position") ? json_object_get(value, "position") : value,
                           append_json, text, JSON_ENCODE_ANY | JSON_REAL_PRECISION(10));
        event->label = melo_intern(text->str);
    }
}

/* Only while it still describes the observation, which another program may have moved or relabelled. */
static void take_own(const json_t *own, MeloEvent *event)
{
    if (!json_is_number(json_object_get(own, "time")) ||
        melo_import_time(json_number_value(json_object_get(own, "time"))) != event->start_us)
        return;
    const char *label = melo_intern(text_at(own, "label"));
    if (event->hz <= 0)
        event->hz = json_number_value(json_object_get(own, "hz"));
    if (melo_is_blank(event->label) || (!*label && event->hz > 0))
        event->label = label;
    event->detail = text_at(own, "detail");
    event->comment = text_at(own, "comment");
    melo_origin_parse(text_at(own, "origin"), &event->origin);
}

static bool read_annotation(const MeloImport *import, const json_t *annotation, MeloDocument *document,
                            GError **error)
{
    const char *namespace = melo_intern(text_at(annotation, "namespace"));
    const json_t *data = json_object_get(annotation, "data"),
                 *own = json_object_get(json_object_get(annotation, "sandbox"), SANDBOX);
    const bool is_track = g_str_equal(namespace, "pitch_contour") || g_str_equal(namespace, "pitch_hz") ||
                          g_str_equal(namespace, "pitch_midi");
    const bool is_beats = g_str_has_prefix(namespace, "beat");
    g_autoptr(GArray) points = melo_pitch_points_new();
    MeloTierKind kind = is_beats                                 ? MELO_TIER_BEATS
                        : g_str_has_prefix(namespace, "segment") ? MELO_TIER_SECTIONS
                                                                 : MELO_TIER_TEXT;
    const bool knows_kind =
        (text_at(own, "kind") && melo_tier_kind_parse(text_at(own, "kind"), &kind)) || kind != MELO_TIER_TEXT;
    MeloTier *tier =
        is_track ? NULL
                 : melo_import_add_tier(import, document,
                                        text_at(own, "name") ? text_at(own, "name") : namespace, kind, error);
    if (!is_track && !tier)
        return false;
    for (gsize i = 0; i < json_array_size(json_is_array(data) ? data : json_object_get(data, "time")); i++) {
        const json_t *time = observed(data, i, "time"), *confidence = observed(data, i, "confidence");
        if (!json_is_number(time))
            return melo_import_fail(import, error, _("a point has no number for its time"));
        MeloEvent event = melo_imported_event();
        event.start_us = melo_import_time(json_number_value(time));
        event.end_us =
            event.start_us + (tier && melo_tier_has_instants(tier)
                                  ? 0
                                  : melo_import_time(json_number_value(observed(data, i, "duration"))));
        event.confidence = json_is_number(confidence) ? json_number_value(confidence) : 1;
        if (!(is_beats && own))
            take_value(namespace, observed(data, i, "value"), &event);
        take_own(json_array_get(json_object_get(own, "events"), i), &event);
        if (!tier)
            melo_pitch_points_add(points, event.start_us, event.hz, event.confidence);
        else if (!melo_import_add_event(import, document, tier->id, &event, error))
            return false;
    }
    if (!tier)
        return melo_pitch_points_store(import, points, document, error);
    tier->detail = melo_intern(text_at(own, "detail"));
    if (!knows_kind)
        melo_import_guess_kind(document, tier->id);
    return true;
}

static void read_metadata(const json_t *root, MeloMetadata *metadata)
{
    const json_t *file = json_object_get(root, "file_metadata"),
                 *own = json_object_get(json_object_get(root, "sandbox"), SANDBOX);
    metadata->restricted = json_is_true(json_object_get(own, "restricted"));
    for (MeloField field = 0; field < MELO_FIELD_COUNT; field++)
        metadata->fields[field] =
            melo_intern(field == MELO_FIELD_TITLE        ? text_at(file, "title")
                        : field == MELO_FIELD_PERFORMERS ? text_at(file, "artist")
                                                         : text_at(own, melo_field_id(field)));
}

/* Python writes NaN, which JSON lacks. It becomes "[ ]", which is as long and is no number either. */
static void blank_nans(char *text)
{
    for (bool quoted = false; *text; text++) {
        if (quoted && *text == '\\' && text[1])
            text++;
        else if (*text == '"')
            quoted = !quoted;
        else if (!quoted && strncmp(text, "NaN", 3) == 0)
            text[0] = '[', text[1] = ' ', text[2] = ']';
    }
}

static bool read_jams(const MeloImport *import, MeloDocument *document, GError **error)
{
    g_autofree char *text = melo_import_text(import, error);
    if (!text)
        return false;
    blank_nans(text);
    json_error_t fault;
    g_autoptr(json_t) root = json_loads(text, 0, &fault);
    if (!root) {
        g_autofree char *reason = g_utf8_make_valid(fault.text, -1);
        return melo_import_fail(import, error, _("its JSON is broken or cut short at line %d: %s"),
                                fault.line, reason);
    }
    const json_t *annotations = json_object_get(root, "annotations");
    if (!json_is_array(annotations))
        return melo_import_fail(import, error, _("it is not a file of %s"), "JAMS");
    for (gsize i = 0; i < json_array_size(annotations); i++)
        if (!read_annotation(import, json_array_get(annotations, i), document, error))
            return false;
    read_metadata(root, &document->metadata);
    melo_import_restore_tradition(document);
    return true;
}

const MeloFormat melo_jams_format = {.id = "jams",
                                     .title = N_("JAMS annotations"),
                                     .extensions = "jams",
                                     .read = read_jams,
                                     .write = write_jams};
