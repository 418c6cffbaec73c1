#include "analysis/general/beat-strength.h"

#include "analysis/general/onset-features.h"
#include "dsp/statistics.h"
#include "learn/network.h"

enum {
    REGISTERS = 12,
    BANDS = MELO_ONSET_BANDS / REGISTERS, /* in each */
    PARTIALS = MELO_ONSET_PARTIALS / REGISTERS,
    AFTER_FRAMES = 20,  /* a new harmony lasts this long… */
    BEFORE_FRAMES = 40, /* …and was absent for this long */
    NEARBY_FRAMES = 100,
    BODY_BANDS = 22, /* up to 1.4 kHz: above it, what plays between the beats is often the louder */
    BODY_FRAMES = 2,
    SILENT_FRAMES = 25,
    PAIR = 2, /* frames in a row of the network, which doubles its reach in time */
    TEMPI = 24,
    TEMPI_IN_OCTAVE = 10,
    SLOWEST_BPM = 45
};

typedef struct {
    float onset;

    struct {
        float level, brief_rise, rise, novelty;
    } registers[REGISTERS];
} Cues;

enum {
    CUES = sizeof(Cues) / sizeof(float)
};

/* A row of the network's output. */
typedef struct {
    float beat[PAIR], tempo[TEMPI];
} Odds;

typedef struct {
    float learned, weight; /* two views of a frame, which go wrong on different music */
    float bpm;
} Views;

typedef struct {
    const MeloNetwork *onsets, *beats; /* with no `beats`, the cues are the result */
} Networks;

/* The partials that sound after each frame and did not before it. */
static void measure_novelty(const float *partials, gsize frames, Cues *cues)
{
    enum {
        ALL = MELO_ONSET_PARTIALS
    };

    g_autofree float *sums = g_new0(float, (frames + 1) * ALL);
    for (gsize i = 0; i < frames * ALL; i++)
        sums[i + ALL] = sums[i] + partials[i];
    for (gsize i = BEFORE_FRAMES; i + AFTER_FRAMES <= frames; i++) {
        const float *now = sums + i * ALL, *before = sums + (i - BEFORE_FRAMES) * ALL,
                    *after = sums + (i + AFTER_FRAMES) * ALL;
        for (int p = 0; p < ALL; p++) {
            const float gain = (after[p] - now[p]) / AFTER_FRAMES - (now[p] - before[p]) / BEFORE_FRAMES;
            cues[i].registers[p / PARTIALS].novelty += 5 * MAX(gain, 0) / PARTIALS;
        }
    }
}

/* Takes each cue's mean nearby off it, since an accent is only one against its neighbours. */
static void centre(const float *cues, gsize frames, float *centred)
{
    double sums[CUES] = {0};
    for (gsize i = 0, from = 0, end = 0; i < frames; i++) {
        for (; end < MIN(frames, i + NEARBY_FRAMES); end++)
            for (int c = 0; c < CUES; c++)
                sums[c] += cues[end * CUES + c];
        for (; from + NEARBY_FRAMES < i; from++)
            for (int c = 0; c < CUES; c++)
                sums[c] -= cues[from * CUES + c];
        for (int c = 0; c < CUES; c++)
            centred[i * CUES + c] = asinhf(cues[i * CUES + c] - (float)(sums[c] / (end - from)));
    }
}

/* The chance of an onset, times the rise in the lower bands about it. */
static float weigh_onset(const MeloOnsetBand *bands, gsize frames, gsize frame, float chance)
{
    float rise = 0;
    for (gsize i = frame - MIN(frame, BODY_FRAMES); i < MIN(frames, frame + BODY_FRAMES + 1); i++)
        for (int b = 0; b < BODY_BANDS; b++)
            rise += bands[i * MELO_ONSET_BANDS + b].rise;
    return chance * rise;
}

