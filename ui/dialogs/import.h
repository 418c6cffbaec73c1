/* Bringing other programs' files into the open document. */
#pragma once

#include "window/window.h"

/* Adds the file's tiers as one step of undo, asking first whatever the file leaves open. */
void melo_window_import(MeloWindow *window, const char *path);

/* `options` are read options, for melo_open or melo_format_read. */
typedef void (*MeloImportFunc)(MeloWindow *window, const char *path, const char *options);

/* Previews a table and lets the user say what its columns are: for a file that failed to open with
 * MELO_ERROR_USAGE. The window needs no document. `settled` is not called if the user cancels. */
void melo_import_ask_columns(MeloWindow *window, const char *path, MeloImportFunc settled);
