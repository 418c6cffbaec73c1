/* Random access to a file through libsndfile, around the faults in its seeking. */
#pragma once

#include "audio/recording.h"

#include <sndfile.h>

/* `raw`, if not NULL, describes bare samples that start `raw_offset` bytes in. NULL when libsndfile cannot
 * open the file. */
MeloDecoder *melo_decoder_open(const char *path, const SF_INFO *raw, gint64 raw_offset);
void melo_decoder_free(MeloDecoder *decoder);

const SF_INFO *melo_decoder_info(const MeloDecoder *decoder);
/* A tag such as SF_STR_TITLE, as the file holds it, or NULL. Only before other threads read. */
const char *melo_decoder_tag(MeloDecoder *decoder, int tag);

/* Shortens the file to what really decodes, and tells whether it had to. Only before other threads read. */
bool melo_decoder_trim_to_readable(MeloDecoder *decoder, MeloProgress *progress);

/* The range lies inside the file. Any thread. */
void melo_decoder_read(MeloDecoder *decoder, gint64 first, gsize count, float *frames);
bool melo_decoder_has_failed(const MeloDecoder *decoder);
