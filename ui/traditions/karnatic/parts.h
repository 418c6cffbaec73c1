/* The parts of the window that serve Karnatic music. */
#pragma once

#include "analysis/karnatic/karnatic.h"
#include "window/panels.h"

extern const MeloPanel melo_raga_panel, melo_forms_panel, melo_notation_panel, melo_recurrences_panel;

bool melo_has_svaras(MeloWindow *window);
/* The gamaka library that the window's analyses use, or NULL for the user's usual one. */
const char *melo_window_gamaka_library(MeloWindow *window);

/* Keeps svaras' names and pitches in step with each other and with the tonic, whoever changes them. */
void melo_follow_tonic(MeloWindow *window);

/* Commands. */
void melo_hear_tonic(MeloWindow *window, int argument);
void melo_tap_akshara(MeloWindow *window, int argument);
void melo_step_form(MeloWindow *window, int direction);
void melo_add_forms(MeloWindow *window, int argument);
void melo_align_notation(MeloWindow *window, int argument);
void melo_open_notation(MeloWindow *window, int argument);
void melo_edit_notation(MeloWindow *window, int argument);
void melo_show_recurrences(MeloWindow *window, int argument);

/* Aligns in the background, and then calls `done` with what the user should know, which may be NULL. */
void melo_window_align(MeloWindow *window, const char *notation, const char *dialect,
                       void (*done)(MeloWindow *window, const char *notice));
