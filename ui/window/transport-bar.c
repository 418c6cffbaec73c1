#include "base/text.h"
#include "settings.h"
#include "widgets/paint.h"
#include "window/features.h"

typedef struct {
    MeloWindow *window;
    GtkWidget *play, *clock, *speed, *speed_text, *balance, *to_check;
} Bar;

static Bar *bar_of(gpointer box)
{
    return g_object_get_data(box, "bar");
}

/* Drawn, since a label would lay the window out again at every frame. */
static void draw_clock(GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer window)
{
    const MeloShortText time = melo_clock_text(melo_transport_time(MELO_WINDOW(window)->transport), 3);
    double x = 4;
    melo_paint_colour(cr, MELO_COLOUR_TEXT, 1);
    for (const char *c = time.text; *c; c++) {
        melo_paint_text(cr, x, height / 2.0, MELO_TEXT_BOLD, (char[]){*c, '\0'});
        x += g_ascii_isdigit(*c) ? 9 : 4;
    }
}

static void show_transport(GtkWidget *box)
{
    const Bar *bar = bar_of(box);
    MeloTransport *transport = bar->window->transport;
    gtk_button_set_icon_name(GTK_BUTTON(bar->play), melo_transport_is_playing(transport)
                                                        ? "media-playback-pause-symbolic"
                                                        : "media-playback-start-symbolic");
    gtk_label_set_text(GTK_LABEL(bar->speed_text),
                       melo_intern_printf(_("Speed %.0f%%"), 100 * transport->speed));
    gtk_range_set_value(GTK_RANGE(bar->speed), round(100 * transport->speed));
    gtk_range_set_value(GTK_RANGE(bar->balance), transport->balance);
    if (g_settings_get_double(melo_settings(), "balance") != transport->balance)
        g_settings_set_double(melo_settings(), "balance", transport->balance);
}

static void show_document(GtkWidget *box)
{
    const Bar *bar = bar_of(box);
    gsize doubtful = 0;
    const MeloTier *tier;
    for (guint i = 0; (tier = melo_document_tier_at(melo_workspace_document(bar->window->workspace), i)); i++)
        doubtful += tier->hidden || tier->locked ? 0 : melo_events_count_doubtful(tier->events);
    g_autofree char *text =
        doubtful ? g_strdup_printf(g_dngettext(GETTEXT_PACKAGE, "%u to check", "%u to check", doubtful),
                                   (guint)doubtful)
                 : g_strdup(_("Nothing to check"));
    if (g_strcmp0(gtk_button_get_label(GTK_BUTTON(bar->to_check)), text) != 0)
        gtk_button_set_label(GTK_BUTTON(bar->to_check), text);
    gtk_widget_set_visible(box, bar->window->has_document);
}

static void on_speed(GtkRange *range, MeloTransport *transport)
{
    const double speed = round(gtk_range_get_value(range) / 5) * 5 / 100;
    if (fabs(speed - transport->speed) < 0.001)
        return;
    transport->speed = speed;
    melo_transport_apply(transport);
}

static void on_balance(GtkRange *range, MeloTransport *transport)
{
    if (gtk_range_get_value(range) == transport->balance)
        return;
    transport->balance = gtk_range_get_value(range);
    melo_transport_apply(transport);
}

static GtkWidget *add(GtkWidget *box, GtkWidget *widget, const char *tooltip)
{
    gtk_widget_set_focus_on_click(widget, FALSE);
    gtk_widget_set_tooltip_text(widget, tooltip);
    if (tooltip)
        gtk_accessible_update_property(GTK_ACCESSIBLE(widget), GTK_ACCESSIBLE_PROPERTY_LABEL, tooltip, -1);
    gtk_box_append(GTK_BOX(box), widget);
    return widget;
}

static GtkWidget *new_button(GType type, const char *icon, const char *action)
{
    return g_object_new(type, "icon-name", icon, "action-name", action, NULL);
}

static GtkWidget *new_scale(double least, double most, double step)
{
    GtkWidget *scale = gtk_scale_new_with_range(GTK_ORIENTATION_HORIZONTAL, least, most, step);
    /* The keyboard stays with the timeline; the Play menu has keys for these. */
    g_object_set(scale, "width-request", 100, "has-origin", FALSE, "focusable", FALSE, NULL);
    return scale;
}

static GtkWidget *new_label(const char *text, int margin)
{
    return g_object_new(GTK_TYPE_LABEL, "label", text, "margin-start", margin, "ellipsize",
                        PANGO_ELLIPSIZE_END, NULL);
}

void melo_transport_bar_attach(MeloWindow *window)
{
    GtkWidget *box = g_object_new(GTK_TYPE_BOX, "visible", FALSE, NULL);
    Bar *bar = g_new0(Bar, 1);
    g_object_set_data_full(G_OBJECT(box), "bar", bar, g_free);
    gtk_widget_add_css_class(box, "toolbar");
    bar->window = window;
    add(box, new_button(GTK_TYPE_BUTTON, "media-skip-backward-symbolic", "win.go-to-start"),
        _("Go to the start (Home)"));
    bar->play = add(box, new_button(GTK_TYPE_BUTTON, "media-playback-start-symbolic", "win.play"),
                    _("Play or pause (Space)"));
    add(box, new_button(GTK_TYPE_TOGGLE_BUTTON, "media-playlist-repeat-symbolic", "win.loop"),
        _("Loop the selection (L)"));
    bar->clock = add(box, g_object_new(GTK_TYPE_DRAWING_AREA, "content-width", 100, NULL), _("Playhead"));
    bar->speed_text = add(box, g_object_new(GTK_TYPE_LABEL, "width-chars", 10, "xalign", 1.0, NULL), NULL);
    bar->speed = add(box, new_scale(25, 200, 5), _("Speed (− and +)"));
    add(box, new_label(_("Recording"), 12), NULL);
    bar->balance = add(box, new_scale(0, 1, 0.05), _("Balance of recording and transcription (H)"));
    add(box, new_label(_("Transcription"), 0), NULL);
    bar->to_check = add(box,
                        g_object_new(GTK_TYPE_BUTTON, "action-name", "win.next-doubtful", "hexpand", TRUE,
                                     "halign", GTK_ALIGN_END, NULL),
                        NULL);
    gtk_widget_set_tooltip_text(bar->to_check, _("Go to the next doubtful event (N)"));
    gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(bar->clock), draw_clock, window, NULL);
    show_transport(box);
    g_signal_connect(bar->speed, "value-changed", G_CALLBACK(on_speed), window->transport);
    g_signal_connect(bar->balance, "value-changed", G_CALLBACK(on_balance), window->transport);
    g_signal_connect_object(window->transport, "moved", G_CALLBACK(gtk_widget_queue_draw), bar->clock,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(window->transport, "changed", G_CALLBACK(show_transport), box, G_CONNECT_SWAPPED);
    g_signal_connect_object(window->workspace, "document-changed", G_CALLBACK(show_document), box,
                            G_CONNECT_SWAPPED);
    adw_bin_set_child(ADW_BIN(window->bar_slot), box);
}
