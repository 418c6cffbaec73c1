#include "audio/source.h"

#include "base/integers.h"
#include "dsp/statistics.h"

#include <soxr.h>

/* Level, offset and phase are judged from this many stretches, spread over the recording. */
enum {
    PROBES = 48,
    PROBE_MS = 400,
    LEVEL_WINDOW_MS = 50,
    READ_FRAMES = 8192
};

/* Spaced microphones correlate weakly either way; only a wiring fault goes this far. */
#define OPPOSITE_PHASE_CORRELATION (-0.5)
/* -100 dB: anything quieter is digital silence. */
#define LOWEST_LEVEL 1e-5f

struct MeloSource {
    MeloRecording *recording;
    float *samples;
    gint64 frames;
    int rate, channel;
    float *weights; /* of each channel */
    float offset, level;
};

MELO_VECTORISED static void mix_down(const float *frames, gsize count, int channels, const float *weights,
                                     float offset, float *samples)
{
    if (channels == 1) {
        for (gsize i = 0; i < count; i++)
            samples[i] = frames[i] - offset;
    } else if (channels == 2) {
        for (gsize i = 0; i < count; i++)
            samples[i] = weights[0] * frames[2 * i] + weights[1] * frames[2 * i + 1] - offset;
    } else
        for (gsize i = 0; i < count; i++) {
            float sum = -offset;
            for (int c = 0; c < channels; c++)
                sum += weights[c] * frames[i * channels + c];
            samples[i] = sum;
        }
}

static void read_own_rate(const MeloSource *source, gint64 first, gsize count, float *samples)
{
    const gint64 from = CLAMP(-first, 0, (gint64)count),
                 to = CLAMP(source->frames - first, from, (gint64)count);
    memset(samples, 0, from * sizeof(float));
    memset(samples + to, 0, (count - to) * sizeof(float));
    if (!source->recording) {
        if (to > from)
            memcpy(samples + from, source->samples + first + from, (to - from) * sizeof(float));
        return;
    }
    const int channels = source->recording->link.channels;
    /* Every read of a compressed file starts with a seek, so they are few and long. */
    const gint64 step = MAX(READ_FRAMES, READ_FRAMES * 32 / channels);
    g_autofree float *frames = g_new(float, MIN(step, to - from) * channels);
    for (gint64 at = from; at < to; at += step) {
        melo_recording_read(source->recording, first + at, MIN(step, to - at), frames);
        mix_down(frames, MIN(step, to - at), channels, source->weights, source->offset, samples + at);
    }
}

void melo_source_read(const MeloSource *source, int rate, gint64 first, gsize count, float *samples)
{
    /* Longer than the resampler's filter, in samples of the lower rate. */
    enum {
        FILTER_SAMPLES = 256
    };

    if (rate == source->rate) {
        read_own_rate(source, first, count, samples);
        return;
    }
    /* The stretch resampled starts where the two rates share a sample, so that stretches join. */
    const gint64 divisor = melo_common_divisor(rate, source->rate), out_step = rate / divisor,
                 in_step = source->rate / divisor;
    const gint64 margin = FILTER_SAMPLES * MAX(1, rate / source->rate);
    const gint64 first_step = melo_floor_divide(first - margin, out_step),
                 steps = melo_floor_divide(first + (gint64)count + margin, out_step) + 1 - first_step;
    g_autofree float *in = g_new(float, steps *in_step);
    g_autofree float *out = g_new0(float, steps *out_step);
    read_own_rate(source, first_step * in_step, steps * in_step, in);
    const soxr_quality_spec_t quality = soxr_quality_spec(SOXR_MQ, 0);
    /* libsoxr sets up shared tables on first use, without a lock. */
    static GMutex setting_up;
    g_mutex_lock(&setting_up);
    soxr_t resampler = soxr_create(source->rate, rate, 1, NULL, NULL, &quality, NULL);
    g_mutex_unlock(&setting_up);
    /* The complement of the length tells it that no more input follows. */
    soxr_process(resampler, in, ~(size_t)(steps * in_step), NULL, out, steps * out_step, NULL);
    soxr_delete(resampler);
    memcpy(samples, out + (first - first_step * out_step), count * sizeof(float));
}

typedef struct {
    gint64 length, stride;
    int count;
} Probes;

static Probes probes_of(const MeloSource *source, int most)
{
    const gint64 length = MIN(source->frames, (gint64)source->rate * PROBE_MS / 1000);
    const int count = length ? MIN(most, source->frames / length) : 0;
    return (Probes){length, count > 1 ? (source->frames - length) / (count - 1) : 0, count};
}

