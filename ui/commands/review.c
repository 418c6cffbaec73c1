/* The review queue: one key for most fixes. */
#include "document/edits.h"
#include "settings.h"
#include "window/commands.h"
#include "window/features.h"
#include "window/messages.h"

/* Heard before and after a doubtful event. */
#define CONTEXT_US (350 * MELO_MS)
#define LONGEST_HEARD_US (4 * MELO_SECOND)

/* The first doubtful event of the tier after `from` in time order, or the last before it. */
static const MeloEvent *doubtful_in(const MeloTier *tier, const MeloEvent *from, int direction)
{
    if (tier->hidden || tier->locked || !melo_events_count_doubtful(tier->events))
        return NULL;
    const MeloEvent *event;
    for (gsize i = direction > 0 ? melo_events_first_from(tier->events, from->start_us)
                                 : melo_events_first_from(tier->events, from->start_us + 1) - 1;
         (event = melo_events_at(tier->events, i)); i += direction)
        if (melo_event_is_doubtful(event) && direction * melo_event_compare(event, from) > 0)
            return event;
    return NULL;
}

/* Through the current tier, round to its start, and then through the tiers below. */
static const MeloEvent *next_doubtful(MeloWindow *window, const MeloEvent *from, int direction)
{
    const MeloDocument *document = melo_workspace_document(window->workspace);
    const MeloEvent edge = {.start_us = direction > 0 ? -1 : MELO_TIME_MAX};
    const int count = melo_document_tier_count(document),
              current = melo_document_tier_index(document, window->workspace->tier_id);
    const MeloEvent *found = doubtful_in(melo_document_tier_at(document, current), from, direction);
    for (int i = 0; !found && i < count; i++)
        found = doubtful_in(melo_document_tier_at(document, (current + i) % count), &edge, direction);
    return found;
}

static void go_to_doubtful(MeloWindow *window, int direction)
{
    const MeloEvent *selected = melo_workspace_event(window->workspace, NULL);
    const MeloEvent *next = next_doubtful(
        window,
        selected ? selected : &(MeloEvent){.start_us = melo_transport_time(window->transport), .hz = -1},
        direction);
    if (!next) {
        melo_window_toast(window, "%s", _("Nothing is left to check"));
        return;
    }
    melo_transport_stop(window->transport);
    melo_window_go_to(window, next->id);
    if (g_settings_get_boolean(melo_settings(), "review-plays"))
        melo_transport_play_range(window->transport, next->start_us - CONTEXT_US,
                                  MIN(next->end_us, next->start_us + LONGEST_HEARD_US) + CONTEXT_US);
}

static void accept(MeloWindow *window, int unused)
{
    MeloWorkspace *workspace = window->workspace;
    g_autoptr(MeloDocument) draft = melo_workspace_draft(workspace);
    g_autoptr(GError) error = NULL;
    for (guint i = 0; i < workspace->selection->len && !error; i++) {
        const MeloEvent event = *melo_document_event(draft, melo_workspace_selected_ids(workspace)[i], NULL);
        melo_edit_change(draft, &event, &error);
    }
    if (melo_window_finish_edit(window, draft, _("Accept"), error))
        go_to_doubtful(window, 1);
}

static void take_reading(MeloWindow *window, int reading)
{
    g_autoptr(MeloDocument) draft = melo_workspace_draft(window->workspace);
    g_autoptr(GError) error = NULL;
    melo_edit_take_reading(draft, melo_workspace_selected_ids(window->workspace)[0], reading, &error);
    melo_window_finish_edit(window, draft, _("Take Another Reading"), error);
}

/* A note without a label of its own goes by its scale step. */
static const char *plain_name(const MeloTuning *tuning, const MeloEvent *event)
{
    return *event->label || event->hz <= 0 ? event->label : melo_tuning_nearest_name(tuning, event->hz);
}

static void select_alike(MeloWindow *window, int unused)
{
    const MeloTuning *tuning = &melo_workspace_document(window->workspace)->tuning;
    const MeloTier *tier;
    const MeloEvent *event = melo_workspace_event(window->workspace, &tier);
    const char *name = plain_name(tuning, event);
    g_autoptr(GArray) ids = g_array_new(FALSE, FALSE, sizeof(MeloId));
    for (gsize i = 0; (event = melo_events_at(tier->events, i)); i++)
        if (plain_name(tuning, event) == name)
            g_array_append_val(ids, event->id);
    melo_workspace_select(window->workspace, (const MeloId *)(gpointer)ids->data, ids->len);
    melo_window_toast(window, _("Selected: %u"), ids->len);
}

static const MeloCommand commands[] = {
    {"next-doubtful", N_("Next Doubtful Event"), "n", go_to_doubtful, melo_has_tier, 1},
    {"previous-doubtful", N_("Previous Doubtful Event"), "<Shift>n", go_to_doubtful, melo_has_tier, -1},
    {"accept", N_("Accept and Go On"), "a", accept, melo_has_event},
    {"reading-1", N_("Take Reading 1"), "1|KP_1", take_reading, melo_has_event, 0},
    {"reading-2", N_("Take Reading 2"), "2|KP_2", take_reading, melo_has_event, 1},
    {"reading-3", N_("Take Reading 3"), "3|KP_3", take_reading, melo_has_event, 2},
    {NULL},
};

static const MeloCommand select_commands[] = {
    {"select-alike", N_("Select All with This Label"), "<Control><Shift>a", select_alike, melo_has_event},
    {NULL}};

void melo_review_attach(MeloWindow *window)
{
    melo_window_add_commands(window, MELO_MENU_GO, commands);
    melo_window_add_commands(window, MELO_MENU_EDIT, select_commands);
}
