/* Making a note a double stop, and a double stop a note. */
#pragma once

#include "document/document.h"

/* A note's detail key for the likeliest pitch of a second string that the analysis did not accept. */
#define MELO_VIOLIN_SECOND_KEY "_second"

/* The note of the same tier that sounds longest with this one, for at least half of the shorter; or NULL. */
const MeloEvent *melo_violin_partner(const MeloTier *tier, const MeloEvent *note);

/* As a hand's edit, deletes the note's partner with its ornaments, or else adds one: at the pitch that the
 * analysis suspected, or a fifth above. Returns the added note, or `id` after a deletion, or 0. */
MeloId melo_violin_toggle_second(MeloDocument *draft, MeloId id, GError **error);
