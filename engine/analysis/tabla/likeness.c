#include "analysis/tabla/likeness.h"

#include "base/parallel.h"
#include "dsp/statistics.h"
#include "learn/kernel-ridge.h"
#include "learn/network.h"

enum {
    WIDTH = MELO_LIKENESS_WIDTH,
    LOWEST_CLEAN_BAND = 5, /* of the attack: below 250 Hz the bayan may still ring */
    MOST_EXAMPLES = 900,   /* keeps a model near a megabyte, and its fitting within a second */
    MOST_CORRECTIONS = 300,
    MOST_BYSTANDERS = 400,
    PIECE = 256,
};

/* These were chosen on spliced phrases of instruments that no network had heard. A reach is the kernel's,
 * as a share of the mean squared distance between strokes. */
#define MODEL_REACH 1.0f
#define MODEL_NOISE 0.03f
#define MODEL_SHARPNESS 8.0f
#define CORRECTION_REACH 0.5f
#define CORRECTION_NOISE 0.03f
/* Untouched strokes hold their neighbourhood where it is, all together as firmly as this many labels. */
#define BYSTANDERS_WORTH 45.0f

static float *put_shape(float *row, const float *values, int count, float weight)
{
    const float mean = melo_mean(values, count);
    for (int i = 0; i < count; i++)
        row[i] = weight * (values[i] - mean);
    return row + count;
}

static float *put_levels(float *row, const float *values, int count, int step, float weight)
{
    for (int i = 0; i < count; i += step)
        *row++ = weight * melo_mean(values + i, step);
    return row;
}

float *melo_likeness_rows(const MeloTimbre *timbres, gsize count)
{
    enum {
        CLEAN = MELO_ATTACK_BANDS - LOWEST_CLEAN_BAND,
        OCTAVE = 12
    };

    float *rows = g_new0(float, (count + 1) * WIDTH);
    for (gsize i = 0; i < count; i++) {
        const MeloTimbre *timbre = &timbres[i];
        float attack[2 * CLEAN], *row = rows + i * WIDTH;
        for (int f = 0; f < 2; f++)
            memcpy(attack + f * CLEAN, timbre->attack[1 + f] + LOWEST_CLEAN_BAND, CLEAN * sizeof(float));
        row = put_shape(row, attack, 2 * CLEAN, 2);
        row = put_shape(row, timbre->attack[3] + LOWEST_CLEAN_BAND, CLEAN, 0.8f);
        row = put_levels(row, timbre->fresh, 2 * OCTAVE, 2, 0.6f);
        row = put_levels(row, timbre->fresh + 2 * OCTAVE, 4 * OCTAVE, 2, 0.6f);
        row = put_shape(row, timbre->body + 2 * OCTAVE, 4 * OCTAVE, 0.9f);
        row = put_shape(row, timbre->tail + 2 * OCTAVE, 3 * OCTAVE, 0.4f);
        put_levels(row, timbre->body, 2 * OCTAVE, 3, 0.5f);
    }
    return rows;
}

/* What rows are multiplied by for the kernel to have this reach among the chosen ones. */
static float scale_for(const float *rows, const GArray *chosen, float reach)
{
    float mean[WIDTH] = {0}, spread = 1e-6f;
    for (guint i = 0; i < chosen->len; i++)
        for (int f = 0; f < WIDTH; f++)
            mean[f] += rows[g_array_index(chosen, gsize, i) * WIDTH + f] / chosen->len;
    for (guint i = 0; i < chosen->len; i++)
        spread += 2 * melo_squared_distance(mean, rows + g_array_index(chosen, gsize, i) * WIDTH, WIDTH) /
                  chosen->len;
    return 1 / sqrtf(reach * spread);
}

static void gather(const float *rows, const GArray *chosen, float scale, float *gathered)
{
    for (guint i = 0; i < chosen->len; i++)
        put_levels(gathered + i * WIDTH, rows + g_array_index(chosen, gsize, i) * WIDTH, WIDTH, 1, scale);
}

typedef struct {
    MeloKernelRidge ridge;
    float scale;
    const float *rows;
    gsize count;
    float *values;
} Adding;

static bool add_piece(gsize index, gpointer data, GError **error)
{
    const Adding *job = data;
    float row[WIDTH];
    for (gsize i = index * PIECE; i < MIN(job->count, (index + 1) * PIECE); i++) {
        put_levels(row, job->rows + i * WIDTH, WIDTH, 1, job->scale);
        melo_kernel_ridge_add(&job->ridge, row, job->values + i * job->ridge.outputs);
    }
    return true;
}

