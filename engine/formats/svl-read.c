/* A model says what its dataset's points mean, and a layer, later in the file, gives its name. */
#include "formats/svl.h"

#include "formats/exchange.h"
#include "formats/pitch-points.h"
#include "formats/xml.h"

#include <bzlib.h>

typedef struct {
    const char *id, *dataset, *subtype, *units, *name;
    double rate;
    int dimensions;
    GArray *events, *track; /* one or the other */
    bool named;
} Model;

typedef struct {
    const MeloImport *import;
    MeloDocument *document;
    GPtrArray *models;
    Model *current;
} Session;

static void free_model(gpointer data)
{
    g_autofree Model *model = data;
    g_array_unref(model->events);
    g_clear_pointer(&model->track, g_array_unref);
}

static const char *attribute(MeloXml *xml, const char *name)
{
    return melo_intern(melo_xml_attribute(xml, name));
}

static bool is_notes(const Model *model)
{
    return g_str_has_suffix(model->subtype, "note") || (!*model->subtype && model->dimensions == 3);
}

static bool read_model(Session *session, MeloXml *xml, GError **error)
{
    const MeloImport *import = session->import;
    const char *type = attribute(xml, "type");
    if (g_str_equal(type, "wavefile") && melo_is_blank(session->document->recording.path))
        melo_import_link_recording(import, session->document, melo_xml_attribute(xml, "file"), NULL);
    else if (g_str_equal(type, "dense"))
        melo_format_note(import->notes, _("Layers that are pictures or grids of values were left out."));
    if (!g_str_equal(type, "sparse") || g_str_equal(attribute(xml, "subtype"), "path"))
        return true;
    if (session->models->len >= MELO_IMPORT_MAX_TIERS)
        return melo_import_fail(import, error, _("it holds more than the limit of %d tiers"),
                                MELO_IMPORT_MAX_TIERS);
    const double rate = melo_xml_number(xml, "sampleRate", 0);
    Model *model = g_new(Model, 1);
    *model = (Model){attribute(xml, "id"),
                     attribute(xml, "dataset"),
                     attribute(xml, "subtype"),
                     attribute(xml, "units"),
                     attribute(xml, "name"),
                     melo_detail_get_number(import->options, "layer-rate", rate),
                     (int)fmax(0, fmin(melo_xml_number(xml, "dimensions", 1), 3)),
                     melo_event_array_new()};
    g_ptr_array_add(session->models, model);
    if (model->dimensions == 2 && !*model->subtype && g_ascii_strcasecmp(model->units, "Hz") == 0)
        model->track = melo_pitch_points_new();
    return model->rate >= 1 || melo_import_fail(import, error, _("a layer has no sample rate"));
}

static bool read_point(Session *session, MeloXml *xml, GError **error)
{
    const Model *model = session->current;
    const double frame = melo_xml_number(xml, "frame", NAN), value = melo_xml_number(xml, "value", NAN);
    if (isnan(frame))
        return melo_import_fail(session->import, error, _("a point has no number for its time"));
    MeloEvent event = melo_imported_event();
    event.start_us = melo_import_time(frame / model->rate);
    event.end_us = melo_import_time((frame + melo_xml_number(xml, "duration", 0)) / model->rate);
    if (model->track) {
        melo_pitch_points_add(model->track, event.start_us, value, 1);
        return true;
    }
    event.label = attribute(xml, "label");
    if (is_notes(model)) {
        const double level = melo_xml_number(xml, "level", 0);
        /* As in Sonic Visualiser, notes in any unit but Hz are MIDI numbers. */
        event.hz = strcasestr(model->units, "Hz") || value > 127 ? value
                   : value > 0                                   ? melo_hz(100 * (value - 69), 440)
                                                                 : 0;
        event.detail = level > 0 && level < 1 ? melo_detail_set_number(NULL, "velocity", level, 3) : NULL;
    } else if (g_str_equal(model->subtype, "box") && !isnan(value)) {
        event.detail = melo_detail_set_number(NULL, "low-hz", value, 3);
        event.detail =
            melo_detail_set_number(event.detail, "high-hz", value + melo_xml_number(xml, "extent", 0), 3);
    } else if (!isnan(value) && (value != 0 || model->dimensions == 2)) {
        event.detail = melo_detail_set(NULL, "value", attribute(xml, "value"));
    }
    g_array_append_val(model->events, event);
    return model->events->len < MELO_IMPORT_MAX_EVENTS ||
           melo_import_fail(session->import, error, _("it holds more than the limit of %d events"),
                            MELO_IMPORT_MAX_EVENTS);
}

