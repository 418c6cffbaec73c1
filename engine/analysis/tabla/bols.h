/* The ten strokes of Gillet and Richard, "Automatic labelling of tabla signals" (2003), and their words. */
#pragma once

#include "document/document.h"

#define MELO_TABLA_PROFILE "tabla"
#define MELO_BOLS_TIER "bols"

/* Ti sounds as Te does, so only its place in a word tells it; the ones before it are told by ear. */
typedef enum {
    MELO_BOL_NONE = -1,
    MELO_BOL_GE,
    MELO_BOL_KE,
    MELO_BOL_NA,
    MELO_BOL_TIN,
    MELO_BOL_TUN,
    MELO_BOL_TE,
    MELO_BOL_DHA,
    MELO_BOL_DHIN,
    MELO_BOL_DHUN,
    MELO_BOL_TI,
    MELO_BOL_COUNT,
    MELO_HEARD_BOLS = MELO_BOL_TI,
} MeloBol;

typedef enum {
    MELO_FAMILY_OPEN_DAYAN,
    MELO_FAMILY_BOTH,
    MELO_FAMILY_OPEN_BAYAN,
    MELO_FAMILY_CLOSED_BAYAN,
    MELO_FAMILY_CLOSED_DAYAN,
    MELO_FAMILY_COUNT,
} MeloBolFamily;

/* Interned. */
const char *melo_bol_name(MeloBol bol);
/* The stroke that a syllable is played as, in either script: "Ra" gives Te. */
MeloBol melo_bol_parse(const char *syllable);
MeloBolFamily melo_bol_family(MeloBol bol);

static inline MeloBol melo_bol_as_heard(MeloBol bol)
{
    return bol == MELO_BOL_TI ? MELO_BOL_TE : bol;
}

/* Groups the strokes into words, and sets "word", "spelling" and "word-place" in their details. With
 * `tell_ti`, a machine's Te that opens such a word becomes Ti. */
void melo_bols_spell(GArray *events, bool tell_ti);

/* How a stroke is written: its spelling, unless it has been renamed since, and else its label. */
const char *melo_bol_spelling(const MeloEvent *event);

/* The document's tier of strokes: the tabla profile's, or else one named "bols", or else NULL. */
const MeloTier *melo_bols_tier(const MeloDocument *document);
