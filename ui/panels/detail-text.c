#include "panels/detail-text.h"

#include "base/detail.h"

/* A key with a value is one whole phrase. With no text it is bookkeeping, or is shown elsewhere. */
static const struct {
    const char *key, *value, *text;
} known[] = {
    {"attack-lead", NULL, N_("Attack %s s earlier")},
    {"bore-length"},
    {"bore-taper"},
    {"delay", NULL, N_("Delay: %s s")},
    {"direction", "down", N_("Downwards")},
    {"direction", "up", N_("Upwards")},
    {"duration", NULL, N_("Length in matras: %s")},
    {"dynamic", NULL, N_("Dynamic: %s")},
    {"extent", NULL, N_("Extent: %s cents")},
    {"hairpin", "crescendo", N_("Crescendo")},
    {"hairpin", "diminuendo", N_("Diminuendo")},
    {"octave", NULL, N_("Octave: %s")},
    {"onset", "inflection", N_("Starts with a change of timbre")},
    {"outside", "range", N_("Outside the instrument’s range")},
    {"outside", "scale", N_("Outside the instrument’s scale")},
    {"rate", NULL, N_("Rate: %s Hz")},
    {"spelling", NULL, N_("Spelling: %s")},
    {"tempo", NULL, N_("Tempo: %s a minute")},
    {"velocity", NULL, N_("Strength: %s")},
    {"width", NULL, N_("Width: %s cents")},
    {"word", NULL, N_("Word: %s")},
    {"word-place"},
    {"written-length"},
    {"written-offset"},
};

static char *line_for(const char *key, const char *value)
{
    for (gsize i = 0; i < G_N_ELEMENTS(known); i++)
        if (g_str_equal(key, known[i].key) && (!known[i].value || g_str_equal(value, known[i].value)))
            return known[i].text ? g_strdup_printf(_(known[i].text), value) : NULL;
    return key[0] == '_' ? NULL : g_strdup_printf("%s: %s", key, value);
}

char *melo_detail_text(const MeloEvent *event)
{
    GString *lines = g_string_new(NULL);
    const char *detail = event->detail, *key, *value;
    while (melo_detail_next(&detail, &key, &value)) {
        const bool repeats_label =
            (g_str_equal(key, "word") || g_str_equal(key, "spelling")) && g_str_equal(value, event->label);
        g_autofree char *line = repeats_label ? NULL : line_for(key, value);
        if (line)
            g_string_append_printf(lines, "%s%s", lines->len ? "\n" : "", line);
    }
    return g_string_free(lines, FALSE);
}
