#include "window/files.h"

#include "base/paths.h"
#include "formats/format.h"
#include "settings.h"
#include "window/commands.h"
#include "window/features.h"
#include "window/jobs.h"
#include "window/messages.h"

#include <glib/gstdio.h>

enum {
    MAX_RECENT_FILES = 12
};

MeloFileState *melo_window_file_state(MeloWindow *window)
{
    return g_object_get_data(G_OBJECT(window), "melo-file");
}

char *melo_file_stamp(const char *path)
{
    GStatBuf status;
    return g_stat(path, &status) == 0
               ? g_strdup_printf("%lld %lld.%ld", (long long)status.st_size, (long long)status.st_mtim.tv_sec,
                                 status.st_mtim.tv_nsec)
               : NULL;
}

static void show_title(MeloWindow *window)
{
    const MeloFileState *state = melo_window_file_state(window);
    const char *path = state->project_path ? state->project_path : state->opened_path;
    if (!path)
        return;
    g_autofree char *name = g_filename_display_basename(path);
    g_autofree char *title =
        g_strconcat(melo_history_is_modified(window->workspace->history) ? "• " : "", name, NULL);
    if (g_strcmp0(gtk_window_get_title(GTK_WINDOW(window)), title) != 0)
        gtk_window_set_title(GTK_WINDOW(window), title);
    adw_window_title_set_title(ADW_WINDOW_TITLE(window->title), title);
    adw_window_title_set_subtitle(
        ADW_WINDOW_TITLE(window->title),
        melo_intern(melo_workspace_document(window->workspace)->metadata.fields[MELO_FIELD_TITLE]));
}

static void note_recent(const char *path)
{
    g_auto(GStrv) old = g_settings_get_strv(melo_settings(), "recent-files");
    g_autofree char *uri = g_filename_to_uri(path, NULL, NULL);
    const char *recent[MAX_RECENT_FILES + 1] = {uri};
    for (int i = 0, count = 1; uri && old[i] && count < MAX_RECENT_FILES; i++)
        if (!g_str_equal(old[i], uri))
            recent[count++] = old[i];
    if (uri)
        g_settings_set_strv(melo_settings(), "recent-files", recent);
}

static void on_recovery_failed(gpointer window, const char *message)
{
    melo_window_banner(
        window, "recovery",
        melo_intern_printf("%s %s", _("Edits cannot be protected from a crash, so save often."), message),
        _("Save"), "win.save");
}

void melo_window_track_file(MeloWindow *window, const char *path, MeloRecovery *recovery)
{
    MeloFileState *state = melo_window_file_state(window);
    if (state->recovery)
        melo_recovery_close(state->recovery, true);
    melo_recovery_follow(state->recovery = recovery, window->workspace->history, on_recovery_failed, window);
    note_recent(path);
    show_title(window);
}

typedef struct {
    MeloWindow *window;
    MeloDocument *document;
    char *path, *stamp;
    bool then_close;
} Saving;

static bool write_project(gpointer data, MeloProgress *progress, GError **error)
{
    Saving *saving = data;
    if (!melo_format_write(melo_format_find(MELO_PROJECT_EXTENSION),
                           &(MeloExport){saving->document, saving->path}, NULL, error))
        return false;
    saving->stamp = melo_file_stamp(saving->path);
    return true;
}

static void on_saved(MeloWindow *window, gpointer data)
{
    Saving *saving = data;
    MeloFileState *state = melo_window_file_state(window);
    const bool moved = g_strcmp0(state->project_path, saving->path) != 0;
    g_free(state->project_path);
    g_free(state->stamp);
    state->project_path = g_strdup(saving->path);
    state->stamp = g_steal_pointer(&saving->stamp);
    state->saving = false;
    melo_history_mark_saved(window->workspace->history, saving->document);
    if (moved)
        melo_window_track_file(window, saving->path, melo_recovery_new(saving->path));
    melo_window_banner(window, "recovery", NULL, NULL, NULL);
    if (saving->then_close || state->closing)
        gtk_window_close(GTK_WINDOW(window));
}

static void free_saving(gpointer data)
{
    g_autofree Saving *saving = data;
    melo_window_file_state(saving->window)->saving = melo_window_file_state(saving->window)->closing = false;
    melo_document_unref(saving->document);
    g_free(saving->path);
    g_free(saving->stamp);
}

static void save_to(MeloWindow *window, const char *path, bool then_close)
{
    MeloFileState *state = melo_window_file_state(window);
    if (state->saving) {
        melo_window_toast(window, "%s", _("Still saving; try again in a moment"));
        return;
    }
    state->saving = true;
    const Saving saving = {window, melo_document_ref(melo_history_committed(window->workspace->history)),
                           g_strdup(path), NULL, then_close};
    melo_window_run_job(window, (MeloJob){_("Saving"), _("The Project Cannot Be Saved"), write_project,
                                          on_saved, g_memdup2(&saving, sizeof saving), free_saving});
}

static void replace(MeloWindow *window, GtkWidget *form, gpointer path)
{
    save_to(window, path, false);
}

