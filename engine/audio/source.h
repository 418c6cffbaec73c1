/* One channel of sound to analyse, at whatever rate the reader wants. It keeps no position, so any thread
 * may read any stretch, and gets the same samples. */
#pragma once

#include "audio/recording.h"

typedef struct MeloSource MeloSource;

/* `channel` counts from 1. MELO_CHANNEL_MIX adds the channels, turning over any that is in opposite phase.
 * A steady offset is taken off. */
MeloSource *melo_source_new(const MeloRecording *recording, int channel);
/* The same at once, with no offset taken off and a level of 1: for playing, not for analysis. */
MeloSource *melo_source_new_plain(const MeloRecording *recording, int channel);
/* Copies the samples. */
MeloSource *melo_source_new_samples(const float *samples, gsize count, int rate);
MeloSource *melo_source_ref(const MeloSource *source);
void melo_source_unref(MeloSource *source);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MeloSource, melo_source_unref)

/* NULL for samples in memory. */
const MeloRecording *melo_source_recording(const MeloSource *source);
int melo_source_channel(const MeloSource *source);
int melo_source_rate(const MeloSource *source);
gint64 melo_source_frames(const MeloSource *source);
MeloTime melo_source_length(const MeloSource *source);

/* The RMS of the louder passages, never 0. Divide by it to treat quiet and loud recordings alike. */
float melo_source_level(const MeloSource *source);

/* Samples `first` onwards, counted at `rate`; silence outside the recording. Each call at another rate
 * than the source's own costs about a millisecond, so read seconds at a time. */
void melo_source_read(const MeloSource *source, int rate, gint64 first, gsize count, float *samples);
