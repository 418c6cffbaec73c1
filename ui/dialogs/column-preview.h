/* The first rows of a table, with a choice of role above each column. */
#pragma once

#include "formats/sheet.h"

#include <adwaita.h>

GtkWidget *melo_column_preview_new(const MeloSheet *sheet);
/* The choices, as a value of the option "columns". Interned. */
const char *melo_column_preview_roles(GtkWidget *widget);
/* Keeps the dialog's response enabled only while a column is the start. */
void melo_column_preview_guard(GtkWidget *widget, AdwMessageDialog *dialog, const char *response);
