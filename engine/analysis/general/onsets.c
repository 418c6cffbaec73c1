#include "analysis/general/onset-strength.h"
#include "dsp/onset-functions.h"

static bool run(const MeloAnalysis *analysis, MeloDocument *result, GError **error)
{
    static const MeloPeakRule rule = {
        .reach_frames = 3, .mean_frames = 10, .mean_factor = 1, .threshold = 0.04f};
    g_autoptr(MeloCurve) strength = melo_onset_strength(analysis, error);
    if (!strength)
        return false;
    g_autoptr(GArray) peaks = melo_pick_peaks(strength->values, strength->frames, 1, &rule);
    const MeloId tier = melo_document_add_tier(result, "onsets", MELO_TIER_POINTS)->id;
    for (guint i = 0; i < peaks->len; i++) {
        const MeloPickedPeak *peak = &g_array_index(peaks, MeloPickedPeak, i);
        const MeloTime time_us = strength->start_us + llround(peak->frame * strength->hop_us);
        melo_document_add_event(result, tier,
                                &(MeloEvent){.start_us = time_us,
                                             .end_us = time_us,
                                             .confidence = 1 - 0.5 * exp(-peak->excess / rule.threshold)});
    }
    return true;
}

const MeloProfile melo_onsets_profile = {
    .id = "onsets", .title = N_("Onsets"), .summary = N_("The moments where any sound starts"), .run = run};
