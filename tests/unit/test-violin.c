#include "analysis/violin/descriptors.h"
#include "analysis/violin/intonation.h"
#include "analysis/violin/notes.h"
#include "analysis/violin/second-note.h"
#include "analysis/violin/sound.h"
#include "support/support.h"

enum {
    RATE = MELO_VIOLIN_RATE,
    FRAMES = 30
};

static MeloViolinFrame *frames_of(double hz, double other_hz)
{
    g_autofree float *samples = g_new0(float, RATE);
    melo_test_add_tone(samples, RATE, 0, 1, hz, 0.5);
    if (other_hz > 0)
        melo_test_add_tone(samples, RATE, 0, 1, other_hz, 0.4);
    return melo_violin_frames_new(samples + RATE / 4, FRAMES);
}

static void test_harmonic_sum(void)
{
    float semitones[MELO_VIOLIN_SEMITONES] = {0};
    semitones[20] = 1;
    semitones[32] = 10;
    g_assert_cmpfloat(melo_violin_harmonic_sum(semitones, 20), ==, 1 + 5);
    g_assert_cmpfloat(melo_violin_harmonic_sum(semitones, 32), ==, 10 - 3);
    semitones[39] = 2;
    g_assert_cmpint(melo_violin_best_semitone(semitones), ==, 20);
}

static void test_descriptors(void)
{
    g_autofree MeloViolinFrame *single = frames_of(440, 0), *tritone = frames_of(440, 622),
                               *octave = frames_of(440, 886);
    g_assert_cmpfloat(melo_violin_inharmonicity(single), <, 5);
    g_assert_cmpfloat(melo_violin_inharmonicity(tritone), >, 200);
    g_assert_cmpfloat(melo_violin_modulation(octave, FRAMES, 440), >,
                      6 * melo_violin_modulation(single, FRAMES, 440));
    float sine[RATE];
    for (int i = 0; i < RATE; i++)
        sine[i] = sin(2 * G_PI * 441 * i / RATE);
    g_assert_cmpfloat_with_epsilon(melo_violin_zero_crossings(sine + 8, RATE - 8), 0.02, 0.001);
}

/* Whatever the network says, the notes are in order and never more than two at once. */
static void test_at_most_two(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(7);
    for (int round = 0; round < 40; round++) {
        g_autoptr(MeloCurve) heard =
            melo_curve_new("heard", 0, 12000, 400, sizeof(MeloViolinHeard) / sizeof(float));
        for (int v = 0; v < MELO_VIOLIN_VOICES; v++) {
            MeloViolinVoice voice = {0};
            for (gsize t = 0; t < heard->frames; t++) {
                voice.starts = t == 0 || g_rand_int_range(random, 0, 6 + round) == 0;
                if (voice.starts > 0)
                    voice = (MeloViolinVoice){g_rand_double_range(random, 196, 900), g_rand_double(random), 1,
                                              g_rand_double(random)};
                melo_violin_heard_at(heard, t)->voices[v] = voice;
            }
        }
        g_autoptr(GArray) notes = melo_violin_segment(heard);
        melo_violin_join_trills(notes);
        melo_violin_settle_stops(notes);
        g_assert_cmpuint(notes->len, >, 0);
        int sounding[400] = {0};
        for (guint i = 0; i < notes->len; i++) {
            const MeloViolinNote *note = melo_violin_note_at(notes, i);
            g_assert_cmpuint(note->voices->len, >, 0);
            g_assert_cmpuint(note->first, >=, melo_violin_note_at(notes, i - MIN(i, 1))->first);
            for (gsize t = note->first; t < melo_violin_note_end(note); t++)
                g_assert_cmpint(++sounding[t], <=, 2);
        }
    }
}

static void test_second_note(void)
{
    g_autoptr(MeloDocument) document = melo_document_new();
    const MeloId tier = melo_document_add_tier(document, "notes", MELO_TIER_NOTES)->id;
    const MeloId plain =
                     melo_document_add_event(document, tier, &(MeloEvent){.end_us = MELO_SECOND, .hz = 440}),
                 suspect = melo_document_add_event(document, tier,
                                                   &(MeloEvent){.start_us = MELO_SECOND,
                                                                .end_us = 2 * MELO_SECOND,
                                                                .hz = 440,
                                                                .detail = "_second=370"});
    const MeloId fifth = melo_violin_toggle_second(document, plain, NULL),
                 third = melo_violin_toggle_second(document, suspect, NULL);
    g_assert_cmpfloat(melo_document_event(document, fifth, NULL)->hz, ==, 660);
    g_assert_cmpfloat(melo_document_event(document, third, NULL)->hz, ==, 370);
    g_assert_cmpuint(melo_violin_toggle_second(document, plain, NULL), ==, plain);
    g_assert_null(melo_document_event(document, fifth, NULL));
    g_assert_cmpuint(melo_events_count(melo_document_tier(document, tier)->events), ==, 3);
}

