/* The envelope of what the timeline shows, over the strokes' written durations, and its autocorrelation. */
#include "analysis/tabla/envelope.h"
#include "dsp/statistics.h"
#include "score/quantise.h"
#include "traditions/tabla/tablascope.h"
#include "widgets/paint.h"
#include "window/jobs.h"

enum {
    LINE = 16,
    CORRELATION_WIDTH = 280
};

/* Of a wider view, only a page at the playhead is shown. The tempo needs some seconds, however narrow it is.
 */
#define PAGE_US (5 * MELO_SECOND)
#define LEAST_FOR_TEMPO_US (8 * MELO_SECOND)

typedef struct {
    MeloWindow *window;
    GtkWidget *envelope_area, *correlation_area;
    MeloDocument *document; /* that `written` points into */
    GArray *written;
    MeloCurve *envelope;
    MeloRange measured;
    float *correlation;
    gsize lags;
    MeloTime beat_us;
    bool busy;
} View;

typedef struct {
    GtkWidget *widget;
    MeloSource *source;
    MeloRange range;
    MeloCurve *envelope;
    bool taken; /* or else it failed, and the view waits for it no longer */
} Measuring;

static View *view_of(GtkWidget *widget)
{
    return g_object_get_data(G_OBJECT(widget), "view");
}

static void free_view(gpointer data)
{
    View *view = data;
    g_clear_pointer(&view->document, melo_document_unref);
    g_clear_pointer(&view->written, g_array_unref);
    g_clear_pointer(&view->envelope, melo_curve_unref);
    g_free(view->correlation);
    g_free(view);
}

static MeloRange range_of(const View *view, MeloTime least_us)
{
    MeloTime from_us = melo_viewport_from(view->window->viewport),
             to_us = melo_viewport_to(view->window->viewport);
    if (to_us - from_us > PAGE_US) {
        from_us += (CLAMP(melo_transport_time(view->window->transport), from_us, to_us - 1) - from_us) /
                   PAGE_US * PAGE_US;
        to_us = from_us + PAGE_US;
    }
    const MeloTime length_us = MAX(to_us - from_us, least_us),
                   start_us = MAX(0, (from_us + to_us - length_us) / 2);
    return (MeloRange){start_us, start_us + length_us};
}

static bool measure(gpointer data, MeloProgress *progress, GError **error)
{
    Measuring *job = data;
    const MeloTime length_us = melo_source_length(job->source);
    job->envelope = melo_tabla_envelope(&(MeloAnalysis){.source = job->source,
                                                        .from_us = MIN(job->range.from_us, length_us),
                                                        .to_us = MIN(job->range.to_us, length_us),
                                                        .progress = progress},
                                        error);
    return job->envelope != NULL;
}

static void free_measuring(gpointer data)
{
    Measuring *job = data;
    view_of(job->widget)->busy &= job->taken;
    g_object_unref(job->widget);
    melo_source_unref(job->source);
    g_clear_pointer(&job->envelope, melo_curve_unref);
    g_free(job);
}

static void refresh(GtkWidget *widget);

static void on_measured(MeloWindow *window, gpointer data)
{
    Measuring *job = data;
    View *view = view_of(job->widget);
    g_clear_pointer(&view->envelope, melo_curve_unref);
    g_free(view->correlation);
    view->envelope = g_steal_pointer(&job->envelope);
    view->correlation = melo_envelope_autocorrelation(view->envelope, &view->lags);
    view->beat_us = melo_envelope_beat(view->envelope);
    view->measured = job->range;
    view->busy = false;
    job->taken = true;
    refresh(job->widget);
}

