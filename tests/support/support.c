#include "support/support.h"

void melo_test_init(int *argc, char ***argv)
{
    g_test_init(argc, argv, G_TEST_OPTION_ISOLATE_DIRS, NULL);
}

const char *melo_test_path(const char *name)
{
    g_mkdir_with_parents(g_get_home_dir(), 0700);
    return melo_intern_printf("%s/%s", g_get_home_dir(), name);
}

void melo_test_add_tone(float *samples, int rate, double from_seconds, double to_seconds, double hz,
                        double level)
{
    for (gint64 i = (gint64)(from_seconds * rate); i < (gint64)(to_seconds * rate); i++) {
        const double seconds = (double)i / rate - from_seconds,
                     fade = fmin(1, fmin(seconds, to_seconds - from_seconds - seconds) / 0.01);
        for (int harmonic = 1; harmonic <= 5 && harmonic * hz < rate / 2.0; harmonic++)
            samples[i] += level * fade * sin(2 * G_PI * harmonic * hz * seconds) / harmonic;
    }
}

MeloDocument *melo_test_analyse(const char *profile, const char *options, const float *samples, gsize count,
                                int rate)
{
    g_autoptr(MeloSource) source = melo_source_new_samples(samples, count, rate);
    g_autoptr(GError) error = NULL;
    const MeloAnalysis analysis = {source, 0, MELO_TIME_MAX, options, melo_profile_find(profile)};
    MeloDocument *result = melo_analyse(&analysis, analysis.profile->run, &error);
    g_assert_no_error(error);
    return result;
}
