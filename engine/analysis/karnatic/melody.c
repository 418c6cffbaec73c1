#include "analysis/karnatic/melody.h"

#include "dsp/statistics.h"

enum {
    MEDIAN_SAMPLES = 64
};

/* A pitch track may have fewer frames a second than the melody. */
static double hz_at(const MeloCurve *pitch, MeloTime time_us)
{
    const double place = (double)(time_us - pitch->start_us) / pitch->hop_us;
    if (place < -0.5 || place >= (double)pitch->frames - 0.5)
        return 0;
    const gsize below = (gsize)MAX(0, place), above = MIN(below + 1, pitch->frames - 1);
    const double low = melo_curve_hz(pitch, below), high = melo_curve_hz(pitch, above),
                 part = MAX(0, place) - (double)below;
    return low > 0 && high > 0 && fabs(high / low - 1) < 0.2 ? low + part * (high - low)
           : part < 0.5                                      ? low
                                                             : high;
}

static void hold_over_pauses(MeloMelody *melody)
{
    for (int first = 0, end; first < melody->frames; first = end + 1) {
        for (end = first; end < melody->frames && !melody->voiced[end];)
            end++;
        for (int i = first; i < end; i++) {
            const bool from_before = first > 0 && (end == melody->frames || i - first < end - i);
            melody->semitones[i] = melo_melody_at(melody, from_before ? first - 1 : end);
        }
    }
}

MeloMelody *melo_melody_new(const MeloCurve *pitch, const MeloCurve *lead, double tonic_hz, MeloTime from_us,
                            MeloTime to_us)
{
    MeloMelody *melody = g_new0(MeloMelody, 1);
    melody->start_us = lead ? lead->start_us : from_us / MELO_LEAD_HOP_US * MELO_LEAD_HOP_US;
    melody->frames = lead ? (int)lead->frames : (int)MAX(1, (to_us - melody->start_us) / MELO_LEAD_HOP_US);
    melody->tonic_hz = tonic_hz;
    melody->lead = lead ? melo_curve_ref(lead) : NULL;
    melody->semitones = g_new0(float, melody->frames);
    melody->voiced = g_new0(guint8, melody->frames);
    for (int i = 0; i < melody->frames; i++) {
        const double hz = hz_at(pitch, melo_melody_time(melody, i));
        melody->voiced[i] = hz > 0;
        melody->semitones[i] = hz > 0 ? (float)melo_cents(hz, tonic_hz) / 100 : 0;
    }
    hold_over_pauses(melody);
    return melody;
}

void melo_melody_free(MeloMelody *melody)
{
    g_clear_pointer(&melody->lead, melo_curve_unref);
    g_free(melody->semitones);
    g_free(melody->voiced);
    g_free(melody);
}

int melo_melody_frame(const MeloMelody *melody, MeloTime time_us)
{
    return (int)CLAMP((time_us - melody->start_us + MELO_LEAD_HOP_US / 2) / MELO_LEAD_HOP_US, 0,
                      melody->frames);
}

MeloStretch melo_melody_stretch(const MeloMelody *melody, const MeloEvent *event)
{
    const int first = MIN(melo_melody_frame(melody, event->start_us), melody->frames - 1);
    return (MeloStretch){first, MAX(first + 1, melo_melody_frame(melody, event->end_us))};
}

int melo_melody_count_voiced(const MeloMelody *melody, MeloStretch stretch)
{
    int count = 0;
    for (int i = stretch.first; i < stretch.end; i++)
        count += melo_melody_is_voiced(melody, i);
    return count;
}

float melo_melody_median(const MeloMelody *melody, MeloStretch stretch)
{
    float values[MEDIAN_SAMPLES];
    gsize count = 0;
    for (int i = stretch.first; i < stretch.end; i += (stretch.end - stretch.first) / MEDIAN_SAMPLES + 1)
        if (melo_melody_is_voiced(melody, i))
            values[count++] = melody->semitones[i];
    return count ? melo_quantile(values, count, 0.5)
                 : melo_melody_at(melody, (stretch.first + stretch.end) / 2);
}
