#include "widgets/form.h"

GtkWidget *melo_form_new(void)
{
    return g_object_new(GTK_TYPE_GRID, "row-spacing", 6, "column-spacing", 10, NULL);
}

GtkWidget *melo_form_add(GtkWidget *form, const char *title, GtkWidget *control)
{
    const int row = GPOINTER_TO_INT(g_object_get_data(G_OBJECT(form), "rows"));
    g_object_set_data(G_OBJECT(form), "rows", GINT_TO_POINTER(row + 1));
    gtk_widget_set_hexpand(control, TRUE);
    gtk_grid_attach(GTK_GRID(form), control, title ? 1 : 0, row, title ? 1 : 2, 1);
    if (!title)
        return control;
    GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "label", title, "xalign", 0.0, "mnemonic-widget", control,
                                    "wrap", TRUE, "max-width-chars", 16, NULL);
    gtk_widget_add_css_class(label, "dim-label");
    gtk_grid_attach(GTK_GRID(form), label, 0, row, 1, 1);
    gtk_accessible_update_property(GTK_ACCESSIBLE(control), GTK_ACCESSIBLE_PROPERTY_LABEL, title, -1);
    g_object_set_data(G_OBJECT(control), "title", label);
    return control;
}

void melo_form_show(GtkWidget *control, bool visible)
{
    GtkWidget *label = g_object_get_data(G_OBJECT(control), "title");
    gtk_widget_set_visible(control, visible);
    if (label)
        gtk_widget_set_visible(label, visible);
}

void melo_form_align(GtkWidget *form, GtkSizeGroup *titles)
{
    for (GtkWidget *child = gtk_widget_get_first_child(form); child;
         child = gtk_widget_get_next_sibling(child)) {
        GtkWidget *label = g_object_get_data(G_OBJECT(child), "title");
        if (label)
            gtk_size_group_add_widget(titles, label);
    }
}

GtkWidget *melo_form_scrolled(GtkWidget *child)
{
    gtk_widget_add_css_class(child, "melo-form");
    return g_object_new(GTK_TYPE_SCROLLED_WINDOW, "hscrollbar-policy", GTK_POLICY_NEVER, "child", child,
                        NULL);
}

typedef struct {
    void (*changed)(GtkWidget *entry, gpointer data);
    gpointer data;
    bool edited;
} Entry;

static Entry *state_of(GtkWidget *entry)
{
    return g_object_get_data(G_OBJECT(entry), "melo-entry");
}

static void on_typed(GtkWidget *entry)
{
    state_of(entry)->edited = true;
}

static void on_done(GtkWidget *entry)
{
    Entry *state = state_of(entry);
    if (!state->edited || !gtk_widget_get_root(entry))
        return;
    state->edited = false;
    state->changed(entry, state->data);
}

GtkWidget *melo_entry_new(void (*changed)(GtkWidget *entry, gpointer data), gpointer data)
{
    GtkWidget *entry =
        g_object_new(GTK_TYPE_ENTRY, "width-chars", 6, "max-width-chars", 12, "enable-undo", FALSE, NULL);
    GtkEventController *focus = gtk_event_controller_focus_new();
    g_object_set_data_full(G_OBJECT(entry), "melo-entry", g_memdup2(&(Entry){changed, data}, sizeof(Entry)),
                           g_free);
    g_signal_connect(entry, "changed", G_CALLBACK(on_typed), NULL);
    g_signal_connect(entry, "activate", G_CALLBACK(on_done), NULL);
    g_signal_connect_swapped(focus, "leave", G_CALLBACK(on_done), entry);
    gtk_widget_add_controller(entry, focus);
    return entry;
}

void melo_entry_show(GtkWidget *entry, const char *text)
{
    if (state_of(entry)->edited || g_str_equal(gtk_editable_get_text(GTK_EDITABLE(entry)), text ? text : ""))
        return;
    gtk_editable_set_text(GTK_EDITABLE(entry), text ? text : "");
    state_of(entry)->edited = false;
}

GtkWidget *melo_action_button_new(const char *label, const char *action)
{
    GtkWidget *text = g_object_new(GTK_TYPE_LABEL, "label", label, "ellipsize", PANGO_ELLIPSIZE_END, NULL);
    GtkWidget *button =
        g_object_new(GTK_TYPE_BUTTON, "child", text, "action-name", action, "focus-on-click", FALSE, NULL);
    gtk_accessible_update_property(GTK_ACCESSIBLE(button), GTK_ACCESSIBLE_PROPERTY_LABEL, label, -1);
    return button;
}

GtkWidget *melo_hint_new(const char *text)
{
    GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "label", text, "wrap", TRUE, "wrap-mode",
                                    PANGO_WRAP_WORD_CHAR, "xalign", 0.0, "max-width-chars", 24, NULL);
    gtk_widget_add_css_class(label, "dim-label");
    return label;
}

static void set_up_choice(GtkListItemFactory *factory, GtkListItem *item)
{
    gtk_list_item_set_child(item, g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "ellipsize",
                                               PANGO_ELLIPSIZE_END, "max-width-chars", 40, NULL));
}

static void bind_choice(GtkListItemFactory *factory, GtkListItem *item)
{
    gtk_label_set_text(GTK_LABEL(gtk_list_item_get_child(item)),
                       gtk_string_object_get_string(gtk_list_item_get_item(item)));
}

GtkWidget *melo_drop_down_new(GtkStringList *choices, const char *title)
{
    GtkWidget *chooser = gtk_drop_down_new(G_LIST_MODEL(choices), NULL);
    g_autoptr(GtkListItemFactory) in_list = g_object_ref(gtk_drop_down_get_factory(GTK_DROP_DOWN(chooser)));
    g_autoptr(GtkListItemFactory) on_button = gtk_signal_list_item_factory_new();
    g_signal_connect(on_button, "setup", G_CALLBACK(set_up_choice), NULL);
    g_signal_connect(on_button, "bind", G_CALLBACK(bind_choice), NULL);
    g_object_set(chooser, "factory", on_button, "list-factory", in_list, "tooltip-text", title, NULL);
    return chooser;
}
