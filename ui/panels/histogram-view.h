/* The pitch histogram with the scale's degrees over it. Dragging a degree moves it, dragging the reference
 * moves them all, and a double click adds or removes one. */
#pragma once

#include "window/window.h"

GtkWidget *melo_histogram_view_new(MeloWindow *window);
