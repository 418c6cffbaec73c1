#include "analysis/tabla/envelope.h"

#include "analysis/frames.h"
#include "dsp/statistics.h"

enum {
    RATE = 22050,
    HOP = 100,
    REACH = 3 * HOP, /* of the smoothing window, which must hide a cycle of the bayan */
    LEAST_GAP = 9,   /* frames: 40 ms */
};

/* The paper gives no threshold. These give the best F on phrases spliced from the study material. */
#define LEAST_RISE 0.04f
#define LEAST_RELATIVE_RISE 0.12f

static void fill(const MeloBlock *block)
{
    float window[2 * REACH];
    for (int i = 0; i < 2 * REACH; i++)
        window[i] = (1 - cos(G_PI * (i + 0.5) / REACH)) / (2 * REACH);
    const gsize count = block->frames * HOP + 2 * REACH;
    g_autofree float *rectified = g_new(float, count);
    for (gsize i = 0; i < count; i++)
        rectified[i] = fabsf((block->samples - REACH)[i]);
    for (gsize t = 0; t < block->frames; t++)
        block->rows[t] = melo_dot(window, rectified + t * HOP, 2 * REACH);
}

MeloCurve *melo_tabla_envelope(const MeloAnalysis *analysis, GError **error)
{
    static const MeloFraming framing = {"envelope", RATE, HOP, REACH, 0, 1, fill};
    return melo_map_frames(analysis, &framing, NULL, error);
}

static float rise_at(const MeloCurve *envelope, gsize t)
{
    return t >= envelope->frames ? 0 : envelope->values[t] - (t ? envelope->values[t - 1] : 0);
}

GArray *melo_envelope_strokes(const MeloCurve *envelope)
{
    GArray *strokes = melo_strokes_new();
    for (gsize t = 0; t + LEAST_GAP / 2 < envelope->frames; t++) {
        const float rise = rise_at(envelope, t),
                    needed = LEAST_RISE + LEAST_RELATIVE_RISE * (envelope->values[t] - rise);
        bool is_stroke = rise > needed;
        for (gsize other = t - MIN(t, LEAST_GAP); is_stroke && other <= t + LEAST_GAP; other++)
            is_stroke = other < t ? rise_at(envelope, other) < rise : rise_at(envelope, other) <= rise;
        if (is_stroke)
            g_array_append_vals(
                strokes, &(MeloStroke){melo_curve_time(envelope, t), 1 - 0.5f * powf(needed / rise, 2)}, 1);
    }
    return strokes;
}

float *melo_envelope_autocorrelation(const MeloCurve *envelope, gsize *lags)
{
    const gsize count = envelope->frames;
    *lags = (gsize)(60 * MELO_SECOND / MELO_SLOWEST_MATRA_BPM / envelope->hop_us) + 2;
    g_autofree float *centred = g_new(float, count + 1);
    const float mean = melo_mean(envelope->values, count);
    for (gsize t = 0; t < count; t++)
        centred[t] = envelope->values[t] - mean;
    float *correlation = g_new0(float, *lags);
    const float energy = melo_dot(centred, centred, count);
    for (gsize lag = 0; energy > 0 && lag < MIN(*lags, count); lag++)
        correlation[lag] = melo_dot(centred, centred + lag, count - lag) / energy;
    return correlation;
}

MeloTime melo_envelope_beat(const MeloCurve *envelope)
{
    gsize lags;
    g_autofree float *correlation = melo_envelope_autocorrelation(envelope, &lags);
    const gsize shortest = (gsize)(60 * MELO_SECOND / MELO_FASTEST_MATRA_BPM / envelope->hop_us);
    const gsize best = shortest + melo_index_of_max(correlation + shortest, lags - 1 - shortest);
    const double lag =
        best + melo_peak_offset(correlation[best - 1], correlation[best], correlation[best + 1]);
    return correlation[best] > 0 ? llround(lag * envelope->hop_us) : 0;
}
