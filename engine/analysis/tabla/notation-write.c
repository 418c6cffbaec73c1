#include "analysis/tabla/notation.h"

#include "base/integers.h"
#include "score/bol-script.h"
#include "score/quantise.h"

/* Without a tala, lines are this many words long. */
enum {
    PLAIN_LINE = 8
};

static gint64 beat_of(const MeloWritten *written)
{
    return (gint64)floor((double)written->position / MELO_TICKS_PER_BEAT);
}

static void add_slot(MeloMatras *matras, gssize stroke)
{
    g_array_append_val(matras->slots, stroke);
}

static void add(MeloMatras *matras, MeloMatra matra)
{
    matra.parts = matras->slots->len - matra.slots;
    matra.place = matra.metre ? matra.place : (int)(matras->matras->len % PLAIN_LINE);
    g_array_append_val(matras->matras, matra);
}

static void add_beat(MeloMatras *matras, const MeloGrid *grid, gint64 beat, const MeloWritten *written,
                     gsize first, gsize end)
{
    const MeloBeat *governing = melo_grid_beat(grid, beat);
    const MeloMetre *metre = governing->metre;
    const gint64 place = metre ? (governing->place + beat - (governing - grid->beats)) % metre->beats : 0;
    const MeloMatra matra = {melo_grid_time(grid, beat),
                             melo_grid_time(grid, beat + 1),
                             metre,
                             place < 0 ? place + metre->beats : place,
                             first,
                             end - first,
                             0,
                             matras->slots->len};
    gint64 step = MELO_TICKS_PER_BEAT;
    for (gsize i = first; i < end; i++)
        step = melo_common_divisor(step, written[i].position - beat * MELO_TICKS_PER_BEAT);
    /* A hand's override can ask for any fraction, but rests finer than this help nobody. */
    step = MAX(step, MELO_TICKS_PER_BEAT / 24);
    gsize next = first;
    for (gint64 tick = 0; tick < MELO_TICKS_PER_BEAT || next < end; tick += step)
        add_slot(matras, next < end && written[next].position - beat * MELO_TICKS_PER_BEAT <= tick
                             ? (gssize)next++
                             : -1);
    add(matras, matra);
}

static gsize add_free_word(MeloMatras *matras, const GArray *written, gsize first)
{
    const MeloWritten *strokes = &g_array_index(written, MeloWritten, 0);
    const guint slots = matras->slots->len;
    gsize end = first;
    do
        add_slot(matras, end++);
    while (end < written->len && !strokes[end].metred &&
           melo_detail_get_number(strokes[end].event->detail, "word-place", 0) == end - first);
    add(matras, (MeloMatra){strokes[first].event->start_us, strokes[end - 1].event->end_us, NULL, 0, first,
                            end - first, 0, slots});
    return end;
}

MeloMatras *melo_matras_new(const MeloDocument *document, const MeloTier *bols)
{
    MeloMatras *matras = g_new(MeloMatras, 1);
    *matras = (MeloMatras){g_array_new(FALSE, FALSE, sizeof(MeloMatra)),
                           g_array_new(FALSE, FALSE, sizeof(gssize)), melo_events_copy(bols->events)};
    g_autoptr(MeloGrid) grid = melo_grid_new(melo_grid_tier(document, bols));
    g_autoptr(GArray) written = melo_quantise(bols, grid);
    const MeloWritten *strokes = (const MeloWritten *)(gpointer)written->data;
    for (gsize first = 0; first < written->len;) {
        if (!strokes[first].metred) {
            first = add_free_word(matras, written, first);
            continue;
        }
        /* A run of metred strokes, with the empty matras between them and those that the last one fills. */
        gint64 beat = beat_of(&strokes[first]);
        for (; first < written->len && strokes[first].metred; beat++) {
            gsize end = first;
            while (end < written->len && strokes[end].metred && beat_of(&strokes[end]) <= beat)
                end++;
            add_beat(matras, grid, beat, strokes, first, end);
            first = end;
        }
        for (; beat + 1 < (gint64)grid->count &&
               (beat + 1) * MELO_TICKS_PER_BEAT <= strokes[first - 1].position + strokes[first - 1].length;
             beat++)
            add_beat(matras, grid, beat, strokes, first, first);
    }
    return matras;
}

void melo_matras_free(MeloMatras *matras)
{
    g_array_unref(matras->matras);
    g_array_unref(matras->slots);
    melo_events_free(matras->events);
    g_free(matras);
}

gsize melo_matras_find(const MeloMatras *matras, MeloTime time_us)
{
    gsize low = 0, high = matras->matras->len;
    while (high - low > 1) {
        const gsize middle = (low + high) / 2;
        *(melo_matras_at(matras, middle)->from_us <= time_us ? &low : &high) = middle;
    }
    return low;
}

const MeloEvent *melo_matra_stroke(const MeloMatras *matras, const MeloMatra *matra, int part)
{
    return melo_events_at(matras->events, g_array_index(matras->slots, gssize, matra->slots + part));
}

const char *melo_matra_syllable(const MeloMatras *matras, const MeloMatra *matra, int part, bool devanagari)
{
    const MeloEvent *stroke = melo_matra_stroke(matras, matra, part);
    if (!stroke)
        return melo_intern(devanagari ? "ऽ" : "-");
    const char *spelling = *stroke->label ? melo_bol_spelling(stroke) : melo_intern("?");
    return devanagari ? melo_bol_devanagari(spelling) : spelling;
}

const char *melo_matra_separator(const MeloMatra *matra)
{
    return matra->place == 0                                                         ? "\n"
           : matra->metre && melo_metre_division_at(matra->metre, matra->place) >= 0 ? " | "
                                                                                     : " ";
}
