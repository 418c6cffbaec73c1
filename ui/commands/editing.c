#include "document/edits.h"
#include "timeline/label-editor.h"
#include "window/commands.h"
#include "window/features.h"
#include "window/messages.h"

/* A new span with no selection to fill is this long, or ends at the next event. */
#define NEW_EVENT_US (300 * MELO_MS)
#define NUDGE_US (5 * MELO_MS)

enum {
    NUDGE_CENTS = 10
};

static bool can_undo(MeloWindow *window)
{
    return melo_history_undo_title(window->workspace->history) != NULL;
}

static bool can_redo(MeloWindow *window)
{
    return melo_history_redo_title(window->workspace->history) != NULL;
}

static void undo(MeloWindow *window, int unused)
{
    melo_history_undo(window->workspace->history);
}

static void redo(MeloWindow *window, int unused)
{
    melo_history_redo(window->workspace->history);
}

static MeloEvent new_event(MeloWindow *window, const MeloDocument *draft, const MeloTier *tier)
{
    MeloWorkspace *workspace = window->workspace;
    MeloEvent event = {.start_us = workspace->range.from_us, .end_us = workspace->range.to_us};
    if (event.end_us <= event.start_us) {
        event.start_us = melo_workspace_snap(workspace, melo_transport_time(window->transport));
        const MeloEvent *next = melo_events_at(
            tier->events, melo_events_first_from(tier->events, event.start_us + MELO_SHORTEST_US));
        event.end_us =
            MIN(event.start_us + NEW_EVENT_US,
                next ? next->start_us : MAX(melo_document_length(draft), event.start_us + MELO_SHORTEST_US));
    }
    const MeloCurve *pitch = melo_document_curve(draft, MELO_PITCH_CURVE);
    const MeloEvent *near = melo_events_nearest(tier->events, event.start_us);
    if (tier->kind == MELO_TIER_NOTES && pitch)
        event.hz = melo_curve_median_hz(pitch, event.start_us, event.end_us);
    if (tier->kind == MELO_TIER_NOTES && event.hz <= 0)
        event.hz = near && near->hz > 0 ? near->hz : draft->tuning.reference_hz;
    return event;
}

static void add(MeloWindow *window, int unused)
{
    g_autoptr(MeloDocument) draft = melo_workspace_draft(window->workspace);
    g_autoptr(GError) error = NULL;
    const MeloTier *tier = melo_has_tier(window) ? melo_workspace_tier(window->workspace)
                                                 : melo_document_add_tier(draft, "notes", MELO_TIER_NOTES);
    const bool needs_label =
        tier->kind == MELO_TIER_TEXT || tier->kind == MELO_TIER_SECTIONS || tier->kind == MELO_TIER_STROKES;
    const MeloEvent event = new_event(window, draft, tier);
    const MeloId id = melo_edit_add(draft, tier->id, &event, &error);
    if (!melo_window_finish_edit(window, draft, _("Add"), error))
        return;
    melo_workspace_select(window->workspace, &id, 1);
    if (needs_label && !melo_transport_is_playing(window->transport))
        melo_label_editor_edit(window);
}

static void delete_selected(MeloWindow *window, int unused)
{
    MeloWorkspace *workspace = window->workspace;
    g_autoptr(MeloDocument) draft = melo_workspace_draft(workspace);
    g_autoptr(GError) error = NULL;
    const MeloTime start_us = melo_workspace_span(workspace).from_us;
    for (guint i = workspace->selection->len;
         i-- > 0 && melo_edit_delete(draft, melo_workspace_selected_ids(workspace)[i], &error);)
        continue;
    /* The next and previous commands then go on from here. */
    if (melo_window_finish_edit(window, draft, _("Delete"), error) &&
        !melo_transport_is_playing(window->transport))
        melo_transport_seek(window->transport, start_us);
}

static void relabel(MeloWindow *window, int unused)
{
    melo_label_editor_edit(window);
}

