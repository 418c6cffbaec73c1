/* A system as LilyPond engraved it, read from its SVG so that Cairo can set it on our own pages. Only the
 * elements that LilyPond writes are understood. */
#pragma once

#include "score/easel.h"

typedef struct {
    double top, height; /* of its ink, in points */
    double scale;       /* below 1 when a bar of long words would run off the page */
    int first_bar;      /* -1 when it does not say */
    GBytes *svg;
} MeloEngraving;

MeloEngraving *melo_engraving_load(const char *path, MeloEasel *easel, double most_width, GError **error);
void melo_engraving_free(MeloEngraving *engraving);
/* With the top of its ink at the origin. */
void melo_engraving_draw(const MeloEngraving *engraving, MeloEasel *easel);
