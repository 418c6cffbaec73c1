/* Music as it stands on staves, ready for LilyPond, MusicXML, ABC or the screen: a part for each tier of
 * music, filled from the first bar to the last with chords and rests of plain note values. */
#pragma once

#include "score/attachments.h"
#include "score/bars.h"
#include "score/signs.h"
#include "score/spelling.h"

enum {
    MELO_WHOLE_NOTE = 4096,
    MELO_MOST_HEADS = 6,
    MELO_MOST_ORNAMENTS = 4
};

typedef enum {
    MELO_HEAD_PLAIN,
    MELO_HEAD_CROSS,
    MELO_HEAD_DIAMOND
} MeloHeadShape;

typedef struct {
    const MeloEvent *event;
    MeloSpelling pitch;
    MeloHeadShape shape;
    bool continues, is_tied; /* from the chord before, and to the next */
} MeloHead;

typedef struct {
    guint bar;
    gint64 start, length; /* in ticks */
    int value, dots;      /* as written, in parts of MELO_WHOLE_NOTE */
    int actual, normal;   /* its tuplet, or 0 */
    bool starts_tuplet, ends_tuplet;
    int head_count; /* 0 for a rest */
    MeloHead heads[MELO_MOST_HEADS];
    const MeloEvent *attack; /* the first event that starts here, or NULL */
    /* Its marks; each may be NULL. */
    const MeloEvent *grace, *ornaments[MELO_MOST_ORNAMENTS + 1];
    MeloSpelling grace_pitch;
    const char *dynamic;
    const char *above; /* its label, its cents and its footnote numbers */
    int hairpin;       /* 1 starts a crescendo and -1 a diminuendo */
    bool ends_hairpin;
} MeloChord;

typedef struct {
    const MeloTier *tier;
    MeloSpeller speller;
    MeloAttachments *attachments;
    GArray *chords;
} MeloPart;

typedef struct {
    const MeloScore *score;
    MeloBars *bars;
    guint part_count;
    MeloPart *parts;
} MeloStaves;

/* A time signature, and the note value of one beat. */
typedef struct {
    int count, unit;
    int beat_value;
    gint64 length; /* of a full bar, in ticks */
} MeloSignature;

/* Fails when the score has no notes or strokes. `notes` may be NULL. */
MeloStaves *melo_staves_new(const MeloScore *score, GString *notes, GError **error);
void melo_staves_free(MeloStaves *staves);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MeloStaves, melo_staves_free)

static inline MeloChord *melo_chord_at(const MeloPart *part, guint index)
{
    return &g_array_index(part->chords, MeloChord, index);
}

static inline bool melo_chord_ends_bar(const MeloPart *part, guint index)
{
    return index + 1 == part->chords->len ||
           melo_chord_at(part, index + 1)->bar != melo_chord_at(part, index)->bar;
}

/* The beams or flags that it carries. */
static inline int melo_chord_beams(const MeloChord *chord)
{
    return chord->head_count ? MAX(0, (int)log2(MELO_WHOLE_NOTE / 4.0 / chord->value)) : 0;
}

/* Whether a beam joins the chord to the one after it. */
bool melo_staves_beamed(const MeloStaves *staves, const MeloPart *part, guint index);
MeloSignature melo_bar_signature(const MeloBar *bar);
/* Whether a bar needs its signature stated: it differs from that of the bar before. */
bool melo_staves_signature_changes(const MeloStaves *staves, guint index);
/* The beats a minute to state at a bar, or 0. In a free bar it is the nominal pulse. */
int melo_staves_tempo(const MeloStaves *staves, guint index);
/* The section headings to stand over a bar, or NULL. */
char *melo_staves_sections(const MeloStaves *staves, guint index);
/* The translations that start in a bar, or NULL. */
char *melo_staves_translation(const MeloStaves *staves, guint index);
/* From when a bar answers for what is marked in time: a little before it starts. */
MeloTime melo_staves_bar_claim(const MeloStaves *staves, guint index);
/* What a reader must know of the written pitch, or NULL. Interned. */
const char *melo_part_transposition(const MeloPart *part);
/* Says, for a format that holds only what is written, what it leaves behind. */
void melo_staves_note_losses(const MeloStaves *staves, GString *notes);
