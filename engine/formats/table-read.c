/* Splitting a text into rows and cells, in place, so that a long pitch track costs little memory. */
#include "formats/table.h"

#include "base/text.h"

/* Enough to tell the separator. */
enum {
    SAMPLE_BYTES = 16384
};

typedef struct {
    guint first, width, line;
} Row;

struct MeloTable {
    char *text;
    char separator;
    GPtrArray *cells;
    GArray *rows;
    guint faulty_line; /* of a row that is too wide or has an open quote */
};

static bool is_space(const char *text)
{
    return !text[strspn(text, " \t")];
}

static bool ends_cell(char letter, char separator)
{
    return !letter || letter == separator || letter == '\n';
}

/* NULL when the quote is not closed at the end of a cell, and so is part of the text. */
static char *closing_quote(char *opening, char separator)
{
    char *quote = opening;
    while ((quote = strchr(quote + 1, '"')) && quote[1] == '"')
        quote++;
    return quote && ends_cell(quote[1 + (separator == ' ' ? 0 : strspn(quote + 1, " "))], separator) ? quote
                                                                                                     : NULL;
}

/* Ends the cell at `*cursor` with a NUL, moves past it, and returns the letter that ended it. */
static char cut_cell(MeloTable *table, char **cursor, guint *line)
{
    char *from = *cursor, *opening = from + strspn(from, " ");
    if (table->separator == ' ')
        from = opening;
    char *to = from, *closing = *opening == '"' ? closing_quote(opening, table->separator) : NULL;
    g_ptr_array_add(table->cells, to);
    if (closing) {
        for (from = opening + 1; from < closing; from++) {
            from += *from == '"';
            *line += *from == '\n';
            *to++ = *from;
        }
        from++;
    } else if (*opening == '"' && !strchr(opening + 1, '"') && !table->faulty_line) {
        table->faulty_line = *line;
    }
    for (; !ends_cell(*from, table->separator); from++)
        if (!closing)
            to++;
    const char ending = *from;
    *to = '\0';
    *cursor = from + (ending != '\0');
    return ending;
}

static MeloTable *split(char *text, char separator)
{
    MeloTable *table = g_new(MeloTable, 1);
    *table = (MeloTable){text, separator, g_ptr_array_new(), g_array_new(FALSE, FALSE, sizeof(Row))};
    for (guint line = 1; *text && !table->faulty_line; line++) {
        Row row = {table->cells->len, 0, line};
        for (guint count = 1, more = true; more && !table->faulty_line; count++) {
            const char ending = cut_cell(table, &text, &line);
            more = ending && ending != '\n';
            if (!is_space(table->cells->pdata[table->cells->len - 1]))
                row.width = count;
            if (row.width > MELO_TABLE_MAX_COLUMNS)
                table->faulty_line = line;
            if (count > MELO_TABLE_MAX_COLUMNS)
                g_ptr_array_set_size(table->cells, (int)table->cells->len - 1);
        }
        row.width = MIN(row.width, MELO_TABLE_MAX_COLUMNS);
        g_ptr_array_set_size(table->cells, (int)(row.first + row.width));
        if (row.width)
            g_array_append_val(table->rows, row);
    }
    return table;
}

/* Two points for each row of several cells with a number among them. */
static guint rows_split(const MeloTable *table)
{
    guint score = 0;
    for (guint row = 0; row < melo_table_rows(table); row++) {
        const guint width = melo_table_width(table, row);
        double number;
        bool found = false;
        for (guint column = 0; !found && column < width; column++)
            found = melo_table_number(melo_table_cell(table, row, column), &number);
        /* One point for a lone number, as in "1,5;;". */
        score += found && (width > 1 || (table->separator != ',' && table->separator != ' '))
                     ? 1 + (width > 1)
                     : 0;
    }
    return score;
}

/* "0,0116" on every line is a list of times, unless both halves could be columns of their own. */
static bool is_list_with_decimal_commas(const MeloTable *table)
{
    bool sure = false;
    for (guint row = 0; row < melo_table_rows(table); row++) {
        const char *whole = melo_table_cell(table, row, 0), *fraction = melo_table_cell(table, row, 1);
        const gsize digits = strspn(fraction, "0123456789");
        if (!g_ascii_isdigit(*whole))
            continue;
        if (whole[strspn(whole, "0123456789:")] || fraction[digits] || melo_table_width(table, row) > 2)
            return false;
        sure |= digits > 4 || (digits > 1 && *fraction == '0');
    }
    return sure;
}

