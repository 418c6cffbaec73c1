#pragma once

#include "analysis/whistle/ornaments.h"

#include <cairo.h>

enum {
    MELO_SIGN_WIDTH = 14
};

/* Draws the sign that the score uses, centred on the point, in the current colour. */
void melo_paint_ornament(cairo_t *cr, MeloOrnament ornament, double x, double y);
