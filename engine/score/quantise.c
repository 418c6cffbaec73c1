#include "score/quantise.h"

#include "base/text.h"

/* Players are typically this far from the exact place, whatever the tempo. */
#define TIMING_SPREAD_SECONDS 0.022
/* Starts nearer than this are a chord, and may share a place. */
#define CHORD_US (30 * MELO_MS)
/* A gap shorter than this part of a beat is articulation, not a rest. */
#define LEAST_REST_BEATS 0.4
/* Of two events on one place, one is unreadable, which is worse than any likely division. */
#define COLLISION_COST 12.0
/* A swung pair is played about 3 to 2. */
#define SWING_PLACE 0.6

/* How unlikely each division is in simple and in compound time, as a negative log probability. */
static const struct {
    int parts;
    double simple, compound;
} divisions[] = {
    {1, 0, 0},   {2, 1, 3.5}, {3, 3, 1},  {4, 2.5, 5.5}, {6, 5, 3.5},  {5, 7, 8},
    {8, 5.5, 9}, {7, 9, 10},  {9, 10, 7}, {12, 9, 8},    {16, 10, 13},
};

typedef struct {
    double position; /* in beats */
    MeloTime time_us;
} Attack;

static double unswing(double position)
{
    const double beat = floor(position), part = position - beat;
    return beat + (part < SWING_PLACE ? 0.5 * part / SWING_PLACE
                                      : 0.5 + 0.5 * (part - SWING_PLACE) / (1 - SWING_PLACE));
}

static double place_of(const Attack *attack, int parts, const MeloMetre *metre)
{
    return metre && metre->swung && parts % 3 != 0 ? unswing(attack->position) : attack->position;
}

static int choose_parts(const Attack *attacks, gsize count, const MeloGrid *grid, double beat,
                        bool next_beat_is_taken)
{
    const MeloMetre *metre = melo_grid_beat(grid, beat)->metre;
    const double seconds = melo_seconds(melo_grid_time(grid, beat + 1) - melo_grid_time(grid, beat));
    const double spread = MAX(TIMING_SPREAD_SECONDS / seconds, 0.03);
    double least = INFINITY;
    int best = 1;
    for (gsize d = 0; d < G_N_ELEMENTS(divisions); d++) {
        const int parts = divisions[d].parts;
        double cost = metre && metre->subdivision % 3 == 0 ? divisions[d].compound : divisions[d].simple,
               previous = -INFINITY;
        if (metre && parts == metre->subdivision)
            cost = MIN(cost, 1);
        for (gsize i = 0; i < count; i++) {
            const double place = place_of(&attacks[i], parts, metre), slot = round(place * parts);
            cost += 0.5 * pow((place - slot / parts) / spread, 2);
            cost +=
                COLLISION_COST * (slot == previous && attacks[i].time_us - attacks[i - 1].time_us > CHORD_US);
            cost += COLLISION_COST * (next_beat_is_taken && slot >= (beat + 1) * parts);
            previous = slot;
        }
        if (cost < least) {
            least = cost;
            best = parts;
        }
    }
    return best;
}

/* An attack a little early belongs to the beat that it leads into. */
static double beat_of(const Attack *attack)
{
    return floor(attack->position + 0.06);
}

static void place_starts(MeloWritten *written, const Attack *attacks, gsize count, const MeloGrid *grid)
{
    for (gsize first = 0, end; first < count; first = end) {
        const double beat = beat_of(&attacks[first]);
        for (end = first + 1; end < count && beat_of(&attacks[end]) <= beat;)
            end++;
        const int parts = choose_parts(attacks + first, end - first, grid, beat,
                                       end < count && attacks[end].position < beat + 1.12);
        for (gsize i = first; i < end; i++) {
            const bool leads_into_metre = melo_grid_is_metred(grid, melo_grid_time(grid, beat)) &&
                                          attacks[i].position < beat && beat < (double)grid->count;
            if (!(written[i].metred = melo_grid_is_metred(grid, attacks[i].time_us) || leads_into_metre))
                continue;
            written[i].parts = parts;
            written[i].position =
                llround(place_of(&attacks[i], parts, melo_grid_beat(grid, beat)->metre) * parts) *
                (MELO_TICKS_PER_BEAT / parts);
        }
    }
}

