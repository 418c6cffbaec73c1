#include "timeline/lanes.h"

#include "base/text.h"
#include "window/commands.h"

#define ZOOM_PER_NOTCH 1.25

enum {
    SCROLL_PIXELS_PER_NOTCH = 60
};

typedef struct {
    MeloWindow *window;
    GtkWidget *spectrogram, *readout;
    double x, y; /* of the pointer, from the spectrogram's corner */
    double pinch;
} Navigation;

/* Drawn, since a label would lay the window out again at every move of the pointer. */
static void draw_readout(GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer data)
{
    const Navigation *navigation = data;
    const MeloViewport *view = navigation->window->viewport;
    const int lane_height = gtk_widget_get_height(navigation->spectrogram);
    if (navigation->x < 0 || navigation->y < 0 || navigation->y >= lane_height)
        return;
    const MeloDocument *document = melo_workspace_document(navigation->window->workspace);
    const MeloTuning *tuning = &document->tuning;
    const double hz = melo_viewport_hz(view, navigation->y, lane_height);
    g_autofree char *text =
        g_strdup_printf(_("%s   %.1f Hz   %s   %+.0f cents"),
                        melo_clock_text(melo_viewport_time(view, navigation->x), 3).text, hz,
                        melo_document_names_pitches(document) ? melo_tuning_name(tuning, hz) : "",
                        melo_cents(hz, tuning->reference_hz));
    const double left = width - melo_text_width(MELO_TEXT_NORMAL, text) - 12;
    cairo_set_source_rgba(cr, 0, 0, 0, 0.8);
    cairo_rectangle(cr, left, 0, width - left, height);
    cairo_fill(cr);
    cairo_set_source_rgb(cr, 1, 1, 1);
    melo_paint_text(cr, left + 6, height / 2.0, MELO_TEXT_NORMAL, text);
}

static void on_leave(Navigation *navigation)
{
    navigation->x = navigation->y = -1;
    gtk_widget_queue_draw(navigation->readout);
}

static void on_motion(GtkEventController *motion, double x, double y, Navigation *navigation)
{
    gtk_widget_translate_coordinates(gtk_event_controller_get_widget(motion), navigation->spectrogram, x, y,
                                     &navigation->x, &navigation->y);
    gtk_widget_queue_draw(navigation->readout);
}

static void move_pitch(const Navigation *navigation, double notches, bool zoom)
{
    MeloViewport *view = navigation->window->viewport;
    const double height = gtk_widget_get_height(navigation->spectrogram), y = CLAMP(navigation->y, 0, height);
    const double factor = zoom ? pow(ZOOM_PER_NOTCH, notches) : 1, shift = zoom ? 0 : notches * height / 12;
    melo_viewport_set_pitch(view, melo_viewport_hz(view, y + (height - y) * factor + shift, height),
                            melo_viewport_hz(view, y - y * factor + shift, height), view->linear);
}

static gboolean on_scroll(GtkEventController *scroll, double dx, double dy, Navigation *navigation)
{
    MeloViewport *view = navigation->window->viewport;
    const GdkModifierType keys = gtk_event_controller_get_current_event_state(scroll);
    const bool beside_spectrogram =
        navigation->y >= 0 && navigation->y < gtk_widget_get_height(navigation->spectrogram);
    /* A touchpad reports pixels. */
    const double unit =
        gtk_event_controller_scroll_get_unit(GTK_EVENT_CONTROLLER_SCROLL(scroll)) == GDK_SCROLL_UNIT_WHEEL
            ? 1
            : 1.0 / SCROLL_PIXELS_PER_NOTCH;
    if ((keys & GDK_ALT_MASK) || (navigation->x < 0 && beside_spectrogram))
        move_pitch(navigation, dy * unit, keys & GDK_CONTROL_MASK);
    else if (keys & GDK_CONTROL_MASK)
        melo_viewport_zoom(view, pow(ZOOM_PER_NOTCH, -dy * unit), MAX(0, navigation->x));
    else if (navigation->x < 0)
        return FALSE;
    else
        melo_viewport_scroll_to(view, view->left_us +
                                          (dx + dy) * unit * SCROLL_PIXELS_PER_NOTCH * view->us_per_pixel);
    return TRUE;
}

