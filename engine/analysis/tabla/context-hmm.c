#include "analysis/tabla/context-hmm.h"

#include "analysis/tabla/sequence.h"
#include "dsp/statistics.h"
#include "learn/network.h"

enum {
    WIDTH = MELO_BAND_FEATURES,
    EM_ITERATIONS = 8,   /* the paper's */
    LEAST_PER_PART = 12, /* a rarer pair borrows the mixture of its second stroke */
    MOST_NAMES_FOR_4_GRAMS = 16,
};

/* In units of each feature's variance over all strokes. */
#define LEAST_VARIANCE 0.03f
/* How many strokes' worth of the shorter context is mixed into each n-gram. */
#define SMOOTHING 3.0f

typedef struct {
    float weight, mean[WIDTH], variance[WIDTH];
} Gaussian;

#define GAUSSIAN_SIZE (sizeof(Gaussian) / sizeof(float))

static float log_density(const Gaussian *gaussian, const float *row)
{
    float distance = 0, volume = 1;
    for (int f = 0; f < WIDTH; f++) {
        const float variance = CLAMP(gaussian->variance[f], LEAST_VARIANCE, 100),
                    away = row[f] - gaussian->mean[f];
        distance += away * away / variance;
        volume *= variance;
    }
    return logf(fmaxf(gaussian->weight, 1e-9f) / sqrtf(volume)) - distance / 2;
}

static void estimate(Gaussian *gaussian, const GPtrArray *rows, const float *shares, int stride)
{
    double mass = 1e-9, sums[WIDTH] = {0}, squares[WIDTH] = {0};
    for (guint i = 0; i < rows->len; i++) {
        const float *row = rows->pdata[i], share = shares[i * stride];
        mass += share;
        for (int f = 0; f < WIDTH; f++) {
            sums[f] += share * row[f];
            squares[f] += share * row[f] * row[f];
        }
    }
    gaussian->weight = mass / MAX(1, rows->len);
    for (int f = 0; f < WIDTH; f++) {
        gaussian->mean[f] = sums[f] / mass;
        gaussian->variance[f] = fmax(LEAST_VARIANCE, squares[f] / mass - pow(sums[f] / mass, 2));
    }
}

/* Two parts start from a cut across the widest feature. */
static void fit_mixture(Gaussian *mixture, int parts, const GPtrArray *rows)
{
    g_autofree float *shares = g_new(float, rows->len *parts + 2);
    for (guint i = 0; i < rows->len * parts; i++)
        shares[i] = 1;
    estimate(mixture, rows, shares, parts);
    if (parts == 1)
        return;
    const gsize widest = melo_index_of_max(mixture->variance, WIDTH);
    for (guint i = 0; i < rows->len; i++)
        shares[2 * i + (((const float *)rows->pdata[i])[widest] > mixture->mean[widest])] = 0;
    for (int iteration = 0; iteration <= EM_ITERATIONS; iteration++) {
        for (int part = 0; part < parts; part++)
            estimate(&mixture[part], rows, shares + part, parts);
        for (guint i = 0; i < rows->len; i++) {
            for (int part = 0; part < parts; part++)
                shares[i * parts + part] = log_density(&mixture[part], rows->pdata[i]);
            melo_softmax(shares + i * parts, parts);
        }
    }
}

static GPtrArray *rows_of(const MeloLessons *lessons, int before, int name)
{
    GPtrArray *rows = g_ptr_array_new();
    for (gsize i = 0; i < lessons->count; i++)
        if (lessons->labels[i] == name && (before < 0 || (i > 0 && lessons->labels[i - 1] == before)))
            g_ptr_array_add(rows, (gpointer)(lessons->features + i * WIDTH));
    return rows;
}

