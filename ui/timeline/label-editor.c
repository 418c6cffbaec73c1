#include "timeline/label-editor.h"

#include "document/edits.h"
#include "timeline/timeline.h"

enum {
    WIDTH = 130
};

typedef struct {
    MeloWindow *window;
    GtkWidget *entry;
    MeloId tier_id, event_id;
    const char *more_keys;
    MeloTypedFunc typed; /* NULL while it is closed */
} Editor;

static void finish(Editor *editor, guint key)
{
    const MeloTypedFunc typed = editor->typed;
    if (!typed || editor->window->closed)
        return;
    g_autofree char *text = g_strdup(gtk_editable_get_text(GTK_EDITABLE(editor->entry)));
    editor->typed = NULL;
    if (key != GDK_KEY_Escape)
        typed(editor->window, editor->event_id, text, key);
    if (editor->typed)
        return;
    if (key)
        gtk_widget_grab_focus(GTK_WIDGET(editor->window->timeline));
    gtk_widget_hide(editor->entry);
}

static gboolean on_key(GtkEventControllerKey *keys, guint key, guint code, GdkModifierType modifiers,
                       Editor *editor)
{
    const bool ends = key == GDK_KEY_Escape || key == GDK_KEY_Tab || key == GDK_KEY_ISO_Left_Tab ||
                      (key > 0 && key < 128 && strchr(editor->more_keys, (int)key));
    if (ends)
        finish(editor, key);
    return ends;
}

static void on_activate(Editor *editor)
{
    finish(editor, GDK_KEY_Return);
}

static void on_leave(Editor *editor)
{
    finish(editor, 0);
}

static gboolean place(GtkOverlay *overlay, GtkWidget *child, GdkRectangle *area, Editor *editor)
{
    MeloLane *lane = melo_timeline_tier_lane(editor->window->timeline, editor->tier_id);
    const MeloEvent *event =
        melo_document_event(melo_workspace_document(editor->window->workspace), editor->event_id, NULL);
    graphene_rect_t bounds;
    if (child != editor->entry || !lane || !event ||
        !gtk_widget_compute_bounds(GTK_WIDGET(lane), GTK_WIDGET(overlay), &bounds))
        return FALSE;
    const MeloViewport *view = editor->window->viewport;
    const int width =
        (int)CLAMP(melo_event_length(event) / view->us_per_pixel, WIDTH, MAX(WIDTH, view->width / 2));
    int height;
    gtk_widget_measure(child, GTK_ORIENTATION_VERTICAL, width, &height, NULL, NULL, NULL);
    *area = (GdkRectangle){
        (int)(bounds.origin.x + CLAMP(melo_viewport_x(view, event->start_us), 0, view->width - width)),
        MIN((int)bounds.origin.y, gtk_widget_get_height(GTK_WIDGET(overlay)) - height), width, height};
    return TRUE;
}

static Editor *editor_of(MeloWindow *window)
{
    Editor *editor = g_object_get_data(G_OBJECT(window), "melo-label-editor");
    if (editor)
        return editor;
    editor = g_new(Editor, 1);
    *editor = (Editor){window, g_object_new(GTK_TYPE_ENTRY, "width-chars", 4, NULL)};
    g_object_set_data_full(G_OBJECT(window), "melo-label-editor", editor, g_free);
    GtkEventController *keys = gtk_event_controller_key_new(), *focus = gtk_event_controller_focus_new();
    gtk_event_controller_set_propagation_phase(keys, GTK_PHASE_CAPTURE);
    g_signal_connect(keys, "key-pressed", G_CALLBACK(on_key), editor);
    g_signal_connect_swapped(focus, "leave", G_CALLBACK(on_leave), editor);
    g_signal_connect_swapped(editor->entry, "activate", G_CALLBACK(on_activate), editor);
    g_signal_connect(melo_timeline_overlay(window->timeline), "get-child-position", G_CALLBACK(place),
                     editor);
    gtk_widget_add_controller(editor->entry, keys);
    gtk_widget_add_controller(editor->entry, focus);
    gtk_widget_add_css_class(editor->entry, "melo-label-editor");
    gtk_accessible_update_property(GTK_ACCESSIBLE(editor->entry), GTK_ACCESSIBLE_PROPERTY_LABEL, _("Label"),
                                   -1);
    gtk_overlay_add_overlay(melo_timeline_overlay(window->timeline), editor->entry);
    return editor;
}

void melo_label_editor_open(MeloWindow *window, MeloId tier_id, MeloId event_id, const char *text,
                            const char *more_keys, MeloTypedFunc typed)
{
    Editor *editor = editor_of(window);
    const MeloEvent *event = melo_document_event(melo_workspace_document(window->workspace), event_id, NULL);
    if (!event)
        return;
    melo_viewport_reveal(window->viewport, event->start_us, event->end_us);
    *editor = (Editor){window, editor->entry, tier_id, event_id, more_keys, typed};
    gtk_editable_set_text(GTK_EDITABLE(editor->entry), text);
    gtk_widget_show(editor->entry);
    gtk_widget_queue_resize(editor->entry);
    gtk_widget_grab_focus(editor->entry);
    gtk_editable_select_region(GTK_EDITABLE(editor->entry), 0, -1);
}

static void rename_selected(MeloWindow *window, MeloId event_id, const char *text, guint key)
{
    MeloWorkspace *workspace = window->workspace;
    g_autoptr(MeloDocument) draft = melo_workspace_draft(workspace);
    g_autoptr(GError) error = NULL;
    const MeloEvent *event = melo_document_event(draft, event_id, NULL);
    const bool for_all = melo_workspace_is_selected(workspace, event_id) && workspace->selection->len > 1;
    if (event && !for_all && !g_str_equal(melo_document_event_name(draft, event), text))
        melo_edit_rename(draft, event_id, text, &error);
    for (guint i = 0; for_all && key && i < workspace->selection->len && !error; i++)
        melo_edit_rename(draft, melo_workspace_selected_ids(workspace)[i], text, &error);
    if (!melo_window_finish_edit(window, draft, _("Relabel"), error) ||
        (key != GDK_KEY_Tab && key != GDK_KEY_ISO_Left_Tab))
        return;
    gtk_widget_activate_action(GTK_WIDGET(window),
                               key == GDK_KEY_Tab ? "win.next-event" : "win.previous-event", NULL);
    if (!melo_workspace_is_selected(workspace, event_id))
        melo_label_editor_edit(window);
}

void melo_label_editor_edit(MeloWindow *window)
{
    const MeloTier *tier;
    const MeloEvent *event = melo_workspace_event(window->workspace, &tier);
    if (event)
        melo_label_editor_open(window, tier->id, event->id,
                               melo_document_event_name(melo_workspace_document(window->workspace), event),
                               "", rename_selected);
}
