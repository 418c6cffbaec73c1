#include "timeline/lanes.h"

#include "document/edits.h"
#include "timeline/event-layout.h"
#include "timeline/label-editor.h"
#include "timeline/pitch-box.h"

enum {
    EDGE_PIXELS = 4,
    AXIS_PIXELS = 6
};

typedef enum {
    GRIP_NONE,
    GRIP_BODY,
    GRIP_START,
    GRIP_END
} Grip;

typedef struct {
    Grip grip;
    MeloEvent event;
    MeloId tier_id;
} Hit;

/* There is one pointer, so there is one gesture. */
static Hit held;
static bool previewing;

static Grip grip_at(const MeloPlaced *placed, double x, double y)
{
    const double left = placed->box.origin.x, width = placed->box.size.width,
                 edge = MIN(EDGE_PIXELS, width / 3);
    if (y < placed->box.origin.y - 2 || y > placed->box.origin.y + placed->box.size.height + 2)
        return GRIP_NONE;
    if (width < 2 * EDGE_PIXELS)
        return x >= left - EDGE_PIXELS && x <= left + width + EDGE_PIXELS ? GRIP_BODY : GRIP_NONE;
    if (x < left - EDGE_PIXELS || x > left + width + EDGE_PIXELS)
        return GRIP_NONE;
    return x < left + edge ? GRIP_START : x > left + width - edge ? GRIP_END : GRIP_BODY;
}

static Hit find_hit(const MeloPointer *pointer)
{
    MeloWindow *window = pointer->window;
    const MeloDocument *document = melo_workspace_document(window->workspace);
    const MeloTier *tier = melo_document_tier(document, pointer->lane->tier_id);
    int rows;
    g_autoptr(GArray) layout = tier ? melo_layout_tier(window->viewport, tier, pointer->height, &rows)
                                    : melo_layout_notes(window->viewport, document, pointer->height);
    Hit best = {0};
    double best_distance = G_MAXDOUBLE;
    for (guint i = 0; i < layout->len; i++) {
        const MeloPlaced *placed = &g_array_index(layout, MeloPlaced, i);
        const Grip grip = grip_at(placed, pointer->x, pointer->y);
        const double outside = fmax(0, fmax(placed->box.origin.x - pointer->x,
                                            pointer->x - placed->box.origin.x - placed->box.size.width));
        /* Where two meet, the selected one's edge is the one meant. */
        const double distance =
            outside - (grip > GRIP_BODY && melo_workspace_is_selected(window->workspace, placed->event->id)
                           ? EDGE_PIXELS + 1
                           : 0);
        if (grip && distance <= best_distance) {
            best = (Hit){grip, *placed->event, placed->tier->id};
            best_distance = distance;
        }
    }
    return best;
}

static const char *hover(const MeloPointer *pointer)
{
    const Grip grip = find_hit(pointer).grip;
    return grip == GRIP_BODY ? "pointer" : grip ? "col-resize" : pointer->lane->tier_id ? NULL : "crosshair";
}

static void select_between(MeloWorkspace *workspace, MeloId tier_id, MeloTime from_us, MeloTime to_us)
{
    const MeloTier *tier = melo_document_tier(melo_workspace_document(workspace), tier_id);
    g_autoptr(GArray) ids = g_array_new(FALSE, FALSE, sizeof(MeloId));
    const MeloEvent *event;
    for (gsize i = melo_events_first_from(tier->events, MIN(from_us, to_us));
         (event = melo_events_at(tier->events, i)) && event->start_us <= MAX(from_us, to_us); i++)
        g_array_append_val(ids, event->id);
    if (ids->len)
        melo_workspace_select(workspace, (const MeloId *)(gpointer)ids->data, ids->len);
    else
        melo_workspace_select_range(workspace, melo_workspace_snap(workspace, from_us),
                                    melo_workspace_snap(workspace, to_us));
}

static void toggle_selected(MeloWorkspace *workspace, MeloId id)
{
    g_autoptr(GArray) ids = g_array_new(FALSE, FALSE, sizeof(MeloId));
    for (guint i = 0; i < workspace->selection->len; i++)
        if (melo_workspace_selected_ids(workspace)[i] != id)
            g_array_append_vals(ids, melo_workspace_selected_ids(workspace) + i, 1);
    if (ids->len == workspace->selection->len)
        g_array_append_val(ids, id);
    melo_workspace_select(workspace, (const MeloId *)(gpointer)ids->data, ids->len);
}

static void press(const MeloPointer *pointer)
{
    MeloWorkspace *workspace = pointer->window->workspace;
    const MeloEvent *first = melo_workspace_event(workspace, NULL);
    held = find_hit(pointer);
    previewing = false;
    if (!held.grip) {
        if (pointer->lane->tier_id)
            melo_workspace_set_tier(workspace, pointer->lane->tier_id);
    } else if (pointer->modifiers & GDK_CONTROL_MASK)
        toggle_selected(workspace, held.event.id);
    else if ((pointer->modifiers & GDK_SHIFT_MASK) && first)
        select_between(workspace, held.tier_id, first->start_us, held.event.start_us);
    else if (!melo_workspace_is_selected(workspace, held.event.id))
        melo_workspace_select(workspace, &held.event.id, 1);
}

