#include "timeline/lanes.h"

#include "window/jobs.h"

enum {
    HEIGHT = 30,
    MARK_WIDTH = 3,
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
    for (int x = 0; x < canvas->width; x += MARK_WIDTH) {
        const gsize first = melo_events_first_from(tier->events, llround(x * us_per_pixel));
        const MeloEvent *event;
        for (gsize i = first; i < first + LOOKED_AT_PER_COLUMN && (event = melo_events_at(tier->events, i)) &&
                              (double)event->start_us < (x + MARK_WIDTH) * us_per_pixel;
             i++)
            if (melo_event_is_doubtful(event)) {
                cairo_rectangle(canvas->cr, x, canvas->height - 3, MARK_WIDTH, 3);
                break;
            }
    }
    melo_paint_colour(canvas->cr, MELO_COLOUR_DOUBTFUL, 1);
    cairo_fill(canvas->cr);
}

/* The timeline draws the frame round the visible part, so scrolling costs nothing here. */
static void draw(const MeloCanvas *canvas)
{
    const double us_per_pixel = (double)canvas->view->length_us / canvas->width;
    melo_draw_waveform(canvas, 0, us_per_pixel);
    draw_doubts(canvas, us_per_pixel);
}

/* Its picture changes only with the length, the current tier and how many of its events are doubtful. */
static void follow_document(MeloLane *lane)
{
    MeloWorkspace *workspace = lane->pointer.window->workspace;
    const MeloTier *tier = melo_workspace_tier(workspace);
    const gint64 shown[3] = {melo_workspace_length(workspace), workspace->tier_id,
                             tier ? (gint64)melo_events_count_doubtful(tier->events) : 0};
    if (memcmp(shown, lane->data, sizeof shown) != 0)
        gtk_widget_queue_draw(GTK_WIDGET(lane));
    memcpy(lane->data, shown, sizeof shown);
}

static void centre_view(const MeloPointer *pointer)
{
    MeloViewport *view = pointer->window->viewport;
    melo_viewport_scroll_to(view, pointer->x / view->width * view->length_us -
                                      view->width * view->us_per_pixel / 2);
}

typedef struct {
    MeloPeaks *peaks;
    MeloLane *lane;
    guint ticker;
} Reading;

static bool read_peaks(gpointer data, MeloProgress *progress, GError **error)
{
    return melo_peaks_fill(((Reading *)data)->peaks, progress, error);
}

static gboolean redraw(gpointer lane)
{
    MeloWindow *window = MELO_LANE(lane)->pointer.window;
    gtk_widget_queue_draw(lane);
    if (!window->closed)
        g_signal_emit_by_name(window->viewport, "changed");
    return G_SOURCE_CONTINUE;
}

static void finish_reading(gpointer data)
{
    g_autofree Reading *reading = data;
    g_source_remove(reading->ticker);
    redraw(reading->lane);
    g_object_unref(reading->lane);
    melo_peaks_unref(reading->peaks);
    g_debug("overview whole");
}

static void start_reading(MeloLane *lane)
{
    MeloWindow *window = lane->pointer.window;
    if (!window->workspace->peaks)
        return;
    const Reading reading = {melo_peaks_ref(window->workspace->peaks), g_object_ref(lane),
                             g_timeout_add(GROWTH_MS, redraw, lane)};
    melo_window_run_job(window, (MeloJob){.work = read_peaks,
                                          .data = g_memdup2(&reading, sizeof reading),
                                          .free_data = finish_reading});
}

MeloLane *melo_overview_lane_new(MeloWindow *window)
{
    static const MeloTool tool = {.press = centre_view, .drag = centre_view};
    MeloLane *lane = melo_lane_new(window, HEIGHT, draw, &tool, g_new0(gint64, 3), g_free);
    lane->ignored = MELO_LANE_TIME | MELO_LANE_PITCH | MELO_LANE_DOCUMENT;
    g_signal_connect_object(window->workspace, "source-changed", G_CALLBACK(start_reading), lane,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(window->workspace, "document-changed", G_CALLBACK(follow_document), lane,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(window->workspace, "selection-changed", G_CALLBACK(follow_document), lane,
                            G_CONNECT_SWAPPED);
    return lane;
}
