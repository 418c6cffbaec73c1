#include "score/bars.h"

enum {
    BEAT = MELO_TICKS_PER_BEAT,

    /* Free bars only offer places to break a line, so they are short. */
    LEAST_FREE_STEPS = 8,
    MOST_FREE_STEPS = 32,
};

#define CHORD_US (30 * MELO_MS)
/* Finer steps would write down timing that nobody hears as rhythm; coarser ones would hide it. */
#define SHORTEST_STEP_US (50 * MELO_MS)
#define LONGEST_STEP_US (250 * MELO_MS)

gint64 melo_common_divisor(gint64 a, gint64 b)
{
    while (b) {
        const gint64 rest = a % b;
        a = b;
        b = rest;
    }
    return ABS(a);
}

static GArray *quantise_shown(const MeloScore *score, const MeloTier *tier)
{
    return melo_quantise_part(tier, score->grid, melo_score_first(score, tier),
                              melo_events_first_from(tier->events, score->to_us + 1));
}

static MeloTime written_time(const MeloScore *score, gint64 position)
{
    return melo_grid_time(score->grid, (double)position / BEAT);
}

static void widen(const MeloScore *score, const MeloTier *tier, MeloTime *from_us, MeloTime *to_us)
{
    g_autoptr(GArray) all = quantise_shown(score, tier);
    for (guint i = 0; i < all->len; i++) {
        const MeloWritten *written = &g_array_index(all, MeloWritten, i);
        const MeloEvent *event = written->event;
        /* A stroke rings until the next one, which may lie beyond the score. */
        const gint64 length =
            tier->kind == MELO_TIER_NOTES ? written->length : MIN(written->length, BEAT / 16);
        *from_us = MIN(*from_us, written->metred ? written_time(score, written->position) : event->start_us);
        *to_us = MAX(*to_us, written->metred ? written_time(score, written->position + length)
                                             : MAX(event->end_us, event->start_us + LONGEST_STEP_US));
    }
}

static bool is_metred_beat(const MeloGrid *grid, gint64 beat)
{
    return grid && beat >= -1 && beat < (gint64)grid->count && !grid->beats[MAX(beat, 0)].free;
}

static gint64 beat_at(const MeloGrid *grid, MeloTime time_us)
{
    return grid ? (gint64)floor(melo_grid_position(grid, time_us + 1)) : 0;
}

static void add_bar(MeloBars *bars, MeloBar bar)
{
    const MeloBar *before = bars->bars->len ? melo_bar_at(bars, bars->bars->len - 1) : NULL;
    bar.start = bars->length;
    bar.opens = !before || before->free != bar.free || before->metre != bar.metre;
    bars->length += bar.length;
    g_array_append_val(bars->bars, bar);
}

static int place_of(const MeloGrid *grid, gint64 beat)
{
    const MeloBeat *known = &grid->beats[MAX(beat, 0)];
    const int beats = known->metre ? known->metre->beats : MELO_PULSES_IN_A_BAR;
    return (int)(((known->metre ? known->place + MIN(beat, 0) : beat) + beats) % beats);
}

static bool starts_bar(const MeloGrid *grid, gint64 beat, const MeloBar *bar, int most_beats)
{
    const MeloMetre *metre = grid->beats[beat].metre;
    const int place = place_of(grid, beat), so_far = (int)(beat - bar->first_beat);
    return metre != bar->metre || place != bar->first_place + so_far ||
           (metre && metre->beats > most_beats &&
            (melo_metre_division_at(metre, place) >= 0 || so_far == most_beats));
}

/* Each returns the time that it reached. */
static MeloTime add_metred_bar(MeloBars *bars, gint64 first, MeloTime to_us, int most_beats)
{
    const MeloGrid *grid = bars->score->grid;
    MeloBar bar = {melo_grid_time(grid, (double)first), .metre = grid->beats[MAX(first, 0)].metre,
                   .first_beat = first, .first_place = place_of(grid, first)};
    gint64 end = first + 1;
    while (is_metred_beat(grid, end) && melo_grid_time(grid, (double)end) < to_us - 1 &&
           !starts_bar(grid, end, &bar, most_beats))
        end++;
    bar.to_us = melo_grid_time(grid, (double)end);
    bar.length = (end - first) * BEAT;
    add_bar(bars, bar);
    return bar.to_us;
}

