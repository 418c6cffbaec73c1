/* The parts of the window that serve Irish flute and whistle. */
#pragma once

#include "analysis/whistle/instrument.h"
#include "analysis/whistle/ornaments.h"
#include "window/window.h"

/* Whether the tier holds notes of a whistle or flute, or the first that does, or NULL. */
bool melo_is_wind_tier(const MeloTier *tier);
const MeloTier *melo_wind_tier(MeloWindow *window);
bool melo_has_wind_tier(MeloWindow *window);

void melo_wind_editing_attach(MeloWindow *window);
void melo_wind_bands_attach(MeloWindow *window);
void melo_wind_summary_attach(MeloWindow *window);

#define MELO_MENU_WIND N_("Whistle and Flute")
