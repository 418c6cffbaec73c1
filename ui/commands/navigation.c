#include "timeline/timeline.h"
#include "window/commands.h"
#include "window/features.h"

enum {
    STEP_PIXELS = 8
};

static const MeloEvent *neighbour(MeloWindow *window, int direction)
{
    MeloWorkspace *workspace = window->workspace;
    const MeloEvents *events = melo_workspace_tier(workspace)->events;
    gsize index;
    if (workspace->selection->len &&
        melo_events_find(
            events, melo_workspace_selected_ids(workspace)[direction > 0 ? workspace->selection->len - 1 : 0],
            &index))
        return melo_events_at(events, index + direction);
    return melo_events_at(events, melo_events_first_from(events, melo_transport_time(window->transport)) -
                                      (direction < 0));
}

static void step_event(MeloWindow *window, int direction)
{
    const MeloEvent *event = neighbour(window, direction);
    if (event)
        melo_window_go_to(window, event->id);
}

static void extend(MeloWindow *window, int direction)
{
    const MeloEvent *event = neighbour(window, direction);
    g_autoptr(GArray) ids = g_array_copy(window->workspace->selection);
    if (!event)
        return;
    g_array_append_val(ids, event->id);
    melo_workspace_select(window->workspace, (const MeloId *)(gpointer)ids->data, ids->len);
    melo_viewport_reveal(window->viewport, event->start_us, event->end_us);
}

static void step_tier(MeloWindow *window, int direction)
{
    const MeloDocument *document = melo_workspace_document(window->workspace);
    int index = melo_document_tier_index(document, window->workspace->tier_id);
    const MeloTier *tier;
    while ((tier = melo_document_tier_at(document, index += direction)) && tier->hidden)
        continue;
    if (tier)
        melo_workspace_set_tier(window->workspace, tier->id);
}

static void seek(MeloWindow *window, MeloTime time_us)
{
    melo_transport_seek(window->transport, time_us);
    melo_viewport_reveal(window->viewport, melo_transport_time(window->transport),
                         melo_transport_time(window->transport));
}

static MeloTime stepped(MeloWindow *window, int direction)
{
    return melo_transport_time(window->transport) +
           llround(direction * STEP_PIXELS * window->viewport->us_per_pixel);
}

static void step_playhead(MeloWindow *window, int direction)
{
    seek(window, stepped(window, direction));
}

static void go_to_end(MeloWindow *window, int is_end)
{
    seek(window, is_end ? melo_workspace_length(window->workspace) : 0);
}

static void extend_range(MeloWindow *window, int direction)
{
    const MeloRange range = window->workspace->range;
    const MeloTime now_us = melo_transport_time(window->transport);
    const MeloTime anchor_us = range.to_us <= range.from_us ? now_us
                               : now_us == range.to_us      ? range.from_us
                                                            : range.to_us;
    seek(window, stepped(window, direction));
    melo_workspace_select_range(window->workspace, anchor_us, melo_transport_time(window->transport));
}

/* Those in the selected range, or else the whole tier's. */
static void select_all(MeloWindow *window, int unused)
{
    const MeloEvents *events = melo_workspace_tier(window->workspace)->events;
    const MeloRange range =
        window->workspace->range.to_us ? window->workspace->range : (MeloRange){0, MELO_TIME_MAX};
    g_autoptr(GArray) ids = g_array_new(FALSE, FALSE, sizeof(MeloId));
    const MeloEvent *event;
    for (gsize i = melo_events_first_from(events, range.from_us);
         (event = melo_events_at(events, i)) && event->start_us <= range.to_us; i++)
        g_array_append_val(ids, event->id);
    melo_workspace_select(window->workspace, (const MeloId *)(gpointer)ids->data, ids->len);
}

