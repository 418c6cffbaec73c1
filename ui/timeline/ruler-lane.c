#include "timeline/lanes.h"

#include "base/text.h"

enum {
    HEIGHT = 34,
    TIME_ROW = 17,
    LABEL_PIXELS = 84,
    LEAST_BEAT_PIXELS = 5
};

static MeloTime step_for(double us_per_pixel)
{
    static const int seconds[] = {1,   2,   5,    10,   15,   30,    60,    120,   300,
                                  600, 900, 1800, 3600, 7200, 18000, 36000, 360000};
    const double least_us = LABEL_PIXELS * us_per_pixel;
    for (MeloTime decade = 10; decade < MELO_SECOND; decade *= 10)
        for (int i = 0; i < 3; i++)
            if ((double)decade * seconds[i] >= least_us)
                return decade * seconds[i];
    gsize i = 0;
    while (i + 1 < G_N_ELEMENTS(seconds) && (double)MELO_SECOND * seconds[i] < least_us)
        i++;
    return MELO_SECOND * seconds[i];
}

static void draw_times(const MeloCanvas *canvas, int bottom)
{
    const MeloTime step_us = step_for(canvas->view->us_per_pixel);
    const int decimals = MAX(0, (int)ceil(-log10(melo_seconds(step_us)) - 1e-9));
    melo_paint_colour(canvas->cr, MELO_COLOUR_TEXT, 0.7);
    for (MeloTime time_us = canvas->from_us / step_us * step_us; time_us <= canvas->to_us;
         time_us += step_us) {
        const double x = floor(melo_viewport_x(canvas->view, time_us));
        cairo_rectangle(canvas->cr, x, 2, 1, bottom - 2);
        cairo_fill(canvas->cr);
        melo_paint_text(canvas->cr, x + 4, TIME_ROW / 2.0, MELO_TEXT_SMALL,
                        melo_clock_text(time_us, decimals).text);
    }
}

/* A tala shows its claps; any other metre, its cycle's number. */
static void draw_beat_name(const MeloCanvas *canvas, const MeloBeat *beat, double x, double beat_pixels,
                           double *free_x)
{
    const int division = beat->metre ? melo_metre_division_at(beat->metre, beat->place) : -1;
    const char *mark = division >= 0 ? beat->metre->marks[division] : "";
    char text[64] = "";
    if (beat->metre && beat->place == 0)
        g_snprintf(text, sizeof text, *mark ? "%2$s (%1$d)" : "%1$d%2$s", beat->cycle, mark);
    else if (*mark && beat_pixels * beat->metre->beats > 120)
        g_strlcpy(text, mark, sizeof text);
    if (!*text || x < *free_x)
        return;
    const MeloTextStyle style = beat->place == 0 ? MELO_TEXT_BOLD : MELO_TEXT_NORMAL;
    melo_paint_text(canvas->cr, x + 4, (TIME_ROW + HEIGHT) / 2.0 - 1, style, text);
    *free_x = x + melo_text_width(style, text) + 8;
}

static void draw_cycles(const MeloCanvas *canvas, const MeloGrid *grid)
{
    const MeloBeat *first = melo_grid_beat(grid, melo_grid_position(grid, canvas->from_us)),
                   *last = melo_grid_beat(grid, melo_grid_position(grid, canvas->to_us));
    const double beat_pixels =
        (double)(last->time_us - first->time_us) / canvas->view->us_per_pixel / MAX(1, last - first);
    double free_x = -G_MAXDOUBLE, last_x = -G_MAXDOUBLE;
    melo_paint_colour(canvas->cr, MELO_COLOUR_MACHINE, 1);
    for (const MeloBeat *beat = first; beat <= last; beat++) {
        const double x = floor(melo_viewport_x(canvas->view, beat->time_us));
        const bool starts_cycle = beat->metre && beat->place == 0,
                   starts_division = beat->metre && melo_metre_division_at(beat->metre, beat->place) >= 0;
        if ((beat_pixels < LEAST_BEAT_PIXELS && !starts_cycle) || x < last_x + LEAST_BEAT_PIXELS)
            continue;
        const int height = starts_division ? HEIGHT - TIME_ROW : 6;
        cairo_rectangle(canvas->cr, last_x = x, HEIGHT - height, starts_cycle ? 2 : 1, height);
        cairo_fill(canvas->cr);
        draw_beat_name(canvas, beat, x, beat_pixels, &free_x);
    }
}

static void draw(const MeloCanvas *canvas)
{
    const MeloGrid *grid = melo_workspace_grid(canvas->window->workspace);
    draw_times(canvas, grid ? TIME_ROW - 2 : HEIGHT);
    if (grid)
        draw_cycles(canvas, grid);
}

MeloLane *melo_ruler_lane_new(MeloWindow *window)
{
    return melo_lane_new(window, HEIGHT, draw, &melo_range_tool, NULL, NULL);
}
