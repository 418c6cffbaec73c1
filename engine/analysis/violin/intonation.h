/* How the notes of any tier lie about the degrees of a tuning. */
#pragma once

#include "document/document.h"

/* Cents count from the degree. */
typedef struct {
    int degree;
    gsize count;
    float lowest, lower_quartile, median, upper_quartile, highest, deviation;
    MeloId furthest; /* the note furthest from the median */
} MeloIntonation;

/* A MeloIntonation for each degree that some note is nearest to, in rising order. With an empty range, of
 * the whole tier. */
GArray *melo_measure_intonation(const MeloTier *tier, const MeloTuning *tuning, MeloTime from_us,
                                MeloTime to_us);
