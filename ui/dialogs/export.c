/* The export dialog: a format, its options, tiers and a range, beside the pages that they give. */
#include "dialogs/export.h"

#include "base/text.h"
#include "dialogs/export-request.h"
#include "widgets/form.h"
#include "widgets/page-preview.h"
#include "window/commands.h"
#include "window/features.h"

enum {
    RANGE_ALL,
    RANGE_VISIBLE,
    RANGE_SELECTED
};

typedef struct {
    MeloWindow *window;
    GtkWidget *dialog, *format, *range, *from, *to, *tiers, *options, *preview, *print, *export;
    GPtrArray *formats;
    GtkSizeGroup *titles; /* which its members keep alive */
} Dialog;

const char *melo_export_options(MeloWindow *window)
{
    return melo_intern(g_object_get_data(G_OBJECT(window), "melo-export-options"));
}

void melo_export_set_options(MeloWindow *window, const char *options)
{
    g_object_set_data(G_OBJECT(window), "melo-export-options", (gpointer)melo_intern(options));
}

static const MeloFormat *chosen_format(const Dialog *dialog)
{
    return dialog->formats->pdata[gtk_drop_down_get_selected(GTK_DROP_DOWN(dialog->format))];
}

static bool has_pages(const MeloFormat *format)
{
    return format->write_options == melo_score_options || format->write_options == melo_score_image_options;
}

/* Only what differs from this format's own choice is kept, so that each other format still gets its own. */
static bool read_options(const Dialog *dialog, const char **options, GError **error)
{
    if (!melo_options_form_read(adw_bin_get_child(ADW_BIN(dialog->options)), options, error))
        return false;
    for (const MeloOption *option = chosen_format(dialog)->write_options; option && option->id; option++)
        if (g_strcmp0(melo_detail_get(*options, option->id), option->fallback) == 0)
            *options = melo_detail_set(*options, option->id, NULL);
    return true;
}

static bool read_time(GtkWidget *entry, MeloTime *time_us, GError **error)
{
    const char *text = gtk_editable_get_text(GTK_EDITABLE(entry));
    return !*text || melo_parse_time(text, time_us) ||
           melo_fail(error, MELO_ERROR_USAGE, _("“%s” is not a time"), text);
}

static MeloExportRequest *read_request(const Dialog *dialog, GError **error)
{
    g_autoptr(MeloExportRequest) request = melo_export_request_new(dialog->window, chosen_format(dialog));
    if (!read_options(dialog, &request->options, error) ||
        !read_time(dialog->from, &request->from_us, error) || !read_time(dialog->to, &request->to_us, error))
        return NULL;
    const bool has_end = *gtk_editable_get_text(GTK_EDITABLE(dialog->to));
    if ((has_end && request->to_us <= request->from_us) ||
        request->from_us > melo_document_length(request->document)) {
        melo_fail(error, MELO_ERROR_USAGE, _("The range is empty"));
        return NULL;
    }
    for (GtkWidget *check = gtk_widget_get_first_child(dialog->tiers); check;
         check = gtk_widget_get_next_sibling(check))
        if (gtk_check_button_get_active(GTK_CHECK_BUTTON(check)))
            g_ptr_array_add(request->tiers, g_object_get_data(G_OBJECT(check), "tier"));
    melo_export_set_options(dialog->window, request->options);
    return g_steal_pointer(&request);
}

static void offer_options_for(const Dialog *dialog, MeloNotation notation)
{
    static const struct {
        const char *id;
        guint notations;
    } only[] = {{"script", 1U << MELO_NOTATION_BHATKHANDE | 1U << MELO_NOTATION_SARGAM},
                {"pitch-curve", 1U << MELO_NOTATION_SARGAM},
                {"spectrogram", 1U << MELO_NOTATION_PROPORTIONAL},
                {"line-seconds", 1U << MELO_NOTATION_PROPORTIONAL},
                {"graces", 1U << MELO_NOTATION_STAFF},
                {"microtones", 1U << MELO_NOTATION_STAFF}};

    for (GtkWidget *control = gtk_widget_get_first_child(adw_bin_get_child(ADW_BIN(dialog->options)));
         control; control = gtk_widget_get_next_sibling(control)) {
        const MeloOption *option = g_object_get_data(G_OBJECT(control), "option");
        for (gsize i = 0; option && i < G_N_ELEMENTS(only); i++)
            if (g_str_equal(option->id, only[i].id))
                melo_form_show(control, only[i].notations >> notation & 1);
    }
}

static void refresh(Dialog *dialog)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(MeloExportRequest) request = read_request(dialog, &error);
    gtk_widget_set_sensitive(dialog->export, request != NULL);
    gtk_widget_set_sensitive(dialog->print, request && has_pages(request->format));
    if (!request || !has_pages(request->format)) {
        melo_page_preview_say(dialog->preview,
                              request ? _("This format has no pages to preview.") : error->message);
        return;
    }
    MeloScore *score = melo_export_request_score(request);
    offer_options_for(dialog, score->notation);
    melo_page_preview_show(dialog->preview, score);
}

