#include "widgets/row-list.h"

#define MELO_TYPE_ROWS (melo_rows_get_type())
G_DECLARE_FINAL_TYPE(MeloRows, melo_rows, MELO, ROWS, GObject)

/* Its items are blank: a row's place is all there is to know about it. */
struct _MeloRows {
    GObject parent;
    guint count;
    MeloRowTextFunc text;
    MeloRowChosenFunc chosen;
    gpointer data;
    GHashTable *bound;
};

static GType item_type(GListModel *model)
{
    return G_TYPE_OBJECT;
}

static guint item_count(GListModel *model)
{
    return MELO_ROWS(model)->count;
}

static gpointer item_at(GListModel *model, guint row)
{
    return row < item_count(model) ? g_object_new(G_TYPE_OBJECT, NULL) : NULL;
}

static void list_model_init(GListModelInterface *interface)
{
    interface->get_item_type = item_type;
    interface->get_n_items = item_count;
    interface->get_item = item_at;
}

G_DEFINE_FINAL_TYPE_WITH_CODE(MeloRows, melo_rows, G_TYPE_OBJECT,
                              G_IMPLEMENT_INTERFACE(G_TYPE_LIST_MODEL, list_model_init))

static void finalize(GObject *object)
{
    g_hash_table_unref(MELO_ROWS(object)->bound);
    G_OBJECT_CLASS(melo_rows_parent_class)->finalize(object);
}

static void melo_rows_class_init(MeloRowsClass *class)
{
    G_OBJECT_CLASS(class)->finalize = finalize;
}

static void melo_rows_init(MeloRows *self)
{
    self->bound = g_hash_table_new(NULL, NULL);
}

static void set_up(MeloRows *self, GtkListItem *item)
{
    GtkWidget *box = g_object_new(GTK_TYPE_BOX, "spacing", 8, "margin-start", 10, "margin-end", 10,
                                  "margin-top", 2, "margin-bottom", 2, NULL);
    for (int cell = 0; cell < MELO_ROW_CELLS; cell++) {
        GtkWidget *label =
            g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "hexpand", cell == 1, "single-line-mode", TRUE,
                         "ellipsize", cell == 1 ? PANGO_ELLIPSIZE_END : PANGO_ELLIPSIZE_NONE, NULL);
        if (cell != 1)
            gtk_widget_set_css_classes(label, (const char *[]){"dim-label", "numeric", NULL});
        gtk_box_append(GTK_BOX(box), label);
    }
    gtk_list_item_set_child(item, box);
}

static void show_row(gpointer item, gpointer unused, gpointer data)
{
    const MeloRows *self = data;
    GString *cells[MELO_ROW_CELLS] = {g_string_new(NULL), g_string_new(NULL), g_string_new(NULL)};
    if (gtk_list_item_get_position(item) < self->count)
        self->text(gtk_list_item_get_position(item), cells, self->data);
    GtkWidget *label = gtk_widget_get_first_child(gtk_list_item_get_child(item));
    for (int cell = 0; cell < MELO_ROW_CELLS; cell++, label = gtk_widget_get_next_sibling(label)) {
        if (!g_str_equal(gtk_label_get_text(GTK_LABEL(label)), cells[cell]->str))
            gtk_label_set_text(GTK_LABEL(label), cells[cell]->str);
        g_string_free(cells[cell], TRUE);
    }
}

static void bind(MeloRows *self, GtkListItem *item)
{
    g_hash_table_add(self->bound, item);
    show_row(item, NULL, self);
}

static void unbind(MeloRows *self, GtkListItem *item)
{
    g_hash_table_remove(self->bound, item);
}

static void on_activate(MeloRows *self, guint row)
{
    if (row < self->count)
        self->chosen(row, self->data);
}

GtkWidget *melo_row_list_new(MeloRowTextFunc text, MeloRowChosenFunc chosen, gpointer data)
{
    MeloRows *rows = g_object_new(MELO_TYPE_ROWS, NULL);
    GtkListItemFactory *factory = gtk_signal_list_item_factory_new();
    rows->text = text;
    rows->chosen = chosen;
    rows->data = data;
    g_signal_connect_object(factory, "setup", G_CALLBACK(set_up), rows, G_CONNECT_SWAPPED);
    g_signal_connect_object(factory, "bind", G_CALLBACK(bind), rows, G_CONNECT_SWAPPED);
    g_signal_connect_object(factory, "unbind", G_CALLBACK(unbind), rows, G_CONNECT_SWAPPED);
    GtkWidget *view = gtk_list_view_new(
        GTK_SELECTION_MODEL(gtk_no_selection_new(G_LIST_MODEL(g_object_ref(rows)))), factory);
    gtk_list_view_set_single_click_activate(GTK_LIST_VIEW(view), TRUE);
    g_signal_connect_object(view, "activate", G_CALLBACK(on_activate), rows, G_CONNECT_SWAPPED);
    GtkWidget *list = g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", view, "hscrollbar-policy",
                                   GTK_POLICY_NEVER, "vexpand", TRUE, NULL);
    g_object_set_data_full(G_OBJECT(list), "rows", rows, g_object_unref);
    return list;
}

void melo_row_list_set_count(GtkWidget *list, guint count)
{
    MeloRows *rows = g_object_get_data(G_OBJECT(list), "rows");
    const guint old = rows->count, kept = MIN(old, count);
    rows->count = count;
    if (count != old)
        g_list_model_items_changed(G_LIST_MODEL(rows), kept, old - kept, count - kept);
    g_hash_table_foreach(rows->bound, show_row, rows);
}
