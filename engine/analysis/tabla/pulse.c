#include "analysis/tabla/pulse.h"

#include "analysis/tabla/notation.h"
#include "dsp/statistics.h"

/* What sounds on a pulse is a family or a rest; what is expected may also be less definite. */
enum {
    REST = MELO_FAMILY_COUNT,
    SOUNDS,
    BETWEEN = SOUNDS,
    ANY,
    EXPECTATIONS
};

enum {
    LONGEST_GAP = 12,
    MOST_SKIPPED = 24
};

/* For each expectation, how often each family or a rest is heard there. Players close an open stroke and
 * fill rests, and a lone bayan is taken for both hands; the shares are estimates from real thekas. */
static const float HEARD[EXPECTATIONS][SOUNDS] = {
    {0.58f, 0.12f, 0.02f, 0.09f, 0.14f, 0.05f}, {0.09f, 0.69f, 0.14f, 0.02f, 0.03f, 0.03f},
    {0.04f, 0.27f, 0.55f, 0.04f, 0.04f, 0.06f}, {0.1f, 0.04f, 0.04f, 0.43f, 0.31f, 0.08f},
    {0.14f, 0.04f, 0.04f, 0.26f, 0.43f, 0.09f}, {0.08f, 0.04f, 0.08f, 0.06f, 0.14f, 0.6f},
    {0.06f, 0.03f, 0.04f, 0.05f, 0.09f, 0.73f}, {0.26f, 0.3f, 0.1f, 0.1f, 0.14f, 0.1f},
};

/* How many avartans' worth of hearing the written theka counts for. */
#define THEKA_WORTH 4.0
/* In nats: losing one's place in the avartan, and losing the pulse. */
#define SLIP_COST 16.0
#define RESTART_COST 7.0
/* The log density that a stroke between pulses is given while the pulse is sought. */
#define STRAY_STROKE (-0.7)

/* Of a gap of `steps` pulses, with heavy tails; a rest costs a little, or the finest pulse would fit all. */
static double timing(double gap, int steps, double period)
{
    const double spread = fmin(0.01 + 0.035 * gap, period / 4), away = (gap - steps * period) / spread;
    return -log(2.67 * spread) - 2.5 * log1p(away * away / 4);
}

static int steps_in(double gap, double period)
{
    return MAX(1, (int)lround(gap / period));
}

static void add_pulses(MeloPulseTrack *track, const MeloHeardStroke *from, const MeloHeardStroke *to,
                       double period)
{
    const double gap = to->seconds - from->seconds;
    const int steps = steps_in(gap, period);
    for (int step = 1; step <= steps; step++)
        g_array_append_vals(track->pulses,
                            &(MeloPulse){from->seconds + gap * step / steps, step == steps ? to : NULL}, 1);
    track->evidence += fmax(timing(gap, steps, period), -RESTART_COST);
}

MeloPulseTrack melo_pulse_follow(const MeloHeardStroke *strokes, gsize count, double period)
{
    g_autofree float *scores = g_new0(float, count + 1);
    g_autofree gsize *after = g_new0(gsize, count + 1);
    for (gsize i = count; i-- > 0;)
        for (gsize j = i + 1; j < MIN(count, i + MOST_SKIPPED); j++) {
            const double gap = strokes[j].seconds - strokes[i].seconds;
            const int steps = steps_in(gap, period);
            if (steps > LONGEST_GAP && j > i + 1)
                break;
            const float score = scores[j] +
                                fmax(timing(gap, steps, period) - 0.2 * (steps - 1), -RESTART_COST) -
                                STRAY_STROKE;
            if (gap > 0.6 * period && score > scores[i]) {
                scores[i] = score;
                after[i] = j;
            }
        }
    MeloPulseTrack track = {g_array_new(FALSE, FALSE, sizeof(MeloPulse)), period};
    const gsize first = melo_index_of_max(scores, count);
    g_array_append_vals(track.pulses, &(MeloPulse){strokes[first].seconds, &strokes[first]}, 1);
    gsize at = first, strays = count - 1;
    for (; after[at]; at = after[at], strays--)
        add_pulses(&track, &strokes[at], &strokes[after[at]], period);
    if (at != first)
        track.period = (strokes[at].seconds - strokes[first].seconds) / (track.pulses->len - 1);
    /* Strays come at random times, at the rate observed, and of any family. */
    const double seconds = strokes[count - 1].seconds - strokes[0].seconds + period;
    track.evidence += strays ? strays * (log(strays / seconds / MELO_FAMILY_COUNT) - 1) : 0;
    return track;
}

