#include "dialogs/transcribe.h"

#include "base/text.h"
#include "settings.h"
#include "widgets/form.h"
#include "window/commands.h"
#include "window/features.h"
#include "window/jobs.h"
#include "window/messages.h"

typedef struct {
    GtkWidget *profile, *summary, *options, *only_selection, *keep_boundaries;
} Controls;

static const char *options_key(const MeloProfile *profile)
{
    return melo_intern_printf("melo-options-%s", profile->id);
}

const char *melo_window_profile_options(MeloWindow *window, const MeloProfile *profile)
{
    return melo_intern(g_object_get_data(G_OBJECT(window), options_key(profile)));
}

void melo_window_set_profile_option(MeloWindow *window, const MeloProfile *profile, const char *id,
                                    const char *value)
{
    g_object_set_data(G_OBJECT(window), options_key(profile),
                      (gpointer)melo_detail_set(melo_window_profile_options(window, profile), id, value));
}

static void transcribe(MeloWindow *window, const MeloProfile *profile, MeloRange range,
                       const MeloEvents *segments)
{
    g_settings_set_string(melo_settings(), "profile", profile->id);
    const MeloAnalysis request = {.from_us = range.from_us,
                                  .to_us = range.to_us,
                                  .options = melo_window_profile_options(window, profile),
                                  .profile = profile,
                                  .segments = segments};
    melo_window_analyse(window, &request, profile->run, _("Transcribe"));
}

static const MeloProfile *chosen_profile(const Controls *controls)
{
    return melo_profile_at(gtk_drop_down_get_selected(GTK_DROP_DOWN(controls->profile)));
}

static bool is_ticked(GtkWidget *check)
{
    return check && gtk_widget_get_visible(check) && gtk_check_button_get_active(GTK_CHECK_BUTTON(check));
}

static void on_agreed(MeloWindow *window, GtkWidget *form, gpointer data)
{
    const Controls *controls = data;
    const MeloProfile *profile = chosen_profile(controls);
    const MeloTier *tier = melo_workspace_tier(window->workspace);
    const char *options = melo_window_profile_options(window, profile);
    g_autoptr(GError) error = NULL;
    if (!melo_options_form_read(adw_bin_get_child(ADW_BIN(controls->options)), &options, &error)) {
        melo_window_error(window, _("The Analysis Failed"), error);
        return;
    }
    g_object_set_data(G_OBJECT(window), options_key(profile), (gpointer)options);
    transcribe(window, profile,
               is_ticked(controls->only_selection) ? window->workspace->range : (MeloRange){0},
               tier && is_ticked(controls->keep_boundaries) ? tier->events : NULL);
}

static void on_profile_chosen(GtkWidget *chooser, GParamSpec *property, Controls *controls)
{
    const MeloProfile *profile = chosen_profile(controls);
    gtk_label_set_text(GTK_LABEL(controls->summary), _(profile->summary));
    adw_bin_set_child(ADW_BIN(controls->options),
                      melo_options_form_new(profile->options,
                                            melo_window_profile_options(melo_window_of(chooser), profile)));
    if (controls->keep_boundaries)
        gtk_widget_set_visible(controls->keep_boundaries, profile->takes_segments);
}

/* The profile of the current tier, or else the one last used. */
static guint likely_profile(MeloWindow *window)
{
    const MeloTier *tier = melo_workspace_tier(window->workspace);
    g_autofree char *last = g_settings_get_string(melo_settings(), "profile");
    const MeloProfile *likely = melo_profile_find(tier && *tier->profile ? tier->profile : last);
    for (guint i = 0; melo_profile_at(i); i++)
        if (melo_profile_at(i) == likely)
            return i;
    return 0;
}

