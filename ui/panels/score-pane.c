/* The score of the visible part, under the timeline and on its time axis. Where that is too crowded to read,
 * the pane shows as much as fits round the playhead. */
#include "base/text.h"
#include "dialogs/export.h"
#include "score/notation.h"
#include "widgets/form.h"
#include "widgets/paint.h"
#include "window/features.h"
#include "window/panels.h"

/* Pixels to the point, which makes the notation as large as the window's own text or a little more. */
#define SCALE 1.4
/* Notes are crowded down to this share of their room before the pane leaves the timeline's axis. */
#define CROWDING 0.8
/* When the pane turns its page, this share of it shows what has just gone by. */
#define LOOK_BACK 0.08

enum {
    MARGIN = 132,
    NEAR_PIXELS = 12
};

typedef struct {
    MeloWindow *window;
    GtkWidget *area, *script;
    MeloScore *score;
    double most_us_per_pixel;
    MeloEasel *easel;
    MeloTime own_from_us;     /* where it starts while it is off the timeline's axis */
    MeloRange drawn;          /* what the picture holds */
    cairo_surface_t *picture; /* NULL when it is stale; the playhead moves over it */
} Pane;

static void invalidate(Pane *pane)
{
    g_clear_pointer(&pane->picture, cairo_surface_destroy);
    gtk_widget_queue_draw(pane->area);
}

static bool is_aligned(const Pane *pane)
{
    return pane->window->viewport->us_per_pixel <= pane->most_us_per_pixel;
}

static MeloRange shown_range(const Pane *pane)
{
    const MeloViewport *viewport = pane->window->viewport;
    const MeloTime from_us = is_aligned(pane) ? melo_viewport_from(viewport) : pane->own_from_us;
    const int width = MAX(gtk_widget_get_width(pane->area) - MARGIN, 1);
    return (MeloRange){from_us,
                       from_us + llround(width * MIN(viewport->us_per_pixel, pane->most_us_per_pixel))};
}

static bool is_visible(const Pane *pane, MeloTime time_us)
{
    return time_us >= melo_viewport_from(pane->window->viewport) &&
           time_us < melo_viewport_to(pane->window->viewport);
}

static void reveal(Pane *pane, MeloTime time_us)
{
    const MeloRange range = shown_range(pane);
    const MeloTime edge_us = llround(LOOK_BACK * (double)(range.to_us - range.from_us));
    if (is_visible(pane, time_us) && (time_us < range.from_us || time_us > range.to_us - edge_us / 4))
        pane->own_from_us = MAX(0, time_us - edge_us);
    gtk_widget_queue_draw(pane->area);
}

static void on_moved(GtkWidget *area)
{
    Pane *pane = g_object_get_data(G_OBJECT(area), "pane");
    reveal(pane, melo_transport_time(pane->window->transport));
}

static void on_scrolled(GtkWidget *area)
{
    Pane *pane = g_object_get_data(G_OBJECT(area), "pane");
    pane->own_from_us = MAX(0, melo_viewport_from(pane->window->viewport));
    on_moved(area);
}

static void on_selected(GtkWidget *area)
{
    Pane *pane = g_object_get_data(G_OBJECT(area), "pane");
    const MeloEvent *event = melo_workspace_event(pane->window->workspace, NULL);
    if (event)
        reveal(pane, event->start_us);
}

static void on_restyled(GtkWidget *area)
{
    invalidate(g_object_get_data(G_OBJECT(area), "pane"));
}

static void refresh(GtkWidget *area)
{
    Pane *pane = g_object_get_data(G_OBJECT(area), "pane");
    MeloWorkspace *workspace = pane->window->workspace;
    const char *options = melo_detail_set(melo_export_options(pane->window), "notation", NULL);
    g_clear_pointer(&pane->score, melo_score_free);
    const MeloScore *score = pane->score =
        melo_score_new_view(melo_workspace_document(workspace), workspace->tier_id, options);
    const MeloTime gap_us = score->lead ? melo_score_gap(score, score->lead, 0.25) : 0;
    pane->most_us_per_pixel = (double)CLAMP(gap_us ? gap_us : MELO_SECOND, 40 * MELO_MS, MELO_SECOND) /
                              (CROWDING * SCALE * melo_notation_class(score->notation)->event_width);
    gtk_widget_set_visible(pane->script, score->notation == MELO_NOTATION_BHATKHANDE ||
                                             score->notation == MELO_NOTATION_SARGAM);
    invalidate(pane);
}

static MeloInk ink_of(MeloColour colour)
{
    const GdkRGBA rgba = melo_colour(colour, 1);
    return (MeloInk){rgba.red, rgba.green, rgba.blue};
}

static bool highlight(const MeloEvent *event, MeloInk *ink, gpointer workspace)
{
    const bool is_selected = melo_workspace_is_selected(workspace, event->id);
    *ink = ink_of(is_selected ? MELO_COLOUR_SELECTED : MELO_COLOUR_DOUBTFUL);
    return is_selected || melo_event_is_doubtful(event);
}

