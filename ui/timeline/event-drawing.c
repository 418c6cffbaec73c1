/* Events in their tiers and on the spectrogram. Besides its colour, a doubtful one has a broken base line
 * and a question mark, and a hand's has a heavy base line and bold text. */
#include "timeline/event-layout.h"
#include "timeline/lanes.h"

enum {
    TIER_HEIGHT = 32,
    NARROW_PIXELS = 6,
    DASH_PIXELS = 4
};

static MeloColour colour_of(const MeloCanvas *canvas, const MeloEvent *event)
{
    if (melo_workspace_is_selected(canvas->window->workspace, event->id))
        return MELO_COLOUR_SELECTED;
    return event->origin == MELO_ORIGIN_HAND ? MELO_COLOUR_HAND
           : melo_event_is_doubtful(event)   ? MELO_COLOUR_DOUBTFUL
                                             : MELO_COLOUR_MACHINE;
}

static void add_outline(cairo_t *cr, const graphene_rect_t *box, int thickness)
{
    const double x = box->origin.x, y = box->origin.y, width = MAX(box->size.width, thickness),
                 height = box->size.height;
    cairo_rectangle(cr, x, y, width, thickness);
    cairo_rectangle(cr, x, y + height - thickness, width, thickness);
    cairo_rectangle(cr, x, y, thickness, height);
    cairo_rectangle(cr, x + width - thickness, y, thickness, height);
}

static void add_marks(cairo_t *cr, const MeloPlaced *placed, MeloColour colour)
{
    const graphene_rect_t *box = &placed->box;
    const double x = box->origin.x, bottom = box->origin.y + box->size.height,
                 width = placed->crowded ? box->size.width
                                         : MAX(box->size.width - 1, MIN(placed->room - 1, NARROW_PIXELS));
    cairo_rectangle(cr, x, box->origin.y + 2,
                    placed->crowded                ? width
                    : placed->room > NARROW_PIXELS ? 2
                                                   : 1,
                    box->size.height - 4);
    if (placed->crowded || width < NARROW_PIXELS)
        return;
    if (colour == MELO_COLOUR_SELECTED)
        add_outline(
            cr, &GRAPHENE_RECT_INIT(x, box->origin.y + 1, MAX(width, NARROW_PIXELS), box->size.height - 2),
            2);
    else if (placed->event->origin == MELO_ORIGIN_HAND)
        cairo_rectangle(cr, x, bottom - 5, width, 3);
    for (int dash = 0; melo_event_is_doubtful(placed->event) && dash < width; dash += 2 * DASH_PIXELS)
        cairo_rectangle(cr, x + dash, bottom - 4, MIN(DASH_PIXELS, width - dash), 2);
}

/* The longest form of the name that fits: with its cents, without them, or cut off. */
static void draw_label(const MeloCanvas *canvas, const MeloPlaced *placed)
{
    enum {
        PADDING = 4,
        LEAST_ROOM = 12
    };

    const MeloEvent *event = placed->event;
    const double x = MAX(placed->box.origin.x, 0) + PADDING,
                 room = placed->box.origin.x + placed->room - x - 1;
    if (room < LEAST_ROOM - PADDING)
        return;
    const MeloTuning *tuning = &canvas->document->tuning;
    const char *name = melo_document_event_name(canvas->document, event),
               *sign = melo_event_is_doubtful(event) ? "?"
                       : *event->comment             ? "*"
                                                     : "";
    MeloTextStyle style = event->origin == MELO_ORIGIN_HAND ? MELO_TEXT_BOLD : MELO_TEXT_NORMAL;
    if (!*event->label && event->hz > 0 && (room < 50 || melo_text_width(style, name) > room - 6))
        name = melo_tuning_nearest_name(tuning, event->hz);
    g_autofree char *text = g_strconcat(name, sign, NULL);
    if (!*text)
        return;
    if (melo_text_width(style, text) > room)
        style = MELO_TEXT_SMALL;
    const bool cut_off = melo_text_width(style, text) > room;
    if (cut_off) {
        cairo_save(canvas->cr);
        cairo_rectangle(canvas->cr, x, 0, floor(room), canvas->height);
        cairo_clip(canvas->cr);
    }
    melo_paint_text(canvas->cr, x, placed->box.origin.y + placed->box.size.height / 2 - 1, style, text);
    if (cut_off)
        cairo_restore(canvas->cr);
}

static void decorate_all(const MeloCanvas *canvas, const GArray *layout, bool on_pitch_axis)
{
    for (guint i = 0; i < layout->len; i++) {
        const MeloPlaced *placed = &g_array_index(layout, MeloPlaced, i);
        if (!placed->crowded && placed->room >= NARROW_PIXELS)
            melo_timeline_decorate(canvas, placed->tier, placed->event, &placed->box, on_pitch_axis);
    }
}

static gboolean grow(gpointer lane)
{
    gtk_widget_set_size_request(lane, -1, GPOINTER_TO_INT(MELO_LANE(lane)->data));
    return G_SOURCE_REMOVE;
}

