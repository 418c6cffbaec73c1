#include "analysis/tabla/train.h"

#include "analysis/tabla/bols.h"
#include "analysis/tabla/envelope.h"
#include "analysis/tabla/likeness.h"
#include "analysis/tabla/published.h"
#include "dsp/statistics.h"

enum {
    FOLDS = 10,
    LEAST_PER_NAME = 3
};

/* Labels placed by hand or ear are this far out, and strokes are measured from where they are found. */
#define SAME_STROKE_US (30 * MELO_MS)

typedef struct {
    MeloAnalysis analysis;
    MeloStrokeNames names;
    GArray *labels, *bands, *rows; /* for each stroke */
    gsize untouched;
} Corpus;

static void clear_corpus(Corpus *corpus)
{
    g_array_unref(corpus->labels);
    g_array_unref(corpus->bands);
    g_array_unref(corpus->rows);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Corpus, clear_corpus)

static const MeloTier *labelled_tier(const MeloDocument *document)
{
    const MeloTier *tier, *best = melo_bols_tier(document);
    for (guint i = 0; !best && (tier = melo_document_tier_at(document, i)); i++)
        if (tier->kind == MELO_TIER_STROKES || melo_document_tier_count(document) == 1)
            best = tier;
    return best;
}

/* The labelled strokes, each moved to the attack found there, and the found ones that have no label. */
static MeloEvents *strokes_to_learn(Corpus *corpus, const MeloTier *tier, const GArray *found)
{
    g_autoptr(MeloEvents) attacks = melo_events_new();
    MeloEvents *strokes = melo_events_new();
    for (guint i = 0; i < found->len; i++) {
        const MeloEvent attack = {.id = i + 1,
                                  .start_us = melo_stroke_at(found, i)->time_us,
                                  .end_us = melo_stroke_at(found, i)->time_us};
        const MeloEvent *label = melo_events_nearest(tier->events, attack.start_us);
        melo_events_insert(ABS(label->start_us - attack.start_us) <= SAME_STROKE_US ? attacks : strokes,
                           &attack);
    }
    const MeloEvent *event;
    for (gsize i = 0; (event = melo_events_at(tier->events, i)) && event->start_us < corpus->analysis.to_us;
         i++) {
        const MeloEvent *attack = melo_events_nearest(attacks, event->start_us);
        const bool moves = attack && melo_events_nearest(tier->events, attack->start_us) == event;
        g_autofree char *name = g_strstrip(g_strdup(
            event->origin == MELO_ORIGIN_MACHINE || g_str_equal(event->label, "?") ? "" : event->label));
        const MeloTime time_us = moves ? attack->start_us : event->start_us;
        corpus->untouched += event->origin == MELO_ORIGIN_MACHINE;
        melo_events_insert(strokes, &(MeloEvent){.id = found->len + 1 + i,
                                                 .start_us = time_us,
                                                 .end_us = time_us,
                                                 .label = melo_intern(name)});
    }
    return strokes;
}

static GArray *find_strokes(const MeloAnalysis *analysis, GError **error)
{
    if (!melo_analysis_is_published(analysis))
        return melo_tabla_find_strokes(analysis, error);
    g_autoptr(MeloCurve) envelope = melo_tabla_envelope(analysis, error);
    return envelope ? melo_envelope_strokes(envelope) : NULL;
}

static bool add_example(Corpus *corpus, const MeloExample *example, GError **error)
{
    const MeloTier *tier = labelled_tier(example->document);
    if (!example->source || !tier || !melo_events_count(tier->events))
        return true;
    MeloAnalysis *analysis = &corpus->analysis;
    analysis->source = example->source;
    analysis->to_us = melo_source_length(example->source);
    g_autoptr(GArray) found = find_strokes(analysis, error);
    if (!found)
        return false;
    g_autoptr(MeloEvents) events = strokes_to_learn(corpus, tier, found);
    g_autoptr(GArray) strokes = melo_strokes_of_events(events, 0, MELO_TIME_MAX);
    g_autofree MeloBandFeatures *bands =
        melo_tabla_bands(example->source, strokes, analysis->progress, error);
    g_autofree MeloTimbre *timbres =
        bands ? melo_tabla_timbres(example->source, strokes, analysis->progress, error) : NULL;
    if (!timbres)
        return false;
    g_autofree float *rows = melo_likeness_rows(timbres, strokes->len);
    /* One more row, unlabelled and empty, parts this recording from the next. */
    g_array_append_vals(corpus->bands, bands, strokes->len + 1);
    g_array_append_vals(corpus->rows, rows, strokes->len + 1);
    for (gsize i = 0; i <= strokes->len; i++) {
        const char *name = i < strokes->len ? melo_events_at(events, i)->label : NULL;
        const int label = melo_is_blank(name) ? -1 : melo_stroke_names_index(&corpus->names, name);
        if (label < 0 && !melo_is_blank(name))
            return melo_fail_file(error, MELO_ERROR_INVALID, example->name,
                                  _("a model holds at most %d stroke names, and “%s” is one more"),
                                  MELO_MOST_STROKE_NAMES, name);
        g_array_append_val(corpus->labels, label);
    }
    return true;
}

