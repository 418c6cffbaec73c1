#include "analysis/whistle/pulse.h"

#include "analysis/whistle/bar-path.h"

/* A longer wait for the next note ends a passage, and a shorter passage shows no metre. */
#define PAUSE_SECONDS 2.0

enum {
    FEWEST_ATTACKS = 16
};

/* For each attack, in nats. The first is the worth of a melody that repeats exactly, the second is how much
 * better than free time a metre must explain the notes. Both were checked on the recordings that the networks
 * learnt from. */
#define REPETITION_WEIGHT 1.5
#define LEAST_GAIN (-0.15)

typedef struct {
    const MeloMetre *metre;
    double *positions;
    double likelihood, score;
} Reading;

static GArray *list_attacks(const GArray *tones)
{
    GArray *attacks = g_array_new(FALSE, FALSE, sizeof(MeloAttack));
    for (guint i = 0; i < tones->len; i++) {
        const MeloTone *tone = melo_tone_at(tones, i), *before = i ? tone - 1 : NULL;
        if (tone->kind != MELO_TONE_NOTE)
            continue;
        const bool is_graced = before && before->kind != MELO_TONE_NOTE,
                   repeats = is_graced && i > 1 && fabs(melo_cents(tone->hz, tone[-2].hz)) < 70;
        const MeloAttack attack = {melo_seconds((is_graced ? before : tone)->start_us), i,
                                   lround(melo_cents(tone->hz, 440) / 25),
                                   is_graced && before->kind == MELO_TONE_CUT && !repeats};
        g_array_append_val(attacks, attack);
    }
    return attacks;
}

/* The share of notes that are heard again this many beats later. */
static double repeated_share(const MeloAttack *attacks, const double *positions, int count, int beats)
{
    int same = 0, tried = 0;
    for (int i = 0, later = 0; i < count && positions[i] + beats <= positions[count - 1]; i++, tried++) {
        while (later + 1 < count && positions[later + 1] < positions[i] + beats + 0.1)
            later++;
        same += abs(attacks[later].pitch - attacks[i].pitch) <= 2;
    }
    return same / (tried + 8.0);
}

/* Even quavers fit a jig as well as a reel, but a tune's phrases come round after whole bars. */
static double repetition(const MeloAttack *attacks, const double *positions, int count,
                         const MeloMetre *metre)
{
    double sum = 0;
    for (int bars = 2; bars <= 8; bars *= 2)
        sum += repeated_share(attacks, positions, count, bars * metre->beats);
    return sum / 3;
}

/* In free time, intervals are just spread about their mean, on a scale of ratios. */
static double free_likelihood(const MeloAttack *attacks, int count)
{
    double sum = 0, squares = 0;
    for (int i = 1; i < count; i++) {
        const double value = log(MAX(attacks[i].seconds - attacks[i - 1].seconds, 0.01));
        sum += value;
        squares += value * value;
    }
    const double mean = sum / (count - 1), variance = MAX(squares / (count - 1) - mean * mean, 0.3 * 0.3);
    return -sum - (count - 1) * 0.5 * log(2 * G_PI * G_E * variance);
}

static void try_metre(const MeloAttack *attacks, int count, const MeloMetre *metre, Reading *best,
                      const MeloProgress *progress)
{
    g_autofree double *positions = g_new0(double, count);
    const double likelihood = melo_bar_path(attacks, count, metre, positions, progress);
    const double score = likelihood +
                         REPETITION_WEIGHT * count * repetition(attacks, positions, count, metre) +
                         melo_detail_get_number(metre->detail, "odds", 0) * count;
    if (score > best->score) {
        g_free(best->positions);
        *best = (Reading){metre, g_steal_pointer(&positions), likelihood, score};
    }
}

