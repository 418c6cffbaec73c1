/* Telling and asking the user. All text is plain, never markup. */
#pragma once

#include "window/window.h"

/* Passes by itself. */
void melo_window_toast(MeloWindow *window, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Stays above the timeline until closed, or replaced by one of the same id; NULL text takes it away.
 * `button` and its action, such as "win.save", may be NULL. */
void melo_window_banner(MeloWindow *window, const char *id, const char *text, const char *button,
                        const char *action);

/* Silent when the work was only cancelled. */
void melo_window_error(MeloWindow *window, const char *heading, const GError *error);

typedef void (*MeloAnswerFunc)(MeloWindow *window, GtkWidget *form, gpointer data);

/* Calls `on_yes` if the user agrees. `body`, `form` and `free_data` may be NULL. */
AdwMessageDialog *melo_window_ask(MeloWindow *window, const char *heading, const char *body, GtkWidget *form,
                                  const char *yes, MeloAnswerFunc on_yes, gpointer data,
                                  GDestroyNotify free_data);

typedef void (*MeloPathFunc)(MeloWindow *window, const char *path, gpointer data);

/* `name` is the one suggested for saving, or NULL. `extensions`, joined by spaces, may be NULL. `chosen` is
 * not called if the user cancels. */
void melo_window_choose_file(MeloWindow *window, GtkFileChooserAction action, const char *title,
                             const char *name, const char *extensions, MeloPathFunc chosen, gpointer data,
                             GDestroyNotify free_data);

/* For every export: calls `proceed` at once, or for a restricted document once the user has agreed. */
void melo_window_confirm_export(MeloWindow *window, MeloAnswerFunc proceed, gpointer data,
                                GDestroyNotify free_data);

/* For a chooser that belongs to a dialog, where melo_window_choose_file() does not fit. */
void melo_show_file_chooser(GtkFileChooserNative *chooser);