/* At the playhead; a selected event that it is not inside is split in the middle. */
static void split(MeloWindow *window, int unused)
{
    g_autoptr(MeloDocument) draft = melo_workspace_draft(window->workspace);
    g_autoptr(GError) error = NULL;
    MeloTime at_us = melo_workspace_snap(window->workspace, melo_transport_time(window->transport));
    const MeloEvents *events = melo_workspace_tier(window->workspace)->events;
    const MeloEvent *event = melo_workspace_event(window->workspace, NULL);
    if (!event)
        event = melo_events_at(events, melo_events_first_reaching(events, at_us));
    else if (at_us < event->start_us + MELO_SHORTEST_US || at_us > event->end_us - MELO_SHORTEST_US)
        at_us = (event->start_us + event->end_us) / 2;
    const MeloId later = melo_edit_split(draft, event ? event->id : 0, at_us, &error);
    if (melo_window_finish_edit(window, draft, _("Split"), error))
        melo_workspace_select(window->workspace, &later, 1);
}

/* One selected event merges with the next. */
static void merge(MeloWindow *window, int unused)
{
    MeloWorkspace *workspace = window->workspace;
    g_autoptr(MeloDocument) draft = melo_workspace_draft(workspace);
    g_autoptr(GArray) ids = g_array_copy(workspace->selection);
    g_autoptr(GError) error = NULL;
    const MeloTier *tier;
    gsize index = 0;
    const MeloId first = melo_workspace_event(workspace, &tier)->id;
    melo_events_find(tier->events, first, &index);
    const MeloEvent *next = melo_events_at(tier->events, index + 1);
    if (ids->len == 1 && next)
        g_array_append_val(ids, next->id);
    melo_edit_merge(draft, (const MeloId *)(gpointer)ids->data, ids->len, &error);
    melo_window_finish_edit(window, draft, _("Merge"), error);
}

static void step_pitch(MeloWindow *window, int steps)
{
    MeloWorkspace *workspace = window->workspace;
    g_autoptr(MeloDocument) draft = melo_workspace_draft(workspace);
    g_autoptr(GError) error = NULL;
    for (guint i = 0; i < workspace->selection->len &&
                      melo_edit_step_pitch(draft, melo_workspace_selected_ids(workspace)[i], steps, &error);
         i++)
        continue;
    melo_window_finish_edit(window, draft, _("Change Pitch"), error);
}

static void move(MeloWindow *window, MeloTime by_us, double by_cents)
{
    g_autoptr(MeloDocument) draft = melo_workspace_draft(window->workspace);
    g_autoptr(GError) error = NULL;
    melo_edit_move(draft, melo_workspace_selected_ids(window->workspace), window->workspace->selection->len,
                   by_us, by_cents, &error);
    melo_window_finish_edit(window, draft, by_us ? _("Move") : _("Change Pitch"), error);
}

static void nudge(MeloWindow *window, int direction)
{
    move(window, direction * NUDGE_US, 0);
}

static void transpose(MeloWindow *window, int cents)
{
    move(window, 0, cents);
}

static void edge_to_playhead(MeloWindow *window, int is_end)
{
    g_autoptr(MeloDocument) draft = melo_workspace_draft(window->workspace);
    g_autoptr(GError) error = NULL;
    MeloEvent event = *melo_workspace_event(window->workspace, NULL);
    *(is_end ? &event.end_us : &event.start_us) = melo_transport_time(window->transport);
    melo_edit_change(draft, &event, &error);
    melo_window_finish_edit(window, draft, _("Move Edge"), error);
}

/* Shared by every window. Other programs get the labels as text. */
static GArray *copied;

