/* The selected bol's waveform, spectrum and four bands, beside the nearest others of its name. */
#include "analysis/tabla/bands.h"
#include "dsp/filterbank.h"
#include "dsp/statistics.h"
#include "traditions/tabla/tablascope.h"
#include "widgets/form.h"
#include "widgets/paint.h"

enum {
    OTHERS = 4,
    SAMPLES = MELO_TABLA_RATE / 4,
    BANDS_PER_OCTAVE = 24,
    BANDS = 160,
    SEARCH = 2000,
    LINE = 17
};

#define LOWEST_HZ 50.0
#define RANGE_DECIBELS 60

typedef struct {
    MeloId id;
    float samples[SAMPLES]; /* scaled to peak at 1 */
    int count;
    float spectrum[BANDS]; /* from 0 to 1 */
    MeloBandFeatures features;
} Stroke;

typedef struct {
    MeloWindow *window;
    GtkWidget *title, *plots, *areas[4];
    Stroke strokes[1 + OTHERS]; /* the selected one first */
    int count;
} View;

static void measure(View *view, const MeloEvents *events, gsize index)
{
    const MeloEvent *event = melo_events_at(events, index), *next = melo_events_at(events, index + 1);
    Stroke *stroke = &view->strokes[view->count++];
    stroke->id = event->id;
    stroke->count = CLAMP(
        melo_time_frame(next ? next->start_us - event->start_us : MELO_LONGEST_STROKE_US, MELO_TABLA_RATE),
        64, SAMPLES);
    melo_source_read(view->window->workspace->source, MELO_TABLA_RATE,
                     melo_time_frame(event->start_us, MELO_TABLA_RATE), stroke->count, stroke->samples);
    float peak = 1e-9f;
    for (int i = 0; i < stroke->count; i++)
        peak = fmaxf(peak, fabsf(stroke->samples[i]));
    for (int i = 0; i < stroke->count; i++)
        stroke->samples[i] /= peak;
    g_autoptr(MeloFft) fft = melo_stroke_fft_new();
    g_autoptr(MeloFilterbank) bank =
        melo_filterbank_new(MELO_TABLA_RATE, fft->size, LOWEST_HZ, BANDS_PER_OCTAVE, BANDS);
    stroke->features = melo_stroke_bands(fft, stroke->samples, stroke->count);
    melo_filterbank_apply(bank, fft->magnitudes, stroke->spectrum);
    const float top = stroke->spectrum[melo_index_of_max(stroke->spectrum, BANDS)] + 1e-9f;
    for (int b = 0; b < BANDS; b++)
        stroke->spectrum[b] = fmaxf(0, 1 + 20 * log10f(stroke->spectrum[b] / top + 1e-9f) / RANGE_DECIBELS);
}

static void refresh(GtkWidget *widget)
{
    View *view = g_object_get_data(G_OBJECT(widget), "view");
    const MeloTier *tier;
    const MeloEvent *event = melo_workspace_event(view->window->workspace, &tier);
    gsize index;
    view->count = 0;
    if (event && view->window->workspace->source &&
        (tier->kind == MELO_TIER_STROKES || tier == melo_window_bols(view->window)) &&
        melo_events_find(tier->events, event->id, &index)) {
        measure(view, tier->events, index);
        for (int step = 2; step < SEARCH && view->count <= OTHERS; step++) {
            const gsize other = step % 2 ? index - step / 2 : index + step / 2;
            if (melo_events_at(tier->events, other) &&
                melo_events_at(tier->events, other)->label == event->label)
                measure(view, tier->events, other);
        }
    }
    gtk_label_set_text(GTK_LABEL(view->title),
                       view->count
                           ? melo_intern_printf(_("%s, with others of its name in grey"), event->label)
                           : _("Select a bol of the recording."));
    gtk_widget_set_visible(view->plots, view->count > 0);
    for (gsize i = 0; i < G_N_ELEMENTS(view->areas); i++)
        gtk_widget_queue_draw(view->areas[i]);
}

