/* Lyrics on notes, and other changes to labels as text.
 *
 * A text tier's detail "role" is "lyrics", "gloss" or "translation". A syllable is anchored to its note and
 * ends in "-" when its word goes on; a gloss is anchored to the first syllable of its word. */
#pragma once

#include "document/document.h"

/* The child of `parent_id` with this role, made beneath its other children if there is none. */
MeloId melo_edit_words_tier(MeloDocument *draft, MeloId parent_id, const char *role);
/* The tier with this parent and role, or NULL. */
const MeloTier *melo_words_tier(const MeloDocument *document, MeloId parent_id, const char *role);
/* The tier's event that is anchored to `anchor`, or NULL. */
const MeloEvent *melo_words_at(const MeloTier *tier, const MeloEvent *anchor);

/* Sets the text anchored to an event of the parent tier. Empty text removes it. */
bool melo_edit_set_words(MeloDocument *draft, MeloId tier_id, MeloId anchor_id, const char *text,
                         GError **error);

/* Gives a syllable to each note from `first_id` on. Spaces part words, hyphens part syllables, and "_"
 * skips a note. `left_over` receives the number of syllables for which there was no note. */
bool melo_edit_lay_line(MeloDocument *draft, MeloId tier_id, MeloId first_id, const char *line,
                        guint *left_over, GError **error);

typedef struct {
    const char *text;
    bool whole_label, match_case;
} MeloSearch;

bool melo_search_matches(const MeloSearch *search, const char *label);
/* The label with each match replaced. Interned. */
const char *melo_search_replace(const MeloSearch *search, const char *label, const char *replacement);
