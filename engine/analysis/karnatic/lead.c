#include "analysis/karnatic/lead.h"

#include "analysis/frames.h"
#include "dsp/fft.h"
#include "dsp/statistics.h"

enum {
    RATE = 16000,
    HOP = 160,
    WINDOW = 768,
    FFT_SIZE = 2048,
    TOP_BIN = 512, /* 4 kHz, above which harmonics smear in a gamaka */
    STEPS_PER_OCTAVE = 60,
    PITCH_STEPS = 255,
    HARMONICS = 12,
    LOG_STEPS = PITCH_STEPS + 4 * STEPS_PER_OCTAVE,
    FLOOR_BINS = 14, /* either side: wide enough to reach the valleys between a voice's harmonics */
    KEPT_BINS = TOP_BIN + FLOOR_BINS + 1,
    CONTEXT = 100,
    BACKGROUND_FRAMES = 350,
    BACKGROUND_STRIDE = 16,
    BACKGROUND_RENEWAL = 500,
    STATES = MELO_LEAD_CANDIDATES + 1,
    UNVOICED = MELO_LEAD_CANDIDATES,
    LEVEL_FRAMES = 300, /* either side, over which the lead's usual salience is taken */
};

#define LOWEST_HZ 70.0
/* These were chosen by comparing concert mixes with their vocal stem and their labelled svaras. */
#define HARMONIC_DECAY 0.86f
#define VALLEY_WEIGHT 0.4f
#define VOICED_SHARE 0.36f
#define LEAST_SALIENCE 0.3f
#define BACKGROUND_QUANTILE 0.3
#define LEAST_KEPT 0.3f
#define FLOOR_WEIGHT 0.6f
#define TILT 0.2f
#define DRONE_COST 0.12f
#define SEMITONE_COST 0.3f
#define GREATEST_JUMP_COST 3.2f
#define VOICING_COST 1.3f

static const int band_edges[MELO_LEAD_BANDS + 1] = {10, 45, 90, 160, 280, 480, 900};

/* Square roots of the magnitudes, less their local mean: partials stand out and drum noise does not. */
MELO_VECTORISED static void flatten(const float *magnitudes, const float *background, const float *tilt,
                                    float *peaks)
{
    float roots[TOP_BIN + FLOOR_BINS + 1], sums[TOP_BIN + FLOOR_BINS + 2] = {0};
    for (int i = 0; i <= TOP_BIN + FLOOR_BINS; i++)
        roots[i] = tilt[i] * sqrtf(MAX(magnitudes[i] - background[i], LEAST_KEPT * magnitudes[i]));
    for (int i = 0; i <= TOP_BIN + FLOOR_BINS; i++)
        sums[i + 1] = sums[i] + roots[i];
    for (int i = 0; i <= TOP_BIN; i++) {
        const int low = MAX(0, i - FLOOR_BINS), high = i + FLOOR_BINS + 1;
        peaks[i] = MAX(0, roots[i] - FLOOR_WEIGHT * (sums[high] - sums[low]) / (float)(high - low));
    }
}

typedef struct {
    float bin[LOG_STEPS], tilt[KEPT_BINS];
    int harmonic[HARMONICS], valley[HARMONICS];
} Comb;

static void comb_init(Comb *comb)
{
    for (int i = 0; i < KEPT_BINS; i++)
        comb->tilt[i] = powf((float)(i + 20) / 100, TILT);
    for (int i = 0; i < LOG_STEPS; i++)
        comb->bin[i] = (float)(LOWEST_HZ * exp2((double)i / STEPS_PER_OCTAVE) * FFT_SIZE / RATE);
    for (int h = 0; h < HARMONICS; h++) {
        comb->harmonic[h] = (int)lround(STEPS_PER_OCTAVE * log2(h + 1));
        comb->valley[h] = (int)lround(STEPS_PER_OCTAVE * log2(h + 1.5));
    }
}

static float between_bins(const float *values, float bin)
{
    const int below = (int)bin;
    return below >= TOP_BIN ? 0 : values[below] + (bin - (float)below) * (values[below + 1] - values[below]);
}

