#include "audio/peaks.h"
#include "support/support.h"

static void test_resampling_keeps_time(void)
{
    enum {
        RATE = 44100,
        OTHER_RATE = 16000,
        COUNT = 4000
    };

    g_autofree float *samples = g_new(float, 3 * RATE);
    for (int i = 0; i < 3 * RATE; i++)
        samples[i] = sin(2 * G_PI * 997 * i / RATE);
    g_autoptr(MeloSource) source = melo_source_new_samples(samples, 3 * RATE, RATE);
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    float read[COUNT];
    for (int round = 0; round < 20; round++) {
        const int first = g_rand_int_range(random, 1000, 2 * OTHER_RATE);
        melo_source_read(source, OTHER_RATE, first, COUNT, read);
        for (int i = 0; i < COUNT; i++)
            g_assert_cmpfloat_with_epsilon(read[i], sin(2 * G_PI * 997 * (first + i) / OTHER_RATE), 0.01);
    }
}

static void test_outside_is_silence(void)
{
    const float samples[] = {1, 2, 3};
    g_autoptr(MeloSource) source = melo_source_new_samples(samples, 3, 8000);
    float read[7];
    const float expected[7] = {0, 0, 1, 2, 3, 0, 0};
    melo_source_read(source, 8000, -2, 7, read);
    for (int i = 0; i < 7; i++)
        g_assert_cmpfloat(read[i], ==, expected[i]);
}

static void test_peaks_find_one_sample(void)
{
    enum {
        COUNT = 3000000,
        PLACE = 2345678
    };

    g_autofree float *samples = g_new0(float, COUNT);
    samples[PLACE] = -0.5f;
    g_autoptr(MeloSource) source = melo_source_new_samples(samples, COUNT, 48000);
    g_autoptr(MeloPeaks) peaks = melo_peaks_new(source);
    g_assert_cmpfloat(melo_peaks_between(peaks, 0, COUNT).low, ==, 0);
    g_assert_true(melo_peaks_fill(peaks, NULL, NULL));
    for (gint64 reach = 1024; reach < COUNT; reach *= 3)
        g_assert_cmpfloat(melo_peaks_between(peaks, PLACE - reach, PLACE + reach).low, ==, -0.5f);
    g_assert_cmpfloat(melo_peaks_between(peaks, 0, PLACE / 2).low, ==, 0);
}

int main(int argc, char **argv)
{
    melo_test_init(&argc, &argv);
    g_test_add_func("/source/resampling-keeps-time", test_resampling_keeps_time);
    g_test_add_func("/source/outside-is-silence", test_outside_is_silence);
    g_test_add_func("/source/peaks-find-one-sample", test_peaks_find_one_sample);
    return g_test_run();
}
