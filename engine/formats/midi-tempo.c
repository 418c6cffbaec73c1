#include "formats/midi.h"

#include "document/grid.h"

/* What three bytes hold, and the most beats that a time signature counts. */
enum {
    SLOWEST_TEMPO = 0xFFFFFF,
    LONGEST_BAR = 255
};

/* A written beat longer than this is several, which keeps a tick near a millisecond. */
#define LONGEST_BEAT_US (4.0 * MELO_SECOND)

typedef struct {
    GArray *steps;
    gint64 tick;
    double time_us;
    guint bar_step, bar_count, bar_unit; /* the bar being filled */
    guint count, unit;                   /* the signature in force */
} Map;

static void close_bar(Map *map)
{
    if (map->bar_count && (map->bar_count != map->count || map->bar_unit != map->unit)) {
        MeloTempoStep *step = &g_array_index(map->steps, MeloTempoStep, map->bar_step);
        step->count = map->count = map->bar_count;
        step->unit = map->unit = map->bar_unit;
    }
    map->bar_step = map->steps->len;
    map->bar_count = 0;
}

/* Adds written beats up to a time. The tempo's rounding is carried on, so it never adds up. */
static void add_beats(Map *map, MeloTime until_us, double beats, const MeloMetre *metre, bool starts_bar)
{
    const bool compound = metre && metre->subdivision == 3;
    const guint written =
        metre && metre->written_unit > 0 ? 1U << (g_bit_storage(MIN(metre->written_unit, 32)) - 1) : 4;
    const guint unit = compound ? written * 2 : written, units_in_beat = compound ? 3 : 1;
    const double length_us = until_us - map->time_us;
    beats = MAX(MAX(1, round(beats)), ceil(length_us / LONGEST_BEAT_US));
    const double count = beats * units_in_beat;
    if (starts_bar || unit != map->bar_unit || map->bar_count + count > LONGEST_BAR)
        close_bar(map);
    const gint64 ticks = (gint64)count * 4 * MELO_MIDI_TICKS / unit;
    const MeloTempoStep step = {map->tick, map->time_us,
                                (guint)CLAMP(round(length_us * MELO_MIDI_TICKS / ticks), 1, SLOWEST_TEMPO)};
    g_array_append_val(map->steps, step);
    /* A pause too long for one bar is counted in single beats. */
    map->bar_count += count > LONGEST_BAR ? units_in_beat : (guint)count;
    map->bar_unit = unit;
    map->tick += ticks;
    map->time_us += (double)ticks * step.tempo / MELO_MIDI_TICKS;
    if (count > LONGEST_BAR)
        close_bar(map);
}

GArray *melo_tempo_map_new(const MeloExport *export)
{
    Map map = {g_array_new(FALSE, TRUE, sizeof(MeloTempoStep)), .time_us = (double)export->from_us};
    g_autoptr(MeloGrid) grid = melo_grid_new(melo_grid_tier(export->document, NULL));
    double beat_us = MELO_MIDI_USUAL_TEMPO;
    for (gsize i = 0; grid && i < grid->count && grid->beats[i].time_us <= export->to_us; i++) {
        const MeloBeat *beat = &grid->beats[i];
        if (beat->time_us < export->from_us)
            continue;
        const bool last = i + 1 == grid->count;
        const MeloTime length_us = last ? beat->time_us - beat[-1].time_us : beat[1].time_us - beat->time_us;
        if (!beat->free)
            beat_us = MAX(length_us, MELO_SECOND / 10);
        if (!map.steps->len && beat->time_us > export->from_us)
            add_beats(&map, beat->time_us, (beat->time_us - export->from_us) / beat_us, beat->metre, true);
        add_beats(&map, beat->time_us + length_us, beat->free ? length_us / beat_us : 1, beat->metre,
                  beat->metre ? beat->place == 0 : beat->free || map.bar_count >= 4);
    }
    /* The last bar keeps the signature, though the grid ends before it does. */
    if (!map.count || map.bar_unit != map.unit || map.bar_count > map.count)
        close_bar(&map);
    if (!map.steps->len)
        g_array_append_vals(map.steps, &(MeloTempoStep){0, map.time_us, MELO_MIDI_USUAL_TEMPO}, 1);
    return map.steps;
}

gint64 melo_tempo_map_tick(const GArray *map, MeloTime time_us)
{
    const MeloTempoStep *steps = &g_array_index(map, MeloTempoStep, 0);
    guint low = 0;
    for (guint high = map->len; high - low > 1;) {
        const guint middle = (low + high) / 2;
        *(steps[middle].time_us <= (double)time_us ? &low : &high) = middle;
    }
    return MAX(0, steps[low].tick +
                      llround((time_us - steps[low].time_us) * MELO_MIDI_TICKS / steps[low].tempo));
}
