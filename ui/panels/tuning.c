#include "analysis/histogram.h"
#include "base/text.h"
#include "document/merge.h"
#include "formats/format.h"
#include "formats/scala.h"
#include "panels/histogram-view.h"
#include "widgets/form.h"
#include "window/commands.h"
#include "window/features.h"
#include "window/messages.h"
#include "window/panels.h"

typedef struct {
    MeloWindow *window;
    GtkWidget *reference, *scale, *degrees, *naming;
    const MeloScale *listed;
    bool updating;
} Panel;

static MeloTuning tuning_of(MeloWindow *window)
{
    return melo_workspace_document(window->workspace)->tuning;
}

static void set_tuning(MeloWindow *window, const MeloTuning *tuning)
{
    g_autoptr(MeloDocument) draft = melo_workspace_draft(window->workspace);
    if (melo_tuning_equal(tuning, &draft->tuning))
        return;
    melo_edit_set_tuning(draft, tuning);
    melo_workspace_commit(window->workspace, draft, _("Change Tuning"));
}

static void on_reference(GtkWidget *entry, gpointer window)
{
    MeloTuning tuning = tuning_of(window);
    const char *text = gtk_editable_get_text(GTK_EDITABLE(entry));
    const MeloTuning letters = melo_tuning_default();
    if (!melo_parse_number(text, &tuning.reference_hz))
        tuning.reference_hz = melo_tuning_parse_name(&letters, text);
    if (tuning.reference_hz >= 20 && tuning.reference_hz <= 5000)
        set_tuning(window, &tuning);
    else
        melo_window_toast(window, _("“%s” is not a pitch; give Hz or a note's name"), text);
}

static void on_degrees(GtkWidget *entry, gpointer window)
{
    MeloTuning tuning = tuning_of(window);
    g_auto(GStrv) words = g_strsplit_set(gtk_editable_get_text(GTK_EDITABLE(entry)), " ;", -1);
    double cents[MELO_MAX_DEGREES];
    int count = 0;
    for (char **word = words; *word && count < MELO_MAX_DEGREES; word++) {
        if (g_str_has_suffix(*word, ","))
            (*word)[strlen(*word) - 1] = '\0';
        if (**word && !melo_parse_number(*word, &cents[count++])) {
            melo_window_toast(window, _("“%s” is not a number of cents"), *word);
            return;
        }
    }
    tuning.scale = melo_scale_intern(_("Edited"), cents, count, tuning.scale->period_cents);
    set_tuning(window, &tuning);
}

static void on_chosen(Panel *panel)
{
    MeloTuning tuning = tuning_of(panel->window);
    const MeloScale *scale = melo_scale_built_in(gtk_drop_down_get_selected(GTK_DROP_DOWN(panel->scale)));
    tuning.scale = scale ? scale : tuning.scale;
    tuning.naming = gtk_drop_down_get_selected(GTK_DROP_DOWN(panel->naming));
    if (!panel->updating)
        set_tuning(panel->window, &tuning);
}

static void list_scales(Panel *panel, const MeloScale *current)
{
    GtkStringList *names = GTK_STRING_LIST(gtk_drop_down_get_model(GTK_DROP_DOWN(panel->scale)));
    guint count = 0, chosen = GTK_INVALID_LIST_POSITION;
    for (; melo_scale_built_in(count); count++)
        chosen = melo_scale_built_in(count) == current ? count : chosen;
    gtk_string_list_splice(names, count, g_list_model_get_n_items(G_LIST_MODEL(names)) - count,
                           chosen < count ? NULL : (const char *[]){current->name, NULL});
    gtk_drop_down_set_selected(GTK_DROP_DOWN(panel->scale), MIN(chosen, count));
    panel->listed = current;
}

static void refresh(GtkWidget *form)
{
    Panel *panel = g_object_get_data(G_OBJECT(form), "panel");
    const MeloTuning tuning = tuning_of(panel->window);
    g_autoptr(GString) degrees = g_string_new(NULL);
    for (int i = 0; i < tuning.scale->count; i++)
        g_string_append_printf(degrees, "%s%g", i ? " " : "", round(tuning.scale->cents[i] * 100) / 100);
    panel->updating = true;
    melo_entry_show(panel->reference, melo_number_text(tuning.reference_hz, 2).text);
    melo_entry_show(panel->degrees, degrees->str);
    gtk_drop_down_set_selected(GTK_DROP_DOWN(panel->naming), tuning.naming);
    if (panel->listed != tuning.scale)
        list_scales(panel, tuning.scale);
    panel->updating = false;
}

