#include "analysis/tabla/published.h"

#include "analysis/tabla/context-hmm.h"
#include "base/parallel.h"
#include "dsp/statistics.h"
#include "learn/network.h"

enum {
    WIDTH = MELO_BAND_FEATURES,
    CONTEXT_WIDTH = 3 * WIDTH, /* strokes n, n - 1 and n - 2 */
    NEIGHBOURS = 5,            /* the paper's */
    MOST_EXAMPLES = 2500,      /* keeps a model under a megabyte */
    PIECE = 128,
};

#define LEAST_VARIANCE 0.01f

const MeloChoice melo_classifier_choices[] = {
    {"hmm4", N_("HMM, 4-grams")},
    {"hmm3", N_("HMM, 3-grams")},
    {"knn", N_("Nearest neighbours")},
    {"knn-context", N_("Nearest neighbours, in context")},
    {"bayes", N_("Naive Bayes")},
    {"bayes-context", N_("Naive Bayes, in context")},
    {"kernel", N_("Kernel density")},
    {"kernel-context", N_("Kernel density, in context")},
    {NULL},
};

typedef struct {
    float mean[CONTEXT_WIDTH], variance[CONTEXT_WIDTH];
    float count;
} Summary;

typedef struct {
    float row[CONTEXT_WIDTH];
    float name;
} Example;

/* Of the rows of one name, or of all when it is negative. */
static Summary summarise(const float *rows, int width, const int *labels, gsize count, int name)
{
    Summary summary = {0};
    for (gsize i = 0; i < count; i++) {
        if (labels[i] < 0 || (name >= 0 && labels[i] != name))
            continue;
        summary.count++;
        for (int f = 0; f < width; f++) {
            const float away = rows[i * width + f] - summary.mean[f];
            summary.mean[f] += away / summary.count;
            summary.variance[f] +=
                (away * (rows[i * width + f] - summary.mean[f]) - summary.variance[f]) / summary.count;
        }
    }
    return summary;
}

static float *standardised(const Summary *scale, const float *features, gsize count)
{
    float *rows = g_new(float, count *WIDTH + 1);
    for (gsize i = 0; i < count * WIDTH; i++)
        rows[i] = (features[i] - scale->mean[i % WIDTH]) / sqrtf(fmaxf(scale->variance[i % WIDTH], 1e-6f));
    return rows;
}

static float *in_context(const float *rows, gsize count)
{
    float *wide = g_new0(float, count *CONTEXT_WIDTH + 1);
    for (gsize i = 0; i < count; i++)
        for (gsize back = 0; back <= MIN(i, 2); back++)
            memcpy(wide + i * CONTEXT_WIDTH + back * WIDTH, rows + (i - back) * WIDTH, WIDTH * sizeof(float));
    return wide;
}

void melo_published_fit(MeloStrokeModel *model, const MeloLessons *lessons)
{
    const int names = model->names.count;
    Summary *scale = (Summary *)melo_stroke_model_add(model, "scale", sizeof(Summary) / sizeof(float));
    *scale = summarise(lessons->features, WIDTH, lessons->labels, lessons->count, -1);
    g_autofree float *rows = standardised(scale, lessons->features, lessons->count),
                     *wide = in_context(rows, lessons->count);
    Summary *classes =
        (Summary *)melo_stroke_model_add(model, "classes", names * sizeof(Summary) / sizeof(float));
    for (int name = 0; name < names; name++)
        classes[name] = summarise(wide, CONTEXT_WIDTH, lessons->labels, lessons->count, name);
    g_autoptr(GArray) chosen = melo_lessons_choose(lessons, names, MOST_EXAMPLES);
    Example *examples =
        (Example *)melo_stroke_model_add(model, "examples", chosen->len * sizeof(Example) / sizeof(float));
    for (guint i = 0; i < chosen->len; i++) {
        const gsize stroke = g_array_index(chosen, gsize, i);
        for (int f = 0; f < CONTEXT_WIDTH; f++)
            examples[i].row[f] = roundf(100 * wide[stroke * CONTEXT_WIDTH + f]) / 100;
        examples[i].name = lessons->labels[stroke];
    }
    melo_context_hmm_fit(model, &(MeloLessons){lessons->count, rows, lessons->labels});
}

typedef struct Classifying Classifying;

struct Classifying {
    int names, width;
    const Summary *classes;
    const Example *examples;
    gsize example_count, count;
    const float *rows;
    float *chances;
    void (*classify)(const Classifying *job, const float *row, float *chances);
};

