#include "analysis/didjeridu/subspace.h"

#include "analysis/didjeridu/attack.h"
#include "dsp/fft.h"
#include "dsp/statistics.h"

enum {
    RATE = MELO_STICK_RATE,
    SIZE = RATE / 10,
    HOP = SIZE / 2,
    BINS = MELO_SUBSPACE_BINS,
    SEED = 2004,
    DECAY_FRAMES = 4,  /* the paper's model of a stroke dies in 200 ms */
    GAUSSIAN_BINS = 6, /* its deviation: about the gap between the drone's harmonics */
};

/* The paper gives no thresholds. These part sticks from the rest in mixes spliced from the study material. */
#define LEAST_PERCUSSIVENESS 0.5f
#define LEAST_NOISE_LIKENESS 0.7f

int melo_passage_count(const MeloSource *source)
{
    return MAX(1, (melo_source_length(source) + MELO_PASSAGE_US - 1) / MELO_PASSAGE_US);
}

/* Frame i is centred on sample (i + 1) * HOP. */
static float *read_frames(const MeloSource *source, MeloTime from_us, gsize count)
{
    float *samples = g_new(float, (count + 1) * HOP);
    melo_source_read(source, RATE, melo_time_frame(from_us + MELO_SECOND, RATE) - RATE - HOP,
                     (count + 1) * HOP, samples);
    return samples;
}

float *melo_subspace_spectrogram(const MeloSource *source, MeloTime from_us, gsize count)
{
    g_autoptr(MeloFft) fft = melo_fft_new(SIZE, SIZE, MELO_WINDOW_HANN);
    g_autofree float *samples = read_frames(source, from_us, count);
    float *magnitudes = g_new(float, count *BINS);
    const float gain = 1 / melo_source_level(source);
    for (gsize i = 0; i < count; i++) {
        melo_fft_analyse(fft, samples + (i + 1) * HOP);
        for (int b = 0; b < BINS; b++)
            magnitudes[i * BINS + b] = gain * fft->magnitudes[b];
    }
    return magnitudes;
}

/* The correlation of the values with a template placed at each of their maxima, as it is or `scaled` to them.
 */
static float likeness(const float *values, int count, bool scaled, const float *template, int centre,
                      int length)
{
    g_autofree float *model = g_new0(float, count);
    for (int i = 0; i < count; i++) {
        const int from = MAX(0, i - 1);
        if (values[i] <= 0 || from + (int)melo_index_of_max(values + from, MIN(count, i + 2) - from) != i)
            continue;
        for (int k = MAX(0, centre - i); k < MIN(length, count + centre - i); k++)
            model[i + k - centre] += (scaled ? values[i] : 1) * template[k];
    }
    const float spread = melo_deviation(values, count) * melo_deviation(model, count);
    return spread > 0 ? (melo_dot(values, model, count) / count -
                         melo_mean(values, count) * melo_mean(model, count)) /
                            spread
                      : 0;
}

static void classify(MeloSubspace *subspace)
{
    const MeloIca *ica = subspace->ica;
    float decay[DECAY_FRAMES], gaussian[6 * GAUSSIAN_BINS + 1];
    for (int i = 0; i < DECAY_FRAMES; i++)
        decay[i] = 1 - (float)i / DECAY_FRAMES;
    for (gsize i = 0; i < G_N_ELEMENTS(gaussian); i++)
        gaussian[i] = expf(-0.5f * powf((float)i / GAUSSIAN_BINS - 3, 2));
    for (int c = 0; c < ica->components; c++) {
        subspace->percussiveness[c] =
            likeness(ica->sources + c * ica->count, ica->count, false, decay, 0, DECAY_FRAMES);
        subspace->noise_likeness[c] = likeness(ica->patterns + c * BINS, BINS, true, gaussian,
                                               3 * GAUSSIAN_BINS, G_N_ELEMENTS(gaussian));
        if (subspace->percussiveness[c] >= LEAST_PERCUSSIVENESS &&
            subspace->noise_likeness[c] >= LEAST_NOISE_LIKENESS)
            subspace->percussive |= 1U << c;
    }
}

