/* A recording on disk. It is only ever read, a stretch at a time, and any thread may read it. */
#pragma once

#include "base/progress.h"
#include "document/document.h"

typedef struct MeloDecoder MeloDecoder;

typedef struct {
    MeloRecordingLink link;
    const char *notice;    /* what was wrong with the file and what was done about it, or NULL */
    MeloMetadata metadata; /* what the recorder wrote */
    GArray *markers;       /* of MeloEvent: the recorder's cue marks */
    MeloDecoder *decoder;
} MeloRecording;

/* Quick, unless the file must first be decoded into the cache. */
MeloRecording *melo_recording_open(const char *path, MeloProgress *progress, GError **error);
MeloRecording *melo_recording_ref(const MeloRecording *recording);
void melo_recording_unref(MeloRecording *recording);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MeloRecording, melo_recording_unref)

/* Interleaved frames. What lies outside the file or cannot be read is silence, and so is a NaN. */
void melo_recording_read(const MeloRecording *recording, gint64 first, gsize count, float *frames);

/* Fails once a read has come back short because the file is gone, as when its drive was unplugged. */
bool melo_recording_check(const MeloRecording *recording, GError **error);

/* A document linked to the recording, with its metadata and a tier of its cue marks. */
MeloDocument *melo_recording_new_document(const MeloRecording *recording);
