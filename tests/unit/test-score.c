/* Properties of scores made from random documents. */
#include "score/cells.h"
#include "score/notation.h"
#include "score/pages.h"
#include "score/staff.h"
#include "support/support.h"

enum {
    NOTES = 60
};

static void add_beats(MeloDocument *document, GRand *random)
{
    static const char *const metres[] = {"4/4", "3/4", "6/8", "2+2+3", "tintal", "3/2", "13", "free", "free"};
    const MeloId tier = melo_document_add_tier(document, "beats", MELO_TIER_BEATS)->id;
    MeloTime time_us = g_rand_int_range(random, 0, 4000) * MELO_MS;
    for (int i = g_rand_int_range(random, 0, 50); i > 0; i--) {
        const char *detail =
            g_rand_int_range(random, 0, 8)
                ? NULL
                : melo_grid_mark_metre(
                      NULL, melo_metre_find(metres[g_rand_int_range(random, 0, G_N_ELEMENTS(metres))]),
                      g_rand_int_range(random, 0, 2));
        melo_document_add_event(document, tier,
                                &(MeloEvent){.start_us = time_us, .end_us = time_us, .detail = detail});
        time_us += g_rand_int_range(random, 350, 700) * MELO_MS + 1;
    }
}

/* Notes near each other differ in pitch, so that none hides another in a chord. */
static MeloDocument *random_document(guint32 seed)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    MeloDocument *document = melo_document_new();
    const MeloId notes = melo_document_add_tier(document, "notes", MELO_TIER_NOTES)->id;
    MeloTime time_us = g_rand_int_range(random, 0, 3000) * MELO_MS;
    for (int i = 0; i < NOTES; i++) {
        const char *detail = g_rand_int_range(random, 0, 20) ? NULL : "written-length=3/7";
        melo_document_add_event(document, notes,
                                &(MeloEvent){.start_us = time_us,
                                             .end_us = time_us + g_rand_int_range(random, 20, 600) * MELO_MS,
                                             .hz = melo_hz(100.0 * (i * 5 % 23), 220),
                                             .detail = detail,
                                             .comment = i % 25 ? NULL : "A comment"});
        time_us += g_rand_int_range(random, 60, i % 10 ? 500 : 3000) * MELO_MS;
    }
    add_beats(document, random);
    return document;
}

static void check_part(const MeloStaves *staves)
{
    const MeloPart *part = staves->parts;
    gint64 tick = 0;
    int attacks = 0;
    bool in_tuplet = false;
    for (guint i = 0; i < part->chords->len; i++) {
        const MeloChord *chord = melo_chord_at(part, i);
        const MeloBar *bar = melo_bar_at(staves->bars, chord->bar);
        g_assert_cmpint(chord->start, ==, tick);
        tick += chord->length;
        g_assert_cmpint(tick, <=, bar->start + bar->length);
        const gint64 written = (gint64)chord->value * (2 + chord->dots) / 2 * MAX(chord->normal, 1);
        g_assert_cmpint(written * MELO_TICKS_PER_BEAT, ==,
                        chord->length * melo_bar_signature(bar).beat_value * MAX(chord->actual, 1));
        g_assert_cmpint(chord->value & (chord->value - 1), ==, 0);
        g_assert_false(in_tuplet && chord->starts_tuplet);
        in_tuplet |= chord->starts_tuplet;
        g_assert_true(in_tuplet == (chord->actual > 0));
        in_tuplet &= !chord->ends_tuplet;
        for (int head = 0; head < chord->head_count; head++)
            attacks += !chord->heads[head].continues;
    }
    g_assert_cmpint(tick, ==, staves->bars->length);
    g_assert_cmpint(attacks, ==, NOTES);
}

static void test_staves_add_up_and_keep_every_note(void)
{
    for (guint32 seed = 0; seed < 300; seed++) {
        g_autoptr(MeloDocument) document = random_document(seed);
        g_autoptr(MeloScore) score = melo_score_new_staff(document, NULL, 0, 0);
        g_autoptr(MeloStaves) staves = melo_staves_new(score, NULL, NULL);
        check_part(staves);
    }
}

