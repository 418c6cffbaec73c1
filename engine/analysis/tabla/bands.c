#include "analysis/tabla/bands.h"

#include "base/parallel.h"

enum {
    SIZE = 4096,
    GROUP = 64,
    MOST_READ = 20 * MELO_TABLA_RATE
};

const double melo_paper_bands_hz[MELO_PAPER_BANDS][2] = {{0, 150}, {150, 220}, {220, 380}, {700, 900}};

MeloFft *melo_stroke_fft_new(void)
{
    return melo_fft_new(SIZE, SIZE, MELO_WINDOW_RECTANGLE);
}

MeloBandFeatures melo_stroke_bands(MeloFft *fft, const float *samples, gsize count)
{
    count = MIN(count, SIZE);
    memset(fft->samples, 0, SIZE * sizeof(float));
    /* The taper keeps the attack and fades the end. */
    for (gsize i = 0; i < count; i++)
        fft->samples[i] = samples[i] * (1 - (float)(i * i) / (count * count));
    melo_fft_forward(fft);
    for (int i = 0; i < fft->bins; i++)
        fft->magnitudes[i] = sqrtf(crealf(fft->spectrum[i] * conjf(fft->spectrum[i])));
    MeloBandFeatures features;
    double total = 0;
    const double bin_hz = (double)MELO_TABLA_RATE / SIZE;
    for (int b = 0; b < MELO_PAPER_BANDS; b++) {
        double mass = 0, first = 0, second = 0;
        for (int i = (int)ceil(melo_paper_bands_hz[b][0] / bin_hz); i * bin_hz < melo_paper_bands_hz[b][1];
             i++) {
            const double power = (double)fft->magnitudes[i] * fft->magnitudes[i] + 1e-20, hz = i * bin_hz;
            mass += power;
            first += power * hz;
            second += power * hz * hz;
        }
        features.bands[b].mean_hz = first / mass;
        features.bands[b].variance = fmax(0, second / mass - pow(first / mass, 2));
        total += features.bands[b].weight = mass;
    }
    for (int b = 0; b < MELO_PAPER_BANDS; b++)
        features.bands[b].weight /= total;
    return features;
}

typedef struct {
    const MeloSource *source;
    const GArray *strokes;
    MeloBandFeatures *features;
} Measuring;

static gint64 frame_of(const GArray *strokes, gsize index)
{
    return melo_time_frame(index < strokes->len ? melo_stroke_at(strokes, index)->time_us : MELO_TIME_MAX,
                           MELO_TABLA_RATE);
}

static bool measure_group(gsize index, gpointer data, GError **error)
{
    const Measuring *job = data;
    const gint64 longest = melo_time_frame(MELO_LONGEST_STROKE_US, MELO_TABLA_RATE);
    const gsize end = MIN(job->strokes->len, (index + 1) * GROUP);
    g_autoptr(MeloFft) fft = melo_stroke_fft_new();
    g_autofree float *samples = g_new(float, MOST_READ);
    gint64 first = 0, count = 0;
    for (gsize i = index * GROUP; i < end; i++) {
        const gint64 start = frame_of(job->strokes, i);
        if (start + longest > first + count) {
            first = start;
            count = MIN(MOST_READ, frame_of(job->strokes, end - 1) + longest - first);
            melo_source_read(job->source, MELO_TABLA_RATE, first, count, samples);
        }
        job->features[i] = melo_stroke_bands(fft, samples + (start - first),
                                             MIN(longest, frame_of(job->strokes, i + 1) - start));
    }
    return true;
}

MeloBandFeatures *melo_tabla_bands(const MeloSource *source, const GArray *strokes, MeloProgress *progress,
                                   GError **error)
{
    g_autofree MeloBandFeatures *features = g_new0(MeloBandFeatures, strokes->len + 1);
    Measuring job = {source, strokes, features};
    return melo_parallel_for((strokes->len + GROUP - 1) / GROUP, measure_group, &job, progress, error)
               ? g_steal_pointer(&features)
               : NULL;
}
