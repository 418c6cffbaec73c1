/* Ink and type for scores, in points, on paper or on screen. One thread at a time may use an easel. */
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
} MeloEasel;

MeloEasel *melo_easel_new(void);
void melo_easel_free(MeloEasel *easel);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MeloEasel, melo_easel_free)

/* An opaque tone, from 0 for paper to 1 for ink. */
void melo_easel_tone(MeloEasel *easel, double strength);
/* Takes up the event's own ink, and notes that it lies in this box. */
void melo_easel_event(MeloEasel *easel, const MeloEvent *event, double x, double y, double width,
                      double height);

void melo_easel_line(MeloEasel *easel, double x, double y, double to_x, double to_y, double thickness);
void melo_easel_box(MeloEasel *easel, double x, double y, double width, double height);
void melo_easel_dot(MeloEasel *easel, double x, double y, double radius);
/* A tie, bulging down by `depth`, or up when that is negative. */
void melo_easel_tie(MeloEasel *easel, double x, double to_x, double y, double depth);

/* One line of plain text. */
void melo_easel_text(MeloEasel *easel, double x, double baseline, MeloFace face, double align,
                     const char *text);
/* The same, centred, and made smaller if it is wider than `room`. */
void melo_easel_text_within(MeloEasel *easel, double x, double baseline, MeloFace face, double room,
                            const char *text);
double melo_easel_width(MeloEasel *easel, MeloFace face, const char *text);
/* The text broken into lines that fit. */
GStrv melo_easel_wrap(MeloEasel *easel, MeloFace face, double width, const char *text);
/* The distance between lines of this face. */
double melo_face_leading(MeloFace face);

/* A new layout in the score's type. `style` is as Pango describes it, such as "Bold Italic". */
PangoLayout *melo_easel_layout(MeloEasel *easel, const char *style, double size, const char *text);
