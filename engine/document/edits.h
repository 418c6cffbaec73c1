/* What a hand can do to events. Each function marks what it touches as the hand's, remembers what it
 * replaced, and carries anchored events along. An impossible edit fails with the reason; the draft may
 * then be half changed, and is to be dropped. */
#pragma once

#include "document/document.h"

/* The least that an edit leaves between beats, or of a span. */
#define MELO_SHORTEST_US (5 * MELO_MS)

/* Returns the new event's id, or 0. */
MeloId melo_edit_add(MeloDocument *draft, MeloId tier_id, const MeloEvent *event, GError **error);
/* Replaces the event of the same id. Given an unchanged one, it accepts it. */
bool melo_edit_change(MeloDocument *draft, const MeloEvent *event, GError **error);
/* What was anchored to the event stays where it is. */
bool melo_edit_delete(MeloDocument *draft, MeloId id, GError **error);

/* Moves the events in time and transposes those that have a pitch. */
bool melo_edit_move(MeloDocument *draft, const MeloId *ids, gsize count, MeloTime by_us, double by_cents,
                    GError **error);
/* Moves the pitch by scale steps, keeping its distance from the scale. */
bool melo_edit_step_pitch(MeloDocument *draft, MeloId id, int steps, GError **error);
/* A name in the tuning sets the pitch of an unlabelled note; any other text becomes the label. */
bool melo_edit_rename(MeloDocument *draft, MeloId id, const char *text, GError **error);
/* Swaps the event with one of its other readings, counted from 0. */
bool melo_edit_take_reading(MeloDocument *draft, MeloId id, int reading, GError **error);

/* Returns the id of the later half, or 0. Notes take their pitch from the curve on each side. */
MeloId melo_edit_split(MeloDocument *draft, MeloId id, MeloTime at_us, GError **error);
/* Joins events of one tier, given in time order, into the first. */
bool melo_edit_merge(MeloDocument *draft, const MeloId *ids, gsize count, GError **error);