static int name_of(const Classifying *job, gsize example)
{
    return (int)CLAMP(job->examples[example].name, 0, job->names - 1);
}

MELO_VECTORISED static float *closeness_of(const Classifying *job, const float *row)
{
    float *closeness = g_new(float, job->example_count);
    for (gsize i = 0; i < job->example_count; i++) {
        float sum = 0;
#pragma omp simd reduction(+ : sum)
        for (int f = 0; f < job->width; f++)
            sum += (row[f] - job->examples[i].row[f]) * (row[f] - job->examples[i].row[f]);
        closeness[i] = -sum;
    }
    return closeness;
}

static void by_neighbours(const Classifying *job, const float *row, float *chances)
{
    g_autofree float *closeness = closeness_of(job, row);
    for (gsize rank = 0; rank < MIN(NEIGHBOURS, job->example_count); rank++) {
        const gsize nearest = melo_index_of_max(closeness, job->example_count);
        /* A nearer neighbour breaks a tie. */
        chances[name_of(job, nearest)] += (1 - 0.01f * rank) / NEIGHBOURS;
        closeness[nearest] = -INFINITY;
    }
}

static void by_kernels(const Classifying *job, const float *row, float *chances)
{
    g_autofree float *closeness = closeness_of(job, row);
    /* Scott's rule. */
    const float bandwidth = powf(job->example_count, -1.0f / (job->width + 4));
    for (gsize i = 0; i < job->example_count; i++)
        closeness[i] /= 2 * bandwidth * bandwidth;
    melo_softmax(closeness, job->example_count);
    for (gsize i = 0; i < job->example_count; i++)
        chances[name_of(job, i)] += closeness[i];
}

static void by_bayes(const Classifying *job, const float *row, float *chances)
{
    for (int name = 0; name < job->names; name++) {
        const Summary *summary = &job->classes[name];
        chances[name] = logf(fmaxf(summary->count, 1e-9f));
        for (int f = 0; f < job->width; f++) {
            const float variance = fmaxf(summary->variance[f], LEAST_VARIANCE);
            chances[name] -= (logf(variance) + powf(row[f] - summary->mean[f], 2) / variance) / 2;
        }
    }
    melo_softmax(chances, job->names);
}

static bool classify_piece(gsize index, gpointer data, GError **error)
{
    const Classifying *job = data;
    for (gsize i = index * PIECE; i < MIN(job->count, (index + 1) * PIECE); i++) {
        memset(job->chances + i * job->names, 0, job->names * sizeof(float));
        job->classify(job, job->rows + i * CONTEXT_WIDTH, job->chances + i * job->names);
    }
    return true;
}

bool melo_published_classify(const MeloStrokeModel *model, const char *classifier,
                             const MeloBandFeatures *features, gsize count, float *chances, int *chosen,
                             MeloProgress *progress, GError **error)
{
    const int names = model->names.count;
    const gsize summary_size = sizeof(Summary) / sizeof(float),
                example_size = sizeof(Example) / sizeof(float),
                example_count = melo_stroke_model_size(model, "examples") / example_size;
    const Summary *scale = (const Summary *)melo_stroke_model_table(model, "scale", summary_size, error),
                  *classes =
                      (const Summary *)melo_stroke_model_table(model, "classes", names * summary_size, error);
    const Example *examples =
        (const Example *)melo_stroke_model_table(model, "examples", example_count * example_size, error);
    if (!scale || !classes || !examples)
        return false;
    g_autofree float *rows = standardised(scale, (const float *)features, count);
    if (g_str_has_prefix(classifier, "hmm"))
        return melo_context_hmm_decode(model, g_str_equal(classifier, "hmm3") ? 3 : 4, rows, count, chances,
                                       chosen, progress, error);
    g_autofree float *wide = in_context(rows, count);
    Classifying job = {names,
                       g_str_has_suffix(classifier, "-context") ? CONTEXT_WIDTH : WIDTH,
                       classes,
                       examples,
                       example_count,
                       count,
                       wide,
                       chances,
                       g_str_has_prefix(classifier, "knn")     ? by_neighbours
                       : g_str_has_prefix(classifier, "bayes") ? by_bayes
                                                               : by_kernels};
    if (!melo_parallel_for((count + PIECE - 1) / PIECE, classify_piece, &job, progress, error))
        return false;
    for (gsize i = 0; i < count; i++)
        chosen[i] = melo_index_of_max(chances + i * names, names);
    return true;
}
