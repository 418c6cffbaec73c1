#include "dsp/tempo.h"

#include "base/parallel.h"
#include "dsp/statistics.h"

enum {
    PER_OCTAVE = 48,
    MULTIPLES = 4,
    VOTER_FRAMES = 25, /* nearer frames vote alike */
    RELATED = PER_OCTAVE / 8
};

/* The spread of tapped tempi about the usual one, and its weight against the autocorrelation. */
#define PRIOR_OCTAVES 0.7f
#define PRIOR_WEIGHT 0.15f
/* How near a vote must be to count, the weight of the votes, and the share that every period has anyway. */
#define VOTE_OCTAVES 0.15f
#define VOTE_WEIGHT 0.08f
#define LEAST_VOTES 0.05f
/* In summed scores: a drift is cheap, and a leap needs a few seconds of better evidence. */
#define DRIFT_COST 0.04f
#define LEAP_COST 1.5f

typedef struct {
    const float *accents;
    gsize count;
    const MeloTempoSearch *search;
    int periods;
    const float *priors;
    float *clarities, *scores; /* of each period, at each step; a score adds the prior and the votes */
} Tempogram;

static double period_at(const MeloTempoSearch *search, int index)
{
    return search->shortest * exp2((double)index / PER_OCTAVE);
}

static float between(const float *values, double at)
{
    const int below = (int)at;
    return values[below] + (float)(at - below) * (values[below + 1] - values[below]);
}

/* What the votes in the window of `size` frames from `first` add to the score of a period. */
static float support(const MeloTempoSearch *search, gssize first, gssize size, double period)
{
    float votes = 0;
    int voters = 0;
    for (gssize i = first; i < first + size; i += VOTER_FRAMES, voters++)
        votes += expf(-0.5f *
                      powf(log2f(search->heard_bpm[i] * period / search->minute_frames) / VOTE_OCTAVES, 2));
    return VOTE_WEIGHT * log1pf(votes / voters / LEAST_VOTES);
}

static bool correlate(gsize step, gpointer data, GError **error)
{
    const Tempogram *gram = data;
    const MeloTempoSearch *search = gram->search;
    const gssize size = MIN((gssize)gram->count, search->window_frames);
    const gssize first = CLAMP((gssize)step * search->step_frames - size / 2, 0, (gssize)gram->count - size);
    const int lags = (int)(MULTIPLES * search->longest) + 2;
    const float *accents = gram->accents + first, power = melo_dot(accents, accents, size) + 1e-9f;
    g_autofree float *correlation = g_new0(float, lags);
    for (int lag = 1; lag < MIN(lags, size); lag++)
        correlation[lag] =
            melo_dot(accents, accents + lag, size - lag) / power * size / MAX(size - lag, size / 2);
    float *clarities = gram->clarities + step * gram->periods, *scores = gram->scores + step * gram->periods;
    for (int p = 0; p < gram->periods; p++) {
        const double period = period_at(search, p);
        for (int multiple = 1; multiple <= MULTIPLES; multiple++)
            clarities[p] += between(correlation, multiple * period) / MULTIPLES;
        scores[p] =
            gram->priors[p] + (search->heard_bpm ? support(search, first, size, period) : 0) + clarities[p];
    }
    return true;
}

/* Replaces each total by the best that can reach its period, and notes where from. */
static void advance(float *totals, int periods, guint16 *came_from)
{
    const int best = melo_index_of_max(totals, periods);
    const float top = totals[best];
    for (int p = 0; p < periods; p++) {
        came_from[p] = totals[p] - top < -LEAP_COST ? best : p;
        totals[p] = fmaxf(totals[p] - top, -LEAP_COST);
    }
    for (int way = 1; way >= -1; way -= 2)
        for (int p = way > 0 ? 1 : periods - 2; p >= 0 && p < periods; p += way)
            if (totals[p - way] - DRIFT_COST > totals[p]) {
                totals[p] = totals[p - way] - DRIFT_COST;
                came_from[p] = came_from[p - way];
            }
}

static MeloTempo describe(const MeloTempoSearch *search, const float *clarities, const float *scores,
                          int periods, int chosen)
{
    float rival = 0;
    for (int p = 0; p < periods; p++)
        if (abs(p - chosen) > RELATED)
            rival = fmaxf(rival, scores[p]);
    return (MeloTempo){period_at(search, chosen), clarities[chosen], scores[chosen] - rival};
}

MeloTempo *melo_tempo_path(const float *accents, gsize count, const MeloTempoSearch *search,
                           MeloProgress *progress, GError **error)
{
    const gsize steps = count / search->step_frames + 1;
    const int periods = (int)(PER_OCTAVE * log2(search->longest / search->shortest)) + 1;
    g_autofree float *clarities = g_new0(float, steps *periods);
    g_autofree float *scores = g_new(float, steps *periods);
    g_autofree float *priors = g_new(float, periods);
    for (int p = 0; p < periods; p++)
        priors[p] =
            -0.5f * PRIOR_WEIGHT * powf(log2f(period_at(search, p) / search->usual) / PRIOR_OCTAVES, 2);
    if (!melo_parallel_for(steps, correlate,
                           &(Tempogram){accents, count, search, periods, priors, clarities, scores}, progress,
                           error))
        return NULL;
    g_autofree float *totals = g_new0(float, periods);
    g_autofree guint16 *came_from = g_new0(guint16, steps * periods);
    for (gsize step = 0; step < steps; step++) {
        advance(totals, periods, came_from + step * periods);
        for (int p = 0; p < periods; p++)
            totals[p] += scores[step * periods + p];
    }
    MeloTempo *path = g_new(MeloTempo, steps);
    int chosen = melo_index_of_max(totals, periods);
    for (gsize step = steps; step-- > 0; chosen = came_from[step * periods + chosen])
        path[step] = describe(search, clarities + step * periods, scores + step * periods, periods, chosen);
    return path;
}