static void paint_for(cairo_t *cr, int index)
{
    melo_paint_colour(cr, index ? MELO_COLOUR_TEXT : MELO_COLOUR_MACHINE, index ? 0.3 : 1);
}

static void draw_waveform(cairo_t *cr, const Stroke *stroke, double left, int width, int height)
{
    melo_paint_colour(cr, MELO_COLOUR_BACKGROUND, 1);
    cairo_rectangle(cr, left, 0, width, height);
    cairo_fill(cr);
    for (int x = 0; x < width; x++) {
        float low = 0, high = 0;
        for (int i = x * SAMPLES / width; i < MIN(stroke->count, (x + 1) * SAMPLES / width); i++) {
            low = fminf(low, stroke->samples[i]);
            high = fmaxf(high, stroke->samples[i]);
        }
        cairo_rectangle(cr, left + x, (1 - high) * height / 2, 1, (high - low) * height / 2);
    }
}

static void draw_own(GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer data)
{
    draw_waveform(cr, ((View *)data)->strokes, 0, width, height);
    paint_for(cr, 0);
    cairo_fill(cr);
    melo_paint_colour(cr, MELO_COLOUR_TEXT, 0.6);
    melo_paint_text(cr, width - 3 - melo_text_width(MELO_TEXT_SMALL, "250 ms"), height - 8, MELO_TEXT_SMALL,
                    "250 ms");
}

static void draw_others(GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer data)
{
    const View *view = data;
    for (int i = 1; i < view->count; i++) {
        draw_waveform(cr, &view->strokes[i], round((i - 1.0) * (width + 4) / OTHERS),
                      (width + 4) / OTHERS - 4, height);
        melo_paint_colour(cr, MELO_COLOUR_TEXT, 0.45);
        cairo_fill(cr);
    }
}

static void on_other_pressed(View *view, int presses, double x)
{
    const int index = 1 + (int)(x * OTHERS / gtk_widget_get_width(view->areas[1]));
    if (index >= 1 && index < view->count)
        melo_window_go_to(view->window, view->strokes[index].id);
}

static double x_of(double hz, int width)
{
    return fmax(0, log2(fmax(hz, 1) / LOWEST_HZ)) * BANDS_PER_OCTAVE / BANDS * width;
}

static void draw_spectrum(GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer data)
{
    static const struct {
        double hz;
        const char *text;
    } ticks[] = {{100, "100"}, {300, "300"}, {1000, "1000"}, {3000, "3000 Hz"}};

    const View *view = data;
    height -= LINE;
    melo_paint_colour(cr, MELO_COLOUR_BACKGROUND, 1);
    cairo_rectangle(cr, 0, 0, width, height);
    cairo_fill(cr);
    for (int b = 0; b < MELO_PAPER_BANDS; b++) {
        melo_paint_series(cr, b, 0.18);
        cairo_rectangle(cr, x_of(melo_paper_bands_hz[b][0], width), 0,
                        x_of(melo_paper_bands_hz[b][1], width) - x_of(melo_paper_bands_hz[b][0], width),
                        height);
        cairo_fill(cr);
    }
    melo_paint_colour(cr, MELO_COLOUR_TEXT, 0.6);
    for (gsize i = 0; i < G_N_ELEMENTS(ticks); i++)
        melo_paint_text(cr, x_of(ticks[i].hz, width) - melo_text_width(MELO_TEXT_SMALL, ticks[i].text) / 2,
                        height + LINE / 2.0, MELO_TEXT_SMALL, ticks[i].text);
    for (int i = view->count; i-- > 0;) {
        for (int b = 0; b < BANDS; b++)
            cairo_line_to(cr, (double)b * width / BANDS,
                          3 + (1 - view->strokes[i].spectrum[b]) * (height - 3));
        paint_for(cr, i);
        cairo_set_line_width(cr, i ? 1 : 2);
        cairo_stroke(cr);
    }
}

