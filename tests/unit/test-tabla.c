#include "analysis/tabla/bands.h"
#include "analysis/tabla/listener.h"
#include "analysis/tabla/notation.h"
#include "analysis/tabla/sequence.h"
#include "analysis/tabla/voice.h"
#include "document/edits.h"
#include "document/merge.h"
#include "formats/format.h"
#include "playback/synth.h"
#include "score/bol-script.h"
#include "support/support.h"

enum {
    RATE = 16000
};

static MeloDocument *typed_document(const char *text, const char *tala, double bpm)
{
    g_autoptr(MeloTyped) typed = melo_typed_parse(text);
    MeloDocument *document = melo_document_new();
    melo_typed_add_tiers(typed, tala ? melo_metre_find(tala) : NULL, bpm, document);
    return document;
}

static float *rendered(const MeloDocument *document, gsize *count)
{
    *count = melo_time_frame(melo_document_length(document), RATE);
    float *samples = g_new0(float, *count);
    melo_synth_add(document, NULL, RATE, 0, *count, samples);
    return samples;
}

static const MeloEvent *bol_at(const MeloDocument *document, gsize index)
{
    return melo_events_at(melo_bols_tier(document)->events, index);
}

static void test_scripts(void)
{
    g_assert_cmpstr(melo_bol_devanagari("TiReKiTe"), ==, "तिरकिट");
    g_assert_cmpstr(melo_bol_devanagari("dhin"), ==, "धिं");
    g_assert_cmpstr(melo_bol_devanagari("thom"), ==, "thom");
    for (int bol = 0; bol < MELO_BOL_COUNT; bol++)
        g_assert_cmpint(melo_bol_parse(melo_bol_devanagari(melo_bol_name(bol))), ==, bol);
    g_autoptr(MeloDocument) document = typed_document("tina DhaXyzGe", NULL, 60);
    const char *const labels[] = {"Ti", "Na", "Dha", "Xyz", "Ge"};
    for (gsize i = 0; i < G_N_ELEMENTS(labels); i++) {
        g_assert_cmpstr(bol_at(document, i)->label, ==, labels[i]);
        g_assert_cmpfloat(bol_at(document, i)->confidence, ==, i != 3);
    }
}

static void test_words(void)
{
    g_autoptr(MeloDocument) document = typed_document("Dha TeTeKeTe - Te - Te", NULL, 120);
    g_autoptr(GArray) events = melo_event_array_new();
    for (gsize i = 0; bol_at(document, i); i++) {
        g_array_append_vals(events, bol_at(document, i), 1);
        melo_event_array_at(events, i)->origin = MELO_ORIGIN_MACHINE;
    }
    melo_bols_spell(events, true);
    const char *const spellings[] = {"Dha", "Ti", "Re", "Ki", "Te", "Te", "Te"};
    for (gsize i = 0; i < G_N_ELEMENTS(spellings); i++)
        g_assert_cmpstr(melo_bol_spelling(melo_event_array_at(events, i)), ==, spellings[i]);
    MeloEvent *second = melo_event_array_at(events, 2);
    g_assert_cmpstr(melo_detail_get(second->detail, "word"), ==, "TiReKiTe");
    second->label = "Na";
    g_assert_cmpstr(melo_bol_spelling(second), ==, "Na");
}

static void test_any_phrase_survives_writing(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(4);
    for (int trial = 0; trial < 20; trial++) {
        g_autoptr(GString) text = g_string_new("Dha");
        for (int matra = 0; matra < 20; matra++) {
            g_string_append_c(text, ' ');
            for (int parts = g_rand_int_range(random, 1, 5); parts > 0; parts--)
                g_string_append(text, g_rand_int_range(random, 0, 5)
                                          ? melo_bol_name(g_rand_int_range(random, 0, MELO_BOL_COUNT))
                                          : "-");
        }
        g_autoptr(MeloDocument) first = typed_document(text->str, "rupak", 60);
        const char *path = melo_test_path("phrase.bols");
        g_assert_true(melo_format_write(melo_format_find("bols"),
                                        &(MeloExport){first, path, trial % 2 ? "script=devanagari" : NULL},
                                        NULL, NULL));
        g_autoptr(MeloDocument) second = melo_format_read(path, NULL, NULL, NULL);
        g_assert_cmpuint(melo_events_count(melo_bols_tier(first)->events), ==,
                         melo_events_count(melo_bols_tier(second)->events));
        for (gsize i = 0; bol_at(first, i); i++) {
            g_assert_cmpstr(bol_at(first, i)->label, ==, bol_at(second, i)->label);
            g_assert_cmpint(bol_at(first, i)->start_us, ==, bol_at(second, i)->start_us);
        }
    }
}

