#include "playback/live-tabla.h"

#include "analysis/tabla/listener.h"
#include "analysis/tabla/voice.h"
#include "playback/devices.h"
#include "playback/mixer.h"
#include "playback/ring.h"

#include <portaudio.h>

enum {
    SIDES = 2,
    VOICES = 32,
    BLOCK_FRAMES = 192
};

enum {
    IN,
    OUT,
    WAYS
};

/* Each way. With half of this, a busy computer drops sound. */
#define ASKED_LATENCY_SECONDS 0.02

typedef struct {
    _Atomic(const MeloClip *) clip; /* set by the listener when NULL, and cleared by the callback */
    float gain;
    gsize played;
} Voice;

struct MeloLiveTabla {
    /* Two, since one stream for both ways loses its input whenever the output runs dry. */
    PaStream *streams[WAYS];
    MeloListener *listener;
    GThread *thread;
    MeloRing input;
    Voice voices[VOICES];
    atomic_bool stopping;
    atomic_uint strokes;
    _Atomic(const char *) sounds, last_name;
    _Atomic gint64 latency_us;
    MeloTime devices_us;
};

/* These two run on audio threads: no allocation, lock or file. */
static int take_in(const void *input, void *output, unsigned long count,
                   const PaStreamCallbackTimeInfo *times, PaStreamCallbackFlags flags, void *data)
{
    melo_ring_write(&((MeloLiveTabla *)data)->input, input, count);
    return paContinue;
}

static int give_out(const void *input, void *output, unsigned long count,
                    const PaStreamCallbackTimeInfo *times, PaStreamCallbackFlags flags, void *data)
{
    MeloLiveTabla *live = data;
    float *frames = memset(output, 0, SIDES * count * sizeof(float));
    for (Voice *voice = live->voices; voice < live->voices + VOICES; voice++) {
        const MeloClip *clip = voice->clip;
        for (gsize i = 0; clip && i < count && voice->played < clip->count; i++, voice->played++)
            frames[SIDES * i + 1] = frames[SIDES * i] += voice->gain * clip->samples[voice->played];
        if (clip && voice->played == clip->count)
            voice->clip = NULL;
    }
    return paContinue;
}

static void sound_stroke(const MeloLiveStroke *stroke, gpointer data)
{
    MeloLiveTabla *live = data;
    const MeloClip *clips[MELO_HEAD_COUNT];
    melo_tabla_clips(live->sounds, stroke->name, MELO_PLAY_RATE, clips);
    Voice *voice = live->voices;
    for (int head = 0; head < MELO_HEAD_COUNT; head++) {
        while (voice < live->voices + VOICES && voice->clip)
            voice++;
        if (voice == live->voices + VOICES)
            break;
        voice->gain = 0.7f * melo_velocity_gain(stroke->velocity);
        voice->played = 0;
        voice->clip = clips[head];
    }
    /* What has come in meanwhile is the time that the listening took. */
    live->latency_us = live->devices_us + stroke->delay_us +
                       melo_frame_time(live->input.written - live->input.read, MELO_PLAY_RATE);
    live->last_name = stroke->name;
    live->strokes++;
}

static gpointer listen_on(gpointer data)
{
    MeloLiveTabla *live = data;
    while (!live->stopping) {
        float samples[BLOCK_FRAMES];
        const gsize count = melo_ring_read(&live->input, samples, BLOCK_FRAMES);
        melo_listener_feed(live->listener, samples, count, sound_stroke, live);
        if (!count)
            g_usleep(MELO_MS);
    }
    return NULL;
}

static bool open_stream(MeloLiveTabla *live, int way, int device, GError **error)
{
    if (device < 0)
        return melo_fail(error, MELO_ERROR_MISSING, "%s",
                         way == IN ? _("No microphone was found") : _("No sound device was found"));
    const PaStreamParameters parameters = {device, way == IN ? 1 : SIDES, paFloat32, ASKED_LATENCY_SECONDS};
    PaStream *stream;
    PaError result = Pa_OpenStream(&stream, way == IN ? &parameters : NULL, way == OUT ? &parameters : NULL,
                                   MELO_PLAY_RATE, paFramesPerBufferUnspecified, paNoFlag,
                                   way == IN ? take_in : give_out, live);
    if (result == paNoError) {
        live->streams[way] = stream;
        live->devices_us +=
            melo_time(Pa_GetStreamInfo(stream)->inputLatency + Pa_GetStreamInfo(stream)->outputLatency);
        /* PortAudio counts these, so a player that gives up on its device cannot end this stream. */
        Pa_Initialize();
        result = Pa_StartStream(stream);
    }
    return result == paNoError ||
           melo_fail(error, MELO_ERROR_MISSING, _("The sound device cannot be opened: %s"),
                     Pa_GetErrorText(result));
}

MeloLiveTabla *melo_live_tabla_new(const char *sounds, const char *model_path, const char *output,
                                   GError **error)
{
    g_autoptr(MeloLiveTabla) live = g_new0(MeloLiveTabla, 1);
    melo_live_tabla_set_sounds(live, sounds);
    if (!(live->listener = melo_listener_new(MELO_PLAY_RATE, model_path, error)) ||
        !melo_devices_start(error) || !open_stream(live, OUT, melo_devices_find_output(output), error) ||
        !open_stream(live, IN, Pa_GetDefaultInputDevice(), error))
        return NULL;
    live->thread = g_thread_new("melo-listen", listen_on, live);
    return g_steal_pointer(&live);
}

void melo_live_tabla_free(MeloLiveTabla *live)
{
    live->stopping = true;
    for (int way = 0; way < WAYS; way++)
        if (live->streams[way]) {
            Pa_CloseStream(live->streams[way]);
            Pa_Terminate();
        }
    g_clear_pointer(&live->thread, g_thread_join);
    g_clear_pointer(&live->listener, melo_listener_free);
    g_free(live);
}

void melo_live_tabla_set_sounds(MeloLiveTabla *live, const char *sounds)
{
    if (melo_intern(sounds) == live->sounds)
        return;
    /* A clip is made when it is first asked for, which must not be in the middle of a phrase. */
    const MeloClip *clips[MELO_HEAD_COUNT];
    for (int bol = 0; bol < MELO_BOL_COUNT; bol++)
        melo_tabla_clips(sounds, melo_bol_name(bol), MELO_PLAY_RATE, clips);
    live->sounds = melo_intern(sounds);
}

MeloLiveStatus melo_live_tabla_status(MeloLiveTabla *live)
{
    return (MeloLiveStatus){Pa_IsStreamActive(live->streams[IN]) == 1 &&
                                Pa_IsStreamActive(live->streams[OUT]) == 1,
                            live->strokes, live->last_name, live->latency_us};
}
