#include "analysis/violin/voices.h"

#include "analysis/frames.h"
#include "analysis/pitch-track.h"
#include "analysis/violin/tracks.h"
#include "dsp/statistics.h"
#include "learn/network.h"

enum {
    CONTEXT_FRAMES = 36,
    OUTPUTS = 2,
    COLUMNS = sizeof(MeloViolinHeard) / sizeof(float)
};

#define LEAST_CHANCE 0.03f
#define SAME_PITCH 0.025f

static float chance(const MeloViolinVoice *voice)
{
    return MAX(voice->bowed, voice->starts);
}

/* Where one track ends as another begins, both speak of the same string. */
static void add_voice(MeloViolinVoice *voices, MeloViolinVoice fresh)
{
    int place = 0;
    while (place < MELO_VIOLIN_VOICES - 1 && fabsf(voices[place].hz - fresh.hz) > SAME_PITCH * fresh.hz)
        place++;
    if (chance(&fresh) <= chance(&voices[place]))
        return;
    for (; place > 0 && chance(&voices[place - 1]) < chance(&fresh); place--)
        voices[place] = voices[place - 1];
    voices[place] = fresh;
}

/* Each note of a double stop is measured on the harmonics that are its alone. */
static void measure_voices(const MeloViolinFrame *frame, MeloViolinVoice *voices)
{
    for (int v = 0; v < MELO_VIOLIN_VOICES && voices[v].hz > 0; v++) {
        const MeloViolinVoice *other = &voices[v == 0];
        const float other_hz = other->bowed > 0.4f ? other->hz : 0;
        voices[v].hz = melo_violin_fit_pitch(frame, voices[v].hz, other_hz);
        voices[v].power = melo_violin_pitch_power(frame, voices[v].hz, other_hz) / 2;
    }
}

static void listen_to_block(const MeloBlock *block)
{
    MeloViolinHeard *heard = (MeloViolinHeard *)block->rows;
    g_autofree MeloViolinFrame *frames = melo_violin_frames_new(block->samples, block->frames);
    melo_violin_describe(frames, block->frames, block->samples, block->rows, COLUMNS);
    for (gsize t = 0; t < block->frames; t++)
        melo_violin_find_candidates(&frames[t]);
    g_autoptr(GArray) points = melo_violin_link_tracks(frames, block->frames);
    g_autofree float *features = melo_violin_track_features(frames, block->frames, points);
    g_autofree float *outputs = melo_network_run(block->data, features, points->len);
    for (gsize i = 0; i < points->len; i++) {
        const MeloTrackPoint *point = &g_array_index(points, MeloTrackPoint, i);
        const MeloViolinVoice voice = {point->hz, melo_sigmoid(outputs[OUTPUTS * i]),
                                       melo_sigmoid(outputs[OUTPUTS * i + 1]), 0};
        if (chance(&voice) > LEAST_CHANCE)
            add_voice(heard[point->frame].voices, voice);
    }
    for (gsize t = 0; t < block->frames; t++)
        measure_voices(&frames[t], heard[t].voices);
}

/* The hand's pitch replaces the one string that sounds, or the nearer of two. */
static void correct_frame(MeloViolinVoice *voices, float hz)
{
    const MeloViolinVoice first = voices[0],
                          second = voices[1].bowed > 0.5f ? voices[1] : (MeloViolinVoice){0};
    memset(voices, 0, MELO_VIOLIN_VOICES * sizeof *voices);
    if (hz <= 0)
        return;
    const bool second_nearer = second.hz > 0 && fabsf(logf(second.hz / hz)) < fabsf(logf(first.hz / hz));
    voices[0] = second_nearer ? second : first;
    voices[0].hz = hz;
    voices[0].bowed = 1;
    voices[1] = second_nearer ? first : second;
}

MeloCurve *melo_violin_listen(const MeloAnalysis *analysis, GError **error)
{
    const MeloNetwork *network = melo_network_shipped("violin", error);
    if (!network)
        return NULL;
    if (melo_network_inputs(network) != MELO_VIOLIN_FEATURES || melo_network_outputs(network) != OUTPUTS) {
        melo_fail_file(error, MELO_ERROR_INVALID, "violin.net", _("it is not a whole Melograph network"));
        return NULL;
    }
    const MeloFraming framing = {"heard",        MELO_VIOLIN_RATE, MELO_VIOLIN_HOP, MELO_VIOLIN_WINDOW,
                                 CONTEXT_FRAMES, COLUMNS,          listen_to_block};
    MeloCurve *heard = melo_map_frames(analysis, &framing, network, error);
    if (!heard)
        return NULL;
    g_autoptr(MeloCurve) hand = melo_pitch_curve_new(heard->start_us, heard->hop_us, heard->frames);
    melo_analysis_keep_hand_pitch(analysis, hand);
    for (gsize t = 0; t < heard->frames; t++)
        if (melo_curve_row(hand, t)[MELO_PITCH_HAND] > 0)
            correct_frame(melo_violin_heard_at(heard, t)->voices, melo_curve_hz(hand, t));
    return heard;
}
