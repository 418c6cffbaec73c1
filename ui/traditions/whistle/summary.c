/* The panel that counts ornaments, and its export. */
#include "analysis/whistle/summary.h"

#include "formats/format.h"
#include "traditions/whistle/sign.h"
#include "traditions/whistle/whistle.h"
#include "widgets/form.h"
#include "widgets/paint.h"
#include "window/commands.h"
#include "window/jobs.h"
#include "window/messages.h"
#include "window/panels.h"

#define PANEL "ornaments"

typedef struct {
    MeloWindow *window;
    GtkWidget *instrument, *tables;
    MeloDocument *shown;
} Panel;

typedef struct {
    MeloDocument *document;
    char *path;
} Exporting;

static void draw_sign(GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer kind)
{
    melo_paint_colour(cr, MELO_COLOUR_TEXT, 1);
    melo_paint_ornament(cr, GPOINTER_TO_INT(kind), width - MELO_SIGN_WIDTH / 2.0 - 1, height / 2.0);
}

static void put_sign(GtkWidget *table, MeloOrnament kind, int column, int row)
{
    GtkWidget *area = g_object_new(GTK_TYPE_DRAWING_AREA, "content-width", MELO_SIGN_WIDTH + 2,
                                   "content-height", 18, "tooltip-text", _(melo_ornament_label(kind)),
                                   "accessible-role", GTK_ACCESSIBLE_ROLE_IMG, NULL);
    gtk_accessible_update_property(GTK_ACCESSIBLE(area), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                   _(melo_ornament_label(kind)), -1);
    gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(area), draw_sign, GINT_TO_POINTER(kind), NULL);
    gtk_grid_attach(GTK_GRID(table), area, column, row, 1, 1);
}

static GtkWidget *put_text(GtkWidget *table, const char *text, int column, int row, bool is_number)
{
    GtkWidget *label =
        g_object_new(GTK_TYPE_LABEL, "label", text, "xalign", is_number ? 1.0 : 0.0, "hexpand", TRUE, NULL);
    gtk_widget_add_css_class(label, "numeric");
    gtk_grid_attach(GTK_GRID(table), label, column, row, 1, 1);
    return label;
}

static void put_count(GtkWidget *table, int count, int column, int row)
{
    g_autofree char *text = count ? g_strdup_printf("%d", count) : g_strdup("·");
    put_text(table, text, column, row, true);
}

static GtkWidget *add_table(const Panel *panel, const char *heading)
{
    GtkWidget *label =
        g_object_new(GTK_TYPE_LABEL, "label", heading, "xalign", 0.0, "wrap", TRUE, "margin-top", 8, NULL);
    GtkWidget *table = g_object_new(GTK_TYPE_GRID, "column-spacing", 6, NULL);
    gtk_widget_add_css_class(label, "heading");
    gtk_box_append(GTK_BOX(panel->tables), label);
    gtk_box_append(GTK_BOX(panel->tables), g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", table,
                                                        "vscrollbar-policy", GTK_POLICY_NEVER, NULL));
    return table;
}

static void add_kinds(const Panel *panel, const MeloTally *all)
{
    GtkWidget *table = add_table(panel, _("Count, and per 100 notes"));
    for (MeloOrnament kind = MELO_ORNAMENT_CUT; kind < MELO_ORNAMENT_KINDS; kind++) {
        g_autofree char *share = g_strdup_printf("%.1f", 100.0 * all->counts[kind] / MAX(all->notes, 1));
        put_sign(table, kind, 0, kind);
        put_text(table, _(melo_ornament_label(kind)), 1, kind, false);
        put_count(table, all->counts[kind], 2, kind);
        put_text(table, share, 3, kind, true);
    }
}

/* Only ornaments that occur get a column, and only notes and places that have one get a row. */
static void add_breakdown(const Panel *panel, const MeloTally *all, const MeloTally *first,
                          const MeloTally *end)
{
    const MeloMetre *metre = first->group == MELO_TALLY_PLACE ? melo_metre_find(first->metre) : NULL;
    GtkWidget *table = add_table(
        panel, first->group == MELO_TALLY_NOTE
                   ? _("By written note")
                   : melo_intern_printf(_("By beat of the bar: %s"), metre ? metre->name : first->metre));
    for (MeloOrnament kind = MELO_ORNAMENT_CUT; kind < MELO_ORNAMENT_KINDS; kind++)
        if (all->counts[kind])
            put_sign(table, kind, kind, 0);
    for (int row = 1; row <= end - first; row++) {
        const MeloTally *tally = first + row - 1;
        if (memcmp(tally->counts, (int[MELO_ORNAMENT_KINDS]){0}, sizeof tally->counts) == 0)
            continue;
        put_text(table, tally->value, 0, row, false);
        for (MeloOrnament kind = MELO_ORNAMENT_CUT; kind < MELO_ORNAMENT_KINDS; kind++)
            if (all->counts[kind])
                put_count(table, tally->counts[kind], kind, row);
    }
}