static void add_beats(const MeloAttack *attacks, int count, const Reading *reading, GArray *beats)
{
    const double *positions = reading->positions;
    const guint before = beats->len;
    int i = 0;
    for (int beat = ceil(positions[0]); beat <= positions[count - 1]; beat++) {
        while (i + 2 < count && positions[i + 1] < beat)
            i++;
        const double part =
            positions[i + 1] > positions[i] ? (beat - positions[i]) / (positions[i + 1] - positions[i]) : 0;
        const MeloTime time_us =
            melo_time(attacks[i].seconds + part * (attacks[i + 1].seconds - attacks[i].seconds));
        const MeloEvent event = {
            .start_us = time_us,
            .end_us = time_us,
            .confidence = part == 0 || part == 1 ? 0.85 : 0.75,
            .detail = beats->len == before
                          ? melo_grid_mark_metre(NULL, reading->metre, beat % reading->metre->beats)
                          : NULL};
        g_array_append_val(beats, event);
    }
    if (beats->len < before + 2) {
        g_array_set_size(beats, before);
        return;
    }
    if (before == 0)
        return;
    /* One more beat closes the passage before, and the pause after it is unmetred. */
    const MeloEvent *last = melo_event_array_at(beats, before - 1);
    const MeloTime closing_us =
        last->start_us + MIN(last->start_us - last[-1].start_us, (last[1].start_us - last->start_us) / 2);
    g_array_insert_vals(beats, before,
                        &(MeloEvent){.start_us = closing_us,
                                     .end_us = closing_us,
                                     .confidence = 0.75,
                                     .detail = melo_grid_mark_metre(NULL, NULL, 0)},
                        1);
}

/* In a reel or hornpipe, a triplet is three notes in a beat. */
static void weigh_triplets(const MeloAttack *attacks, int count, const double *positions, GArray *tones)
{
    for (int first = 0, end; first < count; first = end) {
        for (end = first + 1; end < count && floor(positions[end]) == floor(positions[first]);)
            end++;
        const bool is_triplet = end - first == 3 && positions[first] == floor(positions[first]) &&
                                positions[first + 1] - positions[first] < 0.4 &&
                                positions[first + 2] > positions[first + 1];
        for (int i = first; i < end; i++) {
            float *chance = &melo_tone_at(tones, attacks[i].tone)->triplet_chance;
            *chance = is_triplet ? 0.6f + 0.35f * *chance : 0.6f * *chance;
        }
    }
}

static void read_passage(const MeloAttack *attacks, int count, const MeloMetre *given, GArray *tones,
                         GArray *beats, const MeloProgress *progress)
{
    Reading best = {.score = -INFINITY};
    const MeloMetre *metre;
    if (given)
        try_metre(attacks, count, given, &best, progress);
    for (guint i = 0; !given && (metre = melo_metre_at(i)); i++)
        if (g_str_equal(metre->tradition, "irish") && melo_detail_get(metre->detail, "odds"))
            try_metre(attacks, count, metre, &best, progress);
    if (best.metre && (given || best.likelihood > free_likelihood(attacks, count) + LEAST_GAIN * count)) {
        add_beats(attacks, count, &best, beats);
        for (int i = 0; i < count; i++)
            melo_tone_at(tones, attacks[i].tone)->is_on_beat = best.positions[i] == floor(best.positions[i]);
        if (best.metre->swung)
            weigh_triplets(attacks, count, best.positions, tones);
    }
    g_free(best.positions);
}

GArray *melo_wind_find_beats(GArray *tones, const MeloMetre *metre, const MeloProgress *progress)
{
    g_autoptr(GArray) list = list_attacks(tones);
    const MeloAttack *attacks = (const MeloAttack *)(gpointer)list->data;
    GArray *beats = melo_event_array_new();
    for (guint first = 0, end; first < list->len; first = end) {
        for (end = first + 1;
             end < list->len && attacks[end].seconds - attacks[end - 1].seconds < PAUSE_SECONDS;)
            end++;
        if (end - first >= (metre ? 4 : FEWEST_ATTACKS))
            read_passage(attacks + first, end - first, metre, tones, beats, progress);
    }
    return beats;
}
