/* A hand's corrections of the pitch curve. The frames are marked as the hand's, and the notes that lay on
 * the old curve follow it. */
#pragma once

#include "document/document.h"

/* Lays a curve that was tracked again over the document's. */
bool melo_edit_lay_pitch(MeloDocument *draft, const MeloCurve *fresh, GError **error);

/* Multiplies the frames of the range that lie between two pitches; a factor of 0 erases them. */
bool melo_edit_scale_pitch(MeloDocument *draft, MeloTime from_us, MeloTime to_us, double low_hz,
                           double high_hz, double factor, GError **error);
