#include "timeline/timeline.h"

#include "base/text.h"
#include "dsp/statistics.h"
#include "timeline/lanes.h"

enum {
    HEADER_WIDTH = 132
};

struct _MeloTimeline {
    GtkWidget parent;
    MeloWindow *window;
    GtkWidget *overlay, *extras, *tiers;
    MeloLane *ruler;
    GPtrArray *overlays, *decorations;
    MeloTime last_playhead_us;
};

G_DEFINE_FINAL_TYPE(MeloTimeline, melo_timeline, GTK_TYPE_WIDGET)

static GtkWidget *new_row(const char *id, GtkWidget *header, MeloLane *lane)
{
    GtkWidget *row = g_object_new(GTK_TYPE_BOX, "name", id, NULL);
    /* A scrolled window ignores its child's width, so every header is as wide as the others. */
    GtkWidget *holder = g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", header, "hscrollbar-policy",
                                     GTK_POLICY_EXTERNAL, "vscrollbar-policy", GTK_POLICY_NEVER,
                                     "width-request", HEADER_WIDTH, "hexpand", FALSE, NULL);
    gtk_widget_add_css_class(row, "melo-lane-row");
    gtk_widget_add_css_class(holder, "melo-lane-header");
    gtk_box_append(GTK_BOX(row), holder);
    gtk_box_append(GTK_BOX(row), GTK_WIDGET(lane));
    return row;
}

static GtkWidget *new_titled_row(const char *id, const char *title, MeloLane *lane)
{
    gtk_accessible_update_property(GTK_ACCESSIBLE(lane), GTK_ACCESSIBLE_PROPERTY_LABEL, title, -1);
    GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "label", title, "xalign", 0.0, "ellipsize",
                                    PANGO_ELLIPSIZE_END, "tooltip-text", title, NULL);
    gtk_widget_add_css_class(label, "dim-label");
    return new_row(id, label, lane);
}

static MeloLane *lane_of(GtkWidget *row)
{
    return MELO_LANE(gtk_widget_get_last_child(row));
}

static GtkWidget *extra_row(MeloTimeline *self, const char *id)
{
    GtkWidget *row = gtk_widget_get_first_child(self->extras);
    while (row && !g_str_equal(gtk_widget_get_name(row), id))
        row = gtk_widget_get_next_sibling(row);
    return row;
}

bool melo_timeline_has_lane(MeloTimeline *self, const char *id)
{
    return extra_row(self, id) != NULL;
}

void melo_timeline_remove_lane(MeloTimeline *self, const char *id)
{
    if (extra_row(self, id))
        gtk_box_remove(GTK_BOX(self->extras), extra_row(self, id));
}

void melo_timeline_add_lane(MeloTimeline *self, const char *id, const char *title, MeloLane *lane)
{
    melo_timeline_remove_lane(self, id);
    gtk_box_append(GTK_BOX(self->extras), new_titled_row(id, title, lane));
}

void melo_timeline_toggle_curve(MeloTimeline *self, const char *name, const char *title)
{
    if (melo_timeline_has_lane(self, name))
        melo_timeline_remove_lane(self, name);
    else
        melo_timeline_add_lane(self, name, title, melo_curve_lane_new(self->window, name));
}

void melo_timeline_add_overlay(MeloTimeline *self, MeloDrawFunc draw)
{
    g_ptr_array_add(self->overlays, draw);
}

void melo_timeline_add_decoration(MeloTimeline *self, MeloDecorateFunc decorate)
{
    g_ptr_array_add(self->decorations, decorate);
}

GtkOverlay *melo_timeline_overlay(MeloTimeline *self)
{
    return GTK_OVERLAY(self->overlay);
}

void melo_timeline_draw_overlays(MeloTimeline *self, const MeloCanvas *canvas)
{
    for (guint i = 0; i < self->overlays->len; i++) {
        cairo_save(canvas->cr);
        ((MeloDrawFunc)self->overlays->pdata[i])(canvas);
        cairo_restore(canvas->cr);
    }
}

