/* Everything that adds itself to a new window: commands, panels, lanes and overlays. */
#pragma once

#include "window/window.h"

void melo_features_attach(MeloWindow *window);

void melo_panels_attach(MeloWindow *window);
void melo_opening_attach(MeloWindow *window);
void melo_saving_attach(MeloWindow *window);
void melo_welcome_attach(MeloWindow *window);
void melo_transcribe_attach(MeloWindow *window);
void melo_export_attach(MeloWindow *window);
void melo_editing_attach(MeloWindow *window);
void melo_navigation_attach(MeloWindow *window);
void melo_playing_attach(MeloWindow *window);
void melo_transport_bar_attach(MeloWindow *window);
void melo_inspector_attach(MeloWindow *window);
void melo_review_attach(MeloWindow *window);
void melo_event_list_attach(MeloWindow *window);
void melo_tiers_attach(MeloWindow *window);
void melo_lyrics_attach(MeloWindow *window);
void melo_pitch_tools_attach(MeloWindow *window);
void melo_tuning_panel_attach(MeloWindow *window);
void melo_rhythm_attach(MeloWindow *window);
void melo_written_rhythm_attach(MeloWindow *window);
void melo_metadata_panel_attach(MeloWindow *window);
void melo_compare_attach(MeloWindow *window);
void melo_view_options_attach(MeloWindow *window);
void melo_desktop_attach(MeloWindow *window);
void melo_import_attach(MeloWindow *window);
void melo_score_pane_attach(MeloWindow *window);
void melo_tabla_attach(MeloWindow *window);
void melo_karnatic_attach(MeloWindow *window);
void melo_whistle_attach(MeloWindow *window);
void melo_violin_attach(MeloWindow *window);
void melo_didjeridu_attach(MeloWindow *window);
