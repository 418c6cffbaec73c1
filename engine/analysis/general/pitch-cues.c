#include "analysis/general/pitch-cues.h"

#include "dsp/pitch.h"
#include "dsp/statistics.h"

enum {
    RATE = MELO_PITCH_RATE,
    HOP = MELO_PITCH_HOP,
    BANDS = MELO_PITCH_CUE_BANDS,
    NEARBY_FRAMES = 15
};

/* Boersma takes three; four halve the errors in glides on the labelled singing. */
#define WINDOW_PERIODS 4.0
#define SHORTEST_WINDOW_SECONDS 0.024
/* Noise lifts the multiples of a period as often as the period, so the higher octave gets more favour than
 * Boersma gave it. Chosen on spoiled singing and flute. */
#define OCTAVE_FAVOUR 0.05f

static double window_periods(const MeloPitchRange *range)
{
    return fmax(WINDOW_PERIODS, SHORTEST_WINDOW_SECONDS * range->lowest_hz);
}

int melo_pitch_cues_margin(const MeloPitchRange *range)
{
    return (int)(window_periods(range) * RATE / range->lowest_hz);
}

/* In steps of 20 dB, down to 70 dB below the recording's level. */
static float log_level(float power)
{
    return 0.2171f * logf(power + 1e-7f);
}

static float level_of(const float *first, int count)
{
    return log_level(melo_dot(first, first, count) / count);
}

/* The correlation of one period with the next, which a note's first and last frames still have. */
static float brief_strength(const float *centre, float hz)
{
    const int lag = (int)lroundf(ceilf(hz / 250) * RATE / hz), count = MAX(lag, HOP);
    const float *one = centre - (count + lag) / 2, *other = one + lag;
    return melo_dot(one, other, count) /
           sqrtf(melo_dot(one, one, count) * melo_dot(other, other, count) + 1e-12f);
}

static void describe_sound(const MeloPitchFinder *finder, const float *centre, const float *whole,
                           MeloPitchCues *cues)
{
    static const float edges_hz[BANDS + 1] = {0, 90, 400, 1200, 3200, 7000};
    float powers[BANDS], total = 1e-12f;
    for (int b = 0; b < BANDS; b++)
        total += powers[b] = melo_pitch_finder_power(finder, edges_hz[b], edges_hz[b + 1]);
    for (int b = 0; b < BANDS; b++)
        cues->bands[b] = 1 + log_level(powers[b] / total + 1e-4f);
    cues->level = level_of(centre - HOP, 2 * HOP);
    cues->before = 4 * (level_of(centre - HOP, HOP) - cues->level);
    cues->after = 4 * (level_of(centre, HOP) - cues->level);
    cues->kept = whole == centre ? 0 : 2 * fminf(0, cues->level - level_of(whole - HOP, 2 * HOP));
}

/* The path is voiced wherever it can be: the network has the last word. */
static void choose_pitches(const MeloPitchFrame *candidates, gsize frames, float *hz, MeloPitchCues *cues)
{
    const MeloPitchCosts costs = {.voicing_threshold = 0.2f,
                                  .silence_rms = 0.002f,
                                  .octave_jump_cost = 0.5f,
                                  .voicing_change_cost = 0.3f};
    g_autofree MeloPitchFrame *favoured = g_memdup2(candidates, frames * sizeof *candidates);
    for (gsize i = 0; i < frames; i++)
        for (int c = 0; c < MELO_PITCH_CANDIDATES && favoured[i].hz[c] > 0; c++)
            favoured[i].strength[c] += OCTAVE_FAVOUR * log2f(favoured[i].hz[c] / 250);
    g_autofree gint8 *path = melo_pitch_path(favoured, frames, &costs);
    for (gsize i = 0; i < frames; i++) {
        const int chosen = MAX(0, path[i]);
        hz[i] = candidates[i].hz[chosen];
        cues[i].strength = 4 * candidates[i].strength[chosen] - 2.5f;
        cues[i].best_strength = 4 * candidates[i].strength[0] - 2.5f;
    }
}

void melo_pitch_cues(const float *melody, const float *whole, gsize frames, const MeloPitchRange *range,
                     float *hz, MeloPitchCues *cues)
{
    g_autoptr(MeloPitchFinder) finder =
        melo_pitch_finder_new(RATE, range->lowest_hz, range->highest_hz, window_periods(range));
    g_autofree MeloPitchFrame *candidates = g_new(MeloPitchFrame, frames);
    for (gsize i = 0; i < frames; i++) {
        cues[i] = (MeloPitchCues){0};
        melo_pitch_finder_next(finder, melody + i * HOP, &candidates[i]);
        describe_sound(finder, melody + i * HOP, whole + i * HOP, &cues[i]);
    }
    choose_pitches(candidates, frames, hz, cues);
    for (gsize i = 0; i < frames; i++) {
        for (gsize near = i - MIN(i, NEARBY_FRAMES); near < MIN(frames, i + NEARBY_FRAMES + 1); near++)
            cues[i].below_nearby = MAX(cues[i].below_nearby, cues[near].level - cues[i].level);
        const float semitones = i && hz[i] > 0 && hz[i - 1] > 0 ? 12 * log2f(hz[i] / hz[i - 1]) : 12;
        cues[i].glide = fabsf(semitones) < 3 ? CLAMP(2 * semitones, -2, 2) : 0;
        cues[i].leap = logf(0.2f + fminf(fabsf(semitones), 12));
        cues[i].height = hz[i] > 0 ? log2f(MIN(hz[i], 800) / 250) : 0;
        cues[i].brief_strength = hz[i] > 0 ? 3 * brief_strength(melody + i * HOP, hz[i]) - 2 : -2;
    }
}
