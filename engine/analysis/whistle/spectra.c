#include "analysis/whistle/spectra.h"

#include "dsp/filterbank.h"
#include "dsp/statistics.h"

enum {
    WINDOW = 384, /* 24 ms, the length of a quick strike */
    FFT_SIZE = 1024,
    BRIEF_WINDOW = 128, /* shows the dip of a tongued or struck note */
    BANDS = 256,
    OCTAVE = MELO_WIND_PITCHES_PER_OCTAVE,
    PITCHES = MELO_WIND_PITCHES,
    NOISE_BANDS = 4
};

/* Bands start an octave below pitch 0. These are the steps from a pitch to the bands of its partials. */
enum {
    HALF = 0,
    FIRST = 36,
    THREE_HALVES = 57,
    SECOND = 72,
    FIVE_HALVES = 84,
    THIRD = 93,
    FOURTH = 108,
    FIFTH = 120
};

static const int partials[] = {FIRST, SECOND, THIRD, HALF, THREE_HALVES, FIVE_HALVES, FOURTH, FIFTH};

/* Roots of magnitudes under this, 60 dB below the recording's level, all look alike. */
#define FLOOR 0.03f
#define CENTS_PER_PITCH (1200.0f / OCTAVE)

typedef struct {
    float roots[BANDS]; /* square roots of magnitudes */
    float salience[PITCHES];
    float noise[NOISE_BANDS];
    float cents, level, brief_level;
    int pitch;
} Frame;

struct MeloWindSpectra {
    int count;
    Frame *frames;
};

static const Frame *frame_at(const MeloWindSpectra *spectra, int index)
{
    return &spectra->frames[CLAMP(index, 0, spectra->count - 1)];
}

/* Partials between a pitch's own count against it, since they betray the octave below. */
MELO_VECTORISED static void find_salience(Frame *frame)
{
    for (int b = 0; b < BANDS; b++)
        frame->roots[b] = sqrtf(frame->roots[b]);
    for (int p = 0; p < PITCHES; p++) {
        const float *at = frame->roots + p;
        frame->salience[p] = at[FIRST] + 0.7f * at[SECOND] + 0.55f * at[THIRD] + 0.35f * at[FOURTH] +
                             0.25f * at[FIFTH] - 0.3f * (at[HALF] + at[THREE_HALVES]);
    }
}

/* Bands are too coarse for tuning, so the peaks of the first partials settle it. */
static float refine_cents(const float *magnitudes, int pitch)
{
    const float bin_hz = (float)MELO_WIND_RATE / FFT_SIZE,
                rough = MELO_WIND_LOWEST_HZ * exp2f((float)pitch / OCTAVE) / bin_hz;
    float sum = 1e-9f * rough, weights = 1e-9f;
    for (int h = 1; h <= 3; h++) {
        const int from = lroundf(rough * h * 0.97f) - 1, to = lroundf(rough * h * 1.03f) + 1;
        const int peak = from + melo_index_of_max(magnitudes + from, to - from + 1);
        if (peak == from || peak == to)
            continue;
        const float weight = magnitudes[peak] * magnitudes[peak] * h * h;
        sum += weight *
               (peak + melo_peak_offset(sqrtf(magnitudes[peak - 1]), sqrtf(magnitudes[peak]),
                                        sqrtf(magnitudes[peak + 1]))) /
               h;
        weights += weight;
    }
    return 1200 * log2f(sum / weights * bin_hz / (float)MELO_WIND_LOWEST_HZ);
}

/* The mean root is ruled by the valleys between partials, where breath is heard. */
static void measure_noise(Frame *frame)
{
    static const int edges[NOISE_BANDS + 1] = {10, 70, 130, 180, 218};
    for (int i = 0; i < NOISE_BANDS; i++)
        frame->noise[i] = melo_mean(frame->roots + edges[i], edges[i + 1] - edges[i]);
}

