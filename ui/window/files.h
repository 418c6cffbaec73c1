/* Opening, saving and closing the window's document. */
#pragma once

#include "window/recovery.h"
#include "window/window.h"

/* Opens the file here if this window is empty, and else in a new one. If `profile` is not NULL, a recording
 * is then transcribed with it. */
void melo_window_open(MeloWindow *window, const char *path, const char *profile);

/* The rest is shared by opening.c and saving.c. */
typedef struct {
    char *opened_path;
    char *project_path; /* NULL until it is saved as a project */
    char *stamp;        /* of the project as this window last read or wrote it */
    MeloRecovery *recovery;
    bool opening, saving, closing;
} MeloFileState;

MeloFileState *melo_window_file_state(MeloWindow *window);
/* Text that changes whenever the file does; NULL when there is no file. */
char *melo_file_stamp(const char *path);
/* Takes `recovery` in place of the old one, and notes the file among the recent ones. */
void melo_window_track_file(MeloWindow *window, const char *path, MeloRecovery *recovery);
/* Shows the part that was in view when this file was last closed. */
void melo_window_restore_view(MeloWindow *window);