static char find_separator(char *text)
{
    /* Excel's own mark. */
    if (g_ascii_strncasecmp(text, "sep=", 4) == 0 && text[4] && text[4] != '\n' && text[5] == '\n') {
        const char separator = text[4];
        memset(text, ' ', 5);
        return separator;
    }
    char best = '\t';
    guint best_score = 0;
    for (const char *separator = "\t;,| "; *separator; separator++) {
        g_autoptr(MeloTable) sample = split(g_strndup(text, SAMPLE_BYTES), *separator);
        const guint score = rows_split(sample);
        const bool has_header =
            melo_table_rows(sample) && melo_table_width(sample, 0) > 1 && *separator != ' ';
        if (*separator == ',' && is_list_with_decimal_commas(sample))
            return best;
        /* A later separator must do clearly better, since commas and spaces also stand inside cells. */
        if ((score * 2 + has_header) * 4 > best_score * 5) {
            best = *separator;
            best_score = score * 2 + has_header;
        }
    }
    return best;
}

MeloTable *melo_table_new(char *text, const char *path, GError **error)
{
    g_autoptr(MeloTable) table = split(text, find_separator(text));
    if (!table->faulty_line)
        return g_steal_pointer(&table);
    melo_fail_file(error, MELO_ERROR_INVALID, path,
                   _("line %u has a quote that is never closed, or more than %d columns"), table->faulty_line,
                   MELO_TABLE_MAX_COLUMNS);
    return NULL;
}

void melo_table_free(MeloTable *table)
{
    g_free(table->text);
    g_ptr_array_unref(table->cells);
    g_array_unref(table->rows);
    g_free(table);
}

char melo_table_separator(const MeloTable *table)
{
    return table->separator;
}

guint melo_table_rows(const MeloTable *table)
{
    return table->rows->len;
}

guint melo_table_width(const MeloTable *table, guint row)
{
    return g_array_index(table->rows, Row, row).width;
}

guint melo_table_line(const MeloTable *table, guint row)
{
    return g_array_index(table->rows, Row, row).line;
}

const char *melo_table_cell(const MeloTable *table, guint row, guint column)
{
    const Row *found = &g_array_index(table->rows, Row, row);
    return column < found->width ? table->cells->pdata[found->first + column] : "";
}

bool melo_table_number(const char *cell, double *value)
{
    if (melo_parse_number(cell, value))
        return true;
    /* Of a point and a comma together, the earlier groups thousands. */
    const char *point = strrchr(cell, '.'), *comma = strrchr(cell, ',');
    const char *grouping = point && comma ? MIN(point, comma) : NULL;
    if (grouping && (strspn(grouping + 1, "0123456789") != 3 || grouping + 4 != MAX(point, comma)))
        return false;
    char plain[64];
    gsize length = 0;
    for (const char *at = cell; *at; at = g_utf8_next_char(at)) {
        const gunichar letter = g_utf8_get_char_validated(at, -1);
        if (length + 1 == sizeof plain || letter > 0x10FFFF)
            return false;
        /* No-break spaces pad and group; a plain space between digits parts two numbers. */
        if (letter == 0xA0 || letter == 0x202F || letter == 0x200B || (grouping && *at == *grouping) ||
            (at == cell && *at == '\''))
            continue;
        plain[length++] = letter == 0x2212            ? '-'
                          : letter == 0xFF0E          ? '.'
                          : g_unichar_isdigit(letter) ? '0' + g_unichar_digit_value(letter)
                          : letter < 128              ? g_ascii_tolower(*at)
                                                      : '?';
    }
    plain[length] = '\0';
    length = strlen(g_strchomp(plain));
    if (g_str_has_suffix(plain, "hz") || g_str_has_suffix(plain, " s"))
        plain[length - 2] = '\0';
    MeloTime time_us;
    if (!strchr(plain, ':'))
        return melo_parse_number(plain, value);
    if (!melo_parse_time(plain, &time_us))
        return false;
    *value = melo_seconds(time_us);
    return true;
}

bool melo_table_is_missing(const char *cell)
{
    static const char *const words[] = {"",     "-",   "?",    "na",   "n/a",
                                        "#n/a", "nan", "null", "none", "--undefined--"};
    cell += strspn(cell, " \t");
    for (gsize i = 0; !g_ascii_isdigit(*cell) && i < G_N_ELEMENTS(words); i++)
        if (g_ascii_strncasecmp(cell, words[i], strlen(words[i])) == 0 && is_space(cell + strlen(words[i])))
            return true;
    return false;
}
