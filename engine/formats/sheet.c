/* Finding a table's header, and the roles that it or the user gives the columns. */
#include "formats/sheet.h"

#include "base/text.h"
#include "formats/exchange.h"

/* A title, credits and remarks above the header take a few lines. */
enum {
    MOST_TITLE_ROWS = 100,
    DENSITY_SAMPLE_ROWS = 2000
};

/* Pitch trackers step by 1 to 50 ms; the fastest notes come 60 ms apart, and not for long. */
#define DENSE_STEP_SECONDS 0.0501

/* Headings are folded, and stand between spaces, the plainest first. */
static const struct {
    const char *id, *title, *headings;
} roles[MELO_COLUMN_ROLE_COUNT] = {
    {"skip", N_("Leave out"), " "},
    {"start", N_("Start"),
     " start starttime begin begintime beginning onset onsettime time timestamp timecode from in tmin xmin t "
     "t1 position seconds anfang beginn zeit debut temps inicio tiempo "},
    {"end", N_("End"), " end endtime offset offsettime stop stoptime finish to out tmax xmax t2 ende fin "},
    {"duration", N_("Duration"), " duration dur length dauer duree duracion "},
    {"label", N_("Label"),
     " label labels text annotation bol svara swara syllable word lyric lyrics note name mark event "
     "transcription description etiquette etiqueta "},
    {"hz", N_("Pitch in Hz"), " hz f0 frequency freq pitch frequenz frequence frecuencia "},
    {"midi", N_("MIDI note"), " midi midinote midipitch notenumber "},
    {"tier", N_("Tier"), " tier tiername layer track "},
    {"confidence", N_("Confidence"), " confidence conf probability salience periodicity "},
    {"level", N_("Level"), " level velocity "},
    {"comment", N_("Comment"), " comment comments remark remarks notes "},
    {"value", N_("Other value"), " "},
    {"low", N_("Lowest Hz"), " low lowfreq lowfrequency minfreq "},
    {"high", N_("Highest Hz"), " high highfreq highfrequency maxfreq "},
    {"origin", N_("Origin"), " origin "},
    {"detail", N_("Details"), " detail "},
};

const char *melo_column_role_id(MeloColumnRole role)
{
    return roles[role].id;
}

const char *melo_column_role_title(MeloColumnRole role)
{
    return _(roles[role].title);
}

int melo_sheet_column(const MeloSheet *sheet, MeloColumnRole role)
{
    for (guint column = 0; column < sheet->columns; column++)
        if (sheet->roles[column] == role)
            return (int)column;
    return -1;
}

const char *melo_sheet_roles_text(const MeloSheet *sheet)
{
    g_autoptr(GString) text = g_string_new(NULL);
    for (guint column = 0; column < sheet->columns; column++)
        g_string_append_printf(text, "%s%s", column ? "," : "", roles[sheet->roles[column]].id);
    return melo_intern(text->str);
}

/* The role of a heading such as "Begin Time (ms)". `rank` is lower for a plainer name. */
static MeloColumnRole heading_role(const char *heading, double *scale, gsize *rank)
{
    static const struct {
        const char *suffix;
        double scale;
    } units[] = {{"", 1},
                 {"hhmmssms", 1},
                 {"hhmmss", 1},
                 {"hmmss", 1},
                 {"mmss", 1},
                 {"ssmsec", 1},
                 {"milliseconds", 1e-3},
                 {"msec", 1e-3},
                 {"ms", 1e-3},
                 {"inms", 1e-3},
                 {"inseconds", 1},
                 {"seconds", 1},
                 {"secs", 1},
                 {"sec", 1},
                 {"s", 1},
                 {"minutes", 60},
                 {"min", 60},
                 {"hz", 1}};

    g_autofree char *folded = melo_text_fold(heading);
    for (gsize u = 0; u < G_N_ELEMENTS(units); u++) {
        if (!g_str_has_suffix(folded, units[u].suffix))
            continue;
        g_autofree char *word =
            g_strdup_printf(" %.*s ", (int)(strlen(folded) - strlen(units[u].suffix)), folded);
        for (MeloColumnRole role = 0; role < MELO_COLUMN_ROLE_COUNT; role++) {
            const char *found = strstr(roles[role].headings, word);
            if (found) {
                *scale = units[u].scale;
                *rank = found - roles[role].headings;
                return role;
            }
        }
    }
    return *folded ? MELO_COLUMN_VALUE : MELO_COLUMN_SKIP;
}

static guint count_numbers(const MeloTable *table, guint row, guint *filled)
{
    guint numbers = 0;
    *filled = 0;
    for (guint column = 0; column < melo_table_width(table, row); column++) {
        double number;
        numbers += melo_table_number(melo_table_cell(table, row, column), &number);
        *filled += !melo_table_is_missing(melo_table_cell(table, row, column));
    }
    return numbers;
}

