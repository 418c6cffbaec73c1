/* Violin notes on their way to becoming events, and the stages that make and describe them. */
#pragma once

#include "analysis/violin/voices.h"

typedef struct {
    gsize first;    /* the frame it starts in */
    GArray *voices; /* a MeloViolinVoice for each frame */
    float hz, confidence;
    float attack;        /* the chance of a start at its beginning */
    float trill_hz;      /* the upper note of a trill, or 0 */
    float trill_rate_hz; /* its alternations a second */
    bool repeats;        /* the note before it, with no rest between */
    guint tried_frames;  /* its length when a retrace was last tried */
    bool retraced;       /* its vibrato was measured through the short window */
    bool in_chord, dropped;
} MeloViolinNote;

GArray *melo_violin_note_array_new(void);
/* Sets the pitch, the attack and the confidence from the voices. */
void melo_violin_note_measure(MeloViolinNote *note);
/* Carries the note on through `later`, which is marked as dropped. */
void melo_violin_note_absorb(MeloViolinNote *note, MeloViolinNote *later);
/* Removes the dropped notes and puts the rest in time order. */
void melo_violin_notes_tidy(GArray *notes);

static inline MeloViolinNote *melo_violin_note_at(const GArray *notes, gsize index)
{
    return &g_array_index(notes, MeloViolinNote, index);
}

static inline MeloViolinVoice *melo_violin_note_voices(const MeloViolinNote *note)
{
    return (MeloViolinVoice *)(gpointer)note->voices->data;
}

static inline gsize melo_violin_note_end(const MeloViolinNote *note)
{
    return note->first + note->voices->len;
}

/* In frames; negative by the size of the gap when they do not meet. */
static inline gssize melo_violin_notes_overlap(const MeloViolinNote *a, const MeloViolinNote *b)
{
    return (gssize)MIN(melo_violin_note_end(a), melo_violin_note_end(b)) - (gssize)MAX(a->first, b->first);
}

/* Follows each string through the frames and cuts its sound into notes. */
GArray *melo_violin_segment(const MeloCurve *heard);
/* Measures again the pitch of each lone note that has a wide vibrato, unless it was tried at this length. */
void melo_violin_retrace(const MeloAnalysis *analysis, const MeloCurve *heard, GArray *notes);
/* Joins the pieces of a held note, and drops the scraps round a rough start. */
void melo_violin_mend(GArray *notes);
/* Drops ring and false octaves, and leaves at most two notes at a time. */
void melo_violin_settle_stops(GArray *notes);
/* Makes each quick alternation of two neighbouring notes one note with a trill. */
void melo_violin_join_trills(GArray *notes);
/* Adds the slides, trill and vibrato of a note, which has been stored as `event`. */
void melo_violin_add_ornaments(const GArray *notes, gsize index, const MeloEvent *event, MeloDocument *result,
                               MeloId tier);
