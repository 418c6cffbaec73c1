/* The current tier against another, of this document or of another file. */
#include "document/compare.h"
#include "base/text.h"
#include "formats/format.h"
#include "widgets/form.h"
#include "widgets/row-list.h"
#include "window/commands.h"
#include "window/features.h"
#include "window/jobs.h"
#include "window/messages.h"
#include "window/panels.h"

enum {
    CONFUSIONS_SHOWN = 6
};

typedef struct {
    MeloWindow *window;
    GtkWidget *box, *other, *tolerance, *summary, *list;
    MeloDocument *file; /* or NULL */
    const char *file_name, *listed;
    GArray *differences; /* of MeloPairing */
    MeloDocument *compared;
    MeloId compared_tier;
    bool updating;
} Panel;

static Panel *panel_of(gpointer box)
{
    return g_object_get_data(box, "panel");
}

/* This document's tiers come first in the list, then the file's. */
static const MeloTier *other_tier(const Panel *panel, guint index)
{
    const guint own = melo_document_tier_count(panel->compared);
    return index < own   ? melo_document_tier_at(panel->compared, index)
           : panel->file ? melo_document_tier_at(panel->file, index - own)
                         : NULL;
}

static void list_tiers(Panel *panel, const MeloTier *current)
{
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    guint likeliest = 0;
    const MeloTier *tier;
    for (guint i = 0, best = 0; (tier = other_tier(panel, i)); i++) {
        const bool in_file = i >= melo_document_tier_count(panel->compared);
        const guint likeness =
            !current || tier == current
                ? 0
                : 1 + (tier->kind == current->kind) + 2 * (tier->name == current->name) + 4 * in_file;
        g_strv_builder_add(builder, in_file ? melo_intern_printf("%s · %s", tier->name, panel->file_name)
                                            : tier->name);
        if (likeness > best) {
            best = likeness;
            likeliest = i;
        }
    }
    g_auto(GStrv) names = g_strv_builder_end(builder);
    g_autofree char *joined = g_strjoinv("\n", names);
    const char *listed = melo_intern_printf("%u %s", current ? current->id : 0, joined);
    GtkStringList *model = GTK_STRING_LIST(gtk_drop_down_get_model(GTK_DROP_DOWN(panel->other)));
    if (listed == panel->listed)
        return;
    panel->listed = listed;
    panel->updating = true;
    gtk_string_list_splice(model, 0, g_list_model_get_n_items(G_LIST_MODEL(model)),
                           (const char *const *)names);
    gtk_drop_down_set_selected(GTK_DROP_DOWN(panel->other), likeliest);
    panel->updating = false;
}

static void summarise(const MeloComparison *comparison, const MeloTier *first, GString *text)
{
    const guint *counts = comparison->counts;
    g_string_printf(text,
                    _("Matches: %u\nNamed otherwise: %u\nOnly in “%s”: %u\nOnly in the other: %u\nF-measure: "
                      "%.2f; of times alone, %.2f"),
                    counts[MELO_AGREES], counts[MELO_NAMED_OTHERWISE], first->name,
                    counts[MELO_ONLY_IN_FIRST], counts[MELO_ONLY_IN_SECOND],
                    melo_comparison_f(comparison, true), melo_comparison_f(comparison, false));
    for (guint i = 0; i < MIN(comparison->confusions->len, CONFUSIONS_SHOWN); i++) {
        const MeloConfusion *confusion = &g_array_index(comparison->confusions, MeloConfusion, i);
        g_string_append_printf(text, "%s%s → %s ×%u", i ? ",  " : "\n", confusion->names[0],
                               confusion->names[1], confusion->count);
    }
}

static void compare(Panel *panel)
{
    if (panel->updating)
        return;
    g_clear_pointer(&panel->compared, melo_document_unref);
    panel->compared = melo_document_ref(melo_history_committed(panel->window->workspace->history));
    panel->compared_tier = panel->window->workspace->tier_id;
    const MeloTier *first = melo_document_tier(panel->compared, panel->compared_tier);
    list_tiers(panel, first);
    const MeloTier *second = other_tier(panel, gtk_drop_down_get_selected(GTK_DROP_DOWN(panel->other)));
    g_autoptr(GString) text =
        g_string_new(_("Choose another tier or file to compare the current tier with."));
    g_autoptr(MeloComparison) comparison =
        first && second && first != second
            ? melo_compare(first->events, second->events, &panel->compared->tuning,
                           gtk_spin_button_get_value_as_int(GTK_SPIN_BUTTON(panel->tolerance)) * MELO_MS)
            : NULL;
    g_array_set_size(panel->differences, 0);
    for (guint i = 0; comparison && i < comparison->pairings->len; i++)
        if (g_array_index(comparison->pairings, MeloPairing, i).verdict != MELO_AGREES)
            g_array_append_vals(panel->differences, &g_array_index(comparison->pairings, MeloPairing, i), 1);
    if (comparison)
        summarise(comparison, first, text);
    gtk_label_set_text(GTK_LABEL(panel->summary), text->str);
    melo_row_list_set_count(panel->list, panel->differences->len);
}

static void refresh(GtkWidget *box)
{
    Panel *panel = panel_of(box);
    if (panel->compared != melo_history_committed(panel->window->workspace->history) ||
        panel->compared_tier != panel->window->workspace->tier_id)
        compare(panel);
}

