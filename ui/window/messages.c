#include "window/messages.h"

#include <glib/gstdio.h>

static void mark_gone(GObject *toast)
{
    g_object_set_data(toast, "gone", toast);
}

void melo_window_toast(MeloWindow *window, const char *format, ...)
{
    enum {
        SECONDS = 3
    };

    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    if (window->closed)
        return;
    g_autofree char *markup = g_markup_escape_text(text, -1);
    /* The newest matters; a queue of old ones would lag behind quick keys. */
    AdwToast *last = g_object_get_data(G_OBJECT(window), "melo-toast"), *toast = adw_toast_new(markup);
    if (last && !g_object_get_data(G_OBJECT(last), "gone"))
        adw_toast_dismiss(last);
    g_signal_connect(toast, "dismissed", G_CALLBACK(mark_gone), NULL);
    g_object_set_data_full(G_OBJECT(window), "melo-toast", g_object_ref(toast), g_object_unref);
    adw_toast_set_timeout(toast, SECONDS);
    adw_toast_overlay_add_toast(ADW_TOAST_OVERLAY(window->toasts), toast);
}

static void remove_banner(GtkWidget *banner)
{
    gtk_box_remove(GTK_BOX(gtk_widget_get_parent(banner)), banner);
}

void melo_window_banner(MeloWindow *window, const char *id, const char *text, const char *button,
                        const char *action)
{
    for (GtkWidget *old = gtk_widget_get_first_child(window->banners); old;
         old = gtk_widget_get_next_sibling(old))
        if (g_str_equal(gtk_widget_get_name(old), id)) {
            remove_banner(old);
            break;
        }
    if (melo_is_blank(text))
        return;

    enum {
        LONGEST_CHARS = 600
    };

    g_autofree char *trimmed =
        g_strchomp(g_utf8_substring(text, 0, MIN(g_utf8_strlen(text, -1), LONGEST_CHARS)));
    GtkWidget *banner = g_object_new(GTK_TYPE_BOX, "spacing", 12, "name", id, "accessible-role",
                                     GTK_ACCESSIBLE_ROLE_ALERT, NULL);
    GtkWidget *close =
        g_object_new(GTK_TYPE_BUTTON, "icon-name", "window-close-symbolic", "tooltip-text", _("Close"),
                     "has-frame", FALSE, "valign", GTK_ALIGN_CENTER, "focus-on-click", FALSE, NULL);
    gtk_widget_add_css_class(banner, "melo-banner");
    gtk_box_append(GTK_BOX(banner), g_object_new(GTK_TYPE_LABEL, "label", trimmed, "wrap", TRUE, "wrap-mode",
                                                 PANGO_WRAP_WORD_CHAR, "width-chars", 40, "xalign", 0.0,
                                                 "hexpand", TRUE, NULL));
    if (button)
        gtk_box_append(GTK_BOX(banner),
                       g_object_new(GTK_TYPE_BUTTON, "label", button, "action-name", action, "valign",
                                    GTK_ALIGN_CENTER, "focus-on-click", FALSE, NULL));
    gtk_box_append(GTK_BOX(banner), close);
    g_signal_connect_swapped(close, "clicked", G_CALLBACK(remove_banner), banner);
    gtk_box_append(GTK_BOX(window->banners), banner);
}

