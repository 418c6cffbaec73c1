#include "document/grid.h"

const MeloTier *melo_grid_tier(const MeloDocument *document, const MeloTier *tier)
{
    if (tier && tier->kind == MELO_TIER_BEATS)
        return tier;
    const MeloTier *beats = tier && tier->grid ? melo_document_tier(document, tier->grid) : NULL;
    for (guint i = 0; !beats && i < melo_document_tier_count(document); i++)
        if (melo_document_tier_at(document, i)->kind == MELO_TIER_BEATS)
            beats = melo_document_tier_at(document, i);
    return beats;
}

static void count_beat(MeloBeat *beat, const MeloBeat *before, const char *detail)
{
    const char *name = melo_detail_get(detail, "metre");
    beat->cycle = before ? before->cycle : 0;
    if (name) {
        beat->free = g_str_equal(name, MELO_METRE_FREE);
        beat->metre = beat->free ? NULL : melo_metre_find(name);
        if (!beat->metre && !beat->free)
            beat->metre = melo_metre_find(melo_detail_get(detail, "divisions"));
        const double number = melo_detail_get_number(detail, "beat", 1);
        beat->place = beat->metre ? (int)CLAMP(number, 1, beat->metre->beats) - 1 : 0;
    } else if (before && before->metre) {
        beat->metre = before->metre;
        beat->place = (before->place + 1) % beat->metre->beats;
    }
    beat->cycle += beat->metre && beat->place == 0;
}

/* Beats before the first metre lead up to it. */
static void count_back(MeloGrid *grid)
{
    gsize first = 0;
    while (first < grid->count && !grid->beats[first].metre && !grid->beats[first].free)
        first++;
    if (first == grid->count || !grid->beats[first].metre)
        return;
    const MeloMetre *metre = grid->beats[first].metre;
    for (gsize i = first; i-- > 0;) {
        grid->beats[i].metre = metre;
        grid->beats[i].place = (grid->beats[i + 1].place + metre->beats - 1) % metre->beats;
    }
    int cycle = 0;
    for (MeloBeat *beat = grid->beats; beat < grid->beats + grid->count; beat++)
        beat->cycle = cycle += beat->metre && beat->place == 0;
}

MeloGrid *melo_grid_new(const MeloTier *beats)
{
    if (!beats)
        return NULL;
    g_autoptr(MeloGrid) grid = g_new0(MeloGrid, 1);
    grid->beats = g_new0(MeloBeat, melo_events_count(beats->events));
    const MeloEvent *event;
    for (gsize i = 0; (event = melo_events_at(beats->events, i)); i++) {
        const MeloBeat *before = grid->count ? &grid->beats[grid->count - 1] : NULL;
        if (before && before->time_us == event->start_us)
            continue;
        MeloBeat *beat = &grid->beats[grid->count++];
        *beat = (MeloBeat){.id = event->id, .time_us = event->start_us};
        count_beat(beat, before, event->detail);
    }
    count_back(grid);
    return grid->count >= 2 ? g_steal_pointer(&grid) : NULL;
}

void melo_grid_free(MeloGrid *grid)
{
    g_free(grid->beats);
    g_free(grid);
}

/* The first beat of the interval that holds the time, or of the interval nearest to it. */
static const MeloBeat *interval_at(const MeloGrid *grid, MeloTime time_us)
{
    gsize low = 0, high = grid->count - 2;
    while (low < high) {
        const gsize middle = (low + high + 1) / 2;
        if (grid->beats[middle].time_us <= time_us)
            low = middle;
        else
            high = middle - 1;
    }
    return &grid->beats[low];
}

double melo_grid_position(const MeloGrid *grid, MeloTime time_us)
{
    const MeloBeat *beat = interval_at(grid, time_us);
    return (double)(beat - grid->beats) +
           (double)(time_us - beat->time_us) / (double)(beat[1].time_us - beat->time_us);
}

MeloTime melo_grid_time(const MeloGrid *grid, double position)
{
    const gsize index = (gsize)CLAMP(position, 0, (double)grid->count - 2);
    const MeloBeat *beat = &grid->beats[index];
    return beat->time_us + llround((position - (double)index) * (double)(beat[1].time_us - beat->time_us));
}

const MeloBeat *melo_grid_beat(const MeloGrid *grid, double position)
{
    return &grid->beats[(gsize)CLAMP(position, 0, (double)grid->count - 1)];
}

bool melo_grid_is_metred(const MeloGrid *grid, MeloTime time_us)
{
    const double position = melo_grid_position(grid, time_us);
    return position >= -1 && position <= (double)grid->count && !melo_grid_beat(grid, position)->free;
}

double melo_grid_bpm(const MeloGrid *grid, MeloTime time_us)
{
    const MeloBeat *beat = interval_at(grid, time_us);
    return 60 / melo_seconds(beat[1].time_us - beat->time_us);
}

MeloTime melo_grid_snap(const MeloGrid *grid, MeloTime time_us, int parts)
{
    if (!melo_grid_is_metred(grid, time_us))
        return time_us;
    return melo_grid_time(grid, round(melo_grid_position(grid, time_us) * parts) / parts);
}

const char *melo_grid_mark_metre(const char *detail, const MeloMetre *metre, int place)
{
    detail = melo_detail_set(detail, "metre", metre ? metre->id : MELO_METRE_FREE);
    detail = melo_detail_set(detail, "divisions", metre ? melo_metre_divisions_text(metre) : NULL);
    return metre ? melo_detail_set_number(detail, "beat", place + 1, 0)
                 : melo_detail_set(detail, "beat", NULL);
}
