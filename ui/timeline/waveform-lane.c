#include "timeline/lanes.h"

enum {
    HEIGHT = 64,
    PIXELS_FOR_DOTS = 6
};

/* Quiet recordings are drawn larger, up to 60 dB. */
static float gain_of(const MeloWorkspace *workspace)
{
    const MeloPeak all = melo_peaks_between(workspace->peaks, 0, melo_source_frames(workspace->source));
    return 0.95f / fmaxf(1e-3f, fmaxf(fmaxf(all.high, -all.low), melo_source_level(workspace->source)));
}

static void draw_samples(const MeloCanvas *canvas, const float *samples, gsize count, double first_x,
                         double step_x, float scale)
{
    for (gsize i = 0; i < count; i++)
        cairo_line_to(canvas->cr, first_x + i * step_x, canvas->height / 2.0 - samples[i] * scale);
    cairo_stroke(canvas->cr);
    for (gsize i = 0; step_x >= PIXELS_FOR_DOTS && i < count; i++)
        cairo_rectangle(canvas->cr, first_x + i * step_x - 1.5,
                        canvas->height / 2.0 - samples[i] * scale - 1.5, 3, 3);
    cairo_fill(canvas->cr);
}

static MeloPeak extremes(const float *samples, gsize count)
{
    MeloPeak peak = {samples[0], samples[0]};
    for (gsize i = 1; i < count; i++)
        peak = (MeloPeak){MIN(peak.low, samples[i]), MAX(peak.high, samples[i])};
    return peak;
}

void melo_draw_waveform(const MeloCanvas *canvas, MeloTime from_us, double us_per_pixel)
{
    const MeloWorkspace *workspace = canvas->window->workspace;
    if (!workspace->source)
        return;
    const int rate = melo_source_rate(workspace->source);
    const double first = melo_seconds(from_us) * rate, step = us_per_pixel * rate / MELO_SECOND;
    const float scale = gain_of(workspace) * canvas->height / 2;
    const gsize count = step < MELO_PEAK_FRAMES / 2.0 ? (gsize)(step * canvas->width) + 3 : 0;
    g_autofree float *samples = g_new(float, count);
    if (samples)
        melo_source_read(workspace->source, rate, (gint64)first, count, samples);
    melo_paint_colour(canvas->cr, MELO_COLOUR_WAVE, 1);
    if (step < 1) {
        draw_samples(canvas, samples, count, (floor(first) - first) / step, 1 / step, scale);
        return;
    }
    /* Columns are set in a mask directly: a path of 1,500 rectangles takes Cairo ten times as long. */
    cairo_surface_t *mask = cairo_image_surface_create(CAIRO_FORMAT_A8, canvas->width, canvas->height);
    guchar *pixels = cairo_image_surface_get_data(mask);
    const int stride = cairo_image_surface_get_stride(mask);
    for (int x = 0; pixels && x < canvas->width; x++) {
        const MeloPeak peak = samples ? extremes(samples + (gsize)(x * step), (gsize)step + 2)
                                      : melo_peaks_between(workspace->peaks, (gint64)(first + x * step),
                                                           (gint64)(first + (x + 1) * step));
        const int top = (int)fmax(0, canvas->height / 2.0 - peak.high * scale),
                  bottom = (int)fmin(canvas->height - 1, canvas->height / 2.0 - peak.low * scale);
        for (int y = top; y <= bottom; y++)
            pixels[y * stride + x] = 0xff;
    }
    cairo_surface_mark_dirty(mask);
    cairo_mask_surface(canvas->cr, mask, 0, 0);
    cairo_surface_destroy(mask);
}

static void draw(const MeloCanvas *canvas)
{
    melo_draw_waveform(canvas, canvas->from_us, canvas->view->us_per_pixel);
}

MeloLane *melo_waveform_lane_new(MeloWindow *window)
{
    MeloLane *lane = melo_lane_new(window, HEIGHT, draw, &melo_range_tool, NULL, NULL);
    lane->ignored = MELO_LANE_DOCUMENT;
    return lane;
}
