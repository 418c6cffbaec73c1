#include "analysis/pitch-track.h"

#include "analysis/frames.h"
#include "dsp/pitch.h"

enum {
    RATE = 16000,
    HOP = 160
};

#define WINDOW_PERIODS 3.0

/* Praat's standard settings; the silence threshold is relative to the recording's level. */
static const MeloPitchCosts costs = {.voicing_threshold = 0.45f,
                                     .silence_rms = 0.06f,
                                     .octave_jump_cost = 0.35f,
                                     .voicing_change_cost = 0.14f};

typedef struct {
    double lowest_hz, highest_hz;
} Range;

static void find_candidates(const MeloBlock *block)
{
    const Range *range = block->data;
    g_autoptr(MeloPitchFinder) finder =
        melo_pitch_finder_new(RATE, range->lowest_hz, range->highest_hz, WINDOW_PERIODS);
    for (gsize i = 0; i < block->frames; i++)
        melo_pitch_finder_next(finder, block->samples + i * HOP, (MeloPitchFrame *)block->rows + i);
}

MeloCurve *melo_track_pitch(const MeloAnalysis *analysis, double lowest_hz, double highest_hz, GError **error)
{
    if (lowest_hz >= highest_hz) {
        melo_fail(error, MELO_ERROR_USAGE, _("The lowest pitch must be below the highest"));
        return NULL;
    }
    const Range range = {CLAMP(lowest_hz, MELO_LOWEST_HZ, MELO_HIGHEST_HZ),
                         CLAMP(highest_hz, MELO_LOWEST_HZ, MELO_HIGHEST_HZ)};
    const MeloFraming framing = {"candidates",
                                 RATE,
                                 HOP,
                                 (int)(WINDOW_PERIODS * RATE / range.lowest_hz),
                                 0,
                                 sizeof(MeloPitchFrame) / sizeof(float),
                                 find_candidates};
    g_autoptr(MeloCurve) candidates = melo_map_frames(analysis, &framing, &range, error);
    if (!candidates)
        return NULL;
    const MeloPitchFrame *frames = (const MeloPitchFrame *)candidates->values;
    g_autofree gint8 *path = melo_pitch_path(frames, candidates->frames, &costs);
    MeloCurve *pitch = melo_pitch_curve_new(candidates->start_us, candidates->hop_us, candidates->frames);
    for (gsize i = 0; i < pitch->frames; i++)
        if (path[i] >= 0) {
            melo_curve_row(pitch, i)[MELO_PITCH_HZ] = frames[i].hz[path[i]];
            melo_curve_row(pitch, i)[MELO_PITCH_CONFIDENCE] = frames[i].strength[path[i]];
        }
    return pitch;
}

void melo_analysis_keep_hand_pitch(const MeloAnalysis *analysis, MeloCurve *pitch)
{
    const MeloCurve *old = analysis->fixed ? melo_document_curve(analysis->fixed, MELO_PITCH_CURVE) : NULL;
    for (gsize i = 0; old && i < pitch->frames; i++) {
        const MeloTime time_us = melo_curve_time(pitch, i);
        const gsize frame = melo_curve_frame(old, time_us);
        if (time_us >= old->start_us && frame < old->frames &&
            melo_curve_row(old, frame)[MELO_PITCH_HAND] > 0)
            memcpy(melo_curve_row(pitch, i), melo_curve_row(old, frame), MELO_PITCH_COLUMNS * sizeof(float));
    }
}

MeloCurve *melo_analysis_pitch(const MeloAnalysis *analysis, double lowest_hz, double highest_hz,
                               GError **error)
{
    MeloCurve *pitch = analysis->pitch ? melo_curve_copy(analysis->pitch)
                                       : melo_track_pitch(analysis, lowest_hz, highest_hz, error);
    if (pitch)
        melo_analysis_keep_hand_pitch(analysis, pitch);
    return pitch;
}
