/* The signs for ornaments and gamakas. Each is one outline, so the page, its key, the score pane and
 * LilyPond all show the same shape. */
#pragma once

#include "document/document.h"
#include "score/easel.h"

typedef struct {
    const char *label;     /* of the events that it stands for */
    const char *direction; /* their detail "direction", or NULL for any */
    const char *meaning;   /* marked with N_ */
    const char *outline;   /* "M x y", "L x y" and "C" with three points; in points from the centre, y down */
} MeloSign;

/* NULL for an ornament that is written out in words. */
const MeloSign *melo_sign_of(const MeloEvent *ornament);
/* Adds the outline to the path, about the origin. */
void melo_sign_trace(cairo_t *cr, const MeloSign *sign);
void melo_sign_draw(MeloEasel *easel, const MeloSign *sign, double x, double y);
/* Its sign or else its label, centred on the point, in the event's own ink. */
void melo_ornament_draw(MeloEasel *easel, const MeloEvent *ornament, double x, double y);

/* Steps through an outline. Returns 'M', 'L' or 'C' with its coordinates, or 0 at the end. */
char melo_outline_next(const char **cursor, double numbers[6]);

bool melo_tier_is_ornaments(const MeloTier *tier);
/* A cut or strike: a note too short to have a written length. */
bool melo_ornament_is_grace(const MeloEvent *ornament);
bool melo_ornament_is_breath(const MeloEvent *ornament);
/* A roll or crann, which stands for the notes and graces inside it. */
bool melo_ornament_is_roll(const MeloEvent *ornament);
/* For formats that lack its sign: its label, or the usual short form of that. */
const char *melo_ornament_abbreviation(const MeloEvent *ornament);
