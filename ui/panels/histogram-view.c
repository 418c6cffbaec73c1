#include "panels/histogram-view.h"

#include "analysis/histogram.h"
#include "document/merge.h"
#include "widgets/paint.h"

enum {
    HEIGHT = 300,
    NAME_WIDTH = 84,
    GRIP_PIXELS = 6
};

/* The reference lies this far up the view, so that its peak is seen whole. */
#define BELOW_REFERENCE 0.04

/* `shown` is the committed document's, so that the picture stands still during a drag. */
typedef struct {
    MeloWindow *window;
    MeloHistogram histogram;
    MeloDocument *shown;
    int held;
} View;

static View *view_of(gpointer area)
{
    return g_object_get_data(area, "view");
}

static double y_of(const View *view, double cents)
{
    return HEIGHT * (1 - BELOW_REFERENCE - cents / view->shown->tuning.scale->period_cents);
}

static double cents_at(const View *view, double y)
{
    return (1 - BELOW_REFERENCE - y / HEIGHT) * view->shown->tuning.scale->period_cents;
}

static void draw(GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer data)
{
    const View *view = data;
    if (!view->shown)
        return;
    const MeloTuning *tuning = &melo_workspace_document(view->window->workspace)->tuning;
    melo_paint_colour(cr, MELO_COLOUR_BACKGROUND, 1);
    cairo_paint(cr);
    for (int y = 0; y < HEIGHT; y++) {
        const long bin =
            lround(cents_at(view, y + 0.5) / view->shown->tuning.scale->period_cents * MELO_HISTOGRAM_BINS) +
            MELO_HISTOGRAM_BINS;
        cairo_rectangle(cr, NAME_WIDTH, y,
                        view->histogram.bins[bin % MELO_HISTOGRAM_BINS] * (width - NAME_WIDTH - 4), 1);
    }
    melo_paint_colour(cr, MELO_COLOUR_MACHINE, 0.6);
    cairo_fill(cr);
    double free_y = HEIGHT + 10;
    for (int degree = 0; degree < tuning->scale->count; degree++) {
        const double y = floor(
            y_of(view, melo_cents(melo_tuning_step_hz(tuning, degree), view->shown->tuning.reference_hz)));
        melo_paint_colour(cr, degree ? MELO_COLOUR_TEXT : MELO_COLOUR_PLAYHEAD, degree ? 0.7 : 1);
        cairo_rectangle(cr, NAME_WIDTH - 4, y, width, degree ? 1 : 2);
        cairo_fill(cr);
        if (y > free_y - 11)
            continue;
        const char *cents = melo_intern_printf("%.0f", tuning->scale->cents[degree]);
        melo_paint_text(cr, 4, free_y = y, MELO_TEXT_SMALL, melo_tuning_step_name(tuning, degree));
        melo_paint_text(cr, NAME_WIDTH - 8 - melo_text_width(MELO_TEXT_SMALL, cents), y, MELO_TEXT_SMALL,
                        cents);
    }
}

static int degree_near(const View *view, double y)
{
    const MeloScale *scale = view->shown->tuning.scale;
    int nearest = 0;
    for (int degree = 1; degree < scale->count; degree++)
        if (fabs(y_of(view, scale->cents[degree]) - y) < fabs(y_of(view, scale->cents[nearest]) - y))
            nearest = degree;
    return fabs(y_of(view, scale->cents[nearest]) - y) <= GRIP_PIXELS ? nearest : -1;
}

