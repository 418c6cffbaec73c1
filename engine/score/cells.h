/* The lead tier as the Indian notations write it: a cell for each beat, or in free time for each event,
 * holding slots that are an attack, its continuation or silence. */
#pragma once

#include "score/attachments.h"
#include "score/bars.h"

typedef struct {
    const MeloEvent *event; /* what starts or goes on here; NULL in silence */
    bool starts;
    int speed; /* how many times the usual unit is halved here */
    MeloTime from_us, to_us;
    double width; /* for the notation to fill in */
} MeloSlot;

typedef struct {
    const MeloBar *bar;
    int place;    /* in the cycle */
    int own_gait; /* its number of slots when they do not fit the usual units, or else 0 */
    guint first_slot, end_slot;
    MeloTime from_us, to_us;
    double width; /* for the notation to fill in */
} MeloCell;

typedef struct {
    MeloBars *bars;
    MeloAttachments *attachments;
    GArray *cells, *slots;
} MeloCells;

/* With `in_units`, a beat is spelt out in the units that most notes last, as sargam does. Otherwise the
 * unit is the beat. */
MeloCells *melo_cells_new(const MeloScore *score, bool in_units);
void melo_cells_free(MeloCells *cells);

static inline MeloCell *melo_cell_at(const MeloCells *cells, guint index)
{
    return &g_array_index(cells->cells, MeloCell, index);
}

static inline MeloSlot *melo_slot_at(const MeloCells *cells, guint index)
{
    return &g_array_index(cells->slots, MeloSlot, index);
}
