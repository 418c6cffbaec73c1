/* Writing sound: renderings and clips. */
#pragma once

#include "base/progress.h"

/* Fills `samples` with the mono sound from sample `first` on. */
typedef void (*MeloSoundFunc)(gint64 first, gsize count, float *samples, gpointer data);

/* Writes FLAC or Ogg Vorbis when the path ends so, and else WAV, atomically. */
bool melo_sound_file_write(const char *path, int rate, gint64 frames, MeloSoundFunc fill, gpointer data,
                           MeloProgress *progress, GError **error);
