/* Staff notation on the page: LilyPond engraves the systems, one to a file, and they join our own heading,
 * key and footnotes. */
#include "base/files.h"
#include "base/text.h"
#include "score/engraving.h"
#include "score/lilypond-source.h"
#include "score/staff-strip.h"

#include <glib/gstdio.h>

/* LilyPond's time and memory grow faster than its input, so a long score goes to it in runs of about this
 * many chords. */
enum {
    RUN_CHORDS = 1500
};

/* For SVG, LilyPond searches its whole font file again for every glyph that it draws, which takes most of its
 * time. This has it remember each, and does nothing in a release that works another way. */
static const char remember_glyphs[] =
    "#(let ((svg (resolve-module '(lily output-svg))) (known (make-hash-table)))\n"
    "   (if (module-defined? svg 'cache-font)\n"
    "       (let ((find (module-ref svg 'cache-font)))\n"
    "         (module-set! svg 'cache-font\n"
    "           (lambda key\n"
    "             (cond ((not (string? (last key))) (apply find key))\n"
    "                   ((hash-ref known key))\n"
    "                   (else (hash-set! known key (apply find key)))))))))\n";

static void remove_folder(char *folder)
{
    g_autoptr(GDir) files = g_dir_open(folder, 0, NULL);
    for (const char *name; files && (name = g_dir_read_name(files));) {
        g_autofree char *path = g_build_filename(folder, name, NULL);
        g_unlink(path);
    }
    g_rmdir(folder);
    g_free(folder);
}

typedef char Folder;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Folder, remove_folder)

static bool run_lilypond(const char *folder, MeloProgress *progress, GError **error)
{
    g_autofree char *program = g_find_program_in_path("lilypond");
    if (!program)
        return melo_fail(error, MELO_ERROR_MISSING,
                         _("Staff notation needs LilyPond: install the package “lilypond”. Without it you "
                           "can export MusicXML, or choose another notation."));
    g_autoptr(GSubprocessLauncher) launcher = g_subprocess_launcher_new(G_SUBPROCESS_FLAGS_STDOUT_SILENCE);
    g_autofree char *log = g_build_filename(folder, "log", NULL);
    g_subprocess_launcher_set_cwd(launcher, folder);
    g_subprocess_launcher_set_stderr_file_path(launcher, log);
    g_autoptr(GSubprocess) process = g_subprocess_launcher_spawn(
        launcher, error, program, "--svg", "-dno-point-and-click", "--loglevel=ERROR", "staff.ly", NULL);
    if (!process)
        return false;
    if (!g_subprocess_wait(process, melo_progress_cancellable(progress), error)) {
        g_subprocess_force_exit(process);
        g_subprocess_wait(process, NULL, NULL);
        return false;
    }
    if (g_subprocess_get_successful(process))
        return true;
    g_autofree char *said = melo_text_load(log, NULL);
    g_autofree char *start =
        g_utf8_substring(said ? said : "", 0, said ? MIN(g_utf8_strlen(said, -1), 400) : 0);
    return melo_fail(error, MELO_ERROR_INVALID, _("LilyPond failed: %s"), g_strstrip(start));
}

static bool engrave(MeloColumn *column, const MeloStaves *staves, guint first, guint end, GPtrArray *systems,
                    GError **error)
{
    g_autoptr(GString) source = g_string_new(NULL);
    melo_lilypond_put_preamble(source, staves);
    g_string_append(source, remember_glyphs);
    g_string_append_printf(
        source,
        "\\header { tagline = ##f }\n"
        "\\paper {\n"
        "  #(define fonts (set-global-fonts #:roman \"Noto Serif\" #:factor (/ staff-height pt 20)))\n"
        "  paper-width = %s\\mm paper-height = 2000\\mm left-margin = 0 right-margin = 0\n"
        "  systems-per-page = 1 print-page-number = ##f ragged-bottom = ##t ragged-last = ##%c\n"
        "}\n",
        melo_number_text(column->width * 25.4 / 72, 2).text, end == staves->bars->bars->len ? 't' : 'f');
    melo_lilypond_put_score(source, staves, first, end, true);
    g_autoptr(Folder) folder = g_dir_make_tmp("melograph-XXXXXX", error);
    g_autofree char *input = folder ? g_build_filename(folder, "staff.ly", NULL) : NULL;
    if (!folder || !melo_file_save(input, source->str, source->len, error) ||
        !run_lilypond(folder, column->progress, error))
        return false;
    g_autofree char *only = g_build_filename(folder, "staff.svg", NULL);
    const bool is_one = g_file_test(only, G_FILE_TEST_EXISTS);
    for (int number = 1; !is_one || number == 1; number++) {
        g_autofree char *path = is_one ? g_strdup(only) : g_strdup_printf("%s/staff-%d.svg", folder, number);
        if (number > 1 && !g_file_test(path, G_FILE_TEST_EXISTS))
            break;
        MeloEngraving *system = melo_engraving_load(path, column->easel, column->width, error);
        if (!system)
            return false;
        g_ptr_array_add(systems, system);
    }
    return true;
}

