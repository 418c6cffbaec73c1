#include "analysis/didjeridu/published-drone.h"

#include "analysis/didjeridu/didjeridu.h"
#include "analysis/didjeridu/drone-pitch.h"
#include "analysis/didjeridu/widened.h"
#include "analysis/frames.h"
#include "base/parallel.h"
#include "dsp/onset-functions.h"
#include "dsp/statistics.h"

enum {
    RATE = 4000,
    HOP = 40,
    SIZE = 320, /* 80 ms parts the harmonics of the lowest drone */
    BANDS = 3,
    BAND_BINS = 100 * SIZE / RATE,
    HARMONICS = 9,
    LONGEST_FRAME = 2 * RATE,
    NOTES_AT_ONCE = 32,
};

#define MERGE_US (50 * MELO_MS)
#define MARGIN_US (10 * MELO_MS)
#define CONTEXT_US (10 * MELO_SECOND)
#define TOLERANCE 0.03
/* The paper gives no thresholds; those of the peaks did best on mixes spliced from the study material. */
#define LEAST_SINUSOID 0.01f
static const MeloPeakRule peak_rule = {
    .reach_frames = 5, .mean_frames = 15, .mean_factor = 2, .threshold = 0.12f};

typedef struct {
    MeloTime time_us;
    float height;
} Onset;

typedef struct {
    float hz, amplitude;
} Sinusoid;

/* Each band's bins of one transform stand for its band-pass filter. */
static void measure_bands(const MeloBlock *block)
{
    g_autoptr(MeloFft) fft = melo_fft_new(SIZE, SIZE, MELO_WINDOW_HANN);
    MeloOnsetFunctions *bands[BANDS];
    for (int b = 0; b < BANDS; b++)
        bands[b] = melo_onset_functions_new(b * BAND_BINS, (b + 1) * BAND_BINS);
    for (gsize i = 0; i < block->frames; i++) {
        melo_fft_analyse(fft, block->samples + i * HOP);
        for (int b = 0; b < BANDS; b++)
            block->rows[i * BANDS + b] = melo_onset_functions_next(bands[b], fft).complex_domain;
    }
    for (int b = 0; b < BANDS; b++)
        melo_onset_functions_free(bands[b]);
}

static int compare_onsets(gconstpointer a, gconstpointer b)
{
    const Onset *first = a, *second = b;
    return (first->time_us > second->time_us) - (first->time_us < second->time_us);
}

static GArray *band_onsets(const MeloCurve *bands)
{
    GArray *onsets = g_array_new(FALSE, FALSE, sizeof(Onset));
    for (int b = 0; b < BANDS; b++) {
        g_autoptr(GArray) peaks = melo_pick_peaks(bands->values + b, bands->frames, BANDS, &peak_rule);
        for (guint i = 0; i < peaks->len; i++) {
            const MeloPickedPeak *peak = &g_array_index(peaks, MeloPickedPeak, i);
            const Onset onset = {bands->start_us + llround(peak->frame * bands->hop_us), peak->height};
            g_array_append_val(onsets, onset);
        }
    }
    g_array_sort(onsets, compare_onsets);
    return onsets;
}

static bool has_stronger_neighbour(const GArray *onsets, gssize at)
{
    const Onset *all = &g_array_index(onsets, Onset, 0);
    for (gssize step = -1; step <= 1; step += 2)
        for (gssize i = at + step;
             i >= 0 && i < onsets->len && llabs(all[i].time_us - all[at].time_us) < MERGE_US; i += step)
            if (all[i].height > all[at].height || (all[i].height == all[at].height && i < at))
                return true;
    return false;
}

/* A note from each onset that survives the merging, until the next. */
static GArray *intervals(const GArray *onsets, MeloTime end_us)
{
    GArray *notes = melo_event_array_new();
    for (guint i = 0; i < onsets->len; i++) {
        if (has_stronger_neighbour(onsets, i))
            continue;
        const MeloEvent note = {
            .start_us = g_array_index(onsets, Onset, i).time_us, .end_us = end_us, .label = MELO_DRONE_LABEL};
        if (notes->len)
            melo_event_array_at(notes, notes->len - 1)->end_us = note.start_us;
        g_array_append_val(notes, note);
    }
    return notes;
}

/* Keiler and Zölzer's triangle method: under a window whose main lobe is a triangle, the two flanks of a peak
 * are straight lines that cross at the sinusoid. */
