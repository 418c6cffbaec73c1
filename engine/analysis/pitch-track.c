#include "analysis/pitch-track.h"

#include "analysis/frames.h"
#include "analysis/general/melody.h"
#include "dsp/pitch.h"

/* Limits closer than this ratio are a box drawn round something, not the compass of a voice. */
#define NARROW_RATIO 3.0
/* A box is searched with a window long enough to part it from its neighbours. */
#define BOX_WINDOW_SECONDS 0.05
#define BOX_WINDOW_PERIODS 4.0
/* A box is silent 26 dB below its loudest frame, and 66 dB below the recording. */
#define BOX_SILENCE 0.05f
#define RECORDING_SILENCE 0.0005f

const MeloChoice melo_drone_choices[] = {
    {"auto", N_("Automatic")}, {"yes", N_("Yes")}, {"no", N_("No")}, {NULL}};

static double box_periods(const MeloPitchRange *range)
{
    return fmax(BOX_WINDOW_PERIODS, BOX_WINDOW_SECONDS * range->lowest_hz);
}

static void find_in_box(const MeloBlock *block)
{
    const MeloPitchRange *range = block->data;
    g_autoptr(MeloPitchFinder) finder =
        melo_pitch_finder_new(MELO_PITCH_RATE, range->lowest_hz, range->highest_hz, box_periods(range));
    melo_pitch_finder_focus(finder);
    for (gsize i = 0; i < block->frames; i++)
        melo_pitch_finder_next(finder, block->samples + i * MELO_PITCH_HOP,
                               (MeloPitchFrame *)block->rows + i);
}

/* Boersma's own voicing decision, since the user has already said that something is there. */
static MeloCurve *track_in_box(const MeloAnalysis *analysis, const MeloPitchRange *range, GError **error)
{
    const MeloFraming framing = {"candidates",
                                 MELO_PITCH_RATE,
                                 MELO_PITCH_HOP,
                                 (int)(box_periods(range) * MELO_PITCH_RATE / range->lowest_hz),
                                 0,
                                 sizeof(MeloPitchFrame) / sizeof(float),
                                 find_in_box};
    g_autoptr(MeloCurve) candidates = melo_map_frames(analysis, &framing, range, error);
    if (!candidates)
        return NULL;
    const MeloPitchFrame *frames = (const MeloPitchFrame *)candidates->values;
    /* Praat's standard settings. */
    MeloPitchCosts costs = {.voicing_threshold = 0.45f,
                            .silence_rms = RECORDING_SILENCE,
                            .octave_jump_cost = 0.35f,
                            .voicing_change_cost = 0.14f};
    for (gsize i = 0; i < candidates->frames; i++)
        costs.silence_rms = fmaxf(costs.silence_rms, BOX_SILENCE * frames[i].rms);
    g_autofree gint8 *path = melo_pitch_path(frames, candidates->frames, &costs);
    MeloCurve *pitch = melo_pitch_curve_new(candidates->start_us, candidates->hop_us, candidates->frames);
    for (gsize i = 0; i < pitch->frames; i++)
        if (path[i] >= 0) {
            melo_curve_row(pitch, i)[MELO_PITCH_HZ] = frames[i].hz[path[i]];
            melo_curve_row(pitch, i)[MELO_PITCH_CONFIDENCE] = frames[i].strength[path[i]];
        }
    return pitch;
}

bool melo_pitch_limits_check(double lowest_hz, double highest_hz, GError **error)
{
    return lowest_hz < highest_hz ||
           melo_fail(error, MELO_ERROR_USAGE, _("The lowest pitch must be below the highest"));
}

MeloCurve *melo_track_pitch(const MeloAnalysis *analysis, double lowest_hz, double highest_hz, GError **error)
{
    if (!melo_pitch_limits_check(lowest_hz, highest_hz, error))
        return NULL;
    const MeloPitchRange range = {CLAMP(lowest_hz, MELO_LOWEST_HZ, MELO_HIGHEST_HZ),
                                  CLAMP(highest_hz, MELO_LOWEST_HZ, MELO_HIGHEST_HZ)};
    return range.highest_hz < NARROW_RATIO * range.lowest_hz
               ? track_in_box(analysis, &range, error)
               : melo_hear_melody(analysis, &range, NULL, error);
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
