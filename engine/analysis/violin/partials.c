#include "analysis/violin/partials.h"

#include "dsp/statistics.h"

enum {
    BAND_BINS = MELO_VIOLIN_WINDOW / MELO_VIOLIN_FLOOR_BANDS,
    LOWEST_BIN = 18,
    FITTED_HARMONICS = 8
};

#define QUIETEST 5e-5f   /* 86 dB under the recording's level, where codecs leave holes */
#define ABOVE_FLOOR 0.7f /* 6 dB */
#define BELOW_TOP 7.5f   /* 65 dB */
#define COMPRESSION 0.35f

static void take_levels(MeloFft *fft, const float *centre, float *levels)
{
    const float *magnitudes = melo_fft_analyse(fft, centre);
    for (int i = 0; i < fft->bins; i++)
        levels[i] = magnitudes[i] + QUIETEST;
    melo_log_all(levels, fft->bins);
}

float melo_violin_floor(const MeloViolinFrame *frame, float hz)
{
    const float place =
        CLAMP(hz / (MELO_VIOLIN_BIN_HZ * BAND_BINS) - 0.5f, 0, MELO_VIOLIN_FLOOR_BANDS - 1.001f);
    const int band = (int)place;
    return frame->floors[band] + (place - band) * (frame->floors[band + 1] - frame->floors[band]);
}

/* A Hann window's first two side lobes lie 31 and 41 dB down, 5 and 7 of these bins away. */
static bool is_side_lobe(const float *level)
{
    return MAX(level[-5], level[5]) > *level + 2.5f || MAX(level[-8], level[8]) > *level + 3.5f;
}

static void pick_partials(MeloViolinFrame *frame)
{
    const float *levels = frame->levels;
    frame->top = levels[LOWEST_BIN + melo_index_of_max(levels + LOWEST_BIN, MELO_VIOLIN_BINS - LOWEST_BIN)];
    for (int band = 0; band < MELO_VIOLIN_FLOOR_BANDS; band++)
        frame->floors[band] = melo_mean(levels + band * BAND_BINS, BAND_BINS);
    for (int i = LOWEST_BIN; i < MELO_VIOLIN_BINS - 8 && frame->count < MELO_VIOLIN_MAX_PARTIALS; i++) {
        if (levels[i] <= levels[i - 1] || levels[i] < levels[i + 1] || levels[i] < frame->top - BELOW_TOP)
            continue;
        const float clear = levels[i] - melo_violin_floor(frame, i * MELO_VIOLIN_BIN_HZ) - ABOVE_FLOOR;
        if (clear <= 0 || is_side_lobe(levels + i))
            continue;
        const float offset = melo_peak_offset(levels[i - 1], levels[i], levels[i + 1]),
                    level = levels[i] + offset * (levels[i + 1] - levels[i - 1]) / 4, power = expf(2 * level);
        frame->partials[frame->count++] =
            (MeloPartial){(i + offset) * MELO_VIOLIN_BIN_HZ, level, power,
                          expf(COMPRESSION * (level - frame->top)) * MIN(1, clear / 1.5f)};
        frame->power += power;
    }
    for (int p = 0, bin = 0; p < frame->count; p++) {
        const int end = p + 1 < frame->count
                            ? melo_violin_bin((frame->partials[p].hz + frame->partials[p + 1].hz) / 2)
                            : MELO_VIOLIN_BINS;
        memset(frame->nearest + bin, p, end - bin);
        bin = end;
    }
}

MeloViolinFrame *melo_violin_frames_new(const float *samples, gsize count)
{
    g_autoptr(MeloFft) fine = melo_fft_new(2 * MELO_VIOLIN_WINDOW, MELO_VIOLIN_WINDOW, MELO_WINDOW_HANN);
    g_autoptr(MeloFft) quick =
        melo_fft_new(MELO_VIOLIN_QUICK_WINDOW, MELO_VIOLIN_QUICK_WINDOW, MELO_WINDOW_HANN);
    MeloViolinFrame *frames = g_new0(MeloViolinFrame, count);
    for (gsize i = 0; i < count; i++) {
        take_levels(fine, samples + i * MELO_VIOLIN_HOP, frames[i].levels);
        memcpy(frames[i].magnitudes, fine->magnitudes, sizeof frames[i].magnitudes);
        take_levels(quick, samples + i * MELO_VIOLIN_HOP, frames[i].quick_levels);
        pick_partials(&frames[i]);
    }
    return frames;
}

float melo_violin_fit_pitch(const MeloViolinFrame *frame, float hz, float other_hz)
{
    float sum = 0, weights = 0;
    for (int k = 1; k <= FITTED_HARMONICS; k++) {
        const MeloPartial *partial = melo_violin_partial_near(frame, k * hz);
        if (!melo_violin_coincide(k * hz, partial->hz) || melo_violin_is_harmonic(k * hz, other_hz))
            continue;
        const float weight = partial->weight * partial->weight * MIN(k, 4);
        sum += weight * partial->hz / k;
        weights += weight;
    }
    return weights > 1e-3f ? sum / weights : hz;
}

float melo_violin_pitch_power(const MeloViolinFrame *frame, float hz, float other_hz)
{
    float power = 0;
    for (int i = 0; i < frame->count; i++) {
        const MeloPartial *partial = &frame->partials[i];
        if (melo_violin_is_harmonic(partial->hz, hz))
            power += partial->power * (melo_violin_is_harmonic(partial->hz, other_hz) ? 0.5f : 1);
    }
    return power;
}
