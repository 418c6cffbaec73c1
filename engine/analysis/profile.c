#include "analysis/profile.h"

#include "base/text.h"

/* Whatever is found in less than this is only the edge of the file. */
#define SHORTEST_RECORDING_US (30 * MELO_MS)

const MeloChoice melo_method_choices[] = {
    {"default", N_("Default")}, {"published", N_("As published")}, {NULL}};

const char *melo_analysis_text(const MeloAnalysis *analysis, const char *option)
{
    return melo_options_text(analysis->profile ? analysis->profile->options : NULL, analysis->options,
                             option);
}

double melo_analysis_number(const MeloAnalysis *analysis, const char *option)
{
    const char *text = melo_analysis_text(analysis, option);
    double value;
    return text && melo_parse_number(text, &value) ? value : 0;
}

bool melo_analysis_flag(const MeloAnalysis *analysis, const char *option)
{
    return g_strcmp0(melo_analysis_text(analysis, option), "yes") == 0;
}

bool melo_analysis_is_published(const MeloAnalysis *analysis)
{
    return g_strcmp0(melo_analysis_text(analysis, "method"), "published") == 0;
}

static void keep_to_range(MeloTier *tier, MeloTime from_us, MeloTime to_us)
{
    for (gsize i = melo_events_count(tier->events); i-- > 0;) {
        MeloEvent event = *melo_events_at(tier->events, i);
        if (event.start_us >= from_us && event.start_us <= to_us)
            continue;
        melo_events_remove_at(tier->events, i);
        if (event.start_us > to_us || event.end_us <= from_us)
            continue;
        event.start_us = from_us;
        melo_events_insert(tier->events, &event);
        i++;
    }
}

MeloDocument *melo_analyse(const MeloAnalysis *analysis, MeloAnalyseFunc func, GError **error)
{
    MeloAnalysis clipped = *analysis;
    const MeloTime length_us = analysis->source  ? melo_source_length(analysis->source)
                               : analysis->pitch ? melo_curve_time(analysis->pitch, analysis->pitch->frames)
                                                 : 0;
    clipped.to_us = MIN(analysis->to_us, length_us);
    clipped.from_us = CLAMP(analysis->from_us, 0, clipped.to_us);
    if (!analysis->source && !(analysis->pitch && analysis->profile->takes_pitch_track)) {
        melo_fail(error, MELO_ERROR_USAGE, _("The %s profile needs the recording itself"),
                  analysis->profile->id);
        return NULL;
    }
    g_autoptr(MeloDocument) result = melo_document_new();
    const MeloRecording *recording = analysis->source ? melo_source_recording(analysis->source) : NULL;
    if (!func(&clipped, result, error) || (recording && !melo_recording_check(recording, error)))
        return NULL;
    for (guint i = 0; i < melo_document_tier_count(result); i++) {
        MeloTier *tier = melo_document_change_tier(result, melo_document_tier_at(result, i)->id);
        tier->profile = melo_intern(analysis->profile->id);
        keep_to_range(tier, clipped.from_us, length_us < SHORTEST_RECORDING_US ? -1 : clipped.to_us);
    }
    return g_steal_pointer(&result);
}