static bool names_a_start(const MeloTable *table, guint row)
{
    double scale;
    gsize rank;
    for (guint column = 0; column < melo_table_width(table, row); column++)
        if (heading_role(melo_table_cell(table, row, column), &scale, &rank) == MELO_COLUMN_START)
            return true;
    return false;
}

/* "#REF!" and "#N/A" are a spreadsheet's errors, in a row that was meant as an event. */
static bool is_comment(const MeloTable *table, guint row)
{
    const char *cell = melo_table_cell(table, row, 0);
    return *cell == '#' && (!cell[1] || cell[strspn(cell, G_CSET_A_2_Z "#/0!?")]);
}

/* A spreadsheet's last row, unless it has an origin as our own rows do. */
static bool is_total(const MeloSheet *sheet, guint row)
{
    if (row + 1 < melo_table_rows(sheet->table))
        return false;
    const int origin = melo_sheet_column(sheet, MELO_COLUMN_ORIGIN);
    g_autofree char *word = melo_text_fold(melo_table_cell(sheet->table, row, 0));
    return (g_str_equal(word, "total") || g_str_equal(word, "sum")) &&
           (origin < 0 || !*melo_table_cell(sheet->table, row, origin));
}

/* The header is the last row without numbers that names a start before the events begin. A title may hold a
 * number, so the events begin at a row with at least half as many as the next. */
static void find_header(MeloSheet *sheet)
{
    const MeloTable *table = sheet->table;
    const guint rows = melo_table_rows(table);
    guint first = rows, filled, next_filled;
    sheet->header = -1;
    for (guint row = 0; row < MIN(rows, MOST_TITLE_ROWS); row++) {
        const guint numbers = count_numbers(table, row, &filled);
        const bool before_events = first == rows && (filled > 1 || sheet->header < 0);
        /* What looked like the first event may have been a narrower line of the title. */
        const bool after_title =
            first < rows && sheet->header < 0 && row < first + 4 && filled > melo_table_width(table, first);
        if (numbers == 0 && (before_events || after_title) && names_a_start(table, row))
            sheet->header = (int)row;
        else if (numbers > 0 && first == rows && !is_comment(table, row) &&
                 (row + 1 == rows || numbers * 2 >= count_numbers(table, row + 1, &next_filled)))
            first = row;
    }
    sheet->first_row = sheet->header >= 0 ? (guint)sheet->header + 1 : first;
}

bool melo_sheet_row_is_event(const MeloSheet *sheet, guint row)
{
    const MeloTable *table = sheet->table;
    const int start = melo_sheet_column(sheet, MELO_COLUMN_START);
    double number;
    guint filled;
    if (is_total(sheet, row))
        return false;
    if (start >= 0 && melo_table_number(melo_table_cell(table, row, start), &number))
        return true;
    if (is_comment(table, row) || *melo_table_cell(table, row, 0) == '\\')
        return false;
    return count_numbers(table, row, &filled) > 0 || (filled > 1 && !names_a_start(table, row));
}

bool melo_sheet_is_dense(const MeloSheet *sheet, int start_column)
{
    const guint end = MIN(melo_table_rows(sheet->table), sheet->first_row + DENSITY_SAMPLE_ROWS);
    guint close = 0, steps = 0;
    double before = NAN, time;
    for (guint row = sheet->first_row; row < end; row++)
        if (melo_table_number(melo_table_cell(sheet->table, row, start_column), &time)) {
            steps += !isnan(before);
            close +=
                time != before && fabs(time - before) * sheet->scales[start_column] <= DENSE_STEP_SECONDS;
            before = time;
        }
    return close * 2 > steps;
}

typedef struct {
    guint numbers, texts;
    bool whole;
    double least, most;
} Values;

static Values values_of(const MeloSheet *sheet, guint column)
{
    Values values = {.whole = true, .least = INFINITY};
    for (guint row = sheet->first_row; row < melo_table_rows(sheet->table); row++) {
        const char *cell = melo_table_cell(sheet->table, row, column);
        double number;
        if (!melo_table_number(cell, &number)) {
            values.texts += !melo_table_is_missing(cell);
        } else if (number > 0) {
            values.numbers++;
            values.whole &= number == floor(number);
            values.least = MIN(values.least, number);
            values.most = MAX(values.most, number);
        }
    }
    return values;
}

/* What a heading leaves open: "value", a label under a name of the user's own, and the unit of "pitch". */
static void settle_headings(MeloSheet *sheet)
{
    for (guint column = 0; column < sheet->columns; column++) {
        g_autofree char *name = melo_text_fold(melo_table_cell(sheet->table, sheet->header, column));
        const MeloColumnRole role = sheet->roles[column];
        if (role != MELO_COLUMN_VALUE && !g_str_equal(name, "pitch") && !g_str_equal(name, "notes"))
            continue;
        const Values values = values_of(sheet, column);
        if (role != MELO_COLUMN_HZ && values.texts && melo_sheet_column(sheet, MELO_COLUMN_LABEL) < 0) {
            sheet->roles[column] = MELO_COLUMN_LABEL;
        } else if (g_str_equal(name, "value") && values.numbers && values.least >= 20 &&
                   melo_sheet_column(sheet, MELO_COLUMN_HZ) < 0) {
            sheet->roles[column] = MELO_COLUMN_HZ;
        }
        if (sheet->roles[column] == MELO_COLUMN_HZ && values.numbers && values.whole && values.most < 128) {
            const char *as_hz = melo_sheet_roles_text(sheet);
            sheet->roles[column] = MELO_COLUMN_MIDI;
            sheet->doubt = melo_intern_printf("%s | %s", melo_sheet_roles_text(sheet), as_hz);
        }
    }
}

