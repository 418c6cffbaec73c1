/* Each tier as a layer of notes, regions or instants, and the pitch curve as one of values. */
#include "formats/svl.h"

#include "base/paths.h"
#include "base/text.h"
#include "formats/exchange.h"
#include "formats/xml.h"

typedef struct {
    const MeloExport *export;
    GString *data, *display;
    int rate;
    guint last_id;
    MeloKeeps kept;
} Writer;

static long long frame_at(const Writer *writer, MeloTime time_us)
{
    return melo_time_frame(time_us, writer->rate);
}

/* `model` and `layer` are further attributes, as XML. */
static void begin_layer(Writer *writer, const char *name, const char *type, guint dimensions,
                        long long resolution, const char *model, const char *layer)
{
    const guint id = writer->last_id += 3;
    GString *notes = writer->export->notes;
    melo_xml_put(writer->data, notes,
                 "    <model id=\"%u\" name=\"%s\" sampleRate=\"%u\" start=\"%lld\" end=\"%lld\" "
                 "type=\"sparse\" dimensions=\"%u\" resolution=\"%lld\" notifyOnAdd=\"true\" dataset=\"%u\"",
                 id - 1, name, writer->rate, frame_at(writer, writer->export->from_us),
                 frame_at(writer, writer->export->to_us), dimensions, MAX(1, resolution), id - 2);
    g_string_append_printf(writer->data, "%s/>\n    <dataset id=\"%u\" dimensions=\"%u\">\n", model, id - 2,
                           dimensions);
    melo_xml_put(writer->display, notes,
                 "    <layer id=\"%u\" type=\"%s\" name=\"%s\" presentationName=\"%s\" model=\"%u\"", id,
                 type, name, name, id - 1);
    g_string_append_printf(writer->display, "%s/>\n", layer);
}

static void put_tier(Writer *writer, const MeloTier *tier)
{
    const MeloExport *export = writer->export;
    const MeloEvent *event;
    bool spans = false, pitched = true;
    for (gsize i = 0; (event = melo_export_next_event(export, tier, &i));) {
        spans |= melo_event_length(event) > 0;
        pitched &= event->hz > 0;
    }
    const bool notes = tier->kind == MELO_TIER_NOTES || (pitched && spans);
    if (notes)
        begin_layer(writer, tier->name, "notes", 3, 1,
                    " subtype=\"note\" valueQuantization=\"0\" units=\"Hz\"", " verticalScale=\"0\"");
    else if (spans)
        begin_layer(writer, tier->name, "regions", 3, 1,
                    " subtype=\"region\" valueQuantization=\"0\" units=\"\"",
                    " verticalScale=\"1\" plotStyle=\"0\"");
    else
        begin_layer(writer, tier->name, "timeinstants", 1, 1, "", " plotStyle=\"0\"");
    for (gsize i = 0; (event = melo_export_next_event(export, tier, &i));) {
        const long long frame = frame_at(writer, event->start_us);
        const double value = notes ? event->hz : melo_detail_get_number(event->detail, "value", 0);
        melo_xml_put(writer->data, NULL, "      <point frame=\"%lld\"", frame);
        if (notes || spans)
            melo_xml_put(writer->data, NULL, " value=\"%s\" duration=\"%lld\"",
                         melo_number_text(value, 3).text, frame_at(writer, event->end_us) - frame);
        if (notes)
            melo_xml_put(writer->data, NULL, " level=\"%s\"",
                         melo_number_text(melo_detail_get_number(event->detail, "velocity", 1), 3).text);
        else if (event->hz > 0)
            writer->kept &= ~MELO_KEEPS_PITCH;
        melo_xml_put(writer->data, export->notes, " label=\"%s\"/>\n",
                     melo_document_event_name(export->document, event));
    }
    g_string_append(writer->data, "    </dataset>\n");
}

static void put_pitch(Writer *writer, const MeloCurve *pitch)
{
    begin_layer(writer, MELO_PITCH_CURVE, "timevalues", 2, frame_at(writer, llround(pitch->hop_us)),
                " units=\"Hz\"", " plotStyle=\"0\" verticalScale=\"0\"");
    for (gsize i = 0; i < pitch->frames; i++)
        if (melo_export_has_frame(writer->export, pitch, i) && melo_curve_hz(pitch, i) > 0)
            melo_xml_put(writer->data, NULL, "      <point frame=\"%lld\" value=\"%s\" label=\"\"/>\n",
                         frame_at(writer, melo_curve_time(pitch, i)),
                         melo_number_text(melo_curve_hz(pitch, i), 3).text);
    g_string_append(writer->data, "    </dataset>\n");
}

static bool write_svl(const MeloExport *export, GString *out, GError **error)
{
    if (melo_path_has_extension(export->path, "ton") || melo_path_has_extension(export->path, "sv"))
        return melo_fail_file(error, MELO_ERROR_USAGE, export->path,
                              _("sessions are only read; write layers as .svl"));
    const MeloDocument *document = export->document;
    const MeloCurve *pitch = melo_document_curve(document, MELO_PITCH_CURVE);
    g_autoptr(GString) display = g_string_new(NULL);
    Writer writer = {export, out, display,
                     document->recording.rate > 0 ? document->recording.rate : MELO_TONY_RATE,
                     .kept = MELO_KEEPS_PITCH | MELO_KEEPS_TIER_NAMES};
    g_string_append(
        out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<!DOCTYPE sonic-visualiser>\n<sv>\n  <data>\n");
    const MeloTier *tier;
    for (guint t = 0; (tier = melo_export_next_tier(export, &t));)
        put_tier(&writer, tier);
    if (pitch)
        put_pitch(&writer, pitch);
    g_string_append_printf(out, "  </data>\n  <display>\n%s  </display>\n</sv>\n", display->str);
    melo_export_report_losses(
        export, writer.kept | (pitch && !melo_document_curve_at(document, 1) ? MELO_KEEPS_CURVES : 0));
    return true;
}

static const MeloOption read_options[] = {
    {"layer-rate", NULL,
     N_("The rate at which a Sonic Visualiser layer counts its frames, if not the one that it states"),
     MELO_OPTION_NUMBER, .least = 1000, .most = 768000},
    {NULL}};

const MeloFormat melo_svl_format = {.id = "svl",
                                    .title = N_("Sonic Visualiser layers"),
                                    .extensions = "svl ton sv",
                                    .read_options = read_options,
                                    .read = melo_svl_read,
                                    .write = write_svl};