/* The beats at the edges are shown in part, and are written from all that they hold. */
static MeloTime context_of(const MeloScore *score, MeloTime time_us)
{
    const double seconds = score->grid ? 1.5 * 60 / melo_grid_bpm(score->grid, time_us) : 0;
    return melo_time(CLAMP(seconds, 0.5, 10));
}

static void draw_picture(Pane *pane, int width, int height)
{
    const int density = gtk_widget_get_scale_factor(pane->area);
    MeloEasel *easel = pane->easel;
    MeloScore *score = pane->score;
    pane->picture = cairo_image_surface_create(CAIRO_FORMAT_RGB24, width * density, height * density);
    cairo_surface_set_device_scale(pane->picture, density, density);
    easel->cr = cairo_create(pane->picture);
    easel->ink = ink_of(MELO_COLOUR_TEXT);
    easel->paper = ink_of(MELO_COLOUR_BACKGROUND);
    g_array_set_size(easel->hits, 0);
    melo_easel_tone(easel, 0);
    cairo_paint(easel->cr);
    cairo_translate(easel->cr, MARGIN, 0);
    cairo_scale(easel->cr, SCALE, SCALE);
    score->from_us = pane->drawn.from_us - context_of(score, pane->drawn.from_us);
    score->to_us = pane->drawn.to_us + context_of(score, pane->drawn.to_us);
    const MeloStrip strip = {pane->drawn.from_us, pane->drawn.to_us, (width - MARGIN) / SCALE, height / SCALE,
                             MARGIN / SCALE};
    if (score->lead && strip.width > 0)
        melo_notation_class(score->notation)->draw_strip(score, easel, strip);
    g_clear_pointer(&easel->cr, cairo_destroy);
}

static void draw_selection(const Pane *pane, cairo_t *cr)
{
    melo_paint_colour(cr, MELO_COLOUR_SELECTED, 0.18);
    for (guint i = 0; i < pane->easel->hits->len; i++) {
        const MeloHit *hit = &g_array_index(pane->easel->hits, MeloHit, i);
        if (hit->right > MARGIN && melo_workspace_is_selected(pane->window->workspace, hit->id))
            cairo_rectangle(cr, hit->left - 1, hit->top - 1, hit->right - hit->left + 2,
                            hit->bottom - hit->top + 2);
    }
    cairo_fill(cr);
}

static void draw(GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer data)
{
    Pane *pane = data;
    if (!pane->score)
        return;
    const MeloRange range = shown_range(pane);
    if (range.from_us != pane->drawn.from_us || range.to_us != pane->drawn.to_us)
        g_clear_pointer(&pane->picture, cairo_surface_destroy);
    pane->drawn = range;
    if (!pane->picture)
        draw_picture(pane, width, height);
    cairo_set_source_surface(cr, pane->picture, 0, 0);
    cairo_paint(cr);
    melo_paint_colour(cr, MELO_COLOUR_TEXT, 0.6);
    if (!pane->score->lead) {
        melo_paint_text(cr, MARGIN, height / 2.0, MELO_TEXT_NORMAL,
                        _("Notes and strokes appear here as a score."));
        return;
    }
    if (!is_aligned(pane)) {
        g_autofree char *times = g_strdup_printf("%s–%s", melo_clock_text(range.from_us, 1).text,
                                                 melo_clock_text(range.to_us, 1).text);
        melo_paint_text(cr, 8, height - 10, MELO_TEXT_SMALL, times);
    }
    draw_selection(pane, cr);
    const double share = (double)(melo_transport_time(pane->window->transport) - range.from_us) /
                         (double)MAX(range.to_us - range.from_us, 1);
    melo_paint_colour(cr, MELO_COLOUR_PLAYHEAD, share >= 0 ? 0.8 : 0);
    cairo_rectangle(cr, round(MARGIN + CLAMP(share, 0, 2) * (width - MARGIN)), 0, 1, height);
    cairo_fill(cr);
}

/* The event under the point or, failing that, the nearest in its column. */
static MeloId event_at(const Pane *pane, double x, double y)
{
    MeloId nearest = 0;
    double least = INFINITY;
    for (guint i = 0; i < pane->easel->hits->len; i++) {
        const MeloHit *hit = &g_array_index(pane->easel->hits, MeloHit, i);
        const double across = MAX(0, MAX(hit->left - x, x - hit->right)),
                     down = MAX(0, MAX(hit->top - y, y - hit->bottom));
        if (across <= NEAR_PIXELS && hypot(3 * across, down) < least) {
            least = hypot(3 * across, down);
            nearest = hit->id;
        }
    }
    return nearest;
}

static void on_pressed(GtkGestureClick *click, int presses, double x, double y, Pane *pane)
{
    const MeloId id = x >= MARGIN ? event_at(pane, x, y) : 0;
    if (id)
        melo_window_go_to(pane->window, id);
    gtk_widget_grab_focus(GTK_WIDGET(pane->window->timeline));
}

