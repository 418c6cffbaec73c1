#include "analysis/karnatic/published.h"

#include "dsp/statistics.h"
#include "dsp/wavelet.h"

enum {
    SHORTEST_AKSHARA = 12,
    LONGEST_AKSHARA = 80,
    USUAL_AKSHARA = 35,
    LONGEST_MULTIPLE = 4,
    PAUSE_FRAMES = 18
};

/* The paper gives no value for its ε. This is a part of the akshara. */
#define TOLERANCE 0.3

static float *envelope(const MeloMelody *melody, bool of_energy)
{
    float *values = g_new(float, melody->frames);
    for (int i = 0; i < melody->frames; i++)
        values[i] = of_energy ? melo_lead_frame(melody->lead, i)->energy
                              : melo_lead_frame(melody->lead, i)->amplitude;
    return values;
}

double melo_published_akshara(const MeloMelody *melody)
{
    g_autofree float *amplitude = envelope(melody, false),
                     *dips = melo_wavelet_transform(amplitude, melody->frames, 2 * SHORTEST_AKSHARA);
    int best = USUAL_AKSHARA;
    double most = 0;
    for (int i = 0; i < melody->frames; i++)
        dips[i] = MAX(0, -dips[i]);
    const float mean = melo_mean(dips, melody->frames);
    for (int i = 0; i < melody->frames; i++)
        dips[i] -= mean;
    for (int lag = SHORTEST_AKSHARA; lag <= LONGEST_AKSHARA && 2 * lag < melody->frames; lag++) {
        const double octaves = log2((double)lag / USUAL_AKSHARA);
        const double score = (melo_dot(dips, dips + lag, melody->frames - lag) +
                              melo_dot(dips, dips + 2 * (gsize)lag, melody->frames - 2 * lag)) *
                             exp(-octaves * octaves);
        if (score > most) {
            most = score;
            best = lag;
        }
    }
    return best;
}

GArray *melo_published_candidates(const MeloMelody *melody, double akshara_frames)
{
    g_autofree float *amplitude = envelope(melody, false), *energy = envelope(melody, true);
    g_autofree float *of_amplitude = melo_wavelet_transform(amplitude, melody->frames, akshara_frames),
                     *of_energy = melo_wavelet_transform(energy, melody->frames, akshara_frames);
    GArray *candidates = g_array_new(FALSE, TRUE, sizeof(MeloOnsetCandidate));
    for (int i = 1; i + 1 < melody->frames; i++) {
        const MeloOnsetCandidate candidate = {i, {amplitude[i], energy[i], of_amplitude[i], of_energy[i], 1}};
        if (of_amplitude[i] < of_amplitude[i - 1] && of_amplitude[i] <= of_amplitude[i + 1] &&
            melo_melody_count_voiced(melody, (MeloStretch){i, i + PAUSE_FRAMES}) > 0)
            g_array_append_val(candidates, candidate);
    }
    return candidates;
}

/* Whether the interval is a whole number of aksharas; if so, equation 5 updates the akshara. */
static bool keeps_rhythm(double interval, double *akshara)
{
    const double multiple = round(interval / *akshara);
    /* After a long gap any interval is near some multiple, and says nothing of the akshara. */
    if (multiple > LONGEST_MULTIPLE)
        return true;
    if (multiple < 1 || fabs(interval - multiple * *akshara) > TOLERANCE * *akshara)
        return false;
    *akshara = (*akshara + interval / multiple) / 2;
    return true;
}

static int end_of_singing(const MeloMelody *melody, int first, int limit)
{
    int end = first + 1;
    for (int i = first; i < limit && i - end < PAUSE_FRAMES; i++)
        end = melody->voiced[i] ? i + 1 : end;
    return limit - end < PAUSE_FRAMES ? limit : end;
}

