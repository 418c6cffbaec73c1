/* The shortcuts window, made from the command tables. It is a list that can be searched, since GTK's own
 * window would spread this many keys over six pages. */
#include "dialogs/program.h"

#include "window/commands.h"

static GtkWidget *group_for(GtkWidget *page, GHashTable *groups, const char *menu)
{
    if (!g_hash_table_contains(groups, menu)) {
        g_autofree char *title = g_markup_escape_text(_(menu), -1);
        GtkWidget *group = g_object_new(ADW_TYPE_PREFERENCES_GROUP, "title", title, NULL);
        adw_preferences_page_add(ADW_PREFERENCES_PAGE(page), ADW_PREFERENCES_GROUP(group));
        g_hash_table_insert(groups, (gpointer)menu, group);
    }
    return g_hash_table_lookup(groups, menu);
}

static void add_row(GtkWidget *group, const MeloCommand *command)
{
    g_autofree char *key = g_strndup(command->keys, strcspn(command->keys, "|")),
                    *title = g_markup_escape_text(_(command->title), -1);
    GtkWidget *row = g_object_new(ADW_TYPE_ACTION_ROW, "title", title, NULL);
    adw_action_row_add_suffix(ADW_ACTION_ROW(row), g_object_new(GTK_TYPE_SHORTCUT_LABEL, "accelerator", key,
                                                                "valign", GTK_ALIGN_CENTER, NULL));
    adw_preferences_group_add(ADW_PREFERENCES_GROUP(group), row);
}

void melo_show_shortcuts(MeloWindow *window, int unused)
{
    static const char *const first_menus[] = {MELO_MENU_GO, MELO_MENU_PLAY, MELO_MENU_EDIT};
    GtkWidget *dialog = g_object_new(ADW_TYPE_PREFERENCES_WINDOW, "transient-for", window, "title",
                                     _("Keyboard Shortcuts"), "default-height", 600, NULL),
              *page = adw_preferences_page_new();
    g_autoptr(GHashTable) groups = g_hash_table_new(g_str_hash, g_str_equal);
    for (gsize i = 0; i < G_N_ELEMENTS(first_menus); i++)
        group_for(page, groups, first_menus[i]);
    const char *menu;
    const MeloCommand *command;
    for (guint i = 0; (command = melo_window_command_table(window, i, &menu)); i++)
        for (; command->name; command++)
            if (command->keys)
                add_row(group_for(page, groups, menu), command);
    gtk_widget_add_css_class(page, "melo-shortcuts");
    adw_preferences_window_add(ADW_PREFERENCES_WINDOW(dialog), ADW_PREFERENCES_PAGE(page));
    gtk_window_present(GTK_WINDOW(dialog));
}
