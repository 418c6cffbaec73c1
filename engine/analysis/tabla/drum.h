/* The built-in sounds: the two heads of a tabla, a small kit, and a plucked note. */
#pragma once

#include "analysis/tabla/bols.h"

/* For messages. */
#define MELO_KIT_NAMES "kick, snare, hat, tom, clap, bell, none"

#define MELO_DRUM_RING_US (1200 * MELO_MS)

typedef struct {
    gsize count;
    float samples[];
} MeloClip;

typedef enum {
    MELO_HEAD_DAYAN,
    MELO_HEAD_BAYAN,
    MELO_HEAD_COUNT
} MeloHead;

/* Clips are made once and kept. Any thread but an audio callback. */

/* One head's part in a bol; NULL when that head is not struck. */
const MeloClip *melo_drum_stroke(MeloBol bol, MeloHead head, double dayan_hz, int rate);
bool melo_bol_strikes(MeloBol bol, MeloHead head);

/* A name in the kit, a MIDI note number, or the path of a sound file, of which the start is used. */
const MeloClip *melo_drum_sound(const char *sound, int rate, GError **error);

/* A stretch of a sound file. */
const MeloClip *melo_drum_cut(const char *path, MeloTime from_us, int rate, GError **error);

/* The MIDI note that a sound names, or -1. */
int melo_drum_note(const char *sound);