static void weigh_channels(MeloSource *source)
{
    const int channels = source->recording->link.channels;
    source->weights = g_new0(float, channels);
    if (source->channel != MELO_CHANNEL_MIX || channels == 1) {
        source->weights[MAX(source->channel, 1) - 1] = 1;
        return;
    }
    const Probes probes = probes_of(source, PROBES / 3);
    const gint64 length = MIN(probes.length, READ_FRAMES);
    g_autofree float *frames = g_new(float, length *channels);
    g_autofree double *with_first = g_new0(double, channels);
    g_autofree double *energy = g_new0(double, channels);
    for (int p = 0; p < probes.count; p++) {
        melo_recording_read(source->recording, p * probes.stride, length, frames);
        /* Differences, so that neither an offset nor wind decides. */
        for (gint64 i = channels; i < length * channels; i += channels)
            for (int c = 0; c < channels; c++) {
                const double step = frames[i + c] - frames[i + c - channels];
                with_first[c] += step * (frames[i] - frames[i - channels]);
                energy[c] += step * step;
            }
    }
    for (int c = 0; c < channels; c++)
        source->weights[c] =
            (with_first[c] < OPPOSITE_PHASE_CORRELATION * sqrt(energy[0] * energy[c]) ? -1.0f : 1.0f) /
            channels;
}

static void measure(MeloSource *source)
{
    const Probes probes = probes_of(source, PROBES);
    const gint64 window = MIN(probes.length, source->rate * LEVEL_WINDOW_MS / 1000);
    g_autofree float *samples = g_new(float, probes.length);
    g_autoptr(GArray) levels = g_array_new(FALSE, FALSE, sizeof(float));
    float means[PROBES];
    for (int p = 0; p < probes.count; p++) {
        read_own_rate(source, p * probes.stride, probes.length, samples);
        means[p] = melo_mean(samples, probes.length);
        for (gint64 at = 0; at + window <= probes.length; at += window) {
            const float level = melo_deviation(samples + at, window);
            g_array_append_val(levels, level);
        }
    }
    float *values = (float *)(gpointer)levels->data;
    source->offset = probes.count > 2 ? melo_quantile(means, probes.count, 0.5) : 0;
    /* Sparse sounds in silence may fill less than a tenth of the time. */
    source->level = fmaxf(LOWEST_LEVEL, fmaxf(melo_quantile(values, levels->len, 0.9),
                                              0.1f * melo_quantile(values, levels->len, 1)));
}

MeloSource *melo_source_new_plain(const MeloRecording *recording, int channel)
{
    MeloSource *source = g_atomic_rc_box_new0(MeloSource);
    source->recording = melo_recording_ref(recording);
    source->frames = recording->link.frames;
    source->rate = recording->link.rate;
    source->channel = CLAMP(channel, MELO_CHANNEL_MIX, recording->link.channels);
    source->level = 1;
    weigh_channels(source);
    return source;
}

MeloSource *melo_source_new(const MeloRecording *recording, int channel)
{
    MeloSource *source = melo_source_new_plain(recording, channel);
    measure(source);
    return source;
}

MeloSource *melo_source_new_samples(const float *samples, gsize count, int rate)
{
    MeloSource *source = g_atomic_rc_box_new0(MeloSource);
    source->samples = g_memdup2(samples, count * sizeof(float));
    source->frames = count;
    source->rate = rate;
    measure(source);
    return source;
}

MeloSource *melo_source_ref(const MeloSource *source)
{
    return (g_atomic_rc_box_acquire)((gpointer)source);
}

static void clear_source(gpointer data)
{
    MeloSource *source = data;
    g_clear_pointer(&source->recording, melo_recording_unref);
    g_free(source->samples);
    g_free(source->weights);
}

void melo_source_unref(MeloSource *source)
{
    g_atomic_rc_box_release_full(source, clear_source);
}

const MeloRecording *melo_source_recording(const MeloSource *source)
{
    return source->recording;
}

int melo_source_channel(const MeloSource *source)
{
    return source->channel;
}

int melo_source_rate(const MeloSource *source)
{
    return source->rate;
}

gint64 melo_source_frames(const MeloSource *source)
{
    return source->frames;
}

MeloTime melo_source_length(const MeloSource *source)
{
    return melo_frame_time(source->frames, source->rate);
}

float melo_source_level(const MeloSource *source)
{
    return source->level;
}
