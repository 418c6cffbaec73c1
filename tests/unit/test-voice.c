#include "support/support.h"

enum {
    RATE = 16000,
    SECONDS = 3
};

/* The notes of one tone of 220 Hz from 0.5 to 2.5 s, after a hand has set a stretch of its curve. */
static MeloDocument *transcribe_corrected(double from, double to, float hz)
{
    g_autofree float *samples = g_new0(float, (gsize)SECONDS *RATE);
    melo_test_add_tone(samples, RATE, 0.5, 2.5, 220, 0.2);
    g_autoptr(MeloDocument) fixed = melo_test_analyse("voice", "", samples, (gsize)SECONDS * RATE, RATE);
    g_assert_cmpuint(melo_events_count(melo_document_tier_at(fixed, 0)->events), ==, 1);
    g_autoptr(MeloCurve) pitch = melo_curve_copy(melo_document_curve(fixed, MELO_PITCH_CURVE));
    for (gsize i = melo_curve_frame(pitch, melo_time(from)); i < melo_curve_frame(pitch, melo_time(to));
         i++) {
        melo_curve_row(pitch, i)[MELO_PITCH_HZ] = hz;
        melo_curve_row(pitch, i)[MELO_PITCH_HAND] = 1;
    }
    melo_document_set_curve(fixed, pitch);
    g_autoptr(MeloSource) source = melo_source_new_samples(samples, (gsize)SECONDS * RATE, RATE);
    const MeloAnalysis analysis = {source, 0, melo_source_length(source), "", melo_profile_find("voice"),
                                   fixed};
    return melo_analyse(&analysis, analysis.profile->run, NULL);
}

/* Each row is start, end and Hz. */
static void assert_notes(const MeloDocument *result, gsize count, const double wanted[][3])
{
    const MeloEvents *notes = melo_document_tier_at(result, 0)->events;
    g_assert_cmpuint(melo_events_count(notes), ==, count);
    for (gsize i = 0; i < count; i++) {
        g_assert_cmpfloat_with_epsilon(melo_seconds(melo_events_at(notes, i)->start_us), wanted[i][0], 0.05);
        g_assert_cmpfloat_with_epsilon(melo_seconds(melo_events_at(notes, i)->end_us), wanted[i][1], 0.05);
        g_assert_cmpfloat_with_epsilon(melo_events_at(notes, i)->hz, wanted[i][2], 1);
    }
}

static void test_follows_a_moved_stretch(void)
{
    g_autoptr(MeloDocument) result = transcribe_corrected(1.2, 1.8, 440);
    assert_notes(result, 3, (const double[][3]){{0.5, 1.2, 220}, {1.2, 1.8, 440}, {1.8, 2.5, 220}});
}

static void test_follows_an_erased_stretch(void)
{
    g_autoptr(MeloDocument) result = transcribe_corrected(1.2, 1.8, 0);
    assert_notes(result, 2, (const double[][3]){{0.5, 1.2, 220}, {1.8, 2.5, 220}});
}

static void test_follows_a_pitch_found_in_silence(void)
{
    g_autoptr(MeloDocument) result = transcribe_corrected(2.7, 2.95, 300);
    assert_notes(result, 2, (const double[][3]){{0.5, 2.5, 220}, {2.7, 2.95, 300}});
}

int main(int argc, char **argv)
{
    melo_test_init(&argc, &argv);
    g_test_add_func("/voice/follows-a-moved-stretch", test_follows_a_moved_stretch);
    g_test_add_func("/voice/follows-an-erased-stretch", test_follows_an_erased_stretch);
    g_test_add_func("/voice/follows-a-pitch-found-in-silence", test_follows_a_pitch_found_in_silence);
    return g_test_run();
}
