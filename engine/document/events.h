/* Events in time order. They are kept in shared chunks, so a copy is cheap and a change to it
 * duplicates one chunk. A pointer to an event holds until its list next changes. */
#pragma once

#include "document/event.h"

typedef struct MeloEvents MeloEvents;

MeloEvents *melo_events_new(void);
MeloEvents *melo_events_copy(const MeloEvents *events);
void melo_events_free(MeloEvents *events);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MeloEvents, melo_events_free)

gsize melo_events_count(const MeloEvents *events);
gsize melo_events_count_doubtful(const MeloEvents *events);
/* NULL past either end, so a loop can run until it gets none. */
const MeloEvent *melo_events_at(const MeloEvents *events, gsize index);
/* NULL when absent. `index` may be NULL. */
const MeloEvent *melo_events_find(const MeloEvents *events, MeloId id, gsize *index);

/* The index of the first event that starts at or after the time; the count when none does. */
gsize melo_events_first_from(const MeloEvents *events, MeloTime time_us);
/* The index of the first event that ends at or after the time; the count when none does. */
gsize melo_events_first_reaching(const MeloEvents *events, MeloTime time_us);
/* The event whose start is nearest to the time; NULL in an empty list. */
const MeloEvent *melo_events_nearest(const MeloEvents *events, MeloTime time_us);
/* The latest end, or 0. */
MeloTime melo_events_end(const MeloEvents *events);

void melo_events_insert(MeloEvents *events, const MeloEvent *event);
void melo_events_remove_at(MeloEvents *events, gsize index);

bool melo_events_equal(const MeloEvents *a, const MeloEvents *b);
