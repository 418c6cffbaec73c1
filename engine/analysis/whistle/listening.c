#include "analysis/whistle/listening.h"

#include "analysis/pitch-track.h"
#include "analysis/whistle/context.h"
#include "analysis/whistle/marking.h"
#include "dsp/fft.h"
#include "dsp/statistics.h"

/* From the labelled breaths: nearly all fall within these lengths. */
#define SHORTEST_BREATH_US (70 * MELO_MS)
#define LONGEST_BREATH_US (700 * MELO_MS)
/* A whistle player breathes too softly to be heard, so a gap of a quaver after a phrase counts, doubtfully.
 */
#define SILENT_BREATH_US (120 * MELO_MS)
#define SHORTEST_PHRASE_US (1500 * MELO_MS)
/* A frame further than this from its tone is a stray, or the echo of the last tone. */
#define STRAY_CENTS 350
/* Frames this near to a note's rough pitch refine it. */
#define NEAR_CENTS 50
/* A G whistle's lowest note is just under this, and a tune on a low whistle spends more than this share
 * there. */
#define LOW_HZ 410
#define LOW_SHARE 0.04

void melo_heard_clear(MeloHeard *heard)
{
    g_clear_pointer(&heard->tones, g_array_unref);
    g_clear_pointer(&heard->breaths, g_array_unref);
    g_clear_pointer(&heard->pitch, melo_curve_unref);
}

/* A whistle's strongest partial is its first, so the spectrum's peak is enough. */
bool melo_wind_sounds_high(const MeloAnalysis *analysis)
{
    enum {
        PROBES = 400
    };

    const MeloSource *source = analysis->source;
    const int rate = melo_source_rate(source), size = melo_fft_size_for(rate / 16);
    const int lowest = 230 * size / rate, highest = MIN(size / 2, 3000 * size / rate);
    g_autoptr(MeloFft) fft = melo_fft_new(size, size, MELO_WINDOW_HANN);
    g_autofree float *samples = g_new(float, size);
    int low = 0, all = 0;
    for (int i = 0; i < PROBES && highest > lowest && !melo_progress_is_cancelled(analysis->progress); i++) {
        melo_source_read(
            source, rate,
            melo_time_frame(analysis->from_us + (analysis->to_us - analysis->from_us) * i / PROBES, rate),
            size, samples);
        const float *magnitudes = melo_fft_analyse(fft, samples + size / 2);
        const int peak = lowest + melo_index_of_max(magnitudes + lowest, highest - lowest);
        if (magnitudes[peak] < 0.25f * melo_source_level(source))
            continue;
        all++;
        low += peak * rate < LOW_HZ * size;
    }
    return low <= LOW_SHARE * all;
}

static const MeloMark *mark_at(const MeloCurve *marks, gsize frame)
{
    return (const MeloMark *)marks->values + frame;
}

static gsize tone_end(const MeloCurve *marks, gsize first)
{
    gsize end = first + 1;
    while (end < marks->frames && mark_at(marks, end)->onset_chance == 0 &&
           (end < first + MELO_WIND_SHORTEST_FRAMES || mark_at(marks, end)->sounding > 0))
        end++;
    return end;
}

/* Draws the tone's part of the pitch curve in the tone's own octave, and returns its refined pitch. */
static double trace_pitch(const MeloCurve *marks, gsize first, gsize end, double lowest_hz, MeloCurve *pitch)
{
    const MeloMark *head = mark_at(marks, first);
    g_autofree float *near = g_new(float, end - first + 1);
    gsize count = 0;
    for (gsize t = first; t < end; t++) {
        const float away = remainderf(mark_at(marks, t)->frame_cents - head->cents, 1200);
        melo_curve_row(pitch, t)[MELO_PITCH_HZ] =
            melo_hz(head->cents + (fabsf(away) < STRAY_CENTS ? away : 0), lowest_hz);
        melo_curve_row(pitch, t)[MELO_PITCH_CONFIDENCE] =
            fabsf(away) < STRAY_CENTS ? head->pitch_chance : 0.3f;
        if (fabsf(away) < NEAR_CENTS)
            near[count++] = away;
    }
    /* A grace never settles, so its frames say less than the network does. */
    const bool settles = end - first >= 12 && 2 * count > end - first;
    return melo_hz(head->cents + (settles ? melo_quantile(near, count, 0.5) : 0), lowest_hz);
}

static void add_tone(MeloHeard *heard, const MeloCurve *marks, gsize first, gsize end, double lowest_hz)
{
    const MeloMark *head = mark_at(marks, first);
    const double end_offset = end < marks->frames ? mark_at(marks, end)->offset : 0;
    MeloTone tone = {.start_us =
                         MAX(0, melo_curve_time(marks, first) + llround(head->offset * marks->hop_us)),
                     .end_us = melo_curve_time(marks, end) + llround(end_offset * marks->hop_us),
                     .hz = trace_pitch(marks, first, end, lowest_hz, heard->pitch),
                     .other_hz = melo_hz(head->other_cents, lowest_hz),
                     .pitch_chance = head->pitch_chance,
                     .other_chance = head->other_chance,
                     .onset_chance = head->onset_chance,
                     .level = head->level};
    memcpy(tone.chances, head->chances, sizeof tone.chances);
    g_array_append_val(heard->tones, tone);
}

