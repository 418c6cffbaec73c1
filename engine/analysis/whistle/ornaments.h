/* The ornaments of Irish flute and whistle playing, as they stand in a document. */
#pragma once

#include "document/document.h"

typedef enum {
    MELO_ORNAMENT_NONE,
    MELO_ORNAMENT_CUT,
    MELO_ORNAMENT_STRIKE,
    MELO_ORNAMENT_ROLL,
    MELO_ORNAMENT_SHORT_ROLL,
    MELO_ORNAMENT_CRANN,
    MELO_ORNAMENT_TRIPLET,
    MELO_ORNAMENT_TRILL,
    MELO_ORNAMENT_SLIDE,
    MELO_ORNAMENT_BREATH,
    MELO_ORNAMENT_KINDS
} MeloOrnament;

/* The label that it is stored under, marked with N_. */
const char *melo_ornament_label(MeloOrnament ornament);
/* MELO_ORNAMENT_NONE for any other label. */
MeloOrnament melo_ornament_parse(const char *label);

/* Whether it is one grace: a cut or a strike. */
static inline bool melo_ornament_is_single(MeloOrnament ornament)
{
    return ornament == MELO_ORNAMENT_CUT || ornament == MELO_ORNAMENT_STRIKE;
}

/* Whether it spans several notes and graces. It is anchored to the first of the notes. */
static inline bool melo_ornament_has_parts(MeloOrnament ornament)
{
    return ornament >= MELO_ORNAMENT_ROLL && ornament <= MELO_ORNAMENT_TRILL;
}

/* The tier of a tier of notes' ornaments, or NULL. */
const MeloTier *melo_ornaments_tier(const MeloDocument *document, const MeloTier *notes);
/* Whether the event is a grace within a roll, a crann or a trill. */
bool melo_ornament_is_part(const MeloTier *ornaments, const MeloEvent *event);
/* Fills `found` with the note's ornament of each kind, or NULL. `ornaments` may be NULL. */
void melo_ornaments_of_note(const MeloTier *ornaments, const MeloEvent *note,
                            const MeloEvent *found[MELO_ORNAMENT_KINDS]);
/* The note's chief ornament, or NULL: one with parts comes before a grace, and a breath last. */
const MeloEvent *melo_ornament_of_note(const MeloTier *ornaments, const MeloEvent *note);

/* A hand's edits, as in document/edits.h. This one gives a note an ornament in place of the event
 * `replaced`, which may be 0, or takes that away. `made` receives the ornament's id, or 0. */
bool melo_edit_set_ornament(MeloDocument *draft, MeloId note_id, MeloId replaced, MeloOrnament ornament,
                            MeloId *made, GError **error);
/* Turns a note into a cut or strike on the next note, or a cut or strike into a note. Returns its new id, or
 * 0. */
MeloId melo_edit_swap_grace(MeloDocument *draft, MeloId id, GError **error);
