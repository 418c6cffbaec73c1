/* The likeliest place in the bar of each attack, by a hidden Markov model over place and tempo. */
#pragma once

#include "base/progress.h"
#include "document/metre.h"

typedef struct {
    double seconds;
    guint tone;
    int pitch;   /* in quarters of a semitone */
    bool is_cut; /* and not within a roll, whose cut falls off the beat */
} MeloAttack;

/* Fills `positions` with beats counted from the first attack's bar line, and returns the log likelihood of
 * the intervals between the attacks. There are at least two. Minus infinity once cancelled. */
double melo_bar_path(const MeloAttack *attacks, int count, const MeloMetre *metre, double *positions,
                     const MeloProgress *progress);
