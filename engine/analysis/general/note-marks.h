/* The networks' view of a melody: the chance that a note starts at each frame, and that one is sounding. */
#pragma once

#include "analysis/general/note-cues.h"

enum {
    MELO_NOTE_NETWORKS = 4
};

typedef struct {
    float start, inside;
} MeloNoteMark;

/* A mark for each frame of `pitch` (see melo_note_cues), as the mean of `count` networks from `first`. */
MeloNoteMark *melo_note_marks(const MeloCurve *pitch, const MeloCurve *timbre, int first, int count,
                              MeloProgress *progress, GError **error);
