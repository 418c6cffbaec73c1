/* Reading whole files and replacing them atomically, with errors that name the file and the cause. */
#pragma once

#include "base/base.h"

/* Larger annotation files are refused at once; a ten-hour project is a fraction of this. */
#define MELO_FILE_MAX_BYTES ((gint64)1 << 30)

/* Fails unless `path` is a readable regular file with something in it. */
bool melo_file_check(const char *path, GError **error);

/* The whole file, followed in memory by a NUL that its size does not count. It may be empty. */
GBytes *melo_file_load(const char *path, GError **error);

bool melo_file_save(const char *path, const void *data, gsize size, GError **error);

/* A file being written under a temporary name. Freeing it unfinished leaves the old file as it was. */
typedef struct MeloOutput MeloOutput;

MeloOutput *melo_output_begin(const char *path, GError **error);
const char *melo_output_temporary_path(const MeloOutput *output);
bool melo_output_finish(MeloOutput *output, GError **error);
void melo_output_free(MeloOutput *output);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MeloOutput, melo_output_free)
