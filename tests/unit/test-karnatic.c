#include "analysis/karnatic/karnatic.h"
#include "analysis/karnatic/notation.h"
#include "analysis/karnatic/recurrences.h"
#include "document/edits.h"
#include "document/merge.h"
#include "dsp/statistics.h"
#include "dsp/wavelet.h"
#include "support/support.h"

enum {
    SVARA_FRAMES = 40
};

#define TONIC_HZ 150.0

/* Each svara as its letter, octave and units, such as "N-1:2". */
static const char *summary(const char *text, const char *dialect)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(MeloNotation) notation = melo_notation_read(text, "text", dialect, &error);
    g_assert_no_error(error);
    g_autoptr(GString) out = g_string_new(NULL);
    for (guint i = 0; i < notation->svaras->len; i++) {
        const MeloWritten *svara = melo_notation_at(notation, i);
        g_string_append_printf(out, "%s%c%d:%g", i ? " " : "", MELO_SVARA_LETTERS[svara->letter],
                               svara->octave, svara->units);
    }
    return melo_intern(out->str);
}

static void test_dialects(void)
{
    static const char *const cases[][3] = {
        {"n. , s r2 | ; S' ||", "dot-lower", "N-1:2 S0:1 R0:3 S1:1"},
        {"N.S(RG)-S^,", NULL, "N-1:1 S0:1 R0:0.5 G0:0.5 S1:2"},
        {"Ṇ s Ṡ. p..", NULL, "N-1:1 S0:1 S1:2 P0:3"},
        {"n-S R,,G S+", NULL, "N-1:0.5 S0:0.5 R0:0.75 G0:0.25 S1:1"},
        {".N S S.", NULL, "N-1:1 S0:1 S1:1"},
        {"P d n S’", "capitals", "P0:2 D0:1 N0:1 S1:2"},
        {"1. sa ri, ga dha", NULL, "S0:1 R0:2 G0:1 D0:1"},
        {"Arohanam:\nS R G\n\nP D\nma ga\n", NULL, "P0:1 D0:1"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++)
        g_assert_cmpstr(summary(cases[i][0], cases[i][1]), ==, cases[i][2]);
}

static void test_any_text_is_read_or_refused(void)
{
    static const char *const pieces[] = {"S", "r", "G2", "Ṡ",   "ḍ",        ".", ",",   ";",  "'",
                                         "+", "-", "(",  ")",   "|",        " ", " ",   "\n", "x",
                                         "{", ":", "sa", "tha", "sahitya:", "ஸ", "\xff"};
    g_autoptr(GRand) chance = g_rand_new_with_seed(5);
    int read = 0;
    for (int round = 0; round < 1500; round++) {
        g_autoptr(GString) text = g_string_new(NULL);
        for (int i = g_rand_int_range(chance, 0, 24); i > 0; i--)
            g_string_append(text, pieces[g_rand_int_range(chance, 0, round % 2 ? 17 : G_N_ELEMENTS(pieces))]);
        g_autoptr(GError) error = NULL;
        g_autoptr(MeloNotation) notation =
            melo_notation_read(text->str, "text", melo_dialect_choices[round % 6].id, &error);
        g_assert_true(!notation != !error);
        g_autofree char *valid = g_utf8_make_valid(text->str, -1);
        for (guint i = 0; notation && i < notation->svaras->len; i++) {
            const MeloWritten *svara = melo_notation_at(notation, i);
            g_autofree char *typed =
                g_utf8_normalize(g_utf8_offset_to_pointer(valid, svara->offset), -1, G_NORMALIZE_NFD);
            g_assert_cmpint(melo_letter_index((guchar)*typed), ==, svara->letter);
            g_assert_true(svara->units > 0 && svara->line < notation->lines);
        }
        read += notation != NULL;
    }
    g_assert_cmpint(read, >, 300);
}

static void test_ragas_and_talas(void)
{
    static const char *const spellings[][2] = {{"Shankarabharanam", "sankarabharanam"},
                                               {"THODI", "todi"},
                                               {"Reethigowla", "ritigaula"},
                                               {"śrī", "sri"},
                                               {"shri ranjani", "sriranjani"},
                                               {"Mohana", "mohanam"},
                                               {"Kannada", "kannada"},
                                               {"Kaanada", "kanada"},
                                               {"65", "kalyani"},
                                               {"Hamsadhwani", "hamsadhvani"},
                                               {"Mayamalava Gowla", "mayamalavagaula"}};
    for (gsize i = 0; i < G_N_ELEMENTS(spellings); i++)
        g_assert_cmpstr(melo_raga_find(spellings[i][0], NULL)->id, ==, spellings[i][1]);
    g_assert_null(melo_raga_faults());
    guint count = 0;
    for (const MeloRaga *raga; (raga = melo_raga_at(count)); count++)
        g_assert_true(melo_raga_find(raga->name, NULL) == raga);
    g_assert_cmpuint(count, >=, 72 + 60);
    for (int mela = 1; mela <= 72; mela++)
        g_assert_cmpint(melo_raga_find(melo_intern_printf("%d", mela), NULL)->mela, ==, mela);
    g_assert_cmpint(melo_raga_find("S R1 M2 P N3", NULL)->count, ==, 5);
    g_assert_cmpint(melo_tala_find("Mishra Chapu", NULL)->beats, ==, 7);
    g_assert_cmpint(melo_tala_find("atta", NULL)->beats, ==, 14);
    g_assert_cmpint(melo_tala_find("sankeerna dhruva", NULL)->beats, ==, 29);
}

static void test_wavelet_marks_dips_and_ignores_level(void)
{
    float values[400];
    for (int i = 0; i < 400; i++)
        values[i] = 1 - expf(-(float)((i - 190) * (i - 190)) / 40);
    g_autofree float *transform = melo_wavelet_transform(values, 400, 24);
    g_assert_cmpfloat(fabsf(transform[90]), <, 0.02f * fabsf(transform[190]));
    for (int i = 0; i < 400; i++)
        g_assert_cmpfloat(transform[i], >=, transform[190]);
}

/* Plain svaras, a digit of semitones each. */
static MeloCurve *sing(const char *semitones)
{
    MeloCurve *pitch = melo_pitch_curve_new(0, MELO_LEAD_HOP_US, strlen(semitones) * SVARA_FRAMES);
    for (gsize i = 0; i < pitch->frames; i++) {
        const int semitone = g_ascii_digit_value(semitones[i / SVARA_FRAMES]);
        melo_curve_row(pitch, i)[MELO_PITCH_HZ] = (float)melo_hz(100.0 * semitone, TONIC_HZ);
    }
    return pitch;
}

static void analyse(MeloDocument *document, const MeloCurve *pitch, MeloAnalyseFunc func,
                    const char *notation)
{
    const MeloAnalysis analysis = {.to_us = MELO_TIME_MAX,
                                   .options = "tonic=150;raga=mohanam",
                                   .profile = &melo_karnatic_profile,
                                   .fixed = document,
                                   .pitch = pitch,
                                   .notation = notation,
                                   .notation_name = "text"};
    g_autoptr(MeloDocument) result = melo_analyse(&analysis, func, NULL);
    g_assert_nonnull(result);
    melo_merge_analysis(document, result, 0, MELO_TIME_MAX);
}

static const MeloEvent *svara_at(const MeloDocument *document, gsize index)
{
    return melo_events_at(melo_svara_tier(document)->events, index);
}

static const char *letters_of(const MeloDocument *document)
{
    g_autoptr(GString) letters = g_string_new(NULL);
    for (gsize i = 0; svara_at(document, i); i++)
        g_string_append_c(letters, *svara_at(document, i)->label);
    return melo_intern(letters->str);
}

static void test_a_new_tonic_renames_all_but_the_hands(void)
{
    g_autoptr(MeloCurve) pitch = sing("27972797");
    g_autoptr(MeloDocument) document = melo_document_new();
    analyse(document, pitch, melo_karnatic_profile.run, NULL);
    g_assert_cmpstr(letters_of(document), ==, "RPDPRPDP");
    g_assert_true(melo_edit_change(document, svara_at(document, 0), NULL));
    document->tuning.reference_hz = melo_hz(-500, TONIC_HZ);
    g_assert_true(melo_karnatic_rename(document, NULL, NULL));
    g_assert_cmpstr(letters_of(document), ==, "RSRSPSRS");
    g_assert_cmpstr(melo_events_at(melo_document_tier_named(document, "phrases")->events, 0)->label, ==,
                    "rsrspsrs");
}

static void test_a_correction_spreads_to_its_like(void)
{
    g_autoptr(MeloCurve) pitch = sing("02720272");
    g_autoptr(MeloDocument) document = melo_document_new();
    analyse(document, pitch, melo_karnatic_profile.run, NULL);
    g_assert_cmpstr(letters_of(document), ==, "SRPRSRPR");
    g_assert_true(melo_edit_rename(document, svara_at(document, 1)->id, "ga", NULL));
    analyse(document, pitch, melo_karnatic_adapt, NULL);
    g_assert_cmpstr(svara_at(document, 5)->label, ==, "G3");
    g_assert_cmpstr(svara_at(document, 2)->label, ==, "P");
    g_assert_cmpstr(svara_at(document, 4)->label, ==, "S");
}

static void test_an_anchor_moves_the_svaras_around_it(void)
{
    g_autoptr(MeloCurve) pitch = sing("04777777402");
    g_autoptr(MeloDocument) first = melo_document_new(), again = melo_document_new();
    analyse(first, pitch, melo_karnatic_align, "S G P P P G S R");
    MeloEvent anchor = *svara_at(first, 3);
    anchor.start_us = 2530 * MELO_MS;
    anchor.end_us = 2870 * MELO_MS;
    g_assert_true(melo_edit_add(again, melo_document_add_tier(again, MELO_SVARA_TIER, MELO_TIER_NOTES)->id,
                                &anchor, NULL));
    analyse(again, pitch, melo_karnatic_align, "S G P P P G S R");
    g_assert_cmpstr(letters_of(again), ==, "SGPPPGSR");
    g_assert_cmpint(svara_at(again, 2)->end_us, ==, anchor.start_us);
    g_assert_cmpint(svara_at(again, 3)->origin, ==, MELO_ORIGIN_HAND);
    g_assert_cmpint(svara_at(again, 4)->start_us, ==, anchor.end_us);
}

static void test_recurrences(void)
{
    g_autoptr(MeloCurve) pitch = sing("0247999990247000074209");
    g_autoptr(GArray) found = melo_find_recurrences(pitch, 0, 1600 * MELO_MS, NULL, NULL);
    g_assert_cmpuint(found->len, ==, 1);
    g_assert_cmpint(ABS(melo_event_array_at(found, 0)->start_us - 3600 * MELO_MS), <, 100 * MELO_MS);
}

int main(int argc, char **argv)
{
    melo_test_init(&argc, &argv);
    g_test_add_func("/karnatic/dialects", test_dialects);
    g_test_add_func("/karnatic/any-text", test_any_text_is_read_or_refused);
    g_test_add_func("/karnatic/ragas-and-talas", test_ragas_and_talas);
    g_test_add_func("/karnatic/wavelet", test_wavelet_marks_dips_and_ignores_level);
    g_test_add_func("/karnatic/new-tonic", test_a_new_tonic_renames_all_but_the_hands);
    g_test_add_func("/karnatic/correction", test_a_correction_spreads_to_its_like);
    g_test_add_func("/karnatic/anchor", test_an_anchor_moves_the_svaras_around_it);
    g_test_add_func("/karnatic/recurrences", test_recurrences);
    return g_test_run();
}
