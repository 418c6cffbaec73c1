/* What the columns of a table without a header can be. Each layout that programs write is scored against the
 * values; when two score alike, the user must choose. */
#include "formats/sheet.h"

enum {
    MOST_NUMERIC = 4,
    SAMPLE_ROWS = 5000,
    IMPOSSIBLE = -100,
    OUR_ORIGIN_COLUMN = 6
};

/* The range of hearing. */
#define LOWEST_HZ 20.0
#define HIGHEST_HZ 20000.0
/* Times are written to the millisecond or better. */
#define SAME_SECONDS 0.002

#define R(role) MELO_COLUMN_##role

/* The numeric columns after the start. */
static const MeloColumnRole layouts[][MOST_NUMERIC - 1] = {
    {R(SKIP)},
    {R(END)},
    {R(DURATION)},
    {R(HZ)},
    {R(LABEL)},
    {R(VALUE)},
    {R(HZ), R(DURATION)},
    {R(DURATION), R(HZ)},
    {R(END), R(HZ)},
    {R(HZ), R(END)},
    {R(HZ), R(CONFIDENCE)},
    {R(END), R(DURATION)},
    {R(END), R(LABEL)},
    {R(MIDI), R(DURATION)},
    {R(DURATION), R(MIDI)},
    {R(END), R(MIDI)},
    {R(VALUE), R(DURATION)},
    {R(DURATION), R(VALUE)},
    {R(END), R(VALUE)},
    {R(HZ), R(DURATION), R(LEVEL)},
    {R(DURATION), R(HZ), R(LEVEL)},
    {R(MIDI), R(DURATION), R(LEVEL)},
    {R(DURATION), R(MIDI), R(LEVEL)},
    {R(END), R(LOW), R(HIGH)},
    {R(END), R(HZ), R(CONFIDENCE)},
    {R(END), R(DURATION), R(LABEL)},
};

typedef struct {
    double values[MOST_NUMERIC]; /* NAN where the cell is empty */
} Numbers;

typedef struct {
    GArray *rows; /* of Numbers */
    bool dense, has_text;
} Sample;

/* How many of a column's values have each property. */
typedef struct {
    guint count, pairs, audible, silent, whole, small, fractions, negative, midi, before_start,
        below_previous, difference;
    guint overlap_as_end, far_as_end, overlap_as_duration, far_as_duration, tiling, whole_starts;
} Tally;

static Tally tally_column(const Sample *sample, int column)
{
    Tally tally = {0};
    for (guint i = 0; i < sample->rows->len; i++) {
        const double *row = g_array_index(sample->rows, Numbers, i).values, value = row[column],
                     start = row[0];
        if (isnan(value))
            continue;
        tally.count++;
        tally.audible += fabs(value) >= LOWEST_HZ && fabs(value) <= HIGHEST_HZ;
        tally.silent += value == 0 || value == -1;
        tally.whole += value == floor(value);
        tally.whole_starts += start == floor(start);
        tally.small += value < LOWEST_HZ;
        tally.fractions += value >= 0 && value <= 1;
        tally.negative += value < 0;
        tally.midi += value >= LOWEST_HZ && value < 128;
        tally.before_start += value < start;
        tally.below_previous += value < row[column - 1];
        tally.difference += column > 1 && fabs(row[1] - start - value) < SAME_SECONDS;
        const double next =
            i + 1 < sample->rows->len ? g_array_index(sample->rows, Numbers, i + 1).values[0] : NAN;
        if (!(next > start))
            continue;
        tally.pairs++;
        tally.overlap_as_end += value > next + SAME_SECONDS;
        tally.far_as_end += value > next + LOWEST_HZ / 2;
        tally.overlap_as_duration += start + value > next + SAME_SECONDS;
        tally.far_as_duration += start + value > next + LOWEST_HZ / 2;
        tally.tiling += fabs(start + value - next) < SAME_SECONDS;
    }
    return tally;
}

/* 2 for values that suit the role, more when they could hardly be anything else, and less when they only do
 * not rule it out. */
static int fit(const Sample *sample, const Tally *t, MeloColumnRole role, bool alone)
{
    const bool pitches = t->audible + t->silent == t->count && (t->audible || sample->dense);
    switch (role) {
    case MELO_COLUMN_END:
        /* A stray end before its start is a fault to report. */
        return t->before_start * 5 > t->count || t->far_as_end * 2 > t->pairs ? IMPOSSIBLE
               : t->pairs ? 3 + (t->overlap_as_end * 2 < t->pairs)
                          : 2;
    case MELO_COLUMN_DURATION:
        if (t->negative || t->far_as_duration * 2 > t->pairs)
            return IMPOSSIBLE;
        return t->difference == t->count                                           ? 5
               : t->tiling * 2 > t->pairs && !sample->dense                        ? 3
               : t->overlap_as_duration * 2 > t->pairs || (alone && sample->dense) ? 1
                                                                                   : 2;
    case MELO_COLUMN_HZ:
        return pitches ? 2 + sample->dense : IMPOSSIBLE;
    case MELO_COLUMN_LOW:
        return t->negative ? IMPOSSIBLE : 2;
    case MELO_COLUMN_HIGH:
        return pitches && !t->below_previous ? 2 : IMPOSSIBLE;
    case MELO_COLUMN_MIDI:
        return t->midi < t->count ? IMPOSSIBLE : t->whole == t->count ? 2 : 1;
    case MELO_COLUMN_CONFIDENCE:
        return t->fractions < t->count ? IMPOSSIBLE : sample->dense ? 3 : 1;
    case MELO_COLUMN_LEVEL:
        return t->fractions == t->count || t->whole == t->count ? 2 : IMPOSSIBLE;
    case MELO_COLUMN_LABEL:
        /* Beats are often numbered. */
        return sample->has_text                                                             ? IMPOSSIBLE
               : t->whole == t->count && t->small == t->count && t->whole_starts < t->count ? 4
                                                                                            : 1;
    default:
        /* Sonic Visualiser's text layers have a height between the time and the text. */
        return alone && sample->has_text && t->fractions == t->count ? 2 : 0;
    }
}

