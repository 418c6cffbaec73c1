/* Files that cannot be read at random are decoded once, into a bounded cache in the user's cache folder. */
#pragma once

#include "base/progress.h"

typedef enum {
    MELO_DECODE_WITH_FFMPEG,
    MELO_DECODE_AS_STREAM, /* by libsndfile, past the length that it guesses */
} MeloDecodeWay;

/* The path of the decoded copy of the file with this fingerprint. */
char *melo_decode_cached(const char *path, const char *fingerprint, MeloDecodeWay way, MeloProgress *progress,
                         GError **error);
