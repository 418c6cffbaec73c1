#include "formats/phrases.h"

#include "analysis/profile.h"
#include "analysis/tabla/notation.h"
#include "base/paths.h"
#include "base/text.h"
#include "formats/opened.h"

enum {
    OPENING_BOLS = 16
};

static char letter_of(MeloBol bol)
{
    return (char)('b' + melo_bol_as_heard(bol));
}

static void clear_phrase(gpointer data)
{
    MeloPhrase *phrase = data;
    g_string_free(phrase->bols, TRUE);
    g_array_unref(phrase->times);
}

static void add_phrase(GArray *phrases, MeloPhrase phrase, const MeloTier *bols, const MeloGrid *grid)
{
    g_autoptr(GString) opening = g_string_new(NULL);
    phrase.bols = g_string_new(NULL);
    phrase.times = g_array_new(FALSE, FALSE, sizeof(MeloTime));
    const MeloEvent *event;
    for (gsize i = melo_events_first_from(bols->events, phrase.from_us);
         (event = melo_events_at(bols->events, i)) && event->start_us < phrase.to_us; i++) {
        if (phrase.bols->len < OPENING_BOLS)
            g_string_append_printf(
                opening, "%s%s",
                opening->len && !melo_detail_get_number(event->detail, "word-place", 0) ? " " : "",
                melo_bol_spelling(event));
        g_string_append_c(phrase.bols, letter_of(melo_bol_parse(event->label)));
        g_array_append_val(phrase.times, event->start_us);
    }
    const MeloTime middle_us =
        phrase.times->len ? g_array_index(phrase.times, MeloTime, phrase.times->len / 2) : 0;
    const MeloMetre *metre = grid ? melo_grid_beat(grid, melo_grid_position(grid, middle_us))->metre : NULL;
    phrase.opening = melo_intern(opening->str);
    phrase.tala = melo_intern(metre ? metre->name : NULL);
    phrase.bpm = grid && melo_grid_is_metred(grid, middle_us) ? melo_grid_bpm(grid, middle_us) : 0;
    if (phrase.times->len)
        g_array_append_val(phrases, phrase);
    else
        clear_phrase(&phrase);
}

static void add_document(GArray *phrases, const char *path, const MeloDocument *document,
                         const MeloTier *bols)
{
    g_autoptr(MeloGrid) grid = melo_grid_new(melo_grid_tier(document, bols));
    g_autofree char *stem = melo_path_stem(path), *name = g_filename_display_name(stem);
    add_phrase(
        phrases,
        (MeloPhrase){melo_intern(path), melo_intern(name), .to_us = melo_document_length(document) + 1}, bols,
        grid);
    const MeloTier *tier;
    const MeloEvent *section;
    for (guint t = 0; (tier = melo_document_tier_at(document, t)); t++)
        for (gsize i = 0; tier->kind == MELO_TIER_SECTIONS && !g_str_equal(tier->name, "tala") &&
                          (section = melo_events_at(tier->events, i));
             i++)
            add_phrase(phrases,
                       (MeloPhrase){melo_intern(path), melo_intern_printf("%s: %s", name, section->label),
                                    .from_us = section->start_us, .to_us = section->end_us},
                       bols, grid);
}

static char *beside(const char *path, const char *extension)
{
    g_autofree char *other = g_strdup_printf("%.*s.%s", (int)(strrchr(path, '.') - path), path, extension);
    return g_file_test(other, G_FILE_TEST_EXISTS) ? g_steal_pointer(&other) : NULL;
}

