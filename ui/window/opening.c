#include "window/files.h"

#include "base/paths.h"
#include "dialogs/import.h"
#include "formats/opened.h"
#include "window/commands.h"
#include "window/features.h"
#include "window/jobs.h"
#include "window/messages.h"

#include <glib/gstdio.h>

#define OPENABLE                                                                                             \
    "melograph wav bwf rf64 w64 flac mp3 ogg oga opus aif aiff caf m4a aac wma mp4 mov mkv webm avi eaf "    \
    "textgrid csv tsv txt svl mid midi jams ton sv lab tab pitchtier"

typedef struct {
    MeloWindow *window;
    char *path, *stamp;
    const char *profile, *options;
    bool is_ambiguous;
    MeloOpened *opened;
    MeloRecovery *recovery;
    MeloDocument *recovered;
} Opening;

static bool open_file(gpointer data, MeloProgress *progress, GError **error)
{
    Opening *opening = data;
    opening->stamp = melo_file_stamp(opening->path);
    g_autoptr(GError) failure = NULL;
    opening->opened =
        melo_open(opening->path, melo_detail_set(opening->options, "all-tiers", "yes"), progress, &failure);
    opening->is_ambiguous = !opening->options && g_error_matches(failure, MELO_ERROR, MELO_ERROR_USAGE);
    if (failure && !opening->is_ambiguous)
        g_propagate_error(error, g_steal_pointer(&failure));
    if (!opening->opened)
        return opening->is_ambiguous;
    opening->recovery = melo_recovery_new(opening->path);
    opening->recovered = melo_recovery_load(opening->recovery);
    return true;
}

static char *project_beside(const char *path)
{
    g_autofree char *folder = g_path_get_dirname(path);
    g_autofree char *stem = melo_path_stem(path);
    g_autofree char *project = g_strdup_printf("%s/%s.%s", folder, stem, MELO_PROJECT_EXTENSION);
    return g_file_test(project, G_FILE_TEST_EXISTS) ? g_steal_pointer(&project) : NULL;
}

static void restore(MeloWindow *window, Opening *opening)
{
    MeloFileState *state = melo_window_file_state(window);
    const MeloDocument *saved = opening->opened->document;
    const int channel = opening->recovered->recording.channel;
    GStatBuf status;
    if (opening->opened->source) {
        opening->recovered->recording = saved->recording;
        opening->recovered->recording.channel = MIN(channel, saved->recording.channels);
    }
    if (!melo_history_commit(window->workspace->history, opening->recovered, _("Recover")))
        return;
    /* Someone saved the project after the crash, so saving over it must ask. */
    if (g_stat(opening->path, &status) == 0 && status.st_mtime > melo_recovery_time(opening->recovery))
        g_clear_pointer(&state->stamp, g_free);
    melo_window_banner(window, "recovery",
                       _("Unsaved work has been recovered. Undo goes back to what was saved."), _("Save"),
                       "win.save");
}

static void tell_about(MeloWindow *window, const Opening *opening)
{
    const MeloOpened *opened = opening->opened;
    const MeloDocument *document = melo_workspace_document(window->workspace);
    const bool lost = !opened->source && !melo_is_blank(document->recording.path);
    g_autofree char *project = opened->is_recording ? project_beside(opening->path) : NULL;
    melo_window_banner(window, "recording", opened->notes->str, lost ? _("Find Recording…") : NULL,
                       "win.locate-recording");
    if (project)
        melo_window_banner(window, "project", _("There is already a project beside this recording."),
                           _("Open Project"), "win.open-project-beside");
    if (melo_recovery_is_open_elsewhere(opening->recovery))
        melo_window_banner(window, "twice",
                           _("This file is also open in another Melograph. Neither will save over the other "
                             "without asking."),
                           NULL, NULL);
    if (document->metadata.restricted)
        melo_window_banner(window, "restricted",
                           melo_intern_printf("%s %s", _("Restricted material."),
                                              melo_intern(document->metadata.fields[MELO_FIELD_ACCESS_NOTE])),
                           NULL, NULL);
}

static void open_with(MeloWindow *window, const char *path, const char *options);

static void show_opened(MeloWindow *window, gpointer data)
{
    Opening *opening = data;
    if (opening->is_ambiguous) {
        melo_import_ask_columns(window, opening->path, open_with);
        return;
    }
    MeloFileState *state = melo_window_file_state(window);
    state->opened_path = g_strdup(opening->path);
    state->project_path = opening->opened->is_project ? g_strdup(opening->path) : NULL;
    state->stamp = g_steal_pointer(&opening->stamp);
    melo_window_show_document(window, opening->opened->document, opening->opened->source, true);
    if (opening->recovered)
        restore(window, opening);
    tell_about(window, opening);
    melo_window_restore_view(window);
    g_debug("document shown");
    melo_window_track_file(window, opening->path, g_steal_pointer(&opening->recovery));
    const MeloProfile *profile = opening->recovered ? NULL : melo_profile_find(opening->profile);
    if (profile)
        melo_window_analyse(window, &(MeloAnalysis){.profile = profile}, profile->run, _("Transcribe"));
}