static void on_format(Dialog *dialog)
{
    GtkWidget *form =
        melo_options_form_new(chosen_format(dialog)->write_options, melo_export_options(dialog->window));
    adw_bin_set_child(ADW_BIN(dialog->options), form);
    melo_form_align(form, dialog->titles);
    melo_options_form_watch(form, G_CALLBACK(refresh), dialog);
    refresh(dialog);
}

static void on_range(Dialog *dialog)
{
    const MeloViewport *viewport = dialog->window->viewport;
    const guint choice = gtk_drop_down_get_selected(GTK_DROP_DOWN(dialog->range));
    const MeloRange range = choice == RANGE_SELECTED ? melo_workspace_span(dialog->window->workspace)
                                                     : (MeloRange){MAX(0, melo_viewport_from(viewport)),
                                                                   melo_viewport_to(viewport)};
    /* Rounded outwards, so that an event at either edge stays in. */
    gtk_editable_set_text(GTK_EDITABLE(dialog->from),
                          choice == RANGE_ALL ? ""
                                              : melo_clock_text(range.from_us / MELO_MS * MELO_MS, 3).text);
    gtk_editable_set_text(
        GTK_EDITABLE(dialog->to),
        choice == RANGE_ALL ? "" : melo_clock_text((range.to_us + MELO_MS - 1) / MELO_MS * MELO_MS, 3).text);
}

static void on_agreed(GtkWidget *button, Dialog *dialog)
{
    g_autoptr(MeloExportRequest) request = read_request(dialog, NULL);
    MeloWindow *window = dialog->window;
    const bool prints = button == dialog->print;
    if (!request)
        return;
    gtk_window_destroy(GTK_WINDOW(dialog->dialog));
    if (prints)
        melo_print_score(window, melo_export_request_score(request));
    else
        melo_export_request_run(window, request);
}

static GtkWidget *new_time_entry(Dialog *dialog, MeloTime usual_us)
{
    GtkWidget *entry = g_object_new(GTK_TYPE_ENTRY, "placeholder-text", melo_clock_text(usual_us, 0).text,
                                    "width-chars", 8, "activates-default", TRUE, NULL);
    g_signal_connect_swapped(entry, "changed", G_CALLBACK(refresh), dialog);
    return entry;
}

static GtkWidget *new_tier_list(Dialog *dialog)
{
    GtkWidget *list = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0);
    const MeloTier *tier;
    for (guint i = 0; (tier = melo_document_tier_at(melo_workspace_document(dialog->window->workspace), i));
         i++) {
        GtkWidget *name = g_object_new(GTK_TYPE_LABEL, "label", tier->name, "xalign", 0.0, "ellipsize",
                                       PANGO_ELLIPSIZE_END, "max-width-chars", 16, NULL);
        GtkWidget *check = g_object_new(GTK_TYPE_CHECK_BUTTON, "child", name, "active", !tier->hidden, NULL);
        gtk_accessible_update_property(GTK_ACCESSIBLE(check), GTK_ACCESSIBLE_PROPERTY_LABEL, tier->name, -1);
        g_object_set_data(G_OBJECT(check), "tier", (gpointer)tier->name);
        g_signal_connect_swapped(check, "toggled", G_CALLBACK(refresh), dialog);
        gtk_box_append(GTK_BOX(list), check);
    }
    return list;
}

static GtkWidget *new_choices(Dialog *dialog)
{
    MeloWorkspace *workspace = dialog->window->workspace;
    const MeloRange span = melo_workspace_span(workspace);
    GtkStringList *titles = gtk_string_list_new(NULL);
    GtkStringList *ranges = gtk_string_list_new((const char *[]){
        _("Everything"), _("Visible part"), span.to_us > span.from_us ? _("Selection") : NULL, NULL});
    const MeloFormat *format;
    for (guint i = 0; (format = melo_format_at(i)); i++)
        if (melo_format_writes(format) && !g_str_equal(format->id, MELO_PROJECT_EXTENSION)) {
            g_ptr_array_add(dialog->formats, (gpointer)format);
            gtk_string_list_append(titles, _(format->title));
        }
    GtkWidget *form = melo_form_new();
    dialog->format = melo_form_add(form, _("Format"), melo_drop_down_new(titles, NULL));
    dialog->options = melo_form_add(form, NULL, adw_bin_new());
    melo_form_add(form, NULL, g_object_new(GTK_TYPE_SEPARATOR, "margin-top", 6, "margin-bottom", 6, NULL));
    dialog->range = melo_form_add(form, _("Range"), melo_drop_down_new(ranges, NULL));
    dialog->from = melo_form_add(form, _("Start"), new_time_entry(dialog, 0));
    dialog->to = melo_form_add(form, _("End"), new_time_entry(dialog, melo_workspace_length(workspace)));
    dialog->tiers = melo_form_add(form, _("Tiers"), new_tier_list(dialog));
    melo_form_show(dialog->tiers, gtk_widget_get_first_child(dialog->tiers) != NULL);
    g_signal_connect_swapped(dialog->format, "notify::selected", G_CALLBACK(on_format), dialog);
    g_signal_connect_swapped(dialog->range, "notify::selected", G_CALLBACK(on_range), dialog);
    g_autoptr(GtkSizeGroup) group = dialog->titles = gtk_size_group_new(GTK_SIZE_GROUP_HORIZONTAL);
    melo_form_align(form, group);
    GtkWidget *scrolled = melo_form_scrolled(form);
    g_object_set(scrolled, "width-request", 350, "hexpand", FALSE, NULL);
    return scrolled;
}

