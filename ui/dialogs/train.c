#include "dialogs/train.h"

#include "base/paths.h"
#include "dialogs/transcribe.h"
#include "formats/examples.h"
#include "formats/opened.h"
#include "widgets/form.h"
#include "window/commands.h"
#include "window/jobs.h"
#include "window/messages.h"

typedef struct {
    const MeloProfile *profile;
    const char *options, *folder, *model_path; /* interned */
    GArray *examples;
    GString *report;
} Training;

typedef struct {
    GtkWidget *profile, *own, *folder_button;
    AdwMessageDialog *dialog;
    GtkFileChooserNative *chooser;
    const char *folder;
} Asking;

static const MeloProfile *trainable_at(guint index)
{
    const MeloProfile *profile;
    for (guint i = 0; (profile = melo_profile_at(i)); i++)
        if (profile->train && index-- == 0)
            return profile;
    return NULL;
}

static void clear_training(gpointer data)
{
    Training *training = data;
    g_array_unref(training->examples);
    g_string_free(training->report, TRUE);
}

static void release_training(gpointer data)
{
    g_rc_box_release_full(data, clear_training);
}

/* The open document stands in for its own file in the folder, or its strokes would be tested on themselves.
 */
static void drop_second_copies(GArray *examples)
{
    const char *own = g_array_index(examples, MeloExample, 0).document->recording.path;
    for (guint i = examples->len; i-- > 1;) {
        const MeloSource *source = g_array_index(examples, MeloExample, i).source;
        if (source && melo_path_same_file(own, melo_source_recording(source)->link.path))
            g_array_remove_index(examples, i);
    }
}

static bool train(gpointer data, MeloProgress *progress, GError **error)
{
    const Training *training = data;
    const bool has_own = training->examples->len > 0;
    if (melo_path_is_recording(training->model_path) ||
        melo_path_has_extension(training->model_path, MELO_PROJECT_EXTENSION))
        return melo_fail_file(error, MELO_ERROR_USAGE, training->model_path,
                              _("a model cannot take the name of a recording or a project"));
    if (training->folder && !melo_examples_add_folder(training->examples, training->folder, progress, error))
        return false;
    if (!training->examples->len)
        return melo_fail_file(error, MELO_ERROR_INVALID, training->folder,
                              _("no recording there has labels or a project beside it"));
    if (has_own)
        drop_second_copies(training->examples);
    return training->profile->train(&(MeloTraining){training->profile,
                                                    &g_array_index(training->examples, MeloExample, 0),
                                                    training->examples->len, training->options,
                                                    training->model_path, training->report, progress},
                                    error);
}

static void transcribe_with_model(MeloWindow *window, GtkWidget *form, gpointer profile)
{
    gtk_widget_activate_action(GTK_WIDGET(window), "win.transcribe-as", "s",
                               ((const MeloProfile *)profile)->id);
}

static void show_report(MeloWindow *window, gpointer data)
{
    const Training *training = data;
    melo_window_set_profile_option(window, training->profile, "model", training->model_path);
    /* The opening sentences wrap; the tables after them must not. */
    g_auto(GStrv) parts = g_strsplit(training->report->str, "\n\n", 2);
    GtkWidget *tables =
        g_object_new(GTK_TYPE_LABEL, "label", parts[0] && parts[1] ? parts[1] : training->report->str,
                     "selectable", TRUE, "xalign", 0.0, NULL);
    gtk_widget_add_css_class(tables, "monospace");
    GtkWidget *scrolled = g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", tables, "propagate-natural-height",
                                       TRUE, "max-content-height", 340, "min-content-width", 480, NULL);
    AdwMessageDialog *dialog =
        melo_window_ask(window, _("Model Trained"), parts[0] && parts[1] ? parts[0] : NULL, scrolled,
                        _("Transcribe With It"), transcribe_with_model, (gpointer)training->profile, NULL);
    adw_message_dialog_set_response_label(dialog, "close", _("Close"));
    gtk_label_select_region(GTK_LABEL(tables), 0, 0);
}

static void start(MeloWindow *window, const char *path, gpointer data)
{
    Training *training = g_rc_box_acquire(data);
    training->model_path = melo_intern(path);
    melo_window_run_job(window, (MeloJob){_("Training"), _("The Model Was Not Trained"), train, show_report,
                                          training, release_training});
}

