/* The panels of the tabla environment, after Gillet and Richard's Tablascope. */
#pragma once

#include "analysis/tabla/notation.h"
#include "window/window.h"

GtkWidget *melo_bol_pad_new(MeloWindow *window);
GtkWidget *melo_stroke_view_new(MeloWindow *window);
GtkWidget *melo_rhythm_view_new(MeloWindow *window);
GtkWidget *melo_phrase_browser_new(MeloWindow *window);
GtkWidget *melo_composer_new(MeloWindow *window);
GtkWidget *melo_sound_map_new(MeloWindow *window);

/* Each acts on its own panel. */
void melo_phrase_browser_choose(GtkWidget *widget);
void melo_sound_map_toggle_live(GtkWidget *widget);

/* The tier of bols, or NULL. */
const MeloTier *melo_window_bols(MeloWindow *window);
/* The tabla profile's options in this window. */
const char *melo_window_tabla_options(MeloWindow *window);

/* A drawing area that expands, with a name for screen readers. */
GtkWidget *melo_tabla_plot_new(const char *title, int height, GtkDrawingAreaDrawFunc draw, gpointer data);
/* Appends a button that calls `clicked(data)`. */
GtkWidget *melo_tabla_add_button(GtkWidget *box, const char *label, GCallback clicked, gpointer data);

/* What the bol pad's two views show. */
typedef struct {
    MeloWindow *window;
    MeloMatras *matras; /* NULL without bols */
    bool devanagari;
    gsize playing; /* the matra at the playhead */
} MeloPadState;

/* The state must outlast each view. `changed` says whether the matras or the script are new. */
GtkWidget *melo_matra_grid_new(const MeloPadState *state);
void melo_matra_grid_update(GtkWidget *grid, bool changed);
GtkWidget *melo_bol_text_new(const MeloPadState *state);
void melo_bol_text_update(GtkWidget *widget, bool changed);
