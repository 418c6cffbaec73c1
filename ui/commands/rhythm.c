/* Beats and metre: tapping, halving and doubling, cycles, grids and snapping. */
#include "analysis/onset-snap.h"
#include "document/beat-edits.h"
#include "settings.h"
#include "widgets/form.h"
#include "window/commands.h"
#include "window/features.h"
#include "window/messages.h"

/* Taps further apart than this are not one run. */
#define LONGEST_TAP_GAP_US (3 * MELO_SECOND)

static const MeloTier *beats_of(MeloWindow *window)
{
    return melo_grid_tier(melo_workspace_document(window->workspace), melo_workspace_tier(window->workspace));
}

static bool has_beats(MeloWindow *window)
{
    return beats_of(window) && melo_events_count(beats_of(window)->events) > 0;
}

static bool has_beats_and_range(MeloWindow *window)
{
    return has_beats(window) && window->workspace->range.to_us > 0;
}

static void tap(MeloWindow *window, int unused)
{
    MeloTime at_us = melo_transport_time(window->transport);
    if (window->workspace->source && g_settings_get_boolean(melo_settings(), "snap-taps"))
        at_us = melo_snap_to_onset(window->workspace->source, at_us);
    g_autoptr(MeloDocument) draft = melo_workspace_draft(window->workspace);
    g_autoptr(GError) error = NULL;
    const MeloEvent *last = melo_document_event(
        draft, GPOINTER_TO_UINT(g_object_get_data(G_OBJECT(window), "melo-last-tap")), NULL);
    const MeloTime previous_us =
        last && melo_transport_is_playing(window->transport) && at_us - last->start_us < LONGEST_TAP_GAP_US
            ? last->start_us
            : -1;
    const MeloId tier_id =
        beats_of(window) ? beats_of(window)->id : melo_document_add_tier(draft, "beats", MELO_TIER_BEATS)->id;
    g_object_set_data(G_OBJECT(window), "melo-last-tap",
                      GUINT_TO_POINTER(melo_edit_tap_beat(draft, tier_id, at_us, previous_us, &error)));
    melo_window_finish_edit(window, draft, _("Tap Beat"), error);
}

static bool snaps_taps(MeloWindow *window, int unused)
{
    return g_settings_get_boolean(melo_settings(), "snap-taps");
}

static void toggle_snap_taps(MeloWindow *window, int unused)
{
    g_settings_set_boolean(melo_settings(), "snap-taps", !snaps_taps(window, 0));
}

static void find_beats(MeloWindow *window, int unused)
{
    gtk_widget_activate_action(GTK_WIDGET(window), "win.transcribe-as", "s", "beats");
}

/* In the selection; from a single selected beat onwards; or else throughout. */
static void change_tempo(MeloWindow *window, int doubles)
{
    MeloRange span = melo_workspace_span(window->workspace);
    if (span.to_us <= span.from_us || window->workspace->selection->len == 1)
        span = (MeloRange){span.to_us == span.from_us ? span.from_us : 0, MELO_TIME_MAX};
    g_autoptr(MeloDocument) draft = melo_workspace_draft(window->workspace);
    g_autoptr(GError) error = NULL;
    (doubles ? melo_edit_double_beats : melo_edit_halve_beats)(draft, beats_of(window)->id, span.from_us,
                                                               span.to_us, &error);
    melo_window_finish_edit(window, draft, doubles ? _("Double the Beats") : _("Halve the Beats"), error);
}

static MeloTime place_of(MeloWindow *window)
{
    const MeloEvent *event = melo_workspace_event(window->workspace, NULL);
    return event ? event->start_us : melo_transport_time(window->transport);
}

static const char *metre_name(guint index)
{
    return melo_metre_at(index) ? melo_metre_at(index)->name : NULL;
}

static const MeloOption metre_options[] = {
    {"metre", N_("Metre or tala"), NULL, MELO_OPTION_TEXT, "4/4", .suggestion = metre_name},
    {"onwards", N_("A change from here on"), NULL, MELO_OPTION_FLAG, "no"},
    {NULL},
};

static void set_metre(MeloWindow *window, GtkWidget *form, gpointer data)
{
    const char *values = "";
    g_autoptr(MeloDocument) draft = melo_workspace_draft(window->workspace);
    g_autoptr(GError) error = NULL;
    melo_options_form_read(form, &values, NULL);
    const char *name = melo_options_text(metre_options, values, "metre");
    const MeloMetre *metre = melo_metre_find(name);
    if (!metre)
        melo_fail(&error, MELO_ERROR_USAGE, _("There is no metre “%s”"), name);
    else
        melo_edit_set_metre(draft, beats_of(window) ? beats_of(window)->id : 0, place_of(window), metre,
                            g_str_equal(melo_detail_get(values, "onwards"), "no"), &error);
    melo_window_finish_edit(window, draft, _("Set Metre"), error);
}

