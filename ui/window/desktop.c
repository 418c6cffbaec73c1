/* What a desktop expects of a program: its dialogs, more windows, and a remembered style and view. */
#include "dialogs/program.h"
#include "settings.h"
#include "window/commands.h"
#include "window/features.h"
#include "window/files.h"

static void apply_style(void)
{
    g_autofree char *scheme = g_settings_get_string(melo_settings(), "colour-scheme");
    adw_style_manager_set_color_scheme(adw_style_manager_get_default(),
                                       g_str_equal(scheme, "dark")    ? ADW_COLOR_SCHEME_FORCE_DARK
                                       : g_str_equal(scheme, "light") ? ADW_COLOR_SCHEME_FORCE_LIGHT
                                                                      : ADW_COLOR_SCHEME_DEFAULT);
}

static char *uri_of(MeloWindow *window)
{
    const MeloFileState *state = melo_window_file_state(window);
    return state->opened_path
               ? g_filename_to_uri(state->project_path ? state->project_path : state->opened_path, NULL, NULL)
               : NULL;
}

/* Only the recent files' views are kept. */
static void remember_view(MeloWindow *window)
{
    g_autofree char *uri = uri_of(window);
    g_auto(GStrv) recent = g_settings_get_strv(melo_settings(), "recent-files");
    g_autoptr(GVariant) old = g_settings_get_value(melo_settings(), "recent-views");
    GVariantBuilder views;
    g_variant_builder_init(&views, G_VARIANT_TYPE("a{s(xx)}"));
    for (char **file = recent; *file; file++) {
        gint64 from_us = melo_viewport_from(window->viewport), to_us = melo_viewport_to(window->viewport);
        if (g_strcmp0(*file, uri) == 0 || g_variant_lookup(old, *file, "(xx)", &from_us, &to_us))
            g_variant_builder_add(&views, "{s(xx)}", *file, from_us, to_us);
    }
    g_settings_set_value(melo_settings(), "recent-views", g_variant_builder_end(&views));
}

void melo_window_restore_view(MeloWindow *window)
{
    g_autofree char *uri = uri_of(window);
    g_autoptr(GVariant) views = g_settings_get_value(melo_settings(), "recent-views");
    gint64 from_us, to_us;
    if (!uri || !g_variant_lookup(views, uri, "(xx)", &from_us, &to_us))
        return;
    melo_viewport_show(window->viewport, from_us, to_us);
    melo_transport_seek(window->transport, melo_viewport_from(window->viewport));
}

static void new_window(MeloWindow *window, int unused)
{
    gtk_window_present(GTK_WINDOW(melo_window_new(gtk_window_get_application(GTK_WINDOW(window)))));
}

static const MeloCommand commands[] = {
    {"new-window", N_("New Window"), "<Control>n", new_window, melo_always},
    {"preferences", N_("Preferences"), "<Control>comma", melo_show_preferences, melo_always},
    {"shortcuts", N_("Keyboard Shortcuts"), "<Control>question|F1", melo_show_shortcuts, melo_always},
    {"about", N_("About Melograph"), NULL, melo_show_about, melo_always},
    {NULL},
};

void melo_desktop_attach(MeloWindow *window)
{
    melo_window_add_commands(window, MELO_MENU_PROGRAM, commands);
    g_signal_connect_object(melo_settings(), "changed::colour-scheme", G_CALLBACK(apply_style), window, 0);
    g_signal_connect(window, "unrealize", G_CALLBACK(remember_view), NULL);
    apply_style();
}