GArray *melo_published_segment(const MeloMelody *melody, const float *weights, double akshara_frames)
{
    g_autoptr(GArray) candidates = melo_published_candidates(melody, akshara_frames);
    GArray *events = melo_event_array_new();
    int last = -1;
    for (guint i = 0; i < candidates->len; i++) {
        const MeloOnsetCandidate *candidate = &g_array_index(candidates, MeloOnsetCandidate, i);
        const MeloEvent event = {
            .start_us = melo_melody_time(melody, candidate->frame),
            .confidence = melo_sigmoid(melo_dot(weights, candidate->features, MELO_ONSET_WEIGHTS))};
        if (event.confidence < 0.5 || (last >= 0 && !keeps_rhythm(candidate->frame - last, &akshara_frames)))
            continue;
        g_array_append_val(events, event);
        last = candidate->frame;
    }
    for (guint i = 0; i < events->len; i++) {
        MeloEvent *event = melo_event_array_at(events, i);
        const int next = i + 1 < events->len ? melo_melody_frame(melody, event[1].start_us) : melody->frames;
        event->end_us = melo_melody_time(
            melody, end_of_singing(melody, melo_melody_frame(melody, event->start_us), next));
    }
    return events;
}

static double nearest_onset(const MeloMelody *melody, const GArray *detected, double frame, guint *cursor)
{
    double nearest = -INFINITY;
    for (guint i = *cursor; i < detected->len; i++) {
        const double onset = melo_melody_frame(melody, melo_event_array_at(detected, i)->start_us);
        if (fabs(onset - frame) > fabs(nearest - frame))
            break;
        nearest = onset;
        *cursor = i;
    }
    return nearest;
}

static const MeloEvent *anchor_of(const GArray *anchors, const MeloNotation *notation, int place)
{
    for (guint i = 0; i < anchors->len; i++)
        if (melo_anchor_place(melo_event_array_at(anchors, i), notation) == place)
            return melo_event_array_at(anchors, i);
    return NULL;
}

GArray *melo_published_place(const MeloMelody *melody, const GArray *detected, const GArray *anchors,
                             const MeloNotation *notation, double unit_frames)
{
    GArray *placed = g_array_new(FALSE, TRUE, sizeof(MeloPlaced));
    int first = 0, end = melody->frames;
    while (first < end && !melody->voiced[first])
        first++;
    while (end > first && !melody->voiced[end - 1])
        end--;
    double units = 0, units_since = 0, matched = first, at = first;
    bool by_syllable = false;
    for (guint i = 0; i < notation->svaras->len; i++) {
        units += melo_notation_at(notation, i)->units;
        by_syllable |= melo_notation_at(notation, i)->syllable != NULL;
    }
    unit_frames = unit_frames > 0 ? unit_frames : (end - first) / units;
    for (guint i = 0, cursor = 0; i < notation->svaras->len && at < end; i++) {
        const MeloWritten *written = melo_notation_at(notation, i);
        const MeloEvent *anchor = anchor_of(anchors, notation, (int)i);
        const double onset = anchor ? melo_melody_frame(melody, anchor->start_us)
                                    : nearest_onset(melody, detected, at, &cursor);
        if (anchor || (i > 0 && (written->syllable || !by_syllable) && onset > matched &&
                       fabs(onset - at) <= TOLERANCE * unit_frames * MIN(1, written[-1].units))) {
            if (!anchor)
                unit_frames = (unit_frames + (onset - matched) / units_since) / 2;
            matched = at = onset;
            units_since = 0;
        }
        MeloPlaced svara = {(int)i, {(int)lround(at), 0}, anchor};
        while (placed->len &&
               g_array_index(placed, MeloPlaced, placed->len - 1).stretch.first >= svara.stretch.first)
            g_array_set_size(placed, placed->len - 1);
        if (placed->len)
            g_array_index(placed, MeloPlaced, placed->len - 1).stretch.end = svara.stretch.first;
        units_since += written->units;
        at += written->units * unit_frames;
        svara.stretch.end = MAX(svara.stretch.first + 1, (int)MIN(at, end));
        g_array_append_val(placed, svara);
    }
    return placed;
}
