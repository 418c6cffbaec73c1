/* How the recording is shown: its channel, and the spectrogram's axis, window and range. */
#include "base/text.h"
#include "settings.h"
#include "timeline/timeline.h"
#include "widgets/form.h"
#include "window/commands.h"
#include "window/features.h"
#include "window/panels.h"

typedef struct {
    MeloWindow *window;
    GtkWidget *channel, *low, *high;
    bool updating;
} Panel;

static void on_channel(Panel *panel)
{
    if (panel->updating)
        return;
    g_autoptr(MeloDocument) draft = melo_workspace_draft(panel->window->workspace);
    draft->recording.channel = gtk_drop_down_get_selected(GTK_DROP_DOWN(panel->channel));
    melo_history_commit(panel->window->workspace->history, draft, _("Change Channel"));
}

/* The channel is part of the document, so that undo and reopening bring it back. */
static void follow_channel(MeloWorkspace *workspace)
{
    const MeloRecording *recording = workspace->source ? melo_source_recording(workspace->source) : NULL;
    const int channel = melo_history_committed(workspace->history)->recording.channel;
    if (!recording || MIN(channel, recording->link.channels) == melo_source_channel(workspace->source))
        return;
    g_autoptr(MeloSource) source = melo_source_new(recording, channel);
    melo_workspace_set_source(workspace, source);
}

static void show_range(GtkWidget *form)
{
    const Panel *panel = g_object_get_data(G_OBJECT(form), "panel");
    melo_entry_show(panel->low, melo_number_text(panel->window->viewport->low_hz, 0).text);
    melo_entry_show(panel->high, melo_number_text(panel->window->viewport->high_hz, 0).text);
}

static void refresh(GtkWidget *form)
{
    Panel *panel = g_object_get_data(G_OBJECT(form), "panel");
    const MeloRecordingLink *link = &melo_workspace_document(panel->window->workspace)->recording;
    GtkStringList *names = GTK_STRING_LIST(gtk_drop_down_get_model(GTK_DROP_DOWN(panel->channel)));
    panel->updating = true;
    for (int channel = g_list_model_get_n_items(G_LIST_MODEL(names)); channel <= link->channels; channel++)
        gtk_string_list_append(names, channel ? melo_intern_printf("%d", channel) : _("Mix"));
    gtk_drop_down_set_selected(GTK_DROP_DOWN(panel->channel), link->channel);
    gtk_widget_set_sensitive(panel->channel, link->channels > 1);
    panel->updating = false;
    show_range(form);
}

static void on_range(GtkWidget *entry, gpointer data)
{
    const Panel *panel = data;
    MeloViewport *view = panel->window->viewport;
    double hz = entry == panel->low ? view->low_hz : view->high_hz;
    melo_parse_number(gtk_editable_get_text(GTK_EDITABLE(entry)), &hz);
    melo_viewport_set_pitch(view, entry == panel->low ? hz : view->low_hz,
                            entry == panel->high ? hz : view->high_hz, view->linear);
}

static void on_shape(GtkDropDown *chooser)
{
    g_settings_set_enum(melo_settings(), "spectrogram-window-shape",
                        (int)gtk_drop_down_get_selected(chooser));
}

static GtkWidget *new_check(const char *label, const char *action)
{
    return g_object_new(GTK_TYPE_CHECK_BUTTON, "label", label, "action-name", action, NULL);
}

