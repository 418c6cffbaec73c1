#include "document/beat-edits.h"
#include "document/edits.h"
#include "document/history.h"
#include "document/merge.h"
#include "document/pitch-edits.h"
#include "document/words.h"
#include "formats/format.h"
#include "support/support.h"

#define LENGTH_US (20 * MELO_SECOND)

static MeloDocument *new_transcription(void)
{
    MeloDocument *document = melo_document_new();
    g_autoptr(MeloCurve) pitch = melo_pitch_curve_new(0, 10000, 2000);
    for (gsize i = 0; i < pitch->frames; i++)
        melo_curve_row(pitch, i)[MELO_PITCH_HZ] = 220 + (int)(i / 50);
    melo_document_set_curve(document, pitch);
    MeloTier *tier = melo_document_add_tier(document, "notes", MELO_TIER_NOTES);
    tier->profile = melo_intern("voice");
    const MeloId notes = tier->id, beats = melo_document_add_tier(document, "beats", MELO_TIER_BEATS)->id;
    for (int i = 0; i < 40; i++) {
        const MeloTime start_us = i * LENGTH_US / 40;
        melo_document_add_event(document, notes,
                                &(MeloEvent){.start_us = start_us,
                                             .end_us = start_us + 400 * MELO_MS,
                                             .hz = 220 + i,
                                             .confidence = i / 40.0,
                                             .readings = {{NULL, 440 + i, 0.1}}});
        melo_document_add_event(document, beats,
                                &(MeloEvent){.start_us = start_us, .end_us = start_us, .confidence = 1});
    }
    return document;
}

static const char *random_text(GRand *random)
{
    static const char *const texts[] = {"",     "Dha",          "धिन",      "ஸ ரி-கா", "a \"b\" \\ c",
                                        "=1+1", "two\nlines\t", "50%; x=y", "F#4",     "\x01"};
    return melo_intern(texts[g_rand_int_range(random, 0, G_N_ELEMENTS(texts))]);
}

static bool random_edit(MeloDocument *draft, GRand *random)
{
    const MeloTier *tier =
        melo_document_tier_at(draft, g_rand_int_range(random, 0, melo_document_tier_count(draft)));
    const gsize index = g_rand_int_range(random, 0, melo_events_count(tier->events) + 1);
    const MeloEvent *picked = melo_events_at(tier->events, index),
                    *next = melo_events_at(tier->events, index + 1);
    MeloEvent event = picked ? *picked : (MeloEvent){0};
    const MeloId tier_id = tier->id, pair[2] = {event.id, next ? next->id : 0};
    const MeloTime at_us = g_rand_int_range(random, 0, LENGTH_US),
                   by_us = g_rand_int_range(random, -MELO_SECOND, MELO_SECOND);
    guint left_over;
    switch (g_rand_int_range(random, 0, 20)) {
    case 0:
        return melo_edit_add(draft, tier_id,
                             &(MeloEvent){.start_us = at_us,
                                          .end_us = at_us + by_us,
                                          .label = random_text(random),
                                          .hz = g_rand_double(random) * 900},
                             NULL);
    case 1:
        return melo_edit_delete(draft, event.id, NULL);
    case 2:
        return melo_edit_move(draft, pair, 2, by_us, g_rand_double(random) * 100, NULL);
    case 3:
        return melo_edit_step_pitch(draft, event.id, 1, NULL);
    case 4:
        return melo_edit_rename(draft, event.id, random_text(random), NULL);
    case 5:
        return melo_edit_take_reading(draft, event.id, 0, NULL);
    case 6:
        return melo_edit_split(draft, event.id, event.start_us + by_us / 3, NULL);
    case 7:
        return melo_edit_merge(draft, pair, 2, NULL);
    case 8:
        event.end_us += by_us;
        event.comment = random_text(random);
        event.detail = melo_detail_set(event.detail, "key", random_text(random));
        return melo_edit_change(draft, &event, NULL);
    case 9:
        return melo_edit_scale_pitch(draft, at_us, at_us + MELO_SECOND, 0, 1e4, by_us > 0 ? 2 : 0, NULL);
    case 10:
        return melo_edit_tap_beat(draft, tier_id, at_us, at_us - MELO_SECOND, NULL);
    case 11:
        return (by_us > 0 ? melo_edit_double_beats : melo_edit_halve_beats)(draft, tier_id, at_us,
                                                                            at_us + 3 * MELO_SECOND, NULL);
    case 12:
        return melo_edit_set_metre(draft, tier_id, at_us, melo_metre_find("2+2+3"), by_us > 0, NULL);
    case 13:
        return melo_edit_unmetre(draft, tier_id, at_us, at_us + MELO_SECOND, NULL);
    case 14:
        return melo_edit_lay_line(draft, melo_edit_words_tier(draft, tier_id, "lyrics"), event.id,
                                  random_text(random), &left_over, NULL);
    case 15:
        melo_edit_set_tuning(draft, &(MeloTuning){100 + g_rand_double(random) * 300,
                                                  melo_scale_equal(g_rand_int_range(random, 1, 54)),
                                                  g_rand_int_range(random, 0, MELO_NAMING_COUNT)});
        return true;
    case 16:
        draft->metadata.fields[g_rand_int_range(random, 0, MELO_FIELD_COUNT)] = random_text(random);
        return true;
    case 17:
        melo_document_move_tier(draft, melo_merge_copy_tier(draft, tier), 0);
        return true;
    case 18:
        melo_document_change_tier(draft, tier_id)->muted ^= true;
        return true;
    default:
        if (melo_document_tier_count(draft) > 3)
            melo_document_remove_tier(draft, tier_id);
        return true;
    }
}

