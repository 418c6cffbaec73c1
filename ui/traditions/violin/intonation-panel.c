/* Each scale degree's spread in cents, for the notes of any tier. */
#include "analysis/violin/intonation.h"
#include "traditions/violin/violin.h"
#include "widgets/form.h"
#include "window/commands.h"
#include "window/panels.h"

enum {
    NAME_WIDTH = 34,
    FIGURES_WIDTH = 92,
    ROW_HEIGHT = 20
};

typedef struct {
    MeloWindow *window;
    GtkWidget *hint, *axis, *list;
    GArray *degrees;
    double reach_cents;
    /* What `degrees` was measured from. */
    MeloDocument *document;
    MeloId tier_id;
    MeloRange range;
} Panel;

/* The current tier if it has notes, or else the first that has. */
static const MeloTier *notes_tier(MeloWindow *window)
{
    const MeloTier *tier = melo_workspace_tier(window->workspace);
    for (guint i = 0; !tier || tier->kind != MELO_TIER_NOTES; i++)
        if (!(tier = melo_document_tier_at(melo_workspace_document(window->workspace), i)))
            break;
    return tier;
}

static bool has_notes(MeloWindow *window)
{
    return window->has_document && notes_tier(window) != NULL;
}

/* Octaves are folded together, so a degree's name drops its octave number. */
static char *degree_name(const MeloTuning *tuning, int degree)
{
    char *name = g_strdup(melo_tuning_step_name(tuning, degree));
    const bool numbered = tuning->naming == MELO_NAMING_LETTERS || tuning->naming == MELO_NAMING_SOLFEGE;
    for (gsize end = strlen(name); numbered && end > 1 && g_ascii_isdigit(name[end - 1]); end--)
        name[end - 1] = '\0';
    return name;
}

static double x_of(const Panel *panel, double cents, int width)
{
    return round(NAME_WIDTH +
                 (width - NAME_WIDTH - FIGURES_WIDTH) * (0.5 + cents / (2 * panel->reach_cents)));
}

static void put_right(cairo_t *cr, double right, const char *text)
{
    melo_paint_text(cr, right - melo_text_width(MELO_TEXT_SMALL, text), ROW_HEIGHT / 2.0, MELO_TEXT_SMALL,
                    text);
}

static void draw_axis(GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer data)
{
    const Panel *panel = data;
    melo_paint_colour(cr, MELO_COLOUR_TEXT, 0.7);
    for (int side = -1; side <= 1; side++) {
        const char *text = side ? melo_intern_printf("%+.0f", side * panel->reach_cents) : "0¢";
        put_right(cr,
                  x_of(panel, side * panel->reach_cents, width) + melo_text_width(MELO_TEXT_SMALL, text) / 2,
                  text);
    }
    put_right(cr, width, "n");
}

static void draw_row(GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer data)
{
    const Panel *panel = data;
    const guint index = gtk_list_box_row_get_index(GTK_LIST_BOX_ROW(gtk_widget_get_parent(GTK_WIDGET(area))));
    const MeloIntonation *degree = &g_array_index(panel->degrees, MeloIntonation, index);
    melo_paint_colour(cr, MELO_COLOUR_TEXT, 0.25);
    cairo_rectangle(cr, x_of(panel, 0, width), 0, 1, height);
    cairo_fill(cr);
    const double lowest = x_of(panel, degree->lowest, width),
                 lower = x_of(panel, degree->lower_quartile, width), middle = floor(height / 2.0);
    melo_paint_colour(cr, MELO_COLOUR_MACHINE, 0.8);
    cairo_rectangle(cr, lowest, middle, x_of(panel, degree->highest, width) - lowest + 1, 1);
    cairo_rectangle(cr, lower, middle - 4, x_of(panel, degree->upper_quartile, width) - lower + 1, 9);
    cairo_fill(cr);
    melo_paint_colour(cr, MELO_COLOUR_TEXT, 1);
    cairo_rectangle(cr, x_of(panel, degree->median, width), middle - 6, 2, 13);
    cairo_fill(cr);
    g_autofree char *name = degree_name(&panel->document->tuning, degree->degree),
                    *figures = g_strdup_printf("%+d ±%.0f", (int)lroundf(degree->median), degree->deviation),
                    *count = g_strdup_printf("%zu", degree->count);
    melo_paint_text(cr, 2, middle, MELO_TEXT_NORMAL, name);
    put_right(cr, width - 34, figures);
    put_right(cr, width, count);
}

