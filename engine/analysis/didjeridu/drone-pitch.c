#include "analysis/didjeridu/drone-pitch.h"

#include "analysis/didjeridu/widened.h"
#include "analysis/frames.h"
#include "dsp/fft.h"
#include "dsp/statistics.h"

enum {
    RATE = 4000,
    HOP = 160,
    WINDOW = 1024,
    SIZE = 4096,
    HARMONICS = 9,
    STEP_CENTS = 10,
    POOL_FRAMES = 25,  /* a drone outlasts a sung note, so evidence is pooled a second either way */
    BEND_STEPS = 6,    /* how far one frame may lie from the pooled pitch */
    LEAST_FRAMES = 12, /* half a second */
    HOLD_FRAMES = 100, /* a toot may follow a rest of some seconds */
};

#define PAPER_HIGHEST_HZ 100.0
/* Short instruments reach G sharp 2, 104 Hz, and are blown sharp. */
#define DEFAULT_HIGHEST_HZ 112.0
#define CONTEXT_US (12 * MELO_SECOND)
/* In nepers. Drones in the study material stand near 2; noise and a singer's subharmonics near 0.3. */
#define LEAST_CONTRAST 0.55f
#define MOST_CONTRAST 2.5f
#define USUAL_FUNDAMENTAL_GAP 2.5f
/* Grids keep within 0.4% of their frequency, and lips cannot hold a pitch within 4 cents. */
#define MAINS_CENTS 12
#define HUM_SPREAD_CENTS 4

/* A pipe closed by the lips favours odd harmonics, and a voice an octave above has none of them. */
static const float weights[HARMONICS] = {0.26f, 0.06f, 0.16f, 0.06f, 0.16f, 0.05f, 0.14f, 0.05f, 0.06f};

double melo_drone_highest_hz(const MeloAnalysis *analysis)
{
    const double chosen_hz = melo_analysis_number(analysis, "highest");
    return chosen_hz > 0                          ? chosen_hz
           : melo_analysis_is_published(analysis) ? PAPER_HIGHEST_HZ
                                                  : DEFAULT_HIGHEST_HZ;
}

static bool is_near_mains(double hz)
{
    static const double mains_hz[] = {50, 60, 100, 120};
    for (gsize i = 0; i < G_N_ELEMENTS(mains_hz); i++)
        if (fabs(melo_cents(hz, mains_hz[i])) <= MAINS_CENTS)
            return true;
    return false;
}

/* For each candidate, how far its harmonics stand above the spectrum midway between them. */
static void measure_contrast(MeloFft *fft, const float *centre, const float *half_bins, int steps,
                             float *contrast)
{
    melo_fft_analyse(fft, centre);
    float *levels = fft->magnitudes;
    const int used = MIN(fft->bins, (int)(half_bins[steps - 1] * (2 * HARMONICS + 1)) + 2),
              lowest = SIZE * 40 / RATE;
    const float least = 1e-3f + 0.005f * levels[lowest + melo_index_of_max(levels + lowest, used - lowest)];
    for (int i = 0; i < used; i++)
        levels[i] += least;
    melo_log_all(levels, used);
    for (int s = 0; s < steps; s++) {
        float at[2 * HARMONICS + 2];
        for (int k = 1; k <= 2 * HARMONICS + 1; k++) {
            const float place = k * half_bins[s];
            const int bin = (int)place;
            at[k] = levels[bin] + (place - bin) * (levels[bin + 1] - levels[bin]);
        }
        float strongest = at[2];
        for (int h = 2; h <= HARMONICS; h++)
            strongest = MAX(strongest, at[2 * h]);
        /* A series with next to no fundamental is more likely a subharmonic of a voice. */
        contrast[s] = -0.4f * CLAMP(strongest - at[2] - USUAL_FUNDAMENTAL_GAP, 0, 1.5f);
        for (int h = 1; h <= HARMONICS; h++) {
            const float above = at[2 * h] - 0.5f * (at[2 * h - 1] + at[2 * h + 1]);
            /* Past the limit it still rises a little, which keeps the peak sharp. */
            contrast[s] += weights[h - 1] * (CLAMP(above, -0.5f, MOST_CONTRAST) * 0.9f + above * 0.1f);
        }
    }
}