static void ask_to_replace(MeloWindow *window, const char *path, const char *reason)
{
    g_autofree char *name = g_filename_display_basename(path);
    g_autofree char *heading = g_strdup_printf(_("Replace “%s”?"), name);
    AdwMessageDialog *dialog =
        melo_window_ask(window, heading, reason, NULL, _("Replace"), replace, g_strdup(path), g_free);
    adw_message_dialog_set_response_appearance(dialog, "yes", ADW_RESPONSE_DESTRUCTIVE);
    adw_message_dialog_set_default_response(dialog, "close");
}

static void save_chosen(MeloWindow *window, const char *path, gpointer then_close)
{
    g_autofree char *named = melo_path_has_extension(path, MELO_PROJECT_EXTENSION)
                                 ? NULL
                                 : g_strconcat(path, "." MELO_PROJECT_EXTENSION, NULL);
    /* The chooser asked only about the name as it was typed. */
    if (named && g_file_test(named, G_FILE_TEST_EXISTS))
        ask_to_replace(window, named, _("A project of this name already exists."));
    else
        save_to(window, named ? named : path, then_close != NULL);
}

static void save_as(MeloWindow *window, int then_close)
{
    const MeloFileState *state = melo_window_file_state(window);
    g_autofree char *stem = melo_path_stem(state->project_path ? state->project_path : state->opened_path);
    melo_window_choose_file(window, GTK_FILE_CHOOSER_ACTION_SAVE, _("Save Project"),
                            melo_intern_printf("%s.%s", stem, MELO_PROJECT_EXTENSION), MELO_PROJECT_EXTENSION,
                            save_chosen, GINT_TO_POINTER(then_close), NULL);
}

static void save(MeloWindow *window, int then_close)
{
    const MeloFileState *state = melo_window_file_state(window);
    g_autofree char *stamp =
        state->project_path && !state->saving ? melo_file_stamp(state->project_path) : NULL;
    if (!state->project_path)
        save_as(window, then_close);
    else if (stamp && g_strcmp0(stamp, state->stamp) != 0)
        ask_to_replace(
            window, state->project_path,
            _("It has changed on disk since it was opened here. Use Save As to keep both versions."));
    else
        save_to(window, state->project_path, then_close);
}

static void save_and_close(MeloWindow *window, GtkWidget *form, gpointer data)
{
    save(window, true);
}

static void stop_recovery(MeloWindow *window, bool discard)
{
    MeloFileState *state = melo_window_file_state(window);
    if (state->recovery)
        melo_recovery_close(g_steal_pointer(&state->recovery), discard);
}

static void discard_and_close(MeloWindow *window)
{
    stop_recovery(window, true);
    gtk_window_destroy(GTK_WINDOW(window));
}

static gboolean on_close_request(MeloWindow *window)
{
    MeloFileState *state = melo_window_file_state(window);
    /* Text still being typed becomes an edit when its entry loses the keyboard. */
    gtk_window_set_focus(GTK_WINDOW(window), NULL);
    if (state->saving)
        return state->closing = true;
    if (!melo_history_is_modified(window->workspace->history)) {
        stop_recovery(window, true);
        return FALSE;
    }
    AdwMessageDialog *dialog =
        melo_window_ask(window, _("Save Changes?"), _("Changes that are not saved will be lost."), NULL,
                        _("Save"), save_and_close, NULL, NULL);
    adw_message_dialog_add_response(dialog, "discard", _("_Discard"));
    adw_message_dialog_set_response_appearance(dialog, "discard", ADW_RESPONSE_DESTRUCTIVE);
    /* The dialog holds the window, and dies with it inside this very handler. */
    g_signal_connect_swapped(dialog, "response::discard", G_CALLBACK(discard_and_close), window);
    return TRUE;
}

static void on_unrealize(MeloWindow *window)
{
    stop_recovery(window, false);
}

static void close_window(MeloWindow *window, int unused)
{
    gtk_window_close(GTK_WINDOW(window));
}

static void quit(MeloWindow *window, int unused)
{
    g_autoptr(GList) windows =
        g_list_copy(gtk_application_get_windows(gtk_window_get_application(GTK_WINDOW(window))));
    for (const GList *link = windows; link; link = link->next)
        if (MELO_IS_WINDOW(link->data))
            gtk_window_close(link->data);
}

static void save_now(MeloWindow *window, int as)
{
    gtk_widget_grab_focus(GTK_WIDGET(window->timeline));
    (as ? save_as : save)(window, false);
}

static void free_state(gpointer data)
{
    g_autofree MeloFileState *state = data;
    g_free(state->opened_path);
    g_free(state->project_path);
    g_free(state->stamp);
}

static const MeloCommand commands[] = {
    {"save", N_("Save"), "<Control>s", save_now},
    {"save-as", N_("Save As…"), "<Control><Shift>s", save_now, NULL, true},
    {"close", N_("Close"), "<Control>w", close_window, melo_always},
    {"quit", N_("Quit"), "<Control>q", quit, melo_always},
    {NULL},
};

void melo_saving_attach(MeloWindow *window)
{
    g_object_set_data_full(G_OBJECT(window), "melo-file", g_new0(MeloFileState, 1), free_state);
    g_signal_connect(window, "close-request", G_CALLBACK(on_close_request), NULL);
    g_signal_connect(window, "unrealize", G_CALLBACK(on_unrealize), NULL);
    g_signal_connect_object(window->workspace, "document-changed", G_CALLBACK(show_title), window,
                            G_CONNECT_SWAPPED);
    melo_window_add_commands(window, MELO_MENU_FILE, commands);
}