static MeloTime free_passage_end(const MeloGrid *grid, MeloTime from_us, MeloTime to_us)
{
    for (gint64 beat = MAX(beat_at(grid, from_us) + 1, -1); grid && beat < (gint64)grid->count; beat++)
        if (is_metred_beat(grid, beat))
            return MIN(to_us, melo_grid_time(grid, (double)beat));
    return to_us;
}

static MeloTime add_free_bars(MeloBars *bars, const MeloTier *lead, MeloTime from_us, MeloTime to_us)
{
    const MeloTime step_us = bars->step_us,
                   end_us = MAX(free_passage_end(bars->score->grid, from_us, to_us), from_us + 1);
    while (from_us < end_us) {
        const MeloEvent *next = melo_events_at(
            lead->events, melo_events_first_from(lead->events, from_us + LEAST_FREE_STEPS * step_us));
        MeloTime until_us = next ? next->start_us : end_us;
        if (until_us > from_us + 2 * MOST_FREE_STEPS * step_us)
            until_us = from_us + MOST_FREE_STEPS * step_us;
        if (until_us > end_us - 2 * step_us)
            until_us = end_us;
        const gint64 steps = MAX(1, (until_us - from_us + step_us / 2) / step_us);
        add_bar(bars, (MeloBar){from_us, until_us, .length = steps * MELO_FREE_STEP, .free = true});
        from_us = until_us;
    }
    return end_us;
}

MeloBars *melo_bars_new(const MeloScore *score, const MeloTier *const *tiers, guint tier_count,
                        int most_beats)
{
    MeloBars *bars = g_new(MeloBars, 1);
    *bars = (MeloBars){score, g_array_new(FALSE, FALSE, sizeof(MeloBar)), LONGEST_STEP_US};
    MeloTime from_us = score->is_view ? score->from_us : G_MAXINT64,
             to_us = score->is_view ? score->to_us : G_MININT64;
    for (guint i = 0; i < tier_count; i++) {
        const MeloTime gap_us = melo_score_gap(score, tiers[i], 0.05);
        bars->step_us = gap_us ? CLAMP(gap_us * 3 / 4, SHORTEST_STEP_US, bars->step_us) : bars->step_us;
        if (!score->is_view)
            widen(score, tiers[i], &from_us, &to_us);
    }
    while (tier_count && from_us < to_us && to_us - from_us > 1) {
        const gint64 beat = beat_at(score->grid, from_us);
        const MeloTime reached_us = is_metred_beat(score->grid, beat)
                                        ? add_metred_bar(bars, beat, to_us, most_beats)
                                        : add_free_bars(bars, tiers[0], from_us, to_us);
        from_us = MAX(from_us + 1, reached_us);
    }
    return bars;
}

void melo_bars_free(MeloBars *bars)
{
    g_array_unref(bars->bars);
    g_free(bars);
}

static guint find(const MeloBars *bars, gint64 value, bool by_time)
{
    guint low = 0, high = bars->bars->len - 1;
    while (low < high) {
        const guint middle = (low + high + 1) / 2;
        if ((by_time ? melo_bar_at(bars, middle)->from_us : melo_bar_at(bars, middle)->start) <= value)
            low = middle;
        else
            high = middle - 1;
    }
    return low;
}

guint melo_bars_find(const MeloBars *bars, gint64 tick)
{
    return find(bars, tick, false);
}

guint melo_bars_find_time(const MeloBars *bars, MeloTime time_us)
{
    return find(bars, time_us, true);
}

