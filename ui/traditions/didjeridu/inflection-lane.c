/* The mouth's two resonances and, below them, the bending of the drone's pitch. */
#include "dsp/statistics.h"
#include "traditions/didjeridu/parts.h"

enum {
    HEIGHT = 96,
    LEGEND_HEIGHT = 16,
    PITCH_HEIGHT = 30,
    BEND_CENTS = 120
};

#define LOWEST_RESONANCE_HZ 300.0
#define HIGHEST_RESONANCE_HZ 3400.0

static float value_at(const MeloCanvas *canvas, const MeloCurve *curve, int x, MeloInflectionColumn column)
{
    const double place = (melo_viewport_time(canvas->view, x + 0.5) - curve->start_us) / curve->hop_us;
    if (place < 0 || place + 1 >= curve->frames)
        return 0;
    const float before = melo_curve_row(curve, (gsize)place)[column],
                after = melo_curve_row(curve, (gsize)place + 1)[column];
    return before > 0 && after > 0 ? before + (after - before) * fmod(place, 1) : 0;
}

static void draw_column(const MeloCanvas *canvas, const MeloCurve *curve, MeloInflectionColumn column,
                        double low_hz, double high_hz, int top, int bottom)
{
    double last_y = NAN;
    for (int x = 0; x < canvas->width; x++) {
        const float hz = value_at(canvas, curve, x, column);
        const double y =
            hz > 0 ? round(bottom - (bottom - top) * CLAMP(log(hz / low_hz) / log(high_hz / low_hz), 0, 1))
                   : NAN;
        if (hz > 0)
            cairo_rectangle(canvas->cr, x, fmin(y, last_y), 1, (isnan(last_y) ? 0 : fabs(y - last_y)) + 1);
        last_y = y;
    }
    melo_paint_series(canvas->cr, column, 1);
    cairo_fill(canvas->cr);
}

static double visible_median_hz(const MeloCanvas *canvas, const MeloCurve *curve)
{
    g_autofree float *pitches = g_new(float, canvas->width + 1);
    gsize count = 0;
    for (int x = 0; x < canvas->width; x++)
        if ((pitches[count] = value_at(canvas, curve, x, MELO_INFLECTION_PITCH)) > 0)
            count++;
    return melo_quantile(pitches, count, 0.5);
}

static void draw(const MeloCanvas *canvas)
{
    const MeloCurve *curve = melo_document_curve(canvas->document, MELO_INFLECTION_CURVE);
    if (!curve || curve->columns != MELO_INFLECTION_COLUMNS) {
        melo_paint_colour(canvas->cr, MELO_COLOUR_TEXT, 0.6);
        melo_paint_text(canvas->cr, 12, canvas->height / 2.0, MELO_TEXT_NORMAL,
                        _("Transcribe to fill this lane"));
        return;
    }
    const double hz = visible_median_hz(canvas, curve);
    const int divide = canvas->height - PITCH_HEIGHT;
    if (hz <= 0)
        return;
    melo_paint_colour(canvas->cr, MELO_COLOUR_TEXT, 0.15);
    cairo_rectangle(canvas->cr, 0, divide + PITCH_HEIGHT / 2.0, canvas->width, 1);
    cairo_fill(canvas->cr);
    g_autofree char *pitch = g_strdup_printf(_("Pitch %.1f Hz ± %d cents"), hz, BEND_CENTS);
    const char *const legends[MELO_INFLECTION_COLUMNS] = {pitch, _("Resonance 300–900 Hz"),
                                                          _("Resonance 900–3400 Hz")};
    double x = 6;
    for (MeloInflectionColumn column = 0; column < MELO_INFLECTION_COLUMNS; column++) {
        if (column == MELO_INFLECTION_PITCH)
            draw_column(canvas, curve, column, melo_hz(-BEND_CENTS, hz), melo_hz(BEND_CENTS, hz), divide + 2,
                        canvas->height - 2);
        else
            draw_column(canvas, curve, column, LOWEST_RESONANCE_HZ, HIGHEST_RESONANCE_HZ, LEGEND_HEIGHT,
                        divide);
        melo_paint_text(canvas->cr, x, LEGEND_HEIGHT / 2.0, MELO_TEXT_SMALL, legends[column]);
        x += melo_text_width(MELO_TEXT_SMALL, legends[column]) + 14;
    }
}

MeloLane *melo_inflection_lane_new(MeloWindow *window)
{
    return melo_lane_new(window, HEIGHT, draw, &melo_range_tool, NULL, NULL);
}
