/* A table of events from a spreadsheet or another program, and what each of its columns means. */
#pragma once

#include "formats/format.h"
#include "formats/table.h"

typedef enum {
    MELO_COLUMN_SKIP,
    MELO_COLUMN_START,
    MELO_COLUMN_END,
    MELO_COLUMN_DURATION,
    MELO_COLUMN_LABEL,
    MELO_COLUMN_HZ,
    MELO_COLUMN_MIDI,
    MELO_COLUMN_TIER,
    MELO_COLUMN_CONFIDENCE,
    MELO_COLUMN_LEVEL,
    MELO_COLUMN_COMMENT,
    MELO_COLUMN_VALUE, /* kept in the detail, under the column's heading; there may be many */
    MELO_COLUMN_LOW,
    MELO_COLUMN_HIGH,
    MELO_COLUMN_ORIGIN,
    MELO_COLUMN_DETAIL,
    MELO_COLUMN_ROLE_COUNT,
} MeloColumnRole;

/* As the option "columns" spells it. */
const char *melo_column_role_id(MeloColumnRole role);
const char *melo_column_role_title(MeloColumnRole role);

typedef struct {
    MeloTable *table;
    int header;      /* its row, or -1 */
    guint first_row; /* of the events */
    guint columns;
    MeloColumnRole roles[MELO_TABLE_MAX_COLUMNS];
    double scales[MELO_TABLE_MAX_COLUMNS]; /* from a column's unit to seconds */
    bool guessed;                          /* the roles come from the values, not from a header or option */
    const char *doubt;                     /* the values of "columns" that fit equally well, or NULL */
} MeloSheet;

/* Takes the roles from the option "columns", or else the header, or else the values. In doubt they are the
 * likeliest. */
MeloSheet *melo_sheet_new(const MeloImport *import, GError **error);
void melo_sheet_free(MeloSheet *sheet);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MeloSheet, melo_sheet_free)

/* The first column of that role, or -1. */
int melo_sheet_column(const MeloSheet *sheet, MeloColumnRole role);
/* The roles as a value of "columns". Interned. */
const char *melo_sheet_roles_text(const MeloSheet *sheet);
/* False for a comment, a repeated header, a heading among the rows or a total. */
bool melo_sheet_row_is_event(const MeloSheet *sheet, guint row);
/* Whether the rows follow one another as closely as the frames of a pitch track. */
bool melo_sheet_is_dense(const MeloSheet *sheet, int start_column);

/* Sets the roles, and perhaps the doubt, of a table without a header. */
void melo_sheet_guess_roles(MeloSheet *sheet);

/* Reads any such table as tiers or a pitch curve. Ambiguous columns fail with MELO_ERROR_USAGE. */
bool melo_sheet_read(const MeloImport *import, MeloDocument *document, GError **error);

/* Whether the file is read as a sheet, so that the option "columns" applies to it. */
bool melo_import_is_sheet(const MeloImport *import);
/* Whether a text is Audacity's labels as it writes them, rather than some other table. */
bool melo_audacity_is_plain(const char *text);
