#include "timeline/lanes.h"

#include "settings.h"
#include "timeline/tiles.h"

enum {
    LEAST_HEIGHT = 120
};

static void draw(const MeloCanvas *canvas)
{
    if (canvas->window->workspace->source)
        melo_tiles_draw(canvas->lane->data, canvas);
    else {
        cairo_set_source_rgb(canvas->cr, 0, 0, 0);
        cairo_paint(canvas->cr);
    }
    melo_draw_scale_lines(canvas);
    melo_draw_notes(canvas);
    melo_draw_pitch_curve(canvas);
    melo_timeline_draw_overlays(canvas->window->timeline, canvas);
}

MeloLane *melo_spectrogram_lane_new(MeloWindow *window)
{
    MeloLane *lane =
        melo_lane_new(window, LEAST_HEIGHT, draw, &melo_event_tool, melo_tiles_new(), melo_tiles_free);
    lane->transparent = true;
    gtk_accessible_update_property(GTK_ACCESSIBLE(lane), GTK_ACCESSIBLE_PROPERTY_LABEL, _("Spectrogram"), -1);
    g_signal_connect_object(melo_settings(), "changed", G_CALLBACK(gtk_widget_queue_draw), lane,
                            G_CONNECT_SWAPPED);
    return lane;
}