static void assert_possible(const MeloDocument *document)
{
    const MeloTier *tier;
    const MeloEvent *event;
    for (guint t = 0; (tier = melo_document_tier_at(document, t)); t++)
        for (gsize i = 0; (event = melo_events_at(tier->events, i)); i++) {
            g_assert_cmpint(event->start_us, >=, 0);
            g_assert_cmpint(event->end_us, >=, event->start_us);
            if (i)
                g_assert_cmpint(event->start_us, >=,
                                melo_events_at(tier->events, i - 1)->start_us +
                                    (tier->kind == MELO_TIER_BEATS));
        }
}

static void assert_survives_saving(const MeloDocument *document)
{
    const char *path = melo_test_path("saved.melograph");
    g_autoptr(GError) error = NULL;
    melo_format_write(melo_format_for_output(path), &(MeloExport){document, path}, NULL, &error);
    g_autoptr(MeloDocument) reopened = error ? NULL : melo_format_read(path, NULL, NULL, &error);
    g_assert_no_error(error);
    g_assert_true(melo_document_equal(document, reopened));
    g_assert_cmpuint(reopened->last_id, ==, document->last_id);
}

static void test_any_edits_undo_and_save(void)
{
    for (guint32 seed = 1; seed <= 25; seed++) {
        g_autoptr(GRand) random = g_rand_new_with_seed(seed);
        g_autoptr(MeloHistory) history = melo_history_new();
        g_autoptr(MeloDocument) start = new_transcription();
        /* Built apart, so that it shares nothing that an edit could spoil in place. */
        g_autoptr(MeloDocument) untouched = new_transcription();
        int steps = 0;
        melo_history_reset(history, start, true);
        for (int i = 0; i < 150; i++) {
            g_autoptr(MeloDocument) draft = melo_history_draft(history);
            steps += random_edit(draft, random) && melo_history_commit(history, draft, "edit");
        }
        g_assert_cmpint(steps, >, 40);
        g_autoptr(MeloDocument) edited = melo_document_ref(melo_history_committed(history));
        assert_possible(edited);
        assert_survives_saving(edited);
        for (int i = 0; i < steps; i++)
            melo_history_undo(history);
        g_assert_true(melo_document_equal(melo_history_committed(history), untouched));
        g_assert_false(melo_history_is_modified(history));
        for (int i = 0; i < steps; i++)
            melo_history_redo(history);
        g_assert_true(melo_document_equal(melo_history_committed(history), edited));
    }
}

static const MeloEvents *events_of(const MeloDocument *document, const char *tier)
{
    return melo_document_tier_named(document, tier)->events;
}

static const MeloEvent *note(const MeloDocument *document, gsize index)
{
    return melo_events_at(events_of(document, "notes"), index);
}

static void test_analysis_keeps_hand_work(void)
{
    g_autoptr(MeloDocument) draft = new_transcription();
    g_autoptr(MeloDocument) again = new_transcription();
    const MeloId raised = note(draft, 3)->id, moved = note(draft, 8)->id;
    g_assert_true(melo_edit_step_pitch(draft, raised, 5, NULL));
    g_assert_true(melo_edit_move(draft, &moved, 1, 60 * MELO_MS, 0, NULL));
    g_assert_true(melo_edit_delete(draft, note(draft, 20)->id, NULL));
    const double hz = note(draft, 3)->hz;
    melo_merge_analysis(draft, again, 0, LENGTH_US);
    g_assert_cmpuint(melo_events_count(events_of(draft, "notes")), ==, 39);
    g_assert_cmpuint(note(draft, 3)->id, ==, raised);
    g_assert_cmpfloat(note(draft, 3)->hz, ==, hz);
    g_assert_cmpuint(note(draft, 8)->id, ==, moved);
    g_assert_cmpint(note(draft, 20)->start_us, ==, note(again, 21)->start_us);
}

static void test_impossible_edits_fail(void)
{
    g_autoptr(MeloDocument) draft = new_transcription();
    MeloEvent backwards = *note(draft, 1);
    backwards.end_us = backwards.start_us - 1;
    const MeloId beat = melo_events_at(events_of(draft, "beats"), 4)->id;
    g_assert_false(melo_edit_change(draft, &backwards, NULL));
    g_assert_false(melo_edit_move(draft, &beat, 1, 600 * MELO_MS, 0, NULL));
    g_assert_true(melo_edit_move(draft, &beat, 1, 400 * MELO_MS, 0, NULL));
    melo_document_change_tier(draft, melo_document_tier_named(draft, "notes")->id)->locked = true;
    g_assert_false(melo_edit_delete(draft, backwards.id, NULL));
}

