/* Dynamics, as levels beside the recording's louder passages: a microphone knows no absolute forte. */
#pragma once

#include "analysis/violin/notes.h"

/* For each note, an interned detail with "dynamic", "velocity" and perhaps "hairpin". Free the array. */
const char **melo_violin_dynamics(const GArray *notes);
