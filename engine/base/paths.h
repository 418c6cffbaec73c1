/* Where the shipped data and the user's additions live. */
#pragma once

#include "base/base.h"

const char *melo_locale_dir(void);

/* The path of a shipped file, such as "models/onsets.net". */
char *melo_data_path(const char *relative);

/* The path of the same kind of file among the user's own data. */
char *melo_user_data_path(const char *relative);

/* The files of a data folder that end in `suffix`: the shipped ones by name, then the user's. */
GStrv melo_data_files(const char *folder, const char *suffix);

/* Whether `path` ends in "." and `extension`, in any letter case. */
bool melo_path_has_extension(const char *path, const char *extension);

/* The file's name without folder or extension. */
char *melo_path_stem(const char *path);

/* The way from `folder` to `path`, with ".." where needed. */
char *melo_path_relative(const char *path, const char *folder);

/* Whether both exist and are one file, through links too. */
bool melo_path_same_file(const char *a, const char *b);

/* Every file in or below a folder, in order of name, without hidden ones or links to folders. */
GStrv melo_files_below(const char *folder, GError **error);
