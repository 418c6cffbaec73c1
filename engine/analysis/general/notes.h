/* From marked frames to notes: where each lies, its pitch, and the grounds for trusting it. */
#pragma once

#include "analysis/general/note-marks.h"

typedef struct {
    gsize first, end; /* frames */
} MeloNoteSpan;

/* What the confidence is worked out from. */
typedef struct {
    float start, sharpness; /* of the mark where it starts */
    float rival;            /* the highest start within it */
    float steadiness, centred, length, inside, after_gap;
    float scoop;   /* how far from its pitch it starts */
    float lead_in; /* how long the voice sounds before it, outside any note */
    float drift;   /* between the pitches of its halves */
    float repeat;  /* how much the voice before it was on the same pitch, with no break */
    float lone;    /* the share of the time around it with no note */
} MeloNoteGrounds;

/* A MeloNoteSpan for each note, in order and not overlapping. */
GArray *melo_note_spans(const MeloCurve *pitch, const MeloNoteMark *marks);

/* Sets the note's pitch and its other readings, with the share of the span that each fills as its
 * confidence. `marks` may be NULL. A span with no voiced frame gets 0 Hz. */
void melo_note_name(const MeloCurve *pitch, const MeloNoteMark *marks, MeloNoteSpan span, MeloEvent *note);

/* Of a note just named. */
MeloNoteGrounds melo_note_grounds(const MeloCurve *pitch, const MeloNoteMark *marks, MeloNoteSpan span,
                                  const MeloEvent *note);

/* For training: a row of start, end, Hz and MeloNoteGrounds for each note that the option "network" finds
 * alone, from the pitch track alone with the option "deaf". */
MeloCurve *melo_note_ground_features(const MeloAnalysis *analysis, GError **error);
