/* The .melograph project: JSON, as docs/project-format.md describes it. */
#pragma once

#include "formats/format.h"

enum {
    MELO_PROJECT_VERSION = 1
};

/* `path` is where the text will lie; the recording's path is written relative to it. */
void melo_project_write(const MeloDocument *document, const char *path, GString *out);
bool melo_project_read(const MeloImport *import, MeloDocument *document, GError **error);
