/* The violin's commands. */
#include "traditions/violin/violin.h"

#include "analysis/violin/descriptors.h"
#include "analysis/violin/second-note.h"
#include "analysis/violin/sound.h"
#include "window/commands.h"
#include "window/features.h"
#include "window/jobs.h"

static const MeloEvent *selected_note(MeloWindow *window, const MeloTier **tier)
{
    const MeloEvent *event = melo_workspace_event(window->workspace, tier);
    return event && (*tier)->kind == MELO_TIER_NOTES && event->hz > 0 ? event : NULL;
}

static bool has_note(MeloWindow *window)
{
    const MeloTier *tier;
    return selected_note(window, &tier) != NULL;
}

static bool has_recorded_note(MeloWindow *window)
{
    return has_note(window) && melo_has_source(window);
}

static void toggle_second(MeloWindow *window, int unused)
{
    const MeloTier *tier;
    const MeloId id = selected_note(window, &tier)->id;
    g_autoptr(MeloDocument) draft = melo_workspace_draft(window->workspace);
    g_autoptr(GError) error = NULL;
    const MeloId chosen = melo_violin_toggle_second(draft, id, &error);
    if (melo_window_finish_edit(window, draft, _("Add or Remove Second Note"), error))
        melo_workspace_select(window->workspace, &chosen, 1);
}

typedef struct {
    MeloSource *source, *alone;
    MeloEvent note;
    double other_hz;
} Isolating;

static bool isolate(gpointer data, MeloProgress *progress, GError **error)
{
    Isolating *isolating = data;
    isolating->alone = melo_violin_isolate(isolating->source, &isolating->note, isolating->other_hz);
    return true;
}

static void play_isolated(MeloWindow *window, gpointer data)
{
    const Isolating *isolating = data;
    melo_transport_audition(window->transport, isolating->alone, NULL, 0,
                            melo_source_length(isolating->alone));
}

static void free_isolating(gpointer data)
{
    Isolating *isolating = data;
    melo_source_unref(isolating->source);
    g_clear_pointer(&isolating->alone, melo_source_unref);
    g_free(isolating);
}

static void hear_alone(MeloWindow *window, int unused)
{
    const MeloTier *tier;
    const MeloEvent *note = selected_note(window, &tier), *partner = melo_violin_partner(tier, note);
    Isolating *isolating = g_new(Isolating, 1);
    *isolating =
        (Isolating){melo_source_ref(window->workspace->source), NULL, *note, partner ? partner->hz : 0};
    melo_window_run_job(
        window, (MeloJob){NULL, _("The Analysis Failed"), isolate, play_isolated, isolating, free_isolating});
}

static const char *const descriptor_titles[MELO_VIOLIN_DESCRIPTORS] = {
    N_("Stability"), N_("Inharmonicity"), N_("Modulation"), N_("Zero Crossings")};

static bool shows_descriptor(MeloWindow *window, int index)
{
    return melo_timeline_has_lane(window->timeline, melo_violin_descriptor_curve(index));
}

static void toggle_descriptor(MeloWindow *window, int index)
{
    melo_timeline_toggle_curve(window->timeline, melo_violin_descriptor_curve(index),
                               _(descriptor_titles[index]));
}

static const MeloCommand note_commands[] = {
    {"second-note", N_("Add or Remove Second Note"), "d", toggle_second, has_note},
    {"hear-note-alone", N_("Hear This Note Alone"), "<Shift>d", hear_alone, has_recorded_note},
    {NULL},
};

static const MeloCommand lane_commands[] = {
    {"violin-stability", N_("Stability"), NULL, toggle_descriptor, NULL, 0, shows_descriptor},
    {"violin-inharmonicity", N_("Inharmonicity"), NULL, toggle_descriptor, NULL, 1, shows_descriptor},
    {"violin-modulation", N_("Modulation"), NULL, toggle_descriptor, NULL, 2, shows_descriptor},
    {"violin-zero-crossings", N_("Zero Crossings"), NULL, toggle_descriptor, NULL, 3, shows_descriptor},
    {NULL},
};

void melo_violin_attach(MeloWindow *window)
{
    melo_window_add_commands(window, N_("Violin and fiddle"), note_commands);
    melo_window_add_commands(window, N_("Violin and fiddle"), lane_commands);
    melo_timeline_add_decoration(window->timeline, melo_violin_decorate);
    melo_violin_harmonics_attach(window);
    melo_intonation_attach(window);
}
