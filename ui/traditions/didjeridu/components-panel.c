/* The separated components of one passage, to be seen, heard and marked as sticks. */
#include "analysis/didjeridu/component-sticks.h"
#include "base/text.h"
#include "dialogs/transcribe.h"
#include "dsp/statistics.h"
#include "traditions/didjeridu/parts.h"
#include "widgets/form.h"
#include "window/commands.h"
#include "window/jobs.h"

#define PANEL_KEY "melo-components"

typedef struct {
    MeloWindow *window;
    GtkWidget *title, *previous, *next, *rows;
    GtkWidget *boxes[MELO_MOST_COMPONENTS], *plots[MELO_MOST_COMPONENTS];
    int order[MELO_MOST_COMPONENTS]; /* the component in each row */
    int row_count;
    /* What is shown, or on its way. */
    MeloSource *source;
    const char *options;
    int passage;
    guint request;
    MeloSubspace *subspace; /* NULL until it has come */
    bool updating, wants_focus;
} Panel;

typedef struct {
    Panel *panel;
    guint request;
    MeloAnalysis analysis;
    int number; /* of the passage to separate, or of the component to hear */
    MeloSubspace *subspace;
    MeloSource *sound;
} Work;

static Panel *panel_of(GtkWidget *widget)
{
    return g_object_get_data(G_OBJECT(MELO_IS_WINDOW(widget) ? MELO_WINDOW(widget) : melo_window_of(widget)),
                             PANEL_KEY);
}

static void free_work(gpointer data)
{
    Work *work = data;
    melo_source_unref((MeloSource *)work->analysis.source);
    g_clear_pointer(&work->subspace, melo_subspace_unref);
    g_clear_pointer(&work->sound, melo_source_unref);
    g_free(work);
}

static void run(Panel *panel, int number, MeloJobFunc func, void (*done)(MeloWindow *window, gpointer data))
{
    const Work work = {panel,
                       panel->request,
                       {.source = melo_source_ref(panel->source),
                        .options = panel->options,
                        .profile = &melo_didjeridu_profile},
                       number,
                       panel->subspace ? melo_subspace_ref(panel->subspace) : NULL};
    melo_window_run_job(panel->window, (MeloJob){NULL, _("The Analysis Failed"), func, done,
                                                 g_memdup2(&work, sizeof work), free_work});
}

static const MeloTier *sticks_of(const Panel *panel)
{
    return melo_document_tier_named(melo_workspace_document(panel->window->workspace), MELO_CLAPSTICKS_TIER);
}

/* A hand's marks, or else the components that go with the sticks as they stand. */
static guint32 stick_components(const Panel *panel)
{
    const MeloTier *sticks = sticks_of(panel);
    guint32 components = 0;
    if (sticks && melo_marks_get(sticks->detail, panel->subspace, &components))
        return components;
    if (melo_analysis_is_published(
            &(MeloAnalysis){.options = panel->options, .profile = &melo_didjeridu_profile}) &&
        !(sticks && melo_marks_cover(sticks->detail, panel->passage)))
        return panel->subspace->percussive;
    return sticks ? melo_components_matching(panel->subspace, sticks->events) : 0;
}

static guint32 ticked_components(const Panel *panel)
{
    guint32 components = 0;
    for (int row = 0; row < panel->row_count; row++)
        components |= (guint32)gtk_check_button_get_active(GTK_CHECK_BUTTON(panel->boxes[row]))
                      << panel->order[row];
    return components;
}

static void show_marks(Panel *panel)
{
    const MeloTier *sticks = sticks_of(panel);
    const bool can_mark = panel->subspace && !(sticks && sticks->locked);
    if (melo_marks_are_pending(panel->window))
        return;
    const guint32 components = panel->subspace ? stick_components(panel) : 0;
    panel->updating = true;
    for (int row = 0; row < panel->row_count; row++) {
        gtk_check_button_set_active(GTK_CHECK_BUTTON(panel->boxes[row]), components >> panel->order[row] & 1);
        gtk_widget_set_sensitive(panel->boxes[row], can_mark);
        gtk_widget_queue_draw(panel->plots[row]);
    }
    panel->updating = false;
    melo_window_update_commands(panel->window);
}

static void on_ticked(Panel *panel)
{
    if (!panel->updating)
        melo_mark_components(panel->window, panel->subspace, ticked_components(panel), MELO_MARK_PASSAGE);
}