static void ask(MeloWindow *window, int unused)
{
    Controls *controls = g_new0(Controls, 1);
    GtkWidget *form = melo_form_new();
    GtkStringList *titles = gtk_string_list_new(NULL);
    for (guint i = 0; melo_profile_at(i); i++)
        gtk_string_list_append(titles, _(melo_profile_at(i)->title));
    controls->profile = melo_form_add(form, NULL, gtk_drop_down_new(G_LIST_MODEL(titles), NULL));
    controls->summary = melo_form_add(form, NULL, melo_hint_new(""));
    controls->options = melo_form_add(form, NULL, adw_bin_new());
    gtk_accessible_update_property(GTK_ACCESSIBLE(controls->profile), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                   _("Profile"), -1);
    const MeloRange range = window->workspace->range;
    const MeloTier *tier = melo_workspace_tier(window->workspace);
    g_autofree char *only =
        g_strdup_printf(_("Only the selection, %s to %s"), melo_clock_text(range.from_us, 1).text,
                        melo_clock_text(range.to_us, 1).text);
    if (range.to_us > range.from_us)
        controls->only_selection = melo_form_add(
            form, NULL, g_object_new(GTK_TYPE_CHECK_BUTTON, "label", only, "active", TRUE, NULL));
    if (tier && melo_events_count(tier->events))
        controls->keep_boundaries = melo_form_add(
            form, NULL, gtk_check_button_new_with_label(_("Only name the current tier's events")));
    gtk_drop_down_set_selected(GTK_DROP_DOWN(controls->profile), likely_profile(window));
    const bool has_hand_work = melo_document_has_hand_work(melo_workspace_document(window->workspace));
    melo_window_ask(window, _("Transcribe"), has_hand_work ? _("Your corrections are kept.") : NULL, form,
                    _("Transcribe"), on_agreed, controls, g_free);
    g_signal_connect(controls->profile, "notify::selected", G_CALLBACK(on_profile_chosen), controls);
    on_profile_chosen(controls->profile, NULL, controls);
}

static void transcribe_as(GSimpleAction *action, GVariant *id, gpointer data)
{
    MeloWindow *window = data;
    const MeloProfile *profile = melo_profile_find(g_variant_get_string(id, NULL));
    if (profile && window->has_document)
        transcribe(window, profile, window->workspace->range, NULL);
}

static const MeloProfile *adaptable_profile(MeloWindow *window)
{
    const MeloTier *tier = melo_workspace_tier(window->workspace);
    const MeloProfile *profile = tier ? melo_profile_find(tier->profile) : NULL;
    return profile && profile->adapt ? profile : NULL;
}

static bool can_adapt(MeloWindow *window)
{
    return adaptable_profile(window) != NULL;
}

static void adapt(MeloWindow *window, int unused)
{
    const MeloProfile *profile = adaptable_profile(window);
    melo_window_analyse(
        window, &(MeloAnalysis){.options = melo_window_profile_options(window, profile), .profile = profile},
        profile->adapt, _("Apply My Corrections"));
}

static bool can_transcribe(MeloWindow *window)
{
    return window->workspace->source ||
           melo_document_curve(melo_workspace_document(window->workspace), MELO_PITCH_CURVE);
}

static const MeloCommand commands[] = {
    {"transcribe", N_("Transcribe…"), "<Control>r", ask, can_transcribe},
    {"apply-corrections", N_("Apply My Corrections"), "<Control><Shift>r", adapt, can_adapt},
    {NULL},
};

void melo_transcribe_attach(MeloWindow *window)
{
    static const GActionEntry entries[] = {{"transcribe-as", transcribe_as, "s"}};
    g_action_map_add_action_entries(G_ACTION_MAP(window), entries, G_N_ELEMENTS(entries), window);
    melo_window_add_commands(window, MELO_MENU_FILE, commands);
    g_autoptr(GMenu) menu = g_menu_new();
    g_autoptr(GMenu) learning = g_menu_new();
    for (guint i = 0; melo_profile_at(i); i++)
        g_menu_append(menu, _(melo_profile_at(i)->title),
                      melo_intern_printf("win.transcribe-as::%s", melo_profile_at(i)->id));
    g_menu_append(learning, _("Apply My Corrections"), "win.apply-corrections");
    g_menu_append_section(menu, NULL, G_MENU_MODEL(learning));
    adw_split_button_set_menu_model(ADW_SPLIT_BUTTON(window->transcribe_button), G_MENU_MODEL(menu));
}
