/* Dynamic programming after Ellis, "Beat tracking by dynamic programming" (2007), with a period that
 * changes along the way. */
#include "analysis/general/beat-track.h"

#include "dsp/statistics.h"
#include "dsp/tempo.h"

#define STEP_SECONDS 0.5
/* Long enough for four of the slowest beats, short enough to follow a quickening. */
#define WINDOW_SECONDS 8.0
/* Players stray about this far from an even pulse. */
#define BLUR_SECONDS 0.02
/* The cost of an interval, for each squared log of its ratio to the period. Ellis's value. */
#define TIGHTNESS 100.0f
/* In deviations of the accents: below this nothing has started. */
#define FAINTEST_ACCENT 0.3f

/* A rest of more beats than this ends the pulse, and fewer beats than this are no pulse. */
enum {
    LONGEST_REST = 6,
    FEWEST_BEATS = 3
};

typedef struct {
    gssize frames;
    int step_frames;
    const float *accents;
    const MeloTempo *tempo;
} Pulse;

static const MeloTempo *tempo_at(const Pulse *pulse, gssize frame)
{
    return &pulse->tempo[MIN(frame + pulse->step_frames / 2, pulse->frames) / pulse->step_frames];
}

static float *blur(const float *values, gssize count, double deviation)
{
    float *blurred = g_new0(float, count);
    const int reach = (int)(3 * deviation);
    for (int offset = -reach; offset <= reach; offset++) {
        const float weight = exp(-0.5 * pow(offset / deviation, 2));
        for (gssize t = MAX(0, -offset); t < MIN(count, count - offset); t++)
            blurred[t] += weight * values[t + offset];
    }
    return blurred;
}

/* Less the local mean and over the local deviation, so that soft passages count like loud ones. */
static float *standardise(const float *values, gssize count, gssize reach)
{
    const double least = 0.1 * melo_deviation(values, count) + 1e-9;
    float *accents = g_new(float, count);
    double sum = 0, squares = 0;
    for (gssize t = 0, from = 0, end = 0; t < count; t++) {
        for (; end < MIN(count, t + reach); end++) {
            sum += values[end];
            squares += (double)values[end] * values[end];
        }
        for (; from < t - reach; from++) {
            sum -= values[from];
            squares -= (double)values[from] * values[from];
        }
        const double mean = sum / (end - from);
        accents[t] = (values[t] - mean) / fmax(least, sqrt(fmax(0, squares / (end - from) - mean * mean)));
    }
    return accents;
}

/* The best score of the beats before each frame (way 1) or after it (way -1), given a beat on it. `steps`
 * takes the distance to the nearest of them, or 0. */
static void chain(const Pulse *pulse, int way, int longest, double *scores, guint16 *steps)
{
    g_autofree float *logs = g_new(float, 2 * longest + 2);
    for (int step = 1; step < 2 * longest + 2; step++)
        logs[step] = logf(step);
    for (gssize done = 0; done < pulse->frames; done++) {
        const gssize t = way > 0 ? done : pulse->frames - 1 - done;
        const float period = tempo_at(pulse, t)->period, log_period = logf(period);
        double best = done < period ? 0 : -INFINITY;
        steps[t] = 0;
        for (int step = MAX(1, (int)(0.6f * period)); step <= MIN(done, (int)(1.6f * period)); step++) {
            const gssize other = t - (gssize)way * step;
            const float stray = logs[step] - log_period;
            const double score = scores[other] + pulse->accents[other] - TIGHTNESS * stray * stray;
            if (score > best) {
                best = score;
                steps[t] = step;
            }
        }
        scores[t] = best;
    }
}

/* How much the best chain loses by passing between this beat and its neighbours instead. */
static double phase_lead(const Pulse *pulse, const double *through, gssize beat)
{
    const float period = tempo_at(pulse, beat)->period;
    double rival = -INFINITY;
    for (gssize t = MAX(0, beat - (int)(period / 2)); t <= MIN(pulse->frames - 1, beat + (int)(period / 2));
         t++)
        if (labs(t - beat) > period / 5)
            rival = fmax(rival, through[t]);
    return CLAMP(through[beat] - rival, 0, 20);
}

