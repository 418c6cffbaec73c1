#include "analysis/didjeridu/sticks.h"

#include "analysis/didjeridu/attack.h"
#include "analysis/didjeridu/widened.h"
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
    CHANCE, /* 0 in a frame with no candidate */
    ODDS,
    OFFSET,
    AMPLITUDE,
    DECIBELS,
    TIMBRE, /* the spectrum that the candidate adds, of length 1 */
    COLUMNS = TIMBRE + BANDS
};

/* 60 dB below the recording's level. */
#define QUIETEST 1e-3f
#define LEAST_ODDS (-3.0f)
/* One pair of sticks plays through a song, so a stroke has many like it nearby, and a consonant has few.
 * The widths and weights are a logistic regression's, on mixes spliced from held-out solos and singers. */
#define COMPANY_US (30 * MELO_SECOND)
#define TIMBRE_WIDTH 0.1f
#define LEVEL_WIDTH_DB 9.0f
#define ENOUGH_COMPANY 3.0f
#define ODDS_WEIGHT 0.45f
#define COMPANY_WEIGHT 2.6f
#define BIAS (-0.5f)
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

/* `inputs` are the candidate's frame's. */
static void measure_timbre(const float *inputs, float *row)
{
    float *timbre = row + TIMBRE;
    for (gssize b = 0; b < BANDS; b++) {
        const float *level = inputs + b * CHANNELS + RING_LEVEL;
        const float added =
            expf(2 * fmaxf(level[0], level[INPUTS]) - 4) - expf(2 * level[-(gssize)PAST_FRAMES * INPUTS] - 4);
        timbre[b] = fmaxf(0, added) * exp2f(0.5f * b / BANDS_PER_OCTAVE);
    }
    const float length = sqrtf(melo_dot(timbre, timbre, BANDS)) + 1e-6f;
    for (int b = 0; b < BANDS; b++)
        timbre[b] /= length;
    row[DECIBELS] = 20 * log10f(length);
}

static void hear(const MeloBlock *block)
{
    g_autofree float *inputs = g_new0(float, block->frames *INPUTS);
    measure(block, inputs);
    g_autofree float *odds = melo_network_run(block->data, inputs, block->frames);
    for (gsize i = REACH_FRAMES; i + REACH_FRAMES < block->frames; i++) {
        if (odds[i] < LEAST_ODDS ||
            melo_index_of_max(odds + i - REACH_FRAMES, 2 * REACH_FRAMES + 1) != REACH_FRAMES)
            continue;
        const MeloAttack attack = melo_find_attack(block->samples + i * HOP, 3 * HOP / 2);
        float *row = block->rows + i * COLUMNS;
        row[CHANCE] = melo_sigmoid(odds[i]);
        row[ODDS] = odds[i];
        measure_timbre(inputs + i * INPUTS, row);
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

/* How many likely strokes near candidate `at` sound like it. */
static float company_of(const MeloCurve *heard, const GArray *candidates, gssize at)
{
    const gssize *frames = &g_array_index(candidates, gssize, 0);
    const float *own = melo_curve_row(heard, frames[at]);
    float company = 0;
    for (gssize step = -1; step <= 1; step += 2)
        for (gssize i = at + step; i >= 0 && i < candidates->len && company < ENOUGH_COMPANY &&
                                   labs(frames[i] - frames[at]) * heard->hop_us < COMPANY_US;
             i += step) {
            const float *other = melo_curve_row(heard, frames[i]),
                        louder = (other[DECIBELS] - own[DECIBELS]) / LEVEL_WIDTH_DB;
            company +=
                other[CHANCE] * expf((melo_dot(own + TIMBRE, other + TIMBRE, BANDS) - 1) / TIMBRE_WIDTH -
                                     louder * louder / 2);
        }
    return fminf(company, ENOUGH_COMPANY);
}

static void keep_likely(const MeloCurve *heard, GArray *strokes)
{
    g_autoptr(GArray) candidates = g_array_new(FALSE, FALSE, sizeof(gssize));
    for (gssize frame = 0; frame < (gssize)heard->frames; frame++)
        if (melo_curve_row(heard, frame)[CHANCE] > 0)
            g_array_append_val(candidates, frame);
    for (guint i = 0; i < candidates->len; i++) {
        const gssize frame = g_array_index(candidates, gssize, i);
        const float *row = melo_curve_row(heard, frame);
        const MeloTime time_us = melo_curve_time(heard, frame) + melo_time((double)row[OFFSET] / RATE);
        /* Any sound that the start of the recording cuts into seems struck. */
        const float odds = time_us < MELO_CUT_US ? 0 : row[ODDS],
                    chance =
                        melo_sigmoid(ODDS_WEIGHT * odds +
                                     COMPANY_WEIGHT * logf(company_of(heard, candidates, i) + 0.15f) + BIAS);
        if (chance < 0.5f)
            continue;
        const MeloEvent stroke = melo_stick_event(time_us, row[AMPLITUDE], chance);
        g_array_append_val(strokes, stroke);
    }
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
    const MeloAnalysis wider = melo_analysis_widened(analysis, COMPANY_US);
    g_autoptr(MeloCurve) heard = melo_map_frames(&wider, &framing, network, error);
    if (heard)
        keep_likely(heard, strokes);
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
