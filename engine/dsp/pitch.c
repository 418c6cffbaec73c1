#include "dsp/pitch.h"

#include "dsp/fft.h"
#include "dsp/statistics.h"

/* Boersma's preference for the higher of two octaves. */
#define OCTAVE_COST 0.01f
#define WEAKEST_PEAK 0.2f
/* Stronger in ranking, or a high pitch in noise would be crowded out by the multiples of its period. */
#define RANKING_OCTAVE_COST 0.04f
/* Of power, when focused. Harmonics above the range still give a pitch whose fundamental is missing. */
#define GAIN_BELOW 1e-6f
#define GAIN_ABOVE 1e-3f

/* The autocorrelation is computed at twice the rate, so that short periods interpolate well. */
enum {
    OVERSAMPLING = 2,
    STATES = MELO_PITCH_CANDIDATES + 1
};

struct MeloPitchFinder {
    int lag_rate, shortest_lag, longest_lag;
    MeloFft *fft, *fine;
    float *window_correlation;
    bool focused;
};

MELO_VECTORISED static void autocorrelate(MeloPitchFinder *finder)
{
    const int bins = finder->fft->bins;
    const float *parts = (const float *)finder->fft->spectrum;
    float *power = (float *)finder->fine->spectrum;
    melo_fft_forward(finder->fft);
    memset(power, 0, finder->fine->bins * sizeof(float complex));
    for (int i = 0; i < bins; i++)
        power[2 * i] = parts[2 * i] * parts[2 * i] + parts[2 * i + 1] * parts[2 * i + 1];
    if (finder->focused) {
        /* The window spreads a partial this many bins either way. */
        const int spread = 2 * finder->fft->size / finder->fft->window_size;
        for (int i = 0; i < finder->fine->size / finder->longest_lag - spread; i++)
            power[2 * i] *= GAIN_BELOW;
        for (int i = finder->fine->size / finder->shortest_lag + spread + 1; i < bins; i++)
            power[2 * i] *= GAIN_ABOVE;
    }
    melo_fft_backward(finder->fine);
}

void melo_pitch_finder_focus(MeloPitchFinder *finder)
{
    finder->focused = true;
}

float melo_pitch_finder_power(const MeloPitchFinder *finder, double from_hz, double to_hz)
{
    const double bins_per_hz = (double)finder->fine->size / finder->lag_rate;
    const int end = CLAMP((int)ceil(to_hz * bins_per_hz), 0, finder->fft->bins),
              first = CLAMP((int)ceil(from_hz * bins_per_hz), 0, end);
    const float *parts = (const float *)(finder->fft->spectrum + first);
    return melo_dot(parts, parts, 2 * (gsize)(end - first));
}

/* FFTW is nearly as quick for each point at five or six eighths of a power of two. */
static int quick_size(int count)
{
    const int eighth = melo_fft_size_for(MAX(count, 16)) / 8;
    return eighth * (count <= 5 * eighth ? 5 : count <= 6 * eighth ? 6 : 8);
}

MeloPitchFinder *melo_pitch_finder_new(int rate, double lowest_hz, double highest_hz, double periods)
{
    MeloPitchFinder *finder = g_new0(MeloPitchFinder, 1);
    const int window_size = 2 * (int)(periods * rate / lowest_hz / 2),
              size = quick_size(window_size + (int)(rate / lowest_hz));
    finder->lag_rate = rate * OVERSAMPLING;
    finder->shortest_lag = MAX(2, (int)(finder->lag_rate / highest_hz));
    finder->longest_lag = ceil(finder->lag_rate / lowest_hz);
    finder->fft = melo_fft_new(size, window_size, MELO_WINDOW_HANN);
    finder->fine = melo_fft_new(size * OVERSAMPLING, 2, MELO_WINDOW_RECTANGLE);
    memcpy(finder->fft->samples, finder->fft->window, window_size * sizeof(float));
    autocorrelate(finder);
    finder->window_correlation = g_memdup2(finder->fine->samples, (finder->longest_lag + 2) * sizeof(float));
    return finder;
}

void melo_pitch_finder_free(MeloPitchFinder *finder)
{
    melo_fft_free(finder->fft);
    melo_fft_free(finder->fine);
    g_free(finder->window_correlation);
    g_free(finder);
}

