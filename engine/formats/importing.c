/* Building a document from another program's file, within limits. */
#include "formats/exchange.h"

#include "base/text.h"
#include "formats/opened.h"

enum {
    HEAD_BYTES = 2048,
    MOST_STRAY_BYTES = 1000
};

bool melo_import_check_size(const MeloImport *import, gsize bytes, GError **error)
{
    return bytes <= (gsize)MELO_IMPORT_MAX_MIB << 20 ||
           melo_import_fail(import, error, _("it holds more than the limit of %d MiB"), MELO_IMPORT_MAX_MIB);
}

/* UTF-8 with a few bytes pasted in from Windows-1252, as UTF-8; NULL when it is rather all Windows-1252. */
static GBytes *mend_stray_bytes(const char *at, const char *end)
{
    g_autoptr(GString) text = g_string_new(NULL);
    gsize sequences = 0, strays = 0;
    for (const char *stray; at < end; at = stray + 1) {
        g_utf8_validate_len(at, end - at, &stray);
        g_string_append_len(text, at, stray - at);
        for (; at < stray; at++)
            sequences += (guchar)*at >= 0xC0;
        if (stray == end)
            break;
        if (++strays > MOST_STRAY_BYTES)
            return NULL;
        g_autofree char *letter = g_convert(stray, 1, "UTF-8", "WINDOWS-1252", NULL, NULL, NULL);
        g_string_append(text, letter ? letter : "\uFFFD");
    }
    return sequences >= strays ? g_string_free_to_bytes(g_steal_pointer(&text)) : NULL;
}

static GBytes *convert(const MeloImport *import, const char *encoding, GError **error)
{
    gsize size;
    const char *bytes = g_bytes_get_data(import->bytes, &size);
    char *text = g_convert(size ? bytes : "", (gssize)size, "UTF-8", encoding, NULL, &size, NULL);
    if (!text)
        melo_import_fail(import, error, _("it is not text in an encoding called “%s”"), encoding);
    return text ? g_bytes_new_take(text, size) : NULL;
}

char *melo_import_text(const MeloImport *import, GError **error)
{
    gsize size;
    const char *bytes = g_bytes_get_data(import->bytes, &size),
               *encoding = melo_detail_get(import->options, "encoding");
    g_autoptr(GBytes) unicode = NULL;
    if (!melo_import_check_size(import, size, error) ||
        (encoding && !(unicode = convert(import, encoding, error))))
        return NULL;
    const bool legacy = !unicode && size && !memchr(bytes, 0, size) && (guchar)*bytes < 0xFE &&
                        !g_utf8_validate_len(bytes, size, NULL);
    if (legacy && !(unicode = mend_stray_bytes(bytes, bytes + size)))
        melo_format_note(import->notes, _("It was read as Windows-1252. If its letters are wrong, save it as "
                                          "UTF-8 or give its --encoding."));
    return melo_text_decode(unicode ? unicode : import->bytes, import->path, error);
}

char *melo_import_head(const MeloImport *import)
{
    g_autoptr(GBytes) head =
        g_bytes_new_from_bytes(import->bytes, 0, MIN(g_bytes_get_size(import->bytes), HEAD_BYTES));
    char *text = melo_text_decode(head, import->path, NULL);
    return text ? text : g_strdup("");
}

MeloTime melo_import_time(double seconds)
{
    const double most = melo_seconds(MELO_TIME_MAX) + 1;
    return isnan(seconds) ? 0 : melo_time(CLAMP(seconds, -most, most));
}

MeloTier *melo_import_add_tier(const MeloImport *import, MeloDocument *document, const char *name,
                               MeloTierKind kind, GError **error)
{
    if (melo_document_tier_count(document) < MELO_IMPORT_MAX_TIERS)
        return melo_document_add_tier(document, name, kind);
    melo_import_fail(import, error, _("it holds more than the limit of %d tiers"), MELO_IMPORT_MAX_TIERS);
    return NULL;
}

MeloId melo_import_add_event(const MeloImport *import, MeloDocument *document, MeloId tier_id,
                             const MeloEvent *event, GError **error)
{
    if (document->last_id >= MELO_IMPORT_MAX_EVENTS)
        return melo_import_fail(import, error, _("it holds more than the limit of %d events"),
                                MELO_IMPORT_MAX_EVENTS);
    MeloEvent mended = *event;
    mended.start_us = MIN(event->start_us, event->end_us);
    mended.end_us = MAX(event->start_us, event->end_us);
    if (event->end_us < event->start_us)
        melo_format_note(import->notes, _("Events that ended before they started were turned round."));
    if (mended.start_us < 0 || mended.end_us > MELO_TIME_MAX)
        melo_format_note(import->notes, _("Times before 0 or after 1,000 hours were moved to those limits."));
    return melo_document_add_event(document, tier_id, &mended);
}

/* "file:///C:/a%20b.wav", "file:/./a.wav" and ".\a.wav" all occur. */
static char *local_path(const char *url, const char *folder, bool relative)
{
    if (melo_is_blank(url) || (strstr(url, "://") && !g_str_has_prefix(url, "file:")))
        return NULL;
    if (g_str_has_prefix(url, "file:"))
        url += strlen("file:") + (relative ? strspn(url + strlen("file:"), "/") : 0);
    while (g_str_has_prefix(url, "//"))
        url++;
    g_autofree char *written = g_strdelimit(g_strdup(url), "\\", '/');
    g_autofree char *unescaped = g_uri_unescape_string(written, NULL);
    g_autofree char *literal = g_canonicalize_filename(written, folder);
    return !unescaped || g_file_test(literal, G_FILE_TEST_EXISTS)
               ? g_steal_pointer(&literal)
               : g_canonicalize_filename(unescaped, folder);
}

void melo_import_link_recording(const MeloImport *import, MeloDocument *document, const char *absolute,
                                const char *relative)
{
    g_autofree char *whole = g_canonicalize_filename(import->path, NULL);
    g_autofree char *folder = g_path_get_dirname(whole);
    g_autofree char *near = local_path(relative, folder, true);
    g_autofree char *far = local_path(absolute, folder, false);
    const char *path = near && (!far || g_file_test(near, G_FILE_TEST_EXISTS)) ? near : far;
    if (path && melo_path_is_recording(path))
        document->recording.path = melo_intern(path);
}
