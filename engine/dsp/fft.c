#include "dsp/fft.h"

#include <fftw3.h>

typedef struct {
    fftwf_plan forward, backward;
} Plans;

/* Planning is not thread-safe, so plans are made under a lock, once for each size. Running one is. */
static const Plans *plans_for(MeloFft *fft)
{
    static GMutex lock;
    static GHashTable *by_size;
    g_mutex_lock(&lock);
    if (!by_size)
        by_size = g_hash_table_new(NULL, NULL);
    Plans *plans = g_hash_table_lookup(by_size, GINT_TO_POINTER(fft->size));
    if (!plans) {
        plans = g_new(Plans, 1);
        plans->forward = fftwf_plan_dft_r2c_1d(fft->size, fft->samples, fft->spectrum, FFTW_ESTIMATE);
        plans->backward = fftwf_plan_dft_c2r_1d(fft->size, fft->spectrum, fft->samples, FFTW_ESTIMATE);
        g_hash_table_insert(by_size, GINT_TO_POINTER(fft->size), plans);
    }
    g_mutex_unlock(&lock);
    return plans;
}

static double window_at(MeloWindowShape shape, double angle)
{
    switch (shape) {
    case MELO_WINDOW_HANN:
        return 0.5 - 0.5 * cos(angle);
    case MELO_WINDOW_HAMMING:
        return 0.54 - 0.46 * cos(angle);
    case MELO_WINDOW_BLACKMAN_HARRIS:
        return 0.35875 - 0.48829 * cos(angle) + 0.14128 * cos(2 * angle) - 0.01168 * cos(3 * angle);
    default:
        return 1;
    }
}

MeloFft *melo_fft_new(int size, int window_size, MeloWindowShape shape)
{
    g_return_val_if_fail(window_size > 1 && window_size <= size, NULL);
    MeloFft *fft = g_new(MeloFft, 1);
    const int bins = size / 2 + 1;
    *fft = (MeloFft){size,
                     bins,
                     window_size,
                     g_new(float, window_size),
                     fftwf_alloc_real(size),
                     fftwf_alloc_complex(bins),
                     g_new0(float, bins)};
    const Plans *plans = plans_for(fft);
    fft->forward = plans->forward;
    fft->backward = plans->backward;
    double sum = 0;
    for (int i = 0; i < window_size; i++)
        sum += fft->window[i] = window_at(shape, 2 * G_PI * i / window_size);
    for (int i = 0; i < window_size; i++)
        fft->window[i] *= 2 / sum;
    memset(fft->samples, 0, size * sizeof(float));
    return fft;
}

void melo_fft_free(MeloFft *fft)
{
    g_free(fft->window);
    g_free(fft->magnitudes);
    fftwf_free(fft->samples);
    fftwf_free(fft->spectrum);
    g_free(fft);
}

void melo_fft_forward(MeloFft *fft)
{
    fftwf_execute_dft_r2c(fft->forward, fft->samples, fft->spectrum);
}

void melo_fft_backward(MeloFft *fft)
{
    fftwf_execute_dft_c2r(fft->backward, fft->spectrum, fft->samples);
}

MELO_VECTORISED const float *melo_fft_analyse(MeloFft *fft, const float *centre)
{
    const int window_size = fft->window_size, bins = fft->bins;
    const float *first = centre - window_size / 2, *parts = (const float *)fft->spectrum;
    for (int i = 0; i < window_size; i++)
        fft->samples[i] = first[i] * fft->window[i];
    memset(fft->samples + window_size, 0, (fft->size - window_size) * sizeof(float));
    melo_fft_forward(fft);
    for (int i = 0; i < bins; i++)
        fft->magnitudes[i] = sqrtf(parts[2 * i] * parts[2 * i] + parts[2 * i + 1] * parts[2 * i + 1]);
    return fft->magnitudes;
}

int melo_fft_size_for(int count)
{
    return count <= 2 ? 2 : 1 << g_bit_storage(count - 1);
}