MeloWindSpectra *melo_wind_spectra_new(const float *samples, int frames, int hop)
{
    MeloWindSpectra *spectra = g_new(MeloWindSpectra, 1);
    *spectra = (MeloWindSpectra){frames, g_new(Frame, frames)};
    g_autoptr(MeloFft) fft = melo_fft_new(FFT_SIZE, WINDOW, MELO_WINDOW_HANN);
    g_autoptr(MeloFilterbank) bank =
        melo_filterbank_new(MELO_WIND_RATE, FFT_SIZE, MELO_WIND_LOWEST_HZ / 2, OCTAVE, BANDS);
    for (int t = 0; t < frames; t++) {
        Frame *frame = &spectra->frames[t];
        const float *centre = samples + (gsize)t * hop, *magnitudes = melo_fft_analyse(fft, centre),
                    *brief = centre - BRIEF_WINDOW / 2;
        melo_filterbank_apply(bank, magnitudes, frame->roots);
        find_salience(frame);
        measure_noise(frame);
        frame->pitch = melo_index_of_max(frame->salience, PITCHES);
        frame->cents = refine_cents(magnitudes, frame->pitch);
        /* Half for amplitude to power, over the 4 bins into which the padded window spreads a partial. */
        frame->level = sqrtf(melo_dot(magnitudes + 10, magnitudes + 10, fft->bins - 10) / 8);
        frame->brief_level = sqrtf(melo_dot(brief, brief, BRIEF_WINDOW) / BRIEF_WINDOW);
    }
    return spectra;
}

void melo_wind_spectra_free(MeloWindSpectra *spectra)
{
    g_free(spectra->frames);
    g_free(spectra);
}

float melo_wind_spectra_cents(const MeloWindSpectra *spectra, int frame)
{
    return frame_at(spectra, frame)->cents;
}

float melo_wind_spectra_level(const MeloWindSpectra *spectra, int frame)
{
    return frame_at(spectra, frame)->level;
}

static float *put_logs(const Frame *frame, const Frame *before, const Frame *after, float *out)
{
    float *const start = out;
    for (gsize i = 0; i < G_N_ELEMENTS(partials); i++)
        *out++ = frame->roots[frame->pitch + partials[i]];
    for (int i = 0; i < 4; i++) {
        *out++ = before->roots[frame->pitch + partials[i]];
        *out++ = after->roots[frame->pitch + partials[i]];
    }
    for (int i = 0; i < NOISE_BANDS; i++)
        *out++ = frame->noise[i];
    *out++ = sqrtf(frame->level);
    *out++ = sqrtf(frame->brief_level);
    for (float *value = start; value < out; value++)
        *value += FLOOR;
    melo_log_all(start, out - start);
    for (float *value = start; value < out; value++)
        *value += 1;
    return out;
}

/* The salience of the pitches around `frame`'s, as they stand in `other`. */
static float *put_neighbourhood(const Frame *frame, const Frame *other, float *out)
{
    static const int steps[] = {-21, -15, -12, -9, -6, -4, -2, 0, 2, 4, 6, 9, 12, 15, 21, 27};
    const float scale =
        3 / (fabsf(frame->salience[frame->pitch]) + fabsf(other->salience[other->pitch]) + 4 * FLOOR);
    for (gsize i = 0; i < G_N_ELEMENTS(steps); i++)
        *out++ = scale * other->salience[CLAMP(frame->pitch + steps[i], 0, PITCHES - 1)] - 0.5f;
    return out;
}

static float squash(float value)
{
    return 2 * value / (1 + fabsf(value));
}

static float *put_movement(const MeloWindSpectra *spectra, int t, float *out)
{
    static const int lags[] = {-12, -6, -3, -1, 1, 3, 6, 12};
    for (gsize i = 0; i < G_N_ELEMENTS(lags); i++) {
        const float cents = frame_at(spectra, t + lags[i])->cents - frame_at(spectra, t)->cents;
        *out++ = squash((cents - 1200 * rintf(cents / 1200)) / (abs(lags[i]) == 1 ? 15 : 40));
        *out++ = squash(cents / 400);
    }
    return out;
}