static void test_intonation(void)
{
    g_autoptr(MeloDocument) document = melo_document_new();
    const MeloTier *tier = melo_document_add_tier(document, "notes", MELO_TIER_NOTES);
    const double cents[] = {-10, 1200, -1200 + 30, 386};
    MeloId ids[G_N_ELEMENTS(cents)];
    for (gsize i = 0; i < G_N_ELEMENTS(cents); i++)
        ids[i] = melo_document_add_event(document, tier->id,
                                         &(MeloEvent){.start_us = i * MELO_SECOND,
                                                      .end_us = (i + 1) * MELO_SECOND,
                                                      .hz = melo_hz(cents[i], 440)});
    g_autoptr(GArray) degrees = melo_measure_intonation(tier, &document->tuning, 0, 0);
    const MeloIntonation *all = (const MeloIntonation *)(gpointer)degrees->data;
    g_assert_cmpuint(degrees->len, ==, 2);
    g_assert_cmpuint(all[0].count, ==, 3);
    g_assert_cmpfloat_with_epsilon(all[0].lowest, -10, 0.1);
    g_assert_cmpuint(all[0].furthest, ==, ids[2]);
    g_assert_cmpint(all[1].degree, ==, 4);
    g_assert_cmpfloat_with_epsilon(all[1].median, -14, 0.1);
    g_autoptr(GArray) part = melo_measure_intonation(tier, &document->tuning, MELO_SECOND, 2 * MELO_SECOND);
    g_assert_cmpuint(g_array_index(part, MeloIntonation, 0).count, ==, 1);
}

static float amplitude_at(const MeloSource *source, double hz)
{
    g_autoptr(MeloCurve) harmonics = melo_violin_harmonics(source, MELO_SECOND / 2, MELO_SECOND / 2, hz, 50);
    return harmonics->values[MELO_VIOLIN_VIBRATO_HARMONICS];
}

static void test_isolate(void)
{
    g_autofree float *samples = g_new0(float, RATE);
    melo_test_add_tone(samples, RATE, 0, 1, 440, 0.3);
    melo_test_add_tone(samples, RATE, 0, 1, 554, 0.3);
    g_autoptr(MeloSource) both = melo_source_new_samples(samples, RATE, RATE);
    g_autoptr(MeloSource) alone =
        melo_violin_isolate(both, &(MeloEvent){.end_us = MELO_SECOND, .hz = 440}, 554);
    g_assert_cmpfloat_with_epsilon(amplitude_at(alone, 440) / amplitude_at(both, 440), 1, 0.05);
    g_assert_cmpfloat(amplitude_at(alone, 554), <, 0.02 * amplitude_at(both, 554));
}

static void test_hand_pitch(void)
{
    g_autofree float *samples = g_new0(float, 2 * RATE);
    melo_test_add_tone(samples, RATE, 0.3, 1.5, 440, 0.3);
    g_autoptr(MeloSource) source = melo_source_new_samples(samples, 2 * RATE, RATE);
    g_autoptr(MeloDocument) fixed = melo_document_new();
    g_autoptr(MeloCurve) pitch = melo_pitch_curve_new(0, 10000, 200);
    for (gsize t = 0; t < pitch->frames; t++)
        memcpy(melo_curve_row(pitch, t), (float[]){t >= 30 && t < 150 ? 220 : 0, 1, 1}, 3 * sizeof(float));
    melo_document_set_curve(fixed, pitch);
    const MeloProfile *profile = melo_profile_find("violin");
    g_autoptr(MeloDocument) result = melo_analyse(
        &(MeloAnalysis){.source = source, .to_us = MELO_TIME_MAX, .profile = profile, .fixed = fixed},
        profile->run, NULL);
    const MeloEvents *notes = melo_document_tier_named(result, "notes")->events;
    g_assert_cmpuint(melo_events_count(notes), ==, 1);
    g_assert_cmpfloat_with_epsilon(melo_events_at(notes, 0)->hz, 220, 0.1);
}

int main(int argc, char **argv)
{
    melo_test_init(&argc, &argv);
    g_test_add_func("/violin/harmonic-sum", test_harmonic_sum);
    g_test_add_func("/violin/descriptors", test_descriptors);
    g_test_add_func("/violin/at-most-two", test_at_most_two);
    g_test_add_func("/violin/second-note", test_second_note);
    g_test_add_func("/violin/intonation", test_intonation);
    g_test_add_func("/violin/isolate", test_isolate);
    g_test_add_func("/violin/hand-pitch", test_hand_pitch);
    return g_test_run();
}
