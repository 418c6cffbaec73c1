#include "timeline/lane.h"

G_DEFINE_FINAL_TYPE(MeloLane, melo_lane, GTK_TYPE_WIDGET)

enum {
    SHAKE_PIXELS = 3
};

static void snapshot(GtkWidget *widget, GtkSnapshot *snapshot)
{
    MeloLane *self = MELO_LANE(widget);
    MeloWindow *window = self->pointer.window;
    const int width = gtk_widget_get_width(widget), height = gtk_widget_get_height(widget);
    const GdkRGBA background = melo_colour(MELO_COLOUR_BACKGROUND, 1);
    if (!self->transparent)
        gtk_snapshot_append_color(snapshot, &background, &GRAPHENE_RECT_INIT(0, 0, width, height));
    cairo_t *cr = gtk_snapshot_append_cairo(snapshot, &GRAPHENE_RECT_INIT(0, 0, width, height));
    cairo_set_line_width(cr, 1);
    self->draw(&(MeloCanvas){window, self, melo_workspace_document(window->workspace), window->viewport, cr,
                             width, height, melo_viewport_from(window->viewport),
                             melo_viewport_to(window->viewport)});
    cairo_destroy(cr);
}

static void place_pointer(MeloLane *self, gpointer controller, double x, double y)
{
    MeloPointer *pointer = &self->pointer;
    pointer->x = x;
    pointer->y = y;
    pointer->time_us = MAX(0, melo_viewport_time(pointer->window->viewport, x));
    pointer->height = gtk_widget_get_height(GTK_WIDGET(self));
    pointer->modifiers = gtk_event_controller_get_current_event_state(controller);
}

static void on_motion(GtkEventControllerMotion *motion, double x, double y, MeloLane *self)
{
    if (!self->tool->hover ||
        (gtk_event_controller_get_current_event_state(GTK_EVENT_CONTROLLER(motion)) & GDK_BUTTON1_MASK))
        return;
    place_pointer(self, motion, x, y);
    gtk_widget_set_cursor_from_name(GTK_WIDGET(self), self->tool->hover(&self->pointer));
}

static void on_pressed(GtkGestureClick *click, int presses, double x, double y, MeloLane *self)
{
    gtk_widget_grab_focus(GTK_WIDGET(self->pointer.window->timeline));
    place_pointer(self, click, x, y);
    self->pointer.start_x = x;
    self->pointer.start_y = y;
    self->pointer.start_us = self->pointer.time_us;
    self->pointer.presses = presses;
    self->pointer.dragged = false;
    if (self->tool->press)
        self->tool->press(&self->pointer);
}

static void on_drag(GtkGestureDrag *drag, double dx, double dy, MeloLane *self)
{
    place_pointer(self, drag, self->pointer.start_x + dx, self->pointer.start_y + dy);
    self->pointer.dragged |= hypot(dx, dy) > SHAKE_PIXELS;
    if (self->pointer.dragged && self->tool->drag)
        self->tool->drag(&self->pointer);
}

static void on_drag_end(GtkGestureDrag *drag, double dx, double dy, MeloLane *self)
{
    if (self->tool->release)
        self->tool->release(&self->pointer);
}

/* A right click selects as a left one does, so that the timeline's menu acts on what is under it. */
static void on_menu_click(GtkGestureClick *click, int presses, double x, double y, MeloLane *self)
{
    if (!self->tier_id)
        return;
    on_pressed(click, 0, x, y, self);
    if (self->tool->release)
        self->tool->release(&self->pointer);
}

static void add_tool(MeloLane *self)
{
    GtkEventController *motion = gtk_event_controller_motion_new();
    GtkGesture *click = gtk_gesture_click_new(), *menu_click = gtk_gesture_click_new(),
               *drag = gtk_gesture_drag_new();
    gtk_gesture_single_set_button(GTK_GESTURE_SINGLE(menu_click), GDK_BUTTON_SECONDARY);
    g_signal_connect(motion, "motion", G_CALLBACK(on_motion), self);
    g_signal_connect(click, "pressed", G_CALLBACK(on_pressed), self);
    g_signal_connect(menu_click, "pressed", G_CALLBACK(on_menu_click), self);
    g_signal_connect(drag, "drag-update", G_CALLBACK(on_drag), self);
    g_signal_connect(drag, "drag-end", G_CALLBACK(on_drag_end), self);
    gtk_widget_add_controller(GTK_WIDGET(self), motion);
    gtk_widget_add_controller(GTK_WIDGET(self), GTK_EVENT_CONTROLLER(click));
    gtk_widget_add_controller(GTK_WIDGET(self), GTK_EVENT_CONTROLLER(menu_click));
    gtk_widget_add_controller(GTK_WIDGET(self), GTK_EVENT_CONTROLLER(drag));
}

static void on_view_changed(MeloLane *self)
{
    const MeloViewport *view = self->pointer.window->viewport;
    const bool same_axis = self->drawn_axis[0] == view->low_hz && self->drawn_axis[1] == view->high_hz &&
                           self->drawn_axis[2] == view->linear;
    if (!(self->ignored & (same_axis ? MELO_LANE_TIME : MELO_LANE_PITCH)))
        gtk_widget_queue_draw(GTK_WIDGET(self));
    memcpy(self->drawn_axis, (double[]){view->low_hz, view->high_hz, view->linear}, sizeof self->drawn_axis);
}

static void on_document_changed(MeloLane *self)
{
    if (!(self->ignored & MELO_LANE_DOCUMENT))
        gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void finalize(GObject *object)
{
    MeloLane *self = MELO_LANE(object);
    if (self->free_data)
        self->free_data(self->data);
    G_OBJECT_CLASS(melo_lane_parent_class)->finalize(object);
}

static void melo_lane_class_init(MeloLaneClass *class)
{
    G_OBJECT_CLASS(class)->finalize = finalize;
    GTK_WIDGET_CLASS(class)->snapshot = snapshot;
    gtk_widget_class_set_accessible_role(GTK_WIDGET_CLASS(class), GTK_ACCESSIBLE_ROLE_IMG);
}

static void melo_lane_init(MeloLane *self)
{
    gtk_widget_set_hexpand(GTK_WIDGET(self), TRUE);
}

MeloLane *melo_lane_new(MeloWindow *window, int height, MeloDrawFunc draw, const MeloTool *tool,
                        gpointer data, GDestroyNotify free_data)
{

    MeloLane *self = g_object_new(MELO_TYPE_LANE, "height-request", height, NULL);
    self->draw = draw;
    self->tool = tool;
    self->data = data;
    self->free_data = free_data;
    self->pointer = (MeloPointer){window, self};
    if (tool)
        add_tool(self);
    g_signal_connect_object(window->workspace, "document-changed", G_CALLBACK(on_document_changed), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(window->workspace, "selection-changed", G_CALLBACK(on_document_changed), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(window->workspace, "source-changed", G_CALLBACK(gtk_widget_queue_draw), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(window->viewport, "changed", G_CALLBACK(on_view_changed), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(adw_style_manager_get_default(), "notify::dark",
                            G_CALLBACK(gtk_widget_queue_draw), self, G_CONNECT_SWAPPED);
    return self;
}
