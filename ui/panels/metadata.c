#include "widgets/form.h"
#include "window/commands.h"
#include "window/features.h"
#include "window/panels.h"

/* The notes may run to many lines, so they have a view of their own. */
typedef struct {
    MeloWindow *window;
    GtkWidget *entries[MELO_FIELD_NOTES], *restricted;
    GtkTextBuffer *notes;
} Panel;

static void set_field(const Panel *panel, MeloField field, const char *text)
{
    g_autoptr(MeloDocument) draft = melo_workspace_draft(panel->window->workspace);
    draft->metadata.fields[field] = melo_intern(text);
    melo_workspace_commit(panel->window->workspace, draft, _("Change Details"));
}

static void on_edited(GtkWidget *entry, gpointer data)
{
    const Panel *panel = data;
    for (MeloField field = 0; field < MELO_FIELD_NOTES; field++)
        if (panel->entries[field] == entry)
            set_field(panel, field, gtk_editable_get_text(GTK_EDITABLE(entry)));
}

static void on_notes_left(Panel *panel)
{
    g_autofree char *text = NULL;
    if (!gtk_text_buffer_get_modified(panel->notes) || panel->window->closed)
        return;
    g_object_get(panel->notes, "text", &text, NULL);
    gtk_text_buffer_set_modified(panel->notes, FALSE);
    set_field(panel, MELO_FIELD_NOTES, text);
}

static void on_restricted(Panel *panel)
{
    g_autoptr(MeloDocument) draft = melo_workspace_draft(panel->window->workspace);
    draft->metadata.restricted = gtk_check_button_get_active(GTK_CHECK_BUTTON(panel->restricted));
    melo_workspace_commit(panel->window->workspace, draft, _("Change Details"));
}

static void refresh(GtkWidget *form)
{
    const Panel *panel = g_object_get_data(G_OBJECT(form), "panel");
    const MeloMetadata metadata = melo_workspace_document(panel->window->workspace)->metadata;
    for (MeloField field = 0; field < MELO_FIELD_NOTES; field++)
        melo_entry_show(panel->entries[field], metadata.fields[field]);
    gtk_check_button_set_active(GTK_CHECK_BUTTON(panel->restricted), metadata.restricted);
    if (gtk_text_buffer_get_modified(panel->notes))
        return;
    gtk_text_buffer_set_text(panel->notes, melo_intern(metadata.fields[MELO_FIELD_NOTES]), -1);
    gtk_text_buffer_set_modified(panel->notes, FALSE);
}

static GtkWidget *build(MeloWindow *window)
{
    GtkWidget *form = melo_form_new();
    GtkWidget *notes = g_object_new(GTK_TYPE_TEXT_VIEW, "wrap-mode", GTK_WRAP_WORD_CHAR, "height-request", 90,
                                    "accepts-tab", FALSE, "left-margin", 6, "top-margin", 6, "tooltip-text",
                                    melo_field_title(MELO_FIELD_NOTES), NULL);
    GtkEventController *focus = gtk_event_controller_focus_new();
    Panel *panel =
        g_memdup2(&(Panel){window, .notes = gtk_text_view_get_buffer(GTK_TEXT_VIEW(notes))}, sizeof(Panel));
    g_object_set_data_full(G_OBJECT(form), "panel", panel, g_free);
    for (MeloField field = 0; field < MELO_FIELD_NOTES; field++)
        panel->entries[field] =
            melo_form_add(form, melo_field_title(field), melo_entry_new(on_edited, panel));
    panel->restricted =
        melo_form_add(form, NULL,
                      g_object_new(GTK_TYPE_CHECK_BUTTON, "label", _("Restricted"), "tooltip-text",
                                   _("Show the access note on opening, and ask before any export"), NULL));
    melo_form_add(form, NULL, melo_hint_new(melo_field_title(MELO_FIELD_NOTES)));
    melo_form_add(form, NULL, g_object_new(GTK_TYPE_FRAME, "child", notes, NULL));
    g_signal_connect_swapped(panel->restricted, "toggled", G_CALLBACK(on_restricted), panel);
    g_signal_connect_swapped(focus, "leave", G_CALLBACK(on_notes_left), panel);
    gtk_widget_add_controller(notes, focus);
    melo_window_watch(window, form, refresh);
    return melo_form_scrolled(form);
}

static void show_panel(MeloWindow *window, int unused)
{
    gtk_widget_child_focus(melo_window_show_panel(window, "details"), GTK_DIR_TAB_FORWARD);
}

static const MeloCommand commands[] = {{"details", N_("Recording Details"), "<Control>d", show_panel},
                                       {NULL}};

void melo_metadata_panel_attach(MeloWindow *window)
{
    static const MeloPanel panel = {"details", N_("Recording Details"), MELO_PANE_SIDE, build};
    melo_window_add_panel(window, &panel);
    melo_window_add_commands(window, MELO_MENU_VIEW, commands);
}
