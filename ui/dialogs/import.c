#include "dialogs/import.h"

#include "base/files.h"
#include "base/paths.h"
#include "dialogs/column-preview.h"
#include "document/merge.h"
#include "formats/opened.h"
#include "formats/svl.h"
#include "widgets/form.h"
#include "window/commands.h"
#include "window/features.h"
#include "window/jobs.h"
#include "window/messages.h"

typedef struct {
    const char *path, *options; /* interned */
    MeloImportFunc settled;
    MeloSheet *sheet;
    MeloDocument *document;
    GString *notes;
} Importing;

static void free_importing(gpointer data)
{
    g_autofree Importing *importing = data;
    g_clear_pointer(&importing->sheet, melo_sheet_free);
    g_clear_pointer(&importing->document, melo_document_unref);
    g_string_free(importing->notes, TRUE);
}

static Importing *importing_new(const char *path, const char *options, MeloImportFunc settled)
{
    const Importing importing = {melo_intern(path), options, settled, .notes = g_string_new(NULL)};
    return g_memdup2(&importing, sizeof importing);
}

static void run(MeloWindow *window, MeloJobFunc work, void (*done)(MeloWindow *, gpointer),
                Importing *importing)
{
    melo_window_run_job(window, (MeloJob){_("Importing"), _("The File Cannot Be Imported"), work, done,
                                          importing, free_importing});
}

static bool read_document(gpointer data, MeloProgress *progress, GError **error)
{
    Importing *importing = data;
    MeloDocument *document = importing->document = melo_format_read(
        importing->path, melo_detail_set(importing->options, "all-tiers", "yes"), importing->notes, error);
    if (!document)
        return false;
    const MeloTier *first = melo_document_tier_at(document, 0);
    if (!first && !melo_document_curve_at(document, 0))
        return melo_fail_file(error, MELO_ERROR_INVALID, importing->path,
                              _("it has no tiers and no pitch track"));
    /* Among the document's own tiers, the file's name says more than "labels". */
    g_autofree char *stem = melo_path_stem(importing->path), *name = g_filename_display_name(stem);
    if (melo_document_tier_count(document) == 1 && g_str_equal(first->name, "labels") && *name)
        melo_document_change_tier(document, first->id)->name = melo_intern(name);
    return melo_progress_check(progress, error);
}

static void import_with(MeloWindow *window, const char *path, const char *options);

static void on_rate_chosen(MeloWindow *window, GtkWidget *form, gpointer data)
{
    const Importing *importing = data;
    import_with(
        window, importing->path,
        melo_detail_set(NULL, "layer-rate",
                        gtk_string_object_get_string(gtk_drop_down_get_selected_item(GTK_DROP_DOWN(form)))));
}

static void ask_rate(MeloWindow *window, const char *path, const char *stated)
{
    GtkStringList *rates = gtk_string_list_new((const char *[]){G_STRINGIFY(MELO_TONY_RATE), stated, NULL});
    melo_window_ask(window, _("Frames per Second"),
                    melo_intern_printf(_("Tony counts 44100 frames to a second, but this layer says %s. With "
                                         "the wrong number, its notes drift."),
                                       stated),
                    melo_drop_down_new(rates, _("Frames per Second")), _("Import"), on_rate_chosen,
                    importing_new(path, NULL, NULL), free_importing);
}

