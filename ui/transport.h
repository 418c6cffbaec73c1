/* The playhead, and playing from it.
 *
 * Signals: "moved" (the playhead), "changed" (anything else), and "trouble" with a message, or with NULL
 * once sound works again. */
#pragma once

#include "playback/player.h"
#include "workspace.h"

#define MELO_TYPE_TRANSPORT (melo_transport_get_type())
G_DECLARE_FINAL_TYPE(MeloTransport, melo_transport, MELO, TRANSPORT, GObject)

struct _MeloTransport {
    GObject parent;
    /* Set these, then call melo_transport_apply. */
    double speed;
    double balance; /* from 0, the recording alone, to 1, the transcription alone */
    bool tape, loop, metronome;
    /* Private. */
    MeloWorkspace *workspace;
    MeloPlayer *player;
    MeloPassage passage;
    MeloTime playhead_us;
    bool returns, foreign;
    guint ticker;
};

MeloTransport *melo_transport_new(MeloWorkspace *workspace);
void melo_transport_apply(MeloTransport *self);

bool melo_transport_is_playing(MeloTransport *self);
/* While playing, what is heard at this instant. */
MeloTime melo_transport_time(MeloTransport *self);
void melo_transport_seek(MeloTransport *self, MeloTime time_us);

/* From the playhead to the end or, when looping, round what is selected. */
void melo_transport_play(MeloTransport *self);
/* Plays or loops the range, and then puts the playhead back where it was. */
void melo_transport_play_range(MeloTransport *self, MeloTime from_us, MeloTime to_us);
/* Plays another recording, or another document's synthesis, or both, and leaves the playhead alone. */
void melo_transport_audition(MeloTransport *self, const MeloSource *source, const MeloDocument *document,
                             MeloTime from_us, MeloTime to_us);
void melo_transport_stop(MeloTransport *self);
