#include "analysis/didjeridu/sticks.h"

#include "analysis/didjeridu/attack.h"
#include "analysis/frames.h"
#include "dsp/filterbank.h"
#include "dsp/statistics.h"
#include "learn/network.h"

enum {
    RATE = MELO_STICK_RATE,
    HOP = 160,
    CLICK_SIZE = 128,
    CLICKS_PER_HOP = 4,
    RING_SIZE = 512,
    BANDS = 24,
    BANDS_PER_OCTAVE = 6,
    LOWEST_HZ = 500,
    PAST_FRAMES = 3,  /* longer than a period of any drone */
    REACH_FRAMES = 4, /* sticks do not strike twice within 40 ms */
    CONTEXT = 32,
};

/* What each band tells the network. */
enum {
    CLICK_RISE,
    RING_RISE,
    RING_LEVEL,
    CHANNELS,
    INPUTS = BANDS * CHANNELS
};

enum {
    CHANCE,
    OFFSET,
    AMPLITUDE,
    COLUMNS
};

/* 60 dB below the recording's level. */
#define QUIETEST 1e-3f
#define LEAST_CHANCE 0.5f
#define STROKE_US (60 * MELO_MS)

/* Each band's greatest log magnitude among `parts` windows in each frame. */
static float *band_levels(const MeloBlock *block, int size, int parts)
{
    g_autoptr(MeloFft) fft = melo_fft_new(size, size, MELO_WINDOW_HANN);
    g_autoptr(MeloFilterbank) bank = melo_filterbank_new(RATE, size, LOWEST_HZ, BANDS_PER_OCTAVE, BANDS);
    float *levels = g_new0(float, block->frames *BANDS), bands[BANDS];
    for (gsize i = 0; i < block->frames; i++)
        for (int part = 0; part < parts; part++) {
            melo_filterbank_apply(
                bank, melo_fft_analyse(fft, block->samples + i * HOP + (part - parts / 2) * HOP / parts),
                bands);
            for (int b = 0; b < BANDS; b++)
                levels[i * BANDS + b] = MAX(levels[i * BANDS + b], bands[b] + QUIETEST);
        }
    melo_log_all(levels, block->frames * BANDS);
    return levels;
}

/* A stick rises within a millisecond and then rings; a consonant swells, and an accent repeats each period.
 */
static void measure(const MeloBlock *block, float *inputs)
{
    g_autofree float *click = band_levels(block, CLICK_SIZE, CLICKS_PER_HOP);
    g_autofree float *ring = band_levels(block, RING_SIZE, 1);
    for (gsize i = (gsize)PAST_FRAMES * BANDS; i < block->frames * BANDS; i++) {
        float before = click[i - BANDS];
        for (gsize back = 2; back <= PAST_FRAMES; back++)
            before = MAX(before, click[i - back * BANDS]);
        inputs[i * CHANNELS + CLICK_RISE] = click[i] - before;
        inputs[i * CHANNELS + RING_RISE] = ring[i] - ring[i - BANDS];
        inputs[i * CHANNELS + RING_LEVEL] = ring[i] / 2 + 2;
    }
}

static void hear(const MeloBlock *block)
{
    g_autofree float *inputs = g_new0(float, block->frames *INPUTS);
    measure(block, inputs);
    g_autofree float *odds = melo_network_run(block->data, inputs, block->frames);
    for (gsize i = REACH_FRAMES; i + REACH_FRAMES < block->frames; i++) {
        if (melo_sigmoid(odds[i]) < LEAST_CHANCE ||
            melo_index_of_max(odds + i - REACH_FRAMES, 2 * REACH_FRAMES + 1) != REACH_FRAMES)
            continue;
        const MeloAttack attack = melo_find_attack(block->samples + i * HOP, 3 * HOP / 2);
        float *row = block->rows + i * COLUMNS;
        row[CHANCE] = melo_sigmoid(odds[i]);
        row[OFFSET] = attack.offset;
        row[AMPLITUDE] = attack.amplitude;
    }
}

MeloEvent melo_stick_event(MeloTime time_us, double amplitude, double confidence)
{
    return (MeloEvent){.start_us = MAX(0, time_us),
                       .end_us = MAX(0, time_us) + STROKE_US,
                       .label = "clap",
                       .confidence = confidence,
                       .detail =
                           melo_detail_set_number(NULL, "velocity", melo_attack_velocity(amplitude), 2)};
}

bool melo_find_sticks(const MeloAnalysis *analysis, GArray *strokes, GError **error)
{
    static const MeloFraming framing = {"sticks", RATE, HOP, RING_SIZE, CONTEXT, COLUMNS, hear};
    const MeloNetwork *network = melo_network_shipped("clapsticks", error);
    if (!network)
        return false;
    if (melo_network_inputs(network) != INPUTS || melo_network_outputs(network) != 1)
        return melo_fail_file(error, MELO_ERROR_INVALID, "clapsticks.net",
                              _("The model does not fit this version"));
    g_autoptr(MeloCurve) heard = melo_map_frames(analysis, &framing, network, error);
    for (gsize i = 0; heard && i < heard->frames; i++) {
        const float *row = melo_curve_row(heard, i);
        if (row[CHANCE] <= 0)
            continue;
        const MeloEvent stroke = melo_stick_event(
            melo_curve_time(heard, i) + melo_time((double)row[OFFSET] / RATE), row[AMPLITUDE], row[CHANCE]);
        g_array_append_val(strokes, stroke);
    }
    return heard != NULL;
}

static void keep_inputs(const MeloBlock *block)
{
    measure(block, block->rows);
}

MeloCurve *melo_stick_features(const MeloAnalysis *analysis, GError **error)
{
    static const MeloFraming framing = {"sticks", RATE, HOP, RING_SIZE, PAST_FRAMES, INPUTS, keep_inputs};
    return melo_map_frames(analysis, &framing, NULL, error);
}
