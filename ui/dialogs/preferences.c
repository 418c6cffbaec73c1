#include "dialogs/program.h"

#include "playback/devices.h"
#include "settings.h"

static GtkWidget *add_row(GtkWidget *group, const char *title, const char *subtitle, GtkWidget *control)
{
    GtkWidget *row = g_object_new(ADW_TYPE_ACTION_ROW, "title", title, "subtitle", subtitle,
                                  "activatable-widget", control, NULL);
    gtk_widget_set_valign(control, GTK_ALIGN_CENTER);
    adw_action_row_add_suffix(ADW_ACTION_ROW(row), control);
    adw_preferences_group_add(ADW_PREFERENCES_GROUP(group), row);
    return control;
}

static void on_chosen(AdwComboRow *row, GParamSpec *property, gpointer key)
{
    char *const *values = g_object_get_data(G_OBJECT(row), "values");
    g_settings_set_string(melo_settings(), key, values[adw_combo_row_get_selected(row)]);
}

/* Takes `values`, which are what the setting stores for each of the `names`. */
static void add_choice(GtkWidget *group, const char *title, const char *key, const char *const *names,
                       GStrv values)
{
    g_autoptr(GtkStringList) model = gtk_string_list_new(names);
    g_autofree char *current = g_settings_get_string(melo_settings(), key);
    GtkWidget *row = g_object_new(ADW_TYPE_COMBO_ROW, "title", title, "model", model, NULL);
    for (guint i = 0; values[i]; i++)
        if (g_str_equal(values[i], current))
            adw_combo_row_set_selected(ADW_COMBO_ROW(row), i);
    g_object_set_data_full(G_OBJECT(row), "values", values, (GDestroyNotify)g_strfreev);
    g_signal_connect(row, "notify::selected", G_CALLBACK(on_chosen), (gpointer)key);
    adw_preferences_group_add(ADW_PREFERENCES_GROUP(group), row);
}

static GStrv led_by(const char *first, GStrv rest)
{
    g_autoptr(GStrvBuilder) all = g_strv_builder_new();
    g_strv_builder_add(all, first);
    g_strv_builder_addv(all, (const char **)rest);
    return g_strv_builder_end(all);
}

static void bind(const char *key, GtkWidget *control)
{
    g_settings_bind(melo_settings(), key, control, GTK_IS_SWITCH(control) ? "active" : "value",
                    G_SETTINGS_BIND_DEFAULT);
}

void melo_show_preferences(MeloWindow *window, int unused)
{
    GtkWidget *dialog = g_object_new(ADW_TYPE_PREFERENCES_WINDOW, "transient-for", window, "search-enabled",
                                     FALSE, "default-height", 560, NULL),
              *page = adw_preferences_page_new();
    GtkWidget *sound = g_object_new(ADW_TYPE_PREFERENCES_GROUP, "title", _("Sound"), NULL),
              *work = g_object_new(ADW_TYPE_PREFERENCES_GROUP, "title", _("Working"), NULL);
    g_auto(GStrv) devices = melo_devices_outputs();
    g_auto(GStrv) device_names = led_by(_("Default"), devices);
    add_choice(sound, _("Output device"), "output-device", (const char *const *)device_names,
               led_by("", devices));
    bind("buffer-ms", add_row(sound, _("Latency (ms)"), _("Raise it if the sound breaks up"),
                              gtk_spin_button_new_with_range(10, 500, 10)));
    bind("extra-latency-ms",
         add_row(sound, _("Extra delay (ms)"), _("For wireless headphones; taken off the playhead and taps"),
                 gtk_spin_button_new_with_range(0, 1000, 10)));
    add_choice(work, _("Style"), "colour-scheme",
               (const char *[]){_("As the desktop"), _("Light"), _("Dark"), NULL},
               g_strsplit("system light dark", " ", -1));
    bind("review-plays", add_row(work, _("Play each doubtful event"), "", gtk_switch_new()));
    bind("snap-taps", add_row(work, _("Snap Taps to Onsets"), "", gtk_switch_new()));
    adw_preferences_page_add(ADW_PREFERENCES_PAGE(page), ADW_PREFERENCES_GROUP(sound));
    adw_preferences_page_add(ADW_PREFERENCES_PAGE(page), ADW_PREFERENCES_GROUP(work));
    adw_preferences_window_add(ADW_PREFERENCES_WINDOW(dialog), ADW_PREFERENCES_PAGE(page));
    gtk_window_present(GTK_WINDOW(dialog));
}
