/* Making a gamaka library from labelled recordings. */
#include "analysis/karnatic/karnatic.h"
#include "analysis/karnatic/published.h"
#include "base/text.h"
#include "dsp/statistics.h"

enum {
    EXAMPLES_PER_FORM = 12,
    MOST_FORMS = 12,
    CLUSTER_PASSES = 15,
    ONSET_PASSES = 400,
    ONSET_FRAMES = 10
};

#define PHRASE_GAP_US (600 * MELO_MS)

typedef struct {
    MeloOnsetCandidate candidate;
    bool is_onset;
} OnsetExample;

/* What an index.tsv beside the recording says of it, as options. */
static const char *indexed_options(const char *path)
{
    g_autofree char *folder = g_path_get_dirname(path), *name = g_path_get_basename(path),
                    *index = g_build_filename(folder, "index.tsv", NULL);
    g_autofree char *text = melo_text_load(index, NULL);
    g_auto(GStrv) lines = g_strsplit(text ? g_strstrip(text) : "", "\n", -1);
    const char *options = "";
    for (int i = 1; lines[0] && lines[i]; i++) {
        g_autofree char *header = g_ascii_strdown(lines[0], -1);
        g_auto(GStrv) keys = g_strsplit(header, "\t", -1), values = g_strsplit(lines[i], "\t", -1);
        for (int j = 1; values[0] && g_str_equal(g_strstrip(values[0]), name) && keys[j] && values[j]; j++)
            if (*g_strstrip(values[j]) &&
                (g_str_equal(g_strstrip(keys[j]), "tonic") || g_str_equal(keys[j], "raga")))
                options = melo_detail_set(options, keys[j], values[j]);
    }
    return options;
}

static const char *example_options(const MeloTraining *training, const MeloExample *example)
{
    const MeloDocument *document = example->document;
    const char *options =
        melo_detail_merge(melo_detail_set(training->options, "model", NULL), indexed_options(example->name));
    if (!melo_document_raga(document))
        return options;
    return melo_detail_set_number(melo_detail_set(options, "raga", melo_document_raga(document)->id), "tonic",
                                  document->tuning.reference_hz, 3);
}

/* The svaras that people named: the machine's own guesses would teach it nothing. */
static GArray *labelled_svaras(const MeloDocument *document)
{
    GArray *svaras = melo_event_array_new();
    const MeloTier *tier =
        melo_svara_tier(document) ? melo_svara_tier(document) : melo_document_tier_at(document, 0);
    const MeloEvent *event;
    for (gsize i = 0; tier && (event = melo_events_at(tier->events, i)); i++)
        if ((event->origin != MELO_ORIGIN_MACHINE ||
             (melo_detail_get(event->detail, MELO_PLACE_KEY) && !melo_event_is_doubtful(event))) &&
            melo_label_letter(event->label) >= 0 && melo_event_length(event) > 0)
            g_array_append_val(svaras, *event);
    return svaras;
}

/* A bare letter with two varieties in the raga, as Dha in Bhairavi, is the one that is dwelt on longer. */
static MeloForm measure(const MeloHearing *hearing, const MeloEvent *event)
{
    const MeloStretch stretch = melo_melody_stretch(hearing->melody, event);
    MeloForm best = melo_form_measure(hearing->melody, stretch, melo_raga_svara(hearing->raga, event->label));
    for (int i = 0; !strpbrk(event->label, "123") && i < hearing->raga->count; i++) {
        const MeloForm other = melo_form_measure(hearing->melody, stretch, hearing->raga->svaras[i]);
        if (melo_svara_letter(other.svara) == melo_svara_letter(best.svara) &&
            other.mean[MELO_FORM_FIRST_NOTE] > best.mean[MELO_FORM_FIRST_NOTE])
            best = other;
    }
    return best;
}

static void gather_forms(const MeloHearing *hearing, const GArray *svaras, MeloShelf *shelf)
{
    int first = MELO_NO_LETTER, last = MELO_NO_LETTER;
    for (guint i = 0; i < svaras->len; i++) {
        const MeloEvent *event = melo_event_array_at(svaras, i);
        const MeloForm form = measure(hearing, event);
        if (form.count > 0)
            g_array_append_val(shelf->forms, form);
        if (i > 0 && event->start_us - event[-1].end_us >= PHRASE_GAP_US)
            first = last = MELO_NO_LETTER;
        shelf->successions[first][last][melo_svara_letter(form.svara)]++;
        first = last;
        last = melo_svara_letter(form.svara);
    }
}