void melo_timeline_decorate(const MeloCanvas *canvas, const MeloTier *tier, const MeloEvent *event,
                            const graphene_rect_t *box, bool on_pitch_axis)
{
    const GPtrArray *decorations = canvas->window->timeline->decorations;
    cairo_save(canvas->cr);
    for (guint i = 0; i < decorations->len; i++)
        ((MeloDecorateFunc)decorations->pdata[i])(canvas, tier, event, box, on_pitch_axis);
    cairo_restore(canvas->cr);
}

MeloLane *melo_timeline_tier_lane(MeloTimeline *self, MeloId tier_id)
{
    for (GtkWidget *row = gtk_widget_get_first_child(self->tiers); row;
         row = gtk_widget_get_next_sibling(row))
        if (lane_of(row)->tier_id == tier_id)
            return lane_of(row);
    return NULL;
}

void melo_timeline_fit_pitch(MeloTimeline *self)
{
    /* A drone is heard in its harmonics, so the view always reaches those. */
    enum {
        SAMPLES = 2000,
        LOWEST_TOP_HZ = 700
    };

    const MeloDocument *document = melo_workspace_document(self->window->workspace);
    g_autoptr(GArray) pitches = g_array_new(FALSE, FALSE, sizeof(float));
    const MeloTier *tier;
    const MeloEvent *event;
    for (guint t = 0; (tier = melo_document_tier_at(document, t)); t++)
        for (gsize i = 0; tier->kind == MELO_TIER_NOTES && (event = melo_events_at(tier->events, i));
             i += melo_events_count(tier->events) / SAMPLES + 1)
            if (event->hz > 0)
                g_array_append_vals(pitches, &(float){event->hz}, 1);
    const MeloCurve *curve = pitches->len ? NULL : melo_document_curve(document, MELO_PITCH_CURVE);
    for (gsize i = 0; curve && i < curve->frames; i += curve->frames / SAMPLES + 1)
        if (melo_curve_hz(curve, i) > 0)
            g_array_append_vals(pitches, &(float){melo_curve_hz(curve, i)}, 1);
    float *values = (float *)(gpointer)pitches->data;
    /* Half an octave below, and room above for a second harmonic to confirm the highest notes. */
    if (pitches->len)
        melo_viewport_set_pitch(self->window->viewport, melo_quantile(values, pitches->len, 0.02) / 1.4,
                                fmax(melo_quantile(values, pitches->len, 0.98) * 2.1, LOWEST_TOP_HZ), false);
}

void melo_timeline_fit_labels(MeloTimeline *self)
{
    enum {
        LABEL_PIXELS = 40,
        SAMPLES = 200
    };

    MeloViewport *view = self->window->viewport;
    const MeloTier *tier = melo_workspace_tier(self->window->workspace);
    const gsize first = tier ? melo_events_first_from(tier->events, melo_viewport_from(view)) : 0;
    float gaps_us[SAMPLES];
    gsize count = 0;
    for (const MeloEvent *next; tier && !melo_tier_has_instants(tier) && count < SAMPLES &&
                                (next = melo_events_at(tier->events, first + count + 1));
         count++)
        gaps_us[count] = next->start_us - melo_events_at(tier->events, first + count)->start_us;
    const double factor =
        count ? LABEL_PIXELS * view->us_per_pixel / fmax(melo_quantile(gaps_us, count, 0.5), 80 * MELO_MS)
              : 1;
    if (factor > 1)
        melo_viewport_zoom(view, factor, 0);
    if (factor > 1)
        melo_viewport_reveal(view, melo_events_at(tier->events, first)->start_us,
                             melo_events_at(tier->events, first)->start_us);
}