static void refresh(GtkWidget *widget)
{
    View *view = view_of(widget);
    if (!gtk_widget_get_mapped(widget))
        return;
    const MeloDocument *document = melo_history_committed(view->window->workspace->history);
    if (document != view->document) {
        g_clear_pointer(&view->document, melo_document_unref);
        g_clear_pointer(&view->written, g_array_unref);
        view->document = melo_document_ref(document);
        const MeloTier *bols = melo_bols_tier(document);
        g_autoptr(MeloGrid) grid = melo_grid_new(melo_grid_tier(document, bols));
        view->written = bols ? melo_quantise(bols, grid) : NULL;
    }
    const MeloRange range = range_of(view, LEAST_FOR_TEMPO_US);
    if (view->window->workspace->source && !view->busy &&
        memcmp(&range, &view->measured, sizeof range) != 0) {
        Measuring *job = g_new(Measuring, 1);
        *job = (Measuring){g_object_ref(widget), melo_source_ref(view->window->workspace->source), range};
        view->busy = true;
        melo_window_run_job(view->window, (MeloJob){NULL, _("The Analysis Failed"), measure, on_measured, job,
                                                    free_measuring});
    }
    gtk_widget_queue_draw(view->envelope_area);
    gtk_widget_queue_draw(view->correlation_area);
}

static void draw_durations(const View *view, cairo_t *cr, MeloRange range, int width, int height)
{
    const double scale = width / (double)(range.to_us - range.from_us);
    for (gsize i = melo_events_first_from(melo_bols_tier(view->document)->events, range.from_us);
         i < view->written->len; i++) {
        const MeloWritten *stroke = &g_array_index(view->written, MeloWritten, i);
        const double x = round((stroke->event->start_us - range.from_us) * scale),
                     room = i + 1 < view->written->len
                                ? (stroke[1].event->start_us - stroke->event->start_us) * scale
                                : width;
        if (x > width)
            break;
        const bool on_matra = stroke->metred && stroke->position % MELO_TICKS_PER_BEAT == 0;
        melo_paint_colour(cr, MELO_COLOUR_TEXT, on_matra ? 0.55 : 0.18);
        cairo_rectangle(cr, x, 0, 1, height);
        cairo_fill(cr);
        melo_paint_colour(cr, MELO_COLOUR_TEXT, 1);
        const char *lines[] = {melo_bol_spelling(stroke->event),
                               stroke->metred ? melo_ticks_text(stroke->length) : melo_intern("")};
        for (int line = 0; line < 2; line++)
            if (melo_text_width(MELO_TEXT_SMALL, lines[line]) + 1 < room)
                melo_paint_text(cr, x + 2, height - (1.5 - line) * LINE, MELO_TEXT_SMALL, lines[line]);
    }
}

static void draw_envelope(GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer data)
{
    const View *view = data;
    const MeloCurve *envelope = view->envelope;
    const MeloRange range = range_of(view, 10 * MELO_MS);
    melo_paint_colour(cr, MELO_COLOUR_BACKGROUND, 1);
    cairo_paint(cr);
    const double floor_y = height - 2 * LINE, us_per_pixel = (double)(range.to_us - range.from_us) / width,
                 top = envelope
                           ? envelope->values[melo_index_of_max(envelope->values, envelope->frames)] + 1e-6
                           : 1;
    for (int x = 0; envelope && x < width; x++) {
        const gsize first = melo_curve_frame(envelope, range.from_us + llround(x * us_per_pixel)),
                    end = melo_curve_frame(envelope, range.from_us + llround((x + 1) * us_per_pixel));
        if (first < envelope->frames)
            cairo_rectangle(cr, x, floor_y, 1,
                            -(floor_y - 4) *
                                envelope->values[first + melo_index_of_max(envelope->values + first,
                                                                           MAX(1, end - first))] /
                                top);
    }
    melo_paint_colour(cr, MELO_COLOUR_WAVE, 1);
    cairo_fill(cr);
    if (view->written)
        draw_durations(view, cr, range, width, height);
    melo_paint_colour(cr, MELO_COLOUR_PLAYHEAD, 1);
    cairo_rectangle(cr, round((melo_transport_time(view->window->transport) - range.from_us) / us_per_pixel),
                    0, 1, height);
    cairo_fill(cr);
}

