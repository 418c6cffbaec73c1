/* The part of time and pitch that the timeline shows, and its mapping to pixels. Signal: "changed". */
#pragma once

#include "base/base.h"

#define MELO_TYPE_VIEWPORT (melo_viewport_get_type())
G_DECLARE_FINAL_TYPE(MeloViewport, melo_viewport, MELO, VIEWPORT, GObject)

/* Read the fields freely; change them through the functions. */
struct _MeloViewport {
    GObject parent;
    double left_us, us_per_pixel;
    int width;
    MeloTime length_us;
    double low_hz, high_hz;
    bool linear;
};

MeloViewport *melo_viewport_new(void);

static inline double melo_viewport_x(const MeloViewport *self, MeloTime time_us)
{
    return ((double)time_us - self->left_us) / self->us_per_pixel;
}

static inline MeloTime melo_viewport_time(const MeloViewport *self, double x)
{
    return llround(self->left_us + x * self->us_per_pixel);
}

static inline MeloTime melo_viewport_from(const MeloViewport *self)
{
    return melo_viewport_time(self, 0);
}

static inline MeloTime melo_viewport_to(const MeloViewport *self)
{
    return melo_viewport_time(self, self->width);
}

/* For a lane of this height that has a pitch axis. */
double melo_viewport_y(const MeloViewport *self, double hz, double height);
double melo_viewport_hz(const MeloViewport *self, double y, double height);

void melo_viewport_set_extent(MeloViewport *self, int width, MeloTime length_us);
void melo_viewport_scroll_to(MeloViewport *self, double left_us);
/* A factor above 1 zooms in. The time at `x` stays where it is. */
void melo_viewport_zoom(MeloViewport *self, double factor, double x);
void melo_viewport_show(MeloViewport *self, MeloTime from_us, MeloTime to_us);
/* Scrolls only if the span is out of sight. */
void melo_viewport_reveal(MeloViewport *self, MeloTime from_us, MeloTime to_us);
void melo_viewport_set_pitch(MeloViewport *self, double low_hz, double high_hz, bool linear);
