/* A tuning names pitches: a reference, a scale that repeats from it, and a way to spell the result.
 * It is a plain value, and no event depends on it. */
#pragma once

#include "base/base.h"

enum {
    MELO_MAX_DEGREES = 1200
};

typedef enum {
    MELO_NAMING_LETTERS,
    MELO_NAMING_SARGAM,
    MELO_NAMING_SOLFEGE,
    MELO_NAMING_DEGREES,
    MELO_NAMING_KARNATIC, /* sargam with its southern names */

    MELO_NAMING_COUNT
} MeloNaming;

/* Scales are interned like text: immutable, never freed, and equal only when they are one. */
typedef struct {
    const char *name;
    int count;
    double period_cents; /* 1200 for a scale that repeats at the octave */
    const double *cents; /* rising from 0, all below the period */
} MeloScale;

typedef struct {
    double reference_hz; /* degree 0: the tonic, or a concert pitch */
    const MeloScale *scale;
    MeloNaming naming;
} MeloTuning;

/* Folds the degrees into the period, sorts them, adds 0 and drops repeats. */
const MeloScale *melo_scale_intern(const char *name, const double *cents, int count, double period_cents);
const MeloScale *melo_scale_equal(int divisions);

static inline bool melo_naming_is_sargam(MeloNaming naming)
{
    return naming == MELO_NAMING_SARGAM || naming == MELO_NAMING_KARNATIC;
}

/* For an axis with no tuning: the roundest first, each to be taken times any power of ten. Ends with 0. */
extern const int melo_round_hertz[];

/* Twelve equal steps from A at 440 Hz, named with letters. */
MeloTuning melo_tuning_default(void);
bool melo_tuning_equal(const MeloTuning *a, const MeloTuning *b);

/* Steps count scale degrees from the reference, through any number of periods, and may be negative. */
int melo_tuning_nearest_step(const MeloTuning *tuning, double hz);
double melo_tuning_step_hz(const MeloTuning *tuning, int step);

/* The interned name of a step, such as "F♯4" or "Ga′". */
const char *melo_tuning_step_name(const MeloTuning *tuning, int step);
/* That of the step nearest to a pitch. */
const char *melo_tuning_nearest_name(const MeloTuning *tuning, double hz);
/* The interned name of a pitch with its distance in cents, such as "F♯4 −12". */
const char *melo_tuning_name(const MeloTuning *tuning, double hz);
/* The pitch of a name as the functions above write it, with # and b for ♯ and ♭; 0 for other text. */
double melo_tuning_parse_name(const MeloTuning *tuning, const char *name);

const char *melo_naming_id(MeloNaming naming);
bool melo_naming_parse(const char *id, MeloNaming *naming);
