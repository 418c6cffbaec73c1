/* A transcription as CSV, an event to a row. */
#include "base/text.h"
#include "formats/exchange.h"
#include "formats/sheet.h"

#define HEADER "tier,start,end,label,hz,confidence,origin,detail"

static bool write_csv(const MeloExport *export, GString *out, GError **error)
{
    g_string_append(out, HEADER "\n");
    const MeloTier *tier;
    const MeloEvent *event;
    for (guint t = 0; (tier = melo_export_next_tier(export, &t));)
        for (gsize i = 0; (event = melo_export_next_event(export, tier, &i));) {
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
    /* Every analysis makes readings, links and curves, so a note of those would follow every run. */
    melo_export_report_losses(export, MELO_KEEPS_ALL & ~MELO_KEEPS_METADATA);
    return true;
}

static bool recognise_csv(const MeloImport *import)
{
    g_autofree char *head = melo_import_head(import);
    return g_str_has_prefix(head, HEADER "\n");
}

const MeloFormat melo_csv_format = {.id = "csv",
                                    .title = N_("Table of events (CSV)"),
                                    .extensions = "csv",
                                    .recognise = recognise_csv,
                                    .read = melo_sheet_read,
                                    .write = write_csv};
