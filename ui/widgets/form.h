/* Forms: rows of a title and a control, for panels and dialogs. */
#pragma once

#include "base/options.h"

#include <adwaita.h>

GtkWidget *melo_form_new(void);
/* Adds a row and returns the control, which a screen reader knows by the title. With no title the control
 * takes the whole width. */
GtkWidget *melo_form_add(GtkWidget *form, const char *title, GtkWidget *control);
/* Shows or hides a control with its title. */
void melo_form_show(GtkWidget *control, bool visible);
/* Puts the form's titles in the group, so that its controls line up with those of other forms in it. */
void melo_form_align(GtkWidget *form, GtkSizeGroup *titles);
/* The child with a margin, scrolling vertically: the usual body of a side panel. */
GtkWidget *melo_form_scrolled(GtkWidget *child);

/* An entry that calls `changed(entry, data)` on Enter or on losing the keyboard, if its text was edited. */
GtkWidget *melo_entry_new(void (*changed)(GtkWidget *entry, gpointer data), gpointer data);
/* Sets its text, unless the user is typing there. */
void melo_entry_show(GtkWidget *entry, const char *text);

/* Takes the list. A long choice is cut short, and does not widen the panel. */
GtkWidget *melo_drop_down_new(GtkStringList *choices, const char *title);
GtkWidget *melo_action_button_new(const char *label, const char *action);
/* Dim text that wraps. */
GtkWidget *melo_hint_new(const char *text);

/* A form with a control for each option, starting from `values`. */
GtkWidget *melo_options_form_new(const MeloOption *options, const char *values);
/* Sets in `*values` what the controls now hold. */
bool melo_options_form_read(GtkWidget *form, const char **values, GError **error);
/* Calls `changed(data)` whenever a control changes. */
void melo_options_form_watch(GtkWidget *form, GCallback changed, gpointer data);
