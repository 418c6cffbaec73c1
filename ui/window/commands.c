#include "window/commands.h"

typedef struct {
    const char *menu;
    const MeloCommand *commands;
} Table;

typedef struct {
    GArray *tables;
    GHashTable *menus;
    GMenu *traditions;
    GtkEventController *shortcuts, *function_keys;
} Commands;

bool melo_always(MeloWindow *window)
{
    return true;
}

bool melo_has_source(MeloWindow *window)
{
    return window->workspace->source != NULL;
}

bool melo_has_tier(MeloWindow *window)
{
    return window->workspace->tier_id != 0;
}

bool melo_has_event(MeloWindow *window)
{
    return window->workspace->selection->len > 0;
}

static void free_commands(gpointer data)
{
    Commands *commands = data;
    g_array_unref(commands->tables);
    g_hash_table_unref(commands->menus);
    g_object_unref(commands->traditions);
    g_free(commands);
}

static GMenu *new_menu(Commands *commands, const char *title)
{
    GMenu *menu = g_menu_new();
    g_hash_table_insert(commands->menus, (gpointer)title, menu);
    return menu;
}

static Commands *commands_of(MeloWindow *window)
{
    static const char *const submenus[] = {MELO_MENU_EDIT,  MELO_MENU_GO,     MELO_MENU_PLAY, MELO_MENU_TIERS,
                                           MELO_MENU_PITCH, MELO_MENU_RHYTHM, MELO_MENU_VIEW};
    Commands *commands = g_object_get_data(G_OBJECT(window), "melo-commands");
    if (commands)
        return commands;
    commands = g_new(Commands, 1);
    /* Bubble phase, so that a text entry gets Space and letters first. */
    *commands = (Commands){g_array_new(FALSE, FALSE, sizeof(Table)),
                           g_hash_table_new_full(g_str_hash, g_str_equal, NULL, g_object_unref), g_menu_new(),
                           gtk_shortcut_controller_new(), gtk_shortcut_controller_new()};
    g_object_set_data_full(G_OBJECT(window), "melo-commands", commands, free_commands);
    gtk_widget_add_controller(GTK_WIDGET(window), commands->shortcuts);
    /* GtkPaned would take F8 on its way up. */
    gtk_event_controller_set_propagation_phase(commands->function_keys, GTK_PHASE_CAPTURE);
    gtk_widget_add_controller(GTK_WIDGET(window), commands->function_keys);
    g_autoptr(GMenu) main_menu = g_menu_new();
    g_autoptr(GMenu) middle = g_menu_new();
    g_menu_append_submenu(middle, _(MELO_MENU_FILE), G_MENU_MODEL(new_menu(commands, MELO_MENU_FILE)));
    for (gsize i = 0; i < G_N_ELEMENTS(submenus); i++)
        g_menu_append_submenu(middle, _(submenus[i]), G_MENU_MODEL(new_menu(commands, submenus[i])));
    g_menu_append_section(main_menu, NULL, G_MENU_MODEL(middle));
    g_menu_append_section(main_menu, NULL, G_MENU_MODEL(commands->traditions));
    g_menu_append_section(main_menu, NULL, G_MENU_MODEL(new_menu(commands, MELO_MENU_PROGRAM)));
    GtkWidget *popover =
        gtk_popover_menu_new_from_model_full(G_MENU_MODEL(main_menu), GTK_POPOVER_MENU_NESTED);
    gtk_menu_button_set_popover(GTK_MENU_BUTTON(window->main_menu), popover);
    g_signal_connect_object(window->workspace, "document-changed", G_CALLBACK(melo_window_update_commands),
                            window, G_CONNECT_SWAPPED);
    g_signal_connect_object(window->workspace, "selection-changed", G_CALLBACK(melo_window_update_commands),
                            window, G_CONNECT_SWAPPED);
    g_signal_connect_object(window->workspace, "source-changed", G_CALLBACK(melo_window_update_commands),
                            window, G_CONNECT_SWAPPED);
    g_signal_connect_object(window->transport, "changed", G_CALLBACK(melo_window_update_commands), window,
                            G_CONNECT_SWAPPED);
    return commands;
}

GMenuModel *melo_window_menu(MeloWindow *window, const char *menu)
{
    Commands *commands = commands_of(window);
    if (!g_hash_table_contains(commands->menus, menu))
        g_menu_append_submenu(commands->traditions, _(menu), G_MENU_MODEL(new_menu(commands, menu)));
    return g_hash_table_lookup(commands->menus, menu);
}

