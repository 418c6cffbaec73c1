#include "timeline/lanes.h"

#include "window/commands.h"

static MeloId tier_of(gpointer header)
{
    return GPOINTER_TO_UINT(g_object_get_data(header, "tier"));
}

static void refresh(GtkWidget *header)
{
    MeloWindow *window = melo_window_of(header);
    const MeloTier *tier = melo_document_tier(melo_workspace_document(window->workspace), tier_of(header));
    if (!tier)
        return;
    GtkWidget *name = gtk_widget_get_first_child(header), *state = gtk_widget_get_next_sibling(name);
    const char *icon = tier->locked  ? "changes-prevent-symbolic"
                       : tier->solo  ? "audio-headphones-symbolic"
                       : tier->muted ? "audio-volume-muted-symbolic"
                                     : NULL;
    const char *shown = melo_intern_printf("%s %s", tier->name, icon ? icon : "");
    if (g_object_get_data(G_OBJECT(header), "shown") == shown)
        return;
    g_object_set_data(G_OBJECT(header), "shown", (gpointer)shown);
    gtk_label_set_text(GTK_LABEL(name), tier->name);
    gtk_widget_set_tooltip_text(name, tier->name);
    gtk_widget_set_visible(state, icon != NULL);

    gtk_image_set_from_icon_name(GTK_IMAGE(state), icon);
    gtk_widget_set_tooltip_text(state, tier->locked ? _("Locked") : tier->solo ? _("Solo") : _("Muted"));
    gtk_accessible_update_property(GTK_ACCESSIBLE(melo_timeline_tier_lane(window->timeline, tier->id)),
                                   GTK_ACCESSIBLE_PROPERTY_LABEL, tier->name, -1);
}

static void make_current(GtkWidget *header)
{
    MeloWindow *window = melo_window_of(header);
    melo_workspace_set_tier(window->workspace, tier_of(header));
    gtk_widget_grab_focus(GTK_WIDGET(window->timeline));
}

/* Menus are costly to build, so each waits until it is wanted. */
static void make_menu(GtkMenuButton *button, gpointer window)
{
    if (!gtk_menu_button_get_popover(button))
        gtk_menu_button_set_menu_model(button, melo_window_menu(window, MELO_MENU_TIERS));
}

GtkWidget *melo_tier_header_new(MeloWindow *window, MeloId tier_id)
{
    GtkWidget *header = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 2);
    GtkWidget *menu = g_object_new(GTK_TYPE_MENU_BUTTON, "icon-name", "view-more-symbolic", "has-frame",
                                   FALSE, "valign", GTK_ALIGN_CENTER, "tooltip-text", _("Tier menu"),
                                   "can-focus", TRUE, "focus-on-click", FALSE, NULL);
    GtkGesture *click = gtk_gesture_click_new();
    g_object_set_data(G_OBJECT(header), "tier", GUINT_TO_POINTER(tier_id));
    gtk_menu_button_set_create_popup_func(GTK_MENU_BUTTON(menu), make_menu, window, NULL);
    gtk_box_append(GTK_BOX(header), g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "hexpand", TRUE, "ellipsize",
                                                 PANGO_ELLIPSIZE_END, NULL));
    gtk_box_append(GTK_BOX(header), gtk_image_new());
    gtk_box_append(GTK_BOX(header), menu);
    gtk_gesture_single_set_button(GTK_GESTURE_SINGLE(click), 0);
    gtk_event_controller_set_propagation_phase(GTK_EVENT_CONTROLLER(click), GTK_PHASE_CAPTURE);
    g_signal_connect_swapped(click, "pressed", G_CALLBACK(make_current), header);
    gtk_widget_add_controller(header, GTK_EVENT_CONTROLLER(click));
    melo_window_watch(window, header, refresh);
    return header;
}
