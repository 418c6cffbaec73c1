/* What the export dialog, printing and the score pane share. */
#pragma once

#include "score/score.h"
#include "window/window.h"

/* The values of write options last chosen in this window. Interned. */
const char *melo_export_options(MeloWindow *window);
void melo_export_set_options(MeloWindow *window, const char *options);

/* Asks about a restricted document, lays the score out and opens the print dialog. Takes the score. */
void melo_print_score(MeloWindow *window, MeloScore *score);