/* Only candidates inside a labelled svara that has a neighbour on their side: elsewhere the truth is not
 * known. */
static void gather_onsets(const MeloHearing *hearing, const GArray *svaras, GArray *examples)
{
    const MeloMelody *melody = hearing->melody;
    g_autoptr(GArray) candidates = melo_published_candidates(
        melody, hearing->akshara_frames > 0 ? hearing->akshara_frames : melo_published_akshara(melody));
    for (guint i = 0, j = 0; i < candidates->len; i++) {
        OnsetExample example = {g_array_index(candidates, MeloOnsetCandidate, i)};
        const int frame = example.candidate.frame;
        while (j < svaras->len && melo_melody_frame(melody, melo_event_array_at(svaras, j)->end_us) <= frame)
            j++;
        if (j == svaras->len)
            break;
        const MeloEvent *svara = melo_event_array_at(svaras, j);
        const MeloStretch stretch = melo_melody_stretch(melody, svara);
        const bool near_end = stretch.end - frame <= ONSET_FRAMES;
        example.is_onset = frame - stretch.first <= ONSET_FRAMES || near_end;
        if (frame >= stretch.first &&
            (!near_end || (j + 1 < svaras->len && svara[1].start_us - svara->end_us < 3 * MELO_LEAD_HOP_US)))
            g_array_append_val(examples, example);
    }
}

/* The paper's single-layer network, by gradient descent on the cross-entropy. */
static void fit_onsets(const GArray *examples, float *weights)
{
    float scales[MELO_ONSET_WEIGHTS] = {0};
    const OnsetExample *all = &g_array_index(examples, OnsetExample, 0);
    for (guint i = 0; i < examples->len; i++)
        for (int k = 0; k < MELO_ONSET_WEIGHTS; k++)
            scales[k] += all[i].candidate.features[k] * all[i].candidate.features[k];
    for (int pass = 0; pass < ONSET_PASSES; pass++) {
        float slopes[MELO_ONSET_WEIGHTS] = {0};
        for (guint i = 0; i < examples->len; i++) {
            const float miss = (float)all[i].is_onset -
                               melo_sigmoid(melo_dot(weights, all[i].candidate.features, MELO_ONSET_WEIGHTS));
            for (int k = 0; k < MELO_ONSET_WEIGHTS; k++)
                slopes[k] += miss * all[i].candidate.features[k];
        }
        for (int k = 0; k < MELO_ONSET_WEIGHTS; k++)
            weights[k] += slopes[k] / (scales[k] + 1e-3f);
    }
}

static float distance(const MeloForm *a, const MeloForm *b)
{
    float sum = 0;
    for (int i = 0; i < MELO_FORM_FIRST_NOTE; i++)
        sum += (a->mean[i] - b->mean[i]) * (a->mean[i] - b->mean[i]);
    return sum;
}

static int compare_forms(gconstpointer a, gconstpointer b)
{
    const MeloForm *x = a, *y = b;
    return x->svara != y->svara ? x->svara - y->svara : (x->mean[0] > y->mean[0]) - (x->mean[0] < y->mean[0]);
}

