#include "analysis/tabla/bols.h"
#include "analysis/tabla/train.h"

typedef int Confusion[MELO_MOST_STROKE_NAMES][MELO_MOST_STROKE_NAMES];

static const char *const FAMILY_TITLES[MELO_FAMILY_COUNT] = {N_("resonant dayan"), N_("bayan and dayan"),
                                                             N_("resonant bayan"), N_("closed bayan"),
                                                             N_("closed dayan")};

static void add_cell(GString *report, const char *text, glong width)
{
    g_string_append_printf(report, "%*s%s", (int)MAX(0, width - g_utf8_strlen(text, -1)), "", text);
}

static void add_matrix(GString *report, const char *title, const char *const *rows,
                       const char *const *columns, int count, Confusion confusion)
{
    glong row_width = 0, width = 5;
    int right = 0, all = 0;
    for (int i = 0; i < count; i++) {
        row_width = MAX(row_width, g_utf8_strlen(rows[i], -1));
        width = MAX(width, g_utf8_strlen(columns[i], -1) + 1);
        right += confusion[i][i];
        for (int j = 0; j < count; j++)
            all += confusion[i][j];
    }
    g_string_append_printf(report, "\n%s: %.1f%% (%d/%d)\n", title, 100.0 * right / MAX(1, all), right, all);
    for (int i = -1; i < count; i++) {
        add_cell(report, i < 0 ? "" : rows[i], row_width);
        for (int j = 0; j < count; j++)
            add_cell(report,
                     i < 0             ? columns[j]
                     : confusion[i][j] ? melo_intern_printf("%d", confusion[i][j])
                                       : ".",
                     width);
        g_string_append_c(report, '\n');
    }
}

void melo_report_confusion(GString *report, const MeloStrokeNames *names, const int *labels, const int *heard,
                           gsize count)
{
    static const char *const letters[MELO_FAMILY_COUNT] = {"a", "b", "c", "d", "e"};
    Confusion by_name = {{0}}, by_family = {{0}};
    for (gsize i = 0; i < count; i++)
        if (labels[i] >= 0)
            by_name[labels[i]][heard[i]]++;
    add_matrix(report, _("Accuracy by stroke"), names->names, names->names, names->count, by_name);
    for (int i = 0; i < names->count; i++)
        for (int j = 0; j < names->count; j++) {
            const MeloBol played = melo_bol_parse(names->names[i]), named = melo_bol_parse(names->names[j]);
            if (played == MELO_BOL_NONE || named == MELO_BOL_NONE)
                return;
            by_family[melo_bol_family(played)][melo_bol_family(named)] += by_name[i][j];
        }
    const char *titles[MELO_FAMILY_COUNT];
    for (int family = 0; family < MELO_FAMILY_COUNT; family++)
        titles[family] = melo_intern_printf("%s %s", _(FAMILY_TITLES[family]), letters[family]);
    add_matrix(report, _("Accuracy by family"), titles, letters, MELO_FAMILY_COUNT, by_family);
}