static void describe_selection(MeloTimeline *self)
{
    MeloWorkspace *workspace = self->window->workspace;
    const MeloTier *tier = melo_workspace_tier(workspace);
    const MeloEvent *event = melo_workspace_event(workspace, &tier);
    g_autofree char *text =
        event ? g_strdup_printf(melo_event_is_doubtful(event) ? _("%s at %s in %s, doubtful")
                                                              : _("%s at %s in %s"),
                                melo_document_event_name(melo_workspace_document(workspace), event),
                                melo_clock_text(event->start_us, 3).text, tier->name)
              : g_strdup_printf("%s %s", _("Timeline"), tier ? tier->name : "");
    gtk_accessible_update_property(GTK_ACCESSIBLE(self), GTK_ACCESSIBLE_PROPERTY_LABEL, text, -1);
}

static GtkAdjustment *lane_scroll(MeloTimeline *self)
{
    return gtk_scrolled_window_get_vadjustment(
        GTK_SCROLLED_WINDOW(gtk_widget_get_ancestor(self->tiers, GTK_TYPE_SCROLLED_WINDOW)));
}

static bool find_current_tier(MeloTimeline *self, graphene_rect_t *bounds)
{
    GtkWidget *lane = GTK_WIDGET(melo_timeline_tier_lane(self, self->window->workspace->tier_id));
    return lane && gtk_widget_get_height(lane) &&
           gtk_widget_compute_bounds(lane, gtk_widget_get_parent(self->tiers), bounds);
}

static void reveal_current_tier(MeloTimeline *self)
{
    graphene_rect_t bounds;
    if (find_current_tier(self, &bounds))
        gtk_adjustment_clamp_page(lane_scroll(self), bounds.origin.y, bounds.origin.y + bounds.size.height);
}

/* A tier that has grown a row must not lose it under the edge. One that was scrolled away stays away. */
static gboolean reveal_grown_tier(GtkWidget *widget, GdkFrameClock *clock, gpointer data)
{
    MeloTimeline *self = MELO_TIMELINE(widget);
    GtkAdjustment *scroll = lane_scroll(self);
    graphene_rect_t bounds;
    if (find_current_tier(self, &bounds) &&
        bounds.origin.y < gtk_adjustment_get_value(scroll) + gtk_adjustment_get_page_size(scroll) &&
        bounds.origin.y + bounds.size.height > gtk_adjustment_get_value(scroll))
        reveal_current_tier(self);
    return G_SOURCE_REMOVE;
}

/* This comes in the middle of a layout, before the lanes have their places. */
static void on_lanes_resized(MeloTimeline *self)
{
    gtk_widget_add_tick_callback(GTK_WIDGET(self), reveal_grown_tier, NULL, NULL);
}

