#include "formats/scala.h"

#include "base/paths.h"
#include "base/text.h"
#include "formats/format.h"

/* Eight octaves: no period or degree of a real scale is wider. */
#define WIDEST_CENTS 9600

/* A value with a point is in cents, and any other is a ratio. Whatever follows it is a remark. */
static bool parse_pitch(const char *line, double *cents)
{
    g_autofree char *word = g_strndup(line, strcspn(line, " \t!;"));
    if (strpbrk(word, ".,"))
        return melo_parse_number(word, cents) && fabs(*cents) <= WIDEST_CENTS;
    char *end;
    double above = g_ascii_strtod(line, &end), below = 1;
    const char *slash = end + strspn(end, " \t");
    if (*slash == '/')
        below = g_ascii_strtod(slash + 1, &end);
    *cents = melo_cents(above, below);
    return g_ascii_isdigit(*line) && above > 0 && below > 0 && strchr(" \t!;", *end) &&
           fabs(*cents) <= WIDEST_CENTS;
}

const MeloScale *melo_scala_parse(const char *text, const char *path, GError **error)
{
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    g_autofree char *stem = melo_path_stem(path);
    const char *name = NULL;
    double cents[MELO_MAX_DEGREES];
    gint64 wanted = -1;
    int count = 0, number = 0;
    for (; lines[number] && count != wanted; number++) {
        char *line = g_strstrip(lines[number]), *end;
        if (*line == '!' || (!*line && name && *name))
            continue;
        if (!name || (!*name && wanted < 0 && !g_ascii_isdigit(*line)))
            name = line;
        else if (wanted < 0) {
            wanted = g_ascii_strtoll(line, &end, 10);
            if (end == line || !strchr(" \t!", *end) || wanted < 1 || wanted > MELO_MAX_DEGREES) {
                melo_fail_file(error, MELO_ERROR_INVALID, path,
                               _("line %d should give the number of notes, from 1 to %d"), number + 1,
                               MELO_MAX_DEGREES);
                return NULL;
            }
        } else if (*line && !parse_pitch(line, &cents[count++])) {
            melo_fail_file(error, MELO_ERROR_INVALID, path, _("line %d is neither cents nor a ratio: %s"),
                           number + 1, line);
            return NULL;
        }
    }
    if (count != wanted)
        melo_fail_file(error, MELO_ERROR_INVALID, path, _("it ends at line %d, before its last note"),
                       number);
    else if (cents[count - 1] < 1)
        melo_fail_file(error, MELO_ERROR_INVALID, path,
                       _("the last note, on line %d, is the period and must lie above the first"), number);
    else
        return melo_scale_intern(*name ? name : stem, cents, count - 1, cents[count - 1]);
    return NULL;
}

const MeloScale *melo_scala_load(const char *path, GError **error)
{
    g_autofree char *text = melo_text_load(path, error);
    return text ? melo_scala_parse(text, path, error) : NULL;
}

char *melo_scala_text(const MeloScale *scale)
{
    g_autofree char *name = g_strdelimit(g_strdup(scale->name), "\r\n!", ' ');
    GString *text = g_string_new(NULL);
    g_string_append_printf(text, "! Melograph\n%s\n %d\n", name, scale->count);
    for (int i = 1; i <= scale->count; i++)
        g_string_append_printf(
            text, " %s\n",
            melo_number_text(i < scale->count ? scale->cents[i] : scale->period_cents, 5).text);
    return g_string_free(text, FALSE);
}

const MeloScale *melo_scale_built_in(guint index)
{
    static GPtrArray *scales;
    if (!scales) {
        g_auto(GStrv) paths = melo_data_files("scales", ".scl");
        scales = g_ptr_array_new();
        g_ptr_array_add(scales, (gpointer)melo_scale_equal(12));
        for (char **path = paths; *path; path++) {
            const MeloScale *scale = melo_scala_load(*path, NULL);
            if (scale)
                g_ptr_array_add(scales, (gpointer)scale);
        }
    }
    return index < scales->len ? scales->pdata[index] : NULL;
}

const MeloScale *melo_scale_find(const char *name, GError **error)
{
    guint64 steps;
    if (g_ascii_string_to_unsigned(name, 10, 1, MELO_MAX_DEGREES, &steps, NULL))
        return melo_scale_equal((int)steps);
    g_auto(GStrv) paths = melo_data_files("scales", melo_intern_printf("%s.scl", name));
    for (char **path = paths; *path; path++) {
        g_autofree char *stem = melo_path_stem(*path);
        if (g_str_equal(stem, name))
            return melo_scala_load(*path, error);
    }
    return melo_scala_load(name, error);
}

static bool write_scale(const MeloExport *export, GString *out, GError **error)
{
    g_autofree char *text = melo_scala_text(export->document->tuning.scale);
    g_string_append(out, text);
    return true;
}

const MeloFormat melo_scala_format = {
    .id = "scala", .title = N_("The scale (Scala)"), .extensions = "scl", .write = write_scale};
