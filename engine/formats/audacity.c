/* Audacity's labels: start, end and text, separated by tabs. A line that starts with a backslash gives the
 * frequency range of the label above. */
#include "base/text.h"
#include "formats/exchange.h"
#include "formats/sheet.h"

/* Rows that mostly run this far into the next have a pitch for a second column, not an end. */
#define FAR_OVERLAP_US (10 * MELO_SECOND)

static bool write_labels(const MeloExport *export, GString *out, GError **error)
{
    g_autoptr(GArray) all = melo_export_in_time_order(export);
    for (guint i = 0; i < all->len; i++) {
        const MeloEvent *event = g_array_index(all, MeloTierEvent, i).event;
        g_autofree char *label = g_strdup(melo_document_event_name(export->document, event));
        if (strpbrk(label, "\t\r\n"))
            melo_format_note(export->notes, _("Tabs and line breaks in labels became spaces."));
        g_string_append_printf(out, "%s\t%s\t%s\n", melo_number_text(melo_seconds(event->start_us), 6).text,
                               melo_number_text(melo_seconds(event->end_us), 6).text,
                               g_strdelimit(label, "\t\r\n", ' '));
        const double low_hz = melo_detail_get_number(event->detail, "low-hz", -1),
                     high_hz = melo_detail_get_number(event->detail, "high-hz", -1);
        if (low_hz >= 0 || high_hz >= 0)
            g_string_append_printf(out, "\\\t%s\t%s\n", melo_number_text(low_hz, 6).text,
                                   melo_number_text(high_hz, 6).text);
    }
    melo_export_report_losses(export, 0);
    return true;
}

typedef enum {
    LINE_EMPTY,
    LINE_LABEL,
    LINE_RANGE,
    LINE_TITLE,
    LINE_OTHER
} LineKind;

/* Reads the line at `*cursor` into `event`, whose label it leaves in `line`, and moves past it. */
static LineKind read_line(const char **cursor, GString *line, MeloEvent *event)
{
    const gsize length = strcspn(*cursor, "\n");
    g_string_append_len(g_string_truncate(line, 0), *cursor, (gssize)length);
    *cursor += length + ((*cursor)[length] != '\0');
    if (!*g_strchomp(line->str))
        return LINE_EMPTY;
    char *rest = line->str;
    const char *first = strsep(&rest, "\t"), *second = rest ? strsep(&rest, "\t") : "";
    double start, end;
    if (!rest && !*second && !g_ascii_isdigit(first[strspn(first, " ")]))
        return LINE_TITLE;
    if (*first == '\\' && rest && melo_table_number(second, &start) && melo_table_number(rest, &end)) {
        event->detail = start < 0 ? "" : melo_detail_set_number(NULL, "low-hz", start, 3);
        event->detail = end < 0 ? event->detail : melo_detail_set_number(event->detail, "high-hz", end, 3);
        return LINE_RANGE;
    }
    if (!melo_table_number(first, &start) || !melo_table_number(second, &end) || end < start ||
        (rest && strchr(rest, '\t')))
        return LINE_OTHER;
    event->start_us = melo_import_time(start);
    event->end_us = melo_import_time(end);
    event->label = rest;
    return LINE_LABEL;
}

bool melo_audacity_is_plain(const char *text)
{
    g_autoptr(GString) line = g_string_new(NULL);
    guint labels = 0, far = 0, worded = 0, titles = 0;
    MeloEvent event = {0};
    while (*text) {
        const MeloTime end_before_us = event.end_us;
        const LineKind kind = read_line(&text, line, &event);
        double number;
        titles += kind == LINE_TITLE;
        if (kind == LINE_OTHER || (kind == LINE_TITLE && labels))
            return false;
        if (kind != LINE_LABEL)
            continue;
        labels++;
        far += end_before_us > event.start_us + FAR_OVERLAP_US;
        worded += event.label && !melo_parse_number(event.label, &number);
    }
    return (labels || !titles) && (worded || labels < 3 || far * 2 < labels);
}

static bool read_labels(const MeloImport *import, MeloDocument *document, GError **error)
{
    g_autofree char *text = melo_import_text(import, error);
    if (!text)
        return false;
    if (!melo_audacity_is_plain(text) || melo_detail_get(import->options, "columns"))
        return melo_sheet_read(import, document, error);
    const MeloId tier_id = melo_document_add_tier(document, "labels", MELO_TIER_TEXT)->id;
    g_autoptr(GString) line = g_string_new(NULL);
    MeloEvent last = {0};
    for (const char *cursor = text; *cursor;) {
        MeloEvent event = melo_imported_event();
        const LineKind kind = read_line(&cursor, line, &event);
        if (kind == LINE_LABEL) {
            last = event;
            last.label = melo_intern(event.label);
            if (!(last.id = melo_import_add_event(import, document, tier_id, &last, error)))
                return false;
        } else if (kind == LINE_RANGE && last.id) {
            last.detail = event.detail;
            melo_document_set_event(document, tier_id, &last);
        }
    }
    melo_import_guess_kind(document, tier_id);
    return true;
}

const MeloFormat melo_audacity_format = {.id = "audacity",
                                         .title = N_("Audacity labels"),
                                         .extensions = "txt",
                                         .read = read_labels,
                                         .write = write_labels};
