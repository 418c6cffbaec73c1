#include "analysis/karnatic/lattice.h"

#include "analysis/karnatic/inputs.h"
#include "base/parallel.h"
#include "dsp/statistics.h"

enum {
    LETTERS = MELO_LETTER_COUNT,
    BLOCK_STEPS = 2000,
    PIECE_NODES = 64,
    SHORTEST_FRAMES = 6,    /* the fastest svaras of a brigha */
    WIDEST_GAP_FRAMES = 30, /* between nodes, so that notation always has somewhere to go */
    PAUSE_FRAMES = 18,      /* longer than a consonant */
    USUAL_AKSHARA_FRAMES = 30,
    USUAL_SVARA_FRAMES = 40,
    LONGEST_FRAMES = 250, /* a longer svara is held on across nodes */
};

/* Chosen on held-out runs and phrases. */
#define LEAST_ODDS (-4.0f)
#define START_BONUS 3.0f
#define NAME_WEIGHT 0.7f
#define FOLLOW_WEIGHT 0.9f
#define LENGTH_WEIGHT 1.0f
#define HOLD_COST 1.5f
#define LEAST_CHANCE 0.004f

typedef struct {
    const MeloNamer *namer;
    const MeloNetwork *network;
    float *odds;
    int steps;
    GArray *lattice;
} Building;

static bool find_odds(gsize index, gpointer data, GError **error)
{
    const Building *building = data;
    const int context = melo_network_context(building->network), first = (int)index * BLOCK_STEPS;
    const int count = MIN(BLOCK_STEPS, building->steps - first), all = count + 2 * context;
    g_autofree float *rows = g_new(float, (gsize)all *MELO_BOUNDARY_FEATURES);
    melo_boundary_features(building->namer->melody, building->namer->raga, first - context, all, rows);
    g_autofree float *odds = melo_network_run(building->network, rows, all);
    memcpy(building->odds + first, odds + context, count * sizeof(float));
    return true;
}

static float odds_at(const Building *building, int step)
{
    return building->odds[CLAMP(step, 0, building->steps - 1)];
}

static void add_node(GArray *lattice, MeloNode node)
{
    g_array_append_val(lattice, node);
}

/* Nodes for singing that goes on unbroken from `first` to `end`. */
static void add_sung(const Building *building, int first, int end, float first_odds)
{
    add_node(building->lattice, (MeloNode){first, first_odds, .wall = true});
    for (int step = first / MELO_BOUNDARY_STRIDE + 1, last = first;
         step * MELO_BOUNDARY_STRIDE < end - SHORTEST_FRAMES; step++) {
        const float odds = odds_at(building, step), before = odds_at(building, step - 1),
                    after = odds_at(building, step + 1);
        const bool peaks = odds > LEAST_ODDS && odds > MAX(before, odds_at(building, step - 2)) &&
                           odds >= MAX(after, odds_at(building, step + 2));
        const int frame = (int)lroundf(((float)step + (peaks ? melo_peak_offset(before, odds, after) : 0)) *
                                       MELO_BOUNDARY_STRIDE);
        if (frame - last < (peaks ? SHORTEST_FRAMES - 1 : WIDEST_GAP_FRAMES))
            continue;
        add_node(building->lattice, (MeloNode){frame, odds});
        last = frame;
    }
}

static void add_free(const Building *building, int from, int to)
{
    const MeloMelody *melody = building->namer->melody;
    int covered = from;
    for (int first = from, end; first < to; first = end + 1) {
        end = first;
        if (!melody->voiced[first])
            continue;
        for (int i = first; i < to && i - end < PAUSE_FRAMES; i++)
            end = melody->voiced[i] ? i + 1 : end;
        if (melo_melody_count_voiced(melody, (MeloStretch){first, end}) < SHORTEST_FRAMES)
            continue;
        if (first > covered)
            add_node(building->lattice, (MeloNode){covered, .pause = true, .wall = true});
        add_sung(building, first, end, 1);
        covered = end;
    }
    if (covered < to)
        add_node(building->lattice, (MeloNode){covered, .pause = true, .wall = true});
}

static bool judge_nodes(gsize index, gpointer data, GError **error)
{
    const Building *building = data;
    for (gsize i = index * PIECE_NODES; i < MIN((index + 1) * PIECE_NODES, building->lattice->len - 1); i++) {
        MeloNode *node = melo_lattice_node(building->lattice, i);
        MeloStretch stretches[MELO_LATTICE_REACH];
        MeloChances chances[MELO_LATTICE_REACH];
        for (bool open = !node->pause; open; node->reach++) {
            const MeloNode *end = node + node->reach + 1;
            stretches[node->reach] = (MeloStretch){node->frame, end->frame};
            open = !end->wall && node->reach + 1 < MELO_LATTICE_REACH &&
                   end[1].frame - node->frame <= LONGEST_FRAMES;
        }
        melo_namer_judge(building->namer, stretches, node->reach, chances);
        for (int j = 0; j < node->reach; j++) {
            melo_namer_letters(building->namer, &chances[j], node->letters[j]);
            for (int letter = 0; letter < LETTERS; letter++)
                node->letters[j][letter] = logf(node->letters[j][letter] + LEAST_CHANCE);
        }
    }
    return true;
}

