/* Any curve of the document, as lines or as bands of colour. */
#include "timeline/lanes.h"

enum {
    HEIGHT = 84,
    LEGEND_ROW = 9
};

static const float *row_at(const MeloCanvas *canvas, const MeloCurve *curve, int x)
{
    const MeloTime time_us = melo_viewport_time(canvas->view, x + 0.5);
    const gsize frame = melo_curve_frame(curve, time_us);
    return time_us >= curve->start_us && frame < curve->frames ? melo_curve_row(curve, frame) : NULL;
}

/* Over the visible part, of one column or, when it is negative, of all. */
static MeloPeak visible_extremes(const MeloCanvas *canvas, const MeloCurve *curve, int column)
{
    MeloPeak extremes = {G_MAXFLOAT, -G_MAXFLOAT};
    for (int x = 0; x < canvas->width; x++) {
        const float *row = row_at(canvas, curve, x);
        for (int c = MAX(column, 0); row && c < (column < 0 ? curve->columns : column + 1); c++)
            extremes = (MeloPeak){MIN(extremes.low, row[c]), MAX(extremes.high, row[c])};
    }
    return (MeloPeak){extremes.low, fmaxf(extremes.high, extremes.low + 1e-6f)};
}

static void draw_bands(const MeloCanvas *canvas, const MeloCurve *curve)
{
    const MeloPeak range = visible_extremes(canvas, curve, -1);
    cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_RGB24, canvas->width, curve->columns);
    guint32 *pixels = (guint32 *)(gpointer)cairo_image_surface_get_data(image);
    for (int x = 0; pixels && x < canvas->width; x++) {
        const float *row = row_at(canvas, curve, x);
        for (int c = 0; row && c < curve->columns; c++)
            pixels[(curve->columns - 1 - c) * canvas->width + x] =
                melo_heat_pixel((row[c] - range.low) / (range.high - range.low));
    }
    cairo_surface_mark_dirty(image);
    cairo_scale(canvas->cr, 1, (double)canvas->height / curve->columns);
    cairo_set_source_surface(canvas->cr, image, 0, 0);
    cairo_pattern_set_filter(cairo_get_source(canvas->cr), CAIRO_FILTER_NEAREST);
    cairo_paint(canvas->cr);
    cairo_surface_destroy(image);
}

/* Columns with a unit share one scale; others each fill the lane. */
static void draw_lines(const MeloCanvas *canvas, const MeloCurve *curve)
{
    const char *unit = melo_detail_get(curve->detail, "unit");
    g_auto(GStrv) names = g_strsplit(melo_intern(melo_detail_get(curve->detail, "columns")), ",", -1);
    double legend_x = 6;
    for (int c = 0; c < curve->columns; c++) {
        const MeloPeak range = visible_extremes(canvas, curve, unit ? -1 : c);
        double last_y = NAN;
        for (int x = 0; x < canvas->width; x++) {
            const float *row = row_at(canvas, curve, x);
            const double y = row ? roundf(canvas->height - 3 -
                                          (row[c] - range.low) / (range.high - range.low) *
                                              (canvas->height - 2 * LEGEND_ROW - 3))
                                 : NAN;
            if (row)
                cairo_rectangle(canvas->cr, x, fmin(y, last_y), 1,
                                (isnan(last_y) ? 0 : fabs(y - last_y)) + 1);
            last_y = y;
        }
        melo_paint_series(canvas->cr, c, 1);
        cairo_fill(canvas->cr);
        if (c >= (int)g_strv_length(names) || range.low > range.high - 1e-7f)
            continue;
        g_autofree char *legend =
            unit && c + 1 < curve->columns
                ? g_strdup(_(names[c]))
                : g_strdup_printf("%s  %.4g – %.4g %s", _(names[c]), range.low, range.high, unit ? unit : "");
        melo_paint_text(canvas->cr, legend_x, LEGEND_ROW, MELO_TEXT_SMALL, legend);
        legend_x += melo_text_width(MELO_TEXT_SMALL, legend) + 14;
    }
}

static void draw(const MeloCanvas *canvas)
{
    const MeloCurve *curve = melo_document_curve(canvas->document, canvas->lane->data);
    if (!curve) {
        melo_paint_colour(canvas->cr, MELO_COLOUR_TEXT, 0.6);
        melo_paint_text(canvas->cr, 12, canvas->height / 2.0, MELO_TEXT_NORMAL,
                        _("Transcribe to fill this lane"));
    } else if (g_strcmp0(melo_detail_get(curve->detail, "style"), "bands") == 0)
        draw_bands(canvas, curve);
    else
        draw_lines(canvas, curve);
}

MeloLane *melo_curve_lane_new(MeloWindow *window, const char *name)
{
    return melo_lane_new(window, HEIGHT, draw, &melo_range_tool, g_strdup(name), g_free);
}
