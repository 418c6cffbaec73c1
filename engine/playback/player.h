/* One passage being played. A thread of its own mixes into a ring, which PortAudio's callback drains.
 * These functions belong to the main thread. */
#pragma once

#include "playback/mixer.h"

typedef struct {
    const char *device;     /* NULL or "" for the default */
    double latency_seconds; /* asked of the device; 0 for its own choice */
} MeloOutputSettings;

typedef enum {
    MELO_PLAYER_PLAYING,
    MELO_PLAYER_FINISHED,
    MELO_PLAYER_DEVICE_LOST
} MeloPlayerState;

typedef struct MeloPlayer MeloPlayer;

/* Starts at once, and keeps its own references to the source and the document. */
MeloPlayer *melo_player_new(const MeloPassage *passage, const MeloMix *mix, const MeloOutputSettings *output,
                            GError **error);
/* Stops it. */
void melo_player_free(MeloPlayer *player);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MeloPlayer, melo_player_free)

void melo_player_set_mix(MeloPlayer *player, const MeloMix *mix);
MeloPlayerState melo_player_state(MeloPlayer *player);
/* What is leaving the loudspeaker now, the device's latency taken off. */
MeloTime melo_player_time(MeloPlayer *player);
/* How often the callback found the ring empty. */
guint melo_player_dropouts(MeloPlayer *player);
