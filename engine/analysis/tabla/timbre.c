#include "analysis/tabla/timbre.h"

#include "base/parallel.h"
#include "dsp/filterbank.h"
#include "dsp/statistics.h"

/* Lengths are in samples. */
enum {
    MS = MELO_TABLA_RATE / 1000,
    SHORT_SIZE = 256,
    LONG_SIZE = 2048,
    RING_WINDOW = 80 * MS,
    LEAST_ROOM = 25 * MS,
    MOST_ROOM = 250 * MS,
    GUARD = 4 * MS,     /* kept clear of a neighbouring attack */
    PITCH_BINS = 512,   /* up to 4 kHz */
    GROUP_SECONDS = 10, /* strokes are measured in groups of this length */
    GROUP_REACH = 3,    /* and compared with those of so many groups either side */
};

#define RING_LOWEST_HZ 55.0
/* The natural logarithm of 60 dB. */
#define RANGE 6.9078f
/* Dayans are tuned from about G3 to C5; a step of the search is 6 cents. */
#define LOWEST_DAYAN_HZ 195.0
#define DAYAN_STEPS 290
#define DAYAN_STEPS_PER_OCTAVE 200.0

typedef struct {
    gsize first, count;
    float peaks[PITCH_BINS];         /* how often each bin stands out of a stroke's ring */
    float attack[MELO_ATTACK_BANDS]; /* summed */
} Group;

typedef struct {
    const MeloSource *source;
    const GArray *strokes;
    GArray *groups;
    MeloTimbre *timbres;
    float (*early)[MELO_RING_BANDS];
    MeloFilterbank *attack_bank, *ring_bank;
} Measuring;

/* The magnitudes of the stretch under a parabolic taper, squared so that it is near to Hann's. */
static const float *spectrum(MeloFft *fft, const float *samples, int from, int to)
{
    const int count = to - from;
    const float gain = 3.75f / count;
    memset(fft->samples, 0, fft->size * sizeof(float));
    for (int i = 0; i < count; i++) {
        const float x = (2 * i + 1.0f) / count - 1, taper = 1 - x * x;
        fft->samples[i] = samples[from + i] * taper * taper * gain;
    }
    melo_fft_forward(fft);
    for (int i = 0; i < fft->bins; i++) {
        const float re = crealf(fft->spectrum[i]), im = cimagf(fft->spectrum[i]);
        fft->magnitudes[i] = sqrtf(re * re + im * im);
    }
    return fft->magnitudes;
}

static void compress(float *values, gsize count, float top)
{
    for (gsize i = 0; i < count; i++)
        values[i] = 1 + 1000 * values[i] / top;
    melo_log_all(values, count);
    for (gsize i = 0; i < count; i++)
        values[i] /= RANGE;
}

static void count_peaks(const float *magnitudes, float top, float *peaks)
{
    enum {
        REACH = 9
    };

    for (int i = REACH; i < PITCH_BINS; i++)
        peaks[i] +=
            sqrtf(fmaxf(0, magnitudes[i] - 2 * (magnitudes[i - REACH] + magnitudes[i + REACH])) / top);
}

/* From the stroke before `later` to it, or to the end of the sound. */
static int room(const Measuring *job, gsize later)
{
    if (later == 0)
        return MOST_ROOM;
    const MeloTime to_us = later < job->strokes->len ? melo_stroke_at(job->strokes, later)->time_us
                                                     : melo_source_length(job->source);
    const gint64 gap =
        melo_time_frame(to_us - melo_stroke_at(job->strokes, later - 1)->time_us, MELO_TABLA_RATE);
    return CLAMP(gap, LEAST_ROOM, MOST_ROOM);
}