/* The bar after the run that starts at `first`. The last run takes in a short remainder. */
static guint run_end(const MeloStaves *staves, const guint *chords_before, guint first)
{
    const guint count = staves->bars->bars->len;
    guint end = first + 1;
    while (end < count && chords_before[end] - chords_before[first] < RUN_CHORDS)
        end++;
    return chords_before[count] - chords_before[end] < RUN_CHORDS / 3 ? count : end;
}

static void draw_system(MeloEasel *easel, gconstpointer systems, gsize index)
{
    melo_engraving_draw(((const GPtrArray *)systems)->pdata[index], easel);
}

static void add_systems(MeloColumn *column, const MeloStaves *staves, const GPtrArray *systems)
{
    const guint count = staves->bars->bars->len;
    guint bar = 0;
    for (guint i = 0; i < systems->len; i++) {
        const MeloEngraving *system = systems->pdata[i],
                            *next = i + 1 < systems->len ? systems->pdata[i + 1] : NULL;
        const guint next_bar = next ? (guint)CLAMP(next->first_bar, (int)bar, (int)count) : count;
        const MeloTime until_us = melo_staves_bar_claim(staves, next_bar);
        const MeloBlock block = {
            system->height, staves->part_count > 1 ? 16 : 10, false, until_us, draw_system, systems, i};
        g_array_append_val(column->blocks, block);
        melo_column_add_translations(column, melo_staves_bar_claim(staves, bar), until_us);
        bar = next_bar;
    }
}

static void add_key(MeloColumn *column, const MeloStaves *staves)
{
    g_autoptr(GPtrArray) signs = melo_staves_signs(staves);
    for (guint i = 0; i < signs->len; i++)
        melo_column_add_key(
            column,
            (MeloKeyEntry){signs->pdata[i], .meaning = _(((const MeloSign *)signs->pdata[i])->meaning)});
    for (const MeloPart *part = staves->parts; part < staves->parts + staves->part_count; part++) {
        melo_column_add_text(column, MELO_FACE_SMALL, MELO_LEFT, 8, true, melo_part_transposition(part));
        for (guint i = 0; i < part->chords->len; i++) {
            const MeloChord *chord = melo_chord_at(part, i);
            const MeloBar *bar = melo_bar_at(staves->bars, chord->bar);
            if (!chord->attack)
                continue;
            if (bar->free)
                melo_column_add_key(
                    column, (MeloKeyEntry){.symbol = "𝅘 𝅗", .meaning = _("shorter, longer unmetred note")});
            if (!bar->metre && chord->heads[0].pitch.needs_accidental)
                melo_column_add_key(
                    column, (MeloKeyEntry){.symbol = "♯ ♭", .meaning = _("without bar lines, for one note")});
            if (chord->heads[0].pitch.cents)
                melo_column_add_key(
                    column, (MeloKeyEntry){.symbol = "+12", .meaning = _("cents from the named pitch")});
            if (chord->heads[0].shape != MELO_HEAD_PLAIN && part->speller.clef != MELO_CLEF_RHYTHM)
                melo_column_add_key(
                    column, chord->heads[0].shape == MELO_HEAD_CROSS
                                ? (MeloKeyEntry){.symbol = "×", .meaning = _("call, or no clear pitch")}
                                : (MeloKeyEntry){.symbol = "◆", .meaning = _("toot (overblown)")});
        }
    }
}

static bool lay_out(MeloColumn *column, GError **error)
{
    g_autoptr(MeloStaves) staves = melo_staves_new(column->score, column->notes, error);
    if (!staves)
        return false;
    GPtrArray *systems = column->kept = g_ptr_array_new_with_free_func((GDestroyNotify)melo_engraving_free);
    column->free_kept = (GDestroyNotify)g_ptr_array_unref;
    const guint count = staves->bars->bars->len;
    g_autofree guint *chords_before = g_new0(guint, count + 1);
    for (const MeloPart *part = staves->parts; part < staves->parts + staves->part_count; part++)
        for (guint i = 0; i < part->chords->len; i++)
            chords_before[melo_chord_at(part, i)->bar + 1]++;
    for (guint bar = 0; bar < count; bar++)
        chords_before[bar + 1] += chords_before[bar];
    for (guint first = 0, end; first < count; first = end) {
        end = run_end(staves, chords_before, first);
        if (!engrave(column, staves, first, end, systems, error))
            return false;
        melo_progress_report(column->progress, (double)end / count);
    }
    add_systems(column, staves, systems);
    add_key(column, staves);
    return true;
}

const MeloNotationClass melo_staff_notation = {lay_out, melo_staff_draw_strip, 17};
