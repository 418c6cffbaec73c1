/* Standard MIDI files. */
#pragma once

#include "formats/format.h"

/* Status bytes, without their channel. */
enum {
    MELO_MIDI_NOTE_OFF = 0x80,
    MELO_MIDI_NOTE_ON = 0x90,
    MELO_MIDI_CONTROL = 0xB0,
    MELO_MIDI_PROGRAM = 0xC0,
    MELO_MIDI_PRESSURE = 0xD0,
    MELO_MIDI_BEND = 0xE0,
    MELO_MIDI_SYSTEM = 0xF0,
    MELO_MIDI_META = 0xFF,
};

typedef enum {
    MELO_META_TEXT = 1,
    MELO_META_COPYRIGHT = 2,
    MELO_META_NAME = 3,
    MELO_META_LYRIC = 5,
    MELO_META_MARKER = 6,
    MELO_META_CUE = 7,
    MELO_META_END = 0x2F,
    MELO_META_TEMPO = 0x51,
    MELO_META_SIGNATURE = 0x58,
} MeloMidiMeta;

/* Controllers. Registered parameter 0 is the range of a bend. */
enum {
    MELO_MIDI_DATA = 6,
    MELO_MIDI_DATA_FINE = 38,
    MELO_MIDI_OTHER_PARAMETER_FINE = 98,
    MELO_MIDI_OTHER_PARAMETER = 99,
    MELO_MIDI_PARAMETER_FINE = 100,
    MELO_MIDI_PARAMETER = 101
};

enum {
    MELO_MIDI_CHANNELS = 16,
    MELO_MIDI_DRUMS = 9,
    MELO_MIDI_A4 = 69,
    MELO_MIDI_NO_BEND = 8192,
    MELO_MIDI_USUAL_TEMPO = 500000
};

/* A text event that marks our own files, in which the text before a note is its label. */
#define MELO_MIDI_SIGNATURE "Written by Melograph"

bool melo_midi_read(const MeloImport *import, MeloDocument *document, GError **error);

/* Ticks against time, so that every beat of the grid falls on a written beat and still sounds when it did. */
typedef struct {
    gint64 tick;
    double time_us;
    guint tempo;       /* microseconds to a crotchet */
    guint count, unit; /* of a time signature that starts here; `count` is 0 for none */
} MeloTempoStep;

enum {
    MELO_MIDI_TICKS = 960
};

/* At least one step, the first at the start of the range. */
GArray *melo_tempo_map_new(const MeloExport *export);
gint64 melo_tempo_map_tick(const GArray *map, MeloTime time_us);
