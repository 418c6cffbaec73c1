#include "analysis/karnatic/placing.h"

/* In natural logarithms of chance. Checked on runs, on varnams and on a kriti whose lines are repeated. */
#define LENGTH_WEIGHT 1.0f
#define TYPED_LENGTH_WEIGHT 3.0f
#define CHANCE_LEVEL 1.3f /* minus the log chance of a letter that is no evidence either way */
#define START_BONUS 2.0f  /* or one line would be stretched over its own repeat */
#define HOLD_COST 2.0f
#define OMISSION_COST 20.0f
#define REPEAT_COST 9.0f
#define LEAP_COST 14.0f
/* For each second of singing that no svara accounts for. */
#define WITHIN_LINE_COST 14.0f
#define BETWEEN_LINES_COST 2.5f
/* One byte each, which keeps an alignment within 200 MB. */
#define MOST_CELLS 2e8

/* How a state was reached: 1 to REACH is a svara over so many nodes. */
enum {
    HELD = 32,
    WAITED = 64,
    OMITTED,
    LEAPT,
    ROWS = MELO_LATTICE_REACH + 1
};

/* The states at a node: each line has one for its start, then one for the end of each of its svaras. */
typedef struct {
    const GArray *lattice;
    const MeloNotation *notation;
    int states;
    int *places;       /* of the svara that each state ends, or -1 at the start of a line */
    int *line_starts;  /* the state of each, and then `states` */
    float *log_frames; /* each state's expected length */
    float *scores;     /* ROWS rows in a ring */
    guint8 *back;
    int *leaps; /* for each node and line, the state that its start was reached from */
} Search;

int melo_anchor_place(const MeloEvent *event, const MeloNotation *notation)
{
    const double place = melo_detail_get_number(event->detail, MELO_PLACE_KEY, -1);
    /* If the letter differs, the text has been edited since, or the svara renamed. */
    return place >= 0 && place < notation->svaras->len &&
                   melo_notation_at(notation, (gsize)place)->letter == melo_label_letter(event->label)
               ? (int)place
               : -1;
}

static float *row(const Search *search, gsize node)
{
    return search->scores + node % ROWS * search->states;
}

static void offer(const Search *search, gsize node, int state, float score, int how)
{
    if (score <= row(search, node)[state])
        return;
    row(search, node)[state] = score;
    search->back[node * search->states + state] = (guint8)how;
}

static int best_line_end(const Search *search, const float *scores)
{
    int best = search->states - 1;
    for (int line = 1; line < search->notation->lines; line++)
        if (scores[search->line_starts[line] - 1] > scores[best])
            best = search->line_starts[line] - 1;
    return best;
}

static void leap(const Search *search, gsize node, int line, int from, float cost)
{
    const float score = row(search, node)[from] - cost;
    if (score > row(search, node)[search->line_starts[line]])
        search->leaps[node * search->notation->lines + line] = from;
    offer(search, node, search->line_starts[line], score, LEAPT);
}

/* Moves that take no time: on to the next line, back to sing one again, or past a svara. */
static void settle(const Search *search, gsize node)
{
    const float *scores = row(search, node);
    const int best = best_line_end(search, scores);
    for (int line = 0; line < search->notation->lines; line++) {
        const int start = search->line_starts[line], end = search->line_starts[line + 1] - 1;
        if (line > 0)
            leap(search, node, line, start - 1, 0);
        leap(search, node, line, end, REPEAT_COST);
        leap(search, node, line, best, LEAP_COST);
        for (int state = start + 1; state <= end; state++)
            offer(search, node, state, scores[state - 1] - OMISSION_COST, OMITTED);
    }
}

static void sing(const Search *search, gsize at, int span)
{
    const MeloNode *node = melo_lattice_node(search->lattice, at);
    const float *scores = row(search, at), frames = (float)(node[span].frame - node->frame),
                log_frames = logf(frames);
    const float start = node->odds + START_BONUS, weight = CLAMP(frames / 40, 0.5f, 3);
    const float length_weight = search->notation->has_lengths ? TYPED_LENGTH_WEIGHT : LENGTH_WEIGHT;
    const int anchor = node->fixed ? melo_anchor_place(node->fixed, search->notation) : -1;
    for (int state = 1; state < search->states; state++) {
        const int place = search->places[state];
        if (place < 0 || (anchor >= 0 && place != anchor))
            continue;
        const float name =
                        weight * (node->letters[span - 1][melo_notation_at(search->notation, place)->letter] +
                                  CHANCE_LEVEL),
                    ratio = log_frames - search->log_frames[state];
        /* Without typed lengths any svara may be a long one. */
        const float length =
            length_weight *
            (ratio > 0 && !search->notation->has_lengths ? ratio : MIN(ratio * ratio, fabsf(ratio)));
        offer(search, at + span, state, scores[state - 1] + start + name - length, span);
        if (!node->fixed && !(at > 0 && node[-1].fixed))
            offer(search, at + span, state,
                  scores[state] + MIN(name, 0) - HOLD_COST - (node->wall ? HOLD_COST : 0), HELD + span);
    }
}

