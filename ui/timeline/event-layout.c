#include "timeline/event-layout.h"

enum {
    MAX_ROWS = 4,
    CROWD_PIXELS = 3,
    CROWD_EVENTS = 4,
    NOTE_HEIGHT = 9,
    OFF_SCREEN = 20
};

/* At most a few events for each CROWD_PIXELS, so that the work is bounded by the width and not the count. */
static void place_visible(GArray *placed, const MeloViewport *view, const MeloTier *tier)
{
    const MeloTime from_us = melo_viewport_time(view, -OFF_SCREEN),
                   to_us = melo_viewport_time(view, view->width + OFF_SCREEN),
                   crowd_us = llround(CROWD_PIXELS * view->us_per_pixel);
    const MeloEvent *event;
    for (gsize i = melo_events_first_reaching(tier->events, from_us);
         (event = melo_events_at(tier->events, i)) && event->start_us <= to_us; i++) {
        if (event->end_us < from_us)
            continue;
        const MeloEvent *ahead = melo_events_at(tier->events, i + CROWD_EVENTS - 1),
                        *next = melo_events_at(tier->events, i + 1);
        const float left = floor(fmax(melo_viewport_x(view, event->start_us), -OFF_SCREEN)),
                    right = floor(fmin(melo_viewport_x(view, event->end_us), view->width + OFF_SCREEN));
        MeloPlaced one = {tier, event, GRAPHENE_RECT_INIT(left, 0, right - left, 0), right - left,
                          ahead && ahead->start_us < event->start_us + crowd_us};
        if (tier->kind == MELO_TIER_STROKES || event->end_us == event->start_us ||
            (tier->kind == MELO_TIER_TEXT && (!next || next->start_us >= event->end_us)))
            one.room =
                fmin(next ? melo_viewport_x(view, next->start_us) : G_MAXFLOAT, view->width + OFF_SCREEN) -
                left;
        if (one.crowded) {
            one.box.size.width = MAX(CROWD_PIXELS, one.box.size.width);
            i = melo_events_first_from(tier->events, event->start_us + crowd_us) - 1;
        }
        g_array_append_val(placed, one);
    }
}

GArray *melo_layout_tier(const MeloViewport *view, const MeloTier *tier, int height, int *rows)
{
    /* Neighbours that overlap by less than this are merely legato. */
    const MeloTime legato_us = 30 * MELO_MS;
    GArray *placed = g_array_new(FALSE, FALSE, sizeof(MeloPlaced));
    place_visible(placed, view, tier);
    MeloPlaced *all = (MeloPlaced *)(gpointer)placed->data;
    MeloTime busy_until_us[MAX_ROWS] = {0};
    *rows = 1;
    for (guint i = 0, group = 0, group_rows = 1; i <= placed->len; i++) {
        bool overlaps = false;
        for (int row = 0; i < placed->len && row < MAX_ROWS; row++)
            overlaps |= busy_until_us[row] > all[i].event->start_us + legato_us;
        /* A run of overlapping events shares the height; an event by itself has all of it. */
        for (; !overlaps && group < i; group++) {
            all[group].box.size.height = floorf((float)height / group_rows);
            all[group].box.origin.y *= all[group].box.size.height;
        }
        if (i == placed->len)
            break;
        /* Of those that start together, a section gives way to the longer one that holds it. */
        for (guint j = i + 1; tier->kind == MELO_TIER_SECTIONS && j < placed->len &&
                              all[j].event->start_us <= all[i].event->start_us + legato_us;
             j++)
            if (all[j].event->end_us > all[i].event->end_us) {
                const MeloPlaced inner = all[i];
                all[i] = all[j];
                all[j] = inner;
            }
        guint row = 0;
        while (row + 1 < MAX_ROWS && busy_until_us[row] > all[i].event->start_us + legato_us)
            row++;
        if (tier->kind != MELO_TIER_STROKES && !all[i].crowded)
            busy_until_us[row] = all[i].event->end_us;
        all[i].box.origin.y = row;
        group_rows = overlaps ? MAX(group_rows, row + 1) : 1;
        *rows = MAX(*rows, (int)group_rows);
    }
    return placed;
}

GArray *melo_layout_notes(const MeloViewport *view, const MeloDocument *document, int height)
{
    GArray *placed = g_array_new(FALSE, FALSE, sizeof(MeloPlaced));
    const MeloTier *tier;
    for (guint t = 0; (tier = melo_document_tier_at(document, t)); t++)
        if (tier->kind == MELO_TIER_NOTES && !tier->hidden)
            place_visible(placed, view, tier);
    guint kept = 0;
    for (guint i = 0; i < placed->len; i++) {
        MeloPlaced note = g_array_index(placed, MeloPlaced, i);
        if (note.event->hz <= 0)
            continue;
        note.box.origin.y = round(melo_viewport_y(view, note.event->hz, height) - NOTE_HEIGHT / 2.0);
        note.box.size.height = NOTE_HEIGHT;
        g_array_index(placed, MeloPlaced, kept++) = note;
    }
    return g_array_set_size(placed, kept);
}
