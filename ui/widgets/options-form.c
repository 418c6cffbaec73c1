#include "widgets/form.h"

#include "window/messages.h"

static void take_path(MeloWindow *window, const char *path, gpointer entry)
{
    gtk_editable_set_text(entry, path);
}

static void browse(GtkWidget *entry)
{
    melo_window_choose_file(melo_window_of(entry), GTK_FILE_CHOOSER_ACTION_OPEN, _("Choose a File"), NULL,
                            NULL, take_path, g_object_ref(entry), g_object_unref);
}

static void add_suggestions(GtkWidget *entry, const MeloOption *option)
{
    g_autoptr(GtkListStore) store = gtk_list_store_new(1, G_TYPE_STRING);
    g_autoptr(GtkEntryCompletion) completion = g_object_new(GTK_TYPE_ENTRY_COMPLETION, "model", store, NULL);
    const char *text;
    for (guint i = 0; (text = option->suggestion(i)); i++)
        gtk_list_store_insert_with_values(store, NULL, -1, 0, text, -1);
    gtk_entry_completion_set_text_column(completion, 0);
    gtk_entry_set_completion(GTK_ENTRY(entry), completion);
}

static GtkWidget *new_choice(const MeloOption *option, const char *value)
{
    GtkStringList *titles = gtk_string_list_new(NULL);
    guint chosen = 0;
    for (guint i = 0; option->choices[i].id; i++) {
        gtk_string_list_append(titles, option->choices[i].title ? _(option->choices[i].title)
                                                                : option->choices[i].id);
        chosen = g_strcmp0(option->choices[i].id, value) == 0 ? i : chosen;
    }
    GtkWidget *chooser = gtk_drop_down_new(G_LIST_MODEL(titles), NULL);
    gtk_drop_down_set_selected(GTK_DROP_DOWN(chooser), chosen);
    return chooser;
}

static GtkWidget *new_control(const MeloOption *option, const char *value)
{
    if (option->kind == MELO_OPTION_FLAG)
        return g_object_new(GTK_TYPE_SWITCH, "active", g_strcmp0(value, "yes") == 0, "halign", GTK_ALIGN_END,
                            "valign", GTK_ALIGN_CENTER, NULL);
    if (option->kind == MELO_OPTION_CHOICE)
        return new_choice(option, value);
    GtkWidget *entry = g_object_new(GTK_TYPE_ENTRY, "text", value ? value : "", "placeholder-text",
                                    option->fallback ? option->fallback : _("Automatic"), "activates-default",
                                    TRUE, "width-chars", 8, NULL);
    if (option->suggestion)
        add_suggestions(entry, option);
    if (option->kind == MELO_OPTION_FILE) {
        g_object_set(entry, "secondary-icon-name", "document-open-symbolic", "secondary-icon-tooltip-text",
                     _("Choose a File"), NULL);
        g_signal_connect(entry, "icon-release", G_CALLBACK(browse), NULL);
    }
    return entry;
}

GtkWidget *melo_options_form_new(const MeloOption *options, const char *values)
{
    GtkWidget *form = melo_form_new();
    for (const MeloOption *option = options; option && option->id; option++) {
        if (!option->title)
            continue;
        GtkWidget *control = melo_form_add(
            form, _(option->title), new_control(option, melo_options_text(options, values, option->id)));
        gtk_widget_set_tooltip_text(control, option->help ? _(option->help) : NULL);
        g_object_set_data(G_OBJECT(control), "option", (gpointer)option);
    }
    return form;
}

static const char *text_of(GtkWidget *control, const MeloOption *option)
{
    if (option->kind == MELO_OPTION_FLAG)
        return gtk_switch_get_active(GTK_SWITCH(control)) ? "yes" : "no";
    if (option->kind == MELO_OPTION_CHOICE)
        return option->choices[gtk_drop_down_get_selected(GTK_DROP_DOWN(control))].id;
    return gtk_editable_get_text(GTK_EDITABLE(control));
}

bool melo_options_form_read(GtkWidget *form, const char **values, GError **error)
{
    for (GtkWidget *control = gtk_widget_get_first_child(form); control;
         control = gtk_widget_get_next_sibling(control)) {
        const MeloOption *option = g_object_get_data(G_OBJECT(control), "option");
        if (!option)
            continue;
        if (!*text_of(control, option))
            *values = melo_detail_set(*values, option->id, NULL);
        else if (!melo_option_set(option, text_of(control, option), values, error))
            return false;
    }
    return true;
}

void melo_options_form_watch(GtkWidget *form, GCallback changed, gpointer data)
{
    for (GtkWidget *control = gtk_widget_get_first_child(form); control;
         control = gtk_widget_get_next_sibling(control))
        if (g_object_get_data(G_OBJECT(control), "option"))
            g_signal_connect_swapped(control,
                                     GTK_IS_SWITCH(control)      ? "notify::active"
                                     : GTK_IS_DROP_DOWN(control) ? "notify::selected"
                                                                 : "changed",
                                     changed, data);
}