static void row_text(guint row, GString *cells[MELO_ROW_CELLS], gpointer data)
{
    const GArray *differences = ((Panel *)data)->differences;
    if (row >= differences->len)
        return;
    const MeloPairing *pairing = &g_array_index(differences, MeloPairing, row);
    g_string_append(cells[0], melo_clock_text(pairing->time_us, 2).text);
    g_string_printf(cells[1], "%s%s%s", pairing->names[0],
                    pairing->verdict == MELO_NAMED_OTHERWISE ? " → " : "", pairing->names[1]);
    g_string_append(cells[2], pairing->verdict == MELO_ONLY_IN_FIRST    ? _("only here")
                              : pairing->verdict == MELO_ONLY_IN_SECOND ? _("missing")
                                                                        : "");
}

static void on_row_chosen(guint row, gpointer data)
{
    const Panel *panel = data;
    const MeloPairing pairing = g_array_index(panel->differences, MeloPairing, row);
    melo_window_go_to(panel->window, pairing.ids[0]);
    melo_transport_seek(panel->window->transport, pairing.time_us);
    melo_viewport_reveal(panel->window->viewport, pairing.time_us, pairing.time_us);
}

static void free_panel(gpointer data)
{
    g_autofree Panel *panel = data;
    g_clear_pointer(&panel->file, melo_document_unref);
    g_clear_pointer(&panel->compared, melo_document_unref);
    g_array_unref(panel->differences);
}

static GtkWidget *build(MeloWindow *window)
{
    GtkWidget *form = melo_form_new();
    Panel *panel = g_memdup2(&(Panel){window, gtk_box_new(GTK_ORIENTATION_VERTICAL, 0),
                                      .differences = g_array_new(FALSE, FALSE, sizeof(MeloPairing))},
                             sizeof(Panel));
    g_object_set_data_full(G_OBJECT(panel->box), "panel", panel, free_panel);
    panel->other =
        melo_form_add(form, _("Against"), melo_drop_down_new(gtk_string_list_new(NULL), _("Against")));
    panel->tolerance = melo_form_add(form, _("Within (ms)"), gtk_spin_button_new_with_range(5, 1000, 5));
    melo_form_add(form, NULL, melo_action_button_new(_("Compare with a File…"), "win.compare-file"));
    panel->summary = melo_form_add(form, NULL, melo_hint_new(""));
    gtk_widget_remove_css_class(panel->summary, "dim-label");
    gtk_widget_add_css_class(form, "melo-form");
    gtk_spin_button_set_value(GTK_SPIN_BUTTON(panel->tolerance), 50);
    gtk_box_append(GTK_BOX(panel->box), form);
    gtk_box_append(GTK_BOX(panel->box), panel->list = melo_row_list_new(row_text, on_row_chosen, panel));
    g_signal_connect_swapped(panel->other, "notify::selected", G_CALLBACK(compare), panel);
    g_signal_connect_swapped(panel->tolerance, "value-changed", G_CALLBACK(compare), panel);
    melo_window_watch(window, panel->box, refresh);
    return panel->box;
}

typedef struct {
    char *path;
    MeloDocument *document;
} Reading;

static bool read_file(gpointer data, MeloProgress *progress, GError **error)
{
    Reading *reading = data;
    return (reading->document = melo_format_read(reading->path, NULL, NULL, error)) != NULL;
}

static void on_read(MeloWindow *window, gpointer data)
{
    Reading *reading = data;
    Panel *panel = panel_of(melo_window_show_panel(window, "compare"));
    g_autofree char *name = g_filename_display_basename(reading->path);
    g_clear_pointer(&panel->file, melo_document_unref);
    panel->file = g_steal_pointer(&reading->document);
    panel->file_name = melo_intern(name);
    compare(panel);
}

static void free_reading(gpointer data)
{
    g_autofree Reading *reading = data;
    g_clear_pointer(&reading->document, melo_document_unref);
    g_free(reading->path);
}

static void file_chosen(MeloWindow *window, const char *path, gpointer data)
{
    melo_window_run_job(window,
                        (MeloJob){_("Opening"), _("The File Cannot Be Opened"), read_file, on_read,
                                  g_memdup2(&(Reading){g_strdup(path)}, sizeof(Reading)), free_reading});
}

static void choose_file(MeloWindow *window, int unused)
{
    melo_window_choose_file(window, GTK_FILE_CHOOSER_ACTION_OPEN, _("Compare with a File"), NULL, NULL,
                            file_chosen, NULL, NULL);
}

static void show_panel(MeloWindow *window, int unused)
{
    melo_window_show_panel(window, "compare");
}

static const MeloCommand commands[] = {
    {"compare", N_("Compare Tiers"), NULL, show_panel, melo_has_tier},
    {"compare-file", N_("Compare with a File…"), NULL, choose_file, melo_has_tier},
    {NULL}};

void melo_compare_attach(MeloWindow *window)
{
    static const MeloPanel panel = {"compare", N_("Compare Tiers"), MELO_PANE_SIDE, build};
    melo_window_add_panel(window, &panel);
    melo_window_add_commands(window, MELO_MENU_GO, commands);
}
