/* The instrument's length and taper from its drone and first toot.
 *
 * It is taken for a straight cone, closed by the lips and open at the far end, in air at 25 °C, sounding at
 * its first two resonances. Those lie where tan(kL) = -kL / (taper - 1), so their ratio falls from 3 for a
 * cylinder towards 2 for a whole cone. */
#pragma once

#include "document/document.h"

typedef struct {
    double drone_hz, toot_hz;
    double length_metres; /* acoustic: it includes about 0.6 of the far end's radius */
    double taper;         /* the far end's diameter over the mouth end's */
} MeloBore;

/* False when no such cone has this ratio. */
bool melo_bore_from_pitches(double drone_hz, double toot_hz, MeloBore *bore);

/* From the toot nearest to a time, the toots near it and the drone around them. False with no toot. */
bool melo_bore_estimate(const MeloEvents *notes, MeloTime time_us, MeloBore *bore);

/* Gives each toot of the tier the details "bore-length", in metres, and "bore-taper". */
void melo_bore_describe_toots(MeloDocument *document, MeloId tier_id);
