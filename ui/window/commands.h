/* Every command is a row of a table, which gives it its GAction, its keys, its menu item and its line in
 * the shortcuts window. */
#pragma once

#include "window/window.h"

/* Menus, by their untranslated titles. Any other title makes a submenu among the traditions. */
#define MELO_MENU_FILE N_("File")
#define MELO_MENU_EDIT N_("Edit")
#define MELO_MENU_GO N_("Go and Review")
#define MELO_MENU_PLAY N_("Play")
#define MELO_MENU_TIERS N_("Tiers")
#define MELO_MENU_PITCH N_("Pitch")
#define MELO_MENU_RHYTHM N_("Rhythm")
#define MELO_MENU_VIEW N_("View")
#define MELO_MENU_PROGRAM N_("Program")

typedef struct {
    const char *name;  /* the action is "win.NAME"; a table ends with a NULL name */
    const char *title; /* marked with N_ */
    const char *keys;  /* such as "<Control>s" or "F2|Return", or NULL. Enabled commands may not share one. */
    void (*run)(MeloWindow *window, int argument);
    bool (*enabled)(MeloWindow *window); /* NULL means whenever a document is open */
    int argument;
    bool (*is_on)(MeloWindow *window, int argument); /* for a toggle */
    bool unlisted;                                   /* has no menu item */
} MeloCommand;

/* Adds a section to the menu. The table must last. */
void melo_window_add_commands(MeloWindow *window, const char *menu, const MeloCommand *commands);
/* Brings enabled and toggled states up to date. Changes of document, selection and transport do so. */
void melo_window_update_commands(MeloWindow *window);

GMenuModel *melo_window_menu(MeloWindow *window, const char *menu);
/* The tables in the order added, with their menus; NULL past the last. */
const MeloCommand *melo_window_command_table(MeloWindow *window, guint index, const char **menu);

/* Common values for `enabled`. */
bool melo_always(MeloWindow *window);
bool melo_has_source(MeloWindow *window);
bool melo_has_tier(MeloWindow *window);
bool melo_has_event(MeloWindow *window);
