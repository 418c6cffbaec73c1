#include "analysis/pitch-track.h"

#define SHORTEST_NOTE_US (70 * MELO_MS)
/* More than vibrato swings, less than a semitone. */
#define NEW_NOTE_CENTS 70

static void add_note(MeloDocument *result, MeloId tier, const MeloCurve *pitch, gsize first, gsize end)
{
    MeloEvent note = {.start_us = melo_curve_time(pitch, first), .end_us = melo_curve_time(pitch, end)};
    if (melo_event_length(&note) < SHORTEST_NOTE_US)
        return;
    note.hz = melo_curve_median_hz(pitch, note.start_us, note.end_us);
    for (gsize i = first; i < end; i++)
        note.confidence += (fabs(melo_cents(melo_curve_hz(pitch, i), note.hz)) < 50) / (double)(end - first);
    melo_document_add_event(result, tier, &note);
}

static bool run(const MeloAnalysis *analysis, MeloDocument *result, GError **error)
{
    g_autoptr(MeloCurve) pitch = melo_analysis_pitch(analysis, melo_analysis_number(analysis, "lowest"),
                                                     melo_analysis_number(analysis, "highest"), error);
    if (!pitch)
        return false;
    melo_document_set_curve(result, pitch);
    const MeloId tier = melo_document_add_tier(result, "notes", MELO_TIER_NOTES)->id;
    for (gsize first = 0, end; first < pitch->frames; first = MAX(end, first + 1)) {
        double sum_hz = 0;
        for (end = first; end < pitch->frames && melo_curve_hz(pitch, end) > 0; end++) {
            if (end > first &&
                fabs(melo_cents(melo_curve_hz(pitch, end), sum_hz / (end - first))) > NEW_NOTE_CENTS)
                break;
            sum_hz += melo_curve_hz(pitch, end);
        }
        add_note(result, tier, pitch, first, end);
    }
    return true;
}

static const MeloOption options[] = {MELO_PITCH_RANGE_OPTIONS("65", "1400"), {NULL}};

const MeloProfile melo_voice_profile = {.id = "voice",
                                        .title = N_("Voice"),
                                        .summary = N_("Notes of any solo singer or melody instrument"),
                                        .options = options,
                                        .takes_pitch_track = true,
                                        .run = run};