static void refresh(GtkWidget *column)
{
    Panel *panel = g_object_get_data(G_OBJECT(column), "panel");
    const MeloDocument *document = melo_history_committed(panel->window->workspace->history);
    if (document == panel->shown)
        return;
    g_clear_pointer(&panel->shown, melo_document_unref);
    panel->shown = melo_document_ref(document);
    for (GtkWidget *child; (child = gtk_widget_get_first_child(panel->tables));)
        gtk_box_remove(GTK_BOX(panel->tables), child);
    const MeloTier *notes = melo_ornamented_tier(document);
    MeloWind wind;
    const bool is_known = notes && melo_wind_of_tier(notes, &wind);
    g_autofree char *text = is_known ? g_strdup_printf(_("Instrument in %s, tuned to A = %.1f Hz"),
                                                       melo_wind_keys[1 + wind.bell % 12].title, wind.a4_hz)
                                     : NULL;
    gtk_label_set_text(GTK_LABEL(panel->instrument), text ? text : "");
    if (!notes)
        return;
    g_autoptr(GArray) tallies = melo_ornament_summary(document, notes);
    const MeloTally *all = (const MeloTally *)(gpointer)tallies->data;
    add_kinds(panel, all);
    for (guint first = 1, end; first < tallies->len; first = end) {
        for (end = first + 1; end < tallies->len && all[end].group == all[first].group &&
                              g_str_equal(all[end].metre, all[first].metre);)
            end++;
        add_breakdown(panel, all, all + first, all + end);
    }
}

static void free_panel(gpointer data)
{
    g_autofree Panel *panel = data;
    g_clear_pointer(&panel->shown, melo_document_unref);
}

static GtkWidget *build(MeloWindow *window)
{
    GtkWidget *column = gtk_box_new(GTK_ORIENTATION_VERTICAL, 8);
    Panel *panel = g_new0(Panel, 1);
    *panel = (Panel){window, melo_hint_new(""), gtk_box_new(GTK_ORIENTATION_VERTICAL, 4)};
    g_object_set_data_full(G_OBJECT(column), "panel", panel, free_panel);
    gtk_box_append(GTK_BOX(column), panel->instrument);
    gtk_box_append(GTK_BOX(column),
                   melo_action_button_new(_("Export Ornament Summary…"), "win.export-ornament-summary"));
    gtk_box_append(GTK_BOX(column), panel->tables);
    melo_window_watch(window, column, refresh);
    return melo_form_scrolled(column);
}

static bool write_file(gpointer data, MeloProgress *progress, GError **error)
{
    const Exporting *exporting = data;
    return melo_format_write(melo_format_find("ornament-summary"),
                             &(MeloExport){exporting->document, exporting->path, .progress = progress}, NULL,
                             error);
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

static void choose_file(MeloWindow *window, GtkWidget *form, gpointer data)
{
    melo_window_choose_file(
        window, GTK_FILE_CHOOSER_ACTION_SAVE, _("Export"),
        melo_intern_printf("%s-ornaments.csv",
                           melo_document_title(melo_workspace_document(window->workspace))),
        "csv", export_to, NULL, NULL);
}

static void export(MeloWindow *window, int unused)
{
    melo_window_confirm_export(window, choose_file, NULL, NULL);
}

static void show(MeloWindow *window, int unused)
{
    melo_window_show_panel(window, PANEL);
}

void melo_wind_summary_attach(MeloWindow *window)
{
    static const MeloPanel panel = {PANEL, N_("Ornament Summary"), MELO_PANE_SIDE, build, melo_has_wind_tier};
    static const MeloCommand commands[] = {
        {"ornament-summary", N_("Ornament Summary"), NULL, show, melo_has_wind_tier},
        {"export-ornament-summary", N_("Export Ornament Summary…"), NULL, export, melo_has_wind_tier},
        {NULL},
    };
    melo_window_add_panel(window, &panel);
    melo_window_add_commands(window, MELO_MENU_WIND, commands);
}
