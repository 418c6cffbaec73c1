#include "analysis/didjeridu/drone-frames.h"

#include "analysis/didjeridu/drone-pitch.h"
#include "analysis/didjeridu/hum.h"
#include "analysis/frames.h"
#include "dsp/fft.h"
#include "dsp/statistics.h"
#include "learn/network.h"

enum {
    RATE = 8000,
    HOP = 80,
    SIZE = 2048,
    CHANCES = MELO_DRONE_HZ,
    /* A Hann window of four periods is deaf to the drone midway between harmonics, and one of eight at the
     * quarters too, so those places hold only what else is sounding. */
    QUICK_PERIODS = 4,
    SLOW_PERIODS = 8,
    QUICK = 24, /* halves of the first 12 harmonics */
    BANDS = 6,  /* above them, where the mouth shapes the sound */
    SLOW = 52,  /* quarters of the first 13 */
    CHANGING = QUICK + BANDS,
    INPUTS = CHANGING + SLOW + 1,
    MEAN_FRAMES = 30,
    CONTEXT = MEAN_FRAMES + 50,
};

/* 54 dB below the recording's level. */
#define QUIETEST 2e-3f
#define LOWEST_TOOT_RATIO 1.6
#define HIGHEST_TOOT_RATIO 4.2

typedef struct {
    const MeloCurve *pitch;
    const MeloNetwork *network;
} Hearing;

/* A transform whose Hann window follows the pitch. */
typedef struct {
    MeloFft *fft;
    int length;
} Spectrum;

static const float *analyse(Spectrum *spectrum, const float *centre, double seconds)
{
    MeloFft *fft = spectrum->fft;
    const int length = MIN(SIZE, 4 * (int)lround(seconds * RATE / 4));
    if (length != spectrum->length) {
        for (int i = 0; i < length; i++)
            fft->window[i] = (1 - cosf(2 * (float)G_PI * i / length)) * 2 / length;
        fft->window_size = spectrum->length = length;
    }
    return melo_fft_analyse(fft, centre);
}

static float magnitude_at(const float *magnitudes, double hz)
{
    return magnitudes[MIN((int)(hz * SIZE / RATE + 0.5), SIZE / 2)];
}

static float peak_hz(const float *magnitudes, double from_hz, double to_hz)
{
    const int from = (int)(from_hz * SIZE / RATE),
              bin = from + melo_index_of_max(magnitudes + from, (int)(to_hz * SIZE / RATE) + 2 - from);
    return (bin + melo_peak_offset(magnitudes[bin - 1], magnitudes[bin], magnitudes[bin + 1])) * RATE / SIZE;
}

/* A harmonic less what lies beside it, which is a singer's or noise. */
static float own_magnitude(const float *magnitudes, double hz, int harmonic)
{
    return fmaxf(0, magnitude_at(magnitudes, harmonic * hz) -
                        fmaxf(magnitude_at(magnitudes, (harmonic - 0.5) * hz),
                              magnitude_at(magnitudes, (harmonic + 0.5) * hz)));
}

/* The median of what the first harmonics say, each with the weight of its strength. */
static float fine_pitch(const float *magnitudes, double hz)
{
    enum {
        VOTERS = 7
    };

    float votes[VOTERS], weights[VOTERS], best = hz, least_cost = G_MAXFLOAT;
    for (int h = 1; h <= VOTERS; h++) {
        votes[h - 1] = peak_hz(magnitudes, h * hz * 0.96, h * hz * 1.04) / h;
        weights[h - 1] = sqrtf(own_magnitude(magnitudes, votes[h - 1], h));
    }
    for (int i = 0; i < VOTERS; i++) {
        float cost = 0;
        for (int j = 0; j < VOTERS; j++)
            cost += weights[j] * fabsf(votes[i] - votes[j]);
        if (cost > 0 && cost < least_cost) {
            least_cost = cost;
            best = votes[i];
        }
    }
    return best;
}

