#include "analysis/general/beat-strength.h"
#include "analysis/general/beat-track.h"

/* People tap most readily at about two beats a second. */
#define USUAL_BPM 115

static bool run(const MeloAnalysis *analysis, MeloDocument *result, GError **error)
{
    melo_progress_stage(analysis->progress, 0.9);
    g_autofree float *heard_bpm = NULL;
    g_autoptr(MeloCurve) strength = melo_beat_strength(analysis, &heard_bpm, error);
    const MeloTempoRange range = {melo_analysis_number(analysis, "slowest"),
                                  melo_analysis_number(analysis, "fastest"), USUAL_BPM, heard_bpm};
    melo_progress_stage(analysis->progress, 1);
    g_autoptr(GArray) beats = strength ? melo_track_beats(strength, &range, analysis->progress, error) : NULL;
    if (!beats)
        return false;
    const MeloId tier = melo_document_add_tier(result, "beats", MELO_TIER_BEATS)->id;
    for (guint i = 0; i < beats->len; i++)
        melo_document_add_event(result, tier, melo_event_array_at(beats, i));
    return true;
}

static const MeloOption options[] = {{.id = "slowest",
                                      .title = N_("Slowest tempo"),
                                      .help = N_("In beats a minute"),
                                      .kind = MELO_OPTION_NUMBER,
                                      .fallback = "40",
                                      .least = 10,
                                      .most = 600},
                                     {.id = "fastest",
                                      .title = N_("Fastest tempo"),
                                      .help = N_("In beats a minute"),
                                      .kind = MELO_OPTION_NUMBER,
                                      .fallback = "240",
                                      .least = 10,
                                      .most = 600},
                                     {NULL}};

const MeloProfile melo_beats_profile = {.id = "beats",
                                        .title = N_("Beats"),
                                        .summary = N_("The pulse, as a grid for any music"),
                                        .options = options,
                                        .run = run};
