#include "analysis/general/onset-strength.h"

#include "analysis/frames.h"
#include "dsp/filterbank.h"
#include "dsp/statistics.h"

enum {
    RATE = 16000,
    HOP = 160,
    SIZE = 512,
    BANDS = 84,
    LAG = 2
};

/* The rise of each log band above its neighbours a moment before, which ignores vibrato. */
static void measure_rise(const MeloBlock *block)
{
    g_autoptr(MeloFft) fft = melo_fft_new(SIZE, SIZE, MELO_WINDOW_HANN);
    g_autoptr(MeloFilterbank) bank = melo_filterbank_new(RATE, SIZE, 60, 12, BANDS);
    g_autofree float *bands = g_new(float, block->frames *BANDS);
    for (gsize i = 0; i < block->frames; i++)
        melo_filterbank_apply(bank, melo_fft_analyse(fft, block->samples + i * HOP), bands + i * BANDS);
    for (gsize i = 0; i < block->frames * BANDS; i++)
        bands[i] = 1 + 30 * bands[i];
    melo_log_all(bands, block->frames * BANDS);
    for (gsize i = LAG; i < block->frames; i++)
        for (int b = 1; b + 1 < BANDS; b++) {
            const float *before = bands + (i - LAG) * BANDS + b;
            block->rows[i] +=
                fmaxf(0, bands[i * BANDS + b] - fmaxf(before[0], fmaxf(before[-1], before[1]))) / BANDS;
        }
}

MeloCurve *melo_onset_strength(const MeloAnalysis *analysis, GError **error)
{
    static const MeloFraming framing = {"onset strength", RATE, HOP, SIZE, LAG, 1, measure_rise};
    return melo_map_frames(analysis, &framing, NULL, error);
}