/* What lies between the harmonics counts against a pitch, or the octave above would score as well. */
MELO_VECTORISED static void sum_harmonics(const Comb *comb, const float *peaks, float *salience)
{
    float spectrum[LOG_STEPS], weight = 1;
    for (int i = 0; i < LOG_STEPS; i++)
        spectrum[i] = between_bins(peaks, comb->bin[i]);
    memset(salience, 0, PITCH_STEPS * sizeof(float));
    for (int h = 0; h < HARMONICS; h++) {
        const float *on = spectrum + comb->harmonic[h], *off = spectrum + comb->valley[h];
        for (int i = 0; i < PITCH_STEPS; i++)
            salience[i] += weight * (on[i] - VALLEY_WEIGHT * off[i]);
        weight *= HARMONIC_DECAY;
    }
}

static void keep_strongest(const float *salience, MeloLeadFrame *frame)
{
    for (int i = 1; i < PITCH_STEPS - 1; i++) {
        int place = MELO_LEAD_CANDIDATES - 1;
        if (salience[i] <= salience[i - 1] || salience[i] < salience[i + 1] ||
            salience[i] <= frame->salience[place])
            continue;
        for (; place > 0 && salience[i] > frame->salience[place - 1]; place--) {
            frame->salience[place] = frame->salience[place - 1];
            frame->hz[place] = frame->hz[place - 1];
        }
        const float step = (float)i + melo_peak_offset(salience[i - 1], salience[i], salience[i + 1]);
        frame->salience[place] = salience[i];
        frame->hz[place] = (float)LOWEST_HZ * exp2f(step / STEPS_PER_OCTAVE);
    }
}

static void measure_levels(const float *centre, const float *magnitudes, MeloLeadFrame *frame)
{
    for (int b = 0; b < MELO_LEAD_BANDS; b++) {
        const float *band = magnitudes + band_edges[b];
        frame->bands[b] = 0.5f * logf(1e-4f + melo_dot(band, band, band_edges[b + 1] - band_edges[b]));
    }
    for (int i = -HOP / 2; i < HOP / 2; i++)
        frame->amplitude = MAX(frame->amplitude, fabsf(centre[i]));
    frame->energy = melo_dot(centre - HOP / 2, centre - HOP / 2, HOP) / HOP;
}

/* What each bin holds most of the time, around a frame: the drone, and the ring of the drum. */
static void find_background(const float *spectra, gsize frames, gsize centre, float *background)
{
    const gsize first = centre - MIN(centre, BACKGROUND_FRAMES),
                end = MIN(frames, centre + BACKGROUND_FRAMES);
    for (int bin = 0; bin < KEPT_BINS; bin++) {
        float values[2 * BACKGROUND_FRAMES / BACKGROUND_STRIDE + 1];
        gsize count = 0;
        for (gsize i = first; i < end; i += BACKGROUND_STRIDE)
            values[count++] = spectra[i * KEPT_BINS + bin];
        background[bin] = melo_quantile(values, count, BACKGROUND_QUANTILE);
    }
}

static void fill(const MeloBlock *block)
{
    g_autoptr(MeloFft) fft = melo_fft_new(FFT_SIZE, WINDOW, MELO_WINDOW_HANN);
    g_autofree float *spectra = g_new(float, block->frames *KEPT_BINS);
    MeloLeadFrame *frames = (MeloLeadFrame *)block->rows;
    for (gsize i = 0; i < block->frames; i++) {
        const float *magnitudes = melo_fft_analyse(fft, block->samples + i * HOP);
        memcpy(spectra + i * KEPT_BINS, magnitudes, KEPT_BINS * sizeof(float));
        measure_levels(block->samples + i * HOP, magnitudes, &frames[i]);
    }
    const Comb *comb = block->data;
    float background[KEPT_BINS], peaks[TOP_BIN + 1], salience[PITCH_STEPS];
    for (gsize i = CONTEXT; i < block->frames - CONTEXT; i++) {
        if ((i - CONTEXT) % BACKGROUND_RENEWAL == 0)
            find_background(spectra, block->frames, i + BACKGROUND_RENEWAL / 2, background);
        flatten(spectra + i * KEPT_BINS, background, comb->tilt, peaks);
        sum_harmonics(comb, peaks, salience);
        keep_strongest(salience, &frames[i]);
    }
}