static GtkWidget *new_header(Dialog *dialog)
{
    GtkWidget *header = g_object_new(ADW_TYPE_HEADER_BAR, "show-start-title-buttons", FALSE,
                                     "show-end-title-buttons", FALSE, NULL);
    dialog->export = gtk_button_new_with_label(_("Export…"));
    dialog->print = gtk_button_new_with_label(_("Print…"));
    gtk_widget_add_css_class(dialog->export, "suggested-action");
    adw_header_bar_pack_start(ADW_HEADER_BAR(header), g_object_new(GTK_TYPE_BUTTON, "label", _("Cancel"),
                                                                   "action-name", "window.close", NULL));
    adw_header_bar_pack_end(ADW_HEADER_BAR(header), dialog->export);
    adw_header_bar_pack_end(ADW_HEADER_BAR(header), dialog->print);
    g_signal_connect(dialog->export, "clicked", G_CALLBACK(on_agreed), dialog);
    g_signal_connect(dialog->print, "clicked", G_CALLBACK(on_agreed), dialog);
    return header;
}

static void free_dialog(gpointer data)
{
    g_autofree Dialog *dialog = data;
    g_ptr_array_unref(dialog->formats);
}

static void open_dialog(MeloWindow *window, int unused)
{
    Dialog *dialog = g_new0(Dialog, 1);
    dialog->window = window;
    dialog->formats = g_ptr_array_new();
    const int height = gtk_widget_get_height(GTK_WIDGET(window)) - 40;
    dialog->dialog = g_object_new(ADW_TYPE_WINDOW, "title", _("Export Options"), "transient-for", window,
                                  "modal", TRUE, "destroy-with-parent", TRUE, "default-width", 940,
                                  "default-height", CLAMP(height, 480, 900), NULL);
    g_object_set_data_full(G_OBJECT(dialog->dialog), "dialog", dialog, free_dialog);
    GtkWidget *whole = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0),
              *body = g_object_new(GTK_TYPE_BOX, "vexpand", TRUE, NULL);
    gtk_box_append(GTK_BOX(body), new_choices(dialog));
    gtk_box_append(GTK_BOX(body), gtk_separator_new(GTK_ORIENTATION_VERTICAL));
    gtk_box_append(GTK_BOX(body), dialog->preview = melo_page_preview_new());
    gtk_box_append(GTK_BOX(whole), new_header(dialog));
    gtk_box_append(GTK_BOX(whole), body);
    adw_window_set_content(ADW_WINDOW(dialog->dialog), whole);
    GtkEventController *keys = gtk_shortcut_controller_new();
    gtk_shortcut_controller_add_shortcut(
        GTK_SHORTCUT_CONTROLLER(keys),
        gtk_shortcut_new(gtk_keyval_trigger_new(GDK_KEY_Escape, 0), gtk_named_action_new("window.close")));
    gtk_widget_add_controller(dialog->dialog, keys);
    on_format(dialog);
    gtk_window_set_default_widget(GTK_WINDOW(dialog->dialog), dialog->export);
    gtk_window_set_focus(GTK_WINDOW(dialog->dialog), dialog->export);
    gtk_window_present(GTK_WINDOW(dialog->dialog));
}

static void print_all(MeloWindow *window, int unused)
{
    melo_print_score(window, melo_score_new(melo_history_committed(window->workspace->history),
                                            window->workspace->source, melo_export_options(window), 0, 0));
}

static const MeloCommand commands[] = {{"export", N_("Export…"), "<Control>e", open_dialog},
                                       {"print", N_("Print…"), "<Control>p", print_all},
                                       {NULL}};

void melo_export_attach(MeloWindow *window)
{
    melo_window_add_commands(window, MELO_MENU_FILE, commands);
}
