/* A svara's forms in this recording, drawn over one another. */
#include "traditions/karnatic/parts.h"
#include "widgets/form.h"
#include "widgets/paint.h"
#include "window/messages.h"

enum {
    MOST_DRAWN = 150,
    POINTS = 40,
    MARGIN = 28
};

#define REACH_SEMITONES 6.0

typedef struct {
    MeloWindow *window;
    GtkWidget *area, *summary, *letters[MELO_LETTER_COUNT];
    int letter;
    MeloId followed; /* the selection that the letter last followed */
} Panel;

static Panel *panel_of(GtkWidget *widget)
{
    return g_object_get_data(G_OBJECT(widget), "panel");
}

static const MeloDocument *document_of(const Panel *panel)
{
    return melo_workspace_document(panel->window->workspace);
}

/* The svaras of the panel's letter, and among them the index of the selected one, or -1. */
static GPtrArray *forms_of(const Panel *panel, int *selected)
{
    GPtrArray *forms = g_ptr_array_new();
    const MeloTier *tier = melo_svara_tier(document_of(panel));
    const MeloEvent *event;
    *selected = -1;
    for (gsize i = 0; tier && (event = melo_events_at(tier->events, i)); i++) {
        if (melo_label_letter(event->label) != panel->letter)
            continue;
        if (*selected < 0 && melo_workspace_is_selected(panel->window->workspace, event->id))
            *selected = (int)forms->len;
        g_ptr_array_add(forms, (gpointer)event);
    }
    return forms;
}

static float centre_of(const Panel *panel)
{
    return (float)melo_svara_semitone(melo_raga_svara(
        melo_document_raga(document_of(panel)), melo_intern_printf("%c", MELO_SVARA_LETTERS[panel->letter])));
}

static double y_of(const Panel *panel, double semitones)
{
    return gtk_widget_get_height(panel->area) * (0.5 - semitones / REACH_SEMITONES / 2);
}

/* Where the svara's curve lies at a part of its length, or NAN where nothing is sung. */
static double curve_y(const Panel *panel, const MeloEvent *svara, double part, float centre)
{
    const MeloCurve *pitch = melo_document_curve(document_of(panel), MELO_PITCH_CURVE);
    const gsize frame =
        pitch ? melo_curve_frame(pitch, svara->start_us + llround(part * (double)melo_event_length(svara)))
              : 0;
    if (!pitch || frame >= pitch->frames || melo_curve_hz(pitch, frame) <= 0)
        return NAN;
    return y_of(panel, melo_fold_semitones((float)melo_cents(melo_curve_hz(pitch, frame),
                                                             document_of(panel)->tuning.reference_hz) /
                                               100 -
                                           centre));
}

static void draw_curve(const Panel *panel, cairo_t *cr, const MeloEvent *svara, int width, float centre)
{
    double last = NAN;
    const int points = (int)CLAMP(melo_event_length(svara) / MELO_LEAD_HOP_US, 1, POINTS);
    for (int i = 0; i <= points; i++) {
        const double y = curve_y(panel, svara, (double)i / points, centre),
                     x = MARGIN + (double)(width - MARGIN) * i / points;
        if (fabs(y - last) < gtk_widget_get_height(panel->area) / 4.0)
            cairo_line_to(cr, x, y);
        else if (!isnan(y))
            cairo_move_to(cr, x, y);
        last = y;
    }
    cairo_stroke(cr);
}

