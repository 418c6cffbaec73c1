/* Reading a table whose columns are known as events, or as a pitch track. */
#include "formats/sheet.h"

#include "base/paths.h"
#include "base/text.h"
#include "formats/exchange.h"
#include "formats/pitch-points.h"

#define MIDI_A4 69

typedef struct {
    const MeloImport *import;
    const MeloSheet *sheet;
    int columns[MELO_COLUMN_ROLE_COUNT];
    bool exact; /* our own CSV, where spaces round a label are part of it */
    guint row;
} Reader;

static const char *cell_of(const Reader *reader, MeloColumnRole role)
{
    return reader->columns[role] < 0
               ? ""
               : melo_table_cell(reader->sheet->table, reader->row, reader->columns[role]);
}

static const char *cell_text(const Reader *reader, const char *cell)
{
    g_autofree char *copy = g_strdup(cell);
    return melo_intern(melo_table_plain_text(reader->exact ? copy : g_strstrip(copy)));
}

static const char *label_text(const Reader *reader)
{
    const MeloSheet *sheet = reader->sheet;
    const int first = reader->columns[MELO_COLUMN_LABEL];
    if (first < 0 || melo_table_separator(sheet->table) != ' ')
        return cell_text(reader, cell_of(reader, MELO_COLUMN_LABEL));
    g_autoptr(GString) words = g_string_new(cell_of(reader, MELO_COLUMN_LABEL));
    for (guint column = first + 1; column < sheet->columns && sheet->roles[column] == MELO_COLUMN_SKIP;
         column++)
        g_string_append_printf(words, " %s", melo_table_cell(sheet->table, reader->row, column));
    return cell_text(reader, words->str);
}

static bool refuse_cell(const Reader *reader, MeloColumnRole role, GError **error)
{
    g_autofree char *shown =
        g_utf8_substring(cell_of(reader, role), 0, MIN(40, g_utf8_strlen(cell_of(reader, role), -1)));
    return melo_import_fail(reader->import, error, _("line %u: “%s” is not a value for the column “%s”"),
                            melo_table_line(reader->sheet->table, reader->row), shown,
                            melo_column_role_id(role));
}

/* Leaves `value` as it is when the cell is empty. */
static bool take_number(const Reader *reader, MeloColumnRole role, double *value, GError **error)
{
    const char *cell = cell_of(reader, role);
    if (role != MELO_COLUMN_START && melo_table_is_missing(cell))
        return true;
    if (melo_table_number(cell, value)) {
        *value *= strchr(cell, ':') ? 1 : reader->sheet->scales[reader->columns[role]];
        return role > MELO_COLUMN_DURATION || fabs(*value) <= melo_seconds(MELO_TIME_MAX) ||
               refuse_cell(reader, role, error);
    }
    const MeloTuning letters = melo_tuning_default();
    if (role == MELO_COLUMN_HZ && (*value = melo_tuning_parse_name(&letters, cell_text(reader, cell))) > 0)
        return true;
    g_autofree char *percent = g_strdelimit(g_strdup(cell), "%", ' ');
    if (role != MELO_COLUMN_CONFIDENCE || !melo_table_number(percent, value))
        return refuse_cell(reader, role, error);
    *value /= 100;
    return true;
}

static bool read_numbers(const Reader *reader, MeloEvent *event, GError **error)
{
    double start = 0, end = NAN, duration = 0, midi = 0;
    if (!take_number(reader, MELO_COLUMN_START, &start, error) ||
        !take_number(reader, MELO_COLUMN_END, &end, error) ||
        !take_number(reader, MELO_COLUMN_DURATION, &duration, error) ||
        !take_number(reader, MELO_COLUMN_MIDI, &midi, error) ||
        !take_number(reader, MELO_COLUMN_HZ, &event->hz, error) ||
        !take_number(reader, MELO_COLUMN_CONFIDENCE, &event->confidence, error))
        return false;
    event->start_us = melo_import_time(start);
    event->end_us = melo_import_time(isnan(end) ? start + duration : end);
    if (midi > 0 && event->hz <= 0)
        event->hz = melo_hz(100 * (MIN(midi, 200) - MIDI_A4), 440);
    return event->end_us >= event->start_us ||
           melo_import_fail(reader->import, error, _("line %u ends before it starts"),
                            melo_table_line(reader->sheet->table, reader->row));
}

static const char *read_detail(const Reader *reader)
{
    const MeloSheet *sheet = reader->sheet;
    const char *detail = cell_text(reader, cell_of(reader, MELO_COLUMN_DETAIL));
    for (guint column = 0, others = 0; column < sheet->columns; column++) {
        const MeloColumnRole role = sheet->roles[column];
        const char *cell = melo_table_cell(sheet->table, reader->row, column),
                   *key = role == MELO_COLUMN_LOW    ? "low-hz"
                          : role == MELO_COLUMN_HIGH ? "high-hz"
                                                     : NULL;
        double number;
        if (role == MELO_COLUMN_LEVEL && melo_table_number(cell, &number)) {
            detail = melo_detail_set_number(detail, "velocity",
                                            CLAMP(number > 1 ? number / 127 : number, 0, 1), 3);
        } else if (key && melo_table_number(cell, &number)) {
            detail = melo_detail_set_number(detail, key, number, 3);
        } else if (role == MELO_COLUMN_VALUE) {
            key = sheet->header >= 0 ? cell_text(reader, melo_table_cell(sheet->table, sheet->header, column))
                                     : "";
            key = *key ? key : ++others > 1 ? melo_intern_printf("value-%u", others) : "value";
            if (*cell)
                detail = melo_detail_set(detail, key, cell_text(reader, cell));
        }
    }
    return detail;
}

