#include "analysis/frames.h"
#include "analysis/general/onset-strength.h"
#include "dsp/onset-functions.h"
#include "dsp/statistics.h"

enum {
    RATE = 32000,
    HOP = 320,
    SIZE = 1024,
    FIRST_BIN = 1,
    MEMORY_FRAMES = 2,
    NEARBY_FRAMES = 150
};

/* In a recording of level 1: fainter changes than this are never raised to count as onsets. */
#define FAINTEST_CHANGE 0.05f
/* A recording cut off in mid-sound ends in a click, which starts nothing. */
#define CUT_US (25 * MELO_MS)
/* Labellers pass over a few of even the plainest onsets. */
#define SUREST 0.98f

typedef struct {
    const char *id;
    MeloCurve *(*measure)(const MeloAnalysis *analysis, GError **error);
    MeloPeakRule rule;
    float odds, odds_slope; /* the log odds that a peak is an onset, against its excess */
} Function;

static void measure_spectra(const MeloBlock *block)
{
    const bool *is_complex = block->data;
    g_autoptr(MeloFft) fft = melo_fft_new(SIZE, SIZE, MELO_WINDOW_HANN);
    g_autoptr(MeloOnsetFunctions) functions = melo_onset_functions_new(FIRST_BIN, fft->bins);
    float before = 0;
    for (gsize i = 0; i < block->frames; i++) {
        melo_fft_analyse(fft, block->samples + i * HOP);
        const MeloOnsetMeasures measures = melo_onset_functions_next(functions, fft);
        const float content = sqrtf(measures.high_frequency);
        block->rows[i] = *is_complex ? measures.complex_domain : fmaxf(0, content - before);
        before = content;
    }
}

/* Divides by the deviation nearby, so that one threshold serves loud and soft passages. */
static MeloCurve *measure_relative(const MeloAnalysis *analysis, bool is_complex, GError **error)
{
    static const MeloFraming framing = {"onset function", RATE, HOP, SIZE, MEMORY_FRAMES, 1, measure_spectra};
    g_autoptr(MeloCurve) plain = melo_map_frames(analysis, &framing, &is_complex, error);
    MeloCurve *relative = plain ? melo_curve_copy(plain) : NULL;
    for (gsize i = 0; plain && i < plain->frames; i++) {
        const gsize first = i - MIN(i, NEARBY_FRAMES), count = MIN(plain->frames, i + NEARBY_FRAMES) - first;
        relative->values[i] /=
            FAINTEST_CHANGE + sqrtf(melo_dot(plain->values + first, plain->values + first, count) / count);
    }
    return relative;
}

static MeloCurve *complex_domain(const MeloAnalysis *analysis, GError **error)
{
    return measure_relative(analysis, true, error);
}

static MeloCurve *high_frequency_content(const MeloAnalysis *analysis, GError **error)
{
    return measure_relative(analysis, false, error);
}

/* Thresholds and odds are fitted on the labelled mixes; the network's on those held out from it. */
static const Function functions[] = {
    {"default", melo_onset_strength, {.reach_frames = 2, .threshold = 0.35f}, -1.1f, 8.0f},
    {"complex",
     complex_domain,
     {.reach_frames = 3, .mean_frames = 8, .mean_factor = 1, .threshold = 0.25f},
     -0.3f,
     3.4f},
    {"hfc",
     high_frequency_content,
     {.reach_frames = 3, .mean_frames = 8, .mean_factor = 1, .threshold = 0.7f},
     0,
     1.85f}};

static bool run(const MeloAnalysis *analysis, MeloDocument *result, GError **error)
{
    const Function *function = functions;
    for (gsize i = 0; i < G_N_ELEMENTS(functions); i++)
        if (g_strcmp0(functions[i].id, melo_analysis_text(analysis, "function")) == 0)
            function = &functions[i];
    g_autoptr(MeloCurve) strength = function->measure(analysis, error);
    if (!strength)
        return false;
    g_autoptr(GArray) peaks = melo_pick_peaks(strength->values, strength->frames, 1, &function->rule);
    const MeloId tier = melo_document_add_tier(result, "onsets", MELO_TIER_POINTS)->id;
    for (guint i = 0; i < peaks->len; i++) {
        const MeloPickedPeak *peak = &g_array_index(peaks, MeloPickedPeak, i);
        const MeloTime time_us = strength->start_us + llround(peak->frame * strength->hop_us);
        if (time_us + CUT_US < melo_source_length(analysis->source))
            melo_document_add_event(
                result, tier,
                &(MeloEvent){.start_us = time_us,
                             .end_us = time_us,
                             .confidence = fminf(SUREST, melo_sigmoid(function->odds +
                                                                      function->odds_slope * peak->excess))});
    }
    return true;
}

static const MeloChoice function_choices[] = {{"default", N_("Default")},
                                              {"complex", N_("Complex domain")},
                                              {"hfc", N_("High-frequency content")},
                                              {NULL}};

static const MeloOption options[] = {{.id = "function",
                                      .title = N_("Onset function"),
                                      .help = N_("The most accurate one, or a classic one"),
                                      .kind = MELO_OPTION_CHOICE,
                                      .fallback = "default",
                                      .choices = function_choices},
                                     {NULL}};

const MeloProfile melo_onsets_profile = {.id = "onsets",
                                         .title = N_("Onsets"),
                                         .summary = N_("The moments where any sound starts"),
                                         .options = options,
                                         .run = run};
