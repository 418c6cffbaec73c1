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

#define ASKED_LATENCY_SECONDS 0.01

typedef struct {
    _Atomic(const MeloClip *) clip; /* set by the listener when NULL, and cleared by the callback */
    float gain;
    gsize played;
} Voice;

struct MeloLiveTabla {
    PaStream *stream;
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

/* The audio thread: no allocation, lock or file. */
static int exchange(const void *input, void *output, unsigned long count,
                    const PaStreamCallbackTimeInfo *times, PaStreamCallbackFlags flags, void *data)
{
    MeloLiveTabla *live = data;
    float *frames = memset(output, 0, SIDES * count * sizeof(float));
    if (input)
        melo_ring_write(&live->input, input, count);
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

static bool open_stream(MeloLiveTabla *live, const char *output, GError **error)
{
    if (!melo_devices_start(error))
        return false;
    const PaStreamParameters in = {Pa_GetDefaultInputDevice(), 1, paFloat32, ASKED_LATENCY_SECONDS},
                             out = {melo_devices_find_output(output), SIDES, paFloat32,
                                    ASKED_LATENCY_SECONDS};
    if (in.device < 0 || out.device < 0)
        return melo_fail(error, MELO_ERROR_MISSING, "%s",
                         in.device < 0 ? _("No microphone was found") : _("No sound device was found"));
    PaError result = Pa_OpenStream(&live->stream, &in, &out, MELO_PLAY_RATE, paFramesPerBufferUnspecified,
                                   paNoFlag, exchange, live);
    if (result == paNoError) {
        live->devices_us = melo_time(Pa_GetStreamInfo(live->stream)->inputLatency +
                                     Pa_GetStreamInfo(live->stream)->outputLatency);
        /* PortAudio counts these, so a player that gives up on its device cannot end this stream. */
        Pa_Initialize();
        result = Pa_StartStream(live->stream);
    } else
        live->stream = NULL;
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
        !open_stream(live, output, error))
        return NULL;
    live->thread = g_thread_new("melo-listen", listen_on, live);
    return g_steal_pointer(&live);
}

void melo_live_tabla_free(MeloLiveTabla *live)
{
    live->stopping = true;
    if (live->stream) {
        Pa_CloseStream(live->stream);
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
    return (MeloLiveStatus){Pa_IsStreamActive(live->stream) == 1, live->strokes, live->last_name,
                            live->latency_us};
}
