/* The transcription as sound: tones at their true pitch, clicks, or a tradition's own voice. */
#pragma once

#include "analysis/profile.h"

/* Adds samples `first` onwards of every tier that is neither muted nor hidden, or of the solo ones.
 * `source` may be NULL. Any thread. */
void melo_synth_add(const MeloDocument *document, const MeloSource *source, int rate, gint64 first,
                    gsize count, float *samples);

/* Adds a click on each beat of the document's grid, higher where a division or a cycle starts. */
void melo_synth_add_metronome(const MeloDocument *document, int rate, gint64 first, gsize count,
                              float *samples);