/* `views` may be NULL. */
static void gather_cues(const MeloBlock *block, const MeloNetwork *onsets, float *centred, Views *views)
{
    g_autofree MeloOnsetBand *bands = g_new(MeloOnsetBand, block->frames * MELO_ONSET_BANDS);
    g_autofree float *partials = melo_onset_bands(block, bands);
    g_autofree float *odds = melo_network_run(onsets, (const float *)bands, block->frames);
    g_autofree Cues *cues = g_new0(Cues, block->frames);
    for (gsize i = 0; i < block->frames; i++) {
        cues[i].onset = 3 * melo_sigmoid(odds[i]);
        if (views)
            views[i].weight = weigh_onset(bands, block->frames, i, melo_sigmoid(odds[i]));
        for (int b = 0; b < MELO_ONSET_BANDS; b++) {
            const MeloOnsetBand *band = &bands[i * MELO_ONSET_BANDS + b];
            cues[i].registers[b / BANDS].level += 4 * band->brief_level / BANDS;
            cues[i].registers[b / BANDS].brief_rise += 2 * MAX(band->brief_rise, 0) / BANDS;
            cues[i].registers[b / BANDS].rise += 2 * band->rise / BANDS;
        }
    }
    measure_novelty(partials, block->frames, cues);
    centre((const float *)cues, block->frames, centred);
}

static float likeliest_bpm(const Odds *odds)
{
    return SLOWEST_BPM * exp2f((float)melo_index_of_max(odds->tempo, TEMPI) / TEMPI_IN_OCTAVE);
}

static void listen(const MeloBlock *block)
{
    const Networks *networks = block->data;
    if (!networks->beats) {
        gather_cues(block, networks->onsets, block->rows, NULL);
        return;
    }
    const gsize rows = (block->frames + PAIR - 1) / PAIR;
    g_autofree float *cues = g_new0(float, rows *PAIR *CUES);
    Views *views = (Views *)block->rows;
    gather_cues(block, networks->onsets, cues, views);
    g_autofree Odds *odds = (Odds *)melo_network_run(networks->beats, cues, rows);
    for (gsize i = 0; i < block->frames; i++) {
        /* The network carries a pulse on into silence, where nobody plays it. */
        float heard = 0;
        for (gsize near = i - MIN(i, SILENT_FRAMES); near < MIN(block->frames, i + SILENT_FRAMES); near++)
            heard = MAX(heard, views[near].weight);
        views[i].learned = MIN(1, heard) * melo_sigmoid(odds[i / PAIR].beat[i % PAIR]);
        views[i].bpm = likeliest_bpm(&odds[i / PAIR]);
    }
}

static MeloCurve *map(const MeloAnalysis *analysis, const MeloNetwork *beats, GError **error)
{
    const Networks networks = {melo_network_shipped("onsets", error), beats};
    const MeloFraming framing = {"beat strength",
                                 MELO_ONSET_RATE,
                                 MELO_ONSET_HOP,
                                 MELO_ONSET_MARGIN,
                                 NEARBY_FRAMES + BEFORE_FRAMES +
                                     (beats ? PAIR * melo_network_context(beats) : 0),
                                 beats ? sizeof(Views) / sizeof(float) : CUES,
                                 listen};
    return networks.onsets ? melo_map_frames(analysis, &framing, &networks, error) : NULL;
}

MeloCurve *melo_beat_strength(const MeloAnalysis *analysis, float **heard_bpm, GError **error)
{
    const MeloNetwork *beats = melo_network_shipped("beats", error);
    g_autoptr(MeloCurve) curve = beats ? map(analysis, beats, error) : NULL;
    if (!curve)
        return NULL;
    const Views *views = (const Views *)curve->values;
    double learned = 0, weight = 1;
    for (gsize i = 0; i < curve->frames; i++) {
        learned += views[i].learned * views[i].learned;
        weight += views[i].weight * views[i].weight;
    }
    /* The weights are narrow peaks, and the tracker's blurring takes this much more from them. */
    const double share = 1.3 * sqrt(learned / weight);
    MeloCurve *strength = melo_curve_new(curve->name, curve->start_us, curve->hop_us, curve->frames, 1);
    *heard_bpm = g_new(float, curve->frames);
    for (gsize i = 0; i < curve->frames; i++) {
        strength->values[i] = views[i].learned + share * views[i].weight;
        (*heard_bpm)[i] = views[i].bpm;
    }
    return strength;
}

MeloCurve *melo_beat_features(const MeloAnalysis *analysis, GError **error)
{
    return map(analysis, NULL, error);
}