MeloTheka melo_theka_new(const MeloMetre *metre, const char *bols, int per_matra)
{
    const int length = per_matra * (metre ? metre->beats : 1);
    const MeloTheka theka = {metre, per_matra, length, g_new(guint8, length)};
    for (int place = 0; place < length; place++)
        theka.expected[place] = place % per_matra ? BETWEEN : bols ? REST : ANY;
    g_autoptr(MeloTyped) typed = melo_typed_parse(bols ? bols : "");
    for (guint i = 0; i < typed->bols->len; i++) {
        const MeloTypedBol *bol = &g_array_index(typed->bols, MeloTypedBol, i);
        const int place = bol->matra * per_matra + bol->part * per_matra / bol->parts;
        if (place < length && bol->part * per_matra % bol->parts == 0)
            theka.expected[place] = bol->bol == MELO_BOL_NONE ? ANY : (int)melo_bol_family(bol->bol);
    }
    return theka;
}

static float chance_of(const MeloPulse *pulse, int expectation)
{
    return pulse->stroke ? melo_dot(pulse->stroke->families, HEARD[expectation], MELO_FAMILY_COUNT)
                         : HEARD[expectation][REST];
}

/* The likeliest place of each pulse. Returns the number of slips. */
static int find_places(const MeloTheka *theka, const GArray *pulses, int *places)
{
    /* A path is known by its offset, the place of pulse 0 had there been no slip. */
    const int length = theka->length;
    g_autofree float *scores = g_new0(float, length);
    g_autofree bool *slipped = g_new0(bool, (gsize)pulses->len *length);
    for (guint t = 0; t < pulses->len; t++) {
        float fits[EXPECTATIONS];
        for (int expectation = 0; expectation < EXPECTATIONS; expectation++)
            fits[expectation] = chance_of(&g_array_index(pulses, MeloPulse, t), expectation);
        melo_log_all(fits, EXPECTATIONS);
        places[t] = melo_index_of_max(scores, length);
        const float by_slip = scores[places[t]] - SLIP_COST;
        for (int offset = 0, place = t % length; offset < length;
             offset++, place = place + 1 == length ? 0 : place + 1) {
            slipped[t * length + offset] = by_slip > scores[offset];
            scores[offset] = MAX(by_slip, scores[offset]) + fits[theka->expected[place]];
        }
    }
    int offset = melo_index_of_max(scores, length), slips = 0;
    for (guint t = pulses->len; t-- > 0;) {
        const int best_before = places[t];
        places[t] = (offset + t) % length;
        if (slipped[t * length + offset]) {
            offset = best_before;
            slips++;
        }
    }
    return slips;
}

double melo_theka_evidence(const MeloTheka *theka, const GArray *pulses, int *places, double *agreement)
{
    g_autofree int *own = places ? NULL : g_new(int, pulses->len);
    places = places ? places : own;
    double evidence = -SLIP_COST * find_places(theka, pulses, places) - log(theka->length), agreed = 0,
           written = 0;
    /* Each pulse is predicted from the theka and from what this place held in the avartans before. */
    g_autofree float *seen = g_new0(float, theka->length *(SOUNDS + 1));
    for (guint t = 0; t < pulses->len; t++) {
        const MeloPulse *pulse = &g_array_index(pulses, MeloPulse, t);
        const int expectation = theka->expected[places[t]];
        float *counts = seen + places[t] * (SOUNDS + 1);
        const float before =
            pulse->stroke ? melo_dot(pulse->stroke->families, counts, MELO_FAMILY_COUNT) : counts[REST];
        evidence +=
            logf((before + THEKA_WORTH * chance_of(pulse, expectation)) / (counts[SOUNDS]++ + THEKA_WORTH));
        for (int family = 0; pulse->stroke && family < MELO_FAMILY_COUNT; family++)
            counts[family] += pulse->stroke->families[family];
        counts[REST] += !pulse->stroke;
        written += expectation < REST;
        agreed += expectation < REST && pulse->stroke ? pulse->stroke->families[expectation] : 0;
    }
    if (agreement)
        *agreement = written ? agreed / written : 0;
    return evidence;
}
