#include "analysis/didjeridu/bore.h"
#include "analysis/didjeridu/component-sticks.h"
#include "analysis/didjeridu/didjeridu.h"
#include "dsp/statistics.h"
#include "playback/synth.h"
#include "support/support.h"

enum {
    RATE = 16000,
    COUNT = 8 * RATE,
    STROKES = 14
};

static void test_cylinder(void)
{
    MeloBore bore;
    g_assert_true(melo_bore_from_pitches(70, 210, &bore));
    g_assert_cmpfloat_with_epsilon(bore.length_metres, 346.0 / (4 * 70), 1e-6);
    g_assert_cmpfloat_with_epsilon(bore.taper, 1, 1e-6);
    g_assert_false(melo_bore_from_pitches(70, 140, &bore));
    g_assert_false(melo_bore_from_pitches(70, 350, &bore));
    g_assert_false(melo_bore_from_pitches(0, 0, &bore));
}

static void test_cone_resonates_at_both_pitches(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(8);
    for (int i = 0; i < 100; i++) {
        const double drone_hz = g_rand_double_range(random, 50, 100),
                     hz[] = {drone_hz, drone_hz * g_rand_double_range(random, 2.1, 3.3)};
        MeloBore bore;
        g_assert_true(melo_bore_from_pitches(hz[0], hz[1], &bore));
        for (int mode = 0; mode < 2; mode++) {
            const double phase = 2 * G_PI * hz[mode] / 346 * bore.length_metres;
            g_assert_cmpfloat_with_epsilon((bore.taper - 1) * sin(phase) + phase * cos(phase), 0, 1e-5);
        }
    }
}

static MeloTime stroke_us(int index)
{
    return (400 + 513 * index) * MELO_MS;
}

static MeloDocument *score(void)
{
    static const char *const labels[] = {MELO_DRONE_LABEL, MELO_TOOT_LABEL, MELO_DRONE_LABEL,
                                         MELO_CALL_LABEL};
    MeloDocument *document = melo_document_new();
    MeloTier *notes = melo_document_add_tier(document, MELO_DIDJERIDU_TIER, MELO_TIER_NOTES),
             *sticks = melo_document_add_tier(document, MELO_CLAPSTICKS_TIER, MELO_TIER_STROKES);
    notes->profile = sticks->profile = melo_intern("didjeridu");
    for (int i = 0; i < 8; i++)
        melo_document_add_event(document, notes->id,
                                &(MeloEvent){.start_us = i * MELO_SECOND,
                                             .end_us = (i + 1) * MELO_SECOND,
                                             .label = labels[i % 4],
                                             .hz = i % 4 == 1 ? 180 : 70});
    for (int i = 0; i < STROKES; i++)
        melo_document_add_event(document, sticks->id,
                                &(MeloEvent){.start_us = stroke_us(i), .end_us = stroke_us(i)});
    return document;
}

static float *rendered(const MeloDocument *document)
{
    float *samples = g_new0(float, COUNT);
    melo_synth_add(document, NULL, RATE, 0, COUNT, samples);
    return samples;
}

static void test_sound_is_the_same_in_pieces(void)
{
    g_autoptr(MeloDocument) document = score();
    g_autoptr(GRand) random = g_rand_new_with_seed(3);
    g_autofree float *whole = rendered(document);
    g_autofree float *pieces = g_new0(float, COUNT);
    for (int first = 0, count; first < COUNT; first += count) {
        count = g_rand_int_range(random, 1, 3000);
        melo_synth_add(document, NULL, RATE, first, MIN(count, COUNT - first), pieces + first);
    }
    g_assert_cmpfloat(melo_deviation(whole, COUNT), >, 0.03);
    for (int i = 0; i < COUNT; i++)
        g_assert_cmpfloat_with_epsilon(whole[i], pieces[i], 1e-5);
}

