/* Ink and type for scores, in points, on paper or on screen. One thread at a time may use a canvas. */
#pragma once

#include "document/event.h"

#include <pango/pangocairo.h>

typedef enum {
    MELO_FACE_TINY,
    MELO_FACE_SMALL,
    MELO_FACE_SMALL_ITALIC,
    MELO_FACE_BODY,
    MELO_FACE_ITALIC,
    MELO_FACE_BOLD,
    MELO_FACE_NOTATION,
    MELO_FACE_TITLE,
    MELO_FACE_MUSIC, /* its staff is 20 points high, and stands on the baseline */
    MELO_FACE_COUNT
} MeloFace;

/* Which part of a text lies at its x. */
#define MELO_LEFT 0.0
#define MELO_CENTRE 0.5
#define MELO_RIGHT 1.0

typedef struct {
    double red, green, blue;
} MeloInk;

/* Where an event was drawn, in the units of the surface. */
typedef struct {
    MeloId id;
    double left, top, right, bottom;
} MeloHit;

typedef struct {
    cairo_t *cr; /* NULL while only measuring, when drawing does nothing */
    MeloInk ink, paper;
    bool greys_unchecked;
    /* For the screen; each may be NULL. */
    GArray *hits;
    bool (*highlight)(const MeloEvent *event, MeloInk *ink, gpointer data);
    gpointer highlight_data;
    /* Private. */
    PangoContext *context;
    GHashTable *layouts[MELO_FACE_COUNT];
} MeloCanvas;

MeloCanvas *melo_canvas_new(void);
void melo_canvas_free(MeloCanvas *canvas);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MeloCanvas, melo_canvas_free)

/* An opaque tone, from 0 for paper to 1 for ink. */
void melo_canvas_tone(MeloCanvas *canvas, double strength);
/* Takes up the event's own ink, and notes that it lies in this box. */
void melo_canvas_event(MeloCanvas *canvas, const MeloEvent *event, double x, double y, double width,
                       double height);

void melo_canvas_line(MeloCanvas *canvas, double x, double y, double to_x, double to_y, double thickness);
void melo_canvas_box(MeloCanvas *canvas, double x, double y, double width, double height);
void melo_canvas_dot(MeloCanvas *canvas, double x, double y, double radius);
/* A tie, bulging down by `depth`, or up when that is negative. */
void melo_canvas_tie(MeloCanvas *canvas, double x, double to_x, double y, double depth);

/* One line of plain text. */
void melo_canvas_text(MeloCanvas *canvas, double x, double baseline, MeloFace face, double align,
                      const char *text);
/* The same, centred, and made smaller if it is wider than `room`. */
void melo_canvas_text_within(MeloCanvas *canvas, double x, double baseline, MeloFace face, double room,
                             const char *text);
double melo_canvas_width(MeloCanvas *canvas, MeloFace face, const char *text);
/* The text broken into lines that fit. */
GStrv melo_canvas_wrap(MeloCanvas *canvas, MeloFace face, double width, const char *text);
/* The distance between lines of this face. */
double melo_face_leading(MeloFace face);

/* A new layout in the score's type. `style` is as Pango describes it, such as "Bold Italic". */
PangoLayout *melo_canvas_layout(MeloCanvas *canvas, const char *style, double size, const char *text);