static void test_notes_follow_the_curve(void)
{
    g_autoptr(MeloDocument) draft = new_transcription();
    g_assert_true(melo_edit_scale_pitch(draft, MELO_SECOND, 2 * MELO_SECOND, 0, 1e4, 2, NULL));
    g_assert_cmpfloat(note(draft, 1)->hz, ==, 221);
    g_assert_cmpfloat_with_epsilon(note(draft, 2)->hz, 444, 0.01);
    g_assert_true(melo_edit_scale_pitch(draft, 5 * MELO_SECOND, 6 * MELO_SECOND, 0, 1e4, 0, NULL));
    g_assert_cmpuint(melo_events_count(events_of(draft, "notes")), ==, 38);
    g_autoptr(MeloDocument) again = new_transcription();
    melo_merge_analysis(draft, again, 0, LENGTH_US);
    g_assert_cmpfloat(melo_curve_hz(melo_document_curve(draft, MELO_PITCH_CURVE), 110), ==, 444);
    g_assert_cmpfloat(melo_curve_hz(melo_document_curve(draft, MELO_PITCH_CURVE), 550), ==, 0);
}

static void test_lyrics_ride_on_notes(void)
{
    g_autoptr(MeloDocument) draft = new_transcription();
    const MeloId lyrics = melo_edit_words_tier(draft, melo_document_tier_named(draft, "notes")->id, "lyrics"),
                 moved = note(draft, 37)->id;
    guint left_over;
    g_assert_true(melo_edit_lay_line(draft, lyrics, note(draft, 36)->id, "वा-ता _ पि ग-ण", &left_over, NULL));
    g_assert_cmpuint(left_over, ==, 2);
    g_assert_true(melo_edit_move(draft, &moved, 1, 30 * MELO_MS, 0, NULL));
    const MeloEvents *syllables = events_of(draft, "lyrics");
    g_assert_cmpstr(melo_events_at(syllables, 0)->label, ==, "वा-");
    g_assert_cmpint(melo_events_at(syllables, 1)->start_us, ==, note(draft, 37)->start_us);
    g_assert_cmpuint(melo_events_at(syllables, 2)->anchor, ==, note(draft, 39)->id);
}

static void test_metre_changes_and_rests(void)
{
    g_autoptr(MeloDocument) draft = new_transcription();
    const MeloId beats = melo_document_tier_named(draft, "beats")->id;
    g_assert_true(melo_edit_set_metre(draft, beats, MELO_SECOND, melo_metre_find("2+2+3"), true, NULL));
    g_assert_true(
        melo_edit_set_metre(draft, beats, 8 * MELO_SECOND, melo_metre_find("Teentaal"), false, NULL));
    g_assert_true(melo_edit_unmetre(draft, beats, 12100 * MELO_MS, 14900 * MELO_MS, NULL));
    g_autoptr(MeloGrid) grid = melo_grid_new(melo_document_tier(draft, beats));
    g_assert_cmpint(grid->beats[1].place, ==, 6);
    g_assert_cmpint(grid->beats[9].cycle, ==, 2);
    g_assert_cmpint(grid->beats[17].metre->beats, ==, 16);
    g_assert_false(melo_grid_is_metred(grid, 13 * MELO_SECOND));
    g_assert_cmpint(melo_grid_beat(grid, melo_grid_position(grid, 15600 * MELO_MS))->place, ==, 1);
    g_assert_cmpint(melo_grid_snap(grid, 2160 * MELO_MS, 3), ==, 2166667);
}

static void test_replacing_is_literal(void)
{
    g_assert_cmpstr(melo_search_replace(&(MeloSearch){"d.", false, false}, "D.a da", "\\0$1"), ==,
                    "\\0$1a da");
    g_assert_cmpstr(melo_search_replace(&(MeloSearch){"Ti", true, true}, "Tin", "Te"), ==, "Tin");
    g_assert_true(melo_search_matches(&(MeloSearch){"a\xcc\x84", false, false}, "RĀGA"));
}

int main(int argc, char **argv)
{
    melo_test_init(&argc, &argv);
    g_test_add_func("/document/any-edits-undo-and-save", test_any_edits_undo_and_save);
    g_test_add_func("/document/analysis-keeps-hand-work", test_analysis_keeps_hand_work);
    g_test_add_func("/document/impossible-edits-fail", test_impossible_edits_fail);
    g_test_add_func("/document/notes-follow-the-curve", test_notes_follow_the_curve);
    g_test_add_func("/document/lyrics-ride-on-notes", test_lyrics_ride_on_notes);
    g_test_add_func("/document/metre-changes-and-rests", test_metre_changes_and_rests);
    g_test_add_func("/document/replacing-is-literal", test_replacing_is_literal);
    return g_test_run();
}
