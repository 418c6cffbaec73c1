/* Times the frames of the real window while it scrolls, zooms and edits 100,000 events over a recording.
 * Prints, for each, its name and the microseconds from the change to the end of painting. */
#include "application.h"
#include "formats/opened.h"
#include "window/window.h"

enum {
    EVENTS = 100000,
    WARM_UP_FRAMES = 120,
    FRAMES_EACH = 240,
    PHASES = 3
};

static const char *const phases[PHASES] = {"scroll", "zoom", "edit"};

static struct {
    const char *path;
    int frame;
    gint64 began_us;
} run = {.frame = -WARM_UP_FRAMES};

static void add_events(MeloDocument *document)
{
    const MeloTime step_us = melo_document_length(document) / (EVENTS / 2);
    const MeloId notes = melo_document_add_tier(document, "notes", MELO_TIER_NOTES)->id,
                 bols = melo_document_add_tier(document, "bols", MELO_TIER_STROKES)->id;
    g_autoptr(MeloCurve) pitch =
        melo_pitch_curve_new(0, 10 * MELO_MS, melo_document_length(document) / (10 * MELO_MS));
    for (gsize i = 0; i < pitch->frames; i++)
        melo_curve_row(pitch, i)[MELO_PITCH_HZ] = melo_hz(700 * sin(0.05 * (double)i), 300);
    melo_document_set_curve(document, pitch);
    for (int i = 0; i < EVENTS / 2; i++) {
        MeloEvent event = {.start_us = i * step_us,
                           .end_us = (i + 1) * step_us,
                           .hz = melo_curve_hz(pitch, melo_curve_frame(pitch, i * step_us)),
                           .confidence = i % 7 ? 0.9 : 0.5};
        melo_document_add_event(document, notes, &event);
        event.label = i % 3 ? "Dha" : "Tin";
        event.hz = 0;
        melo_document_add_event(document, bols, &event);
    }
}

static gboolean change(GtkWidget *widget, GdkFrameClock *clock, gpointer data)
{
    MeloWindow *window = MELO_WINDOW(widget);
    MeloViewport *view = window->viewport;
    const int phase = MAX(run.frame, 0) / FRAMES_EACH, step = MAX(run.frame, 0) % FRAMES_EACH;
    run.began_us = g_get_monotonic_time();
    if (phase == 0)
        melo_viewport_scroll_to(view, view->left_us + 20 * view->us_per_pixel);
    /* Out to the whole recording, and back in. */
    else if (phase == 1)
        melo_viewport_zoom(view, step < FRAMES_EACH / 2 ? 1 / 1.05 : 1.05, view->width / 2.0);
    else if (phase == 2)
        gtk_widget_activate_action(widget, step % 2 ? "win.pitch-up" : "win.next-event", NULL);
    else
        g_application_quit(g_application_get_default());
    if (phase == 1)
        melo_transport_seek(window->transport, melo_viewport_from(view));
    return G_SOURCE_CONTINUE;
}

static void on_painted(GdkFrameClock *clock)
{
    if (run.frame >= 0 && run.frame < PHASES * FRAMES_EACH)
        g_print("%s %d\n", phases[run.frame / FRAMES_EACH], (int)(g_get_monotonic_time() - run.began_us));
    run.frame++;
}

static void on_activate(GtkApplication *application)
{
    MeloWindow *window = MELO_WINDOW(gtk_application_get_active_window(application));
    g_autoptr(GError) error = NULL;
    g_autoptr(MeloOpened) opened = melo_open(run.path, NULL, NULL, &error);
    g_assert_no_error(error);
    add_events(opened->document);
    melo_window_show_document(window, opened->document, opened->source, true);
    gtk_window_set_default_size(GTK_WINDOW(window), 1600, 900);
    gtk_widget_add_tick_callback(GTK_WIDGET(window), change, NULL, NULL);
    g_signal_connect(gtk_widget_get_frame_clock(GTK_WIDGET(window)), "after-paint", G_CALLBACK(on_painted),
                     NULL);
}

int main(int argc, char **argv)
{
    melo_init();
    /* A window that GTK complains of may not be drawing at all. */
    g_log_set_always_fatal(G_LOG_LEVEL_WARNING | G_LOG_LEVEL_CRITICAL);
    run.path = argv[argc - 1];
    g_autoptr(GApplication) application = melo_application_new();
    g_application_set_flags(application, G_APPLICATION_NON_UNIQUE);
    g_signal_connect_after(application, "activate", G_CALLBACK(on_activate), NULL);
    return g_application_run(application, 1, argv);
}