static void on_selection_changed(MeloTimeline *self)
{
    for (GtkWidget *row = gtk_widget_get_first_child(self->tiers); row;
         row = gtk_widget_get_next_sibling(row))
        (lane_of(row)->tier_id == self->window->workspace->tier_id
             ? gtk_widget_add_css_class
             : gtk_widget_remove_css_class)(row, "current");
    describe_selection(self);
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void on_document_changed(MeloTimeline *self)
{
    const MeloDocument *document = melo_workspace_document(self->window->workspace);
    GtkWidget *last = NULL;
    const MeloTier *tier;
    for (guint i = 0; (tier = melo_document_tier_at(document, i)); i++) {
        if (tier->hidden)
            continue;
        if (!melo_timeline_tier_lane(self, tier->id))
            gtk_box_append(GTK_BOX(self->tiers), new_row("tier", melo_tier_header_new(self->window, tier->id),
                                                         melo_tier_lane_new(self->window, tier->id)));
        GtkWidget *row = gtk_widget_get_parent(GTK_WIDGET(melo_timeline_tier_lane(self, tier->id)));
        if (gtk_widget_get_prev_sibling(row) != last)
            gtk_box_reorder_child_after(GTK_BOX(self->tiers), row, last);
        last = row;
    }
    for (GtkWidget *gone; (gone = gtk_widget_get_last_child(self->tiers)) != last;)
        gtk_box_remove(GTK_BOX(self->tiers), gone);
    melo_viewport_set_extent(self->window->viewport, self->window->viewport->width,
                             MAX(melo_document_length(document), MELO_MS));
    on_selection_changed(self);
}

/* The view turns the page when the playhead leaves it, but not if the user has scrolled away. */
static void on_playhead_moved(MeloTimeline *self)
{
    MeloViewport *view = self->window->viewport;
    const MeloTime time_us = melo_transport_time(self->window->transport);
    const double x = melo_viewport_x(view, time_us), last_x = melo_viewport_x(view, self->last_playhead_us);
    if (melo_transport_is_playing(self->window->transport) && last_x >= 0 && last_x <= view->width &&
        (x < 0 || x > view->width))
        melo_viewport_scroll_to(view, (double)time_us - 0.03 * view->width * view->us_per_pixel);
    self->last_playhead_us = time_us;
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void frame_visible_part(GtkSnapshot *snapshot, const MeloViewport *view, float left, float height)
{
    enum {
        LEAST_WIDTH = 4,
        LINE = 2
    };

    const double scale = (double)view->width / view->length_us;
    const float width = fmax(LEAST_WIDTH, round(view->width * view->us_per_pixel * scale)),
                x = left + fmin(round(view->left_us * scale), (double)view->width - width);
    const GdkRGBA line = melo_colour(MELO_COLOUR_MACHINE, 1), tint = melo_colour(MELO_COLOUR_MACHINE, 0.18);
    gtk_snapshot_append_color(snapshot, &tint, &GRAPHENE_RECT_INIT(x, 0, width, height));
    gtk_snapshot_append_border(snapshot, &GSK_ROUNDED_RECT_INIT(x, 0, width, height),
                               (float[]){LINE, LINE, LINE, LINE}, (GdkRGBA[]){line, line, line, line});
}

static void snapshot(GtkWidget *widget, GtkSnapshot *snapshot)
{
    MeloTimeline *self = MELO_TIMELINE(widget);
    const MeloViewport *view = self->window->viewport;
    const MeloRange range = self->window->workspace->range;
    graphene_rect_t area;
    gtk_widget_snapshot_child(widget, self->overlay, snapshot);
    if (!gtk_widget_compute_bounds(GTK_WIDGET(self->ruler), widget, &area))
        return;
    const float left = area.origin.x, top = area.origin.y, height = gtk_widget_get_height(widget) - top;
    const GdkRGBA shade = melo_colour(MELO_COLOUR_MACHINE, 0.22), line = melo_colour(MELO_COLOUR_PLAYHEAD, 1);
    const float from = round(CLAMP(melo_viewport_x(view, range.from_us), 0, view->width)),
                to = round(CLAMP(melo_viewport_x(view, range.to_us), 0, view->width));
    if (to > from)
        gtk_snapshot_append_color(snapshot, &shade, &GRAPHENE_RECT_INIT(left + from, top, to - from, height));
    frame_visible_part(snapshot, view, left, top - 1);
    const MeloTime time_us = melo_transport_time(self->window->transport);
    const double x = melo_viewport_x(view, time_us);
    if (x >= 0 && x <= view->width)
        gtk_snapshot_append_color(snapshot, &line, &GRAPHENE_RECT_INIT(left + floor(x), top, 2, height));
    gtk_snapshot_append_color(
        snapshot, &line,
        &GRAPHENE_RECT_INIT(left + floor((double)time_us / view->length_us * view->width), 0, 1, top));
}

static void size_allocate(GtkWidget *widget, int width, int height, int baseline)
{
    MeloTimeline *self = MELO_TIMELINE(widget);
    gtk_widget_allocate(self->overlay, width, height, baseline, NULL);
    melo_viewport_set_extent(self->window->viewport, gtk_widget_get_width(GTK_WIDGET(self->ruler)),
                             self->window->viewport->length_us);
}

static void measure(GtkWidget *widget, GtkOrientation orientation, int for_size, int *least, int *natural,
                    int *least_baseline, int *natural_baseline)
{
    gtk_widget_measure(MELO_TIMELINE(widget)->overlay, orientation, for_size, least, natural, NULL, NULL);
}

static void dispose(GObject *object)
{
    g_clear_pointer(&MELO_TIMELINE(object)->overlay, gtk_widget_unparent);
    g_clear_pointer(&MELO_TIMELINE(object)->overlays, g_ptr_array_unref);
    g_clear_pointer(&MELO_TIMELINE(object)->decorations, g_ptr_array_unref);
    G_OBJECT_CLASS(melo_timeline_parent_class)->dispose(object);
}

static void melo_timeline_class_init(MeloTimelineClass *class)
{
    G_OBJECT_CLASS(class)->dispose = dispose;
    GTK_WIDGET_CLASS(class)->snapshot = snapshot;
    GTK_WIDGET_CLASS(class)->size_allocate = size_allocate;
    GTK_WIDGET_CLASS(class)->measure = measure;
    gtk_widget_class_set_accessible_role(GTK_WIDGET_CLASS(class), GTK_ACCESSIBLE_ROLE_GROUP);
}

static void melo_timeline_init(MeloTimeline *self)
{
    self->overlays = g_ptr_array_new();
    self->decorations = g_ptr_array_new();
    gtk_widget_set_focusable(GTK_WIDGET(self), TRUE);
}

MeloTimeline *melo_timeline_new(MeloWindow *window)
{
    MeloTimeline *self = g_object_new(MELO_TYPE_TIMELINE, NULL);
    GtkWidget *all = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0),
              *lanes = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0);
    MeloLane *spectrogram = melo_spectrogram_lane_new(window);
    self->window = window;
    self->overlay = g_object_new(GTK_TYPE_OVERLAY, "child", all, NULL);
    gtk_widget_set_parent(self->overlay, GTK_WIDGET(self));
    gtk_widget_set_vexpand(GTK_WIDGET(spectrogram), TRUE);
    gtk_box_append(GTK_BOX(all), new_titled_row("overview", _("Overview"), melo_overview_lane_new(window)));
    gtk_box_append(GTK_BOX(all),
                   new_titled_row("ruler", _("Time"), self->ruler = melo_ruler_lane_new(window)));
    gtk_box_append(GTK_BOX(all), g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", lanes, "hscrollbar-policy",
                                              GTK_POLICY_NEVER, "vexpand", TRUE, "min-content-height", 120,
                                              "focusable", FALSE, NULL));
    gtk_box_append(GTK_BOX(lanes), new_titled_row("waveform", _("Waveform"), melo_waveform_lane_new(window)));
    gtk_box_append(GTK_BOX(lanes),
                   new_row("spectrogram", GTK_WIDGET(melo_pitch_axis_new(window)), spectrogram));
    gtk_box_append(GTK_BOX(lanes), self->extras = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0));
    gtk_box_append(GTK_BOX(lanes), self->tiers = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0));
    melo_timeline_add_navigation(window, GTK_WIDGET(self), spectrogram);
    g_signal_connect_object(window->workspace, "document-changed", G_CALLBACK(on_document_changed), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(window->workspace, "selection-changed", G_CALLBACK(on_selection_changed), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(window->viewport, "changed", G_CALLBACK(gtk_widget_queue_draw), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(window->workspace, "selection-changed", G_CALLBACK(reveal_current_tier), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(lane_scroll(self), "notify::upper", G_CALLBACK(on_lanes_resized), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(window->transport, "moved", G_CALLBACK(on_playhead_moved), self,
                            G_CONNECT_SWAPPED);
    return self;
}
