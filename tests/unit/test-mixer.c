#include "dsp/fft.h"
#include "dsp/statistics.h"
#include "playback/mixer.h"
#include "support/support.h"

enum {
    RATE = MELO_PLAY_RATE,
    MOST_FRAMES = 6 * RATE
};

/* The left side of a passage whose recording holds 440 Hz from 1 s to 2 s. */
static GArray *play(MeloPassage passage, const MeloMix *mix)
{
    g_autofree float *samples = g_new0(float, 3 * RATE), *frames = g_new(float, 2 * MOST_FRAMES);
    melo_test_add_tone(samples, RATE, 1, 2, 440, 0.3);
    g_autoptr(MeloSource) source = melo_source_new_samples(samples, 3 * RATE, RATE);
    passage.source = source;
    passage.start_us = passage.from_us;
    g_autoptr(MeloMixer) mixer = melo_mixer_new(&passage);
    gsize count = 0;
    for (gsize got = 1000; got == 1000 && count < MOST_FRAMES; count += got)
        got = melo_mixer_read(mixer, mix, frames + 2 * count, 1000);
    GArray *left = g_array_new(FALSE, FALSE, sizeof(float));
    for (gsize i = 0; i < count; i++)
        g_array_append_val(left, frames[2 * i]);
    return left;
}

static double hz_at(const GArray *sound, double seconds)
{
    g_autoptr(MeloFft) fft = melo_fft_new(65536, 8192, MELO_WINDOW_HANN);
    return (double)melo_index_of_max(
               melo_fft_analyse(fft, &g_array_index(sound, float, (gsize)(seconds * RATE))), fft->bins) *
           RATE / fft->size;
}

static double start_seconds(const GArray *sound)
{
    guint i = 0;
    while (i < sound->len && fabsf(g_array_index(sound, float, i)) < 0.15f)
        i++;
    return (double)i / RATE;
}

static void test_speed_keeps_or_moves_pitch(void)
{
    static const double speeds[] = {0.25, 0.5, 1, 2};
    for (gsize i = 0; i < 2 * G_N_ELEMENTS(speeds); i++) {
        const MeloPassage passage = {.from_us = 700 * MELO_MS,
                                     .start_us = 700 * MELO_MS,
                                     .to_us = 1700 * MELO_MS,
                                     .speed = speeds[i / 2],
                                     .tape = i % 2};
        g_autoptr(GArray) sound = play(passage, &(MeloMix){.recording_gain = 1});
        g_assert_cmpuint(sound->len, ==, (guint)(RATE / passage.speed));
        g_assert_cmpfloat_with_epsilon(hz_at(sound, 0.65 / passage.speed),
                                       passage.tape ? 440 * passage.speed : 440, 2);
        /* The playhead says 1 s when the tone is heard to start. */
        g_assert_cmpint(ABS(melo_passage_time(&passage, (gint64)(start_seconds(sound) * RATE)) - MELO_SECOND),
                        <, 25 * MELO_MS);
    }
}

static void test_loop_has_no_click(void)
{
    g_autoptr(GArray) sound = play((MeloPassage){.from_us = 1100300, .to_us = 1401100, .speed = 1},
                                   &(MeloMix){.recording_gain = 1, .loop = true});
    g_assert_cmpuint(sound->len, ==, MOST_FRAMES);
    /* The tone's own steepest step is 0.087. */
    for (guint i = 1; i < sound->len; i++)
        g_assert_cmpfloat(fabsf(g_array_index(sound, float, i) - g_array_index(sound, float, i - 1)), <,
                          0.09);
    g_assert_cmpfloat_with_epsilon(hz_at(sound, 5.55), 440, 2);
}

static void test_transcription_sounds_at_true_pitch(void)
{
    g_autoptr(MeloDocument) document = melo_document_new();
    MeloTier *tier = melo_document_add_tier(document, "notes", MELO_TIER_NOTES);
    melo_document_add_event(document, tier->id,
                            &(MeloEvent){.start_us = MELO_SECOND, .end_us = 2 * MELO_SECOND, .hz = 301.5});
    const MeloPassage passage = {.to_us = 3 * MELO_SECOND, .speed = 1};
    g_autoptr(GArray) sound = play(passage, &(MeloMix){document, 0, 1});
    g_assert_cmpfloat_with_epsilon(hz_at(sound, 1.5), 301.5, 1);
    tier->muted = true;
    g_autoptr(GArray) muted = play(passage, &(MeloMix){document, 0, 1});
    g_assert_cmpfloat(melo_deviation(&g_array_index(muted, float, 0), muted->len), ==, 0);
}

int main(int argc, char **argv)
{
    melo_test_init(&argc, &argv);
    g_test_add_func("/mixer/speed-keeps-or-moves-pitch", test_speed_keeps_or_moves_pitch);
    g_test_add_func("/mixer/loop-has-no-click", test_loop_has_no_click);
    g_test_add_func("/mixer/transcription-sounds-at-true-pitch", test_transcription_sounds_at_true_pitch);
    return g_test_run();
}