static void roles_from_header(MeloSheet *sheet)
{
    gsize best[MELO_COLUMN_ROLE_COUNT] = {0};
    for (guint column = 0; column < sheet->columns; column++) {
        gsize rank = 0;
        MeloColumnRole role =
            heading_role(melo_table_cell(sheet->table, sheet->header, column), &sheet->scales[column], &rank);
        const int rival =
            role == MELO_COLUMN_SKIP || role == MELO_COLUMN_VALUE ? -1 : melo_sheet_column(sheet, role);
        if (rival >= 0 && rank < best[role])
            sheet->roles[rival] = MELO_COLUMN_VALUE;
        else if (rival >= 0)
            role = MELO_COLUMN_VALUE;
        best[role] = rank;
        sheet->roles[column] =
            role == MELO_COLUMN_SKIP && values_of(sheet, column).texts ? MELO_COLUMN_VALUE : role;
    }
    settle_headings(sheet);
}

static bool roles_from_option(MeloSheet *sheet, const char *option, GError **error)
{
    option = g_ascii_strcasecmp(option, "tony") == 0   ? "start,hz,duration,level,label"
             : g_ascii_strcasecmp(option, "pyin") == 0 ? "start,duration,hz"
                                                       : option;
    g_auto(GStrv) names = g_strsplit(option, ",", MELO_TABLE_MAX_COLUMNS);
    memset(sheet->roles, 0, sizeof sheet->roles);
    sheet->doubt = NULL;
    sheet->columns = MAX(sheet->columns, g_strv_length(names));
    for (guint column = 0; names[column]; column++) {
        gsize rank;
        double scale = 1;
        const MeloColumnRole role = g_ascii_strcasecmp(g_strstrip(names[column]), "skip") == 0
                                        ? MELO_COLUMN_SKIP
                                        : heading_role(names[column], &scale, &rank);
        const bool once = role != MELO_COLUMN_SKIP && role != MELO_COLUMN_VALUE;
        if (once && melo_sheet_column(sheet, role) >= 0)
            return melo_fail(error, MELO_ERROR_USAGE, _("Only one column can be “%s”"), roles[role].id);
        if (role == MELO_COLUMN_VALUE && g_ascii_strcasecmp(names[column], "value") != 0) {
            g_autoptr(GString) all = g_string_new(NULL);
            for (gsize i = 0; i < G_N_ELEMENTS(roles); i++)
                g_string_append_printf(all, "%s%s", i ? ", " : "", roles[i].id);
            return melo_fail(error, MELO_ERROR_USAGE, _("“%s” is not a value for %s; choose from %s"),
                             names[column], "columns", all->str);
        }
        sheet->roles[column] = role;
        sheet->scales[column] = scale != 1 ? scale : sheet->scales[column];
    }
    return melo_sheet_column(sheet, MELO_COLUMN_START) >= 0 ||
           melo_fail(error, MELO_ERROR_USAGE, _("One column must be the start"));
}

MeloSheet *melo_sheet_new(const MeloImport *import, GError **error)
{
    char *text = melo_import_text(import, error);
    g_autoptr(MeloSheet) sheet = g_new0(MeloSheet, 1);
    if (!text || !(sheet->table = melo_table_new(text, import->path, error)))
        return NULL;
    find_header(sheet);
    const guint rows = melo_table_rows(sheet->table);
    if (sheet->header < 0 && sheet->first_row == rows) {
        melo_import_fail(import, error, _("it has no rows with a time in them"));
        return NULL;
    }
    for (guint row = sheet->header < 0 ? sheet->first_row : (guint)sheet->header; row < rows; row++)
        sheet->columns = MAX(sheet->columns, melo_table_width(sheet->table, row));
    for (guint column = 0; column < MELO_TABLE_MAX_COLUMNS; column++)
        sheet->scales[column] = 1;
    const char *option = melo_detail_get(import->options, "columns");
    if (sheet->header >= 0)
        roles_from_header(sheet);
    else if (melo_is_blank(option))
        melo_sheet_guess_roles(sheet);
    return melo_is_blank(option) || roles_from_option(sheet, option, error) ? g_steal_pointer(&sheet) : NULL;
}

void melo_sheet_free(MeloSheet *sheet)
{
    g_clear_pointer(&sheet->table, melo_table_free);
    g_free(sheet);
}
