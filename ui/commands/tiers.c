#include "document/merge.h"
#include "widgets/form.h"
#include "window/commands.h"
#include "window/features.h"
#include "window/messages.h"

enum {
    HIDDEN,
    LOCKED,
    MUTED,
    SOLO
};

static GtkWidget *control(GtkWidget *form, int row)
{
    return gtk_grid_get_child_at(GTK_GRID(form), 1, row);
}

static GtkWidget *new_name_entry(const char *name)
{
    return g_object_new(GTK_TYPE_ENTRY, "text", name, "activates-default", TRUE, NULL);
}

static void add_as_asked(MeloWindow *window, GtkWidget *form, gpointer data)
{
    g_autoptr(MeloDocument) draft = melo_workspace_draft(window->workspace);
    const MeloId id = melo_document_add_tier(draft, gtk_editable_get_text(GTK_EDITABLE(control(form, 0))),
                                             gtk_drop_down_get_selected(GTK_DROP_DOWN(control(form, 1))))
                          ->id;
    melo_workspace_commit(window->workspace, draft, _("Add Tier"));
    melo_workspace_set_tier(window->workspace, id);
}

static void add(MeloWindow *window, int unused)
{
    GtkWidget *form = melo_form_new();
    GtkStringList *kinds = gtk_string_list_new(NULL);
    for (MeloTierKind kind = 0; kind < MELO_TIER_KIND_COUNT; kind++)
        gtk_string_list_append(kinds, melo_tier_kind_title(kind));
    GtkWidget *name = melo_form_add(form, _("Name"), new_name_entry(""));
    gtk_drop_down_set_selected(
        GTK_DROP_DOWN(melo_form_add(form, _("Kind"), gtk_drop_down_new(G_LIST_MODEL(kinds), NULL))),
        MELO_TIER_TEXT);
    melo_window_ask(window, _("Add Tier"), NULL, form, _("Add"), add_as_asked, NULL, NULL);
    gtk_widget_grab_focus(name);
}

static void rename_as_asked(MeloWindow *window, GtkWidget *form, gpointer id)
{
    g_autoptr(MeloDocument) draft = melo_workspace_draft(window->workspace);
    g_autofree char *name = g_strstrip(g_strdup(gtk_editable_get_text(GTK_EDITABLE(control(form, 0)))));
    const MeloTier *namesake = melo_document_tier_named(draft, name);
    if (!*name || !melo_document_tier(draft, GPOINTER_TO_UINT(id)))
        return;
    if (namesake && namesake->id != GPOINTER_TO_UINT(id)) {
        melo_window_toast(window, _("There is already a tier “%s”"), name);
        return;
    }
    melo_document_change_tier(draft, GPOINTER_TO_UINT(id))->name = melo_intern(name);
    melo_workspace_commit(window->workspace, draft, _("Rename Tier"));
}

static void rename_tier(MeloWindow *window, int unused)
{
    GtkWidget *form = melo_form_new(),
              *name = melo_form_add(form, _("Name"),
                                    new_name_entry(melo_workspace_tier(window->workspace)->name));
    melo_window_ask(window, _("Rename Tier"), NULL, form, _("Rename"), rename_as_asked,
                    GUINT_TO_POINTER(window->workspace->tier_id), NULL);
    gtk_widget_grab_focus(name);
}

static void duplicate(MeloWindow *window, int unused)
{
    g_autoptr(MeloDocument) draft = melo_workspace_draft(window->workspace);
    const MeloId id = melo_merge_copy_tier(draft, melo_workspace_tier(window->workspace));
    melo_document_move_tier(draft, id, melo_document_tier_index(draft, window->workspace->tier_id) + 1);
    melo_workspace_commit(window->workspace, draft, _("Duplicate Tier"));
    melo_workspace_set_tier(window->workspace, id);
}

static bool is_unlocked(MeloWindow *window)
{
    return melo_has_tier(window) && !melo_workspace_tier(window->workspace)->locked;
}

