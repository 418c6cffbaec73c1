/* The ways in: the page of an empty window, recent files, and dropping a file. */
#include "window/features.h"

#include "base/paths.h"
#include "dialogs/import.h"
#include "formats/opened.h"
#include "settings.h"
#include "window/commands.h"
#include "window/files.h"
#include "window/messages.h"

#define EXAMPLE_PATH "/usr/share/sonic-pi/samples/loop_tabla.flac"

enum {
    RECENT_ON_PAGE = 5
};

static void open_example(MeloWindow *window, int unused)
{
    if (g_file_test(EXAMPLE_PATH, G_FILE_TEST_EXISTS))
        melo_window_open(window, EXAMPLE_PATH, "tabla");
    else
        melo_window_toast(window, "%s", _("The example needs the sonic-pi-samples package"));
}

static void open_uri(GSimpleAction *action, GVariant *uri, gpointer window)
{
    g_autofree char *path = g_filename_from_uri(g_variant_get_string(uri, NULL), NULL, NULL);
    if (path)
        melo_window_open(window, path, NULL);
}

static gboolean on_drop(GtkDropTarget *target, const GValue *value, double x, double y, MeloWindow *window)
{
    for (const GSList *link = g_value_get_boxed(value); link; link = link->next) {
        const char *path = g_file_peek_path(link->data);
        if (path && window->has_document && !melo_path_is_recording(path) &&
            !melo_path_has_extension(path, MELO_PROJECT_EXTENSION))
            melo_window_import(window, path);
        else if (path)
            melo_window_open(window, path, NULL);
    }
    return TRUE;
}

static void list_recent(MeloWindow *window)
{
    if (window->closed)
        return;
    GtkWidget *list = g_object_get_data(G_OBJECT(window), "melo-recent-list");
    g_auto(GStrv) uris = g_settings_get_strv(melo_settings(), "recent-files");
    g_autoptr(GMenu) menu = g_menu_new();
    for (GtkWidget *row; (row = gtk_widget_get_first_child(list));)
        gtk_list_box_remove(GTK_LIST_BOX(list), row);
    for (int i = 0; uris[i]; i++) {
        g_autofree char *path = g_filename_from_uri(uris[i], NULL, NULL);
        if (!path)
            continue;
        g_autofree char *name = g_filename_display_basename(path);
        g_autofree char *folder = g_path_get_dirname(path);
        g_autofree char *place = g_filename_display_name(folder);
        g_autofree char *place_markup = g_markup_escape_text(place, -1),
                        *name_markup = g_markup_escape_text(name, -1);
        g_autoptr(GString) label = g_string_new(name);
        g_string_replace(label, "_", "__", 0);
        g_autoptr(GMenuItem) item = g_menu_item_new(label->str, NULL);
        g_menu_item_set_action_and_target(item, "win.open-recent", "s", uris[i]);
        g_menu_append_item(menu, item);
        if (i < RECENT_ON_PAGE)
            gtk_list_box_append(
                GTK_LIST_BOX(list),
                g_object_new(ADW_TYPE_ACTION_ROW, "title", name_markup, "subtitle", place_markup,
                             "title-lines", 1, "subtitle-lines", 1, "activatable", TRUE, "action-target",
                             g_variant_new_string(uris[i]), "action-name", "win.open-recent", NULL));
    }
    g_menu_append(menu, _("Open the Example"), "win.open-example");
    gtk_widget_set_visible(list, gtk_widget_get_first_child(list) != NULL);
    adw_split_button_set_menu_model(ADW_SPLIT_BUTTON(window->recent_menu), G_MENU_MODEL(menu));
}

static GtkWidget *new_pill(const char *label, const char *action)
{
    GtkWidget *button = g_object_new(GTK_TYPE_BUTTON, "label", label, "action-name", action, NULL);
    gtk_widget_add_css_class(button, "pill");
    return button;
}

static const MeloCommand commands[] = {
    {"open-example", N_("Open the Example"), NULL, open_example, melo_always}, {NULL}};

void melo_welcome_attach(MeloWindow *window)
{
    static const GActionEntry entries[] = {{"open-recent", open_uri, "s"}};
    g_action_map_add_action_entries(G_ACTION_MAP(window), entries, G_N_ELEMENTS(entries), window);
    melo_window_add_commands(window, MELO_MENU_FILE, commands);
    GtkWidget *column = gtk_box_new(GTK_ORIENTATION_VERTICAL, 24),
              *buttons = g_object_new(GTK_TYPE_BOX, "spacing", 12, "halign", GTK_ALIGN_CENTER, NULL);
    GtkWidget *open = new_pill(_("Open…"), "win.open"),
              *list = g_object_new(GTK_TYPE_LIST_BOX, "selection-mode", GTK_SELECTION_NONE, NULL);
    gtk_widget_add_css_class(open, "suggested-action");
    gtk_widget_add_css_class(list, "boxed-list");
    gtk_box_append(GTK_BOX(buttons), open);
    gtk_box_append(GTK_BOX(buttons), new_pill(_("Try a Tabla Example"), "win.open-example"));
    gtk_box_append(GTK_BOX(column), buttons);
    gtk_box_append(GTK_BOX(column), list);
    adw_bin_set_child(
        ADW_BIN(window->welcome_slot),
        g_object_new(ADW_TYPE_STATUS_PAGE, "icon-name", MELO_APP_ID, "title", "Melograph", "description",
                     _("Open a field recording or a project, or drop one here."), "child",
                     g_object_new(ADW_TYPE_CLAMP, "maximum-size", 480, "child", column, NULL), NULL));
    g_object_set_data(G_OBJECT(window), "melo-recent-list", list);
    g_signal_connect_object(melo_settings(), "changed::recent-files", G_CALLBACK(list_recent), window,
                            G_CONNECT_SWAPPED);
    list_recent(window);
    GtkDropTarget *drop = gtk_drop_target_new(GDK_TYPE_FILE_LIST, GDK_ACTION_COPY);
    g_signal_connect(drop, "drop", G_CALLBACK(on_drop), window);
    gtk_widget_add_controller(GTK_WIDGET(window), GTK_EVENT_CONTROLLER(drop));
    gtk_window_set_focus(GTK_WINDOW(window), open);
}
