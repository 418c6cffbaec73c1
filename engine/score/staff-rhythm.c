#include "score/staff-rhythm.h"

enum {
    BEAT = MELO_TICKS_PER_BEAT,
    MOST_PARTS = 24
};

typedef struct {
    MeloPart *part;
    const MeloBars *bars;
    const MeloPlaced *next, *end;
    MeloPlaced sounding[MELO_MOST_HEADS];
    int sounding_count;
    bool lost_notes;
} Filling;

static gint64 beat_start(const MeloBar *bar, gint64 tick)
{
    return bar->start + (tick - bar->start) / BEAT * BEAT;
}

/* The length of the equal parts of each beat that has a start or an end inside it, by the beat's tick. Starts
 * decide, and an end is moved to fit them. */
static GHashTable *divide_beats(const MeloBars *bars, MeloPlaced *placed, guint count)
{
    GHashTable *parts = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < 2 * count; i++) {
        MeloPlaced *note = &placed[i % count];
        gint64 *tick = i < count ? &note->start : &note->end;
        const MeloBar *bar = melo_bar_at(bars, melo_bars_find(bars, *tick));
        if (*tick <= 0)
            continue;
        const gint64 beat = beat_start(bar, *tick),
                     known = GPOINTER_TO_INT(g_hash_table_lookup(parts, GSIZE_TO_POINTER(beat)));
        const gint64 before = bar->free ? MELO_FREE_STEP : known ? known : BEAT;
        gint64 part = melo_common_divisor(before, *tick - beat);
        const bool only_halves = (before / part & (before / part - 1)) == 0 && BEAT / part <= 8;
        if (bar->free || BEAT / part > MOST_PARTS || (i >= count && before < BEAT && !only_halves)) {
            part = before < BEAT ? before : BEAT / 4;
            const gint64 snapped = beat + (*tick - beat + (i < count ? 0 : part / 2)) / part * part;
            *tick = i >= count && snapped <= note->start ? snapped + part : snapped;
        }
        g_hash_table_insert(parts, GSIZE_TO_POINTER(beat), GINT_TO_POINTER(part));
    }
    return parts;
}

/* Updates what sounds from this tick on, and returns when that next changes. */
static gint64 advance(Filling *filling, gint64 tick)
{
    int kept = 0;
    for (int i = 0; i < filling->sounding_count; i++)
        if (filling->sounding[i].end > tick)
            filling->sounding[kept++] = filling->sounding[i];
    for (; filling->next < filling->end && filling->next->start <= tick; filling->next++) {
        if (filling->next->end <= tick)
            continue;
        filling->lost_notes |= kept == MELO_MOST_HEADS;
        if (kept < MELO_MOST_HEADS)
            filling->sounding[kept++] = *filling->next;
    }
    filling->sounding_count = kept;
    gint64 change = filling->next < filling->end ? filling->next->start : filling->bars->length;
    for (int i = 0; i < kept; i++)
        change = MIN(change, filling->sounding[i].end);
    return change;
}

static bool set_value(MeloChord *chord, gint64 value, bool may_dot)
{
    chord->dots = value % 3 == 0;
    chord->value = (int)(chord->dots ? value / 3 * 2 : value);
    return value > 0 && chord->value <= MELO_WHOLE_NOTE && (chord->value & (chord->value - 1)) == 0 &&
           (may_dot || !chord->dots);
}

/* The most units, up to `count`, that one note can write. */
static void take_units(MeloChord *chord, gint64 count, gint64 unit_ticks, int unit_value, bool may_dot)
{
    while (!set_value(chord, count * unit_value, may_dot || count == 1) && count > 1)
        count--;
    chord->length = count * unit_ticks;
}

/* A long note stops at the next division of an additive metre, unless it began with one. */
static gint64 beats_allowed(const MeloBar *bar, gint64 tick, gint64 beats, bool is_rest)
{
    const int place = bar->first_place + (int)((tick - bar->start) / BEAT);
    if (!bar->metre || bar->metre->division_count == 1)
        return is_rest && place % 2 ? 1 : beats;
    for (int count = 1; count < beats; count++)
        if (melo_metre_division_at(bar->metre, place + count) >= 0)
            return count;
    return beats;
}

static void measure_chord(MeloChord *chord, const MeloBar *bar, gint64 until, GHashTable *parts, bool is_rest)
{
    const int beat_value = melo_bar_signature(bar).beat_value;
    const bool compound = beat_value % 3 == 0;
    const gint64 beat = beat_start(bar, chord->start), length = until - chord->start;
    if (bar->free) {
        take_units(chord, MAX(length / MELO_FREE_STEP, 1), MELO_FREE_STEP, beat_value / 4, true);
    } else if (chord->start == beat && length >= BEAT) {
        const int next_parts =
            BEAT / MAX(1, GPOINTER_TO_INT(g_hash_table_lookup(parts, GSIZE_TO_POINTER(beat + BEAT))));
        if (!is_rest && !compound && length == BEAT * 3 / 2 && (next_parts & (next_parts - 1)) == 0)
            take_units(chord, 3, BEAT / 2, beat_value / 2, true);
        else
            take_units(chord, beats_allowed(bar, beat, length / BEAT, is_rest), BEAT, beat_value,
                       !is_rest || compound || length == bar->length);
    } else {
        const int part = GPOINTER_TO_INT(g_hash_table_lookup(parts, GSIZE_TO_POINTER(beat))),
                  count = BEAT / part;
        int normal = compound ? 3 : 1;
        while (2 * normal <= count)
            normal *= 2;
        take_units(chord, MIN(length, beat + BEAT - chord->start) / part, part, beat_value / normal,
                   !is_rest);
        if (normal != count) {
            chord->actual = count;
            chord->normal = normal;
            chord->starts_tuplet = chord->start == beat;
            chord->ends_tuplet = chord->start + chord->length == beat + BEAT;
        }
    }
}

static void add_heads(const Filling *filling, MeloChord *chord)
{
    for (int i = 0; i < filling->sounding_count; i++) {
        const MeloPlaced *note = &filling->sounding[i];
        const MeloHead head = {note->event,
                               .continues = note->start<chord->start, .is_tied = note->end> chord->start +
                                            chord->length};
        int place = chord->head_count++;
        for (; place > 0 && chord->heads[place - 1].event->hz > head.event->hz; place--)
            chord->heads[place] = chord->heads[place - 1];
        chord->heads[place] = head;
        if (!head.continues && !chord->attack)
            chord->attack = head.event;
    }
}

bool melo_part_fill(MeloPart *part, const MeloBars *bars, GArray *placed)
{
    MeloPlaced *notes = (MeloPlaced *)(gpointer)placed->data;
    g_autoptr(GHashTable) parts = divide_beats(bars, notes, placed->len);
    Filling filling = {part, bars, notes, placed->len ? notes + placed->len : notes};
    for (guint index = 0; index < bars->bars->len; index++) {
        const MeloBar *bar = melo_bar_at(bars, index);
        for (gint64 tick = bar->start; tick < bar->start + bar->length;) {
            const gint64 change = advance(&filling, tick);
            MeloChord chord = {index, tick};
            measure_chord(&chord, bar, MIN(change, bar->start + bar->length), parts,
                          filling.sounding_count == 0);
            add_heads(&filling, &chord);
            g_array_append_val(part->chords, chord);
            tick += chord.length;
        }
    }
    return !filling.lost_notes;
}
