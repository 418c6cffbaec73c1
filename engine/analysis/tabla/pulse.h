/* The finest steady pulse under a run of strokes, and how well a theka explains what is played on it. */
#pragma once

#include "analysis/tabla/bols.h"
#include "document/metre.h"

typedef struct {
    double seconds;
    float families[MELO_FAMILY_COUNT]; /* chances */
} MeloHeardStroke;

typedef struct {
    double seconds;
    const MeloHeardStroke *stroke; /* NULL for a rest */
} MeloPulse;

typedef struct {
    GArray *pulses;  /* of MeloPulse */
    double period;   /* their mean spacing, in seconds */
    double evidence; /* the log likelihood of the strokes' timing, and of those that fall between pulses */
} MeloPulseTrack;

/* Follows a pulse of about this period through at least one stroke. The caller frees `pulses`. */
MeloPulseTrack melo_pulse_follow(const MeloHeardStroke *strokes, gsize count, double period);

/* What is expected on each pulse of an avartan. */
typedef struct {
    const MeloMetre *metre; /* NULL for bare matras, with no theka */
    int per_matra, length;  /* in pulses */
    guint8 *expected;
} MeloTheka;

/* `bols` is typed notation, or NULL for any playing at all. The caller frees `expected`. */
MeloTheka melo_theka_new(const MeloMetre *metre, const char *bols, int per_matra);

/* The log likelihood of what is played on the pulses, given that each place in the avartan is played much
 * alike every time, and probably as the theka has it. `places`, unless NULL, receives each pulse's place, and
 * `agreement` the share of the theka's strokes that were heard as written. */
double melo_theka_evidence(const MeloTheka *theka, const GArray *pulses, int *places, double *agreement);