/* Returns how many labelled strokes are left. */
static gsize drop_rare_names(Corpus *corpus, GString *report)
{
    int counts[MELO_MOST_STROKE_NAMES] = {0}, renumbered[MELO_MOST_STROKE_NAMES] = {0};
    int *labels = (int *)(gpointer)corpus->labels->data;
    for (guint i = 0; i < corpus->labels->len; i++)
        if (labels[i] >= 0)
            counts[labels[i]]++;
    MeloStrokeNames kept = {0};
    gsize left = 0;
    for (int name = 0; name < corpus->names.count; name++) {
        renumbered[name] =
            counts[name] < LEAST_PER_NAME ? -1 : melo_stroke_names_index(&kept, corpus->names.names[name]);
        if (renumbered[name] < 0)
            g_string_append_printf(report, _("“%s” has too few examples, and is left out.\n"),
                                   corpus->names.names[name]);
        else
            left += counts[name];
    }
    for (guint i = 0; i < corpus->labels->len; i++)
        labels[i] = labels[i] < 0 ? -1 : renumbered[labels[i]];
    corpus->names = kept;
    return left;
}

static MeloLessons lessons_of(const GArray *features, const int *labels)
{
    return (MeloLessons){features->len, (const float *)(gpointer)features->data, labels};
}

/* Names the strokes from `first` to `end` with a model that has not learnt from them. */
static bool try_fold(const Corpus *corpus, gsize first, gsize end, int *heard, GError **error)
{
    const int names = corpus->names.count;
    g_autofree int *labels = g_memdup2(corpus->labels->data, corpus->labels->len * sizeof(int));
    g_autofree float *chances = g_new(float, (end - first) * names + 1);
    for (gsize i = first; i < end; i++)
        labels[i] = -1;
    g_autoptr(MeloStrokeModel) model = melo_stroke_model_new(&corpus->names);
    const bool published = melo_analysis_is_published(&corpus->analysis);
    const MeloLessons lessons = lessons_of(published ? corpus->bands : corpus->rows, labels);
    (published ? melo_published_fit : melo_likeness_fit)(model, &lessons);
    if (published)
        return melo_published_classify(model, melo_analysis_text(&corpus->analysis, "classifier"),
                                       &g_array_index(corpus->bands, MeloBandFeatures, first), end - first,
                                       chances, heard + first, corpus->analysis.progress, error);
    if (!melo_likeness_classify(model, lessons.features + first * MELO_LIKENESS_WIDTH, end - first, chances,
                                corpus->analysis.progress, error))
        return false;
    for (gsize i = first; i < end; i++)
        heard[i] = melo_index_of_max(chances + (i - first) * names, names);
    return true;
}

/* A fold is a run of strokes with a tenth of the labels, so that its context is held out with it. */
static bool cross_validate(const Corpus *corpus, gsize labelled, GString *report, GError **error)
{
    const int *labels = (const int *)(gpointer)corpus->labels->data;
    g_autofree int *heard = g_new0(int, corpus->labels->len);
    for (gsize fold = 1, first = 0, end = 0, passed = 0; fold <= FOLDS; fold++, first = end) {
        for (; passed < fold * labelled / FOLDS; end++)
            passed += labels[end] >= 0;
        melo_progress_stage(corpus->analysis.progress, 0.5 + 0.45 * fold / FOLDS);
        if (end > first && !try_fold(corpus, first, end, heard, error))
            return false;
    }
    g_string_append_printf(report,
                           _("Strokes learnt: %d. Tested by tenfold cross-validation; rows are the labels, "
                             "and columns what was heard.\n"),
                           (int)labelled);
    melo_report_confusion(report, &corpus->names, labels, heard, corpus->labels->len);
    return true;
}

bool melo_tabla_train(const MeloTraining *training, GError **error)
{
    g_auto(Corpus) corpus = {
        {.options = training->options, .profile = training->profile, .progress = training->progress},
        .labels = g_array_new(FALSE, FALSE, sizeof(int)),
        .bands = g_array_new(FALSE, FALSE, sizeof(MeloBandFeatures)),
        .rows = g_array_new(FALSE, FALSE, MELO_LIKENESS_WIDTH * sizeof(float))};
    for (gsize i = 0; i < training->count; i++) {
        melo_progress_stage(training->progress, 0.5 * (i + 1) / training->count);
        if (!add_example(&corpus, &training->examples[i], error))
            return false;
    }
    const gsize labelled = drop_rare_names(&corpus, training->report);
    if (corpus.names.count < 2)
        return melo_fail(
            error, MELO_ERROR_INVALID,
            _("Too little to learn from: label, correct or accept at least %d strokes each of two kinds"),
            LEAST_PER_NAME);
    if (corpus.untouched)
        g_string_append_printf(training->report,
                               _("Strokes left out because nobody corrected or accepted them: %d.\n"),
                               (int)corpus.untouched);
    if (!cross_validate(&corpus, labelled, training->report, error))
        return false;
    g_autoptr(MeloStrokeModel) model = melo_stroke_model_new(&corpus.names);
    const int *labels = (const int *)(gpointer)corpus.labels->data;
    const MeloLessons bands = lessons_of(corpus.bands, labels), rows = lessons_of(corpus.rows, labels);
    melo_published_fit(model, &bands);
    if (!melo_analysis_is_published(&corpus.analysis))
        melo_likeness_fit(model, &rows);
    return melo_progress_check(training->progress, error) &&
           melo_stroke_model_save(model, training->model_path, error);
}
