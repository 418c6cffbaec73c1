/* Metres and talas: how beats gather into divisions and a cycle. They come from the key files in the data
 * folder "metres", shipped and the user's own. A metre is immutable and never freed. */
#pragma once

#include "base/base.h"

enum {
    MELO_MAX_DIVISIONS = 64,
    MELO_MAX_CYCLE_BEATS = 256
};

typedef struct {
    const char *id;        /* as stored in documents: "tintal", "6/8", "2+2+3" */
    const char *name;      /* for people */
    const char *tradition; /* "hindustani", "karnatic", "irish" and so on, or "" */
    int beats;             /* in a cycle */
    int division_count;
    int divisions[MELO_MAX_DIVISIONS];     /* beats in each vibhag, anga or group */
    const char *marks[MELO_MAX_DIVISIONS]; /* each division's clap or wave sign, or "" */
    int subdivision;                       /* the usual parts of a beat: 2, or 3 in a jig */
    int written_unit; /* on a staff a beat is this note value (4 is a crotchet), dotted when `subdivision` is
                         3 */
    bool swung;       /* pairs are played long and short, and written even */
    const char *detail; /* every other key of its group, such as "theka", as in base/detail.h */
} MeloMetre;

/* By id, name or alias, whatever the case and accents; or spelt out as "7", "3/4", "6/8" or "2+2+3".
 * NULL when it is none of these. */
const MeloMetre *melo_metre_find(const char *text);

/* Every metre of the data files, in their order; NULL past the end. */
const MeloMetre *melo_metre_at(guint index);

/* What was wrong in the data files, a line for each fault, or NULL. */
const char *melo_metre_faults(void);

/* The division that starts at `beat`, counted from 0 in the cycle; -1 when none does. */
int melo_metre_division_at(const MeloMetre *metre, int beat);

/* The divisions as "4+4+4+4". Interned. */
const char *melo_metre_divisions_text(const MeloMetre *metre);
