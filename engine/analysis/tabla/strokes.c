#include "analysis/tabla/strokes.h"

#include "analysis/frames.h"
#include "dsp/filterbank.h"
#include "dsp/onset-functions.h"
#include "dsp/statistics.h"
#include "learn/network.h"

enum {
    HOP = 80, /* 5 ms, since strokes come as close as 30 ms */
    WINDOW = 256,
    BANDS = 24,
    INPUTS = 2 * BANDS, /* each band's level, and its rise over two frames */
};

#define LOWEST_HZ 80.0
#define BANDS_PER_OCTAVE 3.6
/* About 70 dB below a loud stroke, which hides the noise of coding and resampling. */
#define FLOOR 1e-3f

static void measure(const MeloBlock *block, float *rows)
{
    g_autoptr(MeloFft) fft = melo_fft_new(WINDOW, WINDOW, MELO_WINDOW_HANN);
    g_autoptr(MeloFilterbank) bank =
        melo_filterbank_new(MELO_TABLA_RATE, WINDOW, LOWEST_HZ, BANDS_PER_OCTAVE, BANDS);
    for (gsize t = 0; t < block->frames; t++) {
        float *row = rows + t * INPUTS;
        melo_filterbank_apply(bank, melo_fft_analyse(fft, block->samples + t * HOP), row);
        for (int b = 0; b < BANDS; b++)
            row[b] = 1 + row[b] / FLOOR;
        melo_log_all(row, BANDS);
        for (int b = 0; b < BANDS; b++) {
            row[b] /= 4;
            row[BANDS + b] = t < 2 ? 0 : 4 * (row[b] - row[b - 2 * INPUTS]);
        }
    }
}

static void fill_features(const MeloBlock *block)
{
    measure(block, block->rows);
}

MeloCurve *melo_tabla_attack_features(const MeloAnalysis *analysis, GError **error)
{
    const MeloFraming framing = {"features", MELO_TABLA_RATE, HOP, WINDOW / 2, 2, INPUTS, fill_features};
    return melo_map_frames(analysis, &framing, NULL, error);
}

static void fill_chances(const MeloBlock *block)
{
    g_autofree float *inputs = g_new(float, block->frames *INPUTS);
    measure(block, inputs);
    g_autofree float *outputs = melo_network_run(block->data, inputs, block->frames);
    for (gsize t = 0; t < block->frames; t++)
        block->rows[t] = melo_sigmoid(outputs[t]);
}

GArray *melo_tabla_find_strokes(const MeloAnalysis *analysis, GError **error)
{
    /* The threshold gives the best F on instruments held out of the fitting. */
    static const MeloPeakRule rule = {.reach_frames = 4, .mean_frames = 1, .threshold = 0.4f};
    const MeloNetwork *network = melo_network_shipped("tabla-attacks", error);
    if (!network)
        return NULL;
    const MeloFraming framing = {
        "attacks", MELO_TABLA_RATE, HOP, WINDOW / 2, melo_network_context(network) + 2, 1, fill_chances};
    g_autoptr(MeloCurve) chances = melo_map_frames(analysis, &framing, network, error);
    if (!chances)
        return NULL;
    /* A zero at each end lets a stroke on the very first frame be a peak. */
    g_autofree float *padded = g_new0(float, chances->frames + 2);
    memcpy(padded + 1, chances->values, chances->frames * sizeof(float));
    g_autoptr(GArray) peaks = melo_pick_peaks(padded, chances->frames + 2, 1, &rule);
    GArray *strokes = melo_strokes_new();
    for (guint i = 0; i < peaks->len; i++) {
        const MeloPickedPeak *peak = &g_array_index(peaks, MeloPickedPeak, i);
        const MeloTime time_us = chances->start_us + llround((peak->frame - 1) * chances->hop_us);
        /* A stroke needs 20 ms of sound to be one. */
        const MeloStroke stroke = {MAX(analysis->from_us, time_us),
                                   melo_sigmoid(11 * (peak->height - rule.threshold))};
        if (stroke.time_us + 20 * MELO_MS < melo_source_length(analysis->source))
            g_array_append_val(strokes, stroke);
    }
    return strokes;
}

GArray *melo_strokes_of_events(const MeloEvents *events, MeloTime from_us, MeloTime to_us)
{
    GArray *strokes = melo_strokes_new();
    const MeloEvent *event;
    for (gsize i = melo_events_first_from(events, from_us);
         (event = melo_events_at(events, i)) && event->start_us <= to_us; i++) {
        const MeloStroke stroke = {event->start_us, 1};
        g_array_append_val(strokes, stroke);
    }
    return strokes;
}