enum {
    NAMES = 3,
    STROKES = 6,
    PAIRS = NAMES * NAMES
};

static void emit(gsize stroke, float *likelihoods, gconstpointer data)
{
    memcpy(likelihoods, (const float *)data + stroke * PAIRS, PAIRS * sizeof(float));
}

static void test_decoding_agrees_with_trying_every_path(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(5);
    for (int order = 3; order <= 4; order++) {
        float transitions[PAIRS * PAIRS], likelihoods[STROKES * PAIRS], chances[STROKES * NAMES];
        for (int i = 0; i < PAIRS * PAIRS; i++)
            transitions[i] = likelihoods[i % (STROKES * PAIRS)] = g_rand_double_range(random, 0.05, 1);
        int path[STROKES], best[STROKES] = {0};
        g_assert_true(melo_sequence_decode(&(MeloSequenceModel){NAMES, order, transitions, emit, likelihoods},
                                           STROKES, chances, path, NULL, NULL));
        double sums[STROKES * NAMES] = {0}, total = 0, top = 0;
        /* A path's digits are the unheard strokes before the first, and then the strokes. */
        for (int digits = 0; digits < lround(pow(NAMES, STROKES + order - 1)); digits++) {
            int names[STROKES];
            double chance = 1;
            for (int t = STROKES, rest = digits; t-- > 0; rest /= NAMES) {
                names[t] = rest % NAMES;
                chance *=
                    transitions[rest % lround(pow(NAMES, order))] * likelihoods[t * PAIRS + rest % PAIRS];
            }
            for (int t = 0; t < STROKES; t++)
                sums[t * NAMES + names[t]] += chance;
            total += chance;
            if (chance > top)
                memcpy(best, names, sizeof best);
            top = fmax(top, chance);
        }
        g_assert_cmpmem(path, sizeof path, best, sizeof best);
        for (int i = 0; i < STROKES * NAMES; i++)
            g_assert_cmpfloat_with_epsilon(chances[i], sums[i] / total, 1e-4);
    }
}

static void test_bands_measure_two_tones(void)
{
    float samples[RATE / 4];
    for (gsize i = 0; i < G_N_ELEMENTS(samples); i++)
        samples[i] = 2 * sin(2 * G_PI * 90 * i / RATE) + sin(2 * G_PI * 820 * i / RATE);
    g_autoptr(MeloFft) fft = melo_stroke_fft_new();
    const MeloBandFeatures features = melo_stroke_bands(fft, samples, G_N_ELEMENTS(samples));
    g_assert_cmpfloat_with_epsilon(features.bands[0].mean_hz, 90, 2);
    g_assert_cmpfloat_with_epsilon(features.bands[3].mean_hz, 820, 2);
    g_assert_cmpfloat_with_epsilon(features.bands[0].weight, 0.8, 0.02);
}

static void test_sound_is_the_same_however_cut(void)
{
    g_autoptr(MeloDocument) document = typed_document("Dha TiReKiTe Dhin -Tun Na", NULL, 200);
    g_autoptr(GRand) random = g_rand_new_with_seed(6);
    gsize count;
    g_autofree float *whole = rendered(document, &count), *pieces = g_new0(float, count);
    for (gsize first = 0, size; first < count; first += size) {
        size = g_rand_int_range(random, 1, 3000);
        melo_synth_add(document, NULL, RATE, first, MIN(size, count - first), pieces + first);
    }
    g_assert_cmpfloat(fabsf(whole[40]), >, 0);
    for (gsize i = 0; i < count; i++)
        g_assert_cmpfloat_with_epsilon(whole[i], pieces[i], 1e-6);
}

