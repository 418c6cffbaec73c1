/* What is to be heard, as a stream of stereo frames: the range or its loop, mixed and brought to speed.
 * One thread at a time. */
#pragma once

#include "audio/source.h"

enum {
    MELO_PLAY_RATE = 48000
};

/* These may change while it plays. */
typedef struct {
    const MeloDocument *document; /* or NULL for the recording alone */
    float recording_gain, transcription_gain;
    bool metronome, loop;
} MeloMix;

typedef struct {
    const MeloSource *source; /* or NULL for the transcription alone */
    MeloTime from_us, to_us;
    MeloTime start_us; /* where in the range the first pass starts */
    double speed;      /* from 0.25 to 2 */
    bool tape;         /* the pitch follows the speed */
} MeloPassage;

typedef struct MeloMixer MeloMixer;

MeloMixer *melo_mixer_new(const MeloPassage *passage);
void melo_mixer_free(MeloMixer *mixer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MeloMixer, melo_mixer_free)

/* Gives fewer frames than asked for only at the end. */
gsize melo_mixer_read(MeloMixer *mixer, const MeloMix *mix, float *frames, gsize count);

/* The time in the recording that is heard after so many frames of the stream. */
MeloTime melo_passage_time(const MeloPassage *passage, gint64 frames);
