/* Bols as people type them: a word for each matra, shared equally among its syllables, with "-" for a rest.
 */
#pragma once

#include "analysis/tabla/bols.h"
#include "document/grid.h"

typedef struct {
    const char *text;     /* interned: in Latin letters, or as typed when it is unknown */
    MeloBol bol;          /* MELO_BOL_NONE when it is unknown */
    gsize offset, length; /* in the text, in bytes */
    int line;             /* from 1 */
    int matra, part, parts;
} MeloTypedBol;

typedef struct {
    GArray *bols; /* of MeloTypedBol */
    int matras;
    const char *settings; /* a detail of the lines such as "tala: tintal" */
} MeloTyped;

/* Bars and commas are passed over, and "#" starts a comment. The text is valid UTF-8. */
MeloTyped *melo_typed_parse(const char *text);
void melo_typed_free(MeloTyped *typed);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MeloTyped, melo_typed_free)

/* Adds the tiers "bols", "beats" and, unless `metre` is NULL, "tala", and returns the first. An unknown bol
 * keeps its place, with no confidence and a comment. */
MeloTier *melo_typed_add_tiers(const MeloTyped *typed, const MeloMetre *metre, double bpm,
                               MeloDocument *document);

/* A matra as it is written. Where there is no pulse, it is one word instead. */
typedef struct {
    MeloTime from_us, to_us;
    const MeloMetre *metre; /* or NULL */
    int place;              /* in the avartan, from 0 */
    gsize first, count;     /* its strokes in the tier */
    int parts;
    guint slots; /* where in MeloMatras.slots its parts start */
} MeloMatra;

typedef struct {
    GArray *matras; /* of MeloMatra */
    GArray *slots;  /* of gssize: a stroke's index in the tier, or -1 for a rest */
    MeloEvents *events;
} MeloMatras;

MeloMatras *melo_matras_new(const MeloDocument *document, const MeloTier *bols);
void melo_matras_free(MeloMatras *matras);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MeloMatras, melo_matras_free)

static inline const MeloMatra *melo_matras_at(const MeloMatras *matras, gsize index)
{
    return index < matras->matras->len ? &g_array_index(matras->matras, MeloMatra, index) : NULL;
}

/* The index of the last that starts by this time, or 0. */
gsize melo_matras_find(const MeloMatras *matras, MeloTime time_us);
/* NULL for a rest. */
const MeloEvent *melo_matra_stroke(const MeloMatras *matras, const MeloMatra *matra, int part);
/* Interned: the stroke's spelling, or the sign of a rest. */
const char *melo_matra_syllable(const MeloMatras *matras, const MeloMatra *matra, int part, bool devanagari);
/* What comes between a matra and the one before: a space, a bar or a new line. */
const char *melo_matra_separator(const MeloMatra *matra);
