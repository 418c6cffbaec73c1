#include "analysis/karnatic/tonic.h"

#include "dsp/fft.h"
#include "dsp/statistics.h"
#include "learn/network.h"

enum {
    RATE = 8000,
    WINDOW = 4096,
    HOP = 1024,
    EXCERPT_FRAMES = 8,
    MOST_EXCERPTS = 40,
    TOP_BIN = 1280,
    FLOOR_BINS = 12,
    PARTIALS = 16,
    STEPS = 240,
    STEPS_PER_SEMITONE = STEPS / 12, /* in the octave */
    TONIC_STEPS = 500,
};

/* From below the lowest men's tonics to above the highest women's and instruments'. */
#define LOWEST_HZ 100.0
/* Set by reasoning, and checked on ten-second excerpts of four concerts. */
#define DRONE_WEIGHT 12.0f
#define MELODY_WEIGHT 8.0f
#define DRONE_QUANTILE 0.3
#define LOW_SA_WEIGHT 0.7f
#define PA_WEIGHT 0.5f
#define USUAL_MEDIAN 6.0f /* semitones above the tonic */
#define MEDIAN_SPREAD 5.0f
#define USUAL_HZ 165.0
#define USUAL_SPREAD 4.5f /* semitones */
#define MOST_UNUSUAL 7.0f /* a flute or a keyboard may take its Sa an octave above a singer's */

/* How much holding a pitch at each semitone speaks for a tonic: Sa and Pa are the svaras that are held plain.
 */
static const float held_weights[12] = {1,     -0.35f, 0.3f,   -0.1f, 0.25f, 0.3f,
                                       -0.5f, 0.75f,  -0.35f, 0.2f,  -0.1f, -0.25f};

/* How far each bin's usual level stands above its neighbours', in nepers. A low quantile over time leaves
 * what sounds throughout. */
static bool find_drone(const MeloAnalysis *analysis, float *drone, GError **error)
{
    const gint64 first = melo_time_frame(analysis->from_us, RATE),
                 length = melo_time_frame(analysis->to_us, RATE) - first;
    const gint64 excerpt = (gint64)EXCERPT_FRAMES * HOP, excerpts = CLAMP(length / excerpt, 1, MOST_EXCERPTS);
    g_autoptr(MeloFft) fft = melo_fft_new(WINDOW, WINDOW, MELO_WINDOW_HANN);
    g_autofree float *samples = g_new(float, excerpt + WINDOW),
                     *levels = g_new(float, (gsize)TOP_BIN *MOST_EXCERPTS *EXCERPT_FRAMES);
    gsize count = 0;
    for (gint64 i = 0; i < excerpts; i++) {
        if (!melo_progress_check(analysis->progress, error))
            return false;
        melo_source_read(analysis->source, RATE, first + i * length / excerpts - WINDOW / 2, excerpt + WINDOW,
                         samples);
        for (gint64 frame = 0; frame < EXCERPT_FRAMES; frame++) {
            const float *centre = samples + WINDOW / 2 + frame * HOP,
                        level = melo_source_level(analysis->source);
            if (melo_deviation(centre - HOP, 2 * (gsize)HOP) < 1e-3f * level)
                continue;
            const float *magnitudes = melo_fft_analyse(fft, centre);
            for (gsize bin = 0; bin < TOP_BIN; bin++)
                levels[bin * MOST_EXCERPTS * EXCERPT_FRAMES + count] = logf(magnitudes[bin] / level + 1e-5f);
            count++;
        }
    }
    float usual[TOP_BIN];
    for (gsize bin = 0; bin < TOP_BIN; bin++)
        usual[bin] = melo_quantile(levels + bin * MOST_EXCERPTS * EXCERPT_FRAMES, count, DRONE_QUANTILE);
    for (int bin = FLOOR_BINS; bin < TOP_BIN - FLOOR_BINS; bin++)
        drone[bin] = MAX(0, usual[bin] - melo_mean(usual + bin - FLOOR_BINS, 2 * FLOOR_BINS + 1));
    return true;
}

static float drone_at(const float *drone, double hz)
{
    const double bin = hz * WINDOW / RATE;
    const int below = (int)bin;
    return below + 1 >= TOP_BIN ? 0 : drone[below] + (float)(bin - below) * (drone[below + 1] - drone[below]);
}

