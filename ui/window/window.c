#include "window/window.h"

#include "settings.h"
#include "timeline/timeline.h"
#include "window/features.h"
#include "window/messages.h"

G_DEFINE_FINAL_TYPE(MeloWindow, melo_window, ADW_TYPE_APPLICATION_WINDOW)

MeloWindow *melo_window_of(gpointer widget)
{
    GtkWindow *window = GTK_WINDOW(gtk_widget_get_root(widget));
    while (window && !MELO_IS_WINDOW(window))
        window = gtk_window_get_transient_for(window);
    return (MeloWindow *)window;
}

void melo_window_show_document(MeloWindow *self, const MeloDocument *document, const MeloSource *source,
                               bool is_saved)
{
    /* Enough to read labels in; the overview shows the rest. */
    const MeloTime first_view_us = 15 * MELO_SECOND;
    self->has_document = true;
    melo_workspace_set_source(self->workspace, source);
    melo_history_reset(self->workspace->history, document, is_saved);
    melo_viewport_show(self->viewport, 0, first_view_us);
    melo_timeline_fit_pitch(self->timeline);
    melo_timeline_fit_labels(self->timeline);
    gtk_stack_set_visible_child_name(GTK_STACK(self->pages), "work");
    gtk_widget_grab_focus(GTK_WIDGET(self->timeline));
}

bool melo_window_finish_edit(MeloWindow *self, MeloDocument *draft, const char *title, const GError *error)
{
    if (!error)
        melo_workspace_commit(self->workspace, draft, title);
    else {
        melo_history_preview(self->workspace->history, NULL);
        melo_window_toast(self, "%s", error->message);
    }
    return !error;
}

void melo_window_go_to(MeloWindow *self, MeloId event_id)
{
    melo_workspace_select(self->workspace, &event_id, 1);
    const MeloEvent *event = melo_workspace_event(self->workspace, NULL);
    if (!event)
        return;
    melo_viewport_reveal(self->viewport, event->start_us, event->end_us);
    melo_transport_seek(self->transport, event->start_us);
}

const MeloTier *melo_window_profile_tier(MeloWindow *self, const char *profile, const char *name)
{
    const MeloTier *tier;
    for (guint i = 0; (tier = melo_document_tier_at(melo_workspace_document(self->workspace), i)); i++)
        if (g_str_equal(tier->profile, profile) && (!name || g_str_has_prefix(tier->name, name)))
            return tier;
    return NULL;
}

typedef struct {
    GtkWidget *widget;
    void (*refresh)(GtkWidget *widget);
    guint pending;
} Watch;

static gboolean run_watch(gpointer data)
{
    Watch *watch = data;
    watch->pending = 0;
    if (gtk_widget_get_mapped(watch->widget))
        watch->refresh(watch->widget);
    return G_SOURCE_REMOVE;
}

static void queue_watch(GtkWidget *widget)
{
    Watch *watch = g_object_get_data(G_OBJECT(widget), "melo-watch");
    if (!watch->pending && gtk_widget_get_mapped(widget))
        watch->pending = g_idle_add_full(G_PRIORITY_HIGH_IDLE, run_watch, watch, NULL);
}

static void free_watch(gpointer data)
{
    Watch *watch = data;
    g_clear_handle_id(&watch->pending, g_source_remove);
    g_free(watch);
}

void melo_window_watch(MeloWindow *self, GtkWidget *widget, void (*refresh)(GtkWidget *widget))
{
    static const char *const signals[] = {"document-changed", "selection-changed", "source-changed"};
    g_object_set_data_full(G_OBJECT(widget), "melo-watch",
                           g_memdup2(&(Watch){widget, refresh}, sizeof(Watch)), free_watch);
    g_signal_connect_after(widget, "map", G_CALLBACK(queue_watch), NULL);
    for (gsize i = 0; i < G_N_ELEMENTS(signals); i++)
        g_signal_connect_object(self->workspace, signals[i], G_CALLBACK(queue_watch), widget,
                                G_CONNECT_SWAPPED);
}

static void unrealize(GtkWidget *widget)
{
    MeloWindow *self = MELO_WINDOW(widget);
    int width, height;
    gtk_window_get_default_size(GTK_WINDOW(self), &width, &height);
    g_settings_set(melo_settings(), "window-size", "(ii)", width, height);
    g_settings_set_boolean(melo_settings(), "window-maximized", gtk_window_is_maximized(GTK_WINDOW(self)));
    melo_transport_stop(self->transport);
    self->closed = true;
    GTK_WIDGET_CLASS(melo_window_parent_class)->unrealize(widget);
}

static void finalize(GObject *object)
{
    MeloWindow *self = MELO_WINDOW(object);
    g_object_unref(self->transport);
    g_object_unref(self->viewport);
    g_object_unref(self->workspace);
    G_OBJECT_CLASS(melo_window_parent_class)->finalize(object);
}

static void melo_window_class_init(MeloWindowClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = finalize;
    widget_class->unrealize = unrealize;
    gtk_widget_class_set_template_from_resource(widget_class, "/org/melograph/Melograph/window/window.ui");
    gtk_widget_class_bind_template_child(widget_class, MeloWindow, title);
    gtk_widget_class_bind_template_child(widget_class, MeloWindow, toasts);
    gtk_widget_class_bind_template_child(widget_class, MeloWindow, pages);
    gtk_widget_class_bind_template_child(widget_class, MeloWindow, welcome_slot);
    gtk_widget_class_bind_template_child(widget_class, MeloWindow, banners);
    gtk_widget_class_bind_template_child(widget_class, MeloWindow, timeline_slot);
    gtk_widget_class_bind_template_child(widget_class, MeloWindow, side_slot);
    gtk_widget_class_bind_template_child(widget_class, MeloWindow, bottom_slot);
    gtk_widget_class_bind_template_child(widget_class, MeloWindow, bar_slot);
    gtk_widget_class_bind_template_child(widget_class, MeloWindow, job_slot);
    gtk_widget_class_bind_template_child(widget_class, MeloWindow, main_menu);
    gtk_widget_class_bind_template_child(widget_class, MeloWindow, recent_menu);
    gtk_widget_class_bind_template_child(widget_class, MeloWindow, transcribe_button);
}

static void melo_window_init(MeloWindow *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    self->workspace = melo_workspace_new();
    self->transport = melo_transport_new(self->workspace);
    self->viewport = melo_viewport_new();
    self->timeline = melo_timeline_new(self);
    adw_bin_set_child(ADW_BIN(self->timeline_slot), GTK_WIDGET(self->timeline));
    int width, height;
    g_settings_get(melo_settings(), "window-size", "(ii)", &width, &height);
    gtk_window_set_default_size(GTK_WINDOW(self), width, height);
    if (g_settings_get_boolean(melo_settings(), "window-maximized"))
        gtk_window_maximize(GTK_WINDOW(self));
}

MeloWindow *melo_window_new(GtkApplication *application)
{
    MeloWindow *self = g_object_new(MELO_TYPE_WINDOW, "application", application, NULL);
    melo_features_attach(self);
    return self;
}