static Sample take_sample(const MeloSheet *sheet, const GArray *rows, const guint *numeric, guint count)
{
    Sample sample = {g_array_new(FALSE, FALSE, sizeof(Numbers)), melo_sheet_is_dense(sheet, (int)numeric[0]),
                     melo_sheet_column(sheet, MELO_COLUMN_LABEL) >= 0};
    for (guint i = 0; i < rows->len; i++) {
        Numbers numbers = {{NAN, NAN, NAN, NAN}};
        for (guint k = 0; k < count; k++)
            melo_table_number(melo_table_cell(sheet->table, g_array_index(rows, guint, i), numeric[k]),
                              &numbers.values[k]);
        g_array_append_val(sample.rows, numbers);
    }
    return sample;
}

static void choose_layout(MeloSheet *sheet, const GArray *rows, const guint *numeric, guint count)
{
    const Sample sample = take_sample(sheet, rows, numeric, count);
    Tally tallies[MOST_NUMERIC];
    for (guint k = 1; k < count; k++)
        tallies[k] = tally_column(&sample, (int)k);
    MeloSheet trial = *sheet;
    g_autoptr(GString) tied = g_string_new(NULL);
    int best = 0, ties = 0;
    for (gsize i = 0; i < G_N_ELEMENTS(layouts); i++) {
        guint length = 1;
        int score = 0;
        while (length < MOST_NUMERIC && layouts[i][length - 1] != MELO_COLUMN_SKIP)
            length++;
        for (guint k = 1; length == count && k < count; k++) {
            trial.roles[numeric[k]] = layouts[i][k - 1];
            score += fit(&sample, &tallies[k], layouts[i][k - 1], count == 2);
        }
        if (length != count || score < best)
            continue;
        if (score > best || ties == 0) {
            memcpy(sheet->roles, trial.roles, sizeof trial.roles);
            g_string_truncate(tied, 0);
            best = score;
            ties = 0;
        }
        g_string_append_printf(tied, "%s%s", ties++ ? " | " : "", melo_sheet_roles_text(&trial));
    }
    if (ties != 1 || (count > 1 && best < 2))
        sheet->doubt = ties ? melo_intern(tied->str) : melo_sheet_roles_text(sheet);
    g_array_unref(sample.rows);
}

static bool is_our_csv(MeloSheet *sheet)
{
    static const MeloColumnRole ours[] = {R(TIER), R(START),      R(END),    R(LABEL),
                                          R(HZ),   R(CONFIDENCE), R(ORIGIN), R(DETAIL)};
    MeloOrigin origin;
    if (!melo_origin_parse(melo_table_cell(sheet->table, sheet->first_row, OUR_ORIGIN_COLUMN), &origin))
        return false;
    memcpy(sheet->roles, ours, sizeof ours);
    return true;
}

void melo_sheet_guess_roles(MeloSheet *sheet)
{
    sheet->guessed = true;
    if (is_our_csv(sheet))
        return;
    /* From the whole length, since a pitch track may start with minutes of silence. */
    g_autoptr(GArray) rows = g_array_new(FALSE, FALSE, sizeof(guint));
    const guint total = melo_table_rows(sheet->table), stride = (total - sheet->first_row) / SAMPLE_ROWS + 1;
    for (guint row = sheet->first_row; row < total; row += stride)
        if (melo_sheet_row_is_event(sheet, row))
            g_array_append_val(rows, row);
    guint numeric[MELO_TABLE_MAX_COLUMNS], count = 0;
    for (guint column = 0; column < sheet->columns; column++) {
        guint numbers = 0, texts = 0;
        for (guint i = 0; i < rows->len; i++) {
            const char *cell = melo_table_cell(sheet->table, g_array_index(rows, guint, i), column);
            double number;
            if (melo_table_number(cell, &number))
                numbers++;
            else
                texts += !melo_table_is_missing(cell);
        }
        const int label = melo_sheet_column(sheet, MELO_COLUMN_LABEL);
        /* Words with spaces between them are one label, numbers and all. */
        if (label >= 0 && count > 0 && (guint)label > numeric[0] && melo_table_separator(sheet->table) == ' ')
            break;
        /* A stray word in a column of times is a fault to report, not a label. */
        if (numbers > texts * (count ? 4 : 1)) {
            sheet->roles[column] = count ? MELO_COLUMN_VALUE : MELO_COLUMN_START;
            numeric[count++] = column;
        } else if (texts) {
            /* ELAN writes the tier before the times, and the label after. */
            const bool after_tier = label >= 0 && count > 0 && (guint)label < numeric[0];
            if (after_tier)
                sheet->roles[label] = MELO_COLUMN_TIER;
            sheet->roles[column] = label < 0 || after_tier ? MELO_COLUMN_LABEL : MELO_COLUMN_VALUE;
        }
    }
    if (count > 0 && count <= MOST_NUMERIC)
        choose_layout(sheet, rows, numeric, count);
    else
        sheet->doubt = melo_sheet_roles_text(sheet);
}
