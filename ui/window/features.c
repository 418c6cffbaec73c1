#include "window/features.h"

/* In the order of their menus and panels. */
static void (*const features[])(MeloWindow *window) = {
    melo_panels_attach,    melo_opening_attach,        melo_welcome_attach,
    melo_import_attach,    melo_transcribe_attach,     melo_export_attach,
    melo_saving_attach,    melo_editing_attach,        melo_navigation_attach,
    melo_review_attach,    melo_playing_attach,        melo_transport_bar_attach,
    melo_inspector_attach, melo_event_list_attach,     melo_tiers_attach,
    melo_lyrics_attach,    melo_pitch_tools_attach,    melo_tuning_panel_attach,
    melo_rhythm_attach,    melo_written_rhythm_attach, melo_metadata_panel_attach,
    melo_compare_attach,   melo_view_options_attach,   melo_score_pane_attach,
    melo_tabla_attach,     melo_karnatic_attach,       melo_whistle_attach,
    melo_violin_attach,    melo_didjeridu_attach,      melo_desktop_attach,
};

void melo_features_attach(MeloWindow *window)
{
    for (gsize i = 0; i < G_N_ELEMENTS(features); i++)

        features[i](window);
}
