#include "analysis/general/onset-features.h"

#include "dsp/filterbank.h"
#include "dsp/statistics.h"

enum {
    BANDS = MELO_ONSET_BANDS,
    PER_OCTAVE = 5,
    FINE = MELO_ONSET_PARTIALS / BANDS,
    BRIEF_SIZE = 512,
    LONG_SIZE = 2048
};

#define LOWEST_HZ 70.0
/* Levels are logarithmic down to 50 dB below the recording's at 1 kHz, and lower where music is weaker. */
#define GAIN 300.0

/* Log levels in `split` parts of each band, for every frame. */
static float *log_levels(const MeloBlock *block, int size, int window_size, int split)
{
    const int count = BANDS * split;
    const double per_octave = PER_OCTAVE * split,
                 lowest_hz = LOWEST_HZ * exp2(-0.5 * (split - 1) / per_octave);
    g_autoptr(MeloFft) fft = melo_fft_new(size, window_size, MELO_WINDOW_HANN);
    g_autoptr(MeloFilterbank) bank = melo_filterbank_new(MELO_ONSET_RATE, size, lowest_hz, per_octave, count);
    float gains[BANDS * FINE], *levels = g_new(float, block->frames *count);
    for (int b = 0; b < count; b++)
        gains[b] = GAIN * sqrt(lowest_hz * exp2(b / per_octave) / 1000);
    for (gsize i = 0; i < block->frames; i++) {
        float *row = levels + i * count;
        melo_filterbank_apply(bank, melo_fft_analyse(fft, block->samples + i * MELO_ONSET_HOP), row);
        for (int b = 0; b < count; b++)
            row[b] = 1 + gains[b] * row[b];
    }
    melo_log_all(levels, block->frames * count);
    return levels;
}

/* Above the neighbouring bands a moment before, as in Böck and Widmer's SuperFlux. */
MELO_VECTORISED static void rise_above_neighbours(const float *now, const float *before, float *rises)
{
    for (int b = 1; b + 1 < BANDS * FINE; b++) {
        const float sides = MAX(before[b - 1], before[b + 1]), rise = now[b] - MAX(sides, before[b]);
        rises[b] = MAX(rise, 0);
    }
}

float *melo_onset_bands(const MeloBlock *block, MeloOnsetBand *bands)
{
    g_autofree float *brief = log_levels(block, BRIEF_SIZE, BRIEF_SIZE, 1);
    float *fine = log_levels(block, LONG_SIZE, 2 * MELO_ONSET_MARGIN, FINE);
    float rises[BANDS * FINE] = {0};
    for (gsize i = 0; i < block->frames; i++) {
        const float *now = fine + i * BANDS * FINE;
        rise_above_neighbours(now, now - MIN(i, MELO_ONSET_LAG) * BANDS * FINE, rises);
        for (int b = 0; b < BANDS; b++) {
            const gsize at = i * BANDS + b;
            float level = 0, rise = 0;
            for (int part = b * FINE; part < (b + 1) * FINE; part++) {
                level += now[part];
                rise += rises[part];
            }
            /* Each scaled to a spread of about 1. */
            bands[at] = (MeloOnsetBand){0.4f * brief[at], 2 * (brief[at] - brief[i ? at - BANDS : at]),
                                        0.1f * level, rise};
        }
    }
    return fine;
}

static void fill(const MeloBlock *block)
{
    g_free(melo_onset_bands(block, (MeloOnsetBand *)block->rows));
}

MeloCurve *melo_onset_features(const MeloAnalysis *analysis, GError **error)
{
    static const MeloFraming framing = {"onset features",
                                        MELO_ONSET_RATE,
                                        MELO_ONSET_HOP,
                                        MELO_ONSET_MARGIN,
                                        MELO_ONSET_LAG,
                                        BANDS * sizeof(MeloOnsetBand) / sizeof(float),
                                        fill};
    return melo_map_frames(analysis, &framing, NULL, error);
}
