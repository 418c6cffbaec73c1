#include "dialogs/export-request.h"

#include "dialogs/export.h"
#include "window/jobs.h"
#include "window/messages.h"

MeloExportRequest *melo_export_request_new(MeloWindow *window, const MeloFormat *format)
{
    MeloExportRequest *request = g_rc_box_new0(MeloExportRequest);
    request->format = format;
    request->options = melo_export_options(window);
    request->tiers = g_ptr_array_new_null_terminated(1, NULL, TRUE);
    request->document = melo_document_ref(melo_history_committed(window->workspace->history));
    request->source = window->workspace->source ? melo_source_ref(window->workspace->source) : NULL;
    request->notes = g_string_new(NULL);
    return request;
}

static void clear_request(gpointer data)
{
    MeloExportRequest *request = data;
    g_ptr_array_unref(request->tiers);
    melo_document_unref(request->document);
    g_clear_pointer(&request->source, melo_source_unref);
    g_free(request->path);
    g_string_free(request->notes, TRUE);
}

void melo_export_request_unref(MeloExportRequest *request)
{
    g_rc_box_release_full(request, clear_request);
}

MeloScore *melo_export_request_score(const MeloExportRequest *request)
{
    g_autoptr(MeloDocument) chosen = melo_document_copy(request->document);
    for (guint i = 0; i < melo_document_tier_count(chosen); i++) {
        MeloTier *tier = melo_document_change_tier(chosen, melo_document_tier_at(chosen, i)->id);
        tier->hidden = !g_ptr_array_find(request->tiers, tier->name, NULL);
    }
    return melo_score_new(chosen, request->source, request->options, request->from_us, request->to_us);
}

static bool write_file(gpointer data, MeloProgress *progress, GError **error)
{
    const MeloExportRequest *request = data;
    if (!request->format)
        return melo_fail_file(error, MELO_ERROR_USAGE, request->path,
                              _("Melograph writes no format with this extension"));
    const MeloExport export = {request->document, request->path,  request->options, request->source,
                               request->from_us,  request->to_us, request->notes,   progress};
    const char *const none[] = {NULL};
    return melo_format_write(request->format, &export,
                             request->tiers->len ? (const char *const *)request->tiers->pdata : none, error);
}

static void on_written(MeloWindow *window, gpointer data)
{
    const MeloExportRequest *request = data;
    melo_window_banner(window, "export", request->notes->str, NULL, NULL);
    melo_window_toast(window, "%s", _("Exported"));
}

/* A typed extension picks the format. A name without one gets the chosen format's, unless that would
 * replace a file that the chooser did not ask about. */
static void write_to(MeloWindow *window, const char *path, gpointer data)
{
    MeloExportRequest *request = data;
    const char *extension = melo_format_extension(request->format);
    g_autofree char *name = g_path_get_basename(path), *completed = g_strconcat(path, ".", extension, NULL);
    if (strchr(name, '.') && !melo_format_has_extension(request->format, path))
        request->format = melo_format_for_output(path);
    request->path = g_strdup(
        strchr(name, '.') || !*extension || g_file_test(completed, G_FILE_TEST_EXISTS) ? path : completed);
    melo_window_run_job(window,
                        (MeloJob){_("Exporting"), _("The Export Failed"), write_file, on_written,
                                  g_rc_box_acquire(request), (GDestroyNotify)melo_export_request_unref});
}

static void choose_file(MeloWindow *window, GtkWidget *form, gpointer data)
{
    const MeloExportRequest *request = data;
    const char *title = melo_document_title(request->document);
    g_autofree char *name =
        g_strconcat(*title ? title : "melograph", ".", melo_format_extension(request->format), NULL);
    melo_window_choose_file(window, GTK_FILE_CHOOSER_ACTION_SAVE, _("Export"), name, NULL, write_to,
                            g_rc_box_acquire(data), (GDestroyNotify)melo_export_request_unref);
}

void melo_export_request_run(MeloWindow *window, MeloExportRequest *request)
{
    melo_window_confirm_export(window, choose_file, g_rc_box_acquire(request),
                               (GDestroyNotify)melo_export_request_unref);
}
