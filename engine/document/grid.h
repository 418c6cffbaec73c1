/* The rhythm grid: a view of a tier of beats, with cycles laid over them.
 *
 * A beat whose detail has "metre" starts that metre, as beat number "beat" of the cycle (1 if absent).
 * "metre=free" makes the time from that beat to the next one unmetred, and ends the metre. */
#pragma once

#include "document/document.h"
#include "document/metre.h"

#define MELO_METRE_FREE "free"

typedef struct {
    MeloId id; /* of its event */
    MeloTime time_us;
    const MeloMetre *metre; /* NULL for a plain pulse */
    int cycle;              /* from 1; 0 for the beats that lead up to the first */
    int place;              /* in the cycle, from 0 */
    bool free;              /* unmetred from here to the next beat */
} MeloBeat;

typedef struct {
    gsize count; /* at least 2 */
    MeloBeat *beats;
} MeloGrid;

/* The tier's own beats, or the document's first tier of beats. `tier` may be NULL. */
const MeloTier *melo_grid_tier(const MeloDocument *document, const MeloTier *tier);

/* NULL when `beats` is NULL or has fewer than two. */
MeloGrid *melo_grid_new(const MeloTier *beats);
void melo_grid_free(MeloGrid *grid);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MeloGrid, melo_grid_free)

/* Positions count beats from the first, and run on past either end at the tempo there. */
double melo_grid_position(const MeloGrid *grid, MeloTime time_us);
MeloTime melo_grid_time(const MeloGrid *grid, double position);
/* The beat that governs a position: the one at or before it, or the first. */
const MeloBeat *melo_grid_beat(const MeloGrid *grid, double position);
/* False in an unmetred passage, and more than a beat outside the grid. */
bool melo_grid_is_metred(const MeloGrid *grid, MeloTime time_us);
double melo_grid_bpm(const MeloGrid *grid, MeloTime time_us);
/* The nearest of `parts` equal parts of a beat; unchanged where there is no metre. */
MeloTime melo_grid_snap(const MeloGrid *grid, MeloTime time_us, int parts);

/* A beat's detail with `metre` starting there, at `place` from 0. The divisions are stored too, so the
 * project keeps its cycles on a computer that lacks the user's metre file. NULL means unmetred. */
const char *melo_grid_mark_metre(const char *detail, const MeloMetre *metre, int place);
