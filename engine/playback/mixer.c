#include "playback/mixer.h"

#include "playback/synth.h"

#include <rubberband/rubberband-c.h>
#include <soxr.h>

/* The fade at each end of a passage is 3 ms: no click, and no attack lost. */
enum {
    SIDES = 2,
    FADE_FRAMES = 144,
    STEP_FRAMES = 1024,
    STRETCH_FRAMES = 24576
};

struct MeloMixer {
    MeloPassage passage;
    MeloSource *sides[SIDES], *source;
    gint64 first, end, pass_start, at; /* frames of the recording at the playing rate */
    gint64 given, taken, to_skip;
    bool ended;
    gint64 stretch_start; /* of the stretch of recording held below, or -1 */
    float stretch[SIDES][STRETCH_FRAMES];
    RubberBandState stretcher;
    soxr_t tape;
    GArray *ready; /* of interleaved samples */
};

static void choose_sides(MeloMixer *mixer, const MeloSource *source)
{
    const MeloRecording *recording = melo_source_recording(source);
    const bool stereo =
        recording && recording->link.channels == SIDES && melo_source_channel(source) == MELO_CHANNEL_MIX;
    mixer->source = melo_source_ref(source);
    for (int side = 0; side < SIDES; side++)
        mixer->sides[side] = stereo ? melo_source_new_plain(recording, side + 1) : melo_source_ref(source);
}

static void start_stretcher(MeloMixer *mixer)
{
    mixer->stretcher = rubberband_new(MELO_PLAY_RATE, SIDES,
                                      RubberBandOptionProcessRealTime | RubberBandOptionEngineFiner |
                                          RubberBandOptionWindowShort | RubberBandOptionChannelsTogether |
                                          RubberBandOptionThreadingNever,
                                      1 / mixer->passage.speed, 1);
    const guint pad = rubberband_get_preferred_start_pad(mixer->stretcher);
    g_autofree float *silence = g_new0(float, pad + 1);
    rubberband_set_max_process_size(mixer->stretcher, MAX(pad, STEP_FRAMES));
    rubberband_process(mixer->stretcher, (const float *const[]){silence, silence}, pad, 0);
    mixer->to_skip = rubberband_get_start_delay(mixer->stretcher);
}

MeloMixer *melo_mixer_new(const MeloPassage *passage)
{
    MeloMixer *mixer = g_new0(MeloMixer, 1);
    mixer->passage = *passage;
    mixer->first = melo_time_frame(passage->from_us, MELO_PLAY_RATE);
    mixer->end = MAX(mixer->first + 1, melo_time_frame(passage->to_us, MELO_PLAY_RATE));
    mixer->at = mixer->pass_start =
        CLAMP(melo_time_frame(passage->start_us, MELO_PLAY_RATE), mixer->first, mixer->end);
    mixer->stretch_start = -1;
    mixer->ready = g_array_new(FALSE, FALSE, sizeof(float));
    if (passage->source)
        choose_sides(mixer, passage->source);
    if (passage->speed != 1 && passage->tape)
        mixer->tape = soxr_create(passage->speed, 1, SIDES, NULL, NULL, NULL, NULL);
    else if (passage->speed != 1)
        start_stretcher(mixer);
    return mixer;
}

void melo_mixer_free(MeloMixer *mixer)
{
    for (int side = 0; side < SIDES; side++)
        g_clear_pointer(&mixer->sides[side], melo_source_unref);
    g_clear_pointer(&mixer->source, melo_source_unref);
    g_clear_pointer(&mixer->stretcher, rubberband_delete);
    g_clear_pointer(&mixer->tape, soxr_delete);
    g_array_unref(mixer->ready);
    g_free(mixer);
}

static void hold_stretch(MeloMixer *mixer, gsize count)
{
    if (!mixer->source || (mixer->stretch_start >= 0 && mixer->at >= mixer->stretch_start &&
                           mixer->at + (gint64)count <= mixer->stretch_start + STRETCH_FRAMES))
        return;
    mixer->stretch_start = mixer->at;
    melo_source_read(mixer->sides[0], MELO_PLAY_RATE, mixer->at, STRETCH_FRAMES, mixer->stretch[0]);
    if (mixer->sides[1] == mixer->sides[0])
        memcpy(mixer->stretch[1], mixer->stretch[0], sizeof mixer->stretch[0]);
    else
        melo_source_read(mixer->sides[1], MELO_PLAY_RATE, mixer->at, STRETCH_FRAMES, mixer->stretch[1]);
}

