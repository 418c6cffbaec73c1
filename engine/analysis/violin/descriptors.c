#include "analysis/violin/descriptors.h"

#include "dsp/statistics.h"

#define ALPHA 5.0f
#define BETA 3.0f
#define PAPER_RATE 44100.0f

enum {
    PEAKS = 8,
    SMOOTHING = 4, /* the paper's ten samples, at our rate */
    STABILITY_FRAMES = 3,
    MODULATION_BINS = 640, /* 5 kHz, above which a violin adds next to nothing to the sums */
    FRAMES_KEPT_AS_ONE = 2
};

float melo_violin_semitone_hz(int semitone)
{
    return 440 * exp2f((MELO_VIOLIN_LOWEST_SEMITONE + semitone - 69) / 12.0f);
}

void melo_violin_semitone_spectrum(const MeloViolinFrame *frames, gsize count, float *semitones)
{
    const float half_step = 1.0293022f;
    float edge_hz = melo_violin_semitone_hz(0) / half_step;
    for (int s = 0; s < MELO_VIOLIN_SEMITONES; s++) {
        const int first = melo_violin_bin(edge_hz + MELO_VIOLIN_BIN_HZ / 2);
        edge_hz *= half_step * half_step;
        const int end = melo_violin_bin(edge_hz + MELO_VIOLIN_BIN_HZ / 2);
        semitones[s] = 0;
        for (gsize t = 0; t < count; t++) {
            float top = 0;
            for (int bin = first; bin < end; bin++)
                top = MAX(top, frames[t].magnitudes[bin]);
            semitones[s] += top / count;
        }
    }
}

static float band(const float *semitones, int semitone)
{
    return semitone >= 0 && semitone < MELO_VIOLIN_SEMITONES ? semitones[semitone] : 0;
}

float melo_violin_harmonic_sum(const float *semitones, int pitch)
{
    static const int harmonics[] = {0, 12, 19, 24, 28};
    /* Four halves, then both thirds of the first three gaps. */
    static const int between[] = {-12, 7, 16, 22, -19, -7, 5, 9, 15, 17};
    float sum = 0;
    for (gsize k = 0; k < G_N_ELEMENTS(harmonics); k++)
        sum += MIN(band(semitones, pitch + harmonics[k]), ALPHA * semitones[pitch]);
    for (gsize k = 0; k < G_N_ELEMENTS(between); k++)
        sum -= BETA * band(semitones, pitch + between[k]);
    return sum;
}

int melo_violin_best_semitone(const float *semitones)
{
    float sums[MELO_VIOLIN_PITCHES];
    for (int pitch = 0; pitch < MELO_VIOLIN_PITCHES; pitch++)
        sums[pitch] = melo_violin_harmonic_sum(semitones, pitch);
    return melo_index_of_max(sums, MELO_VIOLIN_PITCHES);
}

float melo_violin_inharmonicity(const MeloViolinFrame *frame)
{
    /* The adaptive threshold: 20 dB over the floor nearby, and within 40 dB of the strongest. */
    const float above_floor = 2.3f, below_top = 4.6f, lowest_hz = 188;
    const MeloPartial *peaks[MELO_VIOLIN_MAX_PARTIALS];
    int count = 0;
    for (const MeloPartial *peak = frame->partials; peak < frame->partials + frame->count; peak++) {
        if (peak->hz < lowest_hz ||
            peak->level < MAX(frame->top - below_top, melo_violin_floor(frame, peak->hz) + above_floor))
            continue;
        peaks[count++] = peak;
        if (count <= PEAKS)
            continue;
        int weakest = 0;
        for (int i = 1; i < count; i++)
            weakest = peaks[i]->level < peaks[weakest]->level ? i : weakest;
        count--;
        for (int i = weakest; i < count; i++)
            peaks[i] = peaks[i + 1];
    }
    float sum = 0;
    for (int i = 1; i < count; i++)
        for (int j = i + 1; j < count; j++) {
            const float a = peaks[i]->hz - peaks[i - 1]->hz, b = peaks[j]->hz - peaks[j - 1]->hz,
                        wide = MAX(a, b), narrow = MIN(a, b);
            sum += fabsf(narrow * (int)(wide / narrow + 0.5f) - wide);
        }
    return sum;
}

