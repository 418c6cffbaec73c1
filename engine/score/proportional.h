/* The score in proportional time: systems of ruler, pitch curve, notes and every tier's labels. */
#pragma once

#include "document/document.h"

#include <cairo.h>

typedef struct {
    const MeloDocument *document;
    MeloTime from_us, to_us;
    double width, height;
} MeloProportional;

int melo_proportional_page_count(const MeloProportional *score);
void melo_proportional_draw_page(const MeloProportional *score, cairo_t *cr, int page);
