#include "traditions/tabla/tablascope.h"

#include "dialogs/train.h"
#include "dialogs/transcribe.h"
#include "window/commands.h"
#include "window/features.h"
#include "window/panels.h"

enum {
    PAD,
    STROKE,
    RHYTHM,
    PHRASES,
    COMPOSER,
    SOUNDS,
    PANEL_COUNT
};

const MeloTier *melo_window_bols(MeloWindow *window)
{
    return melo_bols_tier(melo_workspace_document(window->workspace));
}

const char *melo_window_tabla_options(MeloWindow *window)
{
    return melo_window_profile_options(window, melo_profile_find(MELO_TABLA_PROFILE));
}

GtkWidget *melo_tabla_plot_new(const char *title, int height, GtkDrawingAreaDrawFunc draw, gpointer data)
{
    GtkWidget *area = g_object_new(GTK_TYPE_DRAWING_AREA, "hexpand", TRUE, "content-height", height,
                                   "accessible-role", GTK_ACCESSIBLE_ROLE_IMG, NULL);
    gtk_accessible_update_property(GTK_ACCESSIBLE(area), GTK_ACCESSIBLE_PROPERTY_LABEL, title, -1);
    gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(area), draw, data, NULL);
    g_signal_connect_object(adw_style_manager_get_default(), "notify::dark",
                            G_CALLBACK(gtk_widget_queue_draw), area, G_CONNECT_SWAPPED);
    return area;
}

GtkWidget *melo_tabla_add_button(GtkWidget *box, const char *label, GCallback clicked, gpointer data)
{
    GtkWidget *button =
        g_object_new(GTK_TYPE_BUTTON, "label", label, "hexpand", TRUE, "focus-on-click", FALSE, NULL);
    g_signal_connect_swapped(button, "clicked", clicked, data);
    gtk_box_append(GTK_BOX(box), button);
    return button;
}

static bool has_bols(MeloWindow *window)
{
    return melo_window_bols(window) != NULL;
}

static const MeloPanel panels[PANEL_COUNT] = {
    [PAD] = {"bol-pad", N_("Bol Pad"), MELO_PANE_BOTTOM, melo_bol_pad_new, has_bols},
    [STROKE] = {"stroke", N_("Stroke"), MELO_PANE_SIDE, melo_stroke_view_new, has_bols},
    [RHYTHM] = {"tabla-rhythm", N_("Envelope and Tempo"), MELO_PANE_BOTTOM, melo_rhythm_view_new, has_bols},
    [PHRASES] = {"phrases", N_("Phrases"), MELO_PANE_SIDE, melo_phrase_browser_new, has_bols},
    [COMPOSER] = {"type-bols", N_("Type Bols"), MELO_PANE_SIDE, melo_composer_new, has_bols},
    [SOUNDS] = {"bol-sounds", N_("Bol Sounds"), MELO_PANE_SIDE, melo_sound_map_new, has_bols},
};

static void show(MeloWindow *window, int panel)
{
    GtkWidget *widget = melo_window_show_panel(window, panels[panel].id);
    if (panel == PHRASES || panel == COMPOSER || panel == SOUNDS)
        gtk_widget_child_focus(widget, GTK_DIR_TAB_FORWARD);
}

static void browse(MeloWindow *window, int unused)
{
    melo_phrase_browser_choose(melo_window_show_panel(window, panels[PHRASES].id));
}

static void play_live(MeloWindow *window, int unused)
{
    melo_sound_map_toggle_live(melo_window_show_panel(window, panels[SOUNDS].id));
}

static const MeloCommand commands[] = {
    {"bol-pad", N_("Bol Pad"), "p", show, NULL, PAD},
    {"stroke-view", N_("Stroke"), "<Shift>p", show, NULL, STROKE},
    {"tabla-rhythm", N_("Envelope and Tempo"), NULL, show, melo_has_source, RHYTHM},
    {"browse-phrases", N_("Browse Phrases…"), NULL, browse},
    {"type-bols", N_("Type Bols"), NULL, show, NULL, COMPOSER},
    {"bol-sounds", N_("Bol Sounds"), NULL, show, NULL, SOUNDS},
    {"play-live", N_("Play Live"), NULL, play_live},
    {NULL},
};

void melo_tabla_attach(MeloWindow *window)
{
    for (int panel = 0; panel < PANEL_COUNT; panel++)
        melo_window_add_panel(window, &panels[panel]);
    melo_window_add_commands(window, N_("Tabla"), commands);
    melo_train_attach(window);
}