static void gather_found(MeloHeard *heard, const MeloCurve *marks, double lowest_hz, MeloTime to_us)
{
    for (gsize first = 0; first + MELO_WIND_SHORTEST_FRAMES < marks->frames; first++)
        if (mark_at(marks, first)->pitch_chance > 0)
            add_tone(heard, marks, first, tone_end(marks, first), lowest_hz);
    if (heard->tones->len) {
        MeloTone *last = melo_tone_at(heard->tones, heard->tones->len - 1);
        last->end_us = MIN(last->end_us, to_us);
    }
}

static void gather_given(MeloHeard *heard, const MeloCurve *marks, double lowest_hz,
                         const MeloEvents *segments)
{
    const MeloEvent *segment;
    for (gsize i = melo_events_first_from(segments, marks->start_us); (segment = melo_events_at(segments, i));
         i++) {
        const gsize first = melo_curve_frame(marks, segment->start_us);
        if (first >= marks->frames || mark_at(marks, first)->pitch_chance == 0)
            continue;
        const bool is_point = melo_event_length(segment) == 0;
        add_tone(heard, marks, first,
                 is_point ? tone_end(marks, first) : MAX(first + 1, melo_curve_frame(marks, segment->end_us)),
                 lowest_hz);
        MeloTone *tone = melo_tone_at(heard->tones, heard->tones->len - 1);
        tone->start_us = segment->start_us;
        tone->end_us = is_point ? tone->end_us : segment->end_us;
    }
}

/* A tone whose pitch a hand has mostly redrawn takes that pitch, or goes if it was rubbed out. */
static void follow_hand_pitch(MeloHeard *heard)
{
    guint kept = 0;
    for (guint i = 0; i < heard->tones->len; i++) {
        MeloTone tone = *melo_tone_at(heard->tones, i);
        const gsize first = melo_curve_frame(heard->pitch, tone.start_us),
                    end = melo_curve_frame(heard->pitch, tone.end_us);
        gsize redrawn = 0, voiced = 0;
        for (gsize t = first; t < end; t++) {
            redrawn += melo_curve_row(heard->pitch, t)[MELO_PITCH_HAND] > 0;
            voiced += melo_curve_hz(heard->pitch, t) > 0;
        }
        if (2 * redrawn > end - first) {
            if (2 * voiced < end - first)
                continue;
            tone.hz = melo_curve_median_hz(heard->pitch, tone.start_us, tone.end_us);
            tone.pitch_chance = 1;
            tone.other_chance = 0;
        }
        *melo_tone_at(heard->tones, kept++) = tone;
    }
    g_array_set_size(heard->tones, kept);
}

static void find_breaths(MeloHeard *heard, const MeloCurve *marks)
{
    MeloTime phrase_start_us = 0;
    for (guint i = 1; i < heard->tones->len; i++) {
        MeloEvent breath = {.start_us = melo_tone_at(heard->tones, i - 1)->end_us,
                            .end_us = melo_tone_at(heard->tones, i)->start_us};
        if (melo_event_length(&breath) < SHORTEST_BREATH_US || melo_event_length(&breath) > LONGEST_BREATH_US)
            continue;
        const gsize first = melo_curve_frame(marks, breath.start_us),
                    end = melo_curve_frame(marks, breath.end_us);
        for (gsize t = first; t < end; t++)
            breath.confidence += mark_at(marks, t)->breath_chance / (end - first);
        if (melo_event_length(&breath) > SILENT_BREATH_US &&
            breath.start_us - phrase_start_us > SHORTEST_PHRASE_US)
            breath.confidence = MAX(breath.confidence, 0.5);
        if (breath.confidence > 0.3) {
            g_array_append_val(heard->breaths, breath);
            phrase_start_us = breath.end_us;
        }
    }
}

bool melo_wind_listen(const MeloAnalysis *analysis, bool high, MeloHeard *heard, GError **error)
{
    g_autoptr(MeloCurve) marks = melo_wind_mark(analysis, high, error);
    if (!marks)
        return false;
    *heard = (MeloHeard){melo_tone_array_new(), melo_event_array_new(),
                         melo_pitch_curve_new(marks->start_us, marks->hop_us, marks->frames)};
    const double lowest_hz = MELO_WIND_LOWEST_HZ * (high ? 2 : 1);
    if (analysis->segments)
        gather_given(heard, marks, lowest_hz, analysis->segments);
    else
        gather_found(heard, marks, lowest_hz, analysis->to_us);
    melo_analysis_keep_hand_pitch(analysis, heard->pitch);
    follow_hand_pitch(heard);
    find_breaths(heard, marks);
    return melo_wind_judge_tones(heard->tones, error);
}
