/* Adding, changing and removing ornaments, by key and in the inspector. */
#include "traditions/whistle/whistle.h"
#include "widgets/form.h"
#include "window/commands.h"
#include "window/messages.h"
#include "window/panels.h"

typedef struct {
    const MeloTier *notes;
    const MeloEvent *note, *ornament; /* the ornament may be NULL */
    bool ornament_is_selected;
} Target;

typedef struct {
    MeloWindow *window;
    GtkWidget *written, *chooser;
    bool refreshing;
} Section;

/* The selected note with its chief ornament, or the selected ornament with its note. */
static bool find_target(MeloWindow *window, Target *target)
{
    const MeloDocument *document = melo_workspace_document(window->workspace);
    const MeloTier *tier = NULL;
    const MeloEvent *event = melo_workspace_event(window->workspace, &tier);
    if (!event)
        return false;
    if (melo_is_wind_tier(tier)) {
        *target = (Target){tier, event, melo_ornament_of_note(melo_ornaments_tier(document, tier), event)};
        return true;
    }
    *target = (Target){.ornament = event, .ornament_is_selected = true};
    target->note = melo_document_event(document, event->anchor, &target->notes);
    return target->note && melo_is_wind_tier(target->notes) &&
           melo_ornaments_tier(document, target->notes) == tier;
}

static bool has_target(MeloWindow *window)
{
    return window->has_document && find_target(window, &(Target){0});
}

static MeloOrnament kind_of(const Target *target)
{
    return target->ornament ? melo_ornament_parse(target->ornament->label) : MELO_ORNAMENT_NONE;
}

static void set_ornament(MeloWindow *window, const Target *target, MeloOrnament ornament)
{
    g_autoptr(MeloDocument) draft = melo_workspace_draft(window->workspace);
    g_autoptr(GError) error = NULL;
    const MeloId note_id = target->note->id;
    MeloId made;
    melo_edit_set_ornament(draft, note_id, target->ornament ? target->ornament->id : 0, ornament, &made,
                           &error);
    if (melo_window_finish_edit(window, draft, _("Ornament"), error))
        melo_workspace_select(window->workspace, target->ornament_is_selected && made ? &made : &note_id, 1);
}

static void next_ornament(MeloWindow *window, int unused)
{
    Target target;
    if (!find_target(window, &target))
        return;
    const MeloEvent *found[MELO_ORNAMENT_KINDS];
    melo_ornaments_of_note(melo_ornaments_tier(melo_workspace_document(window->workspace), target.notes),
                           target.note, found);
    /* The note has at most one of each kind. */
    MeloOrnament next = (kind_of(&target) + 1) % MELO_ORNAMENT_KINDS;
    while (found[next])
        next = (next + 1) % MELO_ORNAMENT_KINDS;
    set_ornament(window, &target, next);
}

static void swap_grace(MeloWindow *window, int unused)
{
    g_autoptr(MeloDocument) draft = melo_workspace_draft(window->workspace);
    g_autoptr(GError) error = NULL;
    const MeloId made =
        melo_edit_swap_grace(draft, melo_workspace_selected_ids(window->workspace)[0], &error);
    if (melo_window_finish_edit(window, draft, _("Ornament"), error))
        melo_workspace_select(window->workspace, &made, 1);
}

static bool can_swap(MeloWindow *window)
{
    Target target;
    return window->has_document && find_target(window, &target) &&
           (!target.ornament_is_selected || melo_ornament_is_single(kind_of(&target)));
}

static void on_chosen(Section *section)
{
    const guint chosen = gtk_drop_down_get_selected(GTK_DROP_DOWN(section->chooser));
    Target target;
    if (!section->refreshing && chosen < MELO_ORNAMENT_KINDS && find_target(section->window, &target) &&
        chosen != kind_of(&target))
        set_ornament(section->window, &target, chosen);
}

static const char *written_text(const Target *target)
{
    MeloWind wind;
    melo_wind_of_tier(target->notes, &wind);
    if (target->note->hz <= 0)
        return "";
    const int fingering = melo_wind_fingering(&wind, target->note->hz);
    const char *name = melo_wind_written_name(fingering), *outside = melo_wind_outside(fingering);
    if (!outside)
        return name;
    return melo_intern_printf(g_str_equal(outside, "range") ? _("%s, outside the instrument’s range")
                                                            : _("%s, outside the instrument’s scale"),
                              name);
}

static bool refresh(GtkWidget *form, const MeloTier *tier, const MeloEvent *event)
{
    Section *section = g_object_get_data(G_OBJECT(form), "section");
    Target target;
    if (!find_target(section->window, &target))
        return false;
    gtk_label_set_text(GTK_LABEL(section->written), written_text(&target));
    section->refreshing = true;
    gtk_drop_down_set_selected(GTK_DROP_DOWN(section->chooser), kind_of(&target));
    section->refreshing = false;
    return true;
}

void melo_wind_editing_attach(MeloWindow *window)
{
    static const MeloCommand commands[] = {
        {"next-ornament", N_("Add, Change or Remove Ornament"), "o", next_ornament, has_target},
        {"swap-grace", N_("Note to Cut or Strike, and Back"), "<Shift>o", swap_grace, can_swap},
        {NULL},
    };
    melo_window_add_commands(window, MELO_MENU_WIND, commands);
    const char *names[MELO_ORNAMENT_KINDS + 1] = {NULL};
    for (int kind = 0; kind < MELO_ORNAMENT_KINDS; kind++)
        names[kind] = _(melo_ornament_label(kind));
    GtkWidget *form = melo_form_new();
    Section *section = g_new0(Section, 1);
    g_object_set_data_full(G_OBJECT(form), "section", section, g_free);
    section->window = window;
    section->written = melo_form_add(form, _("Written note"), melo_hint_new(""));
    section->chooser = melo_form_add(form, _("Ornament"), gtk_drop_down_new_from_strings(names));
    g_signal_connect_swapped(section->chooser, "notify::selected", G_CALLBACK(on_chosen), section);
    melo_inspector_add_section(window, form, refresh);
}