static gboolean on_wheel(GtkEventControllerScroll *wheel, double across, double down, Pane *pane)
{
    MeloViewport *viewport = pane->window->viewport;
    const MeloRange range = shown_range(pane);
    const bool in_pixels = gtk_event_controller_scroll_get_unit(wheel) == GDK_SCROLL_UNIT_SURFACE;
    const double by_us = (across + down) * (in_pixels ? MIN(viewport->us_per_pixel, pane->most_us_per_pixel)
                                                      : (double)(range.to_us - range.from_us) / 10);
    const MeloTime from_us = CLAMP(range.from_us + llround(by_us), 0, viewport->length_us);
    if (is_aligned(pane) || !is_visible(pane, from_us))
        melo_viewport_scroll_to(viewport, viewport->left_us + by_us);
    pane->own_from_us = from_us;
    gtk_widget_queue_draw(pane->area);
    return TRUE;
}

static const MeloChoice *scripts(void)
{
    return melo_option_find(melo_score_options, "script")->choices;
}

static void on_script(Pane *pane)
{
    const char *script = scripts()[gtk_drop_down_get_selected(GTK_DROP_DOWN(pane->script))].id;
    melo_export_set_options(pane->window,
                            melo_detail_set(melo_export_options(pane->window), "script", script));
    refresh(pane->area);
}

static GtkWidget *new_script_chooser(Pane *pane)
{
    GtkStringList *titles = gtk_string_list_new(NULL);
    for (const MeloChoice *script = scripts(); script->id; script++)
        gtk_string_list_append(titles, _(script->title));
    GtkWidget *chooser = melo_drop_down_new(titles, _("Script"));
    g_object_set(chooser, "halign", GTK_ALIGN_START, "valign", GTK_ALIGN_CENTER, "margin-start", 4,
                 "focus-on-click", FALSE, "visible", FALSE, NULL);
    gtk_accessible_update_property(GTK_ACCESSIBLE(chooser), GTK_ACCESSIBLE_PROPERTY_LABEL, _("Script"), -1);
    g_signal_connect_swapped(chooser, "notify::selected", G_CALLBACK(on_script), pane);
    return chooser;
}

static void free_pane(gpointer data)
{
    g_autofree Pane *pane = data;
    g_clear_pointer(&pane->score, melo_score_free);
    g_clear_pointer(&pane->picture, cairo_surface_destroy);
    g_array_unref(pane->easel->hits);
    melo_easel_free(pane->easel);
}

static GtkWidget *build(MeloWindow *window)
{
    Pane *pane = g_new0(Pane, 1);
    pane->window = window;
    pane->most_us_per_pixel = INFINITY;
    pane->easel = melo_easel_new();
    pane->easel->hits = g_array_new(FALSE, FALSE, sizeof(MeloHit));
    pane->easel->highlight = highlight;
    pane->easel->highlight_data = window->workspace;
    GtkWidget *area = pane->area =
        g_object_new(GTK_TYPE_DRAWING_AREA, "accessible-role", GTK_ACCESSIBLE_ROLE_IMG, NULL);
    GtkGesture *click = gtk_gesture_click_new();
    GtkEventController *wheel = gtk_event_controller_scroll_new(GTK_EVENT_CONTROLLER_SCROLL_BOTH_AXES);
    gtk_accessible_update_property(GTK_ACCESSIBLE(area), GTK_ACCESSIBLE_PROPERTY_LABEL, _("Score"), -1);
    g_object_set_data_full(G_OBJECT(area), "pane", pane, free_pane);
    gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(area), draw, pane, NULL);
    g_signal_connect(click, "pressed", G_CALLBACK(on_pressed), pane);
    g_signal_connect(wheel, "scroll", G_CALLBACK(on_wheel), pane);
    gtk_widget_add_controller(area, GTK_EVENT_CONTROLLER(click));
    gtk_widget_add_controller(area, wheel);
    g_signal_connect_swapped(area, "resize", G_CALLBACK(invalidate), pane);
    g_signal_connect_object(window->viewport, "changed", G_CALLBACK(on_scrolled), area, G_CONNECT_SWAPPED);
    g_signal_connect_object(window->transport, "moved", G_CALLBACK(on_moved), area, G_CONNECT_SWAPPED);
    g_signal_connect_object(window->workspace, "selection-changed", G_CALLBACK(on_selected), area,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(adw_style_manager_get_default(), "notify::dark", G_CALLBACK(on_restyled), area,
                            G_CONNECT_SWAPPED);
    GtkWidget *overlay = g_object_new(GTK_TYPE_OVERLAY, "child", area, NULL);
    gtk_overlay_add_overlay(GTK_OVERLAY(overlay), pane->script = new_script_chooser(pane));
    melo_window_watch(window, area, refresh);
    return overlay;
}

static const MeloPanel panel = {"score", N_("Score"), MELO_PANE_BOTTOM, build};

void melo_score_pane_attach(MeloWindow *window)
{
    melo_window_add_panel(window, &panel);
}
