/* The ornaments and syllables that go with each note or stroke of a score. */
#pragma once

#include "score/score.h"

typedef struct {
    GPtrArray *verses;     /* the tiers of words, in order */
    GHashTable *ornaments; /* from a note's id to a GPtrArray of events */
    GHashTable *syllables; /* likewise, to a GPtrArray of interned text or NULL for each verse */
} MeloAttachments;

/* Each goes to the note that it is anchored to or, failing that, to the nearest in time. */
MeloAttachments *melo_attachments_new(const MeloScore *score, const MeloTier *carrier);
void melo_attachments_free(MeloAttachments *attachments);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MeloAttachments, melo_attachments_free)

/* NULL past the last. */
const MeloEvent *melo_attached_ornament(const MeloAttachments *attachments, const MeloEvent *note,
                                        guint index);
/* With its footnote number, if it has one. NULL when the note has no syllable in that verse. */
const char *melo_attached_syllable(const MeloAttachments *attachments, const MeloEvent *note, guint verse);
