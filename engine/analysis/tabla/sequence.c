#include "analysis/tabla/sequence.h"

#include "base/parallel.h"
#include "dsp/statistics.h"

/* Pieces bound the memory. A stroke says next to nothing about one that is a margin away. */
enum {
    PIECE = 256,
    MARGIN = 24
};

typedef struct {
    const MeloSequenceModel *model;
    gsize strokes, states;
    float *chances;
    int *path;
} Decoding;

static void normalise(float *values, gsize count)
{
    const float sum = melo_mean(values, count) * count;
    for (gsize i = 0; i < count; i++)
        values[i] = sum > 0 ? values[i] / sum + 1e-20f : 1.0f / count;
}

/* One step forward, by sums or, given `from`, by the best predecessor. */
static void advance(const Decoding *job, const float *before, const float *likelihoods, float *after,
                    int *from)
{
    const gsize names = job->model->names, states = job->states;
    memset(after, 0, states * sizeof(float));
    for (gsize state = 0; state < states; state++) {
        const gsize next = state * names % states;
        const float *moves = job->model->transitions + state * names, mass = before ? before[state] : 1;
        for (gsize name = 0; name < names; name++) {
            if (!from)
                after[next + name] += mass * moves[name];
            else if (mass * moves[name] >= after[next + name]) {
                after[next + name] = mass * moves[name];
                from[next + name] = state;
            }
        }
    }
    for (gsize state = 0; state < states; state += names * names)
        for (gsize pair = 0; pair < names * names; pair++)
            after[state + pair] *= likelihoods[pair];
    normalise(after, states);
}

static void retreat(const Decoding *job, const float *likelihoods, float *backward, float *scratch)
{
    const gsize names = job->model->names, states = job->states;
    for (gsize state = 0; state < states; state++)
        scratch[state] = backward[state] * likelihoods[state % (names * names)];
    for (gsize state = 0; state < states; state++)
        backward[state] =
            melo_dot(job->model->transitions + state * names, scratch + state * names % states, names);
    normalise(backward, states);
}

static bool decode_piece(gsize index, gpointer data, GError **error)
{
    const Decoding *job = data;
    const gsize names = job->model->names, pairs = names * names, states = job->states;
    const gsize kept = index * PIECE, first = kept - MIN(kept, MARGIN),
                count = MIN(job->strokes, kept + PIECE + MARGIN) - first;
    g_autofree float *likelihoods = g_new(float, count *pairs), *forward = g_new0(float, count *states),
                     *backward = g_new(float, states), *scratch = g_new(float, states);
    for (gsize t = 0; t < count; t++) {
        job->model->emit(first + t, likelihoods + t * pairs, job->model->data);
        normalise(likelihoods + t * pairs, pairs);
        advance(job, t ? forward + (t - 1) * states : NULL, likelihoods + t * pairs, forward + t * states,
                NULL);
    }
    for (gsize state = 0; state < states; state++)
        backward[state] = 1;
    for (gsize t = count; t-- > kept - first;) {
        if (first + t < kept + PIECE) {
            float *chances = job->chances + (first + t) * names;
            memset(chances, 0, names * sizeof(float));
            for (gsize state = 0; state < states; state++)
                chances[state % names] += forward[t * states + state] * backward[state];
            normalise(chances, names);
        }
        retreat(job, likelihoods + t * pairs, backward, scratch);
    }
    if (!job->path)
        return true;
    g_autofree int *from = g_new0(int, count *states);
    for (gsize t = 0; t < count; t++)
        advance(job, t ? forward + (t - 1) * states : NULL, likelihoods + t * pairs, forward + t * states,
                from + t * states);
    gsize state = melo_index_of_max(forward + (count - 1) * states, states);
    for (gsize t = count; t-- > kept - first; state = from[t * states + state])
        if (first + t < kept + PIECE)
            job->path[first + t] = state % names;
    return true;
}

bool melo_sequence_decode(const MeloSequenceModel *model, gsize strokes, float *chances, int *path,
                          MeloProgress *progress, GError **error)
{
    Decoding job = {model, strokes, lround(pow(model->names, model->order - 1)), chances, path};
    return melo_parallel_for((strokes + PIECE - 1) / PIECE, decode_piece, &job, progress, error);
}
