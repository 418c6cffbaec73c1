/* Colours for the light and dark styles, and quick text, for whatever draws with Cairo. */
#pragma once

#include "base/base.h"

#include <gtk/gtk.h>

typedef enum {
    MELO_COLOUR_BACKGROUND,
    MELO_COLOUR_TEXT,
    MELO_COLOUR_WAVE,
    MELO_COLOUR_MACHINE,
    MELO_COLOUR_DOUBTFUL,
    MELO_COLOUR_HAND,
    MELO_COLOUR_SELECTED,
    MELO_COLOUR_PLAYHEAD,
    MELO_COLOUR_COUNT,
} MeloColour;

GdkRGBA melo_colour(MeloColour colour, double alpha);
void melo_paint_colour(cairo_t *cr, MeloColour colour, double alpha);
/* Colours that tell the lines of a plot apart. */
void melo_paint_series(cairo_t *cr, int index, double alpha);
/* From 0 to 1, on a perceptually uniform map, as a Cairo RGB24 pixel. */
guint32 melo_heat_pixel(float level);

typedef enum {
    MELO_TEXT_SMALL,
    MELO_TEXT_NORMAL,
    MELO_TEXT_BOLD,
    MELO_TEXT_STYLE_COUNT
} MeloTextStyle;

/* Draws one line in the current colour, its left at `x` and its middle at `y`. Layouts are cached. */
void melo_paint_text(cairo_t *cr, double x, double y, MeloTextStyle style, const char *text);
double melo_text_width(MeloTextStyle style, const char *text);
