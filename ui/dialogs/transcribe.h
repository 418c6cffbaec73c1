/* Transcribing from the window. */
#pragma once

#include "analysis/profile.h"
#include "window/window.h"

/* The options that the profile last ran with in this window, as a detail. */
const char *melo_window_profile_options(MeloWindow *window, const MeloProfile *profile);
/* Sets one for its next run, as after training a model; a NULL value unsets it. */
void melo_window_set_profile_option(MeloWindow *window, const MeloProfile *profile, const char *id,
                                    const char *value);
