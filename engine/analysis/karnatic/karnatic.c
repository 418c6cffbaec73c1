#include "analysis/karnatic/karnatic.h"

#include "analysis/karnatic/hierarchy.h"
#include "analysis/karnatic/published.h"

GArray *melo_karnatic_published_onsets(const MeloHearing *hearing, GError **error)
{
    if (!hearing->melody->lead) {
        melo_fail(error, MELO_ERROR_USAGE,
                  _("The published method finds onsets in the recording itself, not in a pitch track"));
        return NULL;
    }
    const MeloLibrary *library = hearing->own->has_onset_weights ? hearing->own : melo_library_shipped(error);
    const double akshara =
        hearing->akshara_frames > 0 ? hearing->akshara_frames : melo_published_akshara(hearing->melody);
    return library ? melo_published_segment(hearing->melody, library->onset_weights, akshara) : NULL;
}

static GArray *find_svaras(const MeloHearing *hearing, const MeloAnalysis *analysis, GError **error)
{
    if (!hearing->melody)
        return melo_event_array_new();
    if (analysis->segments) {
        GArray *svaras = melo_event_array_new();
        const MeloEvent *given;
        for (gsize i = 0; (given = melo_events_at(analysis->segments, i)); i++) {
            const MeloEvent *next = melo_events_at(analysis->segments, i + 1);
            MeloEvent svara = {.start_us = given->start_us, .end_us = given->end_us, .confidence = 1};
            /* Boundaries given as instants each last until the next. */
            if (svara.end_us == svara.start_us)
                svara.end_us = next ? next->start_us : MAX(svara.start_us, analysis->to_us);
            if (svara.end_us >= analysis->from_us && svara.start_us <= analysis->to_us)
                g_array_append_val(svaras, svara);
        }
        return svaras;
    }
    if (melo_analysis_is_published(analysis))
        return melo_karnatic_published_onsets(hearing, error);
    g_autoptr(GArray) fixed = melo_hand_svaras(analysis);
    g_autoptr(GArray) lattice = melo_lattice_new(hearing->namer, fixed, analysis->progress, error);
    return lattice ? melo_lattice_segment(lattice, hearing->namer, hearing->akshara_frames) : NULL;
}

/* A svara is right when its start and its name both are. */
static bool name_svaras(const MeloHearing *hearing, GArray *svaras, MeloProgress *progress, GError **error)
{
    g_autoptr(GArray) unnamed = g_array_copy(svaras);
    melo_progress_stage(progress, 0.95);
    if (svaras->len && !melo_namer_name(hearing->namer, svaras, progress, error))
        return false;
    for (guint i = 0; i < svaras->len; i++) {
        MeloEvent *svara = melo_event_array_at(svaras, i);
        const double start = melo_event_array_at(unnamed, i)->confidence;
        svara->confidence *= start;
        for (int j = 0; j < MELO_MAX_READINGS; j++)
            svara->readings[j].confidence *= start;
        if (start < 1)
            svara->detail = melo_detail_set_number(svara->detail, "_start", start, 2);
    }
    return true;
}

static bool run(const MeloAnalysis *analysis, MeloDocument *result, GError **error)
{
    g_autoptr(MeloHearing) hearing = melo_hearing_new(analysis, error);
    g_autoptr(GArray) svaras = hearing ? find_svaras(hearing, analysis, error) : NULL;
    if (!svaras || !name_svaras(hearing, svaras, analysis->progress, error))
        return false;
    melo_hearing_write(hearing, svaras, result);
    melo_progress_stage(analysis->progress, 1);
    return melo_propose_hierarchy(hearing, analysis, svaras, NULL, result, error);
}

static const char *suggest_raga(guint index)
{
    return melo_raga_at(index) ? melo_raga_at(index)->name : NULL;
}

static const char *suggest_tala(guint index)
{
    const MeloMetre *metre;
    for (guint i = 0; (metre = melo_metre_at(i)); i++)
        if (g_str_equal(metre->tradition, "karnatic") && index-- == 0)
            return metre->name;
    return NULL;
}

static const MeloOption options[] = {
    {.id = "raga",
     .title = N_("Raga"),
     .help = N_("A name, a melakarta’s number or a scale; suggested if left empty"),
     .kind = MELO_OPTION_TEXT,
     .suggestion = suggest_raga},
    {.id = "tonic",
     .title = N_("Tonic"),
     .help = N_("In Hz; found from drone and melody if left empty"),
     .kind = MELO_OPTION_NUMBER,
     .least = 40,
     .most = 1000},
    {.id = "tala",
     .title = N_("Tala"),
     .help = N_("Needed to propose cycles"),
     .kind = MELO_OPTION_TEXT,
     .suggestion = suggest_tala},
    {.id = "akshara",
     .title = N_("Akshara"),
     .help = N_("The shortest svara, in seconds; estimated if left empty"),
     .kind = MELO_OPTION_NUMBER,
     .least = 0.05,
     .most = 3},
    MELO_METHOD_OPTION,
    {.id = "model",
     .title = N_("Gamaka library"),
     .help = N_("One that you trained, in place of your usual one"),
     .kind = MELO_OPTION_FILE},
    {.id = "dialect",
     .help = N_("What dots and capitals mean in typed sargam"),
     .kind = MELO_OPTION_CHOICE,
     .fallback = "auto",
     .choices = melo_dialect_choices},
    {NULL}};

const MeloProfile melo_karnatic_profile = {.id = "karnatic",
                                           .title = N_("Karnatic"),
                                           .summary = N_("Svaras, gamakas and tonic of a voice or violin"),
                                           .options = options,
                                           .takes_pitch_track = true,
                                           .takes_segments = true,
                                           .run = run,
                                           .align = melo_karnatic_align,
                                           .adapt = melo_karnatic_adapt,
                                           .train = melo_karnatic_train};
