#include "playback/player.h"

#include "playback/devices.h"
#include "playback/ring.h"

#include <portaudio.h>

enum {
    SIDES = 2,
    FEED_FRAMES = 1024,
    PRIMING_FEEDS = 6
};

#define USUAL_LATENCY_SECONDS 0.06

struct MeloPlayer {
    MeloPassage passage;
    MeloMixer *mixer;
    PaStream *stream;
    GThread *feeder;
    GMutex lock; /* guards `mix` */
    MeloMix mix;
    MeloRing ring;
    atomic_bool stopping, all_fed;
    atomic_uint dropouts;
    _Atomic gint64 played; /* frames handed to the device */
    _Atomic gint64
        heard_origin_us; /* when, on the monotonic clock, frame 0 was heard; 0 before that is known */
    MeloTime latency_us;
};

/* Since devices are shared between windows, they are looked for again only when none is in use. */
static int open_players;

/* The audio thread: no allocation, lock or file. */
static int drain(const void *input, void *output, unsigned long count, const PaStreamCallbackTimeInfo *times,
                 PaStreamCallbackFlags flags, void *data)
{
    MeloPlayer *player = data;
    const bool all_fed = player->all_fed;
    const gsize got = melo_ring_read(&player->ring, output, SIDES * count);
    memset((float *)output + got, 0, (SIDES * count - got) * sizeof(float));
    const double ahead = times->outputBufferDacTime - times->currentTime;
    if (got)
        player->heard_origin_us = g_get_monotonic_time() +
                                  (ahead > 0 && ahead < 2 ? melo_time(ahead) : player->latency_us) -
                                  melo_frame_time(player->played, MELO_PLAY_RATE);
    player->played += got / SIDES;
    player->dropouts += got < SIDES * count && !all_fed;
    return paContinue;
}

static void feed_once(MeloPlayer *player)
{
    float frames[SIDES * FEED_FRAMES];
    g_mutex_lock(&player->lock);
    const MeloMix mix = player->mix;
    G_GNUC_UNUSED g_autoptr(MeloDocument) held = mix.document ? melo_document_ref(mix.document) : NULL;
    g_mutex_unlock(&player->lock);
    const gsize count = melo_mixer_read(player->mixer, &mix, frames, FEED_FRAMES);
    melo_ring_write(&player->ring, frames, SIDES * count);
    player->all_fed = count < FEED_FRAMES;
}

static gpointer feed(gpointer data)
{
    MeloPlayer *player = data;
    while (!player->stopping && !player->all_fed) {
        if (melo_ring_space(&player->ring) >= SIDES * FEED_FRAMES)
            feed_once(player);
        else
            g_usleep(5 * MELO_MS);
    }
    return NULL;
}

static bool open_stream(MeloPlayer *player, const MeloOutputSettings *output, GError **error)
{
    if (!melo_devices_start(error))
        return false;
    const PaStreamParameters parameters = {melo_devices_find_output(output->device), SIDES, paFloat32,
                                           output->latency_seconds > 0 ? output->latency_seconds
                                                                       : USUAL_LATENCY_SECONDS};
    if (parameters.device < 0)
        return melo_fail(error, MELO_ERROR_MISSING, _("No sound device was found"));
    PaError result = Pa_OpenStream(&player->stream, NULL, &parameters, MELO_PLAY_RATE,
                                   paFramesPerBufferUnspecified, paNoFlag, drain, player);
    if (result == paNoError) {
        player->latency_us = melo_time(Pa_GetStreamInfo(player->stream)->outputLatency);
        for (int i = 0; i < PRIMING_FEEDS && !player->all_fed; i++)
            feed_once(player);
        result = Pa_StartStream(player->stream);
    } else
        player->stream = NULL;
    return result == paNoError ||
           melo_fail(error, MELO_ERROR_MISSING, _("The sound device cannot be opened: %s"),
                     Pa_GetErrorText(result));
}

MeloPlayer *melo_player_new(const MeloPassage *passage, const MeloMix *mix, const MeloOutputSettings *output,
                            GError **error)
{
    g_autoptr(MeloPlayer) player = g_new0(MeloPlayer, 1);
    open_players++;
    g_mutex_init(&player->lock);
    player->passage = *passage;
    player->mixer = melo_mixer_new(passage);
    melo_player_set_mix(player, mix);
    if (!open_stream(player, output, error))
        return NULL;
    player->feeder = g_thread_new("melo-feed", feed, player);
    return g_steal_pointer(&player);
}

void melo_player_free(MeloPlayer *player)
{
    const bool device_failed = !player->stream || Pa_IsStreamActive(player->stream) != 1;
    player->stopping = true;
    g_clear_pointer(&player->stream, Pa_CloseStream);
    g_clear_pointer(&player->feeder, g_thread_join);
    if (--open_players == 0 && device_failed)
        melo_devices_forget();
    melo_player_set_mix(player, &(MeloMix){0});
    melo_mixer_free(player->mixer);
    g_mutex_clear(&player->lock);
    g_free(player);
}

void melo_player_set_mix(MeloPlayer *player, const MeloMix *mix)
{
    if (mix->document)
        melo_document_ref(mix->document);
    g_mutex_lock(&player->lock);
    G_GNUC_UNUSED g_autoptr(MeloDocument) old = (MeloDocument *)player->mix.document;
    player->mix = *mix;
    g_mutex_unlock(&player->lock);
}

static gint64 frames_heard(MeloPlayer *player)
{
    const gint64 origin_us = player->heard_origin_us;
    return origin_us ? MAX(0, melo_time_frame(g_get_monotonic_time() - origin_us, MELO_PLAY_RATE)) : 0;
}

MeloPlayerState melo_player_state(MeloPlayer *player)
{
    /* Closing a stream drops what the device still holds, so it runs on a little. */
    enum {
        RUN_ON_FRAMES = MELO_PLAY_RATE / 10
    };

    if (Pa_IsStreamActive(player->stream) != 1)
        return MELO_PLAYER_DEVICE_LOST;
    const bool drained = player->all_fed && player->ring.read == player->ring.written;
    return drained && (!player->played || frames_heard(player) > player->played + RUN_ON_FRAMES)
               ? MELO_PLAYER_FINISHED
               : MELO_PLAYER_PLAYING;
}

MeloTime melo_player_time(MeloPlayer *player)
{
    const gint64 heard = frames_heard(player), played = player->played;
    return melo_passage_time(&player->passage, MIN(heard, played));
}

guint melo_player_dropouts(MeloPlayer *player)
{
    return player->dropouts;
}