/* Each band's Gaussian in figures, and its weight as a bar with the others' as ticks. */
static void draw_bands(GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer data)
{
    const View *view = data;
    const double left = 0.55 * width, length = width - left - 1;
    for (int b = 0; b < MELO_PAPER_BANDS; b++) {
        const MeloBandFeatures *own = &view->strokes[0].features;
        g_autofree char *text = g_strdup_printf("B%d   %.0f ± %.0f Hz   %.0f%%", b + 1, own->bands[b].mean_hz,
                                                sqrtf(own->bands[b].variance), 100 * own->bands[b].weight);
        melo_paint_colour(cr, MELO_COLOUR_TEXT, 1);
        melo_paint_text(cr, 0, (b + 0.5) * LINE, MELO_TEXT_SMALL, text);
        melo_paint_series(cr, b, 0.8);
        cairo_rectangle(cr, left, b * LINE + 4, own->bands[b].weight * length, LINE - 8);
        cairo_fill(cr);
        melo_paint_colour(cr, MELO_COLOUR_TEXT, 0.5);
        for (int i = 1; i < view->count; i++)
            cairo_rectangle(cr, round(left + view->strokes[i].features.bands[b].weight * length),
                            b * LINE + 2, 1, LINE - 4);
        cairo_fill(cr);
    }
}

static void step_by_name(const View *view, int step)
{
    const MeloTier *tier;
    const MeloEvent *event = melo_workspace_event(view->window->workspace, &tier), *other;
    gsize index;
    if (!event || !melo_events_find(tier->events, event->id, &index))
        return;
    do
        other = melo_events_at(tier->events, index += step);
    while (other && other->label != event->label);
    if (!other)
        return;
    melo_window_go_to(view->window, other->id);
    gtk_widget_activate_action(GTK_WIDGET(view->window), "win.play-selection", NULL);
}

static void on_previous(const View *view)
{
    step_by_name(view, -1);
}

static void on_next(const View *view)
{
    step_by_name(view, 1);
}

GtkWidget *melo_stroke_view_new(MeloWindow *window)
{
    View *view = g_new0(View, 1);
    GtkWidget *box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 6),
              *buttons = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 6), *scrolled = melo_form_scrolled(box);
    g_object_set_data_full(G_OBJECT(scrolled), "view", view, g_free);
    view->window = window;
    gtk_box_append(GTK_BOX(box), view->title = melo_hint_new(""));
    gtk_box_append(GTK_BOX(box), view->plots = gtk_box_new(GTK_ORIENTATION_VERTICAL, 6));
    view->areas[0] = melo_tabla_plot_new(_("Waveform"), 70, draw_own, view);
    view->areas[1] = melo_tabla_plot_new(_("Waveform"), 36, draw_others, view);
    view->areas[2] = melo_tabla_plot_new(_("Spectrum"), 130, draw_spectrum, view);
    view->areas[3] = melo_tabla_plot_new(_("The four bands"), MELO_PAPER_BANDS * LINE, draw_bands, view);
    for (gsize i = 0; i < G_N_ELEMENTS(view->areas); i++)
        gtk_box_append(GTK_BOX(view->plots), view->areas[i]);
    GtkGesture *click = gtk_gesture_click_new();
    g_signal_connect_swapped(click, "pressed", G_CALLBACK(on_other_pressed), view);
    gtk_widget_add_controller(view->areas[1], GTK_EVENT_CONTROLLER(click));
    melo_tabla_add_button(buttons, _("Previous"), G_CALLBACK(on_previous), view);
    melo_tabla_add_button(buttons, _("Next"), G_CALLBACK(on_next), view);
    gtk_box_append(GTK_BOX(view->plots), buttons);
    melo_window_watch(window, scrolled, refresh);
    return scrolled;
}
