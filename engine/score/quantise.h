/* Written rhythm: each event's place and length on the grid. It is a view, and moves no measured time.
 *
 * An event's detail can steer it:
 *   written-offset, written-length  a hand's override, in beats as "3/2". The offset counts from the beat
 *                                   nearest to the event's start, so it survives edits to other beats.
 *   attack-lead                     seconds by which its musical attack precedes its start, as when a
 *                                   grace note falls on the beat. */
#pragma once

#include "document/grid.h"

/* Divisible by every number of parts up to 10, and by 12 and 16. */
enum {
    MELO_TICKS_PER_BEAT = 5040
};

typedef struct {
    const MeloEvent *event;
    bool metred;     /* when false, the fields below are 0 */
    gint64 position; /* ticks from the grid's first beat; may be negative */
    gint64 length;   /* ticks, at least one part of the beat */
    int parts;       /* into which the beat that it starts in is divided: 3, 5, 6 and 7 make tuplets */
} MeloWritten;

/* A MeloWritten for each event of the tier, in its order. `grid` may be NULL. */
GArray *melo_quantise(const MeloTier *tier, const MeloGrid *grid);
/* The same for the events from index `first` up to `end`, at a cost that does not grow with the tier. */
GArray *melo_quantise_part(const MeloTier *tier, const MeloGrid *grid, gsize first, gsize end);

/* Ticks as beats, such as "3/2" or "-1/4", and back. The text is interned. */
const char *melo_ticks_text(gint64 ticks);
bool melo_ticks_parse(const char *text, gint64 *ticks);
