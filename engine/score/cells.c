#include "score/cells.h"

enum {
    BEAT = MELO_TICKS_PER_BEAT,
    MOST_SLOTS = 32,
    /* In free time a longer note or silence is not spelt out; the time marks carry it. */
    MOST_HOLDS = 7,
};

typedef struct {
    MeloCells *cells;
    const MeloPlaced *next, *end;
    const MeloPlaced *sounding;
    MeloTime unit_us; /* in free time */
    bool in_units;
} Filling;

static void add_slot(Filling *filling, MeloSlot slot)
{
    g_array_append_val(filling->cells->slots, slot);
}

static void add_cell(Filling *filling, MeloCell cell)
{
    cell.end_slot = filling->cells->slots->len;
    g_array_append_val(filling->cells->cells, cell);
}

/* The fewest equal parts of a span on which its attacks all fall. */
static int parts_of(const Filling *filling, gint64 start, gint64 length)
{
    gint64 part = length;
    for (const MeloPlaced *placed = filling->next; placed < filling->end && placed->start < start + length;
         placed++)
        part = melo_common_divisor(part, MAX(placed->start - start, 0));
    return length / part <= MOST_SLOTS ? (int)(length / part) : 16;
}

static void fill_span(Filling *filling, gint64 start, gint64 length, int parts, int speed)
{
    const MeloBars *bars = filling->cells->bars;
    for (int part = 0; part < parts; part++) {
        const gint64 from = start + length * part / parts, to = start + length * (part + 1) / parts;
        MeloSlot slot = {
            .speed = speed, .from_us = melo_bars_time(bars, from), .to_us = melo_bars_time(bars, to)};
        for (; filling->next < filling->end && filling->next->start < to; filling->next++) {
            filling->sounding = filling->next;
            slot.event = filling->next->event;
            slot.starts = true;
            add_slot(filling, slot);
        }
        if (slot.starts)
            continue;
        slot.event = filling->sounding && filling->sounding->end > from ? filling->sounding->event : NULL;
        add_slot(filling, slot);
    }
}

static int units_in_beat(const Filling *filling, const MeloBar *bar)
{
    const MeloScore *score = filling->cells->bars->score;
    if (!filling->in_units)
        return 1;
    if (bar->metre && bar->metre->subdivision % 2 == 1 && bar->metre->subdivision > 1)
        return bar->metre->subdivision;
    const MeloBeat *middle = &score->grid->beats[score->grid->count / 2];
    const double units = (double)(middle->time_us - middle[-1].time_us) / (double)filling->unit_us;
    return units > 3 ? 4 : units > 1.5 ? 2 : 1;
}

static void add_beat(Filling *filling, const MeloBar *bar, int beat)
{
    const MeloBars *bars = filling->cells->bars;
    const gint64 start = bar->start + (gint64)beat * BEAT;
    const int parts = parts_of(filling, start, BEAT), units = units_in_beat(filling, bar);
    const int ratio = parts / (int)melo_common_divisor(parts, units);
    MeloCell cell = {bar,
                     bar->first_place + beat,
                     0,
                     filling->cells->slots->len,
                     0,
                     melo_bars_time(bars, start),
                     melo_bars_time(bars, start + BEAT)};
    if ((ratio & (ratio - 1)) || (units % parts && parts % units)) {
        cell.own_gait = parts;
        fill_span(filling, start, BEAT, parts, parts >= 2 * units ? (int)log2((double)parts / units) : 0);
    } else {
        for (int unit = 0; unit < units; unit++) {
            const gint64 from = start + BEAT * unit / units;
            const int halves = parts_of(filling, from, BEAT / units);
            fill_span(filling, from, BEAT / units, halves, (int)log2(halves));
        }
    }
    add_cell(filling, cell);
}

static void add_free_event(Filling *filling, const MeloBar *bar)
{
    const MeloEvent *event = filling->next->event;
    filling->sounding = filling->next++;
    const MeloTime next_us = filling->next < filling->end
                                 ? filling->next->event->start_us
                                 : MAX(event->end_us, event->start_us + filling->unit_us);
    const bool pauses = filling->in_units && next_us - event->end_us > MAX(filling->unit_us, 250 * MELO_MS);
    const MeloTime length_us = MAX((pauses ? event->end_us : next_us) - event->start_us, 1);
    const double units = (double)length_us / (double)filling->unit_us;
    const int count = (int)CLAMP(round(units), 1, 1 + MOST_HOLDS);
    const MeloCell cell = {
        bar, 0, 0, filling->cells->slots->len, 0, event->start_us, MAX(next_us, event->start_us + 1)};
    for (int i = 0; i < count; i++)
        add_slot(filling, (MeloSlot){event, i == 0, units < 0.6, event->start_us + length_us * i / count,
                                     event->start_us + length_us * (i + 1) / count});
    if (pauses)
        add_slot(filling, (MeloSlot){.from_us = event->end_us, .to_us = next_us});
    add_cell(filling, cell);
}

MeloCells *melo_cells_new(const MeloScore *score, bool in_units)
{
    MeloCells *cells = g_new(MeloCells, 1);
    *cells = (MeloCells){
        melo_bars_new(score, &score->lead, 1, MELO_MAX_CYCLE_BEATS), melo_attachments_new(score, score->lead),
        g_array_new(FALSE, FALSE, sizeof(MeloCell)), g_array_new(FALSE, FALSE, sizeof(MeloSlot))};
    g_autoptr(GArray) placed = melo_bars_place(cells->bars, score->lead);
    const MeloTime gap_us = melo_score_gap(score, score->lead, 0.6);
    const MeloPlaced *first = (const MeloPlaced *)(gpointer)placed->data;
    Filling filling = {
        cells,   first, placed->len ? first + placed->len : first, NULL, gap_us ? gap_us : MELO_SECOND / 2,
        in_units};
    while (filling.next < filling.end && filling.next->start < 0)
        filling.sounding = filling.next++;
    for (guint i = 0; i < cells->bars->bars->len; i++) {
        const MeloBar *bar = melo_bar_at(cells->bars, i);
        for (int beat = 0; !bar->free && beat < bar->length / BEAT; beat++)
            add_beat(&filling, bar, beat);
        while (bar->free && filling.next < filling.end && filling.next->start < bar->start + bar->length)
            add_free_event(&filling, bar);
    }
    return cells;
}

void melo_cells_free(MeloCells *cells)
{
    melo_bars_free(cells->bars);
    melo_attachments_free(cells->attachments);
    g_array_unref(cells->cells);
    g_array_unref(cells->slots);
    g_free(cells);
}