static void wait_on(const Search *search, gsize at)
{
    const MeloNode *node = melo_lattice_node(search->lattice, at);
    if (node->fixed && melo_anchor_place(node->fixed, search->notation) >= 0)
        return;
    const float sung = node->pause ? 0 : (float)(node[1].frame - node->frame) / MELO_MELODY_RATE;
    for (int state = 0; state < search->states; state++) {
        const bool between = search->places[state] < 0 || state == search->states - 1;
        offer(search, at + 1, state,
              row(search, at)[state] - sung * (between ? BETWEEN_LINES_COST : WITHIN_LINE_COST), WAITED);
    }
}

static int compare_placed(gconstpointer a, gconstpointer b)
{
    return ((const MeloPlaced *)a)->stretch.first - ((const MeloPlaced *)b)->stretch.first;
}

static GArray *trace_back(const Search *search)
{
    GArray *placed = g_array_new(FALSE, TRUE, sizeof(MeloPlaced));
    gsize at = search->lattice->len - 1;
    int state = best_line_end(search, row(search, at)), end = -1;
    if (row(search, at)[state] - LEAP_COST < row(search, at)[search->states - 1])
        state = search->states - 1;
    for (int how; (how = search->back[at * search->states + state]);) {
        if (how == LEAPT) {
            state = search->leaps[at * search->notation->lines +
                                  melo_notation_at(search->notation, search->places[state + 1])->line];
        } else if (how == OMITTED) {
            state--;
            end = -1;
        } else if (how == WAITED) {
            at--;
        } else {
            end = end < 0 ? melo_lattice_node(search->lattice, at)->frame : end;
            at -= how % HELD;
            if (how > HELD)
                continue;
            const MeloNode *node = melo_lattice_node(search->lattice, at);
            const MeloPlaced svara = {search->places[state--], {node->frame, end}, node->fixed};
            g_array_append_val(placed, svara);
            end = -1;
        }
    }
    g_array_sort(placed, compare_placed);
    return placed;
}

GArray *melo_place_notation(const GArray *lattice, const MeloNotation *notation, double unit_frames,
                            MeloProgress *progress, GError **error)
{
    const int states = (int)notation->svaras->len + notation->lines;
    if ((states + 4.0 * notation->lines) * lattice->len > MOST_CELLS) {
        melo_fail(
            error, MELO_ERROR_USAGE,
            _("That is too much to align at once. Choose the part of the recording that holds the piece."));
        return NULL;
    }
    g_autofree int *places = g_new0(int, states), *line_starts = g_new0(int, notation->lines + 1),
                   *leaps = g_new0(int, (gsize)lattice->len * notation->lines);
    g_autofree float *log_frames = g_new0(float, states), *scores = g_new0(float, (gsize)ROWS *states);
    g_autofree guint8 *back = g_new0(guint8, (gsize)lattice->len * states);
    const Search search = {lattice, notation, states, places, line_starts, log_frames, scores, back, leaps};
    for (int place = 0, state = 0; place < (int)notation->svaras->len; place++) {
        const MeloWritten *written = melo_notation_at(notation, place);
        if (place == 0 || written[-1].line != written->line) {
            line_starts[written->line] = state;
            places[state++] = -1;
        }
        log_frames[state] = logf((float)(written->units * unit_frames));
        places[state++] = place;
    }
    line_starts[notation->lines] = states;
    for (gsize i = 0; i < (gsize)ROWS * states; i++)
        scores[i] = -INFINITY;
    for (int line = 0; line < notation->lines; line++)
        scores[line_starts[line]] = line ? -LEAP_COST : 0;
    for (gsize at = 0; at + 1 < lattice->len; at++) {
        if (!melo_progress_check(progress, error))
            return NULL;
        melo_progress_report(progress, (double)at / lattice->len);
        settle(&search, at);
        for (int span = 1; span <= melo_lattice_node(lattice, at)->reach; span++)
            sing(&search, at, span);
        wait_on(&search, at);
        for (int state = 0; state < states; state++)
            row(&search, at)[state] = -INFINITY;
    }
    settle(&search, lattice->len - 1);
    return trace_back(&search);
}