/* A draft in which a degree lies at `cents`. The degree -1 is a new one, and 0 cents removes one. */
static MeloDocument *with_degree(const View *view, int degree, double cents)
{
    MeloDocument *draft = melo_workspace_draft(view->window->workspace);
    MeloTuning tuning = view->shown->tuning;
    const int count = tuning.scale->count + (degree < 0 && tuning.scale->count < MELO_MAX_DEGREES);
    double all[MELO_MAX_DEGREES];
    memcpy(all, tuning.scale->cents, tuning.scale->count * sizeof(double));
    all[degree < 0 ? count - 1 : degree] = round(cents);
    if (degree == 0)
        tuning.reference_hz = CLAMP(melo_hz(cents, tuning.reference_hz), 20, 5000);
    else
        tuning.scale = melo_scale_intern(_("Edited"), all, count, tuning.scale->period_cents);
    melo_edit_set_tuning(draft, &tuning);
    return draft;
}

static void on_pressed(GtkGestureClick *click, int presses, double x, double y, View *view)
{
    view->held = view->shown ? degree_near(view, y) : -1;
    if (presses != 2 || !view->shown || view->held == 0)
        return;
    g_autoptr(MeloDocument) draft = with_degree(view, view->held, view->held < 0 ? cents_at(view, y) : 0);
    view->held = -1;
    melo_workspace_commit(view->window->workspace, draft, _("Change Tuning"));
}

static void follow_drag(View *view, double dy, bool ended)
{
    if (view->held < 0 || view->held >= view->shown->tuning.scale->count || (dy == 0 && !ended))
        return;
    g_autoptr(MeloDocument) draft =
        dy == 0 ? melo_workspace_draft(view->window->workspace)
                : with_degree(view, view->held,
                              cents_at(view, y_of(view, view->shown->tuning.scale->cents[view->held]) + dy));
    if (ended)
        melo_workspace_commit(view->window->workspace, draft, _("Change Tuning"));
    else
        melo_history_preview(view->window->workspace->history, draft);
}

static void on_drag(GtkGestureDrag *drag, double dx, double dy, View *view)
{
    follow_drag(view, dy, false);
}

static void on_drag_end(GtkGestureDrag *drag, double dx, double dy, View *view)
{
    follow_drag(view, dy, true);
}

static void refresh(GtkWidget *area)
{
    View *view = view_of(area);
    const MeloDocument *document = melo_history_committed(view->window->workspace->history);
    const MeloCurve *pitch = melo_document_curve(document, MELO_PITCH_CURVE);
    const bool same = view->shown && (view->shown == document ||
                                      (pitch && pitch == melo_document_curve(view->shown, MELO_PITCH_CURVE) &&
                                       melo_tuning_equal(&view->shown->tuning, &document->tuning)));
    if (!same)
        view->histogram = melo_pitch_histogram(document);
    g_clear_pointer(&view->shown, melo_document_unref);
    view->shown = melo_document_ref(document);
    gtk_widget_queue_draw(area);
}

static void free_view(gpointer data)
{
    g_autofree View *view = data;
    g_clear_pointer(&view->shown, melo_document_unref);
}

GtkWidget *melo_histogram_view_new(MeloWindow *window)
{
    GtkWidget *area = g_object_new(
        GTK_TYPE_DRAWING_AREA, "content-height", HEIGHT, "tooltip-text",
        _("Drag a degree to move it, or the lowest to move them all. Double-click to add or remove one."),
        NULL);
    GtkGesture *click = gtk_gesture_click_new(), *drag = gtk_gesture_drag_new();
    View *view = g_memdup2(&(View){window, .held = -1}, sizeof(View));
    g_object_set_data_full(G_OBJECT(area), "view", view, free_view);
    gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(area), draw, view, NULL);
    g_signal_connect(click, "pressed", G_CALLBACK(on_pressed), view);
    g_signal_connect(drag, "drag-update", G_CALLBACK(on_drag), view);
    g_signal_connect(drag, "drag-end", G_CALLBACK(on_drag_end), view);
    gtk_widget_add_controller(area, GTK_EVENT_CONTROLLER(click));
    gtk_widget_add_controller(area, GTK_EVENT_CONTROLLER(drag));
    gtk_widget_set_cursor_from_name(area, "row-resize");
    melo_window_watch(window, area, refresh);
    return area;
}
