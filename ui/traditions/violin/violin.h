/* The parts of the violin's window features. */
#pragma once

#include "timeline/timeline.h"

#define MELO_INTONATION_PANEL "intonation"

void melo_intonation_attach(MeloWindow *window);
void melo_violin_harmonics_attach(MeloWindow *window);
void melo_violin_decorate(const MeloCanvas *canvas, const MeloTier *tier, const MeloEvent *event,
                          const graphene_rect_t *box, bool on_pitch_axis);

/* Such as "5.8 Hz ±21¢ after 0.20 s"; `parts` from 1 to 3 says how much of that. Free it. */
char *melo_vibrato_text(const MeloEvent *vibrato, int parts);
