#include "analysis/histogram.h"
#include "analysis/onset-snap.h"
#include "base/text.h"
#include "formats/scala.h"
#include "support/support.h"

static void test_names_read_back(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(2);
    const MeloScale *scale;
    for (guint i = 0; (scale = melo_scale_built_in(i)); i++)
        for (int round = 0; round < 200; round++) {
            const MeloTuning tuning = {g_rand_double_range(random, 100, 500), scale,
                                       round % MELO_NAMING_COUNT};
            const double hz = g_rand_double_range(random, 60, 2000);
            const char *name = melo_tuning_name(&tuning, hz);
            if (!(fabs(melo_cents(melo_tuning_parse_name(&tuning, name), hz)) < 1.1))
                g_error("%s in %s is not %f Hz", name, scale->name, hz);
        }
}

static void test_karnatic_names_suit_the_raga(void)
{
    const MeloTuning kanakangi = {
        200, melo_scale_intern("", (double[]){100, 200, 500, 700, 800, 900}, 6, 1200), MELO_NAMING_KARNATIC};
    const MeloTuning mohanam = {200, melo_scale_intern("", (double[]){200, 400, 700, 900}, 4, 1200),
                                MELO_NAMING_KARNATIC};
    g_assert_cmpstr(melo_tuning_step_name(&kanakangi, 2), ==, "G1");
    g_assert_cmpstr(melo_tuning_step_name(&mohanam, 1), ==, "R2");
}

static void test_scala_round_trip(void)
{
    const MeloScale *scale;
    for (guint i = 0; (scale = melo_scale_built_in(i)); i++) {
        g_autofree char *text = melo_scala_text(scale);
        const MeloScale *read = melo_scala_parse(text, "x.scl", NULL);
        g_assert_cmpint(read->count, ==, scale->count);
        for (int degree = 0; degree < scale->count; degree++)
            g_assert_cmpfloat_with_epsilon(read->cents[degree], scale->cents[degree], 1e-4);
    }
    g_assert_nonnull(melo_scale_built_in(8));
}

static void test_scale_is_measured(void)
{
    static const double degrees[] = {0, 231, 474, 717, 955};
    g_autoptr(MeloDocument) document = melo_document_new();
    g_autoptr(MeloCurve) pitch = melo_pitch_curve_new(0, 10000, 5000);
    for (gsize i = 0; i < pitch->frames; i++)
        melo_curve_row(pitch, i)[MELO_PITCH_HZ] =
            melo_hz(degrees[i / 100 % 5] - 1200.0 * (int)(i / 500 % 2) + 9 * sin((double)i), 446);
    melo_document_set_curve(document, pitch);
    MeloTuning tuning;
    g_assert_true(melo_measure_tuning(document, &tuning));
    g_assert_cmpint(tuning.scale->count, ==, 5);
    g_assert_cmpfloat_with_epsilon(tuning.reference_hz, 446, 1);
    for (int i = 0; i < 5; i++)
        g_assert_cmpfloat_with_epsilon(tuning.scale->cents[i], degrees[i], 4);
}

static void test_numbers_print_as_printf_does(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(3);
    for (int i = 0; i < 5000; i++) {
        const double value = g_rand_double_range(random, 1, 2) * pow(10, i % 7) * (i % 2 ? 1 : -1);
        g_autofree char *expected = g_strdup_printf("%.*f", i % 5, value);
        g_assert_cmpstr(melo_number_text(value, i % 5).text, ==, expected);
    }
    g_assert_cmpstr(melo_number_text(0.05, 3).text, ==, "0.050");
    g_assert_cmpstr(melo_number_text(-0.0001, 2).text, ==, "0.00");
}

static void test_taps_snap_to_attacks(void)
{
    enum {
        RATE = 22050
    };

    g_autofree float *samples = g_new0(float, 2 * RATE);
    melo_test_add_tone(samples, RATE, 1, 1.8, 300, 0.2);
    g_autoptr(MeloSource) source = melo_source_new_samples(samples, 2 * RATE, RATE);
    g_assert_cmpint(ABS(melo_snap_to_onset(source, 1050 * MELO_MS) - MELO_SECOND), <, 8 * MELO_MS);
    g_assert_cmpint(melo_snap_to_onset(source, 1400 * MELO_MS), ==, 1400 * MELO_MS);
}

int main(int argc, char **argv)
{
    melo_test_init(&argc, &argv);
    g_test_add_func("/tuning/names-read-back", test_names_read_back);
    g_test_add_func("/tuning/karnatic-names-suit-the-raga", test_karnatic_names_suit_the_raga);
    g_test_add_func("/tuning/scala-round-trip", test_scala_round_trip);
    g_test_add_func("/tuning/scale-is-measured", test_scale_is_measured);
    g_test_add_func("/text/numbers-print-as-printf-does", test_numbers_print_as_printf_does);
    g_test_add_func("/rhythm/taps-snap-to-attacks", test_taps_snap_to_attacks);
    return g_test_run();
}