MeloCurve *melo_lead_frames(const MeloAnalysis *analysis, GError **error)
{
    static const MeloFraming framing = {
        "lead", RATE, HOP, WINDOW, CONTEXT, sizeof(MeloLeadFrame) / sizeof(float), fill};
    Comb comb;
    comb_init(&comb);
    return melo_map_frames(analysis, &framing, &comb, error);
}

/* The mean of the strongest salience nearby, weighted by itself so that pauses do not lower it. */
static float *usual_salience(const MeloCurve *frames)
{
    float *usual = g_new(float, frames->frames);
    double sum = 0, squares = 0;
    for (gssize i = -LEVEL_FRAMES; i < (gssize)frames->frames; i++) {
        const double in = i + LEVEL_FRAMES < (gssize)frames->frames
                              ? melo_lead_frame(frames, i + LEVEL_FRAMES)->salience[0]
                              : 0;
        const double out = i > LEVEL_FRAMES ? melo_lead_frame(frames, i - LEVEL_FRAMES - 1)->salience[0] : 0;
        sum += in - out;
        squares += in * in - out * out;
        if (i >= 0)
            usual[i] = (float)(squares / (sum + 1e-3));
    }
    return usual;
}

/* A voice keeps between the lower Pa and the upper Pa, near enough; a violin may go an octave higher.
 * The drone and the drum both sound Sa, so Sa needs a little more evidence. */
static float range_cost(float semitones)
{
    return 0.12f * MAX(0, -6 - semitones) + DRONE_COST * expf(-semitones * semitones * 4) +
           0.015f * MAX(0, semitones - 17);
}

MeloCurve *melo_lead_pitch(const MeloCurve *frames, double tonic_hz)
{
    g_autofree float *usual = usual_salience(frames);
    g_autofree guint8 *back = g_new0(guint8, frames->frames * STATES);
    float score[STATES] = {0}, last[MELO_LEAD_CANDIDATES] = {0};
    for (gsize i = 0; i < frames->frames; i++) {
        const MeloLeadFrame *frame = melo_lead_frame(frames, i);
        const float threshold = MAX(LEAST_SALIENCE, VOICED_SHARE * usual[i]);
        float next[STATES], now[MELO_LEAD_CANDIDATES];
        for (int s = 0; s < MELO_LEAD_CANDIDATES; s++)
            now[s] = 12 * log2f(MAX(frame->hz[s], 1) / (float)(tonic_hz > 0 ? tonic_hz : 1));
        for (int s = 0; s < STATES; s++) {
            next[s] = -INFINITY;
            for (int p = 0; p < STATES; p++) {
                const float cost = s == UNVOICED || p == UNVOICED
                                       ? (s == p ? 0 : VOICING_COST)
                                       : MIN(GREATEST_JUMP_COST, SEMITONE_COST * fabsf(now[s] - last[p]));
                if (score[p] - cost > next[s]) {
                    next[s] = score[p] - cost;
                    back[i * STATES + s] = (guint8)p;
                }
            }
            if (s != UNVOICED)
                next[s] +=
                    logf((frame->salience[s] + 1e-3f) / threshold) - (tonic_hz > 0 ? range_cost(now[s]) : 0);
        }
        for (int s = 0; s < STATES; s++)
            score[s] = next[s] - next[UNVOICED];
        memcpy(last, now, sizeof last);
    }
    MeloCurve *pitch = melo_pitch_curve_new(frames->start_us, frames->hop_us, frames->frames);
    gsize state = melo_index_of_max(score, STATES);
    for (gsize i = frames->frames; i-- > 0; state = back[i * STATES + state])
        if (state != UNVOICED) {
            melo_curve_row(pitch, i)[MELO_PITCH_HZ] = melo_lead_frame(frames, i)->hz[state];
            melo_curve_row(pitch, i)[MELO_PITCH_CONFIDENCE] =
                MIN(1, melo_lead_frame(frames, i)->salience[state] / MAX(usual[i], 1e-3f));
        }
    return pitch;
}
