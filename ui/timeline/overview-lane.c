#include "timeline/lanes.h"

#include "window/jobs.h"

enum {
    HEIGHT = 30,
    LEAST_FRAME_WIDTH = 4,
    GROWTH_MS = 100
};

static void draw_doubts(const MeloCanvas *canvas, double us_per_pixel)
{
    enum {
        LOOKED_AT_PER_COLUMN = 16
    };

    const MeloTier *tier = melo_workspace_tier(canvas->window->workspace);
    if (!tier || !melo_events_count_doubtful(tier->events))
        return;
    for (int x = 0; x < canvas->width; x += 2) {
        const gsize first = melo_events_first_from(tier->events, llround(x * us_per_pixel));
        const MeloEvent *event;
        for (gsize i = first; i < first + LOOKED_AT_PER_COLUMN && (event = melo_events_at(tier->events, i)) &&
                              (double)event->start_us < (x + 2) * us_per_pixel;
             i++)
            if (melo_event_is_doubtful(event)) {
                cairo_rectangle(canvas->cr, x, canvas->height - 3, 2, 3);
                break;
            }
    }
    melo_paint_colour(canvas->cr, MELO_COLOUR_DOUBTFUL, 1);
    cairo_fill(canvas->cr);
}

static void draw(const MeloCanvas *canvas)
{
    const double us_per_pixel = (double)canvas->view->length_us / canvas->width;
    const double left = round(canvas->from_us / us_per_pixel),
                 width = MAX(LEAST_FRAME_WIDTH, round((canvas->to_us - canvas->from_us) / us_per_pixel));
    melo_draw_waveform(canvas, 0, us_per_pixel);
    melo_paint_colour(canvas->cr, MELO_COLOUR_BACKGROUND, 0.55);
    cairo_rectangle(canvas->cr, 0, 0, left, canvas->height);
    cairo_rectangle(canvas->cr, left + width, 0, canvas->width, canvas->height);
    cairo_fill(canvas->cr);
    draw_doubts(canvas, us_per_pixel);
    melo_paint_colour(canvas->cr, MELO_COLOUR_MACHINE, 1);
    cairo_set_line_width(canvas->cr, 2);
    cairo_rectangle(canvas->cr, left + 1, 1, width - 2, canvas->height - 2);
    cairo_stroke(canvas->cr);
}

static void centre_view(const MeloPointer *pointer)
{
    MeloViewport *view = pointer->window->viewport;
    melo_viewport_scroll_to(view, pointer->x / view->width * view->length_us -
                                      view->width * view->us_per_pixel / 2);
}

typedef struct {
    MeloPeaks *peaks;
    MeloWindow *window;
    guint ticker;
} Reading;

static bool read_peaks(gpointer data, MeloProgress *progress, GError **error)
{
    return melo_peaks_fill(((Reading *)data)->peaks, progress, error);
}

static gboolean redraw(gpointer window)
{
    g_signal_emit_by_name(MELO_WINDOW(window)->viewport, "changed");
    return G_SOURCE_CONTINUE;
}

static void finish_reading(gpointer data)
{
    g_autofree Reading *reading = data;
    g_source_remove(reading->ticker);
    if (!reading->window->closed)
        redraw(reading->window);
    melo_peaks_unref(reading->peaks);
    g_debug("overview whole");
}

static void start_reading(MeloWindow *window)
{
    if (!window->workspace->peaks)
        return;
    const Reading reading = {melo_peaks_ref(window->workspace->peaks), window,
                             g_timeout_add(GROWTH_MS, redraw, window)};
    melo_window_run_job(window, (MeloJob){.work = read_peaks,
                                          .data = g_memdup2(&reading, sizeof reading),
                                          .free_data = finish_reading});
}

MeloLane *melo_overview_lane_new(MeloWindow *window)
{
    static const MeloTool tool = {.press = centre_view, .drag = centre_view};
    g_signal_connect_object(window->workspace, "source-changed", G_CALLBACK(start_reading), window,
                            G_CONNECT_SWAPPED);
    return melo_lane_new(window, HEIGHT, draw, &tool, NULL, NULL);
}
