/* A transcription as CSV, an event to a row. */
#include "base/text.h"
#include "formats/format.h"
#include "formats/table.h"

#define HEADER "tier,start,end,label,hz,confidence,origin,detail"

enum {
    TIER,
    START,
    END,
    LABEL,
    HZ,
    CONFIDENCE,
    ORIGIN,
    DETAIL,
    COLUMNS
};

static bool write_csv(const MeloExport *export, GString *out, GError **error)
{
    g_string_append(out, HEADER "\n");
    const MeloTier *tier;
    const MeloEvent *event;
    for (guint t = 0; (tier = melo_document_tier_at(export->document, t)); t++)
        for (gsize i = melo_events_first_reaching(tier->events, export->from_us);
             !tier->hidden && (event = melo_events_at(tier->events, i)) && event->start_us <= export->to_us;
             i++) {
            melo_table_put_text(out, tier->name);
            g_string_append_printf(out, ",%s,%s,", melo_number_text(melo_seconds(event->start_us), 6).text,
                                   melo_number_text(melo_seconds(event->end_us), 6).text);
            melo_table_put_text(out, melo_document_event_name(export->document, event));
            g_string_append_printf(
                out, ",%s,%s,%s,", event->hz > 0 ? melo_number_text(event->hz, 3).text : "",
                melo_number_text(event->confidence, 3).text, melo_origin_name(event->origin));
            melo_table_put_text(out, *event->comment
                                         ? melo_detail_set(event->detail, "comment", event->comment)
                                         : event->detail);
            g_string_append_c(out, '\n');
        }
    return true;
}

static bool recognise_csv(const MeloImport *import)
{
    g_autofree char *text = melo_text_decode(import->bytes, import->path, NULL);
    return text && g_str_has_prefix(text, HEADER "\n");
}

static bool read_csv(const MeloImport *import, MeloDocument *document, GError **error)
{
    g_autofree char *text = melo_text_decode(import->bytes, import->path, error);
    const char *cursor = text;
    for (int line = 1; text; line++) {
        g_auto(GStrv) row = melo_table_next_row(&cursor, ',');
        if (!row)
            return true;
        if (line == 1 || !row[1])
            continue;
        MeloEvent event = {.origin = MELO_ORIGIN_IMPORT, .confidence = 1};
        if (g_strv_length(row) < COLUMNS || !melo_parse_time(row[START], &event.start_us) ||
            !melo_parse_time(row[END], &event.end_us) || event.end_us < event.start_us)
            return melo_fail_file(error, MELO_ERROR_INVALID, import->path, _("row %d has no start and end"),
                                  line);
        melo_parse_number(row[HZ], &event.hz);
        melo_parse_number(row[CONFIDENCE], &event.confidence);
        melo_origin_parse(row[ORIGIN], &event.origin);
        event.label = melo_table_plain_text(row[LABEL]);
        event.comment = melo_detail_get(melo_table_plain_text(row[DETAIL]), "comment");
        event.detail = melo_detail_set(melo_table_plain_text(row[DETAIL]), "comment", NULL);
        const char *name = melo_table_plain_text(row[TIER]);
        const MeloTier *tier = melo_document_tier_named(document, name);
        if (!tier)
            tier = melo_document_add_tier(document, name,
                                          event.hz > 0                     ? MELO_TIER_NOTES
                                          : event.end_us == event.start_us ? MELO_TIER_POINTS
                                                                           : MELO_TIER_TEXT);
        melo_document_add_event(document, tier->id, &event);
    }
    return false;
}

const MeloFormat melo_csv_format = {.id = "csv",
                                    .title = N_("Table of events (CSV)"),
                                    .extensions = "csv",
                                    .recognise = recognise_csv,
                                    .read = read_csv,
                                    .write = write_csv};
