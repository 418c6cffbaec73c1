/* A scrolling list of any length whose rows are three short texts, made only when they are seen. */
#pragma once

#include <gtk/gtk.h>

enum {
    MELO_ROW_CELLS = 3
};

typedef void (*MeloRowTextFunc)(guint row, GString *cells[MELO_ROW_CELLS], gpointer data);
typedef void (*MeloRowChosenFunc)(guint row, gpointer data);

GtkWidget *melo_row_list_new(MeloRowTextFunc text, MeloRowChosenFunc chosen, gpointer data);
/* Also shows each row's text afresh. */
void melo_row_list_set_count(GtkWidget *list, guint count);
