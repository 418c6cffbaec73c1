/* The inspector's plot of the frequency and amplitude of a violin note's first five harmonics. */
#include "analysis/violin/descriptors.h"
#include "analysis/violin/second-note.h"
#include "analysis/violin/vibrato.h"
#include "dsp/statistics.h"
#include "traditions/violin/violin.h"
#include "widgets/form.h"
#include "window/jobs.h"
#include "window/panels.h"

enum {
    HARMONICS = MELO_VIOLIN_VIBRATO_HARMONICS,
    HEAD = 16,
    PLOT_HEIGHT = 76,
    AXIS_WIDTH = 30
};

#define LONGEST_US (10 * MELO_SECOND)
/* Narrower bands, and so longer windows, keep the other string of a double stop out. */
#define REACH_CENTS 150
#define DOUBLE_STOP_REACH_CENTS 65
#define RANGE_DB 50

typedef struct {
    MeloSource *source;
    MeloTime from_us, to_us;
    double hz, reach_cents;
    MeloCurve *curve; /* NULL until it is measured */
} Measure;

typedef struct {
    MeloWindow *window;
    GtkWidget *summary, *area;
    Measure *shown;
} Plot;

static void clear_measure(gpointer data)
{
    Measure *measure = data;
    melo_source_unref(measure->source);
    g_clear_pointer(&measure->curve, melo_curve_unref);
}

static void release_measure(gpointer data)
{
    g_atomic_rc_box_release_full(data, clear_measure);
}

static Plot *plot_of(MeloWindow *window)
{
    return g_object_get_data(G_OBJECT(window), "melo-harmonics");
}

/* Turns the frequencies into cents from each harmonic of the note, and the amplitudes into dB from the top.
 */
static bool take_measure(gpointer data, MeloProgress *progress, GError **error)
{
    Measure *measure = data;
    MeloCurve *curve = melo_violin_harmonics(measure->source, measure->from_us, measure->to_us, measure->hz,
                                             measure->reach_cents);
    float top = 1e-9f;
    for (gsize t = 0; t < curve->frames; t++)
        for (int k = 0; k < HARMONICS; k++)
            top = MAX(top, melo_curve_row(curve, t)[HARMONICS + k]);
    for (gsize t = 0; t < curve->frames; t++)
        for (int k = 0; k < HARMONICS; k++) {
            float *row = melo_curve_row(curve, t);
            row[k] = melo_cents(row[k], (k + 1) * measure->hz);
            row[HARMONICS + k] = 20 * log10f(row[HARMONICS + k] / top + 1e-9f);
        }
    g_atomic_pointer_set(&measure->curve, curve);
    return true;
}

static void redraw(MeloWindow *window, gpointer data)
{
    gtk_widget_queue_draw(plot_of(window)->area);
}

static void draw_plot(cairo_t *cr, const MeloCurve *curve, int first_column, const char *title, int width,
                      double low, double high)
{
    melo_paint_colour(cr, MELO_COLOUR_TEXT, 0.8);
    melo_paint_text(cr, 0, HEAD / 2.0, MELO_TEXT_SMALL, title);
    for (int line = 0; line < 3; line++) {
        char text[16];
        g_snprintf(text, sizeof text, "%.0f", high + (low - high) * line / 2);
        const double y = HEAD + (PLOT_HEIGHT - 1) * line / 2.0;
        melo_paint_colour(cr, MELO_COLOUR_TEXT, 0.7);
        melo_paint_text(cr, AXIS_WIDTH - 4 - melo_text_width(MELO_TEXT_SMALL, text), y + 4 * (1 - line),
                        MELO_TEXT_SMALL, text);
        melo_paint_colour(cr, MELO_COLOUR_TEXT, 0.2);
        cairo_rectangle(cr, AXIS_WIDTH, floor(y), width - AXIS_WIDTH, 1);
        cairo_fill(cr);
    }
    cairo_set_line_width(cr, 1.2);
    for (int k = HARMONICS - 1; k >= 0; k--) {
        for (gsize t = 0; t < curve->frames; t++) {
            const float *row = melo_curve_row(curve, t), value = row[first_column + k];
            if (row[HARMONICS + k] < -RANGE_DB || value < low || value > high)
                cairo_new_sub_path(cr);
            else
                cairo_line_to(cr, AXIS_WIDTH + (double)(width - AXIS_WIDTH) * t / MAX(1, curve->frames - 1),
                              HEAD + PLOT_HEIGHT * (high - value) / (high - low));
        }
        melo_paint_series(cr, k, 1);
        cairo_stroke(cr);
        if (first_column == 0)
            melo_paint_text(cr, width - 14 * (HARMONICS - k), HEAD / 2.0, MELO_TEXT_BOLD,
                            melo_intern_printf("%d", k + 1));
    }
}