bool melo_can_use_components(MeloWindow *window)
{
    const Panel *panel = panel_of(GTK_WIDGET(window));
    return panel && panel->row_count && gtk_widget_get_sensitive(panel->boxes[0]) && ticked_components(panel);
}

void melo_use_components(MeloWindow *window, int unused)
{
    const Panel *panel = panel_of(GTK_WIDGET(window));
    melo_mark_components(window, panel->subspace, ticked_components(panel), MELO_MARK_EVERYWHERE);
}

static bool make_sound(gpointer data, MeloProgress *progress, GError **error)
{
    Work *work = data;
    work->sound = melo_subspace_sound(work->subspace, work->analysis.source, work->number);
    return true;
}

/* From the playhead, if that is well inside the passage. */
static void play_sound(MeloWindow *window, gpointer data)
{
    const Work *work = data;
    const MeloTime length_us = melo_source_length(work->sound),
                   start_us = melo_transport_time(window->transport) - work->subspace->from_us;
    melo_transport_audition(window->transport, work->sound, NULL,
                            start_us > 0 && start_us < length_us - MELO_SECOND ? start_us : 0, length_us);
}

static void on_listen(GtkWidget *button, Panel *panel)
{
    run(panel, GPOINTER_TO_INT(g_object_get_data(G_OBJECT(button), "component")), make_sound, play_sound);
}

static GtkWidget *icon_button(const char *icon, const char *title)
{
    GtkWidget *button =
        g_object_new(GTK_TYPE_BUTTON, "icon-name", icon, "tooltip-text", title, "has-frame", FALSE, NULL);
    gtk_accessible_update_property(GTK_ACCESSIBLE(button), GTK_ACCESSIBLE_PROPERTY_LABEL, title, -1);
    return button;
}

static void add_row(Panel *panel, int component)
{
    const int row = panel->row_count++;
    g_autofree char *number = g_strdup_printf("%d", component + 1);
    GtkWidget *listen = icon_button("media-playback-start-symbolic", _("Play"));
    panel->order[row] = component;
    panel->boxes[row] = gtk_check_button_new_with_label(number);
    panel->plots[row] = melo_component_plot_new(panel->subspace, component);
    g_object_set_data(G_OBJECT(listen), "component", GINT_TO_POINTER(component));
    g_signal_connect(listen, "clicked", G_CALLBACK(on_listen), panel);
    g_signal_connect_swapped(panel->boxes[row], "toggled", G_CALLBACK(on_ticked), panel);
    gtk_grid_attach(GTK_GRID(panel->rows), panel->boxes[row], 0, row, 1, 1);
    gtk_grid_attach(GTK_GRID(panel->rows), panel->plots[row], 1, row, 1, 1);
    gtk_grid_attach(GTK_GRID(panel->rows), listen, 2, row, 1, 1);
}

static bool separate(gpointer data, MeloProgress *progress, GError **error)
{
    Work *work = data;
    work->analysis.progress = progress;
    return (work->subspace = melo_subspace_new(&work->analysis, work->number, error)) != NULL;
}

static void take_focus(Panel *panel)
{
    if (panel->wants_focus && panel->row_count) {
        gtk_widget_grab_focus(panel->boxes[0]);
        panel->wants_focus = false;
    }
}

/* The likeliest sticks come first. */
static void show_components(MeloWindow *window, gpointer data)
{
    const Work *work = data;
    Panel *panel = work->panel;
    if (work->request != panel->request)
        return;
    const MeloSubspace *subspace = panel->subspace = melo_subspace_ref(work->subspace);
    const guint32 sticks = stick_components(panel);
    float likelihood[MELO_MOST_COMPONENTS];
    for (int c = 0; c < subspace->ica->components; c++)
        likelihood[c] = subspace->percussiveness[c] + subspace->noise_likeness[c] + (sticks >> c & 1 ? 4 : 0);
    while (panel->row_count < subspace->ica->components) {
        const gsize likeliest = melo_index_of_max(likelihood, subspace->ica->components);
        likelihood[likeliest] = -G_MAXFLOAT;
        add_row(panel, (int)likeliest);
    }
    show_marks(panel);
    take_focus(panel);
}

