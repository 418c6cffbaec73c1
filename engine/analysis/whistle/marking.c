#include "analysis/whistle/marking.h"

#include "analysis/frames.h"
#include "dsp/statistics.h"
#include "learn/network.h"

/* The frame network's outputs, after the kinds of tone. */
enum {
    REST = MELO_TONE_KINDS,
    BREATH,
    ONSET,
    OUTPUTS
};

enum {
    CONTEXT_FRAMES = 100, /* the reach of the features, the frame network and a span together */
    GAP_FRAMES = 3,       /* a shorter silence does not end a tone */
    ENTRY_FRAMES = 8      /* a sound that fades in must last this long to count without an onset */
};

/* Checked on a player held out of the training. */
#define LEAST_ONSET 0.3f
#define LEAST_SOUNDING 0.4f

/* A held note is within 18 dB of the recording's level, above mains hum, and within vibrato's swing. */
#define HELD_LEVEL 0.12f
#define HELD_LOWEST_CENTS 200
#define HELD_CENTS 60

enum {
    HELD_REACH = 6
};

typedef struct {
    const MeloNetwork *frames, *pitch;
    const MeloEvents *segments;
    int hop;
} Marker;

typedef struct {
    const Marker *marker;
    const MeloWindSpectra *spectra;
    const float (*outputs)[OUTPUTS];
    MeloMark *marks;
    int count;
} Block;

static float sounding_chance(const Block *block, int t)
{
    return 1 - block->outputs[t][REST] - block->outputs[t][BREATH];
}

static void mark_sounding(const Block *block)
{
    for (int t = 0; t < block->count; t++) {
        MeloMark *mark = &block->marks[t];
        mark->frame_cents = melo_wind_spectra_cents(block->spectra, t);
        mark->breath_chance = block->outputs[t][BREATH];
        mark->sounding = sounding_chance(block, t) > 0.5f;
    }
    for (int t = 1, last = 0; t < block->count; t++) {
        if (block->marks[t].sounding == 0)
            continue;
        for (int gap = last + 1; t - last <= GAP_FRAMES && gap < t; gap++)
            block->marks[gap].sounding = 1;
        last = t;
    }
}

static void mark_onsets(const Block *block)
{
    for (int t = MELO_WIND_SHORTEST_FRAMES; t + MELO_WIND_SHORTEST_FRAMES < block->count; t++) {
        const float height = block->outputs[t][ONSET];
        bool highest = height > LEAST_ONSET;
        for (int away = 1; highest && away < MELO_WIND_SHORTEST_FRAMES; away++)
            highest = height > block->outputs[t - away][ONSET] && height >= block->outputs[t + away][ONSET];
        if (!highest)
            continue;
        block->marks[t].onset_chance = height;
        block->marks[t].offset =
            melo_peak_offset(block->outputs[t - 1][ONSET], height, block->outputs[t + 1][ONSET]);
    }
}

static void mark_soft_entries(const Block *block)
{
    for (int t = ENTRY_FRAMES; t + ENTRY_FRAMES < block->count; t++) {
        bool enters = block->marks[t - 1].sounding == 0;
        for (int away = 0; enters && away < ENTRY_FRAMES; away++)
            enters = block->marks[t + away].sounding > 0 && block->marks[t + away].onset_chance == 0 &&
                     (away > MELO_WIND_SHORTEST_FRAMES || block->marks[t - away].onset_chance == 0);
        if (enters)
            block->marks[t].onset_chance = LEAST_ONSET;
    }
}

/* Takes the likeliest semitone's worth of chances out of the list, and returns their sum. */
static float take_pitch(float *chances, float *cents)
{
    int best = 1;
    for (int p = 2; p + 1 < MELO_WIND_PITCHES; p++)
        if (chances[p - 1] + chances[p] + chances[p + 1] >
            chances[best - 1] + chances[best] + chances[best + 1])
            best = p;
    const float sum = chances[best - 1] + chances[best] + chances[best + 1] + 1e-6f;
    *cents = (best + (chances[best + 1] - chances[best - 1]) / sum) * 1200 / MELO_WIND_PITCHES_PER_OCTAVE;
    for (int p = MAX(best - 1, 0); p <= best + 1; p++)
        chances[p] = 0;
    return sum;
}

static void describe(const Block *block, int first, int end, float least_sounding)
{
    MeloMark *mark = &block->marks[first];
    float sounding = 1e-6f;
    for (int t = first; t < end; t++) {
        for (int kind = 0; kind < MELO_TONE_KINDS; kind++)
            mark->chances[kind] += block->outputs[t][kind];
        sounding += sounding_chance(block, t);
        mark->level += melo_wind_spectra_level(block->spectra, t) / (end - first);
    }
    if (sounding < least_sounding * (end - first))
        return;
    for (int kind = 0; kind < MELO_TONE_KINDS; kind++)
        mark->chances[kind] /= sounding;
    float features[MELO_WIND_PITCHES * MELO_WIND_SPAN_FEATURES];
    melo_wind_span_features(block->spectra, first, end, features);
    g_autofree float *chances = melo_network_run(block->marker->pitch, features, 1);
    melo_softmax(chances, MELO_WIND_PITCHES);
    mark->pitch_chance = take_pitch(chances, &mark->cents);
    mark->other_chance = take_pitch(chances, &mark->other_cents);
}

