/* What lies on the pitch axis: the scale's lines and names, and the pitch curve. */
#include "timeline/lanes.h"

#include "settings.h"

enum {
    LEAST_LINE_GAP = 6,
    LEAST_NAME_GAP = 13
};

/* The gap between neighbouring degrees in the middle of the lane. */
static double degree_gap(const MeloCanvas *canvas)
{
    const MeloScale *scale = canvas->document->tuning.scale;
    const double hz = melo_viewport_hz(canvas->view, canvas->height / 2.0, canvas->height);
    return canvas->height / 2.0 -
           melo_viewport_y(canvas->view, melo_hz(scale->period_cents / scale->count, hz), canvas->height);
}

void melo_draw_scale_lines(const MeloCanvas *canvas)
{
    const MeloTuning *tuning = &canvas->document->tuning;
    if (!g_settings_get_boolean(melo_settings(), "scale-lines") ||
        !melo_document_names_pitches(canvas->document))
        return;
    const bool every_degree = degree_gap(canvas) >= LEAST_LINE_GAP;
    for (int step = melo_tuning_nearest_step(tuning, canvas->view->low_hz),
             last = melo_tuning_nearest_step(tuning, canvas->view->high_hz);
         step <= last; step++) {
        const bool is_reference = step % tuning->scale->count == 0;
        if (!is_reference && !every_degree)
            continue;
        cairo_set_source_rgba(canvas->cr, 1, 1, 1, is_reference ? 0.34 : 0.12);
        cairo_rectangle(
            canvas->cr, 0,
            floor(melo_viewport_y(canvas->view, melo_tuning_step_hz(tuning, step), canvas->height)),
            canvas->width, 1);
        cairo_fill(canvas->cr);
    }
}

/* The roundest frequencies first, and then whatever others fit between them. */
static void draw_hertz_axis(const MeloCanvas *canvas)
{
    g_autofree bool *taken = g_new0(bool, canvas->height);
    melo_paint_colour(canvas->cr, MELO_COLOUR_TEXT, 0.7);
    for (const int *round = melo_round_hertz; *round; round++)
        for (int hz = *round; hz < canvas->view->high_hz; hz *= 10) {
            const int y = (int)melo_viewport_y(canvas->view, hz, canvas->height);
            if (y < 6 || y > canvas->height - 6 || taken[y])
                continue;
            for (int near = MAX(0, y - 2 * LEAST_NAME_GAP);
                 near < MIN(canvas->height, y + 2 * LEAST_NAME_GAP); near++)
                taken[near] = true;
            const char *text = melo_intern_printf(_("%.0f Hz"), (double)hz);
            melo_paint_text(canvas->cr, canvas->width - 4 - melo_text_width(MELO_TEXT_SMALL, text), y,
                            MELO_TEXT_SMALL, text);
        }
}

static void draw_axis(const MeloCanvas *canvas)
{
    if (!melo_document_names_pitches(canvas->document)) {
        draw_hertz_axis(canvas);
        return;
    }
    const MeloTuning *tuning = &canvas->document->tuning;
    const int count = tuning->scale->count,
              every = CLAMP((int)ceil(LEAST_NAME_GAP / fmax(degree_gap(canvas), 0.01)), 1, count);
    double free_y = canvas->height - 5;
    for (int step = melo_tuning_nearest_step(tuning, canvas->view->low_hz),
             last = melo_tuning_nearest_step(tuning, canvas->view->high_hz);
         step <= last; step++) {
        const int degree = (step % count + count) % count;
        const double hz = melo_tuning_step_hz(tuning, step),
                     y = melo_viewport_y(canvas->view, hz, canvas->height);
        if (degree % every || (degree && count - degree < every) || y > free_y || y < 5)
            continue;
        const char *name = melo_tuning_step_name(tuning, step);
        char frequency[32];
        g_snprintf(frequency, sizeof frequency, _("%.0f Hz"), hz);
        melo_paint_colour(canvas->cr, MELO_COLOUR_TEXT, degree ? 0.7 : 1);
        melo_paint_text(canvas->cr, canvas->width - 4 - melo_text_width(MELO_TEXT_SMALL, name), y,
                        MELO_TEXT_SMALL, name);
        melo_paint_colour(canvas->cr, MELO_COLOUR_TEXT, degree ? 0.45 : 0.8);
        melo_paint_text(canvas->cr, 0, y, MELO_TEXT_SMALL, frequency);
        free_y = y - LEAST_NAME_GAP + 2;
    }
}