/* The centre of the strongest harmonics of a band, once the source's fall of 6 dB an octave is undone. */
static float resonance_hz(const float *magnitudes, double hz, double from_hz, double to_hz)
{
    double sum = 0, moment = 0;
    for (int h = (int)(from_hz / hz) + 1; h * hz < to_hz; h++) {
        const double strength = h * own_magnitude(magnitudes, hz, h), weight = strength * strength * strength;
        sum += weight;
        moment += weight * h * hz;
    }
    return sum > 0 ? moment / sum : 0;
}

static void measure_quick(const float *magnitudes, double hz, float *inputs, float *row)
{
    static const int edges_hz[BANDS + 1] = {900, 1150, 1450, 1800, 2250, 2800, 3500};
    for (int k = 0; k < QUICK; k++)
        inputs[k] = magnitude_at(magnitudes, (k + 1) * hz / 2);
    for (int b = 0; b < BANDS; b++) {
        const int from = edges_hz[b] * SIZE / RATE, count = edges_hz[b + 1] * SIZE / RATE - from;
        inputs[QUICK + b] = 2 * sqrtf(melo_dot(magnitudes + from, magnitudes + from, count) / count);
    }
    for (int h = 1; h <= 5; h++)
        row[MELO_DRONE_LEVEL] = hypotf(row[MELO_DRONE_LEVEL], own_magnitude(magnitudes, hz, h));
}

static void measure_slow(const float *magnitudes, double hz, float *inputs, float *row)
{
    for (int k = 0; k < SLOW; k++)
        inputs[k] = magnitude_at(magnitudes, (k + 2) * hz / 4);
    row[MELO_DRONE_HZ] = fine_pitch(magnitudes, hz);
    row[MELO_DRONE_LOW_RESONANCE_HZ] = resonance_hz(magnitudes, row[MELO_DRONE_HZ], 300, 900);
    row[MELO_DRONE_HIGH_RESONANCE_HZ] = resonance_hz(magnitudes, row[MELO_DRONE_HZ], 900, 3400);
    row[MELO_DRONE_TOOT_HZ] = peak_hz(magnitudes, LOWEST_TOOT_RATIO * hz, HIGHEST_TOOT_RATIO * hz);
}

/* Taking off the local mean leaves the changes, whatever the instrument and the microphone. */
static void keep_changes(float *inputs, gsize frames)
{
    g_autofree double *sums = g_new0(double, frames + 1);
    for (int k = 0; k < CHANGING; k++) {
        for (gsize i = 0; i < frames; i++)
            sums[i + 1] = sums[i] + inputs[i * INPUTS + k];
        for (gsize i = 0; i < frames; i++) {
            const gsize from = i - MIN(i, MEAN_FRAMES), end = MIN(frames, i + MEAN_FRAMES + 1);
            inputs[i * INPUTS + k] = 3 * (inputs[i * INPUTS + k] - (sums[end] - sums[from]) / (end - from));
        }
    }
}

/* A copy of the block's samples and margins. A drone that is itself at the mains frequency is left alone. */
static float *without_hum(const MeloBlock *block, const MeloCurve *pitch)
{
    const gsize count = block->frames * HOP + SIZE;
    float *samples = g_memdup2(block->samples - SIZE / 2, count * sizeof(float));
    for (int mains_hz = 50; mains_hz <= 60; mains_hz += 10) {
        bool is_played = false;
        for (gsize i = 0; i < block->frames; i++)
            is_played |= fabs(melo_drone_pitch_at(pitch, block->start_us + melo_frame_time(i * HOP, RATE)) -
                              mains_hz) < 1;
        if (!is_played)
            melo_subtract_hum(samples, count, RATE, mains_hz);
    }
    return samples;
}

/* Fills the measurements of each row, and returns the network's inputs, or NULL with no drone in the block.
 */
