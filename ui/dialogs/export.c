#include "formats/format.h"
#include "window/commands.h"
#include "window/features.h"
#include "window/jobs.h"
#include "window/messages.h"

typedef struct {
    MeloDocument *document;
    char *path;
} Exporting;

static bool write_file(gpointer data, MeloProgress *progress, GError **error)
{
    const Exporting *exporting = data;
    const MeloFormat *format = melo_format_for_output(exporting->path);
    if (!format)
        return melo_fail_file(error, MELO_ERROR_USAGE, exporting->path,
                              _("Melograph writes no format with this extension"));
    return melo_format_write(
        format, &(MeloExport){exporting->document, exporting->path, .progress = progress}, NULL, error);
}

static void on_written(MeloWindow *window, gpointer data)
{
    melo_window_toast(window, "%s", _("Exported"));
}

static void free_exporting(gpointer data)
{
    g_autofree Exporting *exporting = data;
    melo_document_unref(exporting->document);
    g_free(exporting->path);
}

static void export_to(MeloWindow *window, const char *path, gpointer data)
{
    const Exporting exporting = {melo_document_ref(melo_history_committed(window->workspace->history)),
                                 g_strdup(path)};
    melo_window_run_job(window, (MeloJob){_("Exporting"), _("The Export Failed"), write_file, on_written,
                                          g_memdup2(&exporting, sizeof exporting), free_exporting});
}

static void choose(MeloWindow *window, GtkWidget *form, gpointer data)
{
    melo_window_choose_file(
        window, GTK_FILE_CHOOSER_ACTION_SAVE, _("Export"),
        melo_intern_printf("%s.pdf", melo_document_title(melo_workspace_document(window->workspace))), NULL,
        export_to, NULL, NULL);
}

static void export(MeloWindow *window, int unused)
{
    melo_window_confirm_export(window, choose, NULL, NULL);
}

static const MeloCommand commands[] = {{"export", N_("Export…"), "<Control>e", export}, {NULL}};

void melo_export_attach(MeloWindow *window)
{
    melo_window_add_commands(window, MELO_MENU_FILE, commands);
}
