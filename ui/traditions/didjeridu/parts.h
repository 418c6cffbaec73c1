/* What the window has for didjeridu and clapsticks. */
#pragma once

#include "analysis/didjeridu/didjeridu.h"
#include "analysis/didjeridu/subspace.h"
#include "timeline/lane.h"

GtkWidget *melo_components_panel_new(MeloWindow *window);
/* Shows the passage at the playhead, and takes the keyboard. */
void melo_components_panel_open(GtkWidget *panel);
/* Marks the ticked components as the sticks of the whole recording. */
void melo_use_components(MeloWindow *window, int unused);
bool melo_can_use_components(MeloWindow *window);

/* A picture of one component: its envelope, over a tick for each stick, and its spectrum. */
GtkWidget *melo_component_plot_new(MeloSubspace *subspace, int component);

typedef enum {
    MELO_MARK_PASSAGE,
    MELO_MARK_EVERYWHERE,
    MELO_MARK_NOWHERE
} MeloMarkScope;

/* Finds the sticks anew with the components marked, or with no marks and no `subspace`, as one step of undo.
 */
void melo_mark_components(MeloWindow *window, MeloSubspace *subspace, guint32 components,
                          MeloMarkScope scope);
/* Whether marks are on their way into the document. */
bool melo_marks_are_pending(MeloWindow *window);

MeloLane *melo_inflection_lane_new(MeloWindow *window);

/* Gives the didjeridu and the sticks each a tier of beats, tracked from its own events, as its grid. */
void melo_find_part_grids(MeloWindow *window, int unused);