MeloTime melo_bars_time(const MeloBars *bars, gint64 tick)
{
    const MeloBar *bar = melo_bar_at(bars, melo_bars_find(bars, tick));
    return bar->free ? bar->from_us + (bar->to_us - bar->from_us) * (tick - bar->start) / bar->length
                     : written_time(bars->score, bar->first_beat * BEAT + tick - bar->start);
}

static gint64 tick_of_time(const MeloBars *bars, MeloTime time_us)
{
    const MeloBar *bar = melo_bar_at(bars, melo_bars_find_time(bars, time_us));
    const double share = (double)(time_us - bar->from_us) / (double)MAX(bar->to_us - bar->from_us, 1);
    return bar->start + llround(share * (double)bar->length / MELO_FREE_STEP) * MELO_FREE_STEP;
}

static gint64 tick_of_position(const MeloBars *bars, gint64 position)
{
    const MeloTime time_us = written_time(bars->score, position);
    const MeloBar *bar = melo_bar_at(bars, melo_bars_find_time(bars, time_us));
    return bar->free ? tick_of_time(bars, time_us) : bar->start + position - bar->first_beat * BEAT;
}

static int compare_placed(gconstpointer a, gconstpointer b)
{
    const gint64 x = ((const MeloPlaced *)a)->start, y = ((const MeloPlaced *)b)->start;
    return (x > y) - (x < y);
}

static bool sound_together(const MeloEvent *a, const MeloEvent *b)
{
    return melo_event_overlap(a, b) > MIN(melo_event_length(a), melo_event_length(b)) / 2;
}

/* Two notes in turn that fell on one place share its length, or they would read as a double stop. */
static void share_place(MeloPlaced *before, MeloPlaced *placed, int parts)
{
    if (placed->start != before->start || sound_together(before->event, placed->event) || parts > 8)
        return;
    before->end = placed->start += BEAT / parts / 2;
}

/* In free time a note that follows another keeps its turn, and the small gap or overlap between them goes. */
static void follow(MeloPlaced *before, MeloPlaced *placed, gint64 last_start)
{
    const bool together = sound_together(before->event, placed->event);
    if (placed->event->start_us - before->event->start_us <= CHORD_US && together)
        placed->start = before->start;
    if (together)
        return;
    placed->start = MIN(MAX(placed->start, before->start + MELO_FREE_STEP), last_start);
    if (placed->start > before->start && before->end >= placed->start - MELO_FREE_STEP)
        before->end = placed->start;
}

GArray *melo_bars_place(const MeloBars *bars, const MeloTier *tier)
{
    g_autoptr(GArray) all = quantise_shown(bars->score, tier);
    GArray *result = g_array_sized_new(FALSE, FALSE, sizeof(MeloPlaced), all->len);
    for (guint i = 0; i < all->len && bars->length; i++) {
        const MeloWritten *written = &g_array_index(all, MeloWritten, i);
        MeloPlaced placed = {written->event};
        placed.start = written->metred ? tick_of_position(bars, written->position)
                                       : tick_of_time(bars, placed.event->start_us);
        placed.end = written->metred ? tick_of_position(bars, written->position + written->length)
                                     : tick_of_time(bars, placed.event->end_us);
        if (placed.start >= bars->length && bars->score->is_view)
            continue;
        if (placed.start >= bars->length)
            placed.start = bars->length - MELO_FREE_STEP;
        if (written->metred && result->len && tier->kind == MELO_TIER_NOTES &&
            placed.start + BEAT / written->parts <= bars->length)
            share_place(&g_array_index(result, MeloPlaced, result->len - 1), &placed, written->parts);
        if (!written->metred && result->len)
            follow(&g_array_index(result, MeloPlaced, result->len - 1), &placed,
                   bars->length - MELO_FREE_STEP);
        placed.end =
            MIN(placed.end > placed.start ? placed.end : placed.start + MELO_FREE_STEP, bars->length);
        g_array_append_val(result, placed);
    }
    g_array_sort(result, compare_placed);
    return result;
}
