/* What libsndfile leaves unread in a WAV, BWF or RF64 file: damage, cue marks and the recorder's fields. */
#pragma once

#include "audio/recording.h"

#include <sndfile.h>

typedef enum {
    MELO_RIFF_SOUND,
    MELO_RIFF_UNFINISHED, /* the header was never brought up to date, and the samples run on past it */
    MELO_RIFF_CUT_SHORT,  /* the header promises more than there is */
} MeloRiffState;

typedef struct {
    MeloRiffState state;
    SF_INFO raw; /* all the samples up to the file's end, as bare data; format 0 when they are not PCM */
    gint64 data_offset;
} MeloRiff;

/* Adds the file's marks and fields to `recording`. Any other kind of file counts as sound. */
MeloRiff melo_riff_read(const char *path, MeloRecording *recording);

/* A recorder's text, which need not be UTF-8 or fill its field. Interned and trimmed. */
const char *melo_recorder_text(const void *text, gsize size);