static MeloDocument *sticks_with_marks(const MeloAnalysis *analysis, const char *marks, GError **error)
{
    g_autoptr(MeloDocument) fixed = melo_document_new();
    MeloAnalysis marked = *analysis;
    melo_document_add_tier(fixed, MELO_CLAPSTICKS_TIER, MELO_TIER_STROKES)->detail = marks;
    marked.fixed = fixed;
    return melo_analyse(&marked, melo_transcribe_clapsticks, error);
}

static void test_strokes_follow_marks(void)
{
    g_autoptr(MeloDocument) document = score();
    g_autofree float *samples = rendered(document);
    g_autoptr(MeloSource) source = melo_source_new_samples(samples, COUNT, RATE);
    const MeloAnalysis analysis = {
        .source = source, .to_us = MELO_TIME_MAX, .profile = &melo_didjeridu_profile};
    g_autoptr(MeloSubspace) subspace = melo_subspace_new(&analysis, 0, NULL);
    const guint32 sticks = melo_components_matching(subspace, melo_document_tier_at(document, 1)->events);
    const char *marks = melo_marks_set("other=kept", subspace, sticks, false);
    guint32 read_back = 0;
    g_assert_true(melo_marks_get(marks, subspace, &read_back));
    g_assert_cmpuint(read_back, ==, sticks);
    g_assert_false(melo_marks_cover(marks, 1));
    g_assert_true(melo_marks_cover(melo_marks_set(marks, subspace, sticks, true), 1));
    g_assert_cmpstr(melo_marks_clear(marks), ==, "other=kept");

    g_autoptr(MeloDocument) found = sticks_with_marks(&analysis, marks, NULL);
    const MeloEvents *strokes = melo_document_tier_at(found, 0)->events;
    g_assert_cmpuint(melo_events_count(strokes) - melo_events_count_doubtful(strokes), ==, STROKES);
    for (int i = 0; i < STROKES; i++)
        g_assert_cmpint(llabs(melo_events_nearest(strokes, stroke_us(i))->start_us - stroke_us(i)), <,
                        2 * MELO_MS);
    g_autoptr(MeloDocument) none =
        sticks_with_marks(&analysis, melo_marks_set(marks, subspace, 0, false), NULL);
    g_assert_cmpuint(melo_events_count(melo_document_tier_at(none, 0)->events), ==, 0);
    g_autoptr(GError) error = NULL;
    g_assert_null(sticks_with_marks(&analysis, "_sticks=2:1:1:AAAA", &error));
    g_assert_error(error, MELO_ERROR, MELO_ERROR_INVALID);

    /* Heard alone, the sticks keep their strokes and lose the drone between them. */
    g_autoptr(MeloSource) alone = melo_subspace_sound(subspace, source, g_bit_nth_lsf(sticks, -1));
    g_autofree float *heard = g_new(float, COUNT);
    melo_source_read(alone, RATE, 0, COUNT, heard);
    float at_strokes = 0, between = 0;
    for (int i = 0; i < STROKES; i++) {
        const float *stroke = heard + melo_time_frame(stroke_us(i), RATE);
        at_strokes += melo_deviation(stroke, 300) / STROKES;
        between += melo_deviation(stroke + RATE / 4, 300) / STROKES;
    }
    g_assert_cmpfloat(at_strokes, >, 0.01);
    g_assert_cmpfloat(between, <, at_strokes / 5);
}

int main(int argc, char **argv)
{
    melo_test_init(&argc, &argv);
    g_test_add_func("/didjeridu/cylinder", test_cylinder);
    g_test_add_func("/didjeridu/cone-resonates-at-both-pitches", test_cone_resonates_at_both_pitches);
    g_test_add_func("/didjeridu/sound-is-the-same-in-pieces", test_sound_is_the_same_in_pieces);
    g_test_add_func("/didjeridu/strokes-follow-marks", test_strokes_follow_marks);
    return g_test_run();
}