static void copy(MeloWindow *window, int then_delete)
{
    MeloWorkspace *workspace = window->workspace;
    const MeloDocument *document = melo_workspace_document(workspace);
    g_autoptr(GString) text = g_string_new(NULL);
    if (!copied)
        copied = melo_event_array_new();
    g_array_set_size(copied, 0);
    for (guint i = 0; i < workspace->selection->len; i++) {
        const MeloEvent *event =
            melo_document_event(document, melo_workspace_selected_ids(workspace)[i], NULL);
        g_array_append_vals(copied, event, 1);
        g_string_append_printf(text, "%s%s", i ? " " : "", melo_document_event_name(document, event));
    }
    g_array_sort(copied, (GCompareFunc)melo_event_compare);
    gdk_clipboard_set_text(gtk_widget_get_clipboard(GTK_WIDGET(window)), text->str);
    if (then_delete)
        delete_selected(window, 0);
}

static void paste(MeloWindow *window, int unused)
{
    MeloWorkspace *workspace = window->workspace;
    if (!copied) {
        melo_window_toast(window, "%s", _("Copy some events first"));
        return;
    }
    g_autoptr(MeloDocument) draft = melo_workspace_draft(workspace);
    g_autoptr(GError) error = NULL;
    g_autofree MeloId *ids = g_new(MeloId, copied->len);
    const MeloTime by_us = melo_workspace_snap(workspace, melo_transport_time(window->transport)) -
                           melo_event_array_at(copied, 0)->start_us;
    for (guint i = 0; i < copied->len && !error; i++) {
        MeloEvent event = *melo_event_array_at(copied, i);
        event.start_us += by_us;
        event.end_us += by_us;
        event.anchor = 0;
        ids[i] = melo_edit_add(draft, workspace->tier_id, &event, &error);
    }
    if (melo_window_finish_edit(window, draft, _("Paste"), error))
        melo_workspace_select(workspace, ids, copied->len);
}

static const MeloCommand history_commands[] = {
    {"undo", N_("Undo"), "<Control>z", undo, can_undo},
    {"redo", N_("Redo"), "<Control><Shift>z|<Control>y", redo, can_redo},
    {NULL},
};

static const MeloCommand event_commands[] = {
    {"add", N_("Add Event"), "Return|KP_Enter", add},
    {"relabel", N_("Edit Label"), "F2", relabel, melo_has_event},
    {"delete", N_("Delete"), "Delete|BackSpace", delete_selected, melo_has_event},
    {"split", N_("Split"), "slash", split, melo_has_tier},
    {"merge", N_("Merge"), "backslash", merge, melo_has_event},
    {"cut", N_("Cut"), "<Control>x", copy, melo_has_event, true},
    {"copy", N_("Copy"), "<Control>c", copy, melo_has_event},
    {"paste", N_("Paste at Playhead"), "<Control>v", paste, melo_has_tier},
    {"start-to-playhead", N_("Start at Playhead"), "bracketleft", edge_to_playhead, melo_has_event},
    {"end-to-playhead", N_("End at Playhead"), "bracketright", edge_to_playhead, melo_has_event, true},
    {"nudge-earlier", N_("Move 5 ms Earlier"), "comma", nudge, melo_has_event, -1, .unlisted = true},
    {"nudge-later", N_("Move 5 ms Later"), "period", nudge, melo_has_event, 1, .unlisted = true},
    {NULL},
};

static const MeloCommand pitch_commands[] = {
    {"pitch-up", N_("Up a Scale Step"), "Up", step_pitch, melo_has_event, 1},
    {"pitch-down", N_("Down a Scale Step"), "Down", step_pitch, melo_has_event, -1},
    {"cents-up", N_("Up 10 Cents"), "<Shift>Up", transpose, melo_has_event, NUDGE_CENTS},
    {"cents-down", N_("Down 10 Cents"), "<Shift>Down", transpose, melo_has_event, -NUDGE_CENTS},
    {NULL},
};

void melo_editing_attach(MeloWindow *window)
{
    melo_window_add_commands(window, MELO_MENU_EDIT, history_commands);
    melo_window_add_commands(window, MELO_MENU_EDIT, event_commands);
    melo_window_add_commands(window, MELO_MENU_PITCH, pitch_commands);
}