static bool add_recording(GArray *phrases, const char *path, const char *options, MeloProgress *progress,
                          GError **error)
{
    g_autofree char *project = beside(path, MELO_PROJECT_EXTENSION), *labels = beside(path, "txt");
    if (project)
        return true;
    g_autoptr(MeloOpened) opened = melo_open(path, NULL, NULL, error);
    if (!opened)
        return false;
    /* Labels give the strokes' places and names, and the analysis adds the tala and the tempo. */
    g_autoptr(MeloDocument) labelled = labels ? melo_format_read(labels, NULL, NULL, NULL) : NULL;
    const MeloTier *known = labelled && !melo_bols_tier(labelled) ? melo_document_tier_at(labelled, 0) : NULL;
    const MeloProfile *tabla = melo_profile_find(MELO_TABLA_PROFILE);
    g_autoptr(MeloDocument) heard = melo_analyse(&(MeloAnalysis){.source = opened->source,
                                                                 .to_us = MELO_TIME_MAX,
                                                                 .options = options,
                                                                 .profile = tabla,
                                                                 .progress = progress},
                                                 tabla->run, error);
    if (heard && known && melo_events_count(known->events) &&
        melo_bol_parse(melo_events_at(known->events, 0)->label) != MELO_BOL_NONE)
        add_document(phrases, path, heard, &(MeloTier){.events = known->events});
    else if (heard && !melo_detail_get(heard->detail, "notice"))
        add_document(phrases, path, heard, melo_bols_tier(heard));
    return heard != NULL;
}

static bool add_file(GArray *phrases, const char *path, const char *options, MeloProgress *progress,
                     GError **error)
{
    if (melo_path_is_recording(path))
        return add_recording(phrases, path, options, progress, error);
    if (!melo_path_has_extension(path, MELO_PROJECT_EXTENSION) && !melo_path_has_extension(path, "bols"))
        return true;
    g_autoptr(MeloDocument) document = melo_format_read(path, NULL, NULL, error);
    if (document && melo_bols_tier(document))
        add_document(phrases, path, document, melo_bols_tier(document));
    return document != NULL;
}

static void pass_on(GCancellable *cancelled, gpointer other)
{
    g_cancellable_cancel(other);
}

GArray *melo_phrases_of_folder(const char *folder, const char *options, GString *notes,
                               MeloProgress *progress, GError **error)
{
    g_auto(GStrv) paths = melo_files_below(folder, error);
    if (!paths)
        return NULL;
    g_autoptr(GArray) phrases = g_array_new(FALSE, FALSE, sizeof(MeloPhrase));
    g_array_set_clear_func(phrases, clear_phrase);
    const guint count = g_strv_length(paths);
    for (guint i = 0; i < count; i++) {
        /* An analysis reports on a scale of its own, so it gets a progress that shares only the cancelling.
         */
        g_autoptr(MeloProgress) own = melo_progress_new();
        const gulong link =
            progress ? g_cancellable_connect(melo_progress_cancellable(progress), G_CALLBACK(pass_on),
                                             melo_progress_cancellable(own), NULL)
                     : 0;
        g_autoptr(GError) fault = NULL;
        if (!add_file(phrases, paths[i], options, own, &fault))
            melo_format_note(notes, "%s", fault->message);
        if (link)
            g_cancellable_disconnect(melo_progress_cancellable(progress), link);
        melo_progress_report(progress, (i + 1.0) / count);
        if (!melo_progress_check(progress, error))
            return NULL;
    }
    return g_steal_pointer(&phrases);
}

guint melo_phrase_find(const MeloPhrase *phrase, const char *text, MeloTime *from_us, MeloTime *to_us)
{
    g_autoptr(MeloTyped) typed = melo_typed_parse(text);
    g_autoptr(GString) run = g_string_new(NULL);
    for (guint i = 0; i < typed->bols->len; i++)
        g_string_append_c(run, letter_of(g_array_index(typed->bols, MeloTypedBol, i).bol));
    *from_us = phrase->from_us;
    *to_us = phrase->to_us;
    if (!run->len || strchr(run->str, letter_of(MELO_BOL_NONE))) {
        g_autofree char *wanted = melo_text_fold(text), *title = melo_text_fold(phrase->title),
                        *tala = melo_text_fold(phrase->tala);
        return strstr(title, wanted) || strstr(tala, wanted);
    }
    guint places = 0;
    for (const char *at = phrase->bols->str; (at = strstr(at, run->str)); at += run->len) {
        const gsize first = at - phrase->bols->str, end = first + run->len;
        if (places++)
            continue;
        *from_us = g_array_index(phrase->times, MeloTime, first);
        *to_us = end < phrase->times->len ? g_array_index(phrase->times, MeloTime, end) : phrase->to_us;
    }
    return places;
}
