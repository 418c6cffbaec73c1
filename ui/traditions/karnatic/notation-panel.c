/* Typed notation: edited and aligned here, and then following the playhead. */
#include "analysis/karnatic/notation.h"
#include "base/text.h"
#include "timeline/timeline.h"
#include "traditions/karnatic/parts.h"
#include "widgets/form.h"
#include "widgets/paint.h"
#include "window/messages.h"

/* In the document's detail, the text as last typed; in the svaras' tier's, as last aligned. */
#define TEXT_KEY "_notation"

enum {
    NEAR_CHARACTERS = 12
};

typedef struct {
    MeloWindow *window;
    GtkTextView *view;
    GtkTextBuffer *buffer;
    GtkTextTag *sounding;
    GtkWidget *edit, *dialect;
    const char *shown; /* interned: the document's text when it was last put in the buffer */
    bool is_aligned;   /* the svaras' places refer to the buffer's text */
    int lit;           /* the offset of the svara that is marked, or -1 */
} Panel;

static Panel *panel_of(gpointer widget)
{
    return g_object_get_data(G_OBJECT(widget), "panel");
}

static Panel *show(MeloWindow *window)
{
    return panel_of(melo_window_show_panel(window, melo_notation_panel.id));
}

static const char *typed_text(const Panel *panel)
{
    g_autofree char *text = NULL;
    g_object_get(panel->buffer, "text", &text, NULL);
    return melo_intern(text);
}

static const MeloTier *svaras_of(const Panel *panel)
{
    return melo_svara_tier(melo_workspace_document(panel->window->workspace));
}

static void follow_playhead(GtkWidget *widget)
{
    Panel *panel = panel_of(widget);
    const MeloTier *tier =
        panel->is_aligned && !gtk_text_view_get_editable(panel->view) ? svaras_of(panel) : NULL;
    const MeloTime time_us = melo_transport_time(panel->window->transport);
    const MeloEvent *svara =
        tier ? melo_events_at(tier->events, melo_events_first_from(tier->events, time_us + 1) - 1) : NULL;
    const int offset = svara && time_us < svara->end_us + MELO_SECOND
                           ? (int)CLAMP(melo_detail_get_number(svara->detail, "_offset", -1), -1, G_MAXINT)
                           : -1;
    if (offset == panel->lit)
        return;
    GtkTextIter from, to;
    gtk_text_buffer_get_bounds(panel->buffer, &from, &to);
    gtk_text_buffer_remove_tag(panel->buffer, panel->sounding, &from, &to);
    panel->lit = offset;
    if (offset < 0)
        return;
    const GdkRGBA colour = melo_colour(MELO_COLOUR_PLAYHEAD, 0.45);
    g_object_set(panel->sounding, "background-rgba", &colour, NULL);
    gtk_text_buffer_get_iter_at_offset(panel->buffer, &from, offset);
    to = from;
    gtk_text_iter_forward_chars(
        &to, (int)CLAMP(melo_detail_get_number(svara->detail, "_length", 1), 1, NEAR_CHARACTERS));
    gtk_text_buffer_apply_tag(panel->buffer, panel->sounding, &from, &to);
    gtk_text_view_scroll_to_iter(panel->view, &from, 0.25, FALSE, 0, 0);
}

static void refresh(GtkWidget *widget)
{
    Panel *panel = panel_of(widget);
    const MeloTier *tier = svaras_of(panel);
    const char *aligned = melo_intern(tier ? melo_detail_get(tier->detail, TEXT_KEY) : NULL);
    const char *typed = melo_detail_get(melo_workspace_document(panel->window->workspace)->detail, TEXT_KEY),
               *text = typed ? typed : aligned;
    const bool was_aligned = panel->is_aligned;
    if (text != panel->shown && text != typed_text(panel))
        gtk_text_buffer_set_text(panel->buffer, text, -1);
    panel->shown = text;
    panel->is_aligned = *aligned && aligned == typed_text(panel);
    gtk_widget_set_sensitive(panel->edit, panel->is_aligned);
    if (panel->is_aligned != was_aligned)
        gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(panel->edit), !panel->is_aligned);
    panel->lit = -2;
    follow_playhead(widget);
}

static void keep_text(Panel *panel)
{
    const char *text = typed_text(panel);
    if (panel->window->closed || !panel->shown || text == panel->shown)
        return;
    g_autoptr(MeloDocument) draft = melo_workspace_draft(panel->window->workspace);
    draft->detail = melo_detail_set(draft->detail, TEXT_KEY, text);
    panel->shown = text;
    melo_workspace_commit(panel->window->workspace, draft, _("Notation"));
}