static void on_agreed(MeloWindow *window, GtkWidget *form, gpointer data)
{
    const Asking *asking = data;
    const MeloDocument *document = melo_history_committed(window->workspace->history);
    const MeloSource *source = window->workspace->source;
    Training *training = g_rc_box_new0(Training);
    training->profile = trainable_at(gtk_drop_down_get_selected(GTK_DROP_DOWN(asking->profile)));
    training->options =
        melo_detail_set(melo_window_profile_options(window, training->profile), "model", NULL);
    training->folder = asking->folder;
    training->examples = melo_examples_new();
    training->report = g_string_new(NULL);
    if (gtk_check_button_get_active(GTK_CHECK_BUTTON(asking->own)))
        g_array_append_vals(training->examples,
                            &(MeloExample){melo_document_title(document),
                                           source ? melo_source_ref(source) : NULL,
                                           melo_document_ref(document)},
                            1);
    melo_window_choose_file(window, GTK_FILE_CHOOSER_ACTION_SAVE, _("Save Model"),
                            melo_intern_printf("%s.model", training->profile->id), "model", start, training,
                            release_training);
}

static void update(Asking *asking)
{
    adw_message_dialog_set_response_enabled(
        asking->dialog, "yes", asking->folder || gtk_check_button_get_active(GTK_CHECK_BUTTON(asking->own)));
}

static void on_folder(Asking *asking, int response)
{
    g_autoptr(GFile) file =
        response == GTK_RESPONSE_ACCEPT ? gtk_file_chooser_get_file(GTK_FILE_CHOOSER(asking->chooser)) : NULL;
    if (!file || !g_file_peek_path(file))
        return;
    asking->folder = melo_intern(g_file_peek_path(file));
    g_autofree char *name = g_filename_display_basename(asking->folder);
    gtk_button_set_label(GTK_BUTTON(asking->folder_button), name);
    update(asking);
}

static void choose_folder(Asking *asking)
{
    g_clear_object(&asking->chooser);
    asking->chooser = gtk_file_chooser_native_new(_("Choose a Folder"), GTK_WINDOW(asking->dialog),
                                                  GTK_FILE_CHOOSER_ACTION_SELECT_FOLDER, NULL, NULL);
    g_signal_connect_swapped(asking->chooser, "response", G_CALLBACK(on_folder), asking);
    melo_show_file_chooser(asking->chooser);
}

static void free_asking(gpointer data)
{
    g_clear_object(&((Asking *)data)->chooser);
    g_free(data);
}

static void ask(MeloWindow *window, int unused)
{
    const MeloTier *tier = melo_workspace_tier(window->workspace);
    GtkStringList *titles = gtk_string_list_new(NULL);
    guint current = 0;
    for (guint i = 0; trainable_at(i); i++) {
        gtk_string_list_append(titles, _(trainable_at(i)->title));
        current = tier && g_str_equal(tier->profile, trainable_at(i)->id) ? i : current;
    }
    GtkWidget *form = melo_form_new();
    Asking *asking = g_new0(Asking, 1);
    asking->profile = melo_form_add(form, _("Profile"), melo_drop_down_new(titles, _("Profile")));
    asking->own =
        melo_form_add(form, NULL, gtk_check_button_new_with_label(_("Learn from this transcription")));
    asking->folder_button = melo_form_add(form, _("Folder"), gtk_button_new_with_label(_("Choose…")));
    gtk_drop_down_set_selected(GTK_DROP_DOWN(asking->profile), current);
    gtk_check_button_set_active(GTK_CHECK_BUTTON(asking->own), tier != NULL);
    asking->dialog = melo_window_ask(window, _("Train a Model"),
                                     _("It learns from what you corrected or accepted, and from a folder of "
                                       "projects or of recordings with labels."),
                                     form, _("Train…"), on_agreed, asking, free_asking);
    g_signal_connect_swapped(asking->own, "toggled", G_CALLBACK(update), asking);
    g_signal_connect_swapped(asking->folder_button, "clicked", G_CALLBACK(choose_folder), asking);
    update(asking);
}

static const MeloCommand commands[] = {
    {"train", N_("Train a Model…"), NULL, ask},
    {NULL},
};

void melo_train_attach(MeloWindow *window)
{
    melo_window_add_commands(window, MELO_MENU_FILE, commands);
}