static void show_passage(Panel *panel, int passage)
{
    MeloSource *source = panel->window->workspace->source;
    const char *options = melo_intern(melo_window_profile_options(panel->window, &melo_didjeridu_profile));
    const int count = source ? melo_passage_count(source) : 1;
    passage = CLAMP(passage, 0, count - 1);
    if (source != panel->source || options != panel->options || passage != panel->passage) {
        g_clear_pointer(&panel->subspace, melo_subspace_unref);
        g_clear_pointer(&panel->source, melo_source_unref);
        for (; panel->row_count > 0; panel->row_count--)
            gtk_grid_remove_row(GTK_GRID(panel->rows), 0);
        panel->source = source ? melo_source_ref(source) : NULL;
        panel->options = options;
        panel->passage = passage;
        panel->request++;
        if (source)
            run(panel, passage, separate, show_components);
    }
    const MeloTime to_us = source ? MIN((passage + 1) * MELO_PASSAGE_US, melo_source_length(source)) : 0;
    g_autofree char *title = g_strdup_printf("%s – %s", melo_clock_text(passage * MELO_PASSAGE_US, 0).text,
                                             melo_clock_text(to_us, 0).text);
    gtk_label_set_text(GTK_LABEL(panel->title), title);
    gtk_widget_set_sensitive(panel->previous, passage > 0);
    gtk_widget_set_sensitive(panel->next, passage + 1 < count);
    show_marks(panel);
}

static int passage_at_playhead(const Panel *panel)
{
    return (int)(melo_transport_time(panel->window->transport) / MELO_PASSAGE_US);
}

static void refresh(GtkWidget *widget)
{
    Panel *panel = gtk_widget_get_root(widget) ? panel_of(widget) : NULL;
    if (panel && !panel->window->closed)
        show_passage(panel, passage_at_playhead(panel));
}

/* It follows the playhead when that is put somewhere, but holds still under the pointer while playing. */
static void on_moved(GtkWidget *widget)
{
    const Panel *panel = gtk_widget_get_mapped(widget) ? panel_of(widget) : NULL;
    if (panel && !melo_transport_is_playing(panel->window->transport) &&
        passage_at_playhead(panel) != panel->passage)
        refresh(widget);
}

static void on_step(GtkWidget *button, Panel *panel)
{
    const int passage = panel->passage + (button == panel->next ? 1 : -1);
    melo_transport_seek(panel->window->transport, passage * MELO_PASSAGE_US);
    melo_viewport_show(panel->window->viewport, passage * MELO_PASSAGE_US, (passage + 1) * MELO_PASSAGE_US);
    show_passage(panel, passage);
}

static void free_panel(gpointer data)
{
    Panel *panel = data;
    g_clear_pointer(&panel->subspace, melo_subspace_unref);
    g_clear_pointer(&panel->source, melo_source_unref);
    g_free(panel);
}

GtkWidget *melo_components_panel_new(MeloWindow *window)
{
    Panel *panel = g_new(Panel, 1);
    *panel = (Panel){window, gtk_label_new(NULL), icon_button("go-previous-symbolic", _("Previous")),
                     icon_button("go-next-symbolic", _("Next")),
                     g_object_new(GTK_TYPE_GRID, "column-spacing", 4, "row-spacing", 2, NULL)};
    GtkWidget *column = gtk_box_new(GTK_ORIENTATION_VERTICAL, 6), *widget = melo_form_scrolled(column),
              *head = gtk_center_box_new(), *buttons = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 6);
    gtk_center_box_set_start_widget(GTK_CENTER_BOX(head), panel->previous);
    gtk_center_box_set_center_widget(GTK_CENTER_BOX(head), panel->title);
    gtk_center_box_set_end_widget(GTK_CENTER_BOX(head), panel->next);
    gtk_box_append(GTK_BOX(buttons), melo_action_button_new(_("Use Throughout"), "win.use-components"));
    gtk_box_append(GTK_BOX(buttons), melo_action_button_new(_("Reset"), "win.clear-component-marks"));
    gtk_box_append(GTK_BOX(column), head);
    gtk_box_append(GTK_BOX(column),
                   melo_hint_new(_("Tick the components that are sticks, and the strokes follow.")));
    gtk_box_append(GTK_BOX(column), buttons);
    gtk_box_append(GTK_BOX(column), panel->rows);
    g_signal_connect(panel->previous, "clicked", G_CALLBACK(on_step), panel);
    g_signal_connect(panel->next, "clicked", G_CALLBACK(on_step), panel);
    g_object_set_data_full(G_OBJECT(window), PANEL_KEY, panel, free_panel);
    g_signal_connect_object(window->transport, "moved", G_CALLBACK(on_moved), widget, G_CONNECT_SWAPPED);
    melo_window_watch(window, widget, refresh);
    return widget;
}

void melo_components_panel_open(GtkWidget *panel)
{
    panel_of(panel)->wants_focus = true;
    refresh(panel);
    take_focus(panel_of(panel));
}
