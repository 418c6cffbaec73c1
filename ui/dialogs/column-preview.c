#include "dialogs/column-preview.h"

enum {
    SHOWN_ROWS = 6,
    CELL_LETTERS = 16,
    WIDEST = 860,
    SPARE_WIDTH = 64 /* a drop-down is measured without its text until it is in a window */
};

typedef struct {
    guint columns;
    GtkDropDown *choices[MELO_TABLE_MAX_COLUMNS];
    AdwMessageDialog *dialog;
    const char *response;
} Preview;

static Preview *preview_of(GtkWidget *widget)
{
    return g_object_get_data(G_OBJECT(widget), "melo-preview");
}

static void update_response(const Preview *preview)
{
    bool has_start = false;
    for (guint i = 0; i < preview->columns; i++)
        has_start |= gtk_drop_down_get_selected(preview->choices[i]) == MELO_COLUMN_START;
    if (preview->dialog)
        adw_message_dialog_set_response_enabled(preview->dialog, preview->response, has_start);
}

/* The column that had the role takes this one's old role, so that one choice turns Tony's order into pYIN's.
 */
static void on_role_chosen(GtkDropDown *choice, GParamSpec *unused, const Preview *preview)
{
    const guint role = gtk_drop_down_get_selected(choice),
                old = GPOINTER_TO_UINT(g_object_get_data(G_OBJECT(choice), "melo-role"));
    g_object_set_data(G_OBJECT(choice), "melo-role", GUINT_TO_POINTER(role));
    for (guint i = 0; i < preview->columns && role != MELO_COLUMN_SKIP && role != MELO_COLUMN_VALUE; i++)
        if (preview->choices[i] != choice && gtk_drop_down_get_selected(preview->choices[i]) == role)
            gtk_drop_down_set_selected(preview->choices[i], old);
    update_response(preview);
}

static GtkWidget *choice_new(Preview *preview, guint column, MeloColumnRole chosen)
{
    GtkStringList *titles = gtk_string_list_new(NULL);
    for (MeloColumnRole role = 0; role < MELO_COLUMN_ROLE_COUNT; role++)
        gtk_string_list_append(titles, melo_column_role_title(role));
    /* Not melo_drop_down_new, which would shorten the role to fit a narrow column. */
    GtkWidget *choice = gtk_drop_down_new(G_LIST_MODEL(titles), NULL);
    gtk_accessible_update_property(GTK_ACCESSIBLE(choice), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                   melo_intern_printf(_("Column %u"), column + 1), -1);
    preview->choices[column] = GTK_DROP_DOWN(choice);
    gtk_drop_down_set_selected(preview->choices[column], chosen);
    gtk_widget_set_margin_bottom(choice, 6);
    g_object_set_data(G_OBJECT(choice), "melo-role", GUINT_TO_POINTER(chosen));
    g_signal_connect(choice, "notify::selected", G_CALLBACK(on_role_chosen), preview);
    return choice;
}

static void add_row(GtkGrid *grid, int place, const MeloSheet *sheet, guint row)
{
    for (guint column = 0; column < sheet->columns; column++) {
        const char *cell = melo_table_cell(sheet->table, row, column);
        g_autofree char *start = g_utf8_substring(cell, 0, MIN(g_utf8_strlen(cell, -1), 4 * CELL_LETTERS));
        GtkWidget *label =
            g_object_new(GTK_TYPE_LABEL, "label", start, "xalign", 0.0, "single-line-mode", TRUE, "ellipsize",
                         PANGO_ELLIPSIZE_END, "max-width-chars", CELL_LETTERS, "width-chars",
                         (int)MIN(g_utf8_strlen(start, -1) + 1, CELL_LETTERS), "margin-start", 10, NULL);
        gtk_widget_add_css_class(label, (int)row == sheet->header ? "heading" : "numeric");
        gtk_grid_attach(grid, label, (int)column, place, 1, 1);
    }
}

GtkWidget *melo_column_preview_new(const MeloSheet *sheet)
{
    Preview *preview = g_new0(Preview, 1);
    preview->columns = sheet->columns;
    GtkGrid *grid =
        g_object_new(GTK_TYPE_GRID, "column-spacing", 6, "row-spacing", 4, "halign", GTK_ALIGN_CENTER, NULL);
    for (guint column = 0; column < sheet->columns; column++)
        gtk_grid_attach(grid, choice_new(preview, column, sheet->roles[column]), (int)column, 0, 1, 1);
    const guint first = sheet->header >= 0 ? (guint)sheet->header : sheet->first_row;
    for (guint i = 0; i < SHOWN_ROWS && first + i < melo_table_rows(sheet->table); i++)
        add_row(grid, (int)i + 1, sheet, first + i);
    /* A message dialog is only as wide as its child insists, and a scrolling child insists on little. */
    int width;
    gtk_widget_measure(GTK_WIDGET(grid), GTK_ORIENTATION_HORIZONTAL, -1, NULL, &width, NULL, NULL);
    const bool scrolls = width + (int)sheet->columns * SPARE_WIDTH > WIDEST;
    gtk_widget_set_margin_bottom(GTK_WIDGET(grid), scrolls ? 30 : 0);
    GtkWidget *scrolled =
        g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", grid, "vscrollbar-policy", GTK_POLICY_NEVER,
                     "hscrollbar-policy", scrolls ? GTK_POLICY_AUTOMATIC : GTK_POLICY_NEVER,
                     "overlay-scrolling", FALSE, "min-content-width", scrolls ? WIDEST : -1, NULL);
    gtk_viewport_set_scroll_to_focus(
        GTK_VIEWPORT(gtk_scrolled_window_get_child(GTK_SCROLLED_WINDOW(scrolled))), TRUE);
    g_object_set_data_full(G_OBJECT(scrolled), "melo-preview", preview, g_free);
    return scrolled;
}

const char *melo_column_preview_roles(GtkWidget *widget)
{
    const Preview *preview = preview_of(widget);
    MeloSheet chosen = {.columns = preview->columns};
    for (guint i = 0; i < preview->columns; i++)
        chosen.roles[i] = gtk_drop_down_get_selected(preview->choices[i]);
    return melo_sheet_roles_text(&chosen);
}

void melo_column_preview_guard(GtkWidget *widget, AdwMessageDialog *dialog, const char *response)
{
    Preview *preview = preview_of(widget);
    preview->dialog = dialog;
    preview->response = response;
    update_response(preview);
}