MELO_VECTORISED static float *put_flux(const Frame *before, const Frame *after, float *out)
{
    static const int edges[] = {FIRST, 150, 218};
    for (int i = 0; i < 2; i++) {
        float change = 0, net = 0, all = FLOOR * (edges[i + 1] - edges[i]);
        for (int b = edges[i]; b < edges[i + 1]; b++) {
            change += fabsf(after->roots[b] - before->roots[b]);
            net += after->roots[b] - before->roots[b];
            all += after->roots[b] + before->roots[b];
        }
        *out++ = 6 * (change + net) / all - 1;
        *out++ = 6 * (change - net) / all - 1;
    }
    return out;
}

void melo_wind_frame_features(const MeloWindSpectra *spectra, float *features)
{
    for (int t = 0; t < spectra->count; t++) {
        const Frame *frame = frame_at(spectra, t), *before = frame_at(spectra, t - 4),
                    *after = frame_at(spectra, t + 4);
        float *out = put_logs(frame, before, after, features + (gsize)t * MELO_WIND_FRAME_FEATURES);
        out = put_neighbourhood(frame, before, out);
        out = put_neighbourhood(frame, frame, out);
        out = put_neighbourhood(frame, after, out);
        out = put_movement(spectra, t, out);
        out = put_flux(frame_at(spectra, t - 1), frame_at(spectra, t + 1), out);
        out = put_flux(frame_at(spectra, t - 3), frame_at(spectra, t + 3), out);
        *out++ = 3.0f * frame->pitch / PITCHES - 1.5f;
        *out = frame->salience[frame->pitch] / (sqrtf(frame->level) + FLOOR) - 1;
    }
}

static void mean_log_spectrum(const MeloWindSpectra *spectra, int first, int end, float *bands)
{
    end = MAX(end, first + 1);
    for (int b = 0; b < BANDS; b++)
        bands[b] = FLOOR;
    for (int t = first; t < end; t++) {
        const float *roots = frame_at(spectra, t)->roots, share = 1.0f / (end - first);
        for (int b = 0; b < BANDS; b++)
            bands[b] += share * roots[b];
    }
    melo_log_all(bands, BANDS);
}

void melo_wind_span_features(const MeloWindSpectra *spectra, int first, int end, float *features)
{
    const int last = MIN(end, first + MELO_WIND_SPAN_FRAMES), edge = (last - first + 2) / 5,
              middle = (first + last + 1) / 2;
    float inner[BANDS], before[BANDS], after[BANDS], early[BANDS], late[BANDS],
        heard[PITCHES + 2 * OCTAVE + 1] = {0};
    mean_log_spectrum(spectra, first + edge, last - edge + 1, inner);
    mean_log_spectrum(spectra, first - 5, first - 1, before);
    mean_log_spectrum(spectra, last + 2, last + 7, after);
    mean_log_spectrum(spectra, first + 1, middle, early);
    mean_log_spectrum(spectra, middle, last, late);
    for (int t = first; t < last; t++) {
        const float place = OCTAVE + CLAMP(frame_at(spectra, t)->cents / CENTS_PER_PITCH, 0, PITCHES - 1),
                    part = place - floorf(place);
        heard[(int)place] += (1 - part) / (last - first);
        heard[(int)place + 1] += part / (last - first);
    }
    const float top = inner[FIRST + melo_index_of_max(inner + FIRST, BANDS - FIRST)] - 1.5f,
                length = logf(MAX(last - first, 1) / 15.0f);
    for (int p = 0; p < PITCHES; p++) {
        for (gsize i = 0; i < G_N_ELEMENTS(partials); i++)
            *features++ = inner[p + partials[i]] - top;
        for (int i = 0; i < 4; i++) {
            *features++ = before[p + partials[i]] - top;
            *features++ = after[p + partials[i]] - top;
        }
        for (int i = 0; i < 2; i++) {
            *features++ = early[p + partials[i]] - top;
            *features++ = late[p + partials[i]] - top;
        }
        for (int octave = 0; octave < 3; octave++)
            *features++ = 2 * sqrtf(heard[p + octave * OCTAVE]);
        *features++ = length;
        *features++ = 2.0f * p / PITCHES - 1;
    }
}
