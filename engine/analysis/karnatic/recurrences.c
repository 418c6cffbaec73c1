#include "analysis/karnatic/recurrences.h"

#include "analysis/karnatic/melody.h"

enum {
    STRIDE = 3,
    LEAST_STEPS = 8,
    MOST_STEPS = 1000,
    MOST_FOUND = 200
};

/* In semitones. Checked on the phrases that recur in two concert kritis. */
#define FARTHEST 2.5f
#define UNHEARD 1.2f
#define WARP_COST 0.25f
#define MATCH_BELOW 0.72f

typedef struct {
    float cost;
    int first;
} Path;

static float apart(const MeloMelody *melody, int a, int b)
{
    if (!melody->voiced[a] || !melody->voiced[b])
        return melody->voiced[a] == melody->voiced[b] ? UNHEARD / 2 : UNHEARD;
    return MIN(FARTHEST, fabsf(melo_fold_semitones(melody->semitones[a] - melody->semitones[b])));
}

static Path cheaper(Path a, Path b, float extra)
{
    return b.cost + extra < a.cost ? (Path){b.cost + extra, b.first} : a;
}

/* The cheapest path of the whole phrase that ends at each step of the melody. */
static Path *warp(const MeloMelody *melody, int first, int length, int steps, MeloProgress *progress,
                  GError **error)
{
    g_autofree Path *rows = g_new0(Path, 3 * (gsize)steps);
    for (int q = 0; q < length; q++) {
        if (!melo_progress_check(progress, error))
            return NULL;
        melo_progress_report(progress, (double)q / length);
        Path *row = rows + (gsize)(q % 3) * steps;
        const Path *last = rows + (gsize)((q + 2) % 3) * steps,
                   *earlier = rows + (gsize)((q + 1) % 3) * steps;
        for (int i = 0; i < steps; i++) {
            const float here = apart(melody, first + q * STRIDE, i * STRIDE);
            Path best = q == 0 ? (Path){0, i} : i > 0 ? last[i - 1] : (Path){INFINITY, 0};
            if (q > 0 && i > 1)
                best = cheaper(best, last[i - 2], WARP_COST);
            if (q > 1 && i > 0)
                best = cheaper(best, earlier[i - 1], here + WARP_COST);
            row[i] = (Path){best.cost + here, best.first};
        }
    }
    return g_memdup2(rows + (gsize)((length - 1) % 3) * steps, steps * sizeof(Path));
}

GArray *melo_find_recurrences(const MeloCurve *pitch, MeloTime from_us, MeloTime to_us,
                              MeloProgress *progress, GError **error)
{
    g_autoptr(MeloMelody) melody =
        melo_melody_new(pitch, NULL, 440, pitch->start_us, melo_curve_time(pitch, pitch->frames));
    const MeloStretch phrase = {melo_melody_frame(melody, from_us), melo_melody_frame(melody, to_us)};
    const int length = (phrase.end - phrase.first) / STRIDE, steps = melody->frames / STRIDE;
    if (melo_melody_count_voiced(melody, phrase) < LEAST_STEPS * STRIDE || length > MOST_STEPS) {
        melo_fail(error, MELO_ERROR_USAGE, _("Select a sung phrase of up to 30 seconds"));
        return NULL;
    }
    g_autofree Path *ends = warp(melody, phrase.first, length, steps, progress, error);
    if (!ends)
        return NULL;
    GArray *found = melo_event_array_new();
    for (MeloStretch taken = {phrase.first / STRIDE, phrase.end / STRIDE}; found->len < MOST_FOUND;) {
        int best = 0;
        for (int i = 0; i < steps; i++) {
            if (4 * (MIN(i, taken.end) - MAX(ends[i].first, taken.first)) > length / 2)
                ends[i].cost = INFINITY;
            best = ends[i].cost < ends[best].cost ? i : best;
        }
        const float cost = ends[best].cost / (float)length;
        if (cost >= MATCH_BELOW)
            break;
        taken = (MeloStretch){ends[best].first, best + 1};
        const MeloEvent event = {.start_us = melo_melody_time(melody, taken.first * STRIDE),
                                 .end_us = melo_melody_time(melody, taken.end * STRIDE),
                                 .confidence = 1 - 0.5 * cost / MATCH_BELOW};
        g_array_append_val(found, event);
    }
    g_array_sort(found, (GCompareFunc)melo_event_compare);
    return found;
}
