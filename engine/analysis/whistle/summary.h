/* How often a player uses each ornament: in all, on each written note, and at each place in the bar. */
#pragma once

#include "analysis/whistle/ornaments.h"

typedef enum {
    MELO_TALLY_ALL,
    MELO_TALLY_NOTE,
    MELO_TALLY_PLACE
} MeloTallyGroup;

typedef struct {
    MeloTallyGroup group;
    const char *metre; /* for a place, its metre's id; else "" */
    double order;      /* the fingering, or the beat counted from 1 */
    const char *value; /* the same as text; "" for all */
    int notes;
    int counts[MELO_ORNAMENT_KINDS];
} MeloTally;

/* The first tier of notes that has ornaments, or NULL. */
const MeloTier *melo_ornamented_tier(const MeloDocument *document);

/* A MeloTally for all the notes, and then those of each group in order. A roll or crann counts as one
 * note with one ornament: its graces and repeated notes are not counted again. */
GArray *melo_ornament_summary(const MeloDocument *document, const MeloTier *notes);