/* The next frames at the recording's own speed. After the end they are silence, which flushes a stretcher. */
static gsize mix_step(MeloMixer *mixer, const MeloMix *mix, float sides[SIDES][STEP_FRAMES])
{
    if (mixer->at == mixer->end && mix->loop && !mixer->ended)
        mixer->at = mixer->pass_start = mixer->first;
    if ((mixer->ended = mixer->at == mixer->end))
        return STEP_FRAMES;
    const gsize count = MIN(STEP_FRAMES, mixer->end - mixer->at);
    float tones[STEP_FRAMES] = {0}, clicks[STEP_FRAMES] = {0};
    if (mix->document && mix->transcription_gain > 0)
        melo_synth_add(mix->document, mixer->source, MELO_PLAY_RATE, mixer->at, count, tones);
    if (mix->document && mix->metronome)
        melo_synth_add_metronome(mix->document, MELO_PLAY_RATE, mixer->at, count, clicks);
    hold_stretch(mixer, count);
    for (gsize i = 0; i < count; i++, mixer->at++) {
        const float fade =
            fminf(1, (float)MIN(mixer->at - mixer->pass_start, mixer->end - 1 - mixer->at) / FADE_FRAMES);
        for (int side = 0; side < SIDES; side++) {
            const float recorded = mixer->source ? mixer->stretch[side][mixer->at - mixer->stretch_start] : 0;
            sides[side][i] =
                fade * (mix->recording_gain * recorded + mix->transcription_gain * tones[i] + clicks[i]);
        }
    }
    mixer->taken += count;
    return count;
}

static void interleave(float sides[SIDES][STEP_FRAMES], gsize count, float *frames)
{
    for (gsize i = 0; i < SIDES * count; i++)
        frames[i] = sides[i % SIDES][i / SIDES];
}

static void make_more(MeloMixer *mixer, const MeloMix *mix)
{
    float sides[SIDES][STEP_FRAMES] = {0}, frames[SIDES * STEP_FRAMES];
    gsize count = mix_step(mixer, mix, sides);
    if (mixer->stretcher) {
        rubberband_process(mixer->stretcher, (const float *const[]){sides[0], sides[1]}, count, 0);
        while ((count = rubberband_retrieve(mixer->stretcher, (float *const[]){sides[0], sides[1]},
                                            CLAMP(rubberband_available(mixer->stretcher), 0, STEP_FRAMES)))) {
            const gsize skipped = MIN((gint64)count, mixer->to_skip);
            interleave(sides, count, frames);
            g_array_append_vals(mixer->ready, frames + SIDES * skipped, SIDES * (count - skipped));
            mixer->to_skip -= skipped;
        }
        return;
    }
    interleave(sides, count, frames);
    if (!mixer->tape) {
        g_array_append_vals(mixer->ready, frames, SIDES * count);
        return;
    }

    enum {
        ROOM = 8 * STEP_FRAMES
    };

    const guint held = mixer->ready->len;
    g_array_set_size(mixer->ready, held + SIDES * ROOM);
    soxr_process(mixer->tape, frames, count, NULL, &g_array_index(mixer->ready, float, held), ROOM, &count);
    g_array_set_size(mixer->ready, held + SIDES * count);
}

gsize melo_mixer_read(MeloMixer *mixer, const MeloMix *mix, float *frames, gsize count)
{
    while (mixer->ready->len < SIDES * count)
        make_more(mixer, mix);
    if (mixer->ended)
        count = CLAMP(llround(mixer->taken / mixer->passage.speed) - mixer->given, 0, (gint64)count);
    for (gsize i = 0; i < SIDES * count; i++)
        frames[i] = CLAMP(g_array_index(mixer->ready, float, i), -1, 1);
    g_array_remove_range(mixer->ready, 0, SIDES * count);
    mixer->given += count;
    return count;
}

MeloTime melo_passage_time(const MeloPassage *passage, gint64 frames)
{
    const gint64 first = melo_time_frame(passage->from_us, MELO_PLAY_RATE),
                 length = MAX(1, melo_time_frame(passage->to_us, MELO_PLAY_RATE) - first);
    const gint64 into =
        melo_time_frame(passage->start_us, MELO_PLAY_RATE) - first + llround(frames * passage->speed);
    return melo_frame_time(first + (into > 0 ? (into - 1) % length + 1 : 0), MELO_PLAY_RATE);
}
