/* A score's time as written: one run of bars, metred or free, on which every tier has its places.
 * Ticks count from the first bar. A free bar has a nominal beat of four steps, which is never shown. */
#pragma once

#include "score/quantise.h"
#include "score/score.h"

enum {
    MELO_FREE_STEP = MELO_TICKS_PER_BEAT / 4,
    /* A pulse with no metre is grouped only to fill lines, and shows no bar lines. */
    MELO_PULSES_IN_A_BAR = 8
};

typedef struct {
    MeloTime from_us, to_us;
    gint64 start, length; /* in ticks */
    bool free;
    bool opens;             /* the first of a free passage, a metre or a plain pulse */
    const MeloMetre *metre; /* NULL when free, or on a plain pulse */
    gint64 first_beat;      /* in the grid */
    int first_place;        /* in the cycle */
} MeloBar;

typedef struct {
    const MeloScore *score;
    GArray *bars;
    MeloTime step_us;
    gint64 length;
} MeloBars;

typedef struct {
    const MeloEvent *event;
    gint64 start, end; /* in a view, the start may be negative */
} MeloPlaced;

/* The bars that the tiers need: cycles, or parts of them where they have more than `most_beats`. */
MeloBars *melo_bars_new(const MeloScore *score, const MeloTier *const *tiers, guint tier_count,
                        int most_beats);
void melo_bars_free(MeloBars *bars);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MeloBars, melo_bars_free)

static inline const MeloBar *melo_bar_at(const MeloBars *bars, guint index)
{
    return &g_array_index(bars->bars, MeloBar, index);
}

/* The index of the bar that holds the tick or time, or of the nearest. There must be a bar. */
guint melo_bars_find(const MeloBars *bars, gint64 tick);
guint melo_bars_find_time(const MeloBars *bars, MeloTime time_us);
MeloTime melo_bars_time(const MeloBars *bars, gint64 tick);

/* A MeloPlaced for each of the tier's events in the score, in order of start. */
GArray *melo_bars_place(const MeloBars *bars, const MeloTier *tier);

gint64 melo_common_divisor(gint64 a, gint64 b);
