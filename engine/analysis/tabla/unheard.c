/* A network hears each stroke alone. Its mistakes on a new instrument are the same for all strokes that
 * sound alike, so these pool what the order of the bols says about them, and the phrase is decoded again. */
#include "analysis/tabla/unheard.h"

#include "analysis/tabla/sequence.h"
#include "base/parallel.h"
#include "dsp/statistics.h"
#include "learn/kernel-ridge.h"
#include "learn/network.h"

enum {
    BOLS = MELO_HEARD_BOLS,
    PAIRS = BOLS * BOLS,
    NEIGHBOURS = 6,
    SEARCH = 300, /* strokes either way in which they are sought */
    ROUNDS = 3,
    SPREADINGS = 6,
    AROUND = 12, /* strokes either way that vouch for a stroke being a tabla's */
    PIECE = 256,
};

/* Chosen on spliced phrases of instruments held out of the network's fitting. */
#define ORDER_WEIGHT 0.8f
#define UNFORESEEN 0.025f /* the solos hardly use Tun or Dhun, but thekas do */
#define LIKE_WITHIN 0.13f /* of the usual squared distance */
#define OWN_SHARE 0.35f
#define SPREAD 0.85f

typedef struct {
    const MeloNetwork *network;
    const MeloTimbre *timbres;
    const float *rows;
    gsize count;
    float *heard; /* logarithms of the network's chances */
    float *is_tabla;
    guint (*neighbours)[NEIGHBOURS];
    float (*closeness)[NEIGHBOURS];
} Naming;

static bool hear_piece(gsize index, gpointer data, GError **error)
{
    const Naming *job = data;
    const gsize first = index * PIECE, count = MIN(PIECE, job->count - first);
    g_autofree float *outputs = melo_network_run(job->network, (const float *)(job->timbres + first), count);
    for (gsize i = 0; i < count; i++) {
        float *chances = outputs + i * (BOLS + 1);
        melo_softmax(chances, BOLS + 1);
        job->is_tabla[first + i] = 1 - chances[BOLS];
        for (int bol = 0; bol < BOLS; bol++)
            job->heard[(first + i) * BOLS + bol] = logf(chances[bol] / (1.0001f - chances[BOLS]) + 1e-3f);
    }
    return true;
}

static bool link_piece(gsize index, gpointer data, GError **error)
{
    const Naming *job = data;
    for (gsize i = index * PIECE; i < MIN(job->count, (index + 1) * PIECE); i++) {
        const gsize first = i - MIN(i, SEARCH), count = MIN(job->count, i + SEARCH + 1) - first;
        float likeness[2 * SEARCH + 1];
        for (gsize j = 0; j < count; j++)
            likeness[j] =
                -melo_squared_distance(job->rows + i * MELO_LIKENESS_WIDTH,
                                       job->rows + (first + j) * MELO_LIKENESS_WIDTH, MELO_LIKENESS_WIDTH);
        const float usual = 1e-6f - melo_mean(likeness, count);
        likeness[i - first] = -INFINITY;
        for (int n = 0; n < NEIGHBOURS; n++) {
            const gsize nearest = melo_index_of_max(likeness, count);
            job->neighbours[i][n] = first + nearest;
            /* A stroke with few of its kind must not be outvoted by others that are merely the least unlike.
             */
            job->closeness[i][n] = expf(-powf(likeness[nearest] / (LIKE_WITHIN * usual), 2));
            likeness[nearest] = -INFINITY;
        }
    }
    return true;
}

/* Each stroke's values, averaged over its neighbours and theirs. */
static float *spread(const Naming *job, const float *values)
{
    float *result = g_memdup2(values, job->count * BOLS * sizeof(float));
    for (int pass = 0; pass < SPREADINGS; pass++)
        for (gsize i = 0; i < job->count; i++) {
            const float own = NEIGHBOURS * (1 - SPREAD) / SPREAD,
                        total = own + melo_mean(job->closeness[i], NEIGHBOURS) * NEIGHBOURS;
            for (int bol = 0; bol < BOLS; bol++) {
                float sum = own * values[i * BOLS + bol];
                for (int n = 0; n < NEIGHBOURS; n++)
                    sum += job->closeness[i][n] * result[job->neighbours[i][n] * BOLS + bol];
                result[i * BOLS + bol] = sum / total;
            }
        }
    return result;
}

