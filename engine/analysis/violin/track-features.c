/* Changing anything here calls for training the network again. Each feature is scaled to about ±1. */
#include "analysis/violin/tracks.h"
#include "dsp/statistics.h"

enum {
    CLOSE_HARMONICS = 8,
    QUICK_HARMONICS = 6,
    NEARBY_FRAMES = 50,
    TREND_FRAMES = 14
};

#define TOP_HZ 7800.0f
#define DEPTH 8.0f /* 70 dB */
#define BRIGHT_HZ 1800.0f

/* What is the same for every track in a frame. */
typedef struct {
    float nearby_top, flux, noise, weight, bright_weight;
} Surroundings;

static Surroundings surroundings_of(const MeloViolinFrame *frames, gsize count, gsize t)
{
    const MeloViolinFrame *frame = &frames[t], *before = &frames[t - MIN(t, 2)];
    Surroundings all = {frame->top, 0, melo_mean(frame->floors + 1, 10), 1e-3f, 1e-2f};
    for (gsize i = t - MIN(t, NEARBY_FRAMES); i < MIN(count, t + NEARBY_FRAMES); i += 2)
        all.nearby_top = MAX(all.nearby_top, frames[i].top);
    for (int i = 6; i < 200; i++) {
        const float *old = before->quick_levels + i;
        const float highest = MAX(MAX(old[-1], old[1]), MAX(old[0], frame->top - 6));
        all.flux += MAX(0, frame->quick_levels[i] - highest) / 194;
    }
    for (int p = 0; p < frame->count; p++) {
        all.weight += frame->partials[p].weight;
        all.bright_weight += frame->partials[p].hz > BRIGHT_HZ ? frame->partials[p].weight : 0;
    }
    return all;
}

static float level_at(const MeloViolinFrame *frame, float hz)
{
    const MeloPartial *partial = melo_violin_partial_near(frame, hz);
    const float level =
        fabsf(partial->hz - hz) < 0.005f * hz + 4 ? partial->level : frame->levels[melo_violin_bin(hz)];
    return hz < TOP_HZ ? MAX(level, frame->top - DEPTH) : frame->top - DEPTH;
}

static float height(const MeloViolinFrame *frame, float hz)
{
    return (level_at(frame, hz) - frame->top) / 3 + 1.3f;
}

static float clearness(const MeloViolinFrame *frame, float hz)
{
    return hz < TOP_HZ ? MAX(0, level_at(frame, hz) - melo_violin_floor(frame, hz)) / 2.5f : 0;
}

/* How far the nearest partial is out of tune, finest below a few cents: two strings are never exact. */
static float mistuning(const MeloViolinFrame *frame, float hz)
{
    const float cents = 1731 * fabsf(melo_violin_partial_near(frame, hz)->hz / hz - 1);
    return hz < TOP_HZ ? 3 * cents / (cents + 4) - 1.5f : 0;
}

static float squash(float x)
{
    return 2 * x / (1 + fabsf(x));
}

static bool same_pitch(float a_hz, float b_hz)
{
    return fabsf(a_hz - b_hz) < 0.025f * a_hz;
}

static bool is_claimed(const MeloViolinFrame *frame, float harmonic_hz, float own_hz)
{
    for (int rank = 0; rank < 2; rank++)
        if (!same_pitch(own_hz, frame->leaders[rank].hz) &&
            melo_violin_is_harmonic(harmonic_hz, frame->leaders[rank].hz))
            return true;
    return false;
}

static float *put_harmonics(float *out, const MeloViolinFrame *frame, float hz)
{
    for (int k = 1; k <= MELO_VIOLIN_HARMONICS; k++)
        *out++ = height(frame, k * hz);
    for (int k = 1; k <= CLOSE_HARMONICS; k++) {
        *out++ = clearness(frame, k * hz);
        *out++ = mistuning(frame, k * hz);
        *out++ = is_claimed(frame, k * hz, hz);
    }
    for (int k = 1; k <= QUICK_HARMONICS; k++) {
        const int bin = MIN(MELO_VIOLIN_QUICK_BINS - 1, (melo_violin_bin(k * hz) + 2) / 4);
        *out++ = k * hz < TOP_HZ
                     ? squash(MAX(frame->quick_levels[bin], frame->top - DEPTH) - level_at(frame, k * hz))
                     : 0;
    }
    return out;
}

