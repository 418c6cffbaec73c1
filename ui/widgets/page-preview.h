/* A score's real pages, one at a time, laid out in the background. */
#pragma once

#include "score/score.h"

#include <gtk/gtk.h>

GtkWidget *melo_page_preview_new(void);
/* Takes the score. Its layout starts once the calls have paused, and drops any still under way. */
void melo_page_preview_show(GtkWidget *root, MeloScore *score);
/* Shows text in place of pages. */
void melo_page_preview_say(GtkWidget *root, const char *text);