static float merit(float hz, float strength)
{
    return strength + RANKING_OCTAVE_COST * log2f(hz / 10);
}

static void offer(MeloPitchFrame *frame, float *merits, float hz, float strength)
{
    const float offered = merit(hz, strength);
    int place = MELO_PITCH_CANDIDATES;
    for (; place > 0 && merits[place - 1] < offered; place--)
        if (place < MELO_PITCH_CANDIDATES) {
            frame->hz[place] = frame->hz[place - 1];
            frame->strength[place] = frame->strength[place - 1];
            merits[place] = merits[place - 1];
        }
    if (place < MELO_PITCH_CANDIDATES) {
        frame->hz[place] = hz;
        frame->strength[place] = strength;
        merits[place] = offered;
    }
}

MELO_VECTORISED void melo_pitch_finder_next(MeloPitchFinder *finder, const float *centre,
                                            MeloPitchFrame *frame)
{
    const int window_size = finder->fft->window_size, lags = finder->longest_lag + 2;
    const float *first = centre - window_size / 2, mean = melo_mean(first, window_size);
    for (int i = 0; i < window_size; i++)
        finder->fft->samples[i] = (first[i] - mean) * finder->fft->window[i];
    autocorrelate(finder);
    float *r = finder->fine->samples, merits[MELO_PITCH_CANDIDATES] = {0};
    const float power = r[0] / finder->window_correlation[0];
    *frame =
        (MeloPitchFrame){.rms = finder->focused ? sqrtf(fmaxf(0, power))
                                                : melo_deviation(centre - window_size / 4, window_size / 2)};
    if (!(power > 1e-20f))
        return;
    for (int lag = 0; lag < lags; lag++)
        r[lag] /= finder->window_correlation[lag] * power;
    for (int lag = finder->shortest_lag; lag + 1 < lags; lag++)
        if (r[lag] > WEAKEST_PEAK && r[lag] > r[lag - 1] && r[lag] >= r[lag + 1]) {
            const float offset = melo_peak_offset(r[lag - 1], r[lag], r[lag + 1]),
                        height = r[lag] + 0.25f * (r[lag + 1] - r[lag - 1]) * offset;
            offer(frame, merits, finder->lag_rate / (lag + offset), height > 1 ? 1 / height : height);
        }
}

gint8 *melo_pitch_path(const MeloPitchFrame *frames, gsize count, const MeloPitchCosts *costs)
{
    enum {
        UNVOICED = MELO_PITCH_CANDIDATES
    };

    g_autofree guint8 *came_from = g_new(guint8, count * STATES);
    float scores[STATES] = {0}, octaves[STATES] = {0};
    for (gsize t = 0; t < count; t++) {
        float next[STATES], next_octaves[STATES] = {0};
        for (int s = 0; s < STATES; s++) {
            next[s] = -INFINITY;
            if (s != UNVOICED && frames[t].hz[s] <= 0)
                continue;
            next_octaves[s] = s == UNVOICED ? 0 : log2f(frames[t].hz[s] / 100);
            for (int p = 0; p < STATES; p++) {
                const float cost = t == 0 ? 0
                                   : (s == UNVOICED) != (p == UNVOICED)
                                       ? costs->voicing_change_cost
                                       : costs->octave_jump_cost * fabsf(next_octaves[s] - octaves[p]);
                if (scores[p] - cost > next[s]) {
                    next[s] = scores[p] - cost;
                    came_from[t * STATES + s] = p;
                }
            }
            next[s] += s == UNVOICED
                           ? costs->voicing_threshold + fmaxf(0, 1 - frames[t].rms / costs->silence_rms) * 2
                           : frames[t].strength[s] + OCTAVE_COST * next_octaves[s];
        }
        for (int s = 0; s < STATES; s++) {
            scores[s] = next[s] - next[UNVOICED];
            octaves[s] = next_octaves[s];
        }
    }
    gint8 *path = g_new(gint8, count + 1);
    int state = melo_index_of_max(scores, STATES);
    for (gsize t = count; t-- > 0; state = came_from[t * STATES + state])
        path[t] = state == UNVOICED ? -1 : state;
    return path;
}