/* An edge that two events share moves for both, unless Alt is held. */
static bool move_edge(MeloDocument *draft, const MeloPointer *pointer, GError **error)
{
    const MeloTime old_us = held.grip == GRIP_START ? held.event.start_us : held.event.end_us;
    const MeloEvents *events = melo_document_tier(draft, held.tier_id)->events;
    MeloEvent event = held.event, neighbour = {0};
    const MeloEvent *other;
    for (gsize i = melo_events_first_reaching(events, old_us);
         !(pointer->modifiers & GDK_ALT_MASK) && (other = melo_events_at(events, i)) &&
         other->start_us <= old_us;
         i++)
        if (melo_event_length(other) > 0 &&
            (held.grip == GRIP_START ? other->end_us : other->start_us) == old_us)
            neighbour = *other;
    MeloEvent *earlier = held.grip == GRIP_START ? &neighbour : &event,
              *later = held.grip == GRIP_START ? &event : &neighbour;
    const MeloTime wanted_us =
        melo_workspace_snap(pointer->window->workspace, old_us + pointer->time_us - pointer->start_us);
    earlier->end_us = later->start_us =
        CLAMP(wanted_us, earlier->id ? earlier->start_us + MELO_SHORTEST_US : 0,
              later->id ? later->end_us - MELO_SHORTEST_US : melo_document_length(draft));
    return melo_edit_change(draft, &event, error) &&
           (!neighbour.id || melo_edit_change(draft, &neighbour, error));
}

/* On the spectrogram a drag is in time or in pitch, whichever it is more of, so that neither is spoilt. */
static bool move_events(MeloDocument *draft, const MeloPointer *pointer, GError **error)
{
    MeloWorkspace *workspace = pointer->window->workspace;
    const MeloViewport *view = pointer->window->viewport;
    const bool in_pitch =
        !pointer->lane->tier_id && fabs(pointer->y - pointer->start_y) > fabs(pointer->x - pointer->start_x);
    const double cents = in_pitch ? melo_cents(fmax(1, melo_viewport_hz(view, pointer->y, pointer->height)),
                                               melo_viewport_hz(view, pointer->start_y, pointer->height))
                                  : 0;
    const MeloTime by_us =
        in_pitch ? 0
                 : MAX(0, melo_workspace_snap(workspace,
                                              held.event.start_us + pointer->time_us - pointer->start_us)) -
                       held.event.start_us;
    return melo_edit_move(draft, melo_workspace_selected_ids(workspace), workspace->selection->len, by_us,
                          cents, error);
}

const MeloPitchBox *melo_pitch_box(MeloWindow *window)
{
    const MeloPitchBox *box = g_object_get_data(G_OBJECT(window), "melo-pitch-box");
    const MeloRange range = window->workspace->range;
    return box && range.to_us > range.from_us && box->range.from_us == range.from_us &&
                   box->range.to_us == range.to_us
               ? box
               : NULL;
}

static void draw_box(const MeloPointer *pointer)
{
    MeloWindow *window = pointer->window;
    melo_workspace_select_range(window->workspace, pointer->start_us, pointer->time_us);
    const MeloPitchBox box = {
        window->workspace->range,
        melo_viewport_hz(window->viewport, MIN(pointer->height, MAX(pointer->y, pointer->start_y)),
                         pointer->height),
        melo_viewport_hz(window->viewport, MAX(0, MIN(pointer->y, pointer->start_y)), pointer->height)};
    g_object_set_data_full(
        G_OBJECT(window), "melo-pitch-box",
        fabs(pointer->y - pointer->start_y) > AXIS_PIXELS ? g_memdup2(&box, sizeof box) : NULL, g_free);
    g_signal_emit_by_name(window->workspace, "selection-changed");
}

static bool apply_drag(MeloDocument *draft, const MeloPointer *pointer, GError **error)
{
    if (!melo_document_event(draft, held.event.id, NULL))
        return melo_fail(error, MELO_ERROR_INVALID, _("That event is no longer there"));
    return held.grip == GRIP_BODY ? move_events(draft, pointer, error) : move_edge(draft, pointer, error);
}

static void drag(const MeloPointer *pointer)
{
    MeloWorkspace *workspace = pointer->window->workspace;
    if (!held.grip && pointer->lane->tier_id)
        select_between(workspace, pointer->lane->tier_id, pointer->start_us, pointer->time_us);
    else if (!held.grip)
        draw_box(pointer);
    else {
        g_autoptr(MeloDocument) draft = melo_workspace_draft(workspace);
        /* An impossible place leaves the event at the last possible one. */
        if (apply_drag(draft, pointer, NULL)) {
            melo_history_preview(workspace->history, draft);
            previewing = true;
        }
    }
}

static void release(const MeloPointer *pointer)
{
    MeloWindow *window = pointer->window;
    if (held.grip && pointer->dragged) {
        g_autoptr(GError) error = NULL;
        g_autoptr(MeloDocument) draft = melo_workspace_draft(window->workspace);
        if (!apply_drag(draft, pointer, &error) && previewing &&
            melo_workspace_document(window->workspace) !=
                melo_history_committed(window->workspace->history)) {
            g_clear_error(&error);
            melo_document_unref(draft);
            draft = melo_document_copy(melo_workspace_document(window->workspace));
        }
        melo_window_finish_edit(window, draft, held.grip == GRIP_BODY ? _("Move") : _("Move Edge"), error);
    } else if (!held.grip && !pointer->dragged && pointer->presses) {
        melo_workspace_select(window->workspace, NULL, 0);
        melo_transport_seek(window->transport, pointer->time_us);
        if (pointer->presses == 2 && pointer->lane->tier_id)
            gtk_widget_activate_action(GTK_WIDGET(window), "win.add", NULL);
    } else if (held.grip && pointer->presses == 2)
        melo_label_editor_edit(window);
    else if (held.grip && pointer->presses && !(pointer->modifiers & (GDK_CONTROL_MASK | GDK_SHIFT_MASK))) {
        melo_workspace_select(window->workspace, &held.event.id, 1);
        if (!melo_transport_is_playing(window->transport))
            melo_transport_seek(window->transport, pointer->time_us);
    }
}

const MeloTool melo_event_tool = {hover, press, drag, release};