static void draw(GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer data)
{
    const Panel *panel = data;
    const MeloRaga *raga = melo_document_raga(document_of(panel));
    const float centre = centre_of(panel);
    melo_paint_colour(cr, MELO_COLOUR_BACKGROUND, 1);
    cairo_paint(cr);
    for (int i = 0; raga && i < raga->count; i++) {
        const double y =
            round(y_of(panel, melo_fold_semitones((float)melo_svara_semitone(raga->svaras[i]) - centre)));
        const bool own = melo_svara_letter(raga->svaras[i]) == panel->letter;
        melo_paint_colour(cr, MELO_COLOUR_TEXT, own ? 0.6 : 0.2);
        cairo_rectangle(cr, MARGIN, y, width - MARGIN, 1);
        cairo_fill(cr);
        melo_paint_colour(cr, MELO_COLOUR_TEXT, 0.9);
        melo_paint_text(cr, 4, CLAMP(y, 8, height - 8), own ? MELO_TEXT_BOLD : MELO_TEXT_SMALL,
                        melo_svara_name(raga->svaras[i]));
    }
    int selected;
    g_autoptr(GPtrArray) forms = forms_of(panel, &selected);
    cairo_set_line_width(cr, 1.2);
    for (guint i = 0; i < forms->len; i += forms->len / MOST_DRAWN + 1) {
        const MeloEvent *svara = forms->pdata[i];
        melo_paint_colour(cr, svara->origin == MELO_ORIGIN_HAND ? MELO_COLOUR_HAND : MELO_COLOUR_MACHINE,
                          svara->origin == MELO_ORIGIN_HAND ? 0.9 : CLAMP(8.0 / forms->len, 0.2, 0.7));
        draw_curve(panel, cr, svara, width, centre);
    }
    melo_paint_colour(cr, MELO_COLOUR_TEXT, 1);
    cairo_set_line_width(cr, 2.5);
    if (selected >= 0)
        draw_curve(panel, cr, forms->pdata[selected], width, centre);
}

static void hear(MeloWindow *window, MeloEvent svara)
{
    melo_window_go_to(window, svara.id);
    melo_transport_play_range(window->transport, svara.start_us, svara.end_us);
}

static void on_click(const Panel *panel, int presses, double x, double y)
{
    int selected;
    g_autoptr(GPtrArray) forms = forms_of(panel, &selected);
    const MeloEvent *nearest = NULL;
    const float centre = centre_of(panel);
    double least = INFINITY;
    for (guint i = 0; i < forms->len; i += forms->len / MOST_DRAWN + 1) {
        const double apart = fabs(
            y - curve_y(panel, forms->pdata[i],
                        CLAMP((x - MARGIN) / (gtk_widget_get_width(panel->area) - MARGIN), 0, 1), centre));
        if (apart < least) {
            least = apart;
            nearest = forms->pdata[i];
        }
    }
    if (nearest)
        hear(panel->window, *nearest);
}

static void refresh(GtkWidget *widget)
{
    Panel *panel = panel_of(widget);
    const MeloTier *tier = NULL;
    const MeloEvent *event = melo_workspace_event(panel->window->workspace, &tier);
    if (event && event->id != panel->followed && tier == melo_svara_tier(document_of(panel)) &&
        melo_label_letter(event->label) >= 0)
        panel->letter = melo_label_letter(event->label);
    panel->followed = event ? event->id : 0;
    gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(panel->letters[panel->letter]), TRUE);
    int selected;
    g_autoptr(GPtrArray) forms = forms_of(panel, &selected);
    g_autofree char *text = selected < 0 ? g_strdup_printf("%u", forms->len)
                                         : g_strdup_printf("%d / %u", selected + 1, forms->len);
    gtk_label_set_text(GTK_LABEL(panel->summary), text);
    gtk_widget_queue_draw(panel->area);
}

static void on_letter(GtkToggleButton *button, GtkWidget *widget)
{
    const int letter = melo_label_letter(gtk_button_get_label(GTK_BUTTON(button)));
    if (!gtk_toggle_button_get_active(button) || letter == panel_of(widget)->letter)
        return;
    panel_of(widget)->letter = letter;
    refresh(widget);
}

void melo_step_form(MeloWindow *window, int direction)
{
    GtkWidget *widget = melo_window_show_panel(window, melo_forms_panel.id);
    refresh(widget);
    int selected;
    g_autoptr(GPtrArray) forms = forms_of(panel_of(widget), &selected);
    const int count = (int)forms->len;
    if (count)
        hear(window, *(MeloEvent *)forms->pdata[selected < 0 ? 0 : (selected + direction + count) % count]);
}

static bool add_to_library(MeloWindow *window, const GArray *svaras, GError **error)
{
    g_autofree char *path = melo_is_blank(melo_window_gamaka_library(window))
                                ? melo_library_user_path()
                                : g_strdup(melo_window_gamaka_library(window));
    g_autofree char *folder = g_path_get_dirname(path);
    g_autoptr(MeloLibrary) library = melo_library_open(melo_window_gamaka_library(window), error);
    if (!library)
        return false;
    const int added = melo_karnatic_collect(melo_workspace_document(window->workspace), svaras, library);
    g_mkdir_with_parents(folder, 0700);
    if (added && !melo_library_save(library, path, error))
        return false;
    melo_window_toast(window, _("New forms in your gamaka library: %d"), added);
    return true;
}

