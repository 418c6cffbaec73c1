/* Rows of text fields, as CSV and its kin. */
#pragma once

#include "base/base.h"

/* Appends a text field, quoted if it must be, and led by "'" if a spreadsheet would take it for a formula. */
void melo_table_put_text(GString *out, const char *text);
/* The text of such a field. */
const char *melo_table_plain_text(const char *field);

enum {
    MELO_TABLE_MAX_COLUMNS = 256
};

/* The rows of a text that have something in them, split at whichever separator it uses. */
typedef struct MeloTable MeloTable;

/* Takes `text`, as melo_text_decode gives it. `path` is for the error. */
MeloTable *melo_table_new(char *text, const char *path, GError **error);
void melo_table_free(MeloTable *table);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MeloTable, melo_table_free)

/* A space means any run of them. */
char melo_table_separator(const MeloTable *table);
guint melo_table_rows(const MeloTable *table);
/* Up to the last cell of the row that has something in it. */
guint melo_table_width(const MeloTable *table, guint row);
/* The line of the text where the row starts, from 1. */
guint melo_table_line(const MeloTable *table, guint row);
/* "" past the end of the row. */
const char *melo_table_cell(const MeloTable *table, guint row, guint column);

/* A number or a time as a spreadsheet may show it: with a typographic minus, grouped thousands or a unit. */
bool melo_table_number(const char *cell, double *value);
/* Whether the cell is empty, or says so as "NA" and "--undefined--" do. */
bool melo_table_is_missing(const char *cell);
