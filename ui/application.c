#include "application.h"

#include "window/files.h"

static void on_activate(GApplication *application)
{
    gtk_window_present(GTK_WINDOW(melo_window_new(GTK_APPLICATION(application))));
}

static void on_open(GApplication *application, GFile **files, int count, const char *hint)
{
    GtkWindow *active = gtk_application_get_active_window(GTK_APPLICATION(application));
    MeloWindow *window = active && MELO_IS_WINDOW(active) ? MELO_WINDOW(active)
                                                          : melo_window_new(GTK_APPLICATION(application));
    gtk_window_present(GTK_WINDOW(window));
    for (int i = 0; i < count; i++) {
        g_autofree char *name = g_file_get_parse_name(files[i]);
        melo_window_open(window, g_file_peek_path(files[i]) ? g_file_peek_path(files[i]) : name, NULL);
    }
}

static void on_startup(GApplication *application)
{
    gtk_window_set_default_icon_name(MELO_APP_ID);
}

static void on_shutdown(GApplication *application)
{
    melo_recovery_flush();
    g_settings_sync();
}

static int on_options(GApplication *application, GVariantDict *options)
{
    if (!g_variant_dict_contains(options, "version"))
        return -1;
    g_print("melograph %s\n", MELO_VERSION);
    return 0;
}

GApplication *melo_application_new(void)
{
    GApplication *application = G_APPLICATION(adw_application_new(MELO_APP_ID, G_APPLICATION_HANDLES_OPEN));
    g_set_application_name("Melograph");
    g_application_set_option_context_parameter_string(application, _("[FILE…]"));
    g_application_add_main_option(application, "version", 0, G_OPTION_FLAG_NONE, G_OPTION_ARG_NONE,
                                  _("Print the version"), NULL);
    g_signal_connect(application, "handle-local-options", G_CALLBACK(on_options), NULL);
    g_signal_connect(application, "startup", G_CALLBACK(on_startup), NULL);
    g_signal_connect(application, "activate", G_CALLBACK(on_activate), NULL);
    g_signal_connect(application, "open", G_CALLBACK(on_open), NULL);
    g_signal_connect(application, "shutdown", G_CALLBACK(on_shutdown), NULL);
    return application;
}
