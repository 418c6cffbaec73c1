/* Agreement between two tiers. */
#pragma once

#include "document/document.h"

typedef enum {
    MELO_AGREES,
    MELO_NAMED_OTHERWISE,
    MELO_ONLY_IN_FIRST,
    MELO_ONLY_IN_SECOND,
    MELO_VERDICT_COUNT
} MeloVerdict;

/* An absent side has id 0 and an empty name. The names are interned. */
typedef struct {
    MeloVerdict verdict;
    MeloTime time_us;
    MeloId ids[2];
    const char *names[2];
} MeloPairing;

typedef struct {
    const char *names[2];
    guint count;
} MeloConfusion;

typedef struct {
    guint counts[MELO_VERDICT_COUNT];
    GArray *pairings;   /* of MeloPairing, in time order */
    GArray *confusions; /* of MeloConfusion, the commonest first */
} MeloComparison;

/* Pairs events one to one that start within the window, agreeing and nearer ones first. Two agree when
 * their labels are alike but for case, or, if either has no label, their pitches lie within 50 cents.
 * Pitches are named in `tuning`. */
MeloComparison *melo_compare(const MeloEvents *first, const MeloEvents *second, const MeloTuning *tuning,
                             MeloTime window_us);
void melo_comparison_free(MeloComparison *comparison);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MeloComparison, melo_comparison_free)

/* The F-measure of the times alone, or of times and names. Two empty tiers agree fully. */
double melo_comparison_f(const MeloComparison *comparison, bool with_names);