/* A tambura has strings at Sa, the Sa below, and the Pa between; the drum is tuned to Sa too. */
static float drone_score(const float *drone, double hz)
{
    float sum = 0;
    for (int k = 1; k <= PARTIALS; k++) {
        sum += (k % 2 ? LOW_SA_WEIGHT : 1) * drone_at(drone, hz * k / 2);
        if (k % 2 && k < PARTIALS * 2 / 3)
            sum += PA_WEIGHT * drone_at(drone, hz * k * 3 / 4);
    }
    return sum / PARTIALS;
}

/* The root of the time that each pitch class is held, within about 20 cents. Returns the seconds sung. */
static float find_held(const MeloMelody *melody, float *held)
{
    float raw[STEPS] = {0}, total = 1e-6f;
    for (int i = 0; i < melody->frames; i++) {
        const float weight = melody->voiced[i]
                                 ? melo_melody_steadiness(melody, i) * melo_melody_steadiness(melody, i - 4) *
                                       melo_melody_steadiness(melody, i + 4)
                                 : 0;
        melo_add_to_octave(raw, STEPS, melody->semitones[i], weight);
        total += weight;
    }
    for (int i = 0; i < STEPS; i++) {
        for (int j = -8; j <= 8; j++)
            held[i] += raw[(i + j + STEPS) % STEPS] * expf(-(float)(j * j) / 18) / total;
        held[i] = sqrtf(held[i]);
    }
    return (float)melo_melody_count_voiced(melody, (MeloStretch){0, melody->frames}) / MELO_MELODY_RATE;
}

static float median_semitones(const MeloMelody *melody)
{
    g_autofree float *values = g_new(float, melody->frames);
    gsize count = 0;
    for (int i = 0; i < melody->frames; i++)
        if (melody->voiced[i])
            values[count++] = melody->semitones[i];
    return melo_quantile(values, count, 0.5);
}

static void take_peaks(float *scores, MeloEvent *tonic)
{
    double hz[MELO_MAX_READINGS + 1];
    float chances[MELO_MAX_READINGS + 1];
    for (int rank = 0; rank <= MELO_MAX_READINGS; rank++) {
        const int best = (int)melo_index_of_max(scores, TONIC_STEPS);
        const float offset = rank == 0 && best > 0 && best < TONIC_STEPS - 1
                                 ? melo_peak_offset(scores[best - 1], scores[best], scores[best + 1])
                                 : 0;
        hz[rank] = LOWEST_HZ * exp2(((double)best + offset) / STEPS);
        chances[rank] = scores[best];
        for (int i = MAX(0, best - STEPS_PER_SEMITONE * 2 / 3);
             i < MIN(TONIC_STEPS, best + STEPS_PER_SEMITONE * 2 / 3); i++)
            scores[i] = -INFINITY;
    }
    melo_softmax(chances, MELO_MAX_READINGS + 1);
    tonic->hz = hz[0];
    tonic->confidence = chances[0];
    for (int i = 0; i < MELO_MAX_READINGS; i++)
        tonic->readings[i] = (MeloReading){tonic->label, hz[i + 1], chances[i + 1]};
}

bool melo_find_tonic(const MeloAnalysis *analysis, const MeloCurve *pitch, MeloEvent *tonic, GError **error)
{
    float drone[TOP_BIN] = {0}, held[STEPS] = {0}, scores[TONIC_STEPS];
    g_autoptr(MeloMelody) melody =
        melo_melody_new(pitch, NULL, LOWEST_HZ, analysis->from_us, analysis->to_us);
    const float seconds = find_held(melody, held), median = median_semitones(melody);
    if (seconds < 0.1f)
        return true;
    if (analysis->source && !find_drone(analysis, drone, error))
        return false;
    /* A few phrases may dwell anywhere; a whole piece dwells on Sa and Pa. */
    const float trust = 0.5f + seconds / (seconds + 30);
    for (int step = 0; step < TONIC_STEPS; step++) {
        const double hz = LOWEST_HZ * exp2((double)step / STEPS);
        const float range = (median - (float)step / STEPS_PER_SEMITONE - USUAL_MEDIAN) / MEDIAN_SPREAD,
                    unusual = (float)melo_cents(hz, USUAL_HZ) / 100 / USUAL_SPREAD;
        scores[step] = DRONE_WEIGHT * drone_score(drone, hz) -
                       0.5f * (trust * range * range + MIN(unusual * unusual, MOST_UNUSUAL));
        for (int semitone = 0; semitone < 12; semitone++)
            scores[step] += trust * MELODY_WEIGHT * held_weights[semitone] *
                            held[(step + semitone * STEPS_PER_SEMITONE) % STEPS];
    }
    take_peaks(scores, tonic);
    return true;
}