static bool visit(MeloXml *xml, const char *name, int depth, gpointer data, GError **error)
{
    Session *session = data;
    if (g_str_equal(name, "point"))
        return !session->current || read_point(session, xml, error);
    if (g_str_equal(name, "model"))
        return read_model(session, xml, error);
    const bool is_dataset = g_str_equal(name, "dataset"), is_layer = g_str_equal(name, "layer");
    const char *id = attribute(xml, is_layer ? "model" : "id"), *shown = attribute(xml, "presentationName");
    session->current = NULL;
    for (guint i = 0; i < session->models->len; i++) {
        Model *model = session->models->pdata[i];
        if (is_dataset && model->dataset == id)
            session->current = model;
        if (is_layer && model->id == id && !model->named) {
            model->name = *shown ? shown : attribute(xml, "name");
            model->named = true;
        }
    }
    return true;
}

static bool add_model(const Session *session, const Model *model, GError **error)
{
    const MeloImport *import = session->import;
    if (model->track)
        return melo_pitch_points_store(import, model->track, session->document, error);
    MeloTier *tier = melo_import_add_tier(import, session->document, model->name,
                                          is_notes(model) ? MELO_TIER_NOTES : MELO_TIER_TEXT, error);
    for (guint i = 0; tier && i < model->events->len; i++)
        if (!melo_import_add_event(import, session->document, tier->id, melo_event_array_at(model->events, i),
                                   error))
            return false;
    if (!tier)
        return false;
    if (!is_notes(model))
        melo_import_guess_kind(session->document, tier->id);
    melo_import_unname_pitches(session->document, tier->id, false);
    if (g_str_equal(model->subtype, "flexinote") && model->rate != MELO_TONY_RATE &&
        !melo_detail_get(import->options, "layer-rate")) {
        tier->detail = melo_detail_set_number(tier->detail, MELO_SVL_DOUBTFUL_RATE, model->rate, 0);
        melo_format_note(import->notes,
                         _("Tony counts frames at 44100 Hz, but this layer says %.0f Hz. If its notes drift, "
                           "read it with --layer-rate 44100."),
                         model->rate);
    }
    return true;
}

static GBytes *unpack(const MeloImport *import, GError **error)
{
    gsize size;
    const char *bytes = g_bytes_get_data(import->bytes, &size);
    if (size < 3 || memcmp(bytes, "BZh", 3) != 0)
        return g_bytes_ref(import->bytes);
    g_autoptr(GString) text = g_string_new(NULL);
    bz_stream stream = {.next_in = (char *)bytes, .avail_in = size};
    int status = BZ2_bzDecompressInit(&stream, 0, 0);
    bool fits = true;
    while (status == BZ_OK && stream.avail_out == 0 &&
           (fits = melo_import_check_size(import, text->len, error))) {
        char block[1 << 16];
        stream.next_out = block;
        stream.avail_out = sizeof block;
        status = BZ2_bzDecompress(&stream);
        g_string_append_len(text, block, (gssize)(sizeof block - stream.avail_out));
    }
    BZ2_bzDecompressEnd(&stream);
    if (fits && status != BZ_STREAM_END)
        melo_import_fail(import, error, _("it is damaged or cut short"));
    return status == BZ_STREAM_END ? g_string_free_to_bytes(g_steal_pointer(&text)) : NULL;
}

bool melo_svl_read(const MeloImport *import, MeloDocument *document, GError **error)
{
    g_autoptr(GBytes) bytes = unpack(import, error);
    g_autoptr(GPtrArray) models = g_ptr_array_new_with_free_func(free_model);
    const MeloImport unpacked = {import->path, bytes, import->options, import->notes};
    Session session = {import, document, models};
    if (!bytes || !melo_xml_read(&unpacked, "sv", "Sonic Visualiser", visit, &session, error))
        return false;
    for (guint i = 0; i < models->len; i++)
        if (!add_model(&session, models->pdata[i], error))
            return false;
    melo_import_restore_tradition(document);
    return true;
}