/* Rows are kept where they can be, so that the keyboard stays on its own. */
static void fill_list(Panel *panel)
{
    GtkListBox *list = GTK_LIST_BOX(panel->list);
    for (GtkListBoxRow *row; (row = gtk_list_box_get_row_at_index(list, panel->degrees->len));)
        gtk_list_box_remove(list, GTK_WIDGET(row));
    panel->reach_cents = 25;
    for (guint i = 0; i < panel->degrees->len; i++) {
        if (!gtk_list_box_get_row_at_index(list, i)) {
            GtkWidget *area = g_object_new(GTK_TYPE_DRAWING_AREA, "content-height", ROW_HEIGHT, NULL);
            gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(area), draw_row, panel, NULL);
            gtk_list_box_append(list, area);
        }
        GtkListBoxRow *row = gtk_list_box_get_row_at_index(list, i);
        const MeloIntonation *degree = &g_array_index(panel->degrees, MeloIntonation, i);
        g_autofree char *name = degree_name(&panel->document->tuning, degree->degree),
                        *text = g_strdup_printf("%s %+.0f¢ ±%.0f¢, n = %zu", name, degree->median,
                                                degree->deviation, degree->count);
        gtk_accessible_update_property(GTK_ACCESSIBLE(row), GTK_ACCESSIBLE_PROPERTY_LABEL, text, -1);
        gtk_widget_queue_draw(gtk_list_box_row_get_child(row));
        panel->reach_cents = MAX(panel->reach_cents, 25 * ceilf(MAX(-degree->lowest, degree->highest) / 25));
    }
    gtk_widget_queue_draw(panel->axis);
}

static void refresh(GtkWidget *column)
{
    Panel *panel = g_object_get_data(G_OBJECT(column), "panel");
    const MeloDocument *document = melo_workspace_document(panel->window->workspace);
    const MeloTier *tier = notes_tier(panel->window);
    const MeloRange range = panel->window->workspace->range;
    const MeloId tier_id = tier ? tier->id : 0;
    if (document == panel->document && tier_id == panel->tier_id && range.from_us == panel->range.from_us &&
        range.to_us == panel->range.to_us)
        return;
    g_clear_pointer(&panel->document, melo_document_unref);
    g_clear_pointer(&panel->degrees, g_array_unref);
    panel->document = melo_document_ref(document);
    panel->tier_id = tier_id;
    panel->range = range;
    panel->degrees = tier ? melo_measure_intonation(tier, &document->tuning, range.from_us, range.to_us)
                          : g_array_new(FALSE, FALSE, sizeof(MeloIntonation));
    g_autofree char *hint =
        tier && panel->degrees->len
            ? g_strdup_printf(_("“%s”: each degree’s median and spread, in the selected range or else in "
                                "all. Choose a row for its furthest note."),
                              tier->name)
            : g_strdup(_("No notes here"));
    gtk_label_set_text(GTK_LABEL(panel->hint), hint);
    gtk_widget_set_visible(panel->axis, panel->degrees->len > 0);
    fill_list(panel);
}

static void on_activated(Panel *panel, GtkListBoxRow *row)
{
    melo_window_go_to(
        panel->window,
        g_array_index(panel->degrees, MeloIntonation, gtk_list_box_row_get_index(row)).furthest);
}

static void free_panel(gpointer data)
{
    Panel *panel = data;
    g_clear_pointer(&panel->document, melo_document_unref);
    g_clear_pointer(&panel->degrees, g_array_unref);
    g_free(panel);
}

static GtkWidget *build(MeloWindow *window)
{
    Panel *panel = g_new(Panel, 1);
    *panel = (Panel){
        window, melo_hint_new(""),
        g_object_new(GTK_TYPE_DRAWING_AREA, "content-height", ROW_HEIGHT, "margin-start", 2, "margin-end", 2,
                     NULL),
        g_object_new(GTK_TYPE_LIST_BOX, "selection-mode", GTK_SELECTION_NONE, "margin-bottom", 10, NULL)};
    gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(panel->axis), draw_axis, panel, NULL);
    /* A list leaves Enter to the window, where it would add an event. */
    GtkEventController *keys = gtk_shortcut_controller_new();
    gtk_shortcut_controller_add_shortcut(
        GTK_SHORTCUT_CONTROLLER(keys), gtk_shortcut_new(gtk_shortcut_trigger_parse_string("Return|KP_Enter"),
                                                        gtk_signal_action_new("activate-cursor-row")));
    gtk_widget_add_controller(panel->list, keys);
    g_signal_connect_swapped(panel->list, "row-activated", G_CALLBACK(on_activated), panel);
    GtkWidget *column = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0);
    gtk_box_append(GTK_BOX(column), panel->axis);
    gtk_box_append(GTK_BOX(column), panel->list);
    gtk_box_append(GTK_BOX(column), panel->hint);
    g_object_set_data_full(G_OBJECT(column), "panel", panel, free_panel);
    melo_window_watch(window, column, refresh);
    GtkWidget *scrolled = melo_form_scrolled(column);
    g_object_set_data(G_OBJECT(scrolled), "panel", panel);
    return scrolled;
}

static void show(MeloWindow *window, int unused)
{
    const Panel *panel =
        g_object_get_data(G_OBJECT(melo_window_show_panel(window, MELO_INTONATION_PANEL)), "panel");
    refresh(gtk_widget_get_parent(panel->list));
    GtkListBoxRow *first = gtk_list_box_get_row_at_index(GTK_LIST_BOX(panel->list), 0);
    if (first)
        gtk_widget_grab_focus(GTK_WIDGET(first));
}

void melo_intonation_attach(MeloWindow *window)
{
    static const MeloPanel panel = {MELO_INTONATION_PANEL, N_("Intonation"), MELO_PANE_SIDE, build,
                                    has_notes};
    static const MeloCommand commands[] = {{"intonation", N_("Intonation"), NULL, show, has_notes}, {NULL}};
    melo_window_add_panel(window, &panel);
    melo_window_add_commands(window, MELO_MENU_PITCH, commands);
}
