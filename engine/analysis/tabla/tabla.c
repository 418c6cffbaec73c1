/* The tabla profile: strokes, their names, their words, and the tala that they keep. */
#include "analysis/tabla/envelope.h"
#include "analysis/tabla/naming.h"
#include "analysis/tabla/published.h"
#include "analysis/tabla/tala.h"
#include "analysis/tabla/train.h"
#include "analysis/tabla/voice.h"
#include "dsp/statistics.h"
#include "score/quantise.h"

/* A stroke lasts until the next, or until it has died away. */
#define LONGEST_STROKE_US (1500 * MELO_MS)
/* Touches 18 dB softer than the usual stroke keep the time, but are no part of the theka. */
#define SOFTEST_IN_THEKA 0.125f

static GArray *name_events(const MeloAnalysis *analysis, const GArray *strokes,
                           const MeloNamedStrokes *naming)
{
    GArray *events = g_array_set_size(melo_event_array_new(), strokes->len);
    const gsize first_segment =
        analysis->segments ? melo_events_first_from(analysis->segments, analysis->from_us) : 0;
    for (guint i = 0; i < strokes->len; i++) {
        const MeloStroke *stroke = melo_stroke_at(strokes, i);
        const MeloEvent *segment =
            analysis->segments ? melo_events_at(analysis->segments, first_segment + i) : NULL;
        const MeloTime next_us =
            i + 1 < strokes->len ? stroke[1].time_us : melo_source_length(analysis->source);
        MeloEvent *event = melo_event_array_at(events, i);
        event->start_us = stroke->time_us;
        event->end_us = segment && melo_event_length(segment)
                            ? segment->end_us
                            : MIN(next_us, stroke->time_us + LONGEST_STROKE_US);
        event->detail = melo_detail_set_number(NULL, "velocity", melo_gain_velocity(naming->loudness[i]), 2);
        melo_named_strokes_label(naming, i, stroke->certainty, event);
    }
    return events;
}

static bool are_bols(const MeloNamedStrokes *naming)
{
    int bols = 0;
    for (int name = 0; name < naming->names.count; name++)
        bols += melo_bol_parse(naming->names.names[name]) != MELO_BOL_NONE;
    return 4 * bols >= 3 * naming->names.count;
}

static bool find_tala(const MeloAnalysis *analysis, const GArray *strokes, const MeloNamedStrokes *naming,
                      const MeloTalaSearch *search, MeloDocument *result, GError **error)
{
    g_autofree MeloHeardStroke *heard = g_new0(MeloHeardStroke, strokes->len + 1);
    MeloBol bols[MELO_MOST_STROKE_NAMES];
    for (int name = 0; name < naming->names.count; name++)
        bols[name] = melo_bol_parse(naming->names.names[name]);
    gsize count = 0;
    for (guint i = 0; i < strokes->len; i++) {
        if (naming->loudness[i] < SOFTEST_IN_THEKA || naming->is_drum[i] < 0.3f)
            continue;
        heard[count].seconds = melo_seconds(melo_stroke_at(strokes, i)->time_us);
        for (int name = 0; name < naming->names.count; name++)
            heard[count].families[melo_bol_family(bols[name])] +=
                naming->chances[i * naming->names.count + name];
        count++;
    }
    return melo_find_tala(heard, count, search, result, analysis->progress, error);
}

static void add_durations(MeloDocument *result, MeloId tier_id)
{
    g_autoptr(MeloDocument) before = melo_document_copy(result);
    g_autoptr(MeloGrid) grid = melo_grid_new(melo_grid_tier(before, NULL));
    g_autoptr(GArray) written = melo_quantise(melo_document_tier(before, tier_id), grid);
    for (guint i = 0; i < written->len; i++) {
        const MeloWritten *stroke = &g_array_index(written, MeloWritten, i);
        MeloEvent event = *stroke->event;
        event.detail = melo_detail_set(event.detail, "duration",
                                       stroke->metred ? melo_ticks_text(stroke->length) : NULL);
        melo_document_set_event(result, tier_id, &event);
    }
}

static GArray *find_strokes(const MeloAnalysis *analysis, MeloTalaSearch *search, GError **error)
{
    g_autoptr(MeloCurve) envelope = NULL;
    if (melo_analysis_is_published(analysis)) {
        if (!(envelope = melo_tabla_envelope(analysis, error)))
            return NULL;
        search->matra_seconds = melo_seconds(melo_envelope_beat(envelope));
    }
    return analysis->segments ? melo_strokes_of_events(analysis->segments, analysis->from_us, analysis->to_us)
           : envelope         ? melo_envelope_strokes(envelope)
                              : melo_tabla_find_strokes(analysis, error);
}