static GtkWidget *build(MeloWindow *window)
{
    GtkWidget *form = melo_form_new();
    Panel *panel = g_memdup2(&(Panel){window}, sizeof(Panel));
    g_object_set_data_full(G_OBJECT(form), "panel", panel, g_free);
    panel->channel =
        melo_form_add(form, _("Channel"), gtk_drop_down_new(G_LIST_MODEL(gtk_string_list_new(NULL)), NULL));
    panel->high = melo_form_add(form, _("Top (Hz)"), melo_entry_new(on_range, panel));
    panel->low = melo_form_add(form, _("Bottom (Hz)"), melo_entry_new(on_range, panel));
    melo_form_add(form, NULL, melo_action_button_new(_("Fit Pitch Range to Notes"), "win.fit-pitch"));
    GtkWidget *length = melo_form_add(form, _("Window (ms)"), gtk_spin_button_new_with_range(0, 400, 8));
    gtk_widget_set_tooltip_text(length, _("0 suits it to the pitch range"));
    g_settings_bind(melo_settings(), "spectrogram-window-ms", length, "value", G_SETTINGS_BIND_DEFAULT);
    GtkWidget *shape = melo_form_add(
        form, _("Shape"),
        melo_drop_down_new(
            gtk_string_list_new((const char *[]){"Hann", "Hamming", "Blackman–Harris", _("Rectangle"), NULL}),
            _("Shape")));
    g_settings_bind(melo_settings(), "spectrogram-range-db",
                    melo_form_add(form, _("Range (dB)"), gtk_spin_button_new_with_range(20, 140, 5)), "value",
                    G_SETTINGS_BIND_DEFAULT);
    melo_form_add(form, NULL, new_check(_("Linear Frequency"), "win.linear-frequency"));
    melo_form_add(form, NULL, new_check(_("Scale Lines"), "win.scale-lines"));
    melo_form_add(form, NULL, new_check(_("Pitch Curve"), "win.pitch-curve"));
    gtk_drop_down_set_selected(GTK_DROP_DOWN(shape),
                               g_settings_get_enum(melo_settings(), "spectrogram-window-shape"));
    refresh(form);
    g_signal_connect(shape, "notify::selected", G_CALLBACK(on_shape), NULL);
    g_signal_connect_swapped(panel->channel, "notify::selected", G_CALLBACK(on_channel), panel);
    g_signal_connect_object(window->viewport, "changed", G_CALLBACK(show_range), form, G_CONNECT_SWAPPED);
    melo_window_watch(window, form, refresh);
    return melo_form_scrolled(form);
}

static void show_panel(MeloWindow *window, int unused)
{
    melo_window_show_panel(window, "view");
}

static void fit_pitch(MeloWindow *window, int unused)
{
    melo_timeline_fit_pitch(window->timeline);
}

static void show_all_pitches(MeloWindow *window, int unused)
{
    melo_viewport_set_pitch(window->viewport, 40,
                            window->workspace->source ? melo_source_rate(window->workspace->source) / 2.0
                                                      : 8000,
                            window->viewport->linear);
}

static bool is_linear(MeloWindow *window, int unused)
{
    return window->viewport->linear;
}

static void toggle_linear(MeloWindow *window, int unused)
{
    melo_viewport_set_pitch(window->viewport, window->viewport->low_hz, window->viewport->high_hz,
                            !window->viewport->linear);
}

static const char *const shown_keys[] = {"scale-lines", "pitch-curve"};

static bool is_shown(MeloWindow *window, int key)
{
    return g_settings_get_boolean(melo_settings(), shown_keys[key]);
}

static void toggle_shown(MeloWindow *window, int key)
{
    g_settings_set_boolean(melo_settings(), shown_keys[key], !is_shown(window, key));
}

static const MeloCommand commands[] = {
    {"view-options", N_("Channel and Spectrogram"), NULL, show_panel},
    {"fit-pitch", N_("Fit Pitch Range to Notes"), "<Shift>f", fit_pitch},
    {"all-pitches", N_("Show All Frequencies"), "w", show_all_pitches},
    {"linear-frequency", N_("Linear Frequency"), NULL, toggle_linear, NULL, 0, is_linear},
    {"scale-lines", N_("Scale Lines"), NULL, toggle_shown, NULL, 0, is_shown},
    {"pitch-curve", N_("Pitch Curve"), NULL, toggle_shown, NULL, 1, is_shown},
    {NULL},
};

void melo_view_options_attach(MeloWindow *window)
{
    static const MeloPanel panel = {"view", N_("Channel and Spectrogram"), MELO_PANE_SIDE, build};
    melo_window_add_panel(window, &panel);
    melo_window_add_commands(window, MELO_MENU_VIEW, commands);
    g_signal_connect(window->workspace, "document-changed", G_CALLBACK(follow_channel), NULL);
}