static bool add_event(const Reader *reader, MeloEvent *event, MeloDocument *document, GError **error)
{
    event->label = label_text(reader);
    event->detail = read_detail(reader);
    event->comment = melo_detail_get(event->detail, "comment");
    if (event->comment)
        event->detail = melo_detail_set(event->detail, "comment", NULL);
    else
        event->comment = cell_text(reader, cell_of(reader, MELO_COLUMN_COMMENT));
    melo_origin_parse(cell_text(reader, cell_of(reader, MELO_COLUMN_ORIGIN)), &event->origin);
    const char *name = cell_text(reader, cell_of(reader, MELO_COLUMN_TIER));
    if (!*name)
        name = reader->columns[MELO_COLUMN_HZ] >= 0 || reader->columns[MELO_COLUMN_MIDI] >= 0 ? "notes"
                                                                                              : "labels";
    const MeloTier *tier = melo_document_tier_named(document, name);
    if (!tier)
        tier = melo_import_add_tier(reader->import, document, name, MELO_TIER_TEXT, error);
    return tier && melo_import_add_event(reader->import, document, tier->id, event, error);
}

static bool is_pitch_track(const Reader *reader)
{
    const int *columns = reader->columns;
    if (columns[MELO_COLUMN_HZ] < 0 || columns[MELO_COLUMN_END] >= 0 || columns[MELO_COLUMN_DURATION] >= 0 ||
        columns[MELO_COLUMN_TIER] >= 0)
        return false;
    return columns[MELO_COLUMN_LABEL] < 0 || melo_sheet_is_dense(reader->sheet, columns[MELO_COLUMN_START]);
}

static bool read_rows(Reader *reader, MeloDocument *document, GError **error)
{
    const MeloSheet *sheet = reader->sheet;
    g_autoptr(GArray) points = is_pitch_track(reader) ? melo_pitch_points_new() : NULL;
    guint skipped = 0, first_skipped = 0;
    for (reader->row = sheet->first_row; reader->row < melo_table_rows(sheet->table); reader->row++) {
        if (!melo_sheet_row_is_event(sheet, reader->row)) {
            first_skipped = skipped++ ? first_skipped : melo_table_line(sheet->table, reader->row);
            continue;
        }
        MeloEvent event = melo_imported_event();
        if (!read_numbers(reader, &event, error) || (!points && !add_event(reader, &event, document, error)))
            return false;
        if (points)
            melo_pitch_points_add(points, event.start_us, event.hz, event.confidence);
    }
    if (skipped)
        melo_format_note(reader->import->notes,
                         _("Lines that are not events were left out: %u, from line %u."), skipped,
                         first_skipped);
    return !points || melo_pitch_points_store(reader->import, points, document, error);
}

bool melo_sheet_read(const MeloImport *import, MeloDocument *document, GError **error)
{
    g_autoptr(MeloSheet) sheet = melo_sheet_new(import, error);
    if (!sheet)
        return false;
    if (sheet->doubt)
        return melo_fail_file(error, MELO_ERROR_USAGE, import->path,
                              _("its columns are ambiguous; name them with --columns, such as: %s"),
                              sheet->doubt);
    Reader reader = {import, sheet};
    for (MeloColumnRole role = 0; role < MELO_COLUMN_ROLE_COUNT; role++)
        reader.columns[role] = melo_sheet_column(sheet, role);
    /* A file typed with spaces after its commas has them before the origin too. */
    reader.exact = reader.columns[MELO_COLUMN_ORIGIN] >= 0;
    if (reader.exact && sheet->first_row < melo_table_rows(sheet->table))
        reader.exact =
            !strchr(melo_table_cell(sheet->table, sheet->first_row, reader.columns[MELO_COLUMN_ORIGIN]), ' ');
    if (!read_rows(&reader, document, error))
        return false;
    if (sheet->guessed && sheet->columns > 1 && melo_document_tier_count(document) > 0)
        melo_format_note(import->notes, _("There is no header, so the columns were read as %s."),
                         melo_sheet_roles_text(sheet));
    for (guint i = 0; i < melo_document_tier_count(document); i++)
        melo_import_guess_kind(document, melo_document_tier_at(document, i)->id);
    melo_import_restore_tradition(document);
    for (guint i = 0; reader.columns[MELO_COLUMN_HZ] >= 0 && i < melo_document_tier_count(document); i++)
        melo_import_unname_pitches(document, melo_document_tier_at(document, i)->id, false);
    return true;
}

static const MeloOption options[] = {
    {"columns", NULL, N_("What a table's columns are, such as start,hz,duration,label; or tony, or pyin"),
     MELO_OPTION_TEXT},
    {"encoding", NULL,
     N_("The encoding of a text file that is not Unicode, such as shift_jis or windows-1251"),
     MELO_OPTION_TEXT},
    {NULL}};

const MeloFormat melo_spreadsheet_format = {.id = "spreadsheet",
                                            .title = N_("Table from a spreadsheet"),
                                            .extensions = "csv tsv tab lab",
                                            .read_options = options,
                                            .read = melo_sheet_read};

bool melo_import_is_sheet(const MeloImport *import)
{
    if (!melo_path_has_extension(import->path, "txt"))
        return melo_format_has_extension(&melo_spreadsheet_format, import->path);
    const MeloFormat *format;
    for (guint i = 0; (format = melo_format_at(i)); i++)
        if (format->recognise && melo_format_has_extension(format, import->path) && format->recognise(import))
            return false;
    g_autofree char *text = melo_import_text(import, NULL);
    return text && !melo_audacity_is_plain(text);
}