static bool run(const MeloAnalysis *analysis, MeloDocument *result, GError **error)
{
    const char *tala = melo_analysis_text(analysis, "tala"), *detail = NULL;
    MeloTalaSearch search = {.fixed = melo_is_blank(tala) ? NULL : melo_metre_find(tala)};
    if (!melo_is_blank(tala) && !search.fixed)
        return melo_fail(error, MELO_ERROR_USAGE, _("“%s” is not a known tala"), tala);
    if (!melo_tabla_set_sounds(&detail, melo_analysis_text(analysis, "sounds"), error))
        return false;
    melo_progress_stage(analysis->progress, 0.5);
    g_autoptr(GArray) strokes = find_strokes(analysis, &search, error);
    melo_progress_stage(analysis->progress, 0.8);
    g_autoptr(MeloNamedStrokes) naming = strokes ? melo_name_strokes(analysis, strokes, error) : NULL;
    if (!naming)
        return false;
    g_autoptr(GArray) events = name_events(analysis, strokes, naming);
    if ((search.has_thekas = are_bols(naming)))
        melo_bols_spell(events, naming->built_in);
    MeloTier *tier = melo_document_add_tier(result, MELO_BOLS_TIER, MELO_TIER_STROKES);
    tier->detail = naming->dayan_hz > 0 ? melo_detail_set_number(detail, "dayan-hz", naming->dayan_hz, 0)
                                        : melo_intern(detail);
    const MeloId tier_id = tier->id;
    for (guint i = 0; i < events->len; i++)
        melo_document_add_event(result, tier_id, melo_event_array_at(events, i));
    melo_progress_stage(analysis->progress, 1);
    if (!find_tala(analysis, strokes, naming, &search, result, error))
        return false;
    add_durations(result, tier_id);
    if (strokes->len && melo_mean(naming->is_drum, strokes->len) < 0.5f)
        result->detail = melo_detail_set(result->detail, "notice",
                                         _("This does not sound like a tabla, so its bols are doubtful"));
    return true;
}

static bool adapt(const MeloAnalysis *analysis, MeloDocument *result, GError **error)
{
    const MeloTier *old = analysis->fixed ? melo_bols_tier(analysis->fixed) : NULL;
    g_autoptr(GArray) events = melo_event_array_new();
    bool taught = false;
    const MeloEvent *event;
    for (gsize i = 0; old && (event = melo_events_at(old->events, i)); i++) {
        taught |= event->origin != MELO_ORIGIN_MACHINE && *event->label;
        g_array_append_vals(events, event, 1);
    }
    if (!taught)
        return melo_fail(error, MELO_ERROR_USAGE, _("Correct or accept a few bols first"));
    g_autoptr(GArray) strokes = melo_strokes_of_events(old->events, 0, MELO_TIME_MAX);
    melo_progress_stage(analysis->progress, 0.7);
    g_autoptr(MeloNamedStrokes) naming = melo_name_strokes(analysis, strokes, error);
    if (!naming)
        return false;
    int changed = 0;
    for (guint i = 0; i < events->len; i++) {
        MeloEvent *stroke = melo_event_array_at(events, i);
        if (stroke->origin == MELO_ORIGIN_MACHINE)
            melo_named_strokes_label(naming, i, 1, stroke);
    }
    if (are_bols(naming))
        melo_bols_spell(events, naming->built_in);
    const MeloId tier_id = melo_document_add_tier(result, old->name, old->kind)->id;
    for (guint i = 0; i < events->len; i++) {
        event = melo_event_array_at(events, i);
        changed += event->label != melo_events_at(old->events, i)->label;
        if (event->origin == MELO_ORIGIN_MACHINE)
            melo_document_add_event(result, tier_id, event);
    }
    result->detail =
        melo_detail_set(result->detail, "notice", melo_intern_printf(_("Bols renamed: %d"), changed));
    return true;
}

static const MeloOption options[] = {
    MELO_METHOD_OPTION,
    {.id = "tala",
     .title = N_("Tala"),
     .help = N_("Found from the theka when left empty"),
     .kind = MELO_OPTION_TEXT,
     .suggestion = melo_tala_suggestion},
    {.id = "model",
     .title = N_("Model"),
     .help = N_("One trained on this instrument"),
     .kind = MELO_OPTION_FILE},
    {.id = "classifier",
     .title = N_("Classifier"),
     .help = N_("For the published method"),
     .kind = MELO_OPTION_CHOICE,
     .fallback = "hmm4",
     .choices = melo_classifier_choices},
    MELO_SOUNDS_OPTION,
    {NULL},
};

const MeloProfile melo_tabla_profile = {.id = MELO_TABLA_PROFILE,
                                        .title = N_("Tabla"),
                                        .summary = N_("Bols, matras and the tala"),
                                        .options = options,
                                        .takes_segments = true,
                                        .run = run,
                                        .adapt = adapt,
                                        .train = melo_tabla_train,
                                        .sound = melo_tabla_sound,
                                        .ring_us = MELO_DRUM_RING_US};
