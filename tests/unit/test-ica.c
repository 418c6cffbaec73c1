#include "dsp/statistics.h"
#include "learn/ica.h"
#include "support/support.h"

enum {
    COUNT = 800,
    FEATURES = 30,
    MOST_SOURCES = 6
};

static float *mixture(GRand *random, int sources, float truth[][COUNT])
{
    float *observations = g_new0(float, (gsize)COUNT *FEATURES);
    for (int s = 0; s < sources; s++) {
        for (int i = 0; i < COUNT; i++)
            truth[s][i] = pow(g_rand_double(random), 6);
        for (int f = 0; f < FEATURES; f++) {
            const double weight = g_rand_double(random);
            for (int i = 0; i < COUNT; i++)
                observations[i * FEATURES + f] += weight * truth[s][i];
        }
    }
    return observations;
}

static void test_unmixes(void)
{
    for (guint32 seed = 1; seed <= 12; seed++) {
        g_autoptr(GRand) random = g_rand_new_with_seed(seed);
        const int sources = g_rand_int_range(random, 1, MOST_SOURCES + 1);
        float truth[MOST_SOURCES][COUNT];
        g_autofree float *observations = mixture(random, sources, truth);
        g_autoptr(MeloIca) ica = melo_ica_new(observations, COUNT, FEATURES, 10, seed, NULL, NULL);
        g_assert_cmpint(ica->components, ==, sources);
        for (int s = 0; s < sources; s++) {
            float best = 0;
            for (gsize c = 0; c < (gsize)sources; c++)
                best = fmaxf(best, melo_dot(truth[s], ica->sources + c * COUNT, COUNT) / COUNT /
                                       melo_deviation(truth[s], COUNT));
            g_assert_cmpfloat(best, >, 0.98);
        }
        const float step = melo_dot(ica->filters, observations + FEATURES, FEATURES) -
                           melo_dot(ica->filters, observations, FEATURES);
        g_assert_cmpfloat_with_epsilon(step, ica->sources[1] - ica->sources[0], 1e-3);
        g_autoptr(MeloIca) again = melo_ica_new(observations, COUNT, FEATURES, 10, seed, NULL, NULL);
        g_assert_cmpmem(ica->sources, sizeof truth[0] * sources, again->sources,
                        sizeof truth[0] * again->components);
    }
}

static void test_nothing_to_unmix(void)
{
    static const float silence[4 * FEATURES] = {0};
    for (gsize count = 0; count <= 4; count++) {
        g_autoptr(MeloIca) ica = melo_ica_new(silence, count, FEATURES, 10, 1, NULL, NULL);
        g_assert_cmpint(ica->components, ==, 0);
    }
}

static void test_cancel(void)
{
    static const float silence[4 * FEATURES] = {0};
    g_autoptr(MeloProgress) progress = melo_progress_new();
    g_autoptr(GError) error = NULL;
    g_cancellable_cancel(melo_progress_cancellable(progress));
    g_assert_null(melo_ica_new(silence, 4, FEATURES, 2, 1, progress, &error));
    g_assert_error(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
}

int main(int argc, char **argv)
{
    melo_test_init(&argc, &argv);
    g_test_add_func("/ica/unmixes", test_unmixes);
    g_test_add_func("/ica/nothing-to-unmix", test_nothing_to_unmix);
    g_test_add_func("/ica/cancel", test_cancel);
    return g_test_run();
}
