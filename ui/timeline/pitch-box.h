/* The box last drawn on the spectrogram. Its times are the selected range. */
#pragma once

#include "window/window.h"

typedef struct {
    MeloRange range;
    double low_hz, high_hz;
} MeloPitchBox;

/* NULL once the selected range is another. */
const MeloPitchBox *melo_pitch_box(MeloWindow *window);
