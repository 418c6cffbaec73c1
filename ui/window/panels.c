#include "window/panels.h"

#include "settings.h"
#include "window/commands.h"
#include "window/features.h"

enum {
    SIDE_WIDTH = 290,
    BOTTOM_HEIGHT = 150
};

typedef struct {
    MeloWindow *window;
    GtkWidget *slot, *chooser, *stack;
    GPtrArray *panels, *offered;
    const MeloPanel *shown;
    bool updating;
} Pane;

static const char *const setting_keys[MELO_PANE_COUNT] = {"side-pane", "bottom-pane"};

static Pane *pane_of(MeloWindow *window, MeloPane pane)
{
    return g_object_get_data(G_OBJECT(window), setting_keys[pane]);
}

static GtkWidget *show(Pane *pane, const MeloPanel *panel)
{
    GtkWidget *widget = gtk_stack_get_child_by_name(GTK_STACK(pane->stack), panel->id);
    if (!widget)
        gtk_stack_add_named(GTK_STACK(pane->stack), widget = panel->build(pane->window), panel->id);
    gtk_stack_set_visible_child(GTK_STACK(pane->stack), widget);
    pane->shown = panel;
    return widget;
}

static void update_offer(Pane *pane)
{
    g_autoptr(GPtrArray) offered = g_ptr_array_new();
    g_autoptr(GtkStringList) titles = gtk_string_list_new(NULL);
    guint position = 0;
    for (guint i = 0; i < pane->panels->len; i++) {
        const MeloPanel *panel = pane->panels->pdata[i];
        if (panel != pane->shown && panel->is_relevant && !panel->is_relevant(pane->window))
            continue;
        position = panel == pane->shown ? offered->len : position;
        g_ptr_array_add(offered, (gpointer)panel);
        gtk_string_list_append(titles, _(panel->title));
    }
    if (!offered->len)
        return;
    pane->updating = true;
    if (offered->len != pane->offered->len ||
        memcmp(offered->pdata, pane->offered->pdata, offered->len * sizeof(gpointer)) != 0) {
        g_ptr_array_set_size(pane->offered, 0);
        g_ptr_array_extend(pane->offered, offered, NULL, NULL);
        gtk_drop_down_set_model(GTK_DROP_DOWN(pane->chooser), G_LIST_MODEL(titles));
    }
    gtk_drop_down_set_selected(GTK_DROP_DOWN(pane->chooser), position);
    pane->updating = false;
    if (!pane->shown)
        show(pane, offered->pdata[0]);
}

static void refresh(GtkWidget *box)
{
    update_offer(g_object_get_data(G_OBJECT(box), "pane"));
}

static void on_chosen(Pane *pane)
{
    const guint position = gtk_drop_down_get_selected(GTK_DROP_DOWN(pane->chooser));
    if (!pane->updating && position < pane->offered->len)
        show(pane, pane->offered->pdata[position]);
}

void melo_window_add_panel(MeloWindow *window, const MeloPanel *panel)
{
    g_ptr_array_add(pane_of(window, panel->pane)->panels, (gpointer)panel);
}

GtkWidget *melo_window_show_panel(MeloWindow *window, const char *id)
{
    for (MeloPane place = 0; place < MELO_PANE_COUNT; place++) {
        Pane *pane = pane_of(window, place);
        for (guint i = 0; i < pane->panels->len; i++) {
            if (!g_str_equal(((const MeloPanel *)pane->panels->pdata[i])->id, id))
                continue;
            GtkWidget *widget = show(pane, pane->panels->pdata[i]);
            gtk_widget_show(pane->slot);
            update_offer(pane);
            return widget;
        }
    }
    g_return_val_if_reached(NULL);
}

static bool is_open(MeloWindow *window, int place)
{
    return gtk_widget_get_visible(pane_of(window, place)->slot);
}

static void toggle(MeloWindow *window, int place)
{
    gtk_widget_set_visible(pane_of(window, place)->slot, !is_open(window, place));
    g_settings_set_boolean(melo_settings(), setting_keys[place], is_open(window, place));
    gtk_widget_grab_focus(GTK_WIDGET(window->timeline));
}

static void free_pane(gpointer data)
{
    Pane *pane = data;
    g_ptr_array_unref(pane->panels);
    g_ptr_array_unref(pane->offered);
    g_free(pane);
}

static void make_pane(MeloWindow *window, MeloPane place, GtkWidget *slot)
{
    Pane *pane = g_new(Pane, 1);
    *pane = (Pane){
        window,
        slot,
        g_object_new(GTK_TYPE_DROP_DOWN, "tooltip-text", _("What this pane shows"), "hexpand",
                     place == MELO_PANE_SIDE, "focus-on-click", FALSE, NULL),
        g_object_new(GTK_TYPE_STACK, "hhomogeneous", FALSE, "vhomogeneous", FALSE, "vexpand", TRUE, NULL),
        g_ptr_array_new(),
        g_ptr_array_new()};
    g_object_set_data_full(G_OBJECT(window), setting_keys[place], pane, free_pane);
    GtkWidget *box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0),
              *head = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 0);
    gtk_widget_add_css_class(head, "melo-pane-head");
    gtk_box_append(GTK_BOX(head), pane->chooser);
    gtk_box_append(GTK_BOX(box), head);
    gtk_box_append(GTK_BOX(box), pane->stack);
    gtk_widget_set_size_request(pane->stack, place == MELO_PANE_SIDE ? SIDE_WIDTH : -1,
                                place == MELO_PANE_BOTTOM ? BOTTOM_HEIGHT : -1);
    adw_bin_set_child(ADW_BIN(slot), box);
    gtk_widget_set_visible(slot, g_settings_get_boolean(melo_settings(), setting_keys[place]));
    g_signal_connect_swapped(pane->chooser, "notify::selected", G_CALLBACK(on_chosen), pane);
    g_object_set_data(G_OBJECT(box), "pane", pane);
    melo_window_watch(window, box, refresh);
}

static const MeloCommand commands[] = {
    {"side-pane", N_("Side Pane"), "F9", toggle, NULL, MELO_PANE_SIDE, is_open},
    {"bottom-pane", N_("Score Pane"), "F8", toggle, NULL, MELO_PANE_BOTTOM, is_open},
    {NULL},
};

void melo_panels_attach(MeloWindow *window)
{
    make_pane(window, MELO_PANE_SIDE, window->side_slot);
    make_pane(window, MELO_PANE_BOTTOM, window->bottom_slot);
    melo_window_add_commands(window, MELO_MENU_VIEW, commands);
}