static GtkWidget *build(MeloWindow *window)
{
    GtkWidget *form = melo_form_new();
    GtkStringList *names = gtk_string_list_new(NULL);
    for (guint i = 0; melo_scale_built_in(i); i++)
        gtk_string_list_append(names, _(melo_scale_built_in(i)->name));
    Panel *panel = g_memdup2(&(Panel){window}, sizeof(Panel));
    g_object_set_data_full(G_OBJECT(form), "panel", panel, g_free);
    panel->reference = melo_form_add(form, _("Tonic (Hz)"), melo_entry_new(on_reference, window));
    panel->scale = melo_form_add(form, NULL, melo_drop_down_new(names, _("Scale")));
    panel->degrees = melo_form_add(form, _("Cents"), melo_entry_new(on_degrees, window));
    panel->naming = melo_form_add(form, _("Names"),
                                  melo_drop_down_new(gtk_string_list_new((const char *[]){
                                                         _("Letters and cents"), _("Sargam"), _("Solfège"),
                                                         _("Scale degrees"), _("Karnatic svaras"), NULL}),
                                                     _("Names")));
    melo_form_add(form, NULL, melo_histogram_view_new(window));
    melo_form_add(form, NULL, melo_action_button_new(_("Measure Scale from Recording"), "win.measure-scale"));
    melo_form_add(form, NULL, melo_action_button_new(_("Load Scala File…"), "win.load-scale"));
    melo_form_add(form, NULL, melo_action_button_new(_("Export Scala File…"), "win.export-scale"));
    refresh(form);
    g_signal_connect_swapped(panel->scale, "notify::selected", G_CALLBACK(on_chosen), panel);
    g_signal_connect_swapped(panel->naming, "notify::selected", G_CALLBACK(on_chosen), panel);
    melo_window_watch(window, form, refresh);
    return melo_form_scrolled(form);
}

static void show_panel(MeloWindow *window, int unused)
{
    melo_window_show_panel(window, "tuning");
}

static void measure(MeloWindow *window, int unused)
{
    MeloTuning tuning;
    if (melo_measure_tuning(melo_workspace_document(window->workspace), &tuning))
        set_tuning(window, &tuning);
    else
        melo_window_toast(window, "%s", _("There are no pitches to measure a scale from"));
}

static bool has_pitch(MeloWindow *window)
{
    const MeloEvent *event = melo_workspace_event(window->workspace, NULL);
    return event && event->hz >= 20 && event->hz <= 5000;
}

static void take_tonic(MeloWindow *window, int unused)
{
    MeloTuning tuning = tuning_of(window);
    tuning.reference_hz = melo_workspace_event(window->workspace, NULL)->hz;
    set_tuning(window, &tuning);
}

static void load_chosen(MeloWindow *window, const char *path, gpointer data)
{
    g_autoptr(GError) error = NULL;
    MeloTuning tuning = tuning_of(window);
    if ((tuning.scale = melo_scala_load(path, &error)))
        set_tuning(window, &tuning);
    else
        melo_window_error(window, _("The File Cannot Be Opened"), error);
}

static void load(MeloWindow *window, int unused)
{
    melo_window_choose_file(window, GTK_FILE_CHOOSER_ACTION_OPEN, _("Load Scala File"), NULL, "scl",
                            load_chosen, NULL, NULL);
}

static void export_chosen(MeloWindow *window, const char *path, gpointer data)
{
    g_autoptr(GError) error = NULL;
    if (!melo_format_write(melo_format_find("scala"),
                           &(MeloExport){melo_workspace_document(window->workspace), path}, NULL, &error))
        melo_window_error(window, _("The Export Failed"), error);
}

static void choose_export(MeloWindow *window, GtkWidget *form, gpointer data)
{
    melo_window_choose_file(
        window, GTK_FILE_CHOOSER_ACTION_SAVE, _("Export Scala File"),
        melo_intern_printf("%s.scl", melo_document_title(melo_workspace_document(window->workspace))), "scl",
        export_chosen, NULL, NULL);
}

static void export(MeloWindow *window, int unused)
{
    melo_window_confirm_export(window, choose_export, NULL, NULL);
}

static const MeloCommand commands[] = {
    {"tuning", N_("Tuning"), "<Control>u", show_panel},
    {"take-tonic", N_("Make This Note the Tonic"), NULL, take_tonic, has_pitch},
    {"measure-scale", N_("Measure Scale from Recording"), NULL, measure},
    {"load-scale", N_("Load Scala File…"), NULL, load},
    {"export-scale", N_("Export Scala File…"), NULL, export},
    {NULL},
};

void melo_tuning_panel_attach(MeloWindow *window)
{
    static const MeloPanel panel = {"tuning", N_("Tuning"), MELO_PANE_SIDE, build};
    melo_window_add_panel(window, &panel);
    melo_window_add_commands(window, MELO_MENU_PITCH, commands);
}