static void free_opening(gpointer data)
{
    g_autofree Opening *opening = data;
    if (!opening->window->closed)
        melo_window_file_state(opening->window)->opening = false;
    if (opening->recovery)
        melo_recovery_close(opening->recovery, false);
    g_clear_pointer(&opening->opened, melo_opened_free);
    g_clear_pointer(&opening->recovered, melo_document_unref);
    g_free(opening->path);
    g_free(opening->stamp);
}

static void start_opening(Opening opening)
{
    melo_window_file_state(opening.window)->opening = true;
    melo_window_run_job(opening.window,
                        (MeloJob){_("Opening"), _("The File Cannot Be Opened"), open_file, show_opened,
                                  g_memdup2(&opening, sizeof opening), free_opening});
}

static void open_with(MeloWindow *window, const char *path, const char *options)
{
    if (!window->has_document)
        start_opening((Opening){window, g_strdup(path), .options = melo_intern(options)});
}

void melo_window_open(MeloWindow *window, const char *path, const char *profile)
{
    GtkApplication *application = gtk_window_get_application(GTK_WINDOW(window));
    for (const GList *link = gtk_application_get_windows(application); link; link = link->next) {
        const MeloFileState *other = MELO_IS_WINDOW(link->data) ? melo_window_file_state(link->data) : NULL;
        if (other &&
            melo_path_same_file(path, other->project_path ? other->project_path : other->opened_path)) {
            gtk_window_present(link->data);
            return;
        }
    }
    if (window->has_document || melo_window_file_state(window)->opening)
        gtk_window_present(GTK_WINDOW(window = melo_window_new(application)));
    start_opening((Opening){window, g_canonicalize_filename(path, NULL), .profile = profile});
}

static void open_chosen(MeloWindow *window, const char *path, gpointer data)
{
    melo_window_open(window, path, NULL);
}

static void choose(MeloWindow *window, int unused)
{
    melo_window_choose_file(window, GTK_FILE_CHOOSER_ACTION_OPEN, _("Open"), NULL, OPENABLE, open_chosen,
                            NULL, NULL);
}

static void open_project_beside(MeloWindow *window, int unused)
{
    g_autofree char *project = project_beside(melo_window_file_state(window)->opened_path);
    if (project)
        melo_window_open(window, project, NULL);
    if (project && !melo_history_is_modified(window->workspace->history) &&
        !melo_window_file_state(window)->project_path)
        gtk_window_close(GTK_WINDOW(window));
}

typedef struct {
    char *path;
    MeloRecordingLink link;
    MeloSource *source;
} Locating;

static bool check_recording(gpointer data, MeloProgress *progress, GError **error)
{
    Locating *locating = data;
    g_autoptr(MeloRecording) recording = melo_recording_open(locating->path, progress, error);
    if (recording)
        locating->source = melo_source_new(recording, locating->link.channel);
    return recording != NULL;
}

static void link_recording(MeloWindow *window, GtkWidget *form, gpointer source)
{
    g_autoptr(MeloDocument) draft = melo_workspace_draft(window->workspace);
    draft->recording = melo_source_recording(source)->link;
    draft->recording.channel = melo_source_channel(source);
    melo_workspace_set_source(window->workspace, source);
    melo_history_commit(window->workspace->history, draft, _("Find Recording"));
    melo_window_banner(window, "recording", melo_source_recording(source)->notice, NULL, NULL);
}

static void on_located(MeloWindow *window, gpointer data)
{
    const Locating *locating = data;
    if (melo_recording_matches(melo_source_recording(locating->source), &locating->link))
        link_recording(window, NULL, locating->source);
    else
        melo_window_ask(window, _("Use a Different Recording?"),
                        _("This is not the file that was transcribed, so the events may not fit it."), NULL,
                        _("Use It"), link_recording, melo_source_ref(locating->source),
                        (GDestroyNotify)melo_source_unref);
}

static void free_locating(gpointer data)
{
    g_autofree Locating *locating = data;
    g_clear_pointer(&locating->source, melo_source_unref);
    g_free(locating->path);
}

static void locate_chosen(MeloWindow *window, const char *path, gpointer data)
{
    const Locating locating = {g_strdup(path), melo_workspace_document(window->workspace)->recording};
    melo_window_run_job(window, (MeloJob){_("Opening"), _("The File Cannot Be Opened"), check_recording,
                                          on_located, g_memdup2(&locating, sizeof locating), free_locating});
}

static void locate(MeloWindow *window, int unused)
{
    melo_window_choose_file(window, GTK_FILE_CHOOSER_ACTION_OPEN, _("Find the Recording"), NULL, NULL,
                            locate_chosen, NULL, NULL);
}

static const MeloCommand commands[] = {
    {"open", N_("Open…"), "<Control>o", choose, melo_always},
    {"locate-recording", N_("Find Recording…"), NULL, locate},
    {"open-project-beside", N_("Open Project"), NULL, open_project_beside, .unlisted = true},
    {NULL},
};

void melo_opening_attach(MeloWindow *window)
{
    melo_window_add_commands(window, MELO_MENU_FILE, commands);
}