static void measure_stroke(const Measuring *job, Group *group, gsize index, const float *at, MeloFft *brief,
                           MeloFft *fine)
{
    static const int attack_ends[MELO_ATTACK_FRAMES] = {-GUARD, 10 * MS, 20 * MS, 34 * MS, 52 * MS};
    MeloTimbre *timbre = &job->timbres[index];
    const int before = room(job, index), after = room(job, index + 1), end = after - GUARD;
    for (int f = 0; f < MELO_ATTACK_FRAMES; f++) {
        const int to = MIN(attack_ends[f], end);
        melo_filterbank_apply(job->attack_bank, spectrum(brief, at, to - SHORT_SIZE, to), timbre->attack[f]);
    }
    const int body_end = MIN(end, RING_WINDOW), tail_end = MIN(end, 2 * RING_WINDOW + 20 * MS);
    melo_filterbank_apply(job->ring_bank, spectrum(fine, at, -GUARD - MIN(body_end, before), -GUARD),
                          timbre->before);
    melo_filterbank_apply(job->ring_bank, spectrum(fine, at, -2 * GUARD, MIN(end, 32 * MS)),
                          job->early[index]);
    melo_filterbank_apply(job->ring_bank, spectrum(fine, at, 0, body_end), timbre->body);
    melo_filterbank_apply(job->ring_bank,
                          spectrum(fine, at, MAX(tail_end - RING_WINDOW, tail_end / 3), tail_end),
                          timbre->tail);
    float top = 1e-4f;
    for (int b = 0; b < MELO_RING_BANDS; b++) {
        timbre->fresh[b] = fmaxf(timbre->body[b] - timbre->before[b], 0.03f * timbre->body[b]);
        top = fmaxf(top, fmaxf(timbre->body[b], job->early[index][b]));
    }
    count_peaks(fine->magnitudes, top, group->peaks);
    compress((float *)timbre, offsetof(MeloTimbre, on_dayan) / sizeof(float), top);
    compress(job->early[index], MELO_RING_BANDS, top);
    timbre->level = logf(top) / RANGE;
    timbre->room_before = log10f((float)before / LEAST_ROOM);
    timbre->room_after = log10f((float)after / LEAST_ROOM);
    for (int b = 0; b < MELO_ATTACK_BANDS; b++)
        group->attack[b] += timbre->contrast[b] =
            (timbre->attack[1][b] + timbre->attack[2][b]) / 2 + timbre->level;
}

static bool measure_group(gsize index, gpointer data, GError **error)
{
    const Measuring *job = data;
    Group *group = &g_array_index(job->groups, Group, index);
    const gint64 first =
        melo_time_frame(melo_stroke_at(job->strokes, group->first)->time_us, MELO_TABLA_RATE) - MOST_ROOM;
    const gsize count =
        melo_time_frame(melo_stroke_at(job->strokes, group->first + group->count - 1)->time_us,
                        MELO_TABLA_RATE) +
        MOST_ROOM - first;
    g_autofree float *samples = g_new(float, count);
    melo_source_read(job->source, MELO_TABLA_RATE, first, count, samples);
    const float gain = 1 / melo_source_level(job->source);
    for (gsize i = 0; i < count; i++)
        samples[i] *= gain;
    g_autoptr(MeloFft) brief = melo_fft_new(SHORT_SIZE, SHORT_SIZE, MELO_WINDOW_RECTANGLE);
    g_autoptr(MeloFft) fine = melo_fft_new(LONG_SIZE, LONG_SIZE, MELO_WINDOW_RECTANGLE);
    for (gsize i = group->first; i < group->first + group->count; i++)
        measure_stroke(job, group, i,
                       samples + melo_time_frame(melo_stroke_at(job->strokes, i)->time_us, MELO_TABLA_RATE) -
                           first,
                       brief, fine);
    return true;
}

static float between(const float *values, int count, double place)
{
    const int low = CLAMP((int)place, 0, count - 2);
    return values[low] + (values[low + 1] - values[low]) * CLAMP(place - low, 0, 1);
}

/* Na rings on harmonics 2 to 5 of the pitch. The lowest mode, which Tun sounds, lies up to a tone above it.
 */
static double find_dayan(const float *peaks)
{
    double best_hz = MELO_USUAL_DAYAN_HZ, best = 0;
    for (int step = 0; step < DAYAN_STEPS; step++) {
        const double hz = LOWEST_DAYAN_HZ * exp2(step / DAYAN_STEPS_PER_OCTAVE),
                     bin = hz * LONG_SIZE / MELO_TABLA_RATE;
        double score = 0;
        for (int lowest = (int)bin; lowest <= (int)(1.14 * bin); lowest++)
            score = fmax(score, 0.6 * peaks[lowest]);
        for (int harmonic = 2; harmonic <= 5; harmonic++)
            score += between(peaks, PITCH_BINS, harmonic * bin);
        if (score > best) {
            best = score;
            best_hz = hz;
        }
    }
    return best_hz;
}

