/* Beats by dynamic programming, after Ellis, "Beat tracking by dynamic programming" (2007). */
#include "analysis/general/onset-strength.h"
#include "dsp/statistics.h"

/* In frames: 240 to 40 beats a minute, with 120 the likeliest. */
enum {
    SHORTEST_PERIOD = 25,
    LONGEST_PERIOD = 150,
    USUAL_PERIOD = 50
};

#define TIGHTNESS 100.0f

static int find_period(const float *strength, gsize frames)
{
    float scores[LONGEST_PERIOD] = {0};
    for (gsize lag = SHORTEST_PERIOD; lag < MIN(LONGEST_PERIOD, frames); lag++)
        scores[lag] = melo_dot(strength, strength + lag, frames - lag) *
                      expf(-0.5f * powf(log2f((float)lag / USUAL_PERIOD), 2));
    return melo_index_of_max(scores, LONGEST_PERIOD);
}

static bool run(const MeloAnalysis *analysis, MeloDocument *result, GError **error)
{
    g_autoptr(MeloCurve) strength = melo_onset_strength(analysis, error);
    if (!strength)
        return false;
    const MeloId tier = melo_document_add_tier(result, "beats", MELO_TIER_BEATS)->id;
    const gssize frames = strength->frames, period = find_period(strength->values, frames);
    if (!period)
        return true;
    const float spread = melo_deviation(strength->values, frames);
    g_autofree float *scores = g_new0(float, frames);
    g_autofree gssize *steps = g_new0(gssize, frames);
    for (gssize t = 0; t < frames; t++) {
        for (gssize step = period / 2; step <= MIN(t, 2 * period); step++) {
            const float score = scores[t - step] - TIGHTNESS * powf(logf((float)step / period), 2);
            if (score > scores[t]) {
                scores[t] = score;
                steps[t] = step;
            }
        }
        scores[t] += strength->values[t] / spread;
    }
    for (gssize t = melo_index_of_max(scores, frames);; t -= steps[t]) {
        const MeloTime time_us = melo_curve_time(strength, t);
        melo_document_add_event(result, tier,
                                &(MeloEvent){.start_us = time_us,
                                             .end_us = time_us,
                                             .confidence = melo_sigmoid(strength->values[t] / spread - 1)});
        if (!steps[t])
            return true;
    }
}

const MeloProfile melo_beats_profile = {
    .id = "beats", .title = N_("Beats"), .summary = N_("The pulse, as a grid for any music"), .run = run};
