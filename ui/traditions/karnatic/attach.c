#include "dialogs/transcribe.h"
#include "traditions/karnatic/parts.h"
#include "window/commands.h"
#include "window/features.h"

bool melo_has_svaras(MeloWindow *window)
{
    return window->has_document && melo_svara_tier(melo_workspace_document(window->workspace));
}

const char *melo_window_gamaka_library(MeloWindow *window)
{
    return melo_detail_get(melo_window_profile_options(window, &melo_karnatic_profile), "model");
}

static bool has_pitch(MeloWindow *window)
{
    return window->has_document &&
           melo_document_curve(melo_workspace_document(window->workspace), MELO_PITCH_CURVE);
}

static bool can_align(MeloWindow *window)
{
    return melo_has_source(window) || has_pitch(window);
}

static void show(MeloWindow *window, int forms)
{
    melo_window_show_panel(window, forms ? melo_forms_panel.id : melo_raga_panel.id);
}

static const MeloCommand commands[] = {
    {"karnatic-raga", N_("Raga and Tonic"), NULL, show},
    {"karnatic-hear-tonic", N_("Hear Sa"), NULL, melo_hear_tonic, melo_has_svaras},
    {"karnatic-tap", N_("Tap Aksharas"), "<Alt><Shift>g", melo_tap_akshara},
    {"karnatic-forms", N_("Gamakas"), "g", show, melo_has_svaras, true},
    {"karnatic-previous-form", N_("Previous Form"), NULL, melo_step_form, melo_has_svaras, -1,
     .unlisted = true},
    {"karnatic-next-form", N_("Next Form"), NULL, melo_step_form, melo_has_svaras, 1, .unlisted = true},
    {"karnatic-add-forms", N_("Add Corrections to Library"), NULL, melo_add_forms, melo_has_svaras},
    {"karnatic-recurrences", N_("Find Recurrences"), "<Shift>g", melo_show_recurrences, has_pitch},
    {"karnatic-notation", N_("Type or Paste Notation"), "<Alt>g", melo_edit_notation, can_align},
    {"karnatic-open-notation", N_("Open Notation…"), NULL, melo_open_notation, can_align},
    {"karnatic-align", N_("Align Notation"), "<Control><Alt>g", melo_align_notation, can_align},
    {NULL}};

void melo_karnatic_attach(MeloWindow *window)
{
    melo_window_add_commands(window, N_("Karnatic"), commands);
    melo_window_add_panel(window, &melo_raga_panel);
    melo_window_add_panel(window, &melo_forms_panel);
    melo_window_add_panel(window, &melo_recurrences_panel);
    melo_window_add_panel(window, &melo_notation_panel);
    melo_follow_tonic(window);
}
