#include "dsp/statistics.h"
#include "traditions/didjeridu/parts.h"

enum {
    HEIGHT = 34,
    TICK_HEIGHT = 4,
    SPECTRUM_WIDTH = 36,
    GAP = 6
};

typedef struct {
    MeloSubspace *subspace;
    int component;
} Plot;

/* A column for each pixel, as high as the greatest value under it. */
static void fill_columns(cairo_t *cr, const float *values, gsize count, int left, int width, int bottom)
{
    const float top = fmaxf(values[melo_index_of_max(values, count)], 1e-9f);
    for (int x = 0; x < width; x++) {
        const gsize from = x * count / width, end = MAX(from + 1, (x + 1) * count / width);
        const double height =
            1 + roundf((bottom - 2) * fmaxf(0, values[from + melo_index_of_max(values + from, end - from)]) /
                       top);
        cairo_rectangle(cr, left + x, bottom - height, 1, height);
    }
    cairo_fill(cr);
}

static void draw(GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer data)
{
    const Plot *plot = data;
    const MeloSubspace *subspace = plot->subspace;
    const MeloIca *ica = subspace->ica;
    const int envelope_width = width - SPECTRUM_WIDTH - GAP, bottom = height - TICK_HEIGHT - 1;
    melo_paint_colour(cr, MELO_COLOUR_WAVE, 1);
    fill_columns(cr, ica->sources + plot->component * ica->count, ica->count, 0, envelope_width, bottom);
    melo_paint_series(cr, 1, 1);
    fill_columns(cr, ica->patterns + plot->component * ica->features, ica->features, width - SPECTRUM_WIDTH,
                 SPECTRUM_WIDTH, bottom);
    const MeloTier *sticks = melo_document_tier_named(
        melo_workspace_document(melo_window_of(area)->workspace), MELO_CLAPSTICKS_TIER);
    const MeloEvent *stroke;
    for (gsize i = sticks ? melo_events_first_from(sticks->events, subspace->from_us) : 0;
         sticks && (stroke = melo_events_at(sticks->events, i)) && stroke->start_us < subspace->to_us; i++)
        cairo_rectangle(cr,
                        floor((double)(stroke->start_us - subspace->from_us) / MELO_SUBSPACE_HOP_US /
                              ica->count * envelope_width),
                        height - TICK_HEIGHT, 1, TICK_HEIGHT);
    melo_paint_colour(cr, MELO_COLOUR_TEXT, 0.6);
    cairo_fill(cr);
}

static void free_plot(gpointer data)
{
    melo_subspace_unref(((Plot *)data)->subspace);
    g_free(data);
}

GtkWidget *melo_component_plot_new(MeloSubspace *subspace, int component)
{
    g_autofree char *measures =
        g_strdup_printf(_("Percussiveness %.2f, noise-likeness %.2f"), subspace->percussiveness[component],
                        subspace->noise_likeness[component]);
    GtkWidget *area = g_object_new(GTK_TYPE_DRAWING_AREA, "content-height", HEIGHT, "content-width",
                                   3 * SPECTRUM_WIDTH, "hexpand", TRUE, "tooltip-text", measures,
                                   "accessible-role", GTK_ACCESSIBLE_ROLE_IMG, NULL);
    gtk_accessible_update_property(GTK_ACCESSIBLE(area), GTK_ACCESSIBLE_PROPERTY_LABEL, measures, -1);
    gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(area), draw,
                                   g_memdup2(&(Plot){melo_subspace_ref(subspace), component}, sizeof(Plot)),
                                   free_plot);
    g_signal_connect_object(adw_style_manager_get_default(), "notify::dark",
                            G_CALLBACK(gtk_widget_queue_draw), area, G_CONNECT_SWAPPED);
    return area;
}