void melo_add_forms(MeloWindow *window, int argument)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GArray) svaras = melo_hand_svaras(
        &(MeloAnalysis){.fixed = melo_workspace_document(window->workspace), .to_us = MELO_TIME_MAX});
    if (!svaras->len)
        melo_window_toast(window, "%s", _("Correct or accept some svaras first"));
    else if (!add_to_library(window, svaras, &error))
        melo_window_error(window, _("The Library Was Not Changed"), error);
}

static GtkWidget *step_button(const char *icon, const char *title, const char *action)
{
    GtkWidget *button = gtk_button_new_from_icon_name(icon);
    gtk_actionable_set_action_name(GTK_ACTIONABLE(button), action);
    gtk_widget_set_tooltip_text(button, title);
    gtk_accessible_update_property(GTK_ACCESSIBLE(button), GTK_ACCESSIBLE_PROPERTY_LABEL, title, -1);
    return button;
}

static GtkWidget *build(MeloWindow *window)
{
    Panel *panel = g_new0(Panel, 1);
    GtkWidget *form = melo_form_new(), *widget = melo_form_scrolled(form),
              *letters = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 0),
              *steps = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 6);
    *panel = (Panel){window, gtk_drawing_area_new(), gtk_label_new(NULL)};
    g_object_set_data_full(G_OBJECT(widget), "panel", panel, g_free);
    gtk_widget_add_css_class(letters, "linked");
    gtk_box_set_homogeneous(GTK_BOX(letters), TRUE);
    for (int i = 0; i < MELO_LETTER_COUNT; i++) {
        panel->letters[i] = gtk_toggle_button_new();
        gtk_button_set_label(GTK_BUTTON(panel->letters[i]), melo_intern_printf("%c", MELO_SVARA_LETTERS[i]));
        gtk_widget_remove_css_class(panel->letters[i], "text-button");
        gtk_toggle_button_set_group(GTK_TOGGLE_BUTTON(panel->letters[i]),
                                    i ? GTK_TOGGLE_BUTTON(panel->letters[0]) : NULL);
        g_signal_connect(panel->letters[i], "toggled", G_CALLBACK(on_letter), widget);
        gtk_box_append(GTK_BOX(letters), panel->letters[i]);
    }
    melo_form_add(form, NULL, letters);
    GtkGesture *click = gtk_gesture_click_new();
    g_signal_connect_swapped(click, "pressed", G_CALLBACK(on_click), panel);
    gtk_widget_add_controller(panel->area, GTK_EVENT_CONTROLLER(click));
    gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(panel->area), draw, panel, NULL);
    gtk_drawing_area_set_content_height(GTK_DRAWING_AREA(panel->area), 250);
    gtk_accessible_update_property(GTK_ACCESSIBLE(panel->area), GTK_ACCESSIBLE_PROPERTY_LABEL, _("Gamakas"),
                                   -1);
    melo_form_add(form, NULL, panel->area);
    gtk_widget_set_hexpand(panel->summary, TRUE);
    gtk_box_append(GTK_BOX(steps),
                   step_button("go-previous-symbolic", _("Previous Form"), "win.karnatic-previous-form"));
    gtk_box_append(GTK_BOX(steps), panel->summary);
    gtk_box_append(GTK_BOX(steps), step_button("go-next-symbolic", _("Next Form"), "win.karnatic-next-form"));
    melo_form_add(form, NULL, steps);
    melo_form_add(form, NULL, melo_hint_new(_("Click a curve to hear it.")));
    melo_form_add(form, NULL,
                  melo_action_button_new(_("Add Corrections to Library"), "win.karnatic-add-forms"));
    melo_window_watch(window, widget, refresh);
    return widget;
}

const MeloPanel melo_forms_panel = {"gamakas", N_("Gamakas"), MELO_PANE_SIDE, build, melo_has_svaras};
