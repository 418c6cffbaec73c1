#include "score/quantise.h"

#include "base/text.h"

/* Players are typically this far from the exact place: a fixed part, and one that grows with the beat. */
#define TIMING_SPREAD_SECONDS 0.014
#define TIMING_SPREAD_BEATS 0.018
/* All the attacks of a beat may lie early or late together, as the player leans or the grid errs. */
#define LEAN_SECONDS 0.022
#define LEAN_BEATS 0.03
/* A tuplet is heard as one only when most of its parts are played. */
#define EMPTY_TUPLET_PART_COST 0.9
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

/* One way to write the attacks of a beat. */
typedef struct {
    int parts;
    int swung_pairs; /* in the beat; 0 when it is read as even */
    double lean;     /* in beats */
} Reading;

typedef struct {
    double number;
    const MeloMetre *metre;
    const Attack *attacks;
    gsize count;
    double spread, lean_spread;        /* in beats */
    bool start_is_taken, end_is_taken; /* by attacks of the beats on either side */
} Beat;

static double unswing(double position)
{
    const double pair = floor(position), part = position - pair;
    return pair + (part < SWING_PLACE ? 0.5 * part / SWING_PLACE
                                      : 0.5 + 0.5 * (part - SWING_PLACE) / (1 - SWING_PLACE));
}

static double place_of(const Attack *attack, Reading reading)
{
    const double place = attack->position - reading.lean;
    return reading.swung_pairs ? unswing(place * reading.swung_pairs) / reading.swung_pairs : place;
}

static bool is_tuplet(int parts, const MeloMetre *metre)
{
    int usual = metre ? metre->subdivision : 2;
    while (usual % 2 == 0)
        usual /= 2;
    const int rest = parts % usual == 0 ? parts / usual : 0;
    return parts > 1 && (!rest || (rest & (rest - 1)));
}

static double misfit(const Beat *beat, Reading reading)
{
    double cost = 0.5 * pow(reading.lean / beat->lean_spread, 2),
           previous = beat->start_is_taken ? beat->number * reading.parts : -INFINITY;
    for (gsize i = 0; i < beat->count; i++) {
        const double place = place_of(&beat->attacks[i], reading), slot = round(place * reading.parts);
        const bool in_chord = i > 0 && beat->attacks[i].time_us - beat->attacks[i - 1].time_us <= CHORD_US;
        cost += 0.5 * pow((place - slot / reading.parts) / beat->spread, 2);
        cost += COLLISION_COST * (slot <= previous && !in_chord);
        cost += COLLISION_COST * (beat->end_is_taken && slot >= (beat->number + 1) * reading.parts);
        cost += COLLISION_COST * (slot < beat->number * reading.parts);
        previous = slot;
    }
    if (is_tuplet(reading.parts, beat->metre))
        cost += EMPTY_TUPLET_PART_COST * MAX(0, reading.parts - (double)beat->count);
    return cost;
}

static Reading read_beat(const Beat *beat)
{
    const MeloMetre *metre = beat->metre;
    double least = INFINITY;
    Reading best = {1};
    for (gsize d = 0; d < G_N_ELEMENTS(divisions); d++) {
        const int parts = divisions[d].parts;
        double prior = metre && metre->subdivision % 3 == 0 ? divisions[d].compound : divisions[d].simple;
        if (metre && parts == metre->subdivision)
            prior = MIN(prior, 1);
        const int pairs =
            metre && metre->swung && parts % 2 == 0 && parts % 3 != 0 ? MAX(1, metre->subdivision / 2) : 0;
        for (int swung = 0; swung <= (pairs > 0) && prior < least; swung++)
            for (int step = -3; step <= 3; step++) {
                const Reading reading = {parts, swung * pairs, 0.6 * step * beat->lean_spread};
                const double cost = prior + misfit(beat, reading);
                if (cost < least) {
                    least = cost;
                    best = reading;
                }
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
        const double number = beat_of(&attacks[first]);
        for (end = first + 1; end < count && beat_of(&attacks[end]) <= number;)
            end++;
        const double seconds = melo_seconds(melo_grid_time(grid, number + 1) - melo_grid_time(grid, number));
        const Beat beat = {number,
                           melo_grid_beat(grid, number)->metre,
                           attacks + first,
                           end - first,
                           hypot(TIMING_SPREAD_SECONDS / seconds, TIMING_SPREAD_BEATS),
                           hypot(LEAN_SECONDS / seconds, LEAN_BEATS),
                           first > 0 && written[first - 1].metred &&
                               written[first - 1].position >= llround(number) * MELO_TICKS_PER_BEAT &&
                               attacks[first].time_us - attacks[first - 1].time_us > CHORD_US,
                           end < count && attacks[end].position < number + 1.12 &&
                               attacks[end].time_us - attacks[end - 1].time_us > CHORD_US};
        const Reading reading = read_beat(&beat);
        for (gsize i = first; i < end; i++) {
            const bool leads_into_metre = melo_grid_is_metred(grid, melo_grid_time(grid, number)) &&
                                          attacks[i].position < number && number < (double)grid->count;
            written[i].metred = melo_grid_is_metred(grid, attacks[i].time_us) || leads_into_metre;
            if (!written[i].metred)
                continue;
            written[i].parts = reading.parts;
            written[i].position = llround(place_of(&attacks[i], reading) * reading.parts) *
                                  (MELO_TICKS_PER_BEAT / reading.parts);
            /* The notes of a double stop share a place, even when they straddle the middle of two. */
            if (i > 0 && written[i - 1].metred && attacks[i].time_us - attacks[i - 1].time_us <= CHORD_US &&
                melo_event_overlap(written[i].event, written[i - 1].event) > 2 * CHORD_US) {
                written[i].position = written[i - 1].position;
                written[i].parts = written[i - 1].parts;
            }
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

static GArray *quantise_events(const MeloTier *tier, const MeloGrid *grid, gsize first, gsize count)
{
    GArray *result = g_array_sized_new(FALSE, TRUE, sizeof(MeloWritten), count);
    g_array_set_size(result, count);
    MeloWritten *written = (MeloWritten *)result->data;
    g_autofree Attack *attacks = g_new0(Attack, count);
    for (gsize i = 0; i < count; i++) {
        const MeloEvent *event = written[i].event = melo_events_at(tier->events, first + i);
        const double lead = melo_detail_get_number(event->detail, "attack-lead", 0);
        attacks[i].time_us = event->start_us - melo_time(CLAMP(lead, 0, 1));
        if (i > 0)
            attacks[i].time_us = MAX(attacks[i].time_us, attacks[i - 1].time_us);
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

GArray *melo_quantise(const MeloTier *tier, const MeloGrid *grid)
{
    return quantise_events(tier, grid, 0, melo_events_count(tier->events));
}

GArray *melo_quantise_part(const MeloTier *tier, const MeloGrid *grid, gsize first, gsize end)
{
    /* More than two beats hold, however finely they are divided. */
    enum {
        CONTEXT = 40
    };

    const gsize count = melo_events_count(tier->events);
    end = MIN(end, count);
    first = MIN(first, end);
    const gsize before = MIN(first, CONTEXT);
    GArray *result = quantise_events(tier, grid, first - before, MIN(end + CONTEXT, count) - first + before);
    if (before)
        g_array_remove_range(result, 0, before);
    return g_array_set_size(result, end - first);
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
