/* A copy of unsaved work in the user's state folder, kept up to date, so that a crash loses nothing. */
#pragma once

#include "document/history.h"

typedef struct MeloRecovery MeloRecovery;

/* `path` is the project or, until there is one, the recording. Each program that has it open gets a copy
 * of its own. Any thread. */
MeloRecovery *melo_recovery_new(const char *path);
/* `discard` removes the copy: the work was saved, or given up. */
void melo_recovery_close(MeloRecovery *recovery, bool discard);

/* The work that a crash left, or NULL. Any thread. */
MeloDocument *melo_recovery_load(const MeloRecovery *recovery);
/* When that was written, in seconds since 1970. */
gint64 melo_recovery_time(const MeloRecovery *recovery);
bool melo_recovery_is_open_elsewhere(const MeloRecovery *recovery);

/* From now on the copy follows the history. `failed` is told, on the main thread, when it cannot be written.
 */
void melo_recovery_follow(MeloRecovery *recovery, MeloHistory *history,
                          void (*failed)(gpointer data, const char *message), gpointer data);

/* Waits for every write. The program calls it last. */
void melo_recovery_flush(void);