float melo_violin_modulation(const MeloViolinFrame *frames, gsize count, float hz)
{
    /* The comb is applied as its response, |cos(π f delay / rate)|, stepped along by Chebyshev's rule. */
    const double step = cos(G_PI * floorf(PAPER_RATE / (2 * hz)) * MELO_VIOLIN_BIN_HZ / PAPER_RATE);
    double response = 1, previous = step;
    float moved = 0, size = 1e-12f;
    for (int bin = 0; bin < MODULATION_BINS && count > 1; bin++) {
        float mean = frames[0].magnitudes[bin], change = 0;
        for (gsize t = 1; t < count; t++) {
            mean += frames[t].magnitudes[bin];
            change += fabsf(frames[t].magnitudes[bin] - frames[t - 1].magnitudes[bin]);
        }
        moved += (float)fabs(response) * change * mean;
        size += mean * mean;
        const double next = 2 * step * response - previous;
        previous = response;
        response = next;
    }
    return count > 1 ? moved / size * count / (count - 1) : 0;
}

float melo_violin_zero_crossings(const float *samples, gsize count)
{
    int turns = 0;
    for (const float *at = samples; at < samples + count; at++)
        turns += (at[0] > at[-SMOOTHING]) != (at[-1] > at[-1 - SMOOTHING]);
    return turns * (MELO_VIOLIN_RATE / PAPER_RATE) / MAX(count, 1);
}

static float correlation(const float *a, const float *b)
{
    const gsize n = MELO_VIOLIN_SEMITONES;
    const float mean_a = melo_mean(a, n), mean_b = melo_mean(b, n),
                spread =
                    (melo_dot(a, a, n) / n - mean_a * mean_a) * (melo_dot(b, b, n) / n - mean_b * mean_b);
    return spread > 1e-30f ? CLAMP((melo_dot(a, b, n) / n - mean_a * mean_b) / sqrtf(spread), -1, 1) : 0;
}

void melo_violin_describe(const MeloViolinFrame *frames, gsize count, const float *samples, float *rows,
                          gsize stride)
{
    const gsize n = MELO_VIOLIN_SEMITONES;
    g_autofree float *semitones = g_new(float, count *n);
    for (gsize t = 0; t < count; t++)
        melo_violin_semitone_spectrum(frames + t, 1, semitones + t * n);
    for (gsize t = STABILITY_FRAMES; t + STABILITY_FRAMES < count; t++)
        *(MeloViolinDescriptors *)(rows + t * stride) = (MeloViolinDescriptors){
            correlation(semitones + (t - STABILITY_FRAMES) * n, semitones + (t + STABILITY_FRAMES) * n),
            melo_violin_inharmonicity(frames + t),
            melo_violin_modulation(frames + t - 1, 2,
                                   melo_violin_semitone_hz(melo_violin_best_semitone(semitones + t * n))),
            melo_violin_zero_crossings(samples + t * MELO_VIOLIN_HOP - MELO_VIOLIN_HOP, 2 * MELO_VIOLIN_HOP)};
}

const char *melo_violin_descriptor_curve(int index)
{
    static const char *const names[MELO_VIOLIN_DESCRIPTORS] = {"violin-stability", "violin-inharmonicity",
                                                               "violin-modulation", "violin-zero-crossings"};
    return melo_intern(names[index]);
}

void melo_violin_keep_descriptors(const MeloCurve *rows, MeloDocument *result)
{
    static const char *const details[MELO_VIOLIN_DESCRIPTORS] = {"columns=r", "columns=Hz", "columns=Md",
                                                                 "columns=ZC"};
    /* Every other frame, counted from the recording's start, keeps a project small. */
    const gsize first = llround(rows->start_us / rows->hop_us) % FRAMES_KEPT_AS_ONE;
    for (int d = 0; d < MELO_VIOLIN_DESCRIPTORS && rows->frames > first; d++) {
        g_autoptr(MeloCurve) curve = melo_curve_new(
            melo_violin_descriptor_curve(d), melo_curve_time(rows, first), FRAMES_KEPT_AS_ONE * rows->hop_us,
            (rows->frames - first + FRAMES_KEPT_AS_ONE - 1) / FRAMES_KEPT_AS_ONE, 1);
        curve->detail = melo_intern(details[d]);
        for (gsize i = 0; i < curve->frames; i++)
            curve->values[i] = melo_curve_row(rows, first + i * FRAMES_KEPT_AS_ONE)[d];
        melo_document_set_curve(result, curve);
    }
}