/* Of the times that the nearest svara is sung, the one nearest the playhead. */
static const MeloEvent *svara_near(const Panel *panel, int offset)
{
    const MeloTier *tier = svaras_of(panel);
    const MeloTime now_us = melo_transport_time(panel->window->transport);
    const MeloEvent *svara, *best = NULL;
    double least = NEAR_CHARACTERS;
    for (gsize i = 0; tier && (svara = melo_events_at(tier->events, i)); i++) {
        const double apart =
            fabs(melo_detail_get_number(svara->detail, "_offset", -G_MAXINT) - offset + 0.25);
        if (apart < least ||
            (best && apart == least && ABS(svara->start_us - now_us) < ABS(best->start_us - now_us))) {
            least = apart;
            best = svara;
        }
    }
    return best;
}

static void play_from(const Panel *panel, GtkTextIter at)
{
    g_autoptr(MeloNotation) notation = melo_notation_read(typed_text(panel), "", "dot-lower", NULL);
    GtkTextIter start = at, end = at;
    gtk_text_iter_set_line_offset(&start, 0);
    gtk_text_iter_forward_line(&end);
    bool has_svaras = !notation;
    for (guint i = 0; notation && i < notation->svaras->len; i++)
        has_svaras |= melo_notation_at(notation, i)->offset >= gtk_text_iter_get_offset(&start) &&
                      melo_notation_at(notation, i)->offset < gtk_text_iter_get_offset(&end);
    /* A syllable stands under its svara. */
    if (!has_svaras && gtk_text_iter_backward_line(&start)) {
        gtk_text_iter_set_line_offset(
            &start, MIN(gtk_text_iter_get_line_offset(&at), gtk_text_iter_get_chars_in_line(&start) - 1));
        at = start;
    }
    const MeloEvent *svara = svara_near(panel, gtk_text_iter_get_offset(&at));
    if (!svara)
        return;
    melo_window_go_to(panel->window, svara->id);
    melo_transport_play(panel->window->transport);
}

static void on_click(const Panel *panel, int presses, double x, double y)
{
    int buffer_x, buffer_y;
    GtkTextIter at;
    if (gtk_text_view_get_editable(panel->view))
        return;
    gtk_text_view_window_to_buffer_coords(panel->view, GTK_TEXT_WINDOW_WIDGET, (int)x, (int)y, &buffer_x,
                                          &buffer_y);
    gtk_text_view_get_iter_at_location(panel->view, &at, buffer_x, buffer_y);
    play_from(panel, at);
}

static gboolean on_key(const Panel *panel, guint key, guint code, GdkModifierType modifiers)
{
    GtkTextIter at;
    const bool aligns = modifiers & GDK_CONTROL_MASK;
    if (key != GDK_KEY_Return || (!aligns && gtk_text_view_get_editable(panel->view)))
        return FALSE;
    gtk_text_buffer_get_iter_at_mark(panel->buffer, &at, gtk_text_buffer_get_insert(panel->buffer));
    if (aligns)
        melo_align_notation(panel->window, 0);
    else
        play_from(panel, at);
    return TRUE;
}

static void on_aligned(MeloWindow *window, const char *notice)
{
    melo_window_banner(window, "notation", notice, NULL, NULL);
    gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(show(window)->edit), FALSE);
    gtk_widget_grab_focus(GTK_WIDGET(window->timeline));
}

void melo_align_notation(MeloWindow *window, int argument)
{
    Panel *panel = show(window);
    const char *dialect = melo_dialect_choices[gtk_drop_down_get_selected(GTK_DROP_DOWN(panel->dialect))].id;
    g_autoptr(GError) error = NULL;
    keep_text(panel);
    g_autoptr(MeloNotation) notation = melo_notation_read(typed_text(panel), _("Notation"), dialect, &error);
    /* The message for an ambiguous dialect names a flag, which is of no use here. */
    const bool ambiguous = !notation && strstr(error->message, "--dialect");
    melo_window_banner(window, "notation",
                       notation    ? NULL
                       : ambiguous ? _("Choose what dots and capitals mean here, in the list below Align.")
                                   : error->message,
                       NULL, NULL);
    if (notation)
        melo_window_align(window, typed_text(panel), dialect, on_aligned);
}

void melo_edit_notation(MeloWindow *window, int argument)
{
    const Panel *panel = show(window);
    gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(panel->edit), TRUE);
    gtk_widget_grab_focus(GTK_WIDGET(panel->view));
}

static void open_chosen(MeloWindow *window, const char *path, gpointer data)
{
    g_autoptr(GError) error = NULL;
    g_autofree char *text = melo_text_load(path, &error);
    if (!text) {
        melo_window_error(window, _("The File Cannot Be Opened"), error);
        return;
    }
    gtk_text_buffer_set_text(show(window)->buffer, text, -1);
    melo_align_notation(window, 0);
}

