#include "base/text.h"

#include "base/files.h"

/* Finds the encoding from its mark or, for wide text without one, from where the zero bytes fall. */
static const char *wide_encoding(const guint8 *data, gsize size, gsize *mark_size)
{
    static const struct {
        const char *mark;
        gsize size;
        const char *name;
    } marks[] = {
        {"\xFF\xFE\0\0", 4, "UTF-32LE"},
        {"\0\0\xFE\xFF", 4, "UTF-32BE"},
        {"\xFF\xFE", 2, "UTF-16LE"},
        {"\xFE\xFF", 2, "UTF-16BE"},
    };

    for (gsize i = 0; i < G_N_ELEMENTS(marks); i++)
        if (size >= marks[i].size && memcmp(data, marks[i].mark, marks[i].size) == 0) {
            *mark_size = marks[i].size;
            return marks[i].name;
        }
    gsize zeros[2] = {0, 0};
    const gsize sample = MIN(size, 4096);
    for (gsize i = 0; i < sample; i++)
        zeros[i % 2] += data[i] == 0;
    if (zeros[1] > sample / 8 && zeros[0] * 8 < zeros[1])
        return "UTF-16LE";
    return zeros[0] > sample / 8 && zeros[1] * 8 < zeros[0] ? "UTF-16BE" : NULL;
}

static void unify_line_ends(char *text)
{
    char *to = text;
    for (const char *from = text; *from; from++) {
        if (*from != '\r')
            *to++ = *from;
        else if (from[1] != '\n')
            *to++ = '\n';
    }
    *to = '\0';
}

char *melo_text_decode(GBytes *bytes, const char *path, GError **error)
{
    gsize size, skip = 0, length = 0;
    const char *data = g_bytes_get_data(bytes, &size);
    if (size == 0)
        return g_strdup("");
    const char *encoding = wide_encoding((const guint8 *)data, size, &skip);
    if (!encoding) {
        while (size >= skip + 3 && memcmp(data + skip, "\xEF\xBB\xBF", 3) == 0)
            skip += 3;
        encoding = g_utf8_validate_len(data + skip, size - skip, NULL) ? "UTF-8" : "WINDOWS-1252";
    }
    g_autofree char *text =
        g_convert(data + skip, (gssize)(size - skip), "UTF-8", encoding, NULL, &length, NULL);
    if (!text || strlen(text) != length) {
        melo_fail_file(error, MELO_ERROR_INVALID, path, _("is not text in UTF-8, UTF-16 or Windows-1252"));
        return NULL;
    }
    unify_line_ends(text);
    return g_steal_pointer(&text);
}

char *melo_text_load(const char *path, GError **error)
{
    g_autoptr(GBytes) bytes = melo_file_load(path, error);
    return bytes ? melo_text_decode(bytes, path, error) : NULL;
}

bool melo_parse_number(const char *text, double *value)
{
    char copy[64];
    if (!text || g_strlcpy(copy, text, sizeof copy) >= sizeof copy)
        return false;
    g_strstrip(g_strdelimit(copy, ",", '.'));
    if (!*copy || copy[strspn(copy, "0123456789.+-eE")])
        return false;
    char *end;
    const double parsed = g_ascii_strtod(copy, &end);
    if (*end || !isfinite(parsed))
        return false;
    *value = parsed;
    return true;
}

bool melo_parse_time(const char *text, MeloTime *time_us)
{
    g_auto(GStrv) parts = g_strsplit(text ? text : "", ":", 4);
    const guint count = g_strv_length(parts);
    double seconds = 0;
    for (guint i = 0; i < count; i++) {
        double part;
        if (!melo_parse_number(parts[i], &part) || (count > 1 && (signbit(part) || (i > 0 && part >= 60))))
            return false;
        seconds = seconds * 60 + part;
    }
    if (count == 0 || count > 3 || fabs(seconds) > melo_seconds(MELO_TIME_MAX))
        return false;
    *time_us = melo_time(seconds);
    return true;
}

MeloShortText melo_number_text(double value, int decimals)
{
    MeloShortText out;
    /* printf takes a microsecond, and an hour's pitch track has a million numbers. */
    static const double scales[] = {1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9};
    decimals = CLAMP(decimals, 0, 9);
    if (fabs(value) * scales[decimals] < 1e15) {
        char *end = out.text + sizeof out.text, *at = end;
        gint64 units = llround(fabs(value) * scales[decimals]);
        const bool negative = value < 0 && units;
        *--at = '\0';
        for (int place = 0; units || place <= decimals; place++, units /= 10) {
            if (place && place == decimals)
                *--at = '.';
            *--at = (char)('0' + units % 10);
        }
        if (negative)
            *--at = '-';
        memmove(out.text, at, end - at);
        return out;
    }
    char format[8];
    g_snprintf(format, sizeof format, "%%.%df", decimals);
    g_ascii_formatd(out.text, sizeof out.text, format, value);
    return out;
}

MeloShortText melo_clock_text(MeloTime time_us, int decimals)
{
    decimals = CLAMP(decimals, 0, 6);
    const gint64 per_second = llround(pow(10, decimals)), unit_us = MELO_SECOND / per_second;
    const gint64 units = (MAX(time_us, 0) + unit_us / 2) / unit_us;
    const int seconds = (int)(units / per_second);
    MeloShortText out;
    const int length = seconds >= 3600
                           ? g_snprintf(out.text, sizeof out.text, "%d:%02d:%02d", seconds / 3600,
                                        seconds / 60 % 60, seconds % 60)
                           : g_snprintf(out.text, sizeof out.text, "%d:%02d", seconds / 60, seconds % 60);
    if (decimals > 0)
        g_snprintf(out.text + length, sizeof out.text - length, ".%0*d", decimals, (int)(units % per_second));
    return out;
}

char *melo_text_fold(const char *text)
{
    g_autofree char *apart = g_utf8_normalize(text, -1, G_NORMALIZE_ALL);
    GString *folded = g_string_new(NULL);
    for (const char *at = apart; at && *at; at = g_utf8_next_char(at)) {
        const gunichar letter = g_utf8_get_char(at);
        /* Marks past the Latin accents are vowels in the Indian scripts, and must stay. */
        if (g_unichar_isalnum(letter) || (g_unichar_ismark(letter) && letter > 0x36F) || letter == '/' ||
            letter == '+')
            g_string_append_unichar(folded, g_unichar_tolower(letter));
    }
    return g_string_free(folded, FALSE);
}

int melo_text_order(gconstpointer a, gconstpointer b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}
