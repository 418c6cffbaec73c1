/* A MIDI file's bytes as one list of timed messages. */
#pragma once

#include "formats/midi.h"

typedef struct {
    gint64 tick;
    MeloTime time_us;
    guint track;
    guint8 status, first, second; /* `first` is a meta event's type */
    const guint8 *data;           /* of a meta event, inside the file */
    guint32 size;
} MeloMidiMessage;

typedef struct {
    int format;
    guint tracks;
    int crotchet_ticks; /* 0 when ticks count film frames */
    GArray *messages;   /* of every track, in time order */
} MeloMidiFile;

/* A damaged track is kept as far as it goes, with a note. The caller frees the messages, even on failure. */
bool melo_midi_parse(const MeloImport *import, MeloMidiFile *file, GError **error);

/* The microseconds to a crotchet that the message sets, or 0. */
guint melo_midi_tempo(const MeloMidiMessage *message);