/* Partials between the harmonics show that the pitch may be a harmonic of a lower one. */
static float *put_between(float *out, const MeloViolinFrame *frame, float hz)
{
    static const float ratios[] = {0.5f,     1.5f,     2.5f,     3.5f,     4.5f, 5.5f,
                                   1 / 3.0f, 2 / 3.0f, 4 / 3.0f, 5 / 3.0f, 0.75f};
    for (gsize i = 0; i < G_N_ELEMENTS(ratios); i++)
        *out++ = height(frame, ratios[i] * hz);
    const float lower_hz = melo_violin_fit_pitch(frame, hz / 2, hz), apart = 1731 * (2 * lower_hz / hz - 1);
    float clear = 0, odd_mistuning = 0, even_mistuning = 0;
    for (int k = 1; k <= 5; k++) {
        clear += clearness(frame, (2 * k - 1) * lower_hz) / 4;
        odd_mistuning += mistuning(frame, (2 * k + 1) * lower_hz) / 4;
        even_mistuning += mistuning(frame, 2 * k * lower_hz) / 4;
    }
    *out++ = clear;
    *out++ = odd_mistuning;
    *out++ = even_mistuning;
    *out++ = squash(apart / 3);
    *out++ = squash(fabsf(apart) / 3);
    return out;
}

/* Two strings beat where their harmonics meet, and a string that only rings fades smoothly. */
static float *put_changes(float *out, const MeloViolinFrame *frame, float hz, const MeloViolinFrame *before,
                          float before_hz)
{
    float rise[2] = {0}, unrest[2] = {0}, weights[2] = {0.1f, 0.1f};
    for (int half = 2; half < 18; half++) {
        const float weight = MIN(1, clearness(frame, half * hz / 2)),
                    change =
                        squash(3 * (level_at(frame, half * hz / 2) - level_at(before, half * before_hz / 2)));
        rise[half % 2] += weight * change;
        unrest[half % 2] += weight * fabsf(change);
        weights[half % 2] += weight;
    }
    for (int i = 0; i < 2; i++) {
        *out++ = 2 * rise[i] / weights[i];
        *out++ = 2 * unrest[i] / weights[i] - 1;
    }
    return out;
}

static float *put_standing(float *out, const MeloViolinFrame *frame, const MeloTrackPoint *point,
                           const Surroundings *all)
{
    const float best = frame->leaders[0].salience + 0.1f;
    for (int rank = 0; rank < MELO_VIOLIN_LEADERS; rank++) {
        *out++ = same_pitch(point->hz, frame->leaders[rank].hz);
        *out++ = rank ? 2 * frame->leaders[rank].salience / best : best / 2;
    }
    float power = 0, weight = 0, bright = 0, alone = 0;
    for (int k = 1; k <= 20 && k * point->hz < TOP_HZ; k++) {
        const MeloPartial *partial = melo_violin_partial_near(frame, k * point->hz);
        if (fabsf(partial->hz - k * point->hz) > 0.005f * partial->hz + 5)
            continue;
        power += partial->power;
        weight += partial->weight;
        bright += partial->hz > BRIGHT_HZ ? partial->weight : 0;
        alone += is_claimed(frame, partial->hz, point->hz) ? 0 : partial->weight;
    }
    *out++ = 2 * power / (frame->power + 1e-12f) - 1;
    *out++ = 2 * weight / all->weight - 1;
    *out++ = 2 * bright / all->bright_weight - 1;
    *out++ = 3 * alone / all->weight - 1;
    *out++ = MAX(-3, (logf(power + 1e-12f) / 2 - all->nearby_top) / 1.5f + 1);
    *out++ = 2 * point->salience / best - 1;
    *out++ = point->salience > 0;
    *out++ = MAX(-3, frame->top / 2 + 0.5f);
    *out++ = MAX(-3, frame->top - all->nearby_top + 0.7f);
    *out++ = (all->noise - frame->top) / 1.5f + 3.5f;
    *out++ = squash(10 * all->flux);
    *out++ = log2f(point->hz / 600);
    return out;
}