static void fit_emissions(MeloStrokeModel *model, const MeloLessons *lessons, int parts)
{
    const int names = model->names.count;
    Gaussian *mixtures = (Gaussian *)melo_stroke_model_add(model, melo_intern_printf("mixtures-%d", parts),
                                                           GAUSSIAN_SIZE * names * names * parts);
    for (int name = 0; name < names; name++) {
        g_autoptr(GPtrArray) all = rows_of(lessons, -1, name);
        Gaussian general[2];
        fit_mixture(general, parts, all);
        for (int before = 0; before < names; before++) {
            g_autoptr(GPtrArray) rows = rows_of(lessons, before, name);
            Gaussian *mixture = mixtures + (before * names + name) * parts;
            if ((int)rows->len >= LEAST_PER_PART * parts)
                fit_mixture(mixture, parts, rows);
            else
                memcpy(mixture, general, parts * sizeof(Gaussian));
        }
    }
}

static gsize power(int base, int exponent)
{
    return exponent ? base * power(base, exponent - 1) : 1;
}

static int longest_order(const MeloStrokeModel *model)
{
    return model->names.count <= MOST_NAMES_FOR_4_GRAMS ? 4 : 3;
}

void melo_context_hmm_fit(MeloStrokeModel *model, const MeloLessons *lessons)
{
    const int names = model->names.count;
    for (int order = 1; order <= longest_order(model); order++) {
        const gsize size = power(names, order);
        float *counts = melo_stroke_model_add(model, melo_intern_printf("%d-grams", order), size);
        for (gsize i = 0, run = 0, gram = 0; i < lessons->count; i++) {
            run = lessons->labels[i] < 0 ? 0 : run + 1;
            gram = run ? (gram * names + lessons->labels[i]) % size : 0;
            counts[gram] += run >= (gsize)order;
        }
    }
    fit_emissions(model, lessons, 1);
    fit_emissions(model, lessons, 2);
}

static float *transitions_of(const MeloStrokeModel *model, int order, GError **error)
{
    const gsize names = model->names.count, size = power(names, order);
    const float *counts = melo_stroke_model_table(model, melo_intern_printf("%d-grams", order), size, error);
    g_autofree float *shorter = counts && order > 1 ? transitions_of(model, order - 1, error) : NULL;
    if (!counts || (order > 1 && !shorter))
        return NULL;
    float *chances = g_new(float, size);
    for (gsize gram = 0; gram < size; gram++) {
        const float seen = fmaxf(0, melo_mean(counts + gram / names * names, names) * names);
        chances[gram] = (CLAMP(counts[gram], 0, seen) +
                         SMOOTHING * (shorter ? shorter[gram % (size / names)] : 1.0f / names)) /
                        (seen + SMOOTHING);
    }
    return chances;
}

typedef struct {
    const Gaussian *mixtures;
    int pairs, parts;
    const float *rows;
} Emitting;

static void emit(gsize stroke, float *likelihoods, gconstpointer data)
{
    const Emitting *emitting = data;
    float each[2 * MELO_MOST_STROKE_NAMES * MELO_MOST_STROKE_NAMES] = {0};
    for (int i = 0; i < emitting->pairs * emitting->parts; i++)
        each[i] = log_density(&emitting->mixtures[i], emitting->rows + stroke * WIDTH);
    melo_softmax(each, emitting->pairs * emitting->parts);
    for (int pair = 0; pair < emitting->pairs; pair++)
        likelihoods[pair] = melo_mean(each + pair * emitting->parts, emitting->parts);
}

bool melo_context_hmm_decode(const MeloStrokeModel *model, int order, const float *rows, gsize count,
                             float *chances, int *path, MeloProgress *progress, GError **error)
{
    const int names = model->names.count, parts = order - 2;
    const Emitting emitting = {
        (const Gaussian *)melo_stroke_model_table(model, melo_intern_printf("mixtures-%d", parts),
                                                  GAUSSIAN_SIZE * names * names * parts, error),
        names * names, parts, rows};
    order = MIN(order, longest_order(model));
    g_autofree float *transitions = emitting.mixtures ? transitions_of(model, order, error) : NULL;
    return transitions &&
           melo_sequence_decode(&(MeloSequenceModel){names, order, transitions, emit, &emitting}, count,
                                chances, path, progress, error);
}
