#include "analysis/didjeridu/didjeridu.h"

#include "analysis/didjeridu/bore.h"
#include "analysis/didjeridu/component-sticks.h"
#include "analysis/didjeridu/drone-frames.h"
#include "analysis/didjeridu/drone-notes.h"
#include "analysis/didjeridu/drone-pitch.h"
#include "analysis/didjeridu/published-drone.h"
#include "analysis/didjeridu/sticks.h"
#include "analysis/didjeridu/widened.h"

/* Heard either side of a range, so that its edges make no notes. */
#define EDGE_US (2 * MELO_SECOND)

static MeloTier *add_tier(MeloDocument *result, const char *name, MeloTierKind kind, const GArray *events)
{
    const MeloId id = melo_document_add_tier(result, name, kind)->id;
    for (guint i = 0; i < events->len; i++)
        melo_document_add_event(result, id, melo_event_array_at(events, i));
    return melo_document_change_tier(result, id);
}

static bool find_default_notes(const MeloAnalysis *analysis, const MeloCurve *pitch, GArray *notes,
                               MeloDocument *result, GError **error)
{
    const MeloAnalysis wider = melo_analysis_widened(analysis, EDGE_US);
    g_autoptr(MeloCurve) frames = melo_drone_frames(&wider, pitch, error);
    if (!frames)
        return false;
    melo_drone_notes(frames, 1 - melo_analysis_number(analysis, "sensitivity"), notes);
    g_autoptr(MeloCurve) inflection =
        melo_inflection_curve(frames, notes, analysis->from_us, analysis->to_us);
    if (notes->len)
        melo_document_set_curve(result, inflection);
    return true;
}

static bool transcribe_didjeridu(const MeloAnalysis *analysis, MeloDocument *result, GError **error)
{
    melo_progress_stage(analysis->progress, 0.2);
    g_autoptr(MeloCurve) pitch = melo_drone_pitch(analysis, error);
    g_autoptr(GArray) notes = melo_event_array_new();
    melo_progress_stage(analysis->progress, 0.6);
    if (!pitch ||
        !(melo_analysis_is_published(analysis) ? melo_find_published_notes(analysis, pitch, notes, error)
                                               : find_default_notes(analysis, pitch, notes, result, error)))
        return false;
    MeloTier *tier = add_tier(result, MELO_DIDJERIDU_TIER, MELO_TIER_NOTES, notes);
    tier->detail = melo_detail_set(NULL, "clef", "bass");
    melo_bore_describe_toots(result, tier->id);
    return true;
}

static bool is_all_marked(const MeloAnalysis *analysis, const char *marks)
{
    for (MeloTime passage = analysis->from_us / MELO_PASSAGE_US; passage <= analysis->to_us / MELO_PASSAGE_US;
         passage++)
        if (!melo_marks_cover(marks, (int)passage))
            return false;
    return true;
}

bool melo_transcribe_clapsticks(const MeloAnalysis *analysis, MeloDocument *result, GError **error)
{
    const MeloTier *old =
        analysis->fixed ? melo_document_tier_named(analysis->fixed, MELO_CLAPSTICKS_TIER) : NULL;
    const char *marks = old ? old->detail : NULL;
    g_autoptr(GArray) heard = melo_event_array_new();
    g_autoptr(GArray) strokes = melo_event_array_new();
    if (!melo_analysis_is_published(analysis) && !is_all_marked(analysis, marks)) {
        melo_progress_stage(analysis->progress, 0.95);
        if (!melo_find_sticks(analysis, heard, error))
            return false;
    }
    for (guint i = 0; i < heard->len; i++)
        if (!melo_marks_cover(marks, melo_event_array_at(heard, i)->start_us / MELO_PASSAGE_US))
            g_array_append_val(strokes, *melo_event_array_at(heard, i));
    melo_progress_stage(analysis->progress, 1);
    if (!melo_find_component_sticks(analysis, marks, strokes, error))
        return false;
    add_tier(result, MELO_CLAPSTICKS_TIER, MELO_TIER_STROKES, strokes);
    return true;
}

static bool run(const MeloAnalysis *analysis, MeloDocument *result, GError **error)
{
    return transcribe_didjeridu(analysis, result, error) &&
           melo_transcribe_clapsticks(analysis, result, error);
}

static const MeloOption options[] = {
    MELO_METHOD_OPTION,
    {.id = "highest",
     .title = N_("Highest drone"),
     .help = N_("In Hz; 112, or 100 as published"),
     .kind = MELO_OPTION_NUMBER,
     .least = 50,
     .most = 160},
    {.id = "sensitivity",
     .title = N_("Sensitivity"),
     .help = N_("Higher finds fainter pulses of the drone"),
     .kind = MELO_OPTION_NUMBER,
     .fallback = "0.4",
     .least = 0.05,
     .most = 0.95},
    {.id = "components",
     .title = N_("Components"),
     .help = N_("How many to separate; the paper uses 15 to 20"),
     .kind = MELO_OPTION_NUMBER,
     .fallback = "18",
     .least = 2,
     .most = MELO_MOST_COMPONENTS},
    {NULL},
};

const MeloProfile melo_didjeridu_profile = {
    .id = "didjeridu",
    .title = N_("Didjeridu and Clapsticks"),
    .summary = N_("Drone, toots, calls and sticks, with or without singing"),
    .options = options,
    .run = run,
    .sound = melo_didjeridu_sound,
    .ring_us = MELO_DIDJERIDU_RING_US,
};
