#include "analysis/whistle/instrument.h"
#include "analysis/whistle/summary.h"
#include "support/support.h"

enum {
    RATE = 16000,
    SAMPLES = 2 * RATE,
    NOTES = 12
};

static void test_hand_pitch_is_followed(void)
{
    g_autofree float *samples = g_new0(float, SAMPLES);
    melo_test_add_tone(samples, RATE, 0.2, 0.6, 440, 0.2);
    melo_test_add_tone(samples, RATE, 0.8, 1.2, 494, 0.2);
    melo_test_add_tone(samples, RATE, 1.4, 1.8, 587, 0.2);
    g_autoptr(MeloCurve) pitch = melo_pitch_curve_new(0, 10 * MELO_MS, 200);
    for (gsize t = 0; t < 130; t++) {
        melo_curve_row(pitch, t)[MELO_PITCH_HZ] = t < 70 ? 880 : 0;
        melo_curve_row(pitch, t)[MELO_PITCH_HAND] = 1;
    }
    g_autoptr(MeloDocument) fixed = melo_document_new();
    melo_document_set_curve(fixed, pitch);
    g_autoptr(MeloSource) source = melo_source_new_samples(samples, SAMPLES, RATE);
    const MeloProfile *profile = melo_profile_find("flute");
    g_autoptr(MeloDocument) result = melo_analyse(
        &(MeloAnalysis){.source = source, .to_us = MELO_TIME_MAX, .profile = profile, .fixed = fixed},
        profile->run, NULL);
    const MeloEvents *notes = melo_document_tier_named(result, "notes")->events;
    g_assert_cmpuint(melo_events_count(notes), ==, 2);
    g_assert_cmpfloat_with_epsilon(melo_events_at(notes, 0)->hz, 880, 0.1);
    g_assert_cmpfloat_with_epsilon(melo_events_at(notes, 1)->hz, 587, 3);
}

static void test_fingerings_round_trip(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(6);
    for (int i = 0; i < 200; i++) {
        const MeloWind wind = {g_rand_int_range(random, 53, 86), g_rand_double_range(random, 400, 480)};
        const int fingering = g_rand_int_range(random, -5, 30);
        g_assert_cmpint(melo_wind_fingering(&wind, melo_hz(g_rand_double_range(random, -45, 45),
                                                           melo_wind_hz(&wind, fingering))),
                        ==, fingering);
    }
    g_assert_cmpstr(melo_wind_written_name(4), ==, "F♯4");
}

/* Whatever a hand sets, note by note, is what each note then has and what the summary counts. */
static void test_edits_reach_the_summary(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(7);
    g_autoptr(MeloDocument) draft = melo_document_new();
    const MeloId tier = melo_document_add_tier(draft, "notes", MELO_TIER_NOTES)->id;
    MeloId notes[NOTES], made[NOTES] = {0};
    MeloOrnament kinds[NOTES] = {MELO_ORNAMENT_NONE};
    for (int i = 0; i < NOTES; i++)
        notes[i] = melo_document_add_event(draft, tier,
                                           &(MeloEvent){.start_us = (i + 1) * 300 * MELO_MS,
                                                        .end_us = (i * 300 + 550) * MELO_MS,
                                                        .hz = melo_hz(200 * i, 294)});
    for (int step = 0; step < 300; step++) {
        const int i = g_rand_int_range(random, 0, NOTES);
        kinds[i] = g_rand_int_range(random, 0, MELO_ORNAMENT_KINDS);
        g_assert_true(melo_edit_set_ornament(draft, notes[i], made[i], kinds[i], &made[i], NULL));
        const MeloEvent *found =
            melo_ornament_of_note(melo_ornaments_tier(draft, melo_document_tier(draft, tier)),
                                  melo_document_event(draft, notes[i], NULL));
        g_assert_cmpint(melo_ornament_parse(found ? found->label : NULL), ==, kinds[i]);
        g_autoptr(GArray) tallies = melo_ornament_summary(draft, melo_document_tier(draft, tier));
        int counts[MELO_ORNAMENT_KINDS] = {0};
        for (int note = 0; note < NOTES; note++)
            counts[kinds[note]] += kinds[note] != MELO_ORNAMENT_NONE;
        g_assert_cmpmem(g_array_index(tallies, MeloTally, 0).counts, sizeof counts, counts, sizeof counts);
    }
}

static void test_the_last_note_cannot_be_a_grace(void)
{
    g_autoptr(MeloDocument) draft = melo_document_new();
    g_autoptr(GError) error = NULL;
    const MeloId tier = melo_document_add_tier(draft, "notes", MELO_TIER_NOTES)->id;
    const MeloId note = melo_document_add_event(draft, tier, &(MeloEvent){.end_us = 50 * MELO_MS, .hz = 440});
    g_assert_cmpuint(melo_edit_swap_grace(draft, note, &error), ==, 0);
    g_assert_error(error, MELO_ERROR, MELO_ERROR_USAGE);
}

int main(int argc, char **argv)
{
    melo_test_init(&argc, &argv);
    g_test_add_func("/whistle/hand-pitch-is-followed", test_hand_pitch_is_followed);
    g_test_add_func("/whistle/fingerings-round-trip", test_fingerings_round_trip);
    g_test_add_func("/whistle/edits-reach-the-summary", test_edits_reach_the_summary);
    g_test_add_func("/whistle/the-last-note-cannot-be-a-grace", test_the_last_note_cannot_be_a_grace);
    return g_test_run();
}
