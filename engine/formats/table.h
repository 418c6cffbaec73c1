/* Rows of text fields, as CSV and its kin. */
#pragma once

#include "base/base.h"

/* Appends a text field, quoted if it must be, and led by "'" if a spreadsheet would take it for a formula. */
void melo_table_put_text(GString *out, const char *text);
/* The text of such a field. */
const char *melo_table_plain_text(const char *field);

/* Reads the next row and moves `*cursor` past it; NULL at the end of the text. */
GStrv melo_table_next_row(const char **cursor, char separator);
