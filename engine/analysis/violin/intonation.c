#include "analysis/violin/intonation.h"

#include "dsp/statistics.h"

typedef struct {
    int degree;
    float cents;
    MeloId id;
} Placed;

static int compare_placed(gconstpointer first, gconstpointer second)
{
    const Placed *a = first, *b = second;
    return a->degree != b->degree ? a->degree - b->degree : (a->cents > b->cents) - (a->cents < b->cents);
}

static MeloIntonation summarise(const Placed *notes, gsize count)
{
    g_autofree float *cents = g_new(float, count);
    for (gsize i = 0; i < count; i++)
        cents[i] = notes[i].cents;
    const float lowest = notes[0].cents, highest = notes[count - 1].cents,
                median = melo_quantile(cents, count, 0.5);
    return (MeloIntonation){notes->degree,
                            count,
                            lowest,
                            melo_quantile(cents, count, 0.25),
                            median,
                            melo_quantile(cents, count, 0.75),
                            highest,
                            melo_deviation(cents, count),
                            notes[median - lowest > highest - median ? 0 : count - 1].id};
}

GArray *melo_measure_intonation(const MeloTier *tier, const MeloTuning *tuning, MeloTime from_us,
                                MeloTime to_us)
{
    const int degrees = tuning->scale->count;
    const bool whole = to_us <= from_us;
    g_autoptr(GArray) placed = g_array_new(FALSE, FALSE, sizeof(Placed));
    const MeloEvent *note;
    for (gsize i = whole ? 0 : melo_events_first_from(tier->events, from_us);
         (note = melo_events_at(tier->events, i)) && (whole || note->start_us < to_us); i++) {
        if (note->hz <= 0)
            continue;
        const int step = melo_tuning_nearest_step(tuning, note->hz);
        const Placed one = {(step % degrees + degrees) % degrees,
                            melo_cents(note->hz, melo_tuning_step_hz(tuning, step)), note->id};
        g_array_append_val(placed, one);
    }
    g_array_sort(placed, compare_placed);
    const Placed *all = (const Placed *)(gpointer)placed->data;
    GArray *summaries = g_array_new(FALSE, FALSE, sizeof(MeloIntonation));
    for (gsize first = 0, end = 1; end <= placed->len; end++)
        if (end == placed->len || all[end].degree != all[first].degree) {
            const MeloIntonation summary = summarise(all + first, end - first);
            g_array_append_val(summaries, summary);
            first = end;
        }
    return summaries;
}
