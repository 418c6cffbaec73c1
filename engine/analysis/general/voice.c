#include "analysis/general/notes.h"
#include "analysis/pitch-track.h"
#include "dsp/statistics.h"
#include "learn/network.h"

/* So that a selection's first and last notes are heard whole, and as in a run over everything. */
#define CONTEXT_US (3 * MELO_SECOND)
/* Of notes with given bounds and a steady pitch, this share is named as labellers name them. */
#define SUREST_NAME 0.97

/* The pitch curve with the hand's corrections, and the timbre if there is a recording to hear. */
static MeloCurve *hear(const MeloAnalysis *analysis, MeloCurve **timbre, GError **error)
{
    const MeloPitchRange range = {melo_analysis_number(analysis, "lowest"),
                                  melo_analysis_number(analysis, "highest")};
    if (analysis->pitch)
        return melo_analysis_pitch(analysis, range.lowest_hz, range.highest_hz, error);
    MeloAnalysis wider = *analysis;
    wider.from_us = MAX(0, analysis->from_us - CONTEXT_US);
    wider.to_us = MIN(melo_source_length(analysis->source), analysis->to_us + CONTEXT_US);
    MeloCurve *pitch = melo_pitch_limits_check(range.lowest_hz, range.highest_hz, error)
                           ? melo_hear_melody(&wider, &range, timbre, error)
                           : NULL;
    if (pitch)
        melo_analysis_keep_hand_pitch(analysis, pitch);
    return pitch;
}

/* The part of a curve between two times, at the networks' frame rate. */
static MeloCurve *resample(const MeloCurve *pitch, MeloTime from_us, MeloTime to_us)
{
    const MeloTime start_us = melo_curve_time(pitch, melo_curve_frame(pitch, from_us)),
                   end_us = MIN(to_us + MELO_NOTE_HOP_US, melo_curve_time(pitch, pitch->frames));
    MeloCurve *even =
        melo_pitch_curve_new(start_us, MELO_NOTE_HOP_US, MAX(0, end_us - start_us) / MELO_NOTE_HOP_US);
    for (gsize i = 0; i < even->frames; i++) {
        const double at = (melo_curve_time(even, i) - pitch->start_us) / pitch->hop_us;
        const gsize last = pitch->frames - 1, below = MIN((gsize)MAX(at, 0), last);
        const float one = melo_curve_hz(pitch, below), other = melo_curve_hz(pitch, MIN(below + 1, last));
        memcpy(melo_curve_row(even, i), melo_curve_row(pitch, MIN((gsize)(at + 0.5), last)),
               MELO_PITCH_COLUMNS * sizeof(float));
        if (one > 0 && other > 0 && MAX(one, other) < 1.1f * MIN(one, other))
            melo_curve_row(even, i)[MELO_PITCH_HZ] = one + (at - below) * (other - one);
    }
    return even;
}

/* The other readings share what doubt there is, and leave some of it to the note's place. */
static void set_confidence(MeloEvent *note, double confidence)
{
    double others = 0.2;
    for (int r = 0; r < MELO_MAX_READINGS; r++)
        others += note->readings[r].confidence;
    for (int r = 0; r < MELO_MAX_READINGS; r++)
        note->readings[r].confidence =
            MIN(confidence, note->readings[r].confidence * (1 - confidence) / others);
    note->confidence = confidence;
}

static void name_segments(const MeloEvents *segments, const MeloCurve *pitch, MeloDocument *result,
                          MeloId tier)
{
    for (gsize i = 0; i < melo_events_count(segments); i++) {
        const MeloEvent *segment = melo_events_at(segments, i);
        /* A point marks only a start, and its note lasts until the next. */
        const MeloTime next_us = i + 1 < melo_events_count(segments)
                                     ? melo_events_at(segments, i + 1)->start_us
                                     : melo_curve_time(pitch, pitch->frames);
        MeloEvent note = {.start_us = segment->start_us,
                          .end_us = melo_event_length(segment) > 0 ? segment->end_us
                                                                   : MAX(next_us, segment->end_us)};
        const gsize first = melo_curve_frame(pitch, note.start_us);
        melo_note_name(
            pitch, NULL,
            (MeloNoteSpan){first, MIN(pitch->frames, MAX(first + 1, melo_curve_frame(pitch, note.end_us)))},
            &note);
        set_confidence(&note, SUREST_NAME * note.confidence);
        melo_document_add_event(result, tier, &note);
    }
}

static bool find_notes(const MeloAnalysis *analysis, const MeloCurve *pitch, const MeloCurve *timbre,
                       MeloDocument *result, MeloId tier, GError **error)
{
    const MeloNetwork *trust = melo_network_shipped("voice-trust", error);
    g_autofree MeloNoteMark *marks =
        trust ? melo_note_marks(pitch, timbre, 0, MELO_NOTE_NETWORKS, analysis->progress, error) : NULL;
    if (!marks)
        return false;
    g_autoptr(GArray) spans = melo_note_spans(pitch, marks);
    for (guint i = 0; i < spans->len; i++) {
        const MeloNoteSpan span = g_array_index(spans, MeloNoteSpan, i);
        MeloEvent note = {.start_us = melo_curve_time(pitch, span.first),
                          .end_us = melo_curve_time(pitch, span.end)};
        melo_note_name(pitch, marks, span, &note);
        const MeloNoteGrounds grounds = melo_note_grounds(pitch, marks, span, &note);
        g_autofree float *odds = melo_network_run(trust, (const float *)&grounds, 1);
        set_confidence(&note, melo_sigmoid(*odds));
        melo_document_add_event(result, tier, &note);
    }
    return true;
}

static bool run(const MeloAnalysis *analysis, MeloDocument *result, GError **error)
{
    g_autoptr(MeloCurve) timbre = NULL;
    melo_progress_stage(analysis->progress, analysis->pitch ? 0 : 0.8);
    g_autoptr(MeloCurve) heard = hear(analysis, &timbre, error);
    if (!heard)
        return false;
    melo_progress_stage(analysis->progress, 1);
    g_autoptr(MeloCurve) kept =
        timbre ? resample(heard, analysis->from_us, analysis->to_us) : melo_curve_ref(heard);
    g_autoptr(MeloCurve) pitch =
        timbre ? melo_curve_ref(heard)
               : resample(heard, analysis->from_us - CONTEXT_US, analysis->to_us + CONTEXT_US);
    melo_document_set_curve(result, kept);
    const MeloId tier = melo_document_add_tier(result, "notes", MELO_TIER_NOTES)->id;
    if (!analysis->segments)
        return find_notes(analysis, pitch, timbre, result, tier, error);
    name_segments(analysis->segments, pitch, result, tier);
    return true;
}

static const MeloOption options[] = {
    MELO_PITCH_RANGE_OPTIONS("65", "1400"), MELO_DRONE_OPTION("auto"), {NULL}};

const MeloProfile melo_voice_profile = {.id = "voice",
                                        .title = N_("Voice"),
                                        .summary = N_("Notes of any solo singer or melody instrument"),
                                        .options = options,
                                        .takes_pitch_track = true,
                                        .takes_segments = true,
                                        .run = run};
