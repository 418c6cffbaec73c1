#include "analysis/violin/published.h"

#include "analysis/frames.h"
#include "analysis/violin/descriptors.h"
#include "analysis/violin/vibrato.h"
#include "base/parallel.h"
#include "dsp/statistics.h"

enum {
    SHORTEST_FRAMES = 10,
    STABLE_FRAMES = 32,
    BOUNDARY_REACH = 5,
    CONTEXT_FRAMES = 4
};

/* The paper gives no thresholds. These were chosen on the chorales of learn/ and on pairs of their notes. */
#define SILENT_POWER 0.003f
#define BOUNDARY_STABILITY 0.8f
#define LEAST_STABILITY 0.8f
#define TWO_PITCHES_INHARMONICITY 550.0f
#define OCTAVE_MODULATION 0.07f
#define OCTAVE_ZERO_CROSSINGS 0.06f
#define HARMONIC_REACH_CENTS 50
#define LONGEST_VIBRATO_US (10 * MELO_SECOND)

typedef struct {
    MeloViolinDescriptors descriptors;
    float power;
} Row;

typedef struct {
    gsize first, end;
    int count, pitches[2];
    float stability;
    bool has_vibrato;
    MeloVibrato vibrato;
} Region;

typedef struct {
    const MeloSource *source;
    const MeloCurve *rows;
    GArray *regions;
} Work;

static const Row *row_at(const MeloCurve *rows, gsize frame)
{
    return (const Row *)melo_curve_row(rows, frame);
}

static void describe_block(const MeloBlock *block)
{
    g_autofree MeloViolinFrame *frames = melo_violin_frames_new(block->samples, block->frames);
    melo_violin_describe(frames, block->frames, block->samples, block->rows, sizeof(Row) / sizeof(float));
    for (gsize t = 0; t < block->frames; t++)
        ((Row *)block->rows)[t].power = frames[t].power / 2;
}

static bool is_boundary(const MeloCurve *rows, gsize frame)
{
    const float stability = row_at(rows, frame)->descriptors.stability;
    for (gsize t = frame - MIN(frame, BOUNDARY_REACH); t <= frame + BOUNDARY_REACH && t < rows->frames; t++)
        if (row_at(rows, t)->descriptors.stability < stability)
            return false;
    return stability < BOUNDARY_STABILITY;
}

static GArray *segment(const MeloCurve *rows)
{
    GArray *regions = g_array_new(FALSE, FALSE, sizeof(Region));
    for (gsize first = 0, t = 0; t <= rows->frames; t++) {
        const bool silent = t == rows->frames || row_at(rows, t)->power < SILENT_POWER;
        if (!silent && !is_boundary(rows, t))
            continue;
        if (t >= first + SHORTEST_FRAMES)
            g_array_append_vals(regions, &(Region){.first = first, .end = t}, 1);
        first = t + silent;
    }
    return regions;
}

static gsize most_stable(const MeloCurve *rows, Region *region, gsize count)
{
    gsize best = region->first;
    double sum = 0;
    for (gsize t = region->first; t < region->end; t++) {
        sum += row_at(rows, t)->descriptors.stability -
               (t >= region->first + count ? row_at(rows, t - count)->descriptors.stability : 0);
        if (t + 1 >= region->first + count && sum / count > region->stability) {
            region->stability = sum / count;
            best = t + 1 - count;
        }
    }
    return best;
}

/* The pair whose harmonics, each band counted once, give the greatest sum of equation 1. */
static void estimate_two(const float *semitones, int *pitches)
{
    static const int harmonics[] = {0, 12, 19, 24, 28};
    const int widest = 17; /* an eleventh, the reach of a hand across two strings */
    const float alpha = 5;
    float best = -1;
    for (int low = 0; low < MELO_VIOLIN_PITCHES; low++)
        for (int high = low + 1; high <= low + widest && high < MELO_VIOLIN_PITCHES; high++) {
            float counted[MELO_VIOLIN_SEMITONES] = {0};
            for (gsize i = 0; i < 2 * G_N_ELEMENTS(harmonics); i++) {
                const int pitch = i % 2 ? high : low, band = pitch + harmonics[i / 2];
                if (band < MELO_VIOLIN_SEMITONES)
                    counted[band] = MAX(counted[band], MIN(semitones[band], alpha * semitones[pitch]));
            }
            const float sum = melo_mean(counted, MELO_VIOLIN_SEMITONES);
            if (sum > best) {
                best = sum;
                pitches[0] = low;
                pitches[1] = high;
            }
        }
}

static void estimate_pitches(const MeloViolinFrame *frames, gsize count, const float *samples, Region *region)
{
    float semitones[MELO_VIOLIN_SEMITONES], inharmonicities[STABLE_FRAMES];
    melo_violin_semitone_spectrum(frames, count, semitones);
    for (gsize t = 0; t < count; t++)
        inharmonicities[t] = melo_violin_inharmonicity(&frames[t]);
    if (melo_quantile(inharmonicities, count, 0.5) > TWO_PITCHES_INHARMONICITY) {
        estimate_two(semitones, region->pitches);
        region->count = 2;
        return;
    }
    region->pitches[0] = melo_violin_best_semitone(semitones);
    region->pitches[1] = region->pitches[0] + 12;
    region->count =
        1 + (melo_violin_modulation(frames, count, melo_violin_semitone_hz(region->pitches[0])) >
                 OCTAVE_MODULATION &&
             melo_violin_zero_crossings(samples, count * MELO_VIOLIN_HOP) > OCTAVE_ZERO_CROSSINGS);
}