static void describe_found(const Block *block)
{
    for (int first = CONTEXT_FRAMES; first < block->count - CONTEXT_FRAMES; first++) {
        if (block->marks[first].onset_chance == 0)
            continue;
        int end = first + MELO_WIND_SHORTEST_FRAMES;
        while (end < first + MELO_WIND_SPAN_FRAMES && block->marks[end].onset_chance == 0 &&
               block->marks[end].sounding > 0)
            end++;
        describe(block, first, end, LEAST_SOUNDING);
    }
}

static void describe_given(const Block *block, MeloTime start_us)
{
    const MeloEvents *segments = block->marker->segments;
    const double hop_us = (double)MELO_SECOND * MELO_WIND_HOP / MELO_WIND_RATE;
    const MeloEvent *segment;
    for (gsize i = melo_events_first_from(segments, start_us); (segment = melo_events_at(segments, i)); i++) {
        const gint64 first = llround((double)(segment->start_us - start_us) / hop_us);
        if (first + MELO_WIND_SPAN_FRAMES >= block->count)
            return;
        const MeloEvent *next = melo_events_at(segments, i + 1);
        const MeloTime end_us = melo_event_length(segment) ? segment->end_us
                                : next                     ? next->start_us
                                                           : MELO_TIME_MAX;
        if (block->marks[first].onset_chance > 0)
            continue;
        block->marks[first].onset_chance = 1;
        describe(
            block, first,
            CLAMP(llround((double)(end_us - start_us) / hop_us), first + 2, first + MELO_WIND_SPAN_FRAMES),
            0);
    }
}

/* A loud pitch that neither moves nor dies away, as an echo would. */
static bool is_held(const MeloWindSpectra *spectra, int t)
{
    const float cents = melo_wind_spectra_cents(spectra, t);
    bool held = melo_wind_spectra_level(spectra, t) > HELD_LEVEL && cents > HELD_LOWEST_CENTS &&
                melo_wind_spectra_level(spectra, t + HELD_REACH) >
                    0.8f * melo_wind_spectra_level(spectra, t - HELD_REACH);
    for (int away = -HELD_REACH; held && away <= HELD_REACH; away++)
        held = fabsf(remainderf(melo_wind_spectra_cents(spectra, t + away) - cents, 1200)) < HELD_CENTS;
    return held;
}

/* The network learnt from dance tunes, in which nothing but hum stays the same for long. */
static void keep_held_notes(const MeloWindSpectra *spectra, float (*outputs)[OUTPUTS], int count)
{
    for (int t = 0; t < count; t++) {
        if (outputs[t][REST] + outputs[t][BREATH] < 0.1f || !is_held(spectra, t))
            continue;
        outputs[t][MELO_TONE_NOTE] += outputs[t][REST] + outputs[t][BREATH];
        outputs[t][REST] = outputs[t][BREATH] = 0;
    }
}

static void fill(const MeloBlock *given)
{
    const Marker *marker = given->data;
    g_autoptr(MeloWindSpectra) spectra = melo_wind_spectra_new(given->samples, given->frames, marker->hop);
    g_autofree float *features = g_new(float, given->frames *MELO_WIND_FRAME_FEATURES);
    melo_wind_frame_features(spectra, features);
    g_autofree float *outputs = melo_network_run(marker->frames, features, given->frames);
    for (float *row = outputs; row < outputs + given->frames * OUTPUTS; row += OUTPUTS) {
        melo_softmax(row, ONSET);
        row[ONSET] = melo_sigmoid(row[ONSET]);
    }
    keep_held_notes(spectra, (float(*)[OUTPUTS])outputs, given->frames);
    const Block block = {marker, spectra, (const float(*)[OUTPUTS])outputs, (MeloMark *)given->rows,
                         given->frames};
    mark_sounding(&block);
    if (marker->segments) {
        describe_given(&block, given->start_us);
        return;
    }
    mark_onsets(&block);
    mark_soft_entries(&block);
    describe_found(&block);
}

MeloCurve *melo_wind_mark(const MeloAnalysis *analysis, bool high, GError **error)
{
    const int octave = high ? 2 : 1;
    Marker marker = {.segments = analysis->segments, .hop = MELO_WIND_HOP * octave};
    if (!(marker.frames = melo_network_shipped("flute-frames", error)) ||
        !(marker.pitch = melo_network_shipped("flute-pitch", error)))
        return NULL;
    const MeloFraming framing = {
        "marks",        MELO_WIND_RATE * octave,          marker.hop, MELO_WIND_MARGIN,
        CONTEXT_FRAMES, sizeof(MeloMark) / sizeof(float), fill};
    return melo_map_frames(analysis, &framing, &marker, error);
}