static void ask_metre(MeloWindow *window, int unused)
{
    const MeloGrid *grid = melo_workspace_grid(window->workspace);
    const MeloMetre *metre =
        grid ? melo_grid_beat(grid, melo_grid_position(grid, place_of(window)))->metre : NULL;
    GtkWidget *form =
        melo_options_form_new(metre_options, melo_detail_set("", "metre", metre ? metre->name : NULL));
    melo_window_banner(window, "metres", melo_metre_faults(), NULL, NULL);
    melo_window_ask(window, _("Set Metre"),
                    _("A cycle starts at the beat nearest the playhead. Type a tala or a dance, a signature "
                      "such as 6/8, or a sum such as 2+2+3."),
                    form, _("Set"), set_metre, NULL, NULL);
    gtk_widget_grab_focus(gtk_grid_get_child_at(GTK_GRID(form), 1, 0));
}

static void unmetre(MeloWindow *window, int unused)
{
    g_autoptr(MeloDocument) draft = melo_workspace_draft(window->workspace);
    g_autoptr(GError) error = NULL;
    melo_edit_unmetre(draft, beats_of(window)->id, window->workspace->range.from_us,
                      window->workspace->range.to_us, &error);
    melo_window_finish_edit(window, draft, _("Make the Selection Unmetred"), error);
}

static bool can_have_grid(MeloWindow *window)
{
    return melo_has_tier(window) && melo_workspace_tier(window->workspace)->kind != MELO_TIER_BEATS;
}

static bool has_own_grid(MeloWindow *window, int unused)
{
    return melo_has_tier(window) && melo_workspace_tier(window->workspace)->grid;
}

/* A new grid of a tier of strokes starts as a beat on each stroke; any other starts empty, for tapping. */
static void toggle_own_grid(MeloWindow *window, int unused)
{
    const MeloTier *tier = melo_workspace_tier(window->workspace);
    g_autoptr(MeloDocument) draft = melo_workspace_draft(window->workspace);
    const char *name = melo_intern_printf("%s beats", tier->name);
    const MeloTier *old = melo_document_tier_named(draft, name);
    MeloId grid = old && old->kind == MELO_TIER_BEATS ? old->id : 0;
    if (!tier->grid && !grid) {
        grid = melo_document_add_tier(draft, name, MELO_TIER_BEATS)->id;
        const MeloEvent *stroke;
        for (gsize i = 0; tier->kind == MELO_TIER_STROKES && (stroke = melo_events_at(tier->events, i)); i++)
            melo_document_add_event(
                draft, grid,
                &(MeloEvent){.start_us = stroke->start_us, .end_us = stroke->start_us, .confidence = 1});
    }
    melo_document_change_tier(draft, tier->id)->grid = tier->grid ? 0 : grid;
    melo_workspace_commit(window->workspace, draft, _("Change Tier"));
}

static bool snaps_to(MeloWindow *window, int parts)
{
    return window->workspace->snap_parts == parts;
}

static void snap_to(MeloWindow *window, int parts)
{
    window->workspace->snap_parts = snaps_to(window, parts) ? 0 : parts;
}

static const MeloCommand beat_commands[] = {
    {"find-beats", N_("Find Beats"), NULL, find_beats, melo_has_source},
    {"tap", N_("Tap Beat"), "b|t", tap},
    {"snap-taps", N_("Snap Taps to Onsets"), NULL, toggle_snap_taps, NULL, 0, snaps_taps},
    {"double-beats", N_("Double the Beats"), NULL, change_tempo, has_beats, true},
    {"halve-beats", N_("Halve the Beats"), NULL, change_tempo, has_beats, false},
    {"set-metre", N_("Set Metre…"), "m", ask_metre, has_beats},
    {"unmetre", N_("Make the Selection Unmetred"), "<Shift>m", unmetre, has_beats_and_range},
    {"own-grid", N_("This Tier Has Its Own Grid"), NULL, toggle_own_grid, can_have_grid, 0, has_own_grid},
    {NULL},
};

static const MeloCommand snap_commands[] = {
    {"snap-1", N_("Snap to Beats"), NULL, snap_to, has_beats, 1, snaps_to},
    {"snap-2", N_("Snap to Halves"), NULL, snap_to, has_beats, 2, snaps_to},
    {"snap-3", N_("Snap to Thirds"), NULL, snap_to, has_beats, 3, snaps_to},
    {"snap-4", N_("Snap to Quarters"), NULL, snap_to, has_beats, 4, snaps_to},
    {"snap-6", N_("Snap to Sixths"), NULL, snap_to, has_beats, 6, snaps_to},
    {"snap-8", N_("Snap to Eighths"), NULL, snap_to, has_beats, 8, snaps_to},
    {NULL},
};

void melo_rhythm_attach(MeloWindow *window)
{
    melo_window_add_commands(window, MELO_MENU_RHYTHM, beat_commands);
    melo_window_add_commands(window, MELO_MENU_RHYTHM, snap_commands);
}