static void relate_group(const Measuring *job, guint index)
{
    Group around = {0};
    for (guint g = index - MIN(index, GROUP_REACH); g < MIN(job->groups->len, index + GROUP_REACH + 1); g++) {
        const Group *other = &g_array_index(job->groups, Group, g);
        around.count += other->count;
        for (int i = 0; i < PITCH_BINS; i++)
            around.peaks[i] += other->peaks[i];
        for (int b = 0; b < MELO_ATTACK_BANDS; b++)
            around.attack[b] += other->attack[b];
    }
    const double dayan_hz = find_dayan(around.peaks), lowest_band = 12 * log2(dayan_hz / RING_LOWEST_HZ) - 4;
    const Group *group = &g_array_index(job->groups, Group, index);
    for (gsize i = group->first; i < group->first + group->count; i++) {
        MeloTimbre *timbre = &job->timbres[i];
        timbre->dayan_octaves = log2(dayan_hz / MELO_USUAL_DAYAN_HZ);
        for (int b = 0; b < MELO_DAYAN_BANDS; b++) {
            timbre->on_dayan[b] = between(timbre->fresh, MELO_RING_BANDS, lowest_band + b);
            timbre->attack_on_dayan[b] = between(job->early[i], MELO_RING_BANDS, lowest_band + b);
        }
        for (int b = 0; b < MELO_ATTACK_BANDS; b++)
            timbre->contrast[b] -= around.attack[b] / around.count;
    }
}

MeloTimbre *melo_tabla_timbres(const MeloSource *source, const GArray *strokes, MeloProgress *progress,
                               GError **error)
{
    g_autoptr(GArray) groups = g_array_new(FALSE, TRUE, sizeof(Group));
    for (gsize i = 0; i < strokes->len; i++) {
        const MeloTime span_us = GROUP_SECONDS * MELO_SECOND;
        if (i == 0 || melo_stroke_at(strokes, i)->time_us / span_us !=
                          melo_stroke_at(strokes, i - 1)->time_us / span_us)
            g_array_append_vals(groups, &(Group){.first = i}, 1);
        g_array_index(groups, Group, groups->len - 1).count++;
    }
    g_autofree MeloTimbre *timbres = g_new0(MeloTimbre, strokes->len + 1);
    g_autofree gpointer early = g_new(float, (strokes->len + 1) * MELO_RING_BANDS);
    g_autoptr(MeloFilterbank) attack_bank =
        melo_filterbank_new(MELO_TABLA_RATE, SHORT_SIZE, 80, 3, MELO_ATTACK_BANDS);
    g_autoptr(MeloFilterbank) ring_bank =
        melo_filterbank_new(MELO_TABLA_RATE, LONG_SIZE, RING_LOWEST_HZ, 12, MELO_RING_BANDS);
    Measuring job = {source, strokes, groups, timbres, early, attack_bank, ring_bank};
    if (!melo_parallel_for(groups->len, measure_group, &job, progress, error))
        return NULL;
    for (guint g = 0; g < groups->len; g++)
        relate_group(&job, g);
    return g_steal_pointer(&timbres);
}

MeloCurve *melo_tabla_timbre_features(const MeloAnalysis *analysis, GError **error)
{
    g_auto(GStrv) times = g_strsplit(analysis->options, " ", -1);
    g_autoptr(GArray) strokes = melo_strokes_new();
    for (char **time = times; *time; time++)
        g_array_append_vals(strokes, &(MeloStroke){melo_time(g_ascii_strtod(*time, NULL)), 1}, 1);
    g_autofree MeloTimbre *timbres = melo_tabla_timbres(analysis->source, strokes, analysis->progress, error);
    if (!timbres)
        return NULL;
    MeloCurve *curve = melo_curve_new("timbres", 0, 1, strokes->len, sizeof(MeloTimbre) / sizeof(float));
    memcpy(curve->values, timbres, strokes->len * sizeof(MeloTimbre));
    return curve;
}