void melo_open_notation(MeloWindow *window, int argument)
{
    melo_window_choose_file(window, GTK_FILE_CHOOSER_ACTION_OPEN, _("Open Notation"), NULL, NULL, open_chosen,
                            NULL, NULL);
}

static GtkWidget *build_tools(Panel *panel)
{
    GtkWidget *tools = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 6),
              *align = melo_action_button_new(_("Align"), "win.karnatic-align");
    GtkStringList *dialects = gtk_string_list_new(NULL);
    for (const MeloChoice *choice = melo_dialect_choices; choice->id; choice++)
        gtk_string_list_append(dialects, _(choice->title));
    panel->dialect = melo_drop_down_new(dialects, _("Notation dialect"));
    gtk_widget_set_tooltip_text(panel->dialect, _("What dots and capitals mean in typed sargam"));
    panel->edit = gtk_toggle_button_new_with_label(_("Edit"));
    gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(panel->edit), TRUE);
    g_object_bind_property(panel->edit, "active", panel->view, "editable", G_BINDING_SYNC_CREATE);
    gtk_widget_add_css_class(align, "suggested-action");
    gtk_box_set_homogeneous(GTK_BOX(tools), TRUE);
    gtk_box_append(GTK_BOX(tools), melo_action_button_new(_("Open…"), "win.karnatic-open-notation"));
    gtk_box_append(GTK_BOX(tools), panel->edit);
    gtk_box_append(GTK_BOX(tools), align);
    GtkWidget *column = gtk_box_new(GTK_ORIENTATION_VERTICAL, 6);
    g_object_set(column, "margin-start", 6, "margin-end", 6, "margin-top", 6, "hexpand", FALSE, NULL);
    gtk_box_append(GTK_BOX(column), tools);
    gtk_box_append(GTK_BOX(column), panel->dialect);
    return column;
}

static void add_controllers(Panel *panel)
{
    GtkEventController *click = GTK_EVENT_CONTROLLER(gtk_gesture_click_new()),
                       *keys = gtk_event_controller_key_new(), *focus = gtk_event_controller_focus_new();
    gtk_event_controller_set_propagation_phase(click, GTK_PHASE_CAPTURE);
    gtk_event_controller_set_propagation_phase(keys, GTK_PHASE_CAPTURE);
    g_signal_connect_swapped(click, "pressed", G_CALLBACK(on_click), panel);
    g_signal_connect_swapped(keys, "key-pressed", G_CALLBACK(on_key), panel);
    g_signal_connect_swapped(focus, "leave", G_CALLBACK(keep_text), panel);
    gtk_widget_add_controller(GTK_WIDGET(panel->view), click);
    gtk_widget_add_controller(GTK_WIDGET(panel->view), keys);
    gtk_widget_add_controller(GTK_WIDGET(panel->view), focus);
}

static GtkWidget *build(MeloWindow *window)
{
    Panel *panel = g_new0(Panel, 1);
    GtkWidget *box = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 0), *scrolled = gtk_scrolled_window_new();
    *panel = (Panel){window,
                     g_object_new(GTK_TYPE_TEXT_VIEW, "monospace", TRUE, "accepts-tab", FALSE, "left-margin",
                                  12, "top-margin", 6, "bottom-margin", 6, NULL),
                     .lit = -1};
    panel->buffer = gtk_text_view_get_buffer(panel->view);
    panel->sounding = gtk_text_buffer_create_tag(panel->buffer, NULL, "weight", PANGO_WEIGHT_BOLD, NULL);
    g_object_set_data_full(G_OBJECT(box), "panel", panel, g_free);
    gtk_accessible_update_property(GTK_ACCESSIBLE(panel->view), GTK_ACCESSIBLE_PROPERTY_LABEL, _("Notation"),
                                   -1);
    gtk_scrolled_window_set_child(GTK_SCROLLED_WINDOW(scrolled), GTK_WIDGET(panel->view));
    gtk_widget_set_hexpand(scrolled, TRUE);
    gtk_box_append(GTK_BOX(box), scrolled);
    gtk_box_append(GTK_BOX(box), build_tools(panel));
    add_controllers(panel);
    refresh(box);
    g_signal_connect_object(window->transport, "moved", G_CALLBACK(follow_playhead), box, G_CONNECT_SWAPPED);
    melo_window_watch(window, box, refresh);
    return box;
}

const MeloPanel melo_notation_panel = {"sargam-text", N_("Sargam text"), MELO_PANE_BOTTOM, build,
                                       melo_has_svaras};
