/* WebVTT captions: a cue for each event that has a name. */
#include "formats/exchange.h"

static void put_time(GString *out, gint64 ms)
{
    g_string_append_printf(out, "%02d:%02d:%02d.%03d", (int)(ms / 3600000), (int)(ms / 60000 % 60),
                           (int)(ms / 1000 % 60), (int)(ms % 1000));
}

/* An empty line would end the cue, so runs of line breaks become one `line_break`. */
static void put_text(GString *out, const char *text, const char *line_break)
{
    for (text += strspn(text, "\r\n"); *text; text++) {
        if (*text == '\r' || *text == '\n') {
            text += strspn(text, "\r\n") - 1;
            g_string_append(out, text[1] ? line_break : "");
        } else if (strchr("&<>", *text)) {
            g_string_append(out, *text == '&' ? "&amp;" : *text == '<' ? "&lt;" : "&gt;");
        } else {
            g_string_append_c(out, *text);
        }
    }
}

static bool write_captions(const MeloExport *export, GString *out, GError **error)
{
    const MeloMetadata *metadata = &export->document->metadata;
    g_string_append(out, "WEBVTT\n");
    for (MeloField field = 0; field < MELO_FIELD_COUNT; field++)
        if (!melo_is_blank(metadata->fields[field])) {
            g_string_append_printf(out, "\nNOTE %s: ", melo_field_id(field));
            put_text(out, metadata->fields[field], " ");
            g_string_append_c(out, '\n');
        }
    guint tiers = 0;
    for (guint index = 0; melo_export_next_tier(export, &index);)
        tiers++;
    g_autoptr(GArray) all = melo_export_in_time_order(export);
    for (guint i = 0; i < all->len; i++) {
        const MeloTierEvent *cue = &g_array_index(all, MeloTierEvent, i);
        const char *name = melo_document_event_name(export->document, cue->event);
        if (!name[strspn(name, " \t\r\n")]) {
            melo_format_note(export->notes, _("Events with no label were left out."));
            continue;
        }
        const gint64 start_ms = (cue->event->start_us + MELO_MS / 2) / MELO_MS;
        put_time(g_string_append_c(out, '\n'), start_ms);
        put_time(
            g_string_append(out, " --> "),
            MAX(start_ms + 1, (melo_export_sounding_end(cue->tier, cue->event) + MELO_MS / 2) / MELO_MS));
        g_string_append_c(out, '\n');
        if (tiers > 1) {
            put_text(g_string_append(out, "<v "), cue->tier->name, " ");
            g_string_append_c(out, '>');
        }
        put_text(out, name, "\n");
        g_string_append_c(out, '\n');
    }
    melo_export_report_losses(export, MELO_KEEPS_TIER_NAMES | MELO_KEEPS_METADATA);
    return true;
}

const MeloFormat melo_webvtt_format = {
    .id = "webvtt", .title = N_("WebVTT captions"), .extensions = "vtt", .write = write_captions};