void melo_window_error(MeloWindow *window, const char *heading, const GError *error)
{
    if (window->closed || g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
        return;
    AdwMessageDialog *dialog =
        ADW_MESSAGE_DIALOG(adw_message_dialog_new(GTK_WINDOW(window), heading, error->message));
    adw_message_dialog_add_response(dialog, "close", _("Close"));
    adw_message_dialog_set_default_response(dialog, "close");
    gtk_window_set_title(GTK_WINDOW(dialog), heading);
    gtk_window_present(GTK_WINDOW(dialog));
}

typedef struct {
    MeloWindow *window;
    MeloAnswerFunc on_yes;
    MeloPathFunc chosen;
    gpointer data;
    GDestroyNotify free_data;
} Question;

static void free_question(gpointer data, GClosure *closure)
{
    Question *question = data;
    if (question->free_data)
        question->free_data(question->data);
    g_object_unref(question->window);
    g_free(question);
}

static void connect_question(gpointer dialog, const char *signal, GCallback callback, Question question)
{
    g_object_ref(question.window);
    g_signal_connect_data(dialog, signal, callback, g_memdup2(&question, sizeof question), free_question, 0);
}

static void on_yes_response(AdwMessageDialog *dialog, const char *response, const Question *question)
{
    if (!question->window->closed)
        question->on_yes(question->window, adw_message_dialog_get_extra_child(dialog), question->data);
}

AdwMessageDialog *melo_window_ask(MeloWindow *window, const char *heading, const char *body, GtkWidget *form,
                                  const char *yes, MeloAnswerFunc on_yes, gpointer data,
                                  GDestroyNotify free_data)
{
    AdwMessageDialog *dialog = ADW_MESSAGE_DIALOG(adw_message_dialog_new(GTK_WINDOW(window), heading, body));
    adw_message_dialog_add_responses(dialog, "close", _("Cancel"), "yes", yes, NULL);
    adw_message_dialog_set_response_appearance(dialog, "yes", ADW_RESPONSE_SUGGESTED);
    adw_message_dialog_set_default_response(dialog, "yes");
    adw_message_dialog_set_extra_child(dialog, form);
    connect_question(dialog, "response::yes", G_CALLBACK(on_yes_response),
                     (Question){window, on_yes, NULL, data, free_data});
    gtk_window_set_title(GTK_WINDOW(dialog), heading);
    gtk_window_present(GTK_WINDOW(dialog));
    /* Enter then agrees, where a drop-down with the keyboard would only open. */
    GtkWidget *focus = gtk_window_get_focus(GTK_WINDOW(dialog));
    if (!focus || !(GTK_IS_EDITABLE(focus) || GTK_IS_TEXT_VIEW(focus)))
        gtk_window_set_focus(GTK_WINDOW(dialog), NULL);
    return dialog;
}

static void on_file_response(GtkNativeDialog *dialog, int response, const Question *question)
{
    g_autoptr(GFile) file =
        response == GTK_RESPONSE_ACCEPT ? gtk_file_chooser_get_file(GTK_FILE_CHOOSER(dialog)) : NULL;
    if (file && g_file_peek_path(file) && !question->window->closed)
        question->chosen(question->window, g_file_peek_path(file), question->data);
    g_object_unref(dialog);
}

static void add_filters(GtkFileChooser *chooser, const char *extensions)
{
    g_autoptr(GtkFileFilter) fitting = gtk_file_filter_new();
    g_autoptr(GtkFileFilter) all = gtk_file_filter_new();
    g_auto(GStrv) each = g_strsplit(extensions, " ", -1);
    for (char **extension = each; *extension; extension++)
        gtk_file_filter_add_suffix(fitting, *extension);
    gtk_file_filter_set_name(fitting, _("Suitable files"));
    gtk_file_filter_set_name(all, _("All files"));
    gtk_file_filter_add_pattern(all, "*");
    gtk_file_chooser_add_filter(chooser, fitting);
    gtk_file_chooser_add_filter(chooser, all);
}

/* GTK 4.8 draws a path bar's arrows unallocated, with a warning, when the first frame comes before the disk
 * has answered. It shows them again itself once the bar has a path. */
static void hide_path_bar_arrows(GtkWidget *widget)
{
    const bool is_path_bar = g_str_equal(gtk_widget_get_css_name(widget), "pathbar");
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
         child = gtk_widget_get_next_sibling(child))
        if (is_path_bar)
            gtk_widget_set_child_visible(child, FALSE);
        else
            hide_path_bar_arrows(child);
}

void melo_show_file_chooser(GtkFileChooserNative *chooser)
{
    g_autoptr(GList) windows = gtk_window_list_toplevels();
    for (const GList *link = windows; link; link = link->next)
        if (GTK_IS_FILE_CHOOSER_DIALOG(link->data) && !gtk_widget_get_visible(link->data))
            hide_path_bar_arrows(link->data);
    gtk_native_dialog_set_modal(GTK_NATIVE_DIALOG(chooser), TRUE);
    gtk_native_dialog_show(GTK_NATIVE_DIALOG(chooser));
}

void melo_window_choose_file(MeloWindow *window, GtkFileChooserAction action, const char *title,
                             const char *name, const char *extensions, MeloPathFunc chosen, gpointer data,
                             GDestroyNotify free_data)
{
    GtkFileChooserNative *dialog = gtk_file_chooser_native_new(title, GTK_WINDOW(window), action, NULL, NULL);
    const char *recording = melo_workspace_document(window->workspace)->recording.path;
    g_autofree char *folder = melo_is_blank(recording) ? NULL : g_path_get_dirname(recording);
    g_autoptr(GFile) beside = folder && g_access(folder, W_OK) == 0 && !g_str_has_prefix(folder, "/usr/")
                                  ? g_file_new_for_path(folder)
                                  : NULL;
    g_autofree char *safe_name = name ? g_strdelimit(g_strdup(name), "/\n", '-') : NULL;
    if (beside)
        gtk_file_chooser_set_current_folder(GTK_FILE_CHOOSER(dialog), beside, NULL);
    if (name)
        gtk_file_chooser_set_current_name(GTK_FILE_CHOOSER(dialog), safe_name);
    if (extensions)
        add_filters(GTK_FILE_CHOOSER(dialog), extensions);
    connect_question(dialog, "response", G_CALLBACK(on_file_response),
                     (Question){window, NULL, chosen, data, free_data});
    melo_show_file_chooser(dialog);
}

void melo_window_confirm_export(MeloWindow *window, MeloAnswerFunc proceed, gpointer data,
                                GDestroyNotify free_data)
{
    const MeloMetadata *metadata = &melo_workspace_document(window->workspace)->metadata;
    if (metadata->restricted) {
        AdwMessageDialog *dialog = melo_window_ask(window, _("Export Restricted Material?"),
                                                   metadata->fields[MELO_FIELD_ACCESS_NOTE], NULL,
                                                   _("Export"), proceed, data, free_data);
        adw_message_dialog_set_response_appearance(dialog, "yes", ADW_RESPONSE_DESTRUCTIVE);
        adw_message_dialog_set_default_response(dialog, "close");
        return;
    }
    proceed(window, NULL, data);
    if (free_data)
        free_data(data);
}
