/* Which svara a stretch of the melody is. */
#pragma once

#include "analysis/karnatic/library.h"
#include "learn/network.h"

typedef struct {
    const MeloMelody *melody;
    const MeloRaga *raga;
    const MeloNetwork *network; /* NULL for the published method */
    const MeloShelf *own;       /* the user's forms, or NULL */
    GArray *forms;              /* for naive Bayes */
    MeloSuccessions follows;    /* the chance of each letter after each two */
    float follows_one[MELO_LETTER_COUNT + 1][MELO_LETTER_COUNT];
} MeloNamer;

/* A chance for each of the raga's svaras, in the raga's order. */
typedef struct {
    float of[MELO_SVARA_COUNT];
} MeloChances;

/* `own` may be NULL. What is passed in must outlast the namer. */
MeloNamer *melo_namer_new(const MeloMelody *melody, const MeloRaga *raga, const MeloLibrary *own,
                          bool published, GError **error);
void melo_namer_free(MeloNamer *namer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MeloNamer, melo_namer_free)

/* Judges each stretch by its curve alone. Any thread. */
void melo_namer_judge(const MeloNamer *namer, const MeloStretch *stretches, gsize count,
                      MeloChances *chances);
/* The chance of each letter, whichever its variety. */
void melo_namer_letters(const MeloNamer *namer, const MeloChances *chances, float *letters);

/* Names the machine's events, which are in time order, from their curves and two neighbours each way: label,
 * pitch, octave, confidence and other readings. Other events keep their names and serve as neighbours. */
bool melo_namer_name(const MeloNamer *namer, GArray *events, MeloProgress *progress, GError **error);

/* Makes an event this svara, in the octave where it was sung. */
void melo_event_set_svara(MeloEvent *event, const MeloMelody *melody, int svara);