static float *measure(const MeloBlock *block, const MeloCurve *pitch, int columns)
{
    g_autoptr(MeloFft) quick_fft = melo_fft_new(SIZE, SIZE, MELO_WINDOW_HANN);
    g_autoptr(MeloFft) slow_fft = melo_fft_new(SIZE, SIZE, MELO_WINDOW_HANN);
    Spectrum quick = {quick_fft}, slow = {slow_fft};
    g_autofree float *inputs = g_new0(float, block->frames *INPUTS);
    g_autofree float *samples = without_hum(block, pitch);
    bool heard = false;
    for (gsize i = 0; i < block->frames; i++) {
        const double hz = melo_drone_pitch_at(pitch, block->start_us + melo_frame_time(i * HOP, RATE));
        float *own = inputs + i * INPUTS, *row = block->rows + i * columns;
        if (hz > 0) {
            measure_quick(analyse(&quick, samples + SIZE / 2 + i * HOP, QUICK_PERIODS / hz), hz, own, row);
            measure_slow(analyse(&slow, samples + SIZE / 2 + i * HOP, SLOW_PERIODS / hz), hz, own + CHANGING,
                         row);
            heard = true;
        }
        for (int k = 0; k < INPUTS - 1; k++)
            own[k] += QUIETEST;
        melo_log_all(own, INPUTS - 1);
        for (int k = 0; k < INPUTS - 1; k++)
            own[k] = own[k] / 2 + 2;
        own[INPUTS - 1] = hz > 0 ? melo_cents(row[MELO_DRONE_HZ], hz) / 50 : 0;
    }
    keep_changes(inputs, block->frames);
    return heard ? g_steal_pointer(&inputs) : NULL;
}

static void hear(const MeloBlock *block)
{
    const Hearing *hearing = block->data;
    g_autofree float *inputs = measure(block, hearing->pitch, MELO_DRONE_COLUMNS);
    g_autofree float *outputs = inputs ? melo_network_run(hearing->network, inputs, block->frames) : NULL;
    for (gsize i = 0; outputs && i < block->frames; i++) {
        float *row = block->rows + i * MELO_DRONE_COLUMNS;
        for (int c = 0; c < CHANCES && row[MELO_DRONE_HZ] > 0; c++)
            row[c] = melo_sigmoid(outputs[i * CHANCES + c]);
    }
}

MeloCurve *melo_drone_frames(const MeloAnalysis *analysis, const MeloCurve *pitch, GError **error)
{
    static const MeloFraming framing = {"drone", RATE, HOP, SIZE / 2, CONTEXT, MELO_DRONE_COLUMNS, hear};
    const Hearing hearing = {pitch, melo_network_shipped("didjeridu", error)};
    if (!hearing.network)
        return NULL;
    if (melo_network_inputs(hearing.network) != INPUTS || melo_network_outputs(hearing.network) != CHANCES) {
        melo_fail_file(error, MELO_ERROR_INVALID, "didjeridu.net", _("The model does not fit this version"));
        return NULL;
    }
    return melo_map_frames(analysis, &framing, &hearing, error);
}

static void keep_inputs(const MeloBlock *block)
{
    g_autofree float *inputs = measure(block, block->data, MELO_DRONE_COLUMNS + INPUTS);
    for (gsize i = 0; inputs && i < block->frames; i++)
        memcpy(block->rows + i * (MELO_DRONE_COLUMNS + INPUTS) + MELO_DRONE_COLUMNS, inputs + i * INPUTS,
               INPUTS * sizeof(float));
}

MeloCurve *melo_drone_features(const MeloAnalysis *analysis, GError **error)
{
    static const MeloFraming framing = {
        "drone", RATE, HOP, SIZE / 2, MEAN_FRAMES, MELO_DRONE_COLUMNS + INPUTS, keep_inputs};
    g_autoptr(MeloCurve) pitch = melo_drone_pitch(analysis, error);
    return pitch ? melo_map_frames(analysis, &framing, pitch, error) : NULL;
}