static void draw(GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer data)
{
    const Plot *plot = data;
    const MeloCurve *curve = plot->shown ? g_atomic_pointer_get(&plot->shown->curve) : NULL;
    if (!curve)
        return;
    g_autofree float *sizes = g_new(float, curve->frames);
    for (gsize t = 0; t < curve->frames; t++)
        sizes[t] = fabsf(melo_curve_row(curve, t)[1]);
    const double reach_cents = 25 * MAX(1, ceil(1.4 * melo_quantile(sizes, curve->frames, 0.85) / 25));
    draw_plot(cr, curve, 0, _("Harmonics, in cents"), width, -reach_cents, reach_cents);
    cairo_translate(cr, 0, HEAD + PLOT_HEIGHT + 4);
    draw_plot(cr, curve, HARMONICS, _("Amplitude, in dB"), width, -RANGE_DB, 0);
}

static void show_note(Plot *plot, MeloSource *source, const MeloEvent *note, double reach_cents)
{
    const Measure wanted = {source, note->start_us, MIN(note->end_us, note->start_us + LONGEST_US), note->hz,
                            reach_cents},
                  *shown = plot->shown;
    if (shown && shown->source == source && shown->from_us == wanted.from_us &&
        shown->to_us == wanted.to_us && shown->hz == wanted.hz)
        return;
    g_clear_pointer(&plot->shown, release_measure);
    plot->shown = g_atomic_rc_box_new(Measure);
    *plot->shown = wanted;
    melo_source_ref(source);
    gtk_widget_queue_draw(plot->area);
    melo_window_run_job(plot->window, (MeloJob){NULL, _("The Analysis Failed"), take_measure, redraw,
                                                g_atomic_rc_box_acquire(plot->shown), release_measure});
}

static bool refresh(GtkWidget *section, const MeloTier *tier, const MeloEvent *event)
{
    Plot *plot = g_object_get_data(G_OBJECT(section), "plot");
    MeloWorkspace *workspace = plot->window->workspace;
    const MeloDocument *document = melo_workspace_document(workspace);
    const MeloEvent *note = event->anchor ? melo_document_event(document, event->anchor, &tier) : event;
    if (!note || note->hz <= 0 || !g_str_equal(tier->profile, "violin"))
        return false;
    const MeloEvent *vibrato = melo_violin_ornament_of(document, tier, note, "vibrato");
    g_autofree char *figures = vibrato ? melo_vibrato_text(vibrato, 3) : NULL,
                    *text = figures ? g_strdup_printf(_("Vibrato: %s"), figures) : NULL;
    gtk_label_set_text(GTK_LABEL(plot->summary), text ? text : "");
    gtk_widget_set_visible(plot->summary, text != NULL);
    gtk_widget_set_visible(plot->area, workspace->source != NULL);
    if (workspace->source)
        show_note(plot, workspace->source, note,
                  melo_violin_partner(tier, note) ? DOUBLE_STOP_REACH_CENTS : REACH_CENTS);
    return true;
}

static void free_plot(gpointer data)
{
    g_clear_pointer(&((Plot *)data)->shown, release_measure);
    g_free(data);
}

void melo_violin_harmonics_attach(MeloWindow *window)
{
    Plot *plot = g_new(Plot, 1);
    *plot = (Plot){window, melo_hint_new(""),
                   g_object_new(GTK_TYPE_DRAWING_AREA, "content-height", 2 * (HEAD + PLOT_HEIGHT + 4),
                                "accessible-role", GTK_ACCESSIBLE_ROLE_IMG, NULL)};
    gtk_accessible_update_property(GTK_ACCESSIBLE(plot->area), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                   _("Harmonics, in cents"), -1);
    gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(plot->area), draw, plot, NULL);
    GtkWidget *section = gtk_box_new(GTK_ORIENTATION_VERTICAL, 6);
    gtk_box_append(GTK_BOX(section), plot->summary);
    gtk_box_append(GTK_BOX(section), plot->area);
    g_object_set_data(G_OBJECT(section), "plot", plot);
    g_object_set_data_full(G_OBJECT(window), "melo-harmonics", plot, free_plot);
    melo_inspector_add_section(window, section, refresh);
}
