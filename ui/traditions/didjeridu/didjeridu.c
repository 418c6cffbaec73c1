/* The commands, the panel and the inspector's section for didjeridu and clapsticks. */
#include "analysis/didjeridu/bore.h"
#include "analysis/didjeridu/component-sticks.h"
#include "timeline/timeline.h"
#include "traditions/didjeridu/parts.h"
#include "widgets/form.h"
#include "window/commands.h"
#include "window/features.h"
#include "window/panels.h"

#define PANEL_ID "components"

static bool is_transcribed(MeloWindow *window)
{
    return melo_window_profile_tier(window, melo_didjeridu_profile.id, NULL) != NULL;
}

static bool can_separate(MeloWindow *window)
{
    return melo_has_source(window) && is_transcribed(window);
}

static void show_components(MeloWindow *window, int unused)
{
    melo_components_panel_open(melo_window_show_panel(window, PANEL_ID));
}

static bool has_marks(MeloWindow *window)
{
    const MeloTier *sticks =
        melo_window_profile_tier(window, melo_didjeridu_profile.id, MELO_CLAPSTICKS_TIER);
    return melo_has_source(window) && sticks && !sticks->locked &&
           melo_marks_clear(sticks->detail) != melo_intern(sticks->detail);
}

static void clear_marks(MeloWindow *window, int unused)
{
    melo_mark_components(window, NULL, 0, MELO_MARK_NOWHERE);
}

static bool shows_inflection(MeloWindow *window, int unused)
{
    return window->timeline && melo_timeline_has_lane(window->timeline, MELO_INFLECTION_CURVE);
}

static bool can_show_inflection(MeloWindow *window)
{
    return is_transcribed(window) || shows_inflection(window, 0);
}

static void toggle_inflection(MeloWindow *window, int unused)
{
    if (shows_inflection(window, 0))
        melo_timeline_remove_lane(window->timeline, MELO_INFLECTION_CURVE);
    else
        melo_timeline_add_lane(window->timeline, MELO_INFLECTION_CURVE, _("Inflection"),
                               melo_inflection_lane_new(window));
}

/* Worked out afresh, so that it follows a corrected label or pitch. */
static bool describe_instrument(GtkWidget *section, const MeloTier *tier, const MeloEvent *event)
{
    MeloBore bore;
    if (tier->kind != MELO_TIER_NOTES || !g_str_equal(tier->profile, melo_didjeridu_profile.id))
        return false;
    g_autofree char *text =
        melo_bore_estimate(tier->events, event->start_us, &bore)
            ? g_strdup_printf(_("A drone of %.1f Hz and a toot of %.1f Hz suggest an instrument %.2f m long, "
                                "its far end %.1f times as wide as its mouth. This assumes a straight cone, "
                                "its first toot, and air at 25 °C."),
                              bore.drone_hz, bore.toot_hz, bore.length_metres, bore.taper)
            : g_strdup(_("The instrument’s length and taper need a toot of 2.1 to 3.3 times the drone’s "
                         "frequency."));
    gtk_label_set_text(GTK_LABEL(section), text);
    return true;
}

static const MeloCommand commands[] = {
    {"stick-components", N_("Components"), "c", show_components, can_separate},
    {"use-components", N_("Use Throughout"), NULL, melo_use_components, melo_can_use_components,
     .unlisted = true},
    {"clear-component-marks", N_("Reset"), NULL, clear_marks, has_marks, .unlisted = true},
    {"inflection-lane", N_("Inflection"), "<Shift>c", toggle_inflection, can_show_inflection, 0,
     shows_inflection},
    {"part-grids", N_("Find a Grid for Each Part"), NULL, melo_find_part_grids, is_transcribed},
    {NULL},
};

void melo_didjeridu_attach(MeloWindow *window)
{
    static const MeloPanel panel = {PANEL_ID, N_("Components"), MELO_PANE_SIDE, melo_components_panel_new,
                                    can_separate};
    melo_window_add_commands(window, N_("Didjeridu and Clapsticks"), commands);
    melo_window_add_panel(window, &panel);
    melo_inspector_add_section(window, melo_hint_new(""), describe_instrument);
}
