/* Audacity's labels: start, end and text, separated by tabs. */
#include "base/text.h"
#include "formats/format.h"

static bool write_labels(const MeloExport *export, GString *out, GError **error)
{
    const MeloTier *tier;
    const MeloEvent *event;
    for (guint t = 0; (tier = melo_document_tier_at(export->document, t)); t++)
        for (gsize i = 0; !tier->hidden && (event = melo_events_at(tier->events, i)); i++) {
            g_autofree char *label =
                g_strdelimit(g_strdup(melo_document_event_name(export->document, event)), "\t\r\n", ' ');
            g_string_append_printf(out, "%s\t%s\t%s\n",
                                   melo_number_text(melo_seconds(event->start_us), 6).text,
                                   melo_number_text(melo_seconds(event->end_us), 6).text, label);
        }
    return true;
}

static bool read_labels(const MeloImport *import, MeloDocument *document, GError **error)
{
    g_autofree char *text = melo_text_decode(import->bytes, import->path, error);
    if (!text)
        return false;
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    const MeloId tier = melo_document_add_tier(document, "labels", MELO_TIER_TEXT)->id;
    for (int i = 0; lines[i]; i++) {
        /* A line that starts with a backslash holds a frequency range. */
        if (!*g_strchomp(lines[i]) || lines[i][0] == '\\')
            continue;
        g_auto(GStrv) fields = g_strsplit(lines[i], "\t", 3);
        MeloEvent event = {.origin = MELO_ORIGIN_IMPORT, .confidence = 1};
        if (!fields[1] || !melo_parse_time(fields[0], &event.start_us) ||
            !melo_parse_time(fields[1], &event.end_us) || event.end_us < event.start_us)
            return melo_fail_file(error, MELO_ERROR_INVALID, import->path, _("line %d has no start and end"),
                                  i + 1);
        event.label = fields[2];
        melo_document_add_event(document, tier, &event);
    }
    return true;
}

const MeloFormat melo_audacity_format = {.id = "audacity",
                                         .title = N_("Audacity labels"),
                                         .extensions = "txt",
                                         .read = read_labels,
                                         .write = write_labels};
