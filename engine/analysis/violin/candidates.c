/* Pitches worth a closer look, from harmonic sums over a frame's partials. It errs on the generous side. */
#include "analysis/violin/partials.h"
#include "dsp/statistics.h"

enum {
    STEP_CENTS = 10,
    PITCHES = 560,
    SPREAD = 3,
    PLACES = PITCHES + 440
};

/* Steps from a pitch to each harmonic, and the harmonic's share, k to the power of -0.6. */
static const int offsets[MELO_VIOLIN_HARMONICS] = {0, 120, 190, 240, 279, 310, 337, 360, 380, 399, 415, 430};
static const float shares[MELO_VIOLIN_HARMONICS] = {1,    .66f, .52f, .44f, .38f, .34f,
                                                    .31f, .29f, .27f, .25f, .24f, .23f};

#define LEAST_SALIENCE 0.3f
#define LEAST_LEADER_SHARE 0.1f /* of the best, for a pitch that explains partials of its own */
#define LEAST_RIVAL_SHARE 0.45f /* and for one that does not */

MELO_VECTORISED static void sum_harmonics(const MeloViolinFrame *frame, const float *places,
                                          const bool *taken, float *sums)
{
    float axis[PLACES] = {0};
    for (int p = 0; p < frame->count; p++)
        for (int i = MAX(0, (int)places[p] - SPREAD + 1); !taken[p] && i <= (int)places[p] + SPREAD; i++) {
            const float distance = (i - places[p]) / SPREAD,
                        value = frame->partials[p].weight * (1 - distance * distance);
            axis[i] = MAX(axis[i], value);
        }
    memset(sums, 0, PITCHES * sizeof(float));
    for (int k = 0; k < MELO_VIOLIN_HARMONICS; k++)
        for (int i = 0; i < PITCHES; i++)
            sums[i] += shares[k] * axis[i + offsets[k]];
}

static MeloViolinCandidate candidate_at(const MeloViolinFrame *frame, const float *sums, int step)
{
    const float hz = MELO_VIOLIN_LOWEST_HZ * exp2f(step * STEP_CENTS / 1200.0f);
    return (MeloViolinCandidate){melo_violin_fit_pitch(frame, hz, 0), sums[step]};
}

static void offer(MeloViolinFrame *frame, MeloViolinCandidate fresh)
{
    for (int i = 0; i < MELO_VIOLIN_MAX_CANDIDATES; i++) {
        MeloViolinCandidate *held = &frame->candidates[i];
        if (held->hz == 0)
            *held = fresh;
        if (fabsf(held->hz - fresh.hz) < 0.035f * fresh.hz)
            return;
    }
}

static void find_leaders(MeloViolinFrame *frame, const float *places, const float *whole)
{
    bool taken[MELO_VIOLIN_MAX_PARTIALS] = {0};
    float rest[PITCHES];
    for (int rank = 0; rank < MELO_VIOLIN_LEADERS; rank++) {
        if (rank > 0)
            sum_harmonics(frame, places, taken, rest);
        const float *sums = rank > 0 ? rest : whole;
        const int step = melo_index_of_max(sums, PITCHES);
        if (sums[step] < (rank > 0 ? LEAST_LEADER_SHARE * frame->leaders[0].salience : LEAST_SALIENCE))
            return;
        const MeloViolinCandidate leader = frame->leaders[rank] = candidate_at(frame, sums, step);
        offer(frame, (MeloViolinCandidate){leader.hz, whole[step]});
        for (int p = 0; p < frame->count; p++)
            taken[p] |= melo_violin_is_harmonic(frame->partials[p].hz, leader.hz);
    }
}

void melo_violin_find_candidates(MeloViolinFrame *frame)
{
    float places[MELO_VIOLIN_MAX_PARTIALS], sums[PITCHES];
    for (int p = 0; p < frame->count; p++)
        places[p] = 1200.0f / STEP_CENTS * log2f(frame->partials[p].hz / MELO_VIOLIN_LOWEST_HZ);
    sum_harmonics(frame, places, (bool[MELO_VIOLIN_MAX_PARTIALS]){0}, sums);
    find_leaders(frame, places, sums);
    if (frame->leaders[0].hz == 0)
        return;
    /* The upper note of an octave hides wholly in the lower one, so it is always looked at. */
    const int octave = melo_index_of_max(sums, PITCHES) + offsets[1];
    if (octave < PITCHES)
        offer(frame, candidate_at(frame, sums, octave));
    while (frame->candidates[MELO_VIOLIN_MAX_CANDIDATES - 1].hz == 0) {
        const int step = melo_index_of_max(sums, PITCHES);
        if (sums[step] < LEAST_RIVAL_SHARE * frame->leaders[0].salience)
            break;
        offer(frame, candidate_at(frame, sums, step));
        for (int i = MAX(0, step - 2 * SPREAD); i <= MIN(PITCHES - 1, step + 2 * SPREAD); i++)
            sums[i] = 0;
    }
}