static void add_tiers(MeloWindow *window, gpointer data)
{
    const Importing *importing = data;
    const MeloTier *tier;
    gsize events = 0;
    for (guint i = 0; (tier = melo_document_tier_at(importing->document, i)); i++) {
        const char *stated = melo_detail_get(tier->detail, MELO_SVL_DOUBTFUL_RATE);
        if (stated && !importing->options &&
            !melo_path_has_extension(importing->path, MELO_PROJECT_EXTENSION)) {
            ask_rate(window, importing->path, stated);
            return;
        }
        events += melo_events_count(tier->events);
    }
    g_autoptr(MeloDocument) draft = melo_workspace_draft(window->workspace);
    const guint first = melo_document_tier_count(draft);
    melo_merge_import(draft, importing->document);
    melo_workspace_commit(window->workspace, draft, _("Import"));
    if ((tier = melo_document_tier_at(draft, first))) {
        melo_workspace_set_tier(window->workspace, tier->id);
        melo_window_toast(window,
                          g_dngettext(GETTEXT_PACKAGE, "Imported %zu event", "Imported %zu events", events),
                          events);
    } else {
        melo_window_toast(window, "%s", _("Imported the pitch track"));
    }
    const MeloSource *source = window->workspace->source;
    if (source && melo_document_length(importing->document) > melo_source_length(source) + MELO_SECOND)
        melo_format_note(importing->notes, _("It runs past the end of this recording."));
    g_autofree char *name = g_filename_display_basename(importing->path);
    g_autofree char *report = g_strdup_printf("%s: %s", name, g_strdelimit(importing->notes->str, "\n", ' '));
    melo_window_banner(window, "import", importing->notes->len ? report : NULL, NULL, NULL);
}

static void import_with(MeloWindow *window, const char *path, const char *options)
{
    run(window, read_document, add_tiers, importing_new(path, options, NULL));
}

/* Leaves the sheet NULL for a file that is no table. */
static bool read_sheet(gpointer data, MeloProgress *progress, GError **error)
{
    Importing *importing = data;
    if (melo_path_is_recording(importing->path))
        return melo_fail_file(error, MELO_ERROR_INVALID, importing->path,
                              _("it is not in a format that Melograph reads"));
    g_autoptr(GBytes) bytes = melo_file_load(importing->path, error);
    const MeloImport import = {importing->path, bytes};
    return bytes && (!melo_import_is_sheet(&import) || (importing->sheet = melo_sheet_new(&import, error)));
}

static void on_columns_chosen(MeloWindow *window, GtkWidget *preview, gpointer data)
{
    const Importing *importing = data;
    importing->settled(window, importing->path,
                       melo_detail_set(NULL, "columns", melo_column_preview_roles(preview)));
}

static void preview_sheet(MeloWindow *window, gpointer data)
{
    const Importing *importing = data;
    const MeloSheet *sheet = importing->sheet;
    /* A header that names every column leaves nothing to ask. */
    if (!sheet || (!sheet->guessed && !sheet->doubt && melo_sheet_column(sheet, MELO_COLUMN_VALUE) < 0)) {
        importing->settled(window, importing->path, NULL);
        return;
    }
    g_autofree char *name = g_filename_display_basename(importing->path);
    g_autofree char *body =
        g_strdup_printf(sheet->doubt ? _("The columns of “%s” can be read in more than one way.")
                                     : _("Check what each column of “%s” holds."),
                        name);
    GtkWidget *preview = melo_column_preview_new(sheet);
    AdwMessageDialog *dialog =
        melo_window_ask(window, _("Columns"), body, preview, _("Import"), on_columns_chosen,
                        importing_new(importing->path, NULL, importing->settled), free_importing);
    melo_column_preview_guard(preview, dialog, "yes");
}

void melo_import_ask_columns(MeloWindow *window, const char *path, MeloImportFunc settled)
{
    run(window, read_sheet, preview_sheet, importing_new(path, NULL, settled));
}

void melo_window_import(MeloWindow *window, const char *path)
{
    melo_import_ask_columns(window, path, import_with);
}

static void on_file_chosen(MeloWindow *window, const char *path, gpointer data)
{
    melo_window_import(window, path);
}

static void choose(MeloWindow *window, int unused)
{
    g_autoptr(GString) extensions = g_string_new(NULL);
    const MeloFormat *format;
    for (guint i = 0; (format = melo_format_at(i)); i++)
        if (format->read && !g_str_equal(format->id, "scala"))
            g_string_append_printf(extensions, "%s%s", extensions->len ? " " : "", format->extensions);
    melo_window_choose_file(window, GTK_FILE_CHOOSER_ACTION_OPEN, _("Import as Tiers"), NULL, extensions->str,
                            on_file_chosen, NULL, NULL);
}

static const MeloCommand commands[] = {{"import", N_("Import…"), "<Control>i", choose}, {NULL}};

void melo_import_attach(MeloWindow *window)
{
    melo_window_add_commands(window, MELO_MENU_FILE, commands);
}
