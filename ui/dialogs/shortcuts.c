/* The shortcuts window, made from the command tables. GTK builds one only from XML. */
#include "dialogs/program.h"

#include "window/commands.h"

static void append(GString *xml, const char *format, const char *first, const char *second)
{
    g_autofree char *a = g_markup_escape_text(first, -1), *b = g_markup_escape_text(second, -1);
    g_string_append_printf(xml, format, a, b);
}

static void append_group(GString *xml, MeloWindow *window, const char *wanted)
{
    /* GTK cannot split a group, and a taller one would not fit a small screen. */
    enum {
        MOST_ROWS = 10
    };

    int rows = 0;
    const char *menu;
    const MeloCommand *command;
    for (guint i = 0; (command = melo_window_command_table(window, i, &menu)); i++)
        for (; g_str_equal(menu, wanted) && command->name; command++) {
            if (!command->keys)
                continue;
            g_autofree char *key = g_strndup(command->keys, strcspn(command->keys, "|"));
            if (rows++ % MOST_ROWS == 0)
                append(xml, "%s<child><object class='GtkShortcutsGroup'><property name='title'>%s</property>",
                       "", _(wanted));
            append(xml,
                   "<child><object class='GtkShortcutsShortcut'><property "
                   "name='title'>%s</property><property name='accelerator'>%s</property></object></child>",
                   _(command->title), key);
            if (rows % MOST_ROWS == 0)
                g_string_append(xml, "</object></child>");
        }
    if (rows % MOST_ROWS)
        g_string_append(xml, "</object></child>");
}

void melo_show_shortcuts(MeloWindow *window, int unused)
{
    g_autoptr(GString) xml =
        g_string_new("<interface><object class='GtkShortcutsWindow' id='window'><property "
                     "name='modal'>1</property><child><object class='GtkShortcutsSection'><property "
                     "name='max-height'>11</property>");
    g_autoptr(GHashTable) done = g_hash_table_new(g_str_hash, g_str_equal);
    static const char *const first_menus[] = {MELO_MENU_GO, MELO_MENU_PLAY, MELO_MENU_EDIT};
    for (gsize i = 0; i < G_N_ELEMENTS(first_menus); i++)
        if (g_hash_table_add(done, (gpointer)first_menus[i]))
            append_group(xml, window, first_menus[i]);
    const char *menu;
    for (guint i = 0; melo_window_command_table(window, i, &menu); i++)
        if (g_hash_table_add(done, (gpointer)menu))
            append_group(xml, window, menu);
    g_string_append(xml, "</object></child></object></interface>");
    g_autoptr(GtkBuilder) builder = gtk_builder_new_from_string(xml->str, -1);
    GtkWindow *dialog = GTK_WINDOW(gtk_builder_get_object(builder, "window"));
    gtk_window_set_title(dialog, _("Keyboard Shortcuts"));
    gtk_window_set_transient_for(dialog, GTK_WINDOW(window));
    gtk_window_present(dialog);
}