GArray *melo_lattice_new(const MeloNamer *namer, const GArray *fixed, MeloProgress *progress, GError **error)
{
    const MeloMelody *melody = namer->melody;
    const int steps = melody->frames / MELO_BOUNDARY_STRIDE + 1;
    g_autoptr(GArray) lattice = g_array_new(FALSE, TRUE, sizeof(MeloNode));
    g_autofree float *odds = g_new(float, steps);
    Building building = {namer, melo_network_shipped("karnatic-boundaries", error), odds, steps, lattice};
    if (!building.network ||
        !melo_parallel_for((steps + BLOCK_STEPS - 1) / BLOCK_STEPS, find_odds, &building, progress, error))
        return NULL;
    int covered = 0;
    for (guint i = 0; fixed && i < fixed->len; i++) {
        const MeloStretch stretch = melo_melody_stretch(melody, melo_event_array_at(fixed, i));
        if (stretch.end <= covered)
            continue;
        add_free(&building, covered, stretch.first);
        add_node(lattice, (MeloNode){MAX(covered, stretch.first), .wall = true,
                                     .fixed = melo_event_array_at(fixed, i)});
        covered = stretch.end;
    }
    add_free(&building, covered, melody->frames);
    add_node(lattice, (MeloNode){melody->frames, .pause = true, .wall = true});
    melo_progress_stage(progress, 0.9);
    return melo_parallel_for((lattice->len + PIECE_NODES - 1) / PIECE_NODES, judge_nodes, &building, progress,
                             error)
               ? g_steal_pointer(&lattice)
               : NULL;
}

double melo_usual_frames(const GArray *events)
{
    g_autofree float *lengths = g_new(float, events->len + 1);
    for (guint i = 0; i < events->len; i++)
        lengths[i] = (float)melo_event_length(melo_event_array_at(events, i)) / MELO_LEAD_HOP_US;
    return melo_quantile(lengths, events->len, 0.5);
}

/* The best way to reach a node with a svara of some letter. */
typedef struct {
    float score;
    guint8 span, letter; /* back to the node and the letter before */
    bool starts;         /* false across a pause, or where the svara before is held on */
} Way;

static void offer(Way *way, Way other)
{
    if (other.score > way->score)
        *way = other;
}

/* Svaras shorter than the akshara are rare, and longer ones are not. */
static float length_cost(int frames, double akshara_frames)
{
    const float ratio = logf((float)(frames / (akshara_frames > 0 ? akshara_frames : USUAL_AKSHARA_FRAMES)));
    return ratio < 0 ? LENGTH_WEIGHT * ratio * ratio : 0;
}

static void leave_node(const MeloNode *node, float follows[][LETTERS], double akshara_frames,
                       Way (*ways)[LETTERS + 1])
{
    for (int last = 0; node->pause && last <= LETTERS; last++)
        offer(&ways[1][MELO_NO_LETTER], (Way){ways[0][last].score, 1, last, false});
    for (int span = 1; span <= node->reach; span++) {
        const int frames = node[span].frame - node->frame;
        const float start = node->odds + START_BONUS - length_cost(frames, akshara_frames);
        for (int letter = 0; letter < LETTERS; letter++) {
            const float name =
                NAME_WEIGHT * node->letters[span - 1][letter] * MAX(1, (float)frames / USUAL_SVARA_FRAMES);
            for (int last = 0; last <= LETTERS; last++)
                offer(&ways[span][letter],
                      (Way){ways[0][last].score + start + name + follows[last][letter], span, last, true});
            if (!node->wall && frames > WIDEST_GAP_FRAMES / 2)
                offer(&ways[span][letter],
                      (Way){ways[0][letter].score + name - HOLD_COST, span, letter, false});
        }
    }
}

GArray *melo_lattice_segment(const GArray *lattice, const MeloNamer *namer, double akshara_frames)
{
    g_autofree Way *all = g_new(Way, (gsize)lattice->len * (LETTERS + 1));
    Way(*ways)[LETTERS + 1] = (Way(*)[LETTERS + 1]) all;
    float follows[LETTERS + 1][LETTERS];
    for (int last = 0; last <= LETTERS; last++)
        for (int letter = 0; letter < LETTERS; letter++)
            follows[last][letter] = FOLLOW_WEIGHT * logf(4 * namer->follows_one[last][letter]);
    for (gsize i = 0; i < (gsize)lattice->len * (LETTERS + 1); i++)
        all[i] = (Way){i == MELO_NO_LETTER ? 0 : -INFINITY, 1};
    for (guint i = 0; i + 1 < lattice->len; i++)
        leave_node(melo_lattice_node(lattice, i), follows, akshara_frames, ways + i);
    GArray *events = melo_event_array_new();
    int at = (int)lattice->len - 1, letter = 0, end = at;
    for (int other = 1; other <= LETTERS; other++)
        letter = ways[at][other].score > ways[at][letter].score ? other : letter;
    while (at > 0) {
        const Way way = ways[at][letter];
        at -= way.span;
        letter = way.letter;
        const MeloNode *node = melo_lattice_node(lattice, at);
        const MeloEvent event =
            node->fixed ? *node->fixed
                        : (MeloEvent){.start_us = melo_melody_time(namer->melody, node->frame),
                                      .end_us = melo_melody_time(namer->melody,
                                                                 melo_lattice_node(lattice, end)->frame),
                                      .confidence = melo_sigmoid(node->odds + 2)};
        if (way.starts)
            g_array_append_val(events, event);
        if (way.starts || node->pause)
            end = at;
    }
    g_array_sort(events, (GCompareFunc)melo_event_compare);
    return events;
}