const MeloCommand *melo_window_command_table(MeloWindow *window, guint index, const char **menu)
{
    const GArray *tables = commands_of(window)->tables;
    if (index >= tables->len)
        return NULL;
    *menu = g_array_index(tables, Table, index).menu;
    return g_array_index(tables, Table, index).commands;
}

static bool is_enabled(MeloWindow *window, const MeloCommand *command)
{
    return command->enabled ? command->enabled(window) : window->has_document;
}

static void update_table(MeloWindow *window, const MeloCommand *command)
{
    for (; command->name; command++) {
        GSimpleAction *action =
            G_SIMPLE_ACTION(g_action_map_lookup_action(G_ACTION_MAP(window), command->name));
        g_simple_action_set_enabled(action, is_enabled(window, command));
        if (command->is_on)
            g_simple_action_set_state(action,
                                      g_variant_new_boolean(command->is_on(window, command->argument)));
    }
}

void melo_window_update_commands(MeloWindow *window)
{
    const char *menu;
    const MeloCommand *table;
    for (guint i = 0; !window->closed && (table = melo_window_command_table(window, i, &menu)); i++)
        update_table(window, table);
}

static void run(MeloWindow *window, const MeloCommand *command)
{
    g_autoptr(MeloWindow) held = g_object_ref(window);
    command->run(held, command->argument);
    melo_window_update_commands(held);
}

static void on_activate(GSimpleAction *action, GVariant *parameter, gpointer window)
{
    run(window, g_object_get_data(G_OBJECT(action), "melo-command"));
}

static gboolean on_keys(GtkWidget *widget, GVariant *arguments, gpointer data)
{
    const MeloCommand *command = data;
    GtkWidget *focus = gtk_root_get_focus(GTK_ROOT(widget));
    const bool typing = focus && (GTK_IS_EDITABLE(focus) || GTK_IS_TEXT_VIEW(focus));
    const bool plain = !strstr(command->keys, "<Control>") && command->keys[0] != 'F' &&
                       !g_str_equal(command->keys, "Escape");
    /* In a panel, Enter and the arrows work its controls. */
    const bool in_panel = focus && (gtk_widget_is_ancestor(focus, MELO_WINDOW(widget)->side_slot) ||
                                    gtk_widget_is_ancestor(focus, MELO_WINDOW(widget)->bottom_slot));
    const bool works_controls =
        g_str_has_prefix(command->keys, "Return") ||
        g_strv_contains((const char *[]){"Up", "Down", "Left", "Right", NULL}, command->keys);
    if ((typing && plain) || (in_panel && works_controls) ||
        (focus && gtk_widget_get_ancestor(focus, GTK_TYPE_POPOVER)) ||
        !is_enabled(MELO_WINDOW(widget), command))
        return FALSE;
    run(MELO_WINDOW(widget), command);
    return TRUE;
}

void melo_window_add_commands(MeloWindow *window, const char *menu, const MeloCommand *commands)
{
    Commands *all = commands_of(window);
    const Table table = {menu, commands};
    g_autoptr(GMenu) section = g_menu_new();
    g_array_append_val(all->tables, table);
    for (const MeloCommand *command = commands; command->name; command++) {
        g_autoptr(GSimpleAction) action =
            command->is_on ? g_simple_action_new_stateful(command->name, NULL, g_variant_new_boolean(FALSE))
                           : g_simple_action_new(command->name, NULL);
        g_object_set_data(G_OBJECT(action), "melo-command", (gpointer)command);
        g_signal_connect(action, "activate", G_CALLBACK(on_activate), window);
        g_action_map_add_action(G_ACTION_MAP(window), G_ACTION(action));
        g_autoptr(GMenuItem) item =
            g_menu_item_new(_(command->title), melo_intern_printf("win.%s", command->name));
        g_auto(GStrv) keys = g_strsplit(command->keys ? command->keys : "", "|", -1);
        for (char **key = keys; *key; key++)
            gtk_shortcut_controller_add_shortcut(
                GTK_SHORTCUT_CONTROLLER(**key == 'F' ? all->function_keys : all->shortcuts),
                gtk_shortcut_new(gtk_shortcut_trigger_parse_string(*key),
                                 gtk_callback_action_new(on_keys, (gpointer)command, NULL)));
        if (*keys)
            g_menu_item_set_attribute(item, "accel", "s", *keys);
        if (!command->unlisted)
            g_menu_append_item(section, item);
    }
    if (g_menu_model_get_n_items(G_MENU_MODEL(section)))
        g_menu_append_section(G_MENU(melo_window_menu(window, menu)), NULL, G_MENU_MODEL(section));
    update_table(window, commands);
}