static void follow_tuning(MeloLane *axis)
{
    const MeloDocument *document = melo_workspace_document(axis->pointer.window->workspace);
    const MeloTuning *tuning = melo_document_names_pitches(document) ? &document->tuning : &(MeloTuning){0};
    if (!melo_tuning_equal(tuning, axis->data))
        gtk_widget_queue_draw(GTK_WIDGET(axis));
    *(MeloTuning *)axis->data = *tuning;
}

MeloLane *melo_pitch_axis_new(MeloWindow *window)
{
    MeloLane *axis = melo_lane_new(window, 1, draw_axis, NULL, g_new0(MeloTuning, 1), g_free);
    axis->transparent = true;
    axis->ignored = MELO_LANE_TIME | MELO_LANE_DOCUMENT;
    g_signal_connect_object(window->workspace, "document-changed", G_CALLBACK(follow_tuning), axis,
                            G_CONNECT_SWAPPED);
    gtk_widget_set_tooltip_text(GTK_WIDGET(axis),
                                _("Scroll here to move the pitch range, and with Ctrl to zoom it"));
    return axis;
}

/* Column by column, as whole pixels: Cairo takes 30 ms to stroke a line with this many turns. */
static void add_pitch_columns(const MeloCanvas *canvas, const MeloCurve *pitch, bool by_hand)
{
    /* A step wider than this is a jump, and is not joined. */
    const double jump_pixels = fabs(melo_viewport_y(canvas->view, 300, canvas->height) -
                                    melo_viewport_y(canvas->view, 400, canvas->height));
    double last_y = NAN;
    for (int x = 0; x < canvas->width; x++) {
        const double place =
            (double)(melo_viewport_time(canvas->view, x + 0.5) - pitch->start_us) / pitch->hop_us;
        const float *row = place >= 0 && place + 1 < (double)pitch->frames
                               ? melo_curve_row(pitch, (gsize)place)
                               : NULL,
                    *next = row ? row + pitch->columns : NULL;
        if (!row || row[MELO_PITCH_HZ] <= 0 || (row[MELO_PITCH_HAND] > 0) != by_hand) {
            last_y = NAN;
            continue;
        }
        const bool joined = next[MELO_PITCH_HZ] > 0.75 * row[MELO_PITCH_HZ] &&
                            row[MELO_PITCH_HZ] > 0.75 * next[MELO_PITCH_HZ];
        const double y = round(melo_viewport_y(
            canvas->view,
            row[MELO_PITCH_HZ] +
                (joined ? (place - floor(place)) * (next[MELO_PITCH_HZ] - row[MELO_PITCH_HZ]) : 0),
            canvas->height));
        if (!(fabs(y - last_y) < jump_pixels))
            last_y = y;
        cairo_rectangle(canvas->cr, x, MIN(y, last_y) - 1, 1, fabs(y - last_y) + 2 + by_hand);
        last_y = y;
    }
}

void melo_draw_pitch_curve(const MeloCanvas *canvas)
{
    const MeloCurve *pitch = melo_document_curve(canvas->document, MELO_PITCH_CURVE);
    if (!pitch || !g_settings_get_boolean(melo_settings(), "pitch-curve"))
        return;
    cairo_set_source_rgb(canvas->cr, 0, 0.85, 1);
    add_pitch_columns(canvas, pitch, false);
    cairo_fill(canvas->cr);
    cairo_set_source_rgb(canvas->cr, 0.2, 1, 0.45);
    add_pitch_columns(canvas, pitch, true);
    cairo_fill(canvas->cr);
}