static void draw_tier(const MeloCanvas *canvas)
{
    const MeloTier *tier = melo_document_tier(canvas->document, canvas->lane->tier_id);
    int rows;
    g_autoptr(GArray) layout = tier ? melo_layout_tier(canvas->view, tier, canvas->height, &rows) : NULL;
    if (!layout)
        return;
    if (rows * MELO_TIER_ROW_HEIGHT > canvas->height) {
        canvas->lane->data = GINT_TO_POINTER(rows * MELO_TIER_ROW_HEIGHT);
        g_idle_add_full(G_PRIORITY_DEFAULT_IDLE, grow, g_object_ref(canvas->lane), g_object_unref);
    }
    const MeloPlaced *all = (const MeloPlaced *)(gpointer)layout->data;
    /* One fill for each colour is several times quicker than one for each event. */
    for (MeloColour colour = MELO_COLOUR_MACHINE; colour <= MELO_COLOUR_SELECTED; colour++) {
        for (guint i = 0; i < layout->len; i++)
            if (all[i].box.size.width > 2 && colour_of(canvas, all[i].event) == colour)
                cairo_rectangle(canvas->cr, all[i].box.origin.x, all[i].box.origin.y + 2,
                                all[i].box.size.width - 1, all[i].box.size.height - 4);
        melo_paint_colour(canvas->cr, colour, colour == MELO_COLOUR_SELECTED ? 0.3 : 0.15);
        cairo_fill(canvas->cr);
        for (guint i = 0; i < layout->len; i++)
            if (colour_of(canvas, all[i].event) == colour)
                add_marks(canvas->cr, &all[i], colour);
        melo_paint_colour(canvas->cr, colour, 1);
        cairo_fill(canvas->cr);
    }
    melo_paint_colour(canvas->cr, MELO_COLOUR_TEXT, 1);
    for (guint i = 0; i < layout->len; i++)
        if (!all[i].crowded)
            draw_label(canvas, &all[i]);
    decorate_all(canvas, layout, false);
}

void melo_draw_notes(const MeloCanvas *canvas)
{
    /* The spectrogram is dark in either style. */
    static const double inks[][3] = {{1, 1, 1}, {1, 0.75, 0.2}, {0.34, 0.95, 0.54}, {0.45, 0.75, 1}};
    g_autoptr(GArray) layout = melo_layout_notes(canvas->view, canvas->document, canvas->height);
    const MeloPlaced *all = (const MeloPlaced *)(gpointer)layout->data;
    for (guint i = 0; i < layout->len; i++)
        if (all[i].box.size.width >= NARROW_PIXELS)
            cairo_rectangle(canvas->cr, all[i].box.origin.x, all[i].box.origin.y, all[i].box.size.width,
                            all[i].box.size.height);
    cairo_set_source_rgba(canvas->cr, 0, 0, 0, 0.55);
    cairo_fill(canvas->cr);
    for (MeloColour colour = MELO_COLOUR_MACHINE; colour <= MELO_COLOUR_SELECTED; colour++) {
        for (guint i = 0; i < layout->len; i++) {
            const graphene_rect_t *box = &all[i].box;
            if (colour_of(canvas, all[i].event) != colour)
                continue;
            if (box->size.width < NARROW_PIXELS)
                cairo_rectangle(canvas->cr, box->origin.x, box->origin.y + 3, MAX(1, box->size.width), 3);
            else if (colour == MELO_COLOUR_SELECTED)
                add_outline(canvas->cr,
                            &GRAPHENE_RECT_INIT(box->origin.x, box->origin.y - 2, box->size.width,
                                                box->size.height + 4),
                            3);
            else if (colour != MELO_COLOUR_DOUBTFUL)
                add_outline(canvas->cr, box, colour == MELO_COLOUR_HAND ? 2 : 1);
            else
                for (int dash = 0; dash < box->size.width; dash += 2 * DASH_PIXELS) {
                    cairo_rectangle(canvas->cr, box->origin.x + dash, box->origin.y - 1,
                                    MIN(DASH_PIXELS, box->size.width - dash), 2);
                    cairo_rectangle(canvas->cr, box->origin.x + dash, box->origin.y + box->size.height - 1,
                                    MIN(DASH_PIXELS, box->size.width - dash), 2);
                }
        }
        const double *ink = inks[colour - MELO_COLOUR_MACHINE];
        cairo_set_source_rgb(canvas->cr, ink[0], ink[1], ink[2]);
        cairo_fill(canvas->cr);
    }
    decorate_all(canvas, layout, true);
}

MeloLane *melo_tier_lane_new(MeloWindow *window, MeloId tier_id)
{
    MeloLane *lane = melo_lane_new(window, TIER_HEIGHT, draw_tier, &melo_event_tool, NULL, NULL);
    lane->tier_id = tier_id;
    return lane;
}