void melo_likeness_fit(MeloStrokeModel *model, const MeloLessons *lessons)
{
    const int names = model->names.count;
    g_autoptr(GArray) chosen = melo_lessons_choose(lessons, names, MOST_EXAMPLES);
    float *scale = melo_stroke_model_add(model, "likeness-scale", 1),
          *rows = melo_stroke_model_add(model, "likeness-rows", chosen->len * WIDTH),
          *weights = melo_stroke_model_add(model, "likeness-weights", chosen->len * names);
    g_autofree float *noise = g_new(float, chosen->len + 1);
    *scale = scale_for(lessons->features, chosen, MODEL_REACH);
    gather(lessons->features, chosen, *scale, rows);
    for (guint i = 0; i < chosen->len * WIDTH; i++)
        rows[i] = roundf(1000 * rows[i]) / 1000;
    for (guint i = 0; i < chosen->len; i++) {
        noise[i] = MODEL_NOISE;
        weights[i * names + lessons->labels[g_array_index(chosen, gsize, i)]] = MODEL_SHARPNESS;
    }
    melo_kernel_ridge_fit(rows, chosen->len, WIDTH, noise, weights, names);
}

bool melo_likeness_is_fitted(const MeloStrokeModel *model)
{
    return melo_stroke_model_size(model, "likeness-rows") > 0;
}

bool melo_likeness_classify(const MeloStrokeModel *model, const float *rows, gsize count, float *chances,
                            MeloProgress *progress, GError **error)
{
    const int names = model->names.count;
    const gsize examples = melo_stroke_model_size(model, "likeness-rows") / WIDTH;
    const float *scale = melo_stroke_model_table(model, "likeness-scale", 1, error),
                *known = melo_stroke_model_table(model, "likeness-rows", examples * WIDTH, error),
                *weights = melo_stroke_model_table(model, "likeness-weights", examples * names, error);
    if (!scale || !known || !weights)
        return false;
    memset(chances, 0, count * names * sizeof(float));
    Adding job = {{examples, WIDTH, names, known, weights}, *scale, rows, count, chances};
    if (!melo_parallel_for((count + PIECE - 1) / PIECE, add_piece, &job, progress, error))
        return false;
    for (gsize i = 0; i < count; i++)
        melo_softmax(chances + i * names, names);
    return true;
}

/* The regression overshoots 0 and 1, and blurs; squaring brings back the contrast. */
static void to_chances(float *values, int names)
{
    float sum = 0;
    for (int name = 0; name < names; name++)
        sum += values[name] = powf(fmaxf(values[name], 0.02f), 1.5f);
    for (int name = 0; name < names; name++)
        values[name] /= sum;
}

bool melo_likeness_correct(const MeloLessons *corrections, int names, float *chances, MeloProgress *progress,
                           GError **error)
{
    g_autoptr(GArray) chosen = melo_lessons_choose(corrections, names, MOST_CORRECTIONS);
    const guint labelled = chosen->len;
    if (!labelled)
        return true;
    for (gsize i = 0; i < corrections->count; i++)
        if (corrections->labels[i] < 0 && i * MOST_BYSTANDERS % corrections->count < MOST_BYSTANDERS)
            g_array_append_val(chosen, i);
    g_autofree float *rows = g_new(float, chosen->len *WIDTH), *noise = g_new(float, chosen->len),
                     *weights = g_new0(float, chosen->len *names);
    const float scale = scale_for(corrections->features, chosen, CORRECTION_REACH);
    gather(corrections->features, chosen, scale, rows);
    for (guint i = 0; i < chosen->len; i++) {
        const gsize stroke = g_array_index(chosen, gsize, i);
        noise[i] = i < labelled ? CORRECTION_NOISE : fmaxf(3, (chosen->len - labelled) / BYSTANDERS_WORTH);
        for (int name = 0; i < labelled && name < names; name++)
            weights[i * names + name] =
                (name == corrections->labels[stroke]) - chances[stroke * names + name];
    }
    melo_kernel_ridge_fit(rows, chosen->len, WIDTH, noise, weights, names);
    Adding job = {{chosen->len, WIDTH, names, rows, weights},
                  scale,
                  corrections->features,
                  corrections->count,
                  chances};
    if (!melo_parallel_for((job.count + PIECE - 1) / PIECE, add_piece, &job, progress, error))
        return false;
    for (gsize i = 0; i < job.count; i++)
        to_chances(chances + i * names, names);
    return true;
}
