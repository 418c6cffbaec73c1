#include "score/quantise.h"
#include "support/support.h"

enum {
    BEAT = MELO_TICKS_PER_BEAT
};

typedef struct {
    MeloDocument *document;
    MeloId notes;
    MeloGrid *grid;
    double beat_seconds;
} Piece;

static Piece new_piece(const char *metre, int beats, double beat_seconds)
{
    Piece piece = {melo_document_new(), .beat_seconds = beat_seconds};
    piece.notes = melo_document_add_tier(piece.document, "notes", MELO_TIER_NOTES)->id;
    const MeloId tier = melo_document_add_tier(piece.document, "beats", MELO_TIER_BEATS)->id;
    for (int i = 0; i <= beats; i++) {
        const MeloTime time_us = melo_time(1 + i * beat_seconds);
        melo_document_add_event(
            piece.document, tier,
            &(MeloEvent){.start_us = time_us,
                         .end_us = time_us,
                         .detail = i ? NULL : melo_grid_mark_metre(NULL, melo_metre_find(metre), 0)});
    }
    piece.grid = melo_grid_new(melo_document_tier(piece.document, tier));
    return piece;
}

static void clear_piece(Piece *piece)
{
    melo_document_unref(piece->document);
    melo_grid_free(piece->grid);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Piece, clear_piece)

static void add_note(const Piece *piece, double beat, double length, const char *detail)
{
    melo_document_add_event(piece->document, piece->notes,
                            &(MeloEvent){.start_us = melo_time(1 + beat * piece->beat_seconds),
                                         .end_us = melo_time(1 + (beat + length) * piece->beat_seconds),
                                         .hz = 440,
                                         .detail = detail});
}

static void assert_written(const Piece *piece, const char *expected)
{
    g_autoptr(GArray) all = melo_quantise(melo_document_tier(piece->document, piece->notes), piece->grid);
    g_autoptr(GString) text = g_string_new(NULL);
    for (guint i = 0; i < all->len; i++) {
        const MeloWritten *written = &g_array_index(all, MeloWritten, i);
        g_string_append(text, written->metred
                                  ? melo_intern_printf("%s:%s ", melo_ticks_text(written->position),
                                                       melo_ticks_text(written->length))
                                  : "free ");
    }
    g_assert_cmpstr(g_strchomp(text->str), ==, expected);
}

static void test_tuplets_rests_and_free_time(void)
{
    g_auto(Piece) piece = new_piece("4/4", 8, 0.6);
    for (int i = 0; i < 3; i++)
        add_note(&piece, i / 3.0, 0.3, NULL);
    for (int i = 0; i < 5; i++)
        add_note(&piece, 1 + i / 5.0, 0.2, NULL);
    add_note(&piece, 1.97, 1.1, NULL);
    add_note(&piece, 4.52, 1.4, NULL);
    add_note(&piece, 12, 1, NULL);
    assert_written(&piece, "0:1/3 1/3:1/3 2/3:1/3 1:1/5 6/5:1/5 7/5:1/5 8/5:1/5 9/5:1/5 2:1 9/2:3/2 free");
}

static void test_swing_is_written_even(void)
{
    g_auto(Piece) piece = new_piece("hornpipe", 4, 0.4);
    add_note(&piece, 0, 0.63, NULL);
    add_note(&piece, 0.63, 0.37, NULL);
    add_note(&piece, 1, 0.5, NULL);
    add_note(&piece, 1.5, 0.5, NULL);
    assert_written(&piece, "0:1/2 1/2:1/2 1:1/2 3/2:1/2");
}

static void test_details_steer(void)
{
    g_auto(Piece) piece = new_piece("4/4", 8, 0.5);
    add_note(&piece, 0.25, 0.75, "attack-lead=0.125");
    add_note(&piece, 2.1, 1, "written-offset=-1/3;written-length=4/3");
    add_note(&piece, 4, 2, NULL);
    add_note(&piece, 4.04, 1.96, NULL);
    assert_written(&piece, "0:1 5/3:4/3 4:2 4:2");
}

/* Usual rhythms, each beat leaning 15 ms and each note straying 12 ms more, as a good player's do. */
static void test_played_rhythms_come_back(void)
{
    enum {
        BEATS = 600
    };

    static const char *const rhythms[] = {"x", "xx", "xx", "xxxx", "x.xx", "xxx.", "x..x", "xxx", ".x"};
    g_autoptr(GRand) random = g_rand_new_with_seed(9);
    g_auto(Piece) piece = new_piece("4/4", BEATS, 0.55);
    g_autoptr(GArray) meant = g_array_new(FALSE, FALSE, sizeof(gint64));
    for (int beat = 0; beat < BEATS; beat++) {
        const char *rhythm = rhythms[g_rand_int_range(random, 0, G_N_ELEMENTS(rhythms))];
        const double lean = g_rand_double_range(random, -0.026, 0.026);
        for (gint64 part = 0, parts = (gint64)strlen(rhythm); part < parts; part++) {
            const gint64 ticks = (gint64)beat * BEAT + part * BEAT / parts;
            if (rhythm[part] != 'x')
                continue;
            add_note(&piece,
                     (double)ticks / BEAT +
                         (lean + g_rand_double_range(random, -0.021, 0.021)) / piece.beat_seconds,
                     0.15, NULL);
            g_array_append_val(meant, ticks);
        }
    }
    const MeloTier *tier = melo_document_tier(piece.document, piece.notes);
    g_autoptr(GArray) all = melo_quantise(tier, piece.grid);
    guint right = 0;
    for (guint i = 0; i < all->len; i++) {
        right += g_array_index(all, MeloWritten, i).position == g_array_index(meant, gint64, i);
        g_assert_cmpint(g_array_index(all, MeloWritten, i).length, >, 0);
    }
    g_test_message("%u of %u places are right", right, all->len);
    g_assert_cmpfloat(right, >, 0.97 * all->len);
    for (guint first = 0; first + 7 < all->len; first += 53) {
        g_autoptr(GArray) part = melo_quantise_part(tier, piece.grid, first, first + 7);
        g_assert_cmpuint(part->len, ==, 7);
        for (guint i = 0; i < part->len; i++) {
            g_assert_cmpint(g_array_index(part, MeloWritten, i).position, ==,
                            g_array_index(all, MeloWritten, first + i).position);
            g_assert_cmpint(g_array_index(part, MeloWritten, i).length, ==,
                            g_array_index(all, MeloWritten, first + i).length);
        }
    }
}

int main(int argc, char **argv)
{
    melo_test_init(&argc, &argv);
    g_test_add_func("/quantise/tuplets-rests-and-free-time", test_tuplets_rests_and_free_time);
    g_test_add_func("/quantise/swing-is-written-even", test_swing_is_written_even);
    g_test_add_func("/quantise/details-steer", test_details_steer);
    g_test_add_func("/quantise/played-rhythms-come-back", test_played_rhythms_come_back);
    return g_test_run();
}