static void on_pinch_begin(GtkGesture *gesture, GdkEventSequence *sequence, Navigation *navigation)
{
    navigation->pinch = 1;
}

static void on_pinch(GtkGestureZoom *gesture, double scale, Navigation *navigation)
{
    melo_viewport_zoom(navigation->window->viewport, scale / navigation->pinch, MAX(0, navigation->x));
    navigation->pinch = scale;
}

static gboolean drop_menu(gpointer menu)
{
    gtk_widget_unparent(menu);
    g_object_unref(menu);
    return G_SOURCE_REMOVE;
}

/* The chosen item acts after the menu closes, and needs its parent to find the action. */
static void on_menu_closed(GtkWidget *menu)
{
    g_idle_add(drop_menu, g_object_ref(menu));
}

static void on_menu_click(GtkGestureClick *click, int presses, double x, double y, Navigation *navigation)
{
    const bool on_spectrogram =
        navigation->y >= 0 && navigation->y < gtk_widget_get_height(navigation->spectrogram);
    GtkWidget *menu = gtk_popover_menu_new_from_model(
        melo_window_menu(navigation->window, on_spectrogram      ? MELO_MENU_PITCH
                                             : navigation->x < 0 ? MELO_MENU_TIERS
                                                                 : MELO_MENU_EDIT));
    gtk_widget_set_parent(menu, navigation->window->timeline_slot);
    g_object_set(menu, "has-arrow", FALSE, "position", GTK_POS_RIGHT, "pointing-to",
                 &(GdkRectangle){(int)x, (int)y, 1, 1}, NULL);
    g_signal_connect(menu, "closed", G_CALLBACK(on_menu_closed), NULL);
    gtk_popover_popup(GTK_POPOVER(menu));
}

void melo_timeline_add_navigation(MeloWindow *window, GtkWidget *timeline, MeloLane *spectrogram)
{
    Navigation *navigation = g_new(Navigation, 1);
    GtkWidget *readout = g_object_new(GTK_TYPE_DRAWING_AREA, "content-width", 380, "content-height", 20,
                                      "halign", GTK_ALIGN_END, "valign", GTK_ALIGN_START, "margin-top", 72,
                                      "margin-end", 8, "can-target", FALSE, NULL);
    *navigation = (Navigation){window, GTK_WIDGET(spectrogram), readout, -1, -1};
    g_object_set_data_full(G_OBJECT(timeline), "navigation", navigation, g_free);
    gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(readout), draw_readout, navigation, NULL);
    gtk_overlay_add_overlay(melo_timeline_overlay(MELO_TIMELINE(timeline)), readout);
    GtkEventController *motion = gtk_event_controller_motion_new(),
                       *scroll = gtk_event_controller_scroll_new(GTK_EVENT_CONTROLLER_SCROLL_BOTH_AXES);
    GtkGesture *pinch = gtk_gesture_zoom_new(), *menu_click = gtk_gesture_click_new();
    gtk_event_controller_set_propagation_phase(scroll, GTK_PHASE_CAPTURE);
    gtk_gesture_single_set_button(GTK_GESTURE_SINGLE(menu_click), GDK_BUTTON_SECONDARY);
    g_signal_connect_object(window->viewport, "changed", G_CALLBACK(gtk_widget_queue_draw), readout,
                            G_CONNECT_SWAPPED);
    g_signal_connect(motion, "motion", G_CALLBACK(on_motion), navigation);
    g_signal_connect(motion, "enter", G_CALLBACK(on_motion), navigation);
    g_signal_connect_swapped(motion, "leave", G_CALLBACK(on_leave), navigation);
    g_signal_connect(scroll, "scroll", G_CALLBACK(on_scroll), navigation);
    g_signal_connect(pinch, "begin", G_CALLBACK(on_pinch_begin), navigation);
    g_signal_connect(pinch, "scale-changed", G_CALLBACK(on_pinch), navigation);
    g_signal_connect(menu_click, "pressed", G_CALLBACK(on_menu_click), navigation);
    gtk_widget_add_controller(timeline, motion);
    gtk_widget_add_controller(timeline, scroll);
    gtk_widget_add_controller(timeline, GTK_EVENT_CONTROLLER(pinch));
    gtk_widget_add_controller(timeline, GTK_EVENT_CONTROLLER(menu_click));
}