MeloSubspace *melo_subspace_new(const MeloAnalysis *analysis, int passage, GError **error)
{
    const MeloTime to_us = MIN((passage + 1) * MELO_PASSAGE_US, melo_source_length(analysis->source)),
                   from_us = MAX(0, to_us - MELO_PASSAGE_US) / MELO_SUBSPACE_HOP_US * MELO_SUBSPACE_HOP_US;
    const gsize count = (to_us - from_us) / MELO_SUBSPACE_HOP_US + 1;
    const int components = (int)melo_analysis_number(analysis, "components");
    g_autofree float *magnitudes = melo_subspace_spectrogram(analysis->source, from_us, count);
    MeloSubspace subspace = {passage, from_us, to_us,
                             melo_ica_new(magnitudes, count, BINS, CLAMP(components, 1, MELO_MOST_COMPONENTS),
                                          SEED, analysis->progress, error)};
    if (!subspace.ica)
        return NULL;
    classify(&subspace);
    return g_atomic_rc_box_dup(sizeof subspace, &subspace);
}

MeloSubspace *melo_subspace_ref(MeloSubspace *subspace)
{
    return g_atomic_rc_box_acquire(subspace);
}

static void clear(gpointer subspace)
{
    melo_ica_free(((MeloSubspace *)subspace)->ica);
}

void melo_subspace_unref(MeloSubspace *subspace)
{
    g_atomic_rc_box_release_full(subspace, clear);
}

void melo_subspace_filter(const MeloSubspace *subspace, guint32 components, float *filter)
{
    memset(filter, 0, BINS * sizeof(float));
    for (int c = 0; c < subspace->ica->components; c++)
        for (int b = 0; b < BINS && (components >> c & 1); b++)
            filter[b] += subspace->ica->filters[c * BINS + b];
}

/* A weak component must be heard to be judged, so it may gain up to 30 dB. */
static void bring_up(float *samples, gsize count)
{
    float peak = 1.0f / 32;
    for (gsize i = 0; i < count; i++)
        peak = fmaxf(peak, 2 * fabsf(samples[i]));
    for (gsize i = 0; i < count; i++)
        samples[i] /= peak;
}

MeloSource *melo_subspace_sound(const MeloSubspace *subspace, const MeloSource *source, int component)
{
    const MeloIca *ica = subspace->ica;
    const float *envelope = ica->sources + component * ica->count,
                *pattern = ica->patterns + component * BINS;
    g_autoptr(MeloFft) fft = melo_fft_new(SIZE, SIZE, MELO_WINDOW_HANN);
    g_autofree float *samples = read_frames(source, subspace->from_us, ica->count);
    g_autofree float *sound = g_new0(float, (ica->count + 1) * HOP);
    g_autofree float *sorted = g_memdup2(envelope, ica->count * sizeof(float));
    const float rest = melo_quantile(sorted, ica->count, 0.3), level = melo_source_level(source);
    for (gsize i = 0; i < ica->count; i++) {
        melo_fft_analyse(fft, samples + (i + 1) * HOP);
        for (int b = 0; b < BINS; b++)
            fft->spectrum[b] *= fminf(1, level * fmaxf(0, envelope[i] - rest) * fmaxf(0, pattern[b]) /
                                             (fft->magnitudes[b] + 1e-12f));
        melo_fft_backward(fft);
        /* The windows overlap to 4 / SIZE, and the inverse transform multiplies by SIZE. */
        for (int k = 0; k < SIZE; k++)
            sound[i * HOP + k] += fft->samples[k] / 4;
    }
    bring_up(sound, (ica->count + 1) * HOP);
    return melo_source_new_samples(sound + HOP, ica->count * HOP, RATE);
}
