#include "analysis/pitch-track.h"
#include "dsp/drone.h"
#include "dsp/statistics.h"
#include "support/support.h"

enum {
    RATE = 22050
};

static MeloCurve *track(const float *samples, int seconds, double from, double to, double lowest_hz,
                        double highest_hz)
{
    g_autoptr(MeloSource) source = melo_source_new_samples(samples, (gsize)seconds * RATE, RATE);
    g_autoptr(GError) error = NULL;
    MeloCurve *pitch = melo_track_pitch(&(MeloAnalysis){source, melo_time(from), melo_time(to)}, lowest_hz,
                                        highest_hz, &error);
    g_assert_no_error(error);
    return pitch;
}

static void assert_pitch(const MeloCurve *pitch, double from, double to, double hz)
{
    for (gsize i = melo_curve_frame(pitch, melo_time(from)); i < melo_curve_frame(pitch, melo_time(to)); i++)
        if (hz > 0)
            g_assert_cmpfloat_with_epsilon(melo_cents(melo_curve_hz(pitch, i), hz), 0, 10);
        else
            g_assert_cmpfloat(melo_curve_hz(pitch, i), ==, 0);
}

static void add_sine(float *samples, int rate, double from, double to, double hz, double level)
{
    for (int i = (int)(from * rate); i < (int)(to * rate); i++)
        samples[i] += level * sin(2 * G_PI * hz * i / rate);
}

static void test_whole_compass(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int round = 0; round <= 40; round++) {
        const double hz = 41 * pow(3950.0 / 41, round / 40.0),
                     level = pow(10, g_rand_double_range(random, -3, -0.5));
        g_autofree float *samples = g_new0(float, RATE);
        if (round % 2)
            melo_test_add_tone(samples, RATE, 0.2, 0.8, hz, level);
        else
            add_sine(samples, RATE, 0.2, 0.8, hz, level);
        g_autoptr(MeloCurve) pitch = track(samples, 1, 0, 1, MELO_LOWEST_HZ, MELO_HIGHEST_HZ);
        assert_pitch(pitch, 0, 0.15, 0);
        assert_pitch(pitch, 0.26, 0.74, hz);
        assert_pitch(pitch, 0.85, 1, 0);
    }
}

static void test_noise_has_no_pitch(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(2);
    g_autofree float *samples = g_new(float, 2 * (gsize)RATE);
    for (int i = 0; i < 2 * RATE; i++)
        samples[i] = g_rand_double_range(random, -0.3, 0.3);
    g_autoptr(MeloCurve) pitch = track(samples, 2, 0, 2, MELO_VOICE_LOWEST_HZ, MELO_VOICE_HIGHEST_HZ);
    assert_pitch(pitch, 0, 2, 0);
}

static void test_box_finds_the_softer_sound(void)
{
    g_autofree float *samples = g_new0(float, 2 * (gsize)RATE);
    melo_test_add_tone(samples, RATE, 0, 2, 300, 0.4);
    melo_test_add_tone(samples, RATE, 0.7, 1.5, 440, 0.04);
    g_autoptr(MeloCurve) wide = track(samples, 2, 0.8, 1.4, MELO_VOICE_LOWEST_HZ, MELO_VOICE_HIGHEST_HZ);
    assert_pitch(wide, 0.8, 1.4, 300);
    g_autoptr(MeloCurve) box = track(samples, 2, 0.4, 1.4, 400, 500);
    assert_pitch(box, 0.4, 0.65, 0);
    assert_pitch(box, 0.8, 1.4, 440);
    g_autoptr(MeloCurve) harmonic = track(samples, 2, 0.1, 0.5, 560, 650);
    assert_pitch(harmonic, 0.1, 0.5, 600);
}

static void test_range_does_not_change_frames(void)
{
    g_autofree float *samples = g_new0(float, 12 * (gsize)RATE);
    for (int note = 0; note < 23; note++)
        melo_test_add_tone(samples, RATE, 0.5 * note + 0.2, 0.5 * note + 0.6, 150 + 17 * note, 0.2);
    g_autoptr(MeloCurve) whole = track(samples, 12, 0, 12, MELO_VOICE_LOWEST_HZ, MELO_VOICE_HIGHEST_HZ);
    g_autoptr(MeloCurve) part = track(samples, 12, 9.3, 11, MELO_VOICE_LOWEST_HZ, MELO_VOICE_HIGHEST_HZ);
    const gsize size = part->frames * MELO_PITCH_COLUMNS * sizeof(float);
    g_assert_cmpmem(part->values, size, melo_curve_row(whole, melo_curve_frame(whole, part->start_us)), size);
    assert_pitch(part, 9.75, 10.05, 150 + 17 * 19);
}

static void test_drone_goes_and_melody_stays(void)
{
    enum {
        DRONE_RATE = 16000,
        COUNT = 30 * DRONE_RATE
    };

    g_autofree float *samples = g_new0(float, COUNT);
    add_sine(samples, DRONE_RATE, 20, 23, 333, 1);
    g_assert_null(melo_without_drone(samples, COUNT, 0, DRONE_RATE, 0.5f * G_SQRT2 + 0.1f));
    add_sine(samples, DRONE_RATE, 0, 15, 1000, 0.001);
    add_sine(samples, DRONE_RATE, 15, 30, 70, 1);
    g_autofree float *melody = melo_without_drone(samples, COUNT, 0, DRONE_RATE, 0.05f);
    g_assert_cmpfloat(melo_deviation(melody + 16L * DRONE_RATE, DRONE_RATE), <, 0.04);
    for (int i = 21 * DRONE_RATE; i < 22 * DRONE_RATE; i++)
        g_assert_cmpfloat_with_epsilon(melody[i], sin(2 * G_PI * 333 * i / DRONE_RATE), 0.06);
}

int main(int argc, char **argv)
{
    melo_test_init(&argc, &argv);
    g_test_add_func("/pitch/whole-compass", test_whole_compass);
    g_test_add_func("/pitch/noise-has-no-pitch", test_noise_has_no_pitch);
    g_test_add_func("/pitch/box-finds-the-softer-sound", test_box_finds_the_softer_sound);
    g_test_add_func("/pitch/range-does-not-change-frames", test_range_does_not_change_frames);
    g_test_add_func("/pitch/drone-goes-and-melody-stays", test_drone_goes_and_melody_stays);
    return g_test_run();
}