/* The mean pitch of the next points one way along the track, in cents from this one. */
static float trend(const MeloTrackPoint *points, gssize count, gssize index, int way)
{
    float sum = points[index].hz;
    int n = 1;
    for (gssize i = index + way;
         n < TREND_FRAMES && i >= 0 && i < count && points[i].frame == points[index].frame + n * way;
         i += way, n++)
        sum += points[i].hz;
    return 1731 * (sum / n / points[index].hz - 1);
}

float *melo_violin_track_features(const MeloViolinFrame *frames, gsize count, const GArray *points)
{
    g_autofree Surroundings *all = g_new(Surroundings, count);
    for (gsize t = 0; t < count; t++)
        all[t] = surroundings_of(frames, count, t);
    const MeloTrackPoint *first = (const MeloTrackPoint *)(gconstpointer)points->data;
    float *features = g_new(float, (gsize)points->len *MELO_VIOLIN_FEATURES + 1), *out = features;
    for (guint i = 0; i < points->len; i++) {
        const MeloTrackPoint *point = first + i,
                             *before = i > 0 && point[-1].frame == point->frame - 1 ? point - 1 : point;
        const MeloViolinFrame *frame = &frames[point->frame];
        out = put_harmonics(out, frame, point->hz);
        out = put_between(out, frame, point->hz);
        out = put_changes(out, frame, point->hz, &frames[before->frame], before->hz);
        out = put_standing(out, frame, point, &all[point->frame]);
        const float step = squash(1731 * (point->hz / before->hz - 1) / 10),
                    past = trend(first, points->len, i, -1), future = trend(first, points->len, i, 1);
        const float course[] = {step,
                                fabsf(step),
                                squash(past / 40),
                                squash(future / 40),
                                squash((future - past) / 50),
                                squash(fabsf(future - past) / 50),
                                before == point,
                                before->salience > 0};
        memcpy(out, course, sizeof course);
        out += G_N_ELEMENTS(course);
    }
    g_assert(out == features + (gsize)points->len * MELO_VIOLIN_FEATURES);
    return features;
}

MeloCurve *melo_violin_training_rows(const MeloAnalysis *analysis, GError **error)
{
    const gsize count = melo_time_frame(analysis->to_us, MELO_VIOLIN_RATE) / MELO_VIOLIN_HOP + 1,
                length = count * MELO_VIOLIN_HOP + MELO_VIOLIN_WINDOW;
    g_autofree float *samples = g_new(float, length);
    melo_source_read(analysis->source, MELO_VIOLIN_RATE, -MELO_VIOLIN_WINDOW / 2, length, samples);
    const float gain = 1 / melo_source_level(analysis->source);
    for (gsize i = 0; i < length; i++)
        samples[i] *= gain;
    g_autofree MeloViolinFrame *frames = melo_violin_frames_new(samples + MELO_VIOLIN_WINDOW / 2, count);
    for (gsize t = 0; t < count; t++)
        melo_violin_find_candidates(&frames[t]);
    g_autoptr(GArray) points = melo_violin_link_tracks(frames, count);
    g_autofree float *features = melo_violin_track_features(frames, count, points);
    MeloCurve *rows = melo_curve_new("rows", 0, 1, points->len, 2 + MELO_VIOLIN_FEATURES);
    for (gsize i = 0; i < rows->frames; i++) {
        float *row = melo_curve_row(rows, i);
        row[0] = g_array_index(points, MeloTrackPoint, i).frame;
        row[1] = g_array_index(points, MeloTrackPoint, i).hz;
        memcpy(row + 2, features + i * MELO_VIOLIN_FEATURES, MELO_VIOLIN_FEATURES * sizeof(float));
    }
    return rows;
}
