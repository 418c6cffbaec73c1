/* Opening whatever the user names: a recording, a project or an annotation file. */
#pragma once

#include "formats/format.h"

typedef struct {
    MeloDocument *document;
    MeloSource *source; /* NULL when the file names no recording, or it cannot be found */
    bool is_recording, is_project;
    GString *notes; /* a line for each thing that the user should be told */
} MeloOpened;

/* Whether the extension is one that recordings and videos have. */
bool melo_path_is_recording(const char *path);

/* `options` holds "channel" and the formats' read options, or is NULL. A moved recording is looked for
 * beside the project. */
MeloOpened *melo_open(const char *path, const char *options, MeloProgress *progress, GError **error);
void melo_opened_free(MeloOpened *opened);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MeloOpened, melo_opened_free)

/* Whether it is the linked recording, perhaps with its tags changed since. */
bool melo_recording_matches(const MeloRecording *recording, const MeloRecordingLink *link);
