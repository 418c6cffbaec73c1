/* The lane of the published method's band energies. They are worked out when asked for, since they would
 * outweigh everything else in a project. */
#include "analysis/whistle/published.h"
#include "timeline/timeline.h"
#include "traditions/whistle/whistle.h"
#include "window/commands.h"
#include "window/jobs.h"

#define LANE "band-energies"

enum {
    ROW_HEIGHT = 8,
    MOST_FRAMES_IN_PIXEL = 8
};

/* In tens of decibels, about the energy of a note at the recording's usual level. */
#define LOUDEST 1.3f
#define RANGE 3.0f

typedef struct {
    MeloSource *source;
    MeloWind wind;
    MeloCurve *energies;
} Measuring;

static void paint_column(const MeloCanvas *canvas, const MeloCurve *energies, int x, guint32 *pixels)
{
    const gsize first = melo_curve_frame(energies, melo_viewport_time(canvas->view, x)),
                next = melo_curve_frame(energies, melo_viewport_time(canvas->view, x + 1));
    const gsize end = MIN(energies->frames, MAX(next, first + 1)),
                step = 1 + (end - first) / MOST_FRAMES_IN_PIXEL;
    for (int band = 0; band < MELO_WIND_NOTES; band++) {
        float most = 1e-9f;
        for (gsize t = first; t < end; t += step)
            most = MAX(most, melo_curve_row(energies, t)[band]);
        const float level = 1 + (log10f(most) - LOUDEST) / RANGE;
        pixels[(MELO_WIND_NOTES - 1 - band) * canvas->width + x] = melo_heat_pixel(CLAMP(level, 0, 1));
    }
}

/* The names stand in two columns, since a row is lower than a line of text. */
static void draw_names(const MeloCanvas *canvas)
{
    enum {
        COLUMN = 25
    };

    cairo_rectangle(canvas->cr, 0, 0, 2 * COLUMN + 2, canvas->height);
    cairo_set_source_rgba(canvas->cr, 0, 0, 0, 0.6);
    cairo_fill(canvas->cr);
    cairo_set_source_rgb(canvas->cr, 1, 1, 1);
    for (int band = 0; band < MELO_WIND_NOTES; band++)
        melo_paint_text(canvas->cr, 3 + band % 2 * COLUMN,
                        CLAMP(canvas->height * (1 - (band + 0.5) / MELO_WIND_NOTES), 6, canvas->height - 6),
                        MELO_TEXT_SMALL, melo_wind_written_name(melo_wind_fingerings[band]));
}

static void draw(const MeloCanvas *canvas)
{
    cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_RGB24, canvas->width, MELO_WIND_NOTES);
    guint32 *pixels = (guint32 *)(gpointer)cairo_image_surface_get_data(image);
    for (int x = 0; pixels && x < canvas->width; x++)
        paint_column(canvas, canvas->lane->data, x, pixels);
    cairo_surface_mark_dirty(image);
    cairo_save(canvas->cr);
    cairo_scale(canvas->cr, 1, (double)canvas->height / MELO_WIND_NOTES);
    cairo_set_source_surface(canvas->cr, image, 0, 0);
    cairo_pattern_set_filter(cairo_get_source(canvas->cr), CAIRO_FILTER_NEAREST);
    cairo_paint(canvas->cr);
    cairo_restore(canvas->cr);
    cairo_surface_destroy(image);
    draw_names(canvas);
}

static bool measure(gpointer data, MeloProgress *progress, GError **error)
{
    Measuring *measuring = data;
    const MeloAnalysis analysis = {
        .source = measuring->source, .to_us = melo_source_length(measuring->source), .progress = progress};
    return (measuring->energies = melo_wind_band_energies(&analysis, &measuring->wind, error)) != NULL;
}

static void show_lane(MeloWindow *window, gpointer data)
{
    melo_timeline_add_lane(window->timeline, LANE, _("Band Energies"),
                           melo_lane_new(window, MELO_WIND_NOTES * ROW_HEIGHT, draw, &melo_range_tool,
                                         melo_curve_ref(((Measuring *)data)->energies),
                                         (GDestroyNotify)melo_curve_unref));
    melo_window_update_commands(window);
}

static void free_measuring(gpointer data)
{
    g_autofree Measuring *measuring = data;
    melo_source_unref(measuring->source);
    g_clear_pointer(&measuring->energies, melo_curve_unref);
}

static bool is_shown(MeloWindow *window, int unused)
{
    return melo_timeline_has_lane(window->timeline, LANE);
}

static void toggle(MeloWindow *window, int unused)
{
    if (is_shown(window, 0)) {
        melo_timeline_remove_lane(window->timeline, LANE);
        return;
    }
    Measuring *measuring = g_new0(Measuring, 1);
    measuring->source = melo_source_ref(window->workspace->source);
    melo_wind_of_tier(melo_wind_tier(window), &measuring->wind);
    melo_window_run_job(window, (MeloJob){_("Band Energies"), _("Band Energies"), measure, show_lane,
                                          measuring, free_measuring});
}

static bool can_toggle(MeloWindow *window)
{
    return is_shown(window, 0) || (melo_has_wind_tier(window) && melo_has_source(window));
}

void melo_wind_bands_attach(MeloWindow *window)
{
    static const MeloCommand commands[] = {
        {"band-energies", N_("Band Energies"), NULL, toggle, can_toggle, 0, is_shown}, {NULL}};
    melo_window_add_commands(window, MELO_MENU_WIND, commands);
}