static void override_start(MeloWritten *written, const MeloGrid *grid)
{
    gint64 offset;
    if (!written->metred ||
        !melo_ticks_parse(melo_detail_get(written->event->detail, "written-offset"), &offset))
        return;
    written->position =
        llround(melo_grid_position(grid, written->event->start_us)) * MELO_TICKS_PER_BEAT + offset;
    for (int parts = written->parts; written->position * written->parts % MELO_TICKS_PER_BEAT != 0;)
        written->parts += parts;
}

static gint64 written_length(const MeloWritten *written, const MeloWritten *next, const MeloGrid *grid,
                             bool rings)
{
    gint64 length;
    if (melo_ticks_parse(melo_detail_get(written->event->detail, "written-length"), &length) && length > 0)
        return length;
    const gint64 part = MELO_TICKS_PER_BEAT / written->parts;
    const double end = melo_grid_position(grid, written->event->end_us) * MELO_TICKS_PER_BEAT;
    if (next && (rings || fabs((double)next->position - end) < LEAST_REST_BEATS * MELO_TICKS_PER_BEAT))
        return next->position - written->position;
    const MeloMetre *metre = melo_grid_beat(grid, end / MELO_TICKS_PER_BEAT)->metre;
    const bool ends_in_own_beat =
        floor(end / MELO_TICKS_PER_BEAT) == floor((double)written->position / MELO_TICKS_PER_BEAT);
    const gint64 unit = ends_in_own_beat && written->parts > 1
                            ? part
                            : MELO_TICKS_PER_BEAT / (metre ? metre->subdivision : 2);
    length = llround(end / (double)unit) * unit - written->position;
    return length > 0 ? length : MIN(part, unit);
}

GArray *melo_quantise(const MeloTier *tier, const MeloGrid *grid)
{
    const gsize count = melo_events_count(tier->events);
    GArray *result = g_array_sized_new(FALSE, TRUE, sizeof(MeloWritten), count);
    g_array_set_size(result, count);
    MeloWritten *written = (MeloWritten *)result->data;
    g_autofree Attack *attacks = g_new0(Attack, count);
    for (gsize i = 0; i < count; i++) {
        const MeloEvent *event = written[i].event = melo_events_at(tier->events, i);
        const double lead = melo_detail_get_number(event->detail, "attack-lead", 0);
        attacks[i].time_us = event->start_us - melo_time(CLAMP(lead, 0, 1));
        attacks[i].position = grid ? melo_grid_position(grid, attacks[i].time_us) : 0;
    }
    if (!grid)
        return result;
    place_starts(written, attacks, count, grid);
    for (gsize i = 0; i < count; i++)
        override_start(&written[i], grid);
    for (gsize i = 0, next = 0; i < count; i++) {
        if (!written[i].metred)
            continue;
        for (next = MAX(next, i + 1);
             next < count && written[next].metred && written[next].position <= written[i].position;)
            next++;
        const bool follows = next < count && written[next].metred;
        written[i].length = written_length(&written[i], follows ? &written[next] : NULL, grid,
                                           tier->kind != MELO_TIER_NOTES && tier->kind != MELO_TIER_TEXT);
    }
    return result;
}

const char *melo_ticks_text(gint64 ticks)
{
    int denominator = 1;
    while (ticks * denominator % MELO_TICKS_PER_BEAT != 0)
        denominator++;
    const gint64 numerator = ticks * denominator / MELO_TICKS_PER_BEAT;
    return denominator == 1 ? melo_intern_printf("%" G_GINT64_FORMAT, numerator)
                            : melo_intern_printf("%" G_GINT64_FORMAT "/%d", numerator, denominator);
}

bool melo_ticks_parse(const char *text, gint64 *ticks)
{
    if (melo_is_blank(text))
        return false;
    g_auto(GStrv) halves = g_strsplit(text, "/", 2);
    double numerator, denominator = 1;
    if (!melo_parse_number(halves[0], &numerator) ||
        (halves[1] && !melo_parse_number(halves[1], &denominator)) || denominator <= 0 ||
        fabs(numerator / denominator) > 1000)
        return false;
    *ticks = llround(numerator / denominator * MELO_TICKS_PER_BEAT);
    return true;
}
