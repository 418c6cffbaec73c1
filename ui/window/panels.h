/* The panes beside and below the timeline, each showing one of its panels. */
#pragma once

#include "window/window.h"

typedef enum {
    MELO_PANE_SIDE,
    MELO_PANE_BOTTOM,
    MELO_PANE_COUNT
} MeloPane;

typedef struct {
    const char *id;
    const char *title; /* marked with N_ */
    MeloPane pane;     /* the side is 290 pixels wide and the bottom 150 high, until the user drags them */
    GtkWidget *(*build)(MeloWindow *window); /* when it is first shown; what may not fit scrolls by itself */
    bool (*is_relevant)(MeloWindow *window); /* whether the pane offers it; NULL means always */
} MeloPanel;

/* The panel must last. */
void melo_window_add_panel(MeloWindow *window, const MeloPanel *panel);
/* Opens its pane on it, relevant or not, and returns its widget. */
GtkWidget *melo_window_show_panel(MeloWindow *window, const char *id);

/* Adds a widget below the selected event's fields. The function fills it, or returns false to hide it. The
 * fields list the event's detail, except keys that start with "_". */
void melo_inspector_add_section(MeloWindow *window, GtkWidget *section,
                                bool (*refresh_section)(GtkWidget *section, const MeloTier *tier,
                                                        const MeloEvent *event));
