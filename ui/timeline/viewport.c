#include "timeline/viewport.h"

G_DEFINE_FINAL_TYPE(MeloViewport, melo_viewport, G_TYPE_OBJECT)

/* Ten pixels to a sample at 192 kHz. */
#define CLOSEST_US_PER_PIXEL 0.5
#define LOWEST_HZ 20.0
#define HIGHEST_HZ 96000.0

double melo_viewport_y(const MeloViewport *self, double hz, double height)
{
    return height * (self->linear ? (self->high_hz - hz) / (self->high_hz - self->low_hz)
                                  : log(self->high_hz / hz) / log(self->high_hz / self->low_hz));
}

double melo_viewport_hz(const MeloViewport *self, double y, double height)
{
    return self->linear ? self->high_hz - y / height * (self->high_hz - self->low_hz)
                        : self->high_hz * pow(self->low_hz / self->high_hz, y / height);
}

static double possible_scale(const MeloViewport *self, double us_per_pixel)
{
    return fmax(CLOSEST_US_PER_PIXEL, fmin(us_per_pixel, (double)self->length_us / self->width));
}

static void set_view(MeloViewport *self, double left_us, double us_per_pixel)
{
    self->us_per_pixel = possible_scale(self, us_per_pixel);
    self->left_us = fmax(0, fmin(left_us, (double)self->length_us - self->width * self->us_per_pixel));
    g_signal_emit_by_name(self, "changed");
}

void melo_viewport_set_extent(MeloViewport *self, int width, MeloTime length_us)
{
    if (width < 1 || (width == self->width && length_us == self->length_us))
        return;
    const double shown_us = self->width * self->us_per_pixel;
    self->width = width;
    self->length_us = length_us;
    set_view(self, self->left_us, shown_us / width);
}

void melo_viewport_scroll_to(MeloViewport *self, double left_us)
{
    set_view(self, left_us, self->us_per_pixel);
}

void melo_viewport_zoom(MeloViewport *self, double factor, double x)
{
    const double us_per_pixel = possible_scale(self, self->us_per_pixel / factor);
    set_view(self, self->left_us + x * (self->us_per_pixel - us_per_pixel), us_per_pixel);
}

void melo_viewport_show(MeloViewport *self, MeloTime from_us, MeloTime to_us)
{
    set_view(self, (double)from_us, (double)(to_us - from_us) / self->width);
}

void melo_viewport_reveal(MeloViewport *self, MeloTime from_us, MeloTime to_us)
{
    const double shown_us = self->width * self->us_per_pixel;
    if (from_us < melo_viewport_from(self) ||
        MIN(to_us, from_us + (MeloTime)(shown_us / 2)) > melo_viewport_to(self))
        melo_viewport_scroll_to(self, (double)from_us - shown_us / 4);
}

void melo_viewport_set_pitch(MeloViewport *self, double low_hz, double high_hz, bool linear)
{
    /* At least a minor third stays in view. */
    const double least_ratio = 1.2;
    self->low_hz = CLAMP(low_hz, LOWEST_HZ, HIGHEST_HZ / least_ratio);
    self->high_hz = CLAMP(high_hz, self->low_hz * least_ratio, HIGHEST_HZ);
    self->linear = linear;
    g_signal_emit_by_name(self, "changed");
}

static void melo_viewport_class_init(MeloViewportClass *class)
{
    g_signal_new("changed", MELO_TYPE_VIEWPORT, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
}

static void melo_viewport_init(MeloViewport *self)
{
    self->us_per_pixel = 10 * MELO_MS;
    self->width = 1000;
    self->length_us = MELO_TIME_MAX;
    self->low_hz = 50;
    self->high_hz = 8000;
}

MeloViewport *melo_viewport_new(void)
{
    return g_object_new(MELO_TYPE_VIEWPORT, NULL);
}
