/* The dialogs about the program itself. */
#pragma once

#include "window/window.h"

void melo_show_preferences(MeloWindow *window, int unused);
void melo_show_shortcuts(MeloWindow *window, int unused);
void melo_show_about(MeloWindow *window, int unused);