static void draw_correlation(GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer data)
{
    const View *view = data;
    melo_paint_colour(cr, MELO_COLOUR_BACKGROUND, 1);
    cairo_paint(cr);
    if (!view->correlation)
        return;
    const double floor_y = height - LINE,
                 per_second = width / (view->lags * view->envelope->hop_us / MELO_SECOND);
    melo_paint_colour(cr, MELO_COLOUR_TEXT, 0.07);
    cairo_rectangle(cr, 0, 0, per_second * 60 / MELO_FASTEST_MATRA_BPM, floor_y);
    cairo_fill(cr);
    melo_paint_colour(cr, MELO_COLOUR_TEXT, 0.6);
    for (const int *bpm = (const int[]){240, 160, 120, 90, 70, 0}; *bpm; bpm++)
        melo_paint_text(cr, per_second * 60 / *bpm - 8, floor_y + LINE / 2.0, MELO_TEXT_SMALL,
                        melo_intern_printf("%d", *bpm));
    for (gsize lag = 0; lag < view->lags; lag++)
        cairo_line_to(cr, (double)lag * width / view->lags,
                      LINE + (1 - fmax(-0.5, view->correlation[lag])) / 1.5 * (floor_y - LINE));
    melo_paint_colour(cr, MELO_COLOUR_MACHINE, 1);
    cairo_set_line_width(cr, 1.5);
    cairo_stroke(cr);
    if (!view->beat_us)
        return;
    melo_paint_colour(cr, MELO_COLOUR_PLAYHEAD, 1);
    cairo_rectangle(cr, round(per_second * melo_seconds(view->beat_us)), LINE, 1, floor_y - LINE);
    cairo_fill(cr);
    melo_paint_colour(cr, MELO_COLOUR_TEXT, 1);
    melo_paint_text(
        cr, 6, LINE / 2.0 + 1, MELO_TEXT_SMALL,
        melo_intern_printf(_("Autocorrelation: peak at %.0f bpm"), 60 / melo_seconds(view->beat_us)));
}

static void on_pressed(const View *view, int presses, double x)
{
    const MeloRange range = range_of(view, 10 * MELO_MS);
    const MeloTier *bols = melo_window_bols(view->window);
    const MeloTime time_us = range.from_us + llround(x * (range.to_us - range.from_us) /
                                                     gtk_widget_get_width(view->envelope_area));
    const MeloEvent *stroke =
        bols ? melo_events_at(bols->events, melo_events_first_from(bols->events, time_us) - 1) : NULL;
    if (stroke)
        melo_window_go_to(view->window, stroke->id);
}

GtkWidget *melo_rhythm_view_new(MeloWindow *window)
{
    View *view = g_new0(View, 1);
    GtkWidget *box = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 6);
    g_object_set_data_full(G_OBJECT(box), "view", view, free_view);
    view->window = window;
    view->envelope_area = melo_tabla_plot_new(_("Envelope and Tempo"), 4 * LINE, draw_envelope, view);
    view->correlation_area = melo_tabla_plot_new(_("Envelope and Tempo"), 4 * LINE, draw_correlation, view);
    g_object_set(view->correlation_area, "hexpand", FALSE, "content-width", CORRELATION_WIDTH, NULL);
    gtk_box_append(GTK_BOX(box), view->envelope_area);
    gtk_box_append(GTK_BOX(box), view->correlation_area);
    GtkGesture *click = gtk_gesture_click_new();
    g_signal_connect_swapped(click, "pressed", G_CALLBACK(on_pressed), view);
    gtk_widget_add_controller(view->envelope_area, GTK_EVENT_CONTROLLER(click));
    melo_window_watch(window, box, refresh);
    g_signal_connect_object(window->viewport, "changed", G_CALLBACK(refresh), box, G_CONNECT_SWAPPED);
    g_signal_connect_object(window->transport, "moved", G_CALLBACK(refresh), box, G_CONNECT_SWAPPED);
    return box;
}