static GArray *extract_sinusoids(const float *samples, int count, double top_hz)
{
    const int size = 2 * melo_fft_size_for(count);
    g_autoptr(MeloFft) fft = melo_fft_new(size, size, MELO_WINDOW_RECTANGLE);
    memset(fft->samples, 0, size * sizeof(float));
    double area = 0;
    for (int i = 0; i < count; i++) {
        const double x = G_PI * (2 * (i + 0.25) / count - 1), weight = pow(sin(x) / x, 2);
        fft->samples[i] = weight * samples[i];
        area += weight / 2;
    }
    melo_fft_forward(fft);
    GArray *sinusoids = g_array_new(FALSE, FALSE, sizeof(Sinusoid));
    for (int bin = 1; bin + 1 < fft->bins && bin < top_hz * size / RATE; bin++) {
        const float before = cabsf(fft->spectrum[bin - 1]), peak = cabsf(fft->spectrum[bin]),
                    after = cabsf(fft->spectrum[bin + 1]);
        if (peak <= before || peak < after)
            continue;
        const float slope = peak - fminf(before, after), offset = (after - before) / (2 * slope);
        const Sinusoid sinusoid = {(bin + offset) * RATE / size, (peak + slope * fabsf(offset)) / area};
        g_array_append_val(sinusoids, sinusoid);
    }
    return sinusoids;
}

/* The summed amplitudes of the series, and in `found` how many of its harmonics there are. */
static float series_confidence(const GArray *sinusoids, double hz, float least, int *found)
{
    float strongest[HARMONICS + 1] = {0}, sum = 0;
    for (guint i = 0; i < sinusoids->len; i++) {
        const Sinusoid *sinusoid = &g_array_index(sinusoids, Sinusoid, i);
        const long n = lround(sinusoid->hz / hz);
        if (n >= 1 && n <= HARMONICS && sinusoid->amplitude >= least &&
            fabs(sinusoid->hz / (n * hz) - 1) <= TOLERANCE)
            strongest[n] = fmaxf(strongest[n], sinusoid->amplitude);
    }
    *found = 0;
    for (int n = 1; n <= HARMONICS; n++) {
        sum += strongest[n] / n;
        *found += strongest[n] > 0;
    }
    return sum;
}

static void name_pitch(const MeloAnalysis *analysis, const float *samples, int count, MeloEvent *note)
{
    const double highest_hz = melo_drone_highest_hz(analysis);
    const float least = LEAST_SINUSOID * melo_source_level(analysis->source);
    g_autoptr(GArray) sinusoids = extract_sinusoids(samples, count, HARMONICS * highest_hz * (1 + TOLERANCE));
    float best = 0;
    for (guint i = 0; i < sinusoids->len; i++) {
        const Sinusoid *candidate = &g_array_index(sinusoids, Sinusoid, i);
        if (candidate->hz < MELO_DRONE_LOWEST_HZ || candidate->hz >= highest_hz ||
            candidate->amplitude < least)
            continue;
        int found;
        const float confidence = series_confidence(sinusoids, candidate->hz, least, &found);
        if (confidence > best) {
            best = confidence;
            note->hz = candidate->hz;
            /* About two in three of this method's notes are right, when the whole series is there. */
            note->confidence = 0.68 * found / HARMONICS;
        }
    }
}

typedef struct {
    const MeloAnalysis *analysis;
    GArray *notes;
} Naming;

static bool name_pitches(gsize index, gpointer data, GError **error)
{
    const Naming *naming = data;
    float samples[LONGEST_FRAME];
    for (gsize i = index * NOTES_AT_ONCE; i < MIN(naming->notes->len, (index + 1) * NOTES_AT_ONCE); i++) {
        MeloEvent *note = melo_event_array_at(naming->notes, i);
        const int count = MIN(LONGEST_FRAME, (melo_event_length(note) - 2 * MARGIN_US) * RATE / MELO_SECOND);
        if (count < HOP)
            continue;
        melo_source_read(naming->analysis->source, RATE, melo_time_frame(note->start_us + MARGIN_US, RATE),
                         count, samples);
        name_pitch(naming->analysis, samples, count, note);
    }
    return true;
}

bool melo_find_published_notes(const MeloAnalysis *analysis, const MeloCurve *pitch, GArray *notes,
                               GError **error)
{
    static const MeloFraming framing = {"bands", RATE, HOP, SIZE / 2, 2, BANDS, measure_bands};
    const MeloAnalysis wider = melo_analysis_widened(analysis, CONTEXT_US);
    g_autoptr(MeloCurve) bands = melo_map_frames(&wider, &framing, NULL, error);
    if (!bands)
        return false;
    g_autoptr(GArray) onsets = band_onsets(bands);
    g_autoptr(GArray) all = intervals(onsets, wider.to_us);
    if (!melo_parallel_for(all->len / NOTES_AT_ONCE + 1, name_pitches, &(Naming){analysis, all},
                           analysis->progress, error))
        return false;
    for (guint i = 0; i < all->len; i++) {
        const MeloEvent *note = melo_event_array_at(all, i);
        if (note->hz > 0 && melo_drone_pitch_at(pitch, note->start_us) > 0)
            g_array_append_val(notes, *note);
    }
    return true;
}