static void test_corrections_spread_to_like_strokes(void)
{
    g_autoptr(GString) text = g_string_new("-");
    for (int i = 0; i < 8; i++)
        g_string_append(text, " Na Tun Ge");
    g_autoptr(MeloDocument) played = typed_document(text->str, NULL, 150);
    gsize count;
    g_autofree float *samples = rendered(played, &count);
    g_autoptr(MeloDocument) heard = melo_test_analyse("tabla", NULL, samples, count, RATE);
    g_autoptr(MeloSource) source = melo_source_new_samples(samples, count, RATE);
    const MeloProfile *tabla = melo_profile_find("tabla");
    const MeloAnalysis analysis = {
        .source = source, .to_us = MELO_TIME_MAX, .profile = tabla, .fixed = heard};
    g_autoptr(GError) error = NULL;
    g_assert_null(melo_analyse(&analysis, tabla->adapt, &error));
    g_assert_error(error, MELO_ERROR, MELO_ERROR_USAGE);
    g_assert_cmpuint(melo_events_count(melo_bols_tier(heard)->events), ==, 24);
    for (int i = 0; i < 3; i++)
        g_assert_true(melo_edit_rename(heard, bol_at(heard, 4 + 3 * i)->id, "thom", NULL));
    g_autoptr(MeloDocument) result = melo_analyse(&analysis, tabla->adapt, NULL);
    melo_merge_analysis(heard, result, 0, MELO_TIME_MAX);
    for (int i = 0; i < 24; i++)
        g_assert_cmpint(g_str_equal(bol_at(heard, i)->label, "thom"), ==, i % 3 == 1);
    g_assert_cmpint(bol_at(heard, 4)->origin, ==, MELO_ORIGIN_HAND);
}

static void collect(const MeloLiveStroke *stroke, gpointer strokes)
{
    g_array_append_vals(strokes, stroke, 1);
}

static void test_listener_names_strokes_as_they_come(void)
{
    g_autoptr(MeloDocument) played = typed_document("- Na Ge Na Ge Na Ge -", NULL, 120);
    gsize count;
    g_autofree float *samples = rendered(played, &count);
    for (gsize piece = 37; piece < 10000; piece *= 100) {
        g_autoptr(MeloListener) listener = melo_listener_new(RATE, NULL, NULL);
        g_autoptr(GArray) strokes = g_array_new(FALSE, FALSE, sizeof(MeloLiveStroke));
        for (gsize first = 0; first < count; first += piece)
            melo_listener_feed(listener, samples + first, MIN(piece, count - first), collect, strokes);
        g_assert_cmpuint(strokes->len, ==, 6);
        for (guint i = 0; i < strokes->len; i++) {
            const MeloLiveStroke *stroke = &g_array_index(strokes, MeloLiveStroke, i);
            g_assert_cmpint(melo_bol_family(melo_bol_parse(stroke->name)), ==,
                            melo_bol_family(melo_bol_parse(bol_at(played, i)->label)));
            g_assert_cmpint(ABS(stroke->time_us - bol_at(played, i)->start_us), <, 10 * MELO_MS);
            g_assert_cmpint(stroke->delay_us, <, 40 * MELO_MS);
        }
    }
}

int main(int argc, char **argv)
{
    melo_test_init(&argc, &argv);
    g_test_add_func("/tabla/scripts", test_scripts);
    g_test_add_func("/tabla/words", test_words);
    g_test_add_func("/tabla/any-phrase-survives-writing", test_any_phrase_survives_writing);
    g_test_add_func("/tabla/decoding-agrees-with-trying-every-path",
                    test_decoding_agrees_with_trying_every_path);
    g_test_add_func("/tabla/bands-measure-two-tones", test_bands_measure_two_tones);
    g_test_add_func("/tabla/sound-is-the-same-however-cut", test_sound_is_the_same_however_cut);
    g_test_add_func("/tabla/corrections-spread-to-like-strokes", test_corrections_spread_to_like_strokes);
    g_test_add_func("/tabla/listener-names-strokes-as-they-come", test_listener_names_strokes_as_they_come);
    return g_test_run();
}