/* The frequency modulation that the five harmonics share, each weighted by its mean amplitude. */
static void find_vibrato(const Work *work, Region *region)
{
    const MeloTime from_us = melo_curve_time(work->rows, region->first),
                   to_us = MIN(melo_curve_time(work->rows, region->end - 1), from_us + LONGEST_VIBRATO_US);
    const double hz = melo_violin_semitone_hz(region->pitches[0]);
    g_autoptr(MeloCurve) harmonics =
        melo_violin_harmonics(work->source, from_us, to_us, hz, HARMONIC_REACH_CENTS);
    g_autofree float *cents = g_new0(float, harmonics->frames);
    float weights[MELO_VIOLIN_VIBRATO_HARMONICS] = {0}, total = 1e-20f;
    for (gsize t = 0; t < harmonics->frames; t++)
        for (int k = 0; k < MELO_VIOLIN_VIBRATO_HARMONICS; k++) {
            const float weight = (k + 1) * melo_curve_row(harmonics, t)[MELO_VIOLIN_VIBRATO_HARMONICS + k];
            weights[k] += weight;
            total += weight;
        }
    for (gsize t = 0; t < harmonics->frames; t++)
        for (int k = 0; k < MELO_VIOLIN_VIBRATO_HARMONICS; k++)
            cents[t] += weights[k] / total * melo_cents(melo_curve_row(harmonics, t)[k], (k + 1) * hz);
    region->has_vibrato = melo_violin_find_vibrato(cents, harmonics->frames, 0, &region->vibrato);
}

static bool analyse_region(gsize index, gpointer data, GError **error)
{
    const Work *work = data;
    Region *region = &g_array_index(work->regions, Region, index);
    const gsize count = MIN(STABLE_FRAMES, (region->end - region->first) / 2),
                first = most_stable(work->rows, region, count);
    if (region->stability < LEAST_STABILITY)
        return true;
    float samples[STABLE_FRAMES * MELO_VIOLIN_HOP + MELO_VIOLIN_WINDOW];
    melo_source_read(work->source, MELO_VIOLIN_RATE,
                     melo_time_frame(melo_curve_time(work->rows, first), MELO_VIOLIN_RATE) -
                         MELO_VIOLIN_WINDOW / 2,
                     G_N_ELEMENTS(samples), samples);
    const float gain = 1 / melo_source_level(work->source);
    for (gsize i = 0; i < G_N_ELEMENTS(samples); i++)
        samples[i] *= gain;
    g_autofree MeloViolinFrame *frames = melo_violin_frames_new(samples + MELO_VIOLIN_WINDOW / 2, count);
    estimate_pitches(frames, count, samples + MELO_VIOLIN_WINDOW / 2, region);
    find_vibrato(work, region);
    return true;
}

static void add_region(const MeloCurve *rows, const Region *region, MeloDocument *result, MeloId notes,
                       MeloId ornaments)
{
    for (int i = 0; i < region->count; i++) {
        /* The paper has no confidence. These are the shares of such notes that are right in learn/. */
        MeloEvent note = {.start_us = melo_curve_time(rows, region->first),
                          .end_us = melo_curve_time(rows, region->end),
                          .hz = melo_violin_semitone_hz(region->pitches[i]),
                          .confidence = region->count == 1 ? 0.8 : 0.55};
        note.id = melo_document_add_event(result, notes, &note);
        if (i == 0 && region->has_vibrato) {
            const MeloEvent vibrato = melo_violin_vibrato_event(&region->vibrato, &note);
            melo_document_add_event(result, ornaments, &vibrato);
        }
    }
}

bool melo_violin_published(const MeloAnalysis *analysis, MeloDocument *result, MeloId notes, MeloId ornaments,
                           GError **error)
{
    const MeloFraming framing = {"rows",          MELO_VIOLIN_RATE,
                                 MELO_VIOLIN_HOP, MELO_VIOLIN_WINDOW,
                                 CONTEXT_FRAMES,  sizeof(Row) / sizeof(float),
                                 describe_block};
    melo_progress_stage(analysis->progress, 0.4);
    g_autoptr(MeloCurve) rows = melo_map_frames(analysis, &framing, NULL, error);
    if (!rows)
        return false;
    g_autoptr(GArray) regions = segment(rows);
    melo_progress_stage(analysis->progress, 1);
    if (!melo_parallel_for(regions->len, analyse_region, &(Work){analysis->source, rows, regions},
                           analysis->progress, error))
        return false;
    for (guint i = 0; i < regions->len; i++)
        add_region(rows, &g_array_index(regions, Region, i), result, notes, ornaments);
    melo_violin_keep_descriptors(rows, result);
    return true;
}