static double confidence(const Pulse *pulse, const double *through, gssize beat)
{
    const MeloTempo *tempo = tempo_at(pulse, beat);
    /* A logistic regression on labelled clips and MIDI songs that the network had not heard, and on strokes
     * with no pulse. */
    return melo_sigmoid(-5.5f + 5.3f * tempo->clarity + 4.0f * MIN(tempo->lead, 0.2f) +
                        0.92f * log1p(phase_lead(pulse, through, beat)) +
                        0.08f * MIN(pulse->accents[beat], 3));
}

/* Keeps the runs of beats that start and end on a sound and hold no long rest. */
static void add_sounding(GArray *events, const MeloCurve *strength, const Pulse *pulse, const double *through,
                         const GArray *frames)
{
    const gssize *beats = (const gssize *)(gpointer)frames->data;
    for (guint first = 0, last; first < frames->len; first = last + 1) {
        last = first;
        if (pulse->accents[beats[first]] < FAINTEST_ACCENT)
            continue;
        for (guint i = first; i < frames->len && i <= last + LONGEST_REST + 1; i++)
            if (pulse->accents[beats[i]] >= FAINTEST_ACCENT)
                last = i;
        for (guint i = first; i <= last && last - first + 1 >= FEWEST_BEATS; i++) {
            const MeloTime time_us = melo_curve_time(strength, beats[i]);
            const MeloEvent beat = {
                .start_us = time_us, .end_us = time_us, .confidence = confidence(pulse, through, beats[i])};
            g_array_append_val(events, beat);
        }
    }
}

GArray *melo_track_beats(const MeloCurve *strength, const MeloTempoRange *range, MeloProgress *progress,
                         GError **error)
{
    if (!(range->slowest_bpm > 0 && range->slowest_bpm < range->fastest_bpm)) {
        melo_fail(error, MELO_ERROR_USAGE, _("The slowest tempo must be below the fastest"));
        return NULL;
    }
    const double rate = MELO_SECOND / strength->hop_us, longest = 60 * rate / range->slowest_bpm;
    const MeloTempoSearch search = {60 * rate / range->fastest_bpm,
                                    longest,
                                    60 * rate /
                                        CLAMP(range->usual_bpm, range->slowest_bpm, range->fastest_bpm),
                                    MAX(1, (int)(STEP_SECONDS * rate)),
                                    (int)fmax(WINDOW_SECONDS * rate, 5 * longest),
                                    60 * rate,
                                    range->heard_bpm};
    const gssize frames = strength->frames;
    if (frames < 2 * search.shortest)
        return melo_event_array_new();
    g_autofree float *blurred = blur(strength->values, frames, BLUR_SECONDS * rate);
    g_autofree float *accents = standardise(blurred, frames, search.window_frames / 4);
    g_autofree MeloTempo *tempo = melo_tempo_path(accents, frames, &search, progress, error);
    if (!tempo)
        return NULL;
    const Pulse pulse = {frames, search.step_frames, accents, tempo};
    g_autofree double *through = g_new(double, frames);
    g_autofree double *after = g_new(double, frames);
    g_autofree guint16 *steps = g_new(guint16, frames);
    chain(&pulse, 1, (int)longest, through, steps);
    chain(&pulse, -1, (int)longest, after, steps);
    gssize beat = 0;
    for (gssize t = 0; t < frames; t++) {
        through[t] += accents[t] + after[t];
        if (t < tempo->period && through[t] > through[beat])
            beat = t;
    }
    g_autoptr(GArray) beats = g_array_new(FALSE, FALSE, sizeof(gssize));
    for (g_array_append_val(beats, beat); steps[beat]; g_array_append_val(beats, beat))
        beat += steps[beat];
    GArray *events = melo_event_array_new();
    add_sounding(events, strength, &pulse, through, beats);
    return events;
}