static void test_cells_hold_every_event_once(void)
{
    for (guint32 seed = 0; seed < 300; seed++) {
        g_autoptr(MeloDocument) document = random_document(seed);
        g_autoptr(MeloScore) score = melo_score_new(document, NULL, "notation=sargam", 0, 0);
        MeloCells *cells = melo_cells_new(score, seed % 2);
        g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
        for (guint i = 0; i < cells->slots->len; i++)
            if (melo_slot_at(cells, i)->starts)
                g_assert_true(g_hash_table_add(seen, (gpointer)melo_slot_at(cells, i)->event));
        g_assert_cmpuint(g_hash_table_size(seen), ==, NOTES);
        melo_cells_free(cells);
    }
}

static bool was_drawn(const MeloEasel *easel, MeloId id)
{
    for (guint i = 0; i < easel->hits->len; i++)
        if (g_array_index(easel->hits, MeloHit, i).id == id)
            return true;
    return false;
}

static void test_strips_show_what_is_in_view(void)
{
    static const char *const notations[] = {"notation=proportional", "notation=bhatkhande", "notation=sargam",
                                            "notation=staff"};
    g_autoptr(MeloEasel) easel = melo_easel_new();
    g_autoptr(GArray) hits = easel->hits = g_array_new(FALSE, FALSE, sizeof(MeloHit));
    cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_RGB24, 8, 8);
    for (guint32 seed = 0; seed < 80; seed++) {
        g_autoptr(MeloDocument) document = random_document(seed);
        g_autoptr(MeloScore) score = melo_score_new_view(document, 0, notations[seed % 4]);
        const MeloStrip strip = {seed % 20 * MELO_SECOND, (seed % 20 + 6) * MELO_SECOND, 600, 100, 90};
        score->from_us = strip.from_us - MELO_SECOND;
        score->to_us = strip.to_us + MELO_SECOND;
        easel->cr = cairo_create(image);
        g_array_set_size(hits, 0);
        melo_notation_class(score->notation)->draw_strip(score, easel, strip);
        g_assert_cmpint(cairo_status(easel->cr), ==, CAIRO_STATUS_SUCCESS);
        cairo_destroy(easel->cr);
        const MeloEvent *note;
        for (gsize i = melo_events_first_from(score->lead->events, strip.from_us);
             (note = melo_events_at(score->lead->events, i)) && note->start_us < strip.to_us; i++)
            g_assert_true(was_drawn(easel, note->id));
    }
    cairo_surface_destroy(image);
}

static void test_spelling_keeps_the_pitch(void)
{
    static const int semitones[7] = {0, 2, 4, 5, 7, 9, 11};
    for (int fifths = -7; fifths <= 7; fifths++)
        for (int quarter = 2 * 24; quarter < 2 * 110; quarter++) {
            const MeloSpeller speller = {.fifths = fifths, .a4_hz = 440, .uses_quarters = true};
            const MeloSpelling pitch = melo_spell(&speller, melo_hz(50.0 * quarter - 6900, 440));
            g_assert_cmpint(2 * (12 * (pitch.degree / 7 + 1) + semitones[pitch.degree % 7]) + pitch.quarters,
                            ==, quarter);
            g_assert_cmpint(abs(pitch.quarters), <=, 3);
        }
    g_assert_true(melo_spelling_letter(melo_spell(&(MeloSpeller){.fifths = 2, .a4_hz = 440}, 369.99)) == 'F');
    g_assert_true(melo_spelling_letter(melo_spell(&(MeloSpeller){.fifths = -4, .a4_hz = 440}, 369.99)) ==
                  'G');
}

static void test_cancelled_layout_fails(void)
{
    g_autoptr(MeloDocument) document = random_document(1);
    g_autoptr(MeloProgress) progress = melo_progress_new();
    g_autoptr(GError) error = NULL;
    g_cancellable_cancel(melo_progress_cancellable(progress));
    g_assert_null(
        melo_pages_new(melo_score_new(document, NULL, "notation=sargam", 0, 0), NULL, progress, &error));
    g_assert_error(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
}

int main(int argc, char **argv)
{
    melo_test_init(&argc, &argv);
    g_test_add_func("/score/staves-add-up-and-keep-every-note", test_staves_add_up_and_keep_every_note);
    g_test_add_func("/score/cells-hold-every-event-once", test_cells_hold_every_event_once);
    g_test_add_func("/score/strips-show-what-is-in-view", test_strips_show_what_is_in_view);
    g_test_add_func("/score/spelling-keeps-the-pitch", test_spelling_keeps_the_pitch);
    g_test_add_func("/score/cancelled-layout-fails", test_cancelled_layout_fails);
    return g_test_run();
}
