#include "cli.h"

#include <jansson.h>

static void describe_recording(json_t *info, const MeloRecording *recording)
{
    json_t *markers = json_array();
    for (guint i = 0; i < recording->markers->len; i++) {
        const MeloEvent *marker = melo_event_array_at(recording->markers, i);
        json_array_append_new(markers, json_pack("{sfsfss}", "start", melo_seconds(marker->start_us), "end",
                                                 melo_seconds(marker->end_us), "label", marker->label));
    }
    const MeloRecordingLink *link = &recording->link;
    json_object_update_new(info, json_pack("{sIsisisfsoss*}", "frames", (json_int_t)link->frames, "rate",
                                           link->rate, "channels", link->channels, "seconds",
                                           (double)link->frames / link->rate, "markers", markers, "notice",
                                           recording->notice));
}

static void describe_document(json_t *info, const MeloDocument *document, bool is_project)
{
    json_t *tiers = json_array(), *curves = json_array();
    const MeloTier *tier;
    for (guint i = 0; (tier = melo_document_tier_at(document, i)); i++)
        json_array_append_new(tiers, json_pack("{sssIss}", "name", tier->name, "events",
                                               (json_int_t)melo_events_count(tier->events), "kind",
                                               melo_tier_kind_id(tier->kind)));
    const MeloCurve *curve;
    /* A track read from another program's file is all that the file holds, so it counts as its tier. */
    for (guint i = 0; !is_project && (curve = melo_document_curve_at(document, i)); i++)
        json_array_append_new(tiers, json_pack("{sssIss}", "name", curve->name, "events",
                                               (json_int_t)melo_detail_get_number(curve->detail, "points",
                                                                                  (double)curve->frames),
                                               "kind", "curve"));
    for (guint i = 0; (curve = melo_document_curve_at(document, i)); i++)
        json_array_append_new(curves,
                              json_pack("{sssI}", "name", curve->name, "frames", (json_int_t)curve->frames));
    json_object_update_new(info, json_pack("{soso}", "tiers", tiers, "curves", curves));
}

static bool run(const MeloArguments *arguments, GError **error)
{
    g_autoptr(MeloOpened) opened = melo_cli_open(arguments, melo_cli_input(arguments, 0), error);
    if (!opened)
        return false;
    json_t *info = json_object(), *metadata = json_object();
    if (opened->is_recording)
        describe_recording(info, melo_source_recording(opened->source));
    else
        describe_document(info, opened->document, opened->is_project);
    const MeloMetadata *known = &opened->document->metadata;
    for (MeloField field = 0; field < MELO_FIELD_COUNT; field++)
        if (!melo_is_blank(known->fields[field]))
            json_object_set_new(metadata, melo_field_id(field), json_string(known->fields[field]));
    json_object_set_new(metadata, "restricted", json_boolean(known->restricted));
    json_object_set_new(info, "metadata", metadata);
    json_dumpf(info, stdout, JSON_INDENT(2) | JSON_REAL_PRECISION(12));
    fputc('\n', stdout);
    json_decref(info);
    return true;
}

const MeloSubcommand melo_info_subcommand = {
    "info",    "FILE", N_("Describe a recording, project or annotation file as JSON"),
    1,         1,      MELO_TAKES_READERS,
    .run = run};