/* k-means over one svara's examples, started evenly through their mean pitches. */
static void cluster(const MeloForm *examples, guint count, GArray *forms)
{
    const guint kinds = CLAMP(count / EXAMPLES_PER_FORM, MIN(count, 3), MOST_FORMS);
    MeloForm centres[MOST_FORMS];
    for (guint k = 0; k < kinds; k++)
        centres[k] = examples[(2 * k + 1) * count / (2 * kinds)];
    for (int pass = 0; pass < CLUSTER_PASSES; pass++) {
        MeloForm sums[MOST_FORMS] = {0};
        for (guint i = 0; i < count; i++) {
            guint best = 0;
            for (guint k = 1; k < kinds; k++)
                best =
                    distance(&examples[i], &centres[k]) < distance(&examples[i], &centres[best]) ? k : best;
            sums[best].count++;
            for (int f = 0; f < MELO_FORM_FEATURES; f++) {
                sums[best].mean[f] += examples[i].mean[f];
                sums[best].variance[f] += examples[i].mean[f] * examples[i].mean[f];
            }
        }
        for (guint k = 0; k < kinds; k++) {
            centres[k].count = sums[k].count;
            for (int f = 0; sums[k].count > 0 && f < MELO_FORM_FEATURES; f++) {
                centres[k].mean[f] = sums[k].mean[f] / sums[k].count;
                centres[k].variance[f] =
                    MAX(0, sums[k].variance[f] / sums[k].count - centres[k].mean[f] * centres[k].mean[f]);
            }
        }
    }
    for (guint k = 0; k < kinds; k++)
        if (centres[k].count > 0)
            g_array_append_val(forms, centres[k]);
}

static void condense(MeloShelf *shelf, GString *report)
{
    g_autoptr(GArray) examples = shelf->forms;
    shelf->forms = g_array_new(FALSE, TRUE, sizeof(MeloForm));
    g_array_sort(examples, compare_forms);
    for (guint first = 0, end; first < examples->len; first = end) {
        const MeloForm *same = &g_array_index(examples, MeloForm, first);
        for (end = first + 1;
             end < examples->len && g_array_index(examples, MeloForm, end).svara == same->svara;)
            end++;
        cluster(same, end - first, shelf->forms);
    }
    g_string_append_printf(report, _("%s: %u forms from %u svaras"), shelf->raga_id, shelf->forms->len,
                           examples->len);
    g_string_append_c(report, '\n');
}

static bool gather(const MeloTraining *training, const MeloExample *example, MeloLibrary *library,
                   GArray *onsets, GError **error)
{
    g_autoptr(GArray) svaras = labelled_svaras(example->document);
    if (!svaras->len)
        return true;
    const MeloCurve *pitch = melo_document_curve(example->document, MELO_PITCH_CURVE);
    const MeloAnalysis analysis = {.source = example->source,
                                   .pitch = pitch,
                                   .to_us = example->source ? melo_source_length(example->source)
                                                            : melo_curve_time(pitch, pitch->frames),
                                   .options = example_options(training, example),
                                   .profile = training->profile,
                                   .fixed = example->document};
    if (melo_is_blank(melo_analysis_text(&analysis, "raga")))
        return melo_fail_file(
            error, MELO_ERROR_USAGE, example->name,
            _("its raga is not known; give --raga, or an index.tsv with file, tonic and raga"));
    g_autoptr(MeloHearing) hearing = melo_hearing_new(&analysis, error);
    if (!hearing) {
        g_prefix_error(error, "%s: ", example->name);
        return false;
    }
    if (!hearing->melody)
        return true;
    gather_forms(hearing, svaras, melo_library_change_shelf(library, hearing->raga->id));
    if (hearing->melody->lead)
        gather_onsets(hearing, svaras, onsets);
    return true;
}

bool melo_karnatic_train(const MeloTraining *training, GError **error)
{
    g_autoptr(MeloLibrary) library = melo_library_new();
    g_autoptr(GArray) onsets = g_array_new(FALSE, TRUE, sizeof(OnsetExample));
    melo_progress_stage(training->progress, 1);
    for (gsize i = 0; i < training->count; i++) {
        if (!melo_progress_check(training->progress, error) ||
            !gather(training, &training->examples[i], library, onsets, error))
            return false;
        melo_progress_report(training->progress, (double)(i + 1) / (double)training->count);
    }
    if (!library->shelves->len)
        return melo_fail(error, MELO_ERROR_INVALID, _("No label is a svara such as S, R2 or ga"));
    for (guint i = 0; i < library->shelves->len; i++)
        condense(library->shelves->pdata[i], training->report);
    library->has_onset_weights = onsets->len >= 20 * MELO_ONSET_WEIGHTS;
    if (library->has_onset_weights)
        fit_onsets(onsets, library->onset_weights);
    return melo_library_save(library, training->model_path, error);
}