static void emit(gsize stroke, float *likelihoods, gconstpointer data)
{
    for (int pair = 0; pair < PAIRS; pair++)
        likelihoods[pair] = expf(((const float *)data)[stroke * BOLS + pair % BOLS]);
}

static float *transitions_of(const MeloNetwork *table)
{
    g_autofree float *contexts = g_new0(float, PAIRS *PAIRS);
    for (int pair = 0; pair < PAIRS; pair++)
        contexts[pair * PAIRS + pair] = 1;
    float *transitions = melo_network_run(table, contexts, PAIRS);
    for (int i = 0; i < PAIRS * BOLS; i++)
        transitions[i] = powf(transitions[i] + UNFORESEEN, ORDER_WEIGHT);
    return transitions;
}

static void add_votes(const Naming *job, const float *heard, const float *chances, float *evidence)
{
    g_autofree float *votes = spread(job, chances);
    float shares[BOLS] = {0};
    for (gsize i = 0; i < job->count * BOLS; i++)
        shares[i % BOLS] += chances[i] / job->count;
    /* A stroke has no vote on itself, so one that is like no other keeps its own evidence. */
    for (gsize i = 0; i < job->count; i++)
        for (int bol = 0; bol < BOLS; bol++) {
            float sum = 0, voters = 0;
            for (int n = 0; n < NEIGHBOURS; n++) {
                sum += job->closeness[i][n] * votes[job->neighbours[i][n] * BOLS + bol];
                voters += job->closeness[i][n];
            }
            evidence[i * BOLS + bol] = heard[i * BOLS + bol] + voters / (voters + 0.5f) *
                                                                   logf((sum / (voters + 1e-9f) + 0.03f) /
                                                                        sqrtf(shares[bol] + 0.03f));
        }
}

static void vouch(float *is_tabla, gsize count)
{
    g_autofree float *alone = g_memdup2(is_tabla, count * sizeof(float));
    for (gsize i = 0; i < count; i++) {
        const gsize first = i - MIN(i, AROUND);
        const float around = melo_mean(alone + first, MIN(count, i + AROUND + 1) - first);
        is_tabla[i] = around * (alone[i] + around) / 2;
    }
}

bool melo_name_unheard(const MeloTimbre *timbres, const float *rows, gsize count, float *chances,
                       float *is_tabla, MeloProgress *progress, GError **error)
{
    const MeloNetwork *network = melo_network_shipped("tabla-names", error),
                      *table = network ? melo_network_shipped("tabla-sequences", error) : NULL;
    if (!table || !count)
        return table != NULL;
    g_autofree float *alone = g_new(float, count *BOLS), *transitions = transitions_of(table);
    g_autofree gpointer neighbours = g_new(guint, count * NEIGHBOURS),
                        closeness = g_new(float, count *NEIGHBOURS);
    Naming job = {network, timbres, rows, count, alone, is_tabla, neighbours, closeness};
    const gsize pieces = (count + PIECE - 1) / PIECE;
    if (!melo_parallel_for(pieces, hear_piece, &job, progress, error) ||
        !melo_parallel_for(pieces, link_piece, &job, progress, error))
        return false;
    vouch(is_tabla, count);
    g_autofree float *heard = spread(&job, alone), *evidence = g_new(float, count *BOLS);
    for (gsize i = 0; i < count * BOLS; i++)
        evidence[i] = heard[i] += OWN_SHARE * (alone[i] - heard[i]);
    const MeloSequenceModel model = {BOLS, 3, transitions, emit, evidence};
    for (int round = 0; round < ROUNDS; round++) {
        if (round)
            add_votes(&job, heard, chances, evidence);
        if (!melo_sequence_decode(&model, count, chances, NULL, progress, error))
            return false;
    }
    /* The rounds count the same evidence again, so their chances are too sure. */
    for (gsize i = 0; i < count; i++) {
        for (int bol = 0; bol < BOLS; bol++)
            chances[i * BOLS + bol] = 0.55f * logf(chances[i * BOLS + bol] + 1e-4f);
        melo_softmax(chances + i * BOLS, BOLS);
    }
    return true;
}