static void find_pitch(const MeloBlock *block)
{
    const int steps = (int)(melo_cents(*(const double *)block->data, MELO_DRONE_LOWEST_HZ) / STEP_CENTS) + 2;
    g_autoptr(MeloFft) fft = melo_fft_new(SIZE, WINDOW, MELO_WINDOW_HANN);
    g_autofree float *contrast = g_new(float, block->frames *steps);
    g_autofree float *half_bins = g_new0(float, steps);
    g_autofree float *favour = g_new(float, steps);
    g_autofree float *pooled = g_new(float, steps);
    for (int s = 0; s < steps; s++) {
        const double hz = melo_hz(s * STEP_CENTS, MELO_DRONE_LOWEST_HZ);
        half_bins[s] = hz * SIZE / RATE / 2;
        favour[s] = is_near_mains(hz) ? 0.5f : 1;
    }
    for (gsize i = 0; i < block->frames; i++)
        measure_contrast(fft, block->samples + i * HOP, half_bins, steps, contrast + i * steps);
    for (gsize i = POOL_FRAMES; i + POOL_FRAMES < block->frames; i++) {
        memset(pooled, 0, steps * sizeof(float));
        for (gsize j = i - POOL_FRAMES; j <= i + POOL_FRAMES; j++)
            for (int s = 0; s < steps; s++)
                pooled[s] += favour[s] * contrast[j * steps + s];
        const float *own = contrast + i * steps;
        const int usual = melo_index_of_max(pooled, steps), from = MAX(0, usual - BEND_STEPS),
                  best = from + melo_index_of_max(own + from, MIN(steps, usual + BEND_STEPS + 1) - from);
        if (best > 0 && best + 1 < steps && own[best] > LEAST_CONTRAST &&
            pooled[usual] / favour[usual] > 0.5f * LEAST_CONTRAST * (2 * POOL_FRAMES + 1))
            block->rows[i] =
                melo_hz((best + melo_peak_offset(own[best - 1], own[best], own[best + 1])) * STEP_CENTS,
                        MELO_DRONE_LOWEST_HZ);
    }
}

static bool is_hum(float *hz, gsize count)
{
    return is_near_mains(melo_quantile(hz, count, 0.5)) &&
           melo_cents(melo_quantile(hz, count, 0.75), melo_quantile(hz, count, 0.25)) < HUM_SPREAD_CENTS;
}

/* A stretch keeps within a semitone and a half of its mean, and may lack a few frames. */
static void drop_hum_and_scraps(MeloCurve *pitch)
{
    float *hz = pitch->values;
    g_autofree float *heard = g_new(float, pitch->frames);
    for (gsize first = 0, end; first < pitch->frames; first = end) {
        end = first + 1;
        if (hz[first] <= 0)
            continue;
        gsize count = 0;
        double sum_hz = 0;
        for (gsize i = first; i < MIN(pitch->frames, end + LEAST_FRAMES); i++) {
            if (hz[i] <= 0)
                continue;
            if (count && fabs(melo_cents(hz[i], sum_hz / count)) > 150)
                break;
            sum_hz += heard[count++] = hz[i];
            end = i + 1;
        }
        if (count < LEAST_FRAMES || is_hum(heard, count))
            memset(hz + first, 0, (end - first) * sizeof(float));
    }
}

/* Each frame of a rest takes the median pitch of the nearer second of drone. */
static void hold_through_rests(MeloCurve *pitch)
{
    g_autoptr(MeloCurve) heard = melo_curve_copy(pitch);
    for (gsize first = 0, end; first < pitch->frames; first = end + 1) {
        for (end = first; end < pitch->frames && heard->values[end] <= 0;)
            end++;
        if (end == first)
            continue;
        const MeloTime from_us = melo_curve_time(heard, first), to_us = melo_curve_time(heard, end);
        const double before_hz = melo_curve_median_hz(heard, from_us - MELO_SECOND, from_us),
                     after_hz = melo_curve_median_hz(heard, to_us, to_us + MELO_SECOND);
        for (gsize i = first; i < end; i++) {
            const bool looks_back = before_hz > 0 && (after_hz <= 0 || i - first < end - i);
            if ((looks_back ? i - first : end - i) < HOLD_FRAMES)
                pitch->values[i] = looks_back ? before_hz : after_hz;
        }
    }
}

MeloCurve *melo_drone_pitch(const MeloAnalysis *analysis, GError **error)
{
    static const MeloFraming framing = {"drone pitch", RATE, HOP, WINDOW / 2, POOL_FRAMES, 1, find_pitch};
    const double highest_hz = melo_drone_highest_hz(analysis);
    const MeloAnalysis wider = melo_analysis_widened(analysis, CONTEXT_US);
    MeloCurve *pitch = melo_map_frames(&wider, &framing, &highest_hz, error);
    if (pitch) {
        drop_hum_and_scraps(pitch);
        hold_through_rests(pitch);
    }
    return pitch;
}

double melo_drone_pitch_at(const MeloCurve *pitch, MeloTime time_us)
{
    return pitch->values[MIN(melo_curve_frame(pitch, time_us), pitch->frames - 1)];
}