static void remove_tier(MeloWindow *window, int unused)
{
    g_autoptr(MeloDocument) draft = melo_workspace_draft(window->workspace);
    melo_window_toast(window, _("“%s” deleted; Ctrl+Z brings it back"),
                      melo_workspace_tier(window->workspace)->name);
    melo_document_remove_tier(draft, window->workspace->tier_id);
    melo_workspace_commit(window->workspace, draft, _("Delete Tier"));
}

static void move(MeloWindow *window, int direction)
{
    g_autoptr(MeloDocument) draft = melo_workspace_draft(window->workspace);
    int index = melo_document_tier_index(draft, window->workspace->tier_id);
    const MeloTier *passed;
    while ((passed = melo_document_tier_at(draft, index += direction)) && passed->hidden)
        continue;
    if (passed)
        melo_document_move_tier(draft, window->workspace->tier_id, index);
    melo_workspace_commit(window->workspace, draft, _("Move Tier"));
}

static bool is_on(MeloWindow *window, int flag)
{
    const MeloTier *tier = melo_workspace_tier(window->workspace);
    return tier && (flag == LOCKED ? tier->locked : flag == MUTED ? tier->muted : flag == SOLO && tier->solo);
}

static void toggle(MeloWindow *window, int flag)
{
    g_autoptr(MeloDocument) draft = melo_workspace_draft(window->workspace);
    MeloTier *tier = melo_document_change_tier(draft, window->workspace->tier_id);
    *(flag == HIDDEN   ? &tier->hidden
      : flag == LOCKED ? &tier->locked
      : flag == MUTED  ? &tier->muted
                       : &tier->solo) = !is_on(window, flag);
    tier->solo &= !tier->hidden;
    melo_workspace_commit(window->workspace, draft, _("Change Tier"));
}

static bool has_hidden(MeloWindow *window)
{
    const MeloTier *tier;
    for (guint i = 0; (tier = melo_document_tier_at(melo_workspace_document(window->workspace), i)); i++)
        if (tier->hidden)
            return true;
    return false;
}

static void show_hidden(MeloWindow *window, int unused)
{
    g_autoptr(MeloDocument) draft = melo_workspace_draft(window->workspace);
    for (guint i = 0; i < melo_document_tier_count(draft); i++)
        melo_document_change_tier(draft, melo_document_tier_at(draft, i)->id)->hidden = false;
    melo_workspace_commit(window->workspace, draft, _("Show Hidden Tiers"));
}

static const MeloCommand commands[] = {
    {"add-tier", N_("Add Tier…"), "<Control>t", add},
    {"rename-tier", N_("Rename Tier…"), "<Shift>F2", rename_tier, melo_has_tier},
    {"duplicate-tier", N_("Duplicate Tier"), NULL, duplicate, melo_has_tier},
    {"raise-tier", N_("Move Tier Up"), "<Alt>Page_Up", move, melo_has_tier, -1},
    {"lower-tier", N_("Move Tier Down"), "<Alt>Page_Down", move, melo_has_tier, 1},
    {"delete-tier", N_("Delete Tier"), NULL, remove_tier, is_unlocked},
    {NULL},
};

static const MeloCommand flag_commands[] = {
    {"lock-tier", N_("Lock"), NULL, toggle, melo_has_tier, LOCKED, is_on},
    {"mute-tier", N_("Mute"), NULL, toggle, melo_has_tier, MUTED, is_on},
    {"solo-tier", N_("Solo"), NULL, toggle, melo_has_tier, SOLO, is_on},
    {"hide-tier", N_("Hide Tier"), NULL, toggle, melo_has_tier, HIDDEN},
    {"show-hidden-tiers", N_("Show Hidden Tiers"), NULL, show_hidden, has_hidden},
    {NULL},
};

void melo_tiers_attach(MeloWindow *window)
{
    melo_window_add_commands(window, MELO_MENU_TIERS, commands);
    melo_window_add_commands(window, MELO_MENU_TIERS, flag_commands);
}