/* From a panel, Escape only gives the keyboard back to the timeline. */
static void select_none(MeloWindow *window, int unused)
{
    if (gtk_widget_is_focus(GTK_WIDGET(window->timeline)))
        melo_workspace_select(window->workspace, NULL, 0);
    gtk_widget_grab_focus(GTK_WIDGET(window->timeline));
}

static void zoom(MeloWindow *window, int direction)
{
    const double x = melo_viewport_x(window->viewport, melo_transport_time(window->transport));
    melo_viewport_zoom(window->viewport, pow(G_SQRT2, direction),
                       x >= 0 && x <= window->viewport->width ? x : window->viewport->width / 2.0);
}

static void fit(MeloWindow *window, int unused)
{
    const MeloRange span =
        window->workspace->selection->len == 1 ? (MeloRange){0} : melo_workspace_span(window->workspace);
    const MeloTime margin_us = (span.to_us - span.from_us) / 20;
    if (margin_us > 0)
        melo_viewport_show(window->viewport, span.from_us - margin_us, span.to_us + margin_us);
    else
        melo_viewport_show(window->viewport, 0, melo_workspace_length(window->workspace));
}

static void turn_page(MeloWindow *window, int direction)
{
    melo_viewport_scroll_to(window->viewport, window->viewport->left_us + direction * 0.9 *
                                                                              window->viewport->width *
                                                                              window->viewport->us_per_pixel);
}

static const MeloCommand go_commands[] = {
    {"previous-event", N_("Previous Event"), "<Alt>Left", step_event, melo_has_tier, -1},
    {"next-event", N_("Next Event"), "<Alt>Right", step_event, melo_has_tier, 1},
    {"tier-above", N_("Tier Above"), "<Alt>Up", step_tier, melo_has_tier, -1},
    {"tier-below", N_("Tier Below"), "<Alt>Down", step_tier, melo_has_tier, 1},
    {"go-to-start", N_("Start of Recording"), "Home", go_to_end},
    {"go-to-end", N_("End of Recording"), "End", go_to_end, NULL, true},
    {"step-back", N_("Playhead Back"), "Left", step_playhead, NULL, -1, .unlisted = true},
    {"step-on", N_("Playhead On"), "Right", step_playhead, NULL, 1, .unlisted = true},
    {NULL},
};

static const MeloCommand select_commands[] = {
    {"select-all", N_("Select All in Tier"), "<Control>a", select_all, melo_has_tier},
    {"select-none", N_("Select Nothing"), "Escape", select_none, .unlisted = true},
    {"select-previous", N_("Also Select the Previous Event"), "<Control><Shift>Left", extend, melo_has_tier,
     -1, .unlisted = true},
    {"select-next", N_("Also Select the Next Event"), "<Control><Shift>Right", extend, melo_has_tier, 1,
     .unlisted = true},
    {"select-back", N_("Select Time Backwards"), "<Shift>Left", extend_range, NULL, -1, .unlisted = true},
    {"select-on", N_("Select Time Onwards"), "<Shift>Right", extend_range, NULL, 1, .unlisted = true},
    {NULL},
};

static const MeloCommand view_commands[] = {
    {"zoom-in", N_("Zoom In"), "<Control>plus|<Control>equal|<Control>KP_Add", zoom, NULL, 1},
    {"zoom-out", N_("Zoom Out"), "<Control>minus|<Control>KP_Subtract", zoom, NULL, -1},
    {"fit", N_("Fit Selection or Recording"), "f", fit},
    {"page-back", N_("Previous Page"), "Page_Up", turn_page, NULL, -1, .unlisted = true},
    {"page-on", N_("Next Page"), "Page_Down", turn_page, NULL, 1, .unlisted = true},
    {NULL},
};

void melo_navigation_attach(MeloWindow *window)
{
    melo_window_add_commands(window, MELO_MENU_GO, go_commands);
    melo_window_add_commands(window, MELO_MENU_EDIT, select_commands);
    melo_window_add_commands(window, MELO_MENU_VIEW, view_commands);
}
