/* Sections, cycles and phrases, proposed for the user to correct. */
#pragma once

#include "analysis/karnatic/hearing.h"

/* Adds their tiers, and with a tala one of beats. `written` holds the sections that notation gives, or is
 * NULL. */
bool melo_propose_hierarchy(const MeloHearing *hearing, const MeloAnalysis *analysis, const GArray *svaras,
                            const GArray *written, MeloDocument *result, GError **error);

/* A phrase's label: the letters of `count` svaras. Interned. */
const char *melo_phrase_label(const MeloEvent *svaras, guint count);

/* How much new sound each 10 ms brings, in one column: from the recording, or else from the svaras' starts.
 */
MeloCurve *melo_melody_attacks(const MeloMelody *melody, const GArray *svaras);
/* Alapana, song and kalpana svara, each made of whole phrases. */
GArray *melo_find_sections(const MeloMelody *melody, const MeloCurve *attacks, const GArray *svaras,
                           const GArray *phrases);
/* Appends the beats of a metred section, with the tala marked on the first. */
bool melo_find_tala_beats(const MeloMelody *melody, const MeloCurve *attacks, const MeloEvent *section,
                          const MeloMetre *tala, GArray *beats, MeloProgress *progress, GError **error);
