#include "document/compare.h"

#define SAME_PITCH_CENTS 50

/* Bounds the work when thousands of events share a moment. */
enum {
    MAX_CANDIDATES = 32
};

typedef struct {
    guint first, second;
    bool agrees;
    MeloTime distance_us;
} Candidate;

/* A label may be only the name that an exported note was given. */
static bool has_own_label(const MeloEvent *event, const MeloTuning *tuning)
{
    return *event->label && !(event->hz > 0 && melo_tuning_parse_name(tuning, event->label) > 0);
}

static const char *name_of(const MeloEvent *event, const MeloTuning *tuning)
{
    return has_own_label(event, tuning) || event->hz <= 0 ? event->label
                                                          : melo_tuning_nearest_name(tuning, event->hz);
}

static bool agree(const MeloEvent *a, const MeloEvent *b, const MeloTuning *tuning)
{
    const double a_hz = a->hz > 0 ? a->hz : melo_tuning_parse_name(tuning, a->label),
                 b_hz = b->hz > 0 ? b->hz : melo_tuning_parse_name(tuning, b->label);
    if (a_hz > 0 && b_hz > 0 && !(has_own_label(a, tuning) && has_own_label(b, tuning)))
        return fabs(melo_cents(a_hz, b_hz)) <= SAME_PITCH_CENTS;
    g_autofree char *a_folded = g_utf8_casefold(a->label, -1), *b_folded = g_utf8_casefold(b->label, -1);
    return g_str_equal(a_folded, b_folded);
}

static int better_first(gconstpointer a, gconstpointer b)
{
    const Candidate *x = a, *y = b;
    return x->agrees != y->agrees ? y->agrees - x->agrees
                                  : (x->distance_us > y->distance_us) - (x->distance_us < y->distance_us);
}

static int earlier_first(gconstpointer a, gconstpointer b)
{
    const MeloPairing *x = a, *y = b;
    return (x->time_us > y->time_us) - (x->time_us < y->time_us);
}

static int commoner_first(gconstpointer a, gconstpointer b)
{
    return (int)((const MeloConfusion *)b)->count - (int)((const MeloConfusion *)a)->count;
}

static void add_pairing(MeloComparison *comparison, MeloVerdict verdict, const MeloEvent *a,
                        const MeloEvent *b, const MeloTuning *tuning)
{
    const MeloPairing pairing = {verdict,
                                 (a ? a : b)->start_us,
                                 {a ? a->id : 0, b ? b->id : 0},
                                 {a ? name_of(a, tuning) : "", b ? name_of(b, tuning) : ""}};
    g_array_append_val(comparison->pairings, pairing);
    comparison->counts[verdict]++;
}

static void count_confusions(MeloComparison *comparison)
{
    g_autoptr(GHashTable) places = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (guint i = 0; i < comparison->pairings->len; i++) {
        const MeloPairing *pairing = &g_array_index(comparison->pairings, MeloPairing, i);
        if (pairing->verdict != MELO_NAMED_OTHERWISE)
            continue;
        g_autofree char *key =
            g_strdup_printf("%p %p", (const void *)pairing->names[0], (const void *)pairing->names[1]);
        guint number = GPOINTER_TO_UINT(g_hash_table_lookup(places, key));
        if (!number) {
            const MeloConfusion confusion = {{pairing->names[0], pairing->names[1]}};
            number = g_array_append_val(comparison->confusions, confusion)->len;
            g_hash_table_insert(places, g_steal_pointer(&key), GUINT_TO_POINTER(number));
        }
        g_array_index(comparison->confusions, MeloConfusion, number - 1).count++;
    }
    g_array_sort(comparison->confusions, commoner_first);
}

MeloComparison *melo_compare(const MeloEvents *first, const MeloEvents *second, const MeloTuning *tuning,
                             MeloTime window_us)
{
    MeloComparison *comparison = g_new0(MeloComparison, 1);
    comparison->pairings = g_array_new(FALSE, FALSE, sizeof(MeloPairing));
    comparison->confusions = g_array_new(FALSE, FALSE, sizeof(MeloConfusion));
    g_autoptr(GArray) candidates = g_array_new(FALSE, FALSE, sizeof(Candidate));
    const MeloEvent *a, *b;
    for (guint i = 0; (a = melo_events_at(first, i)); i++)
        for (guint j = melo_events_first_from(second, a->start_us - window_us), end = j + MAX_CANDIDATES;
             j < end && (b = melo_events_at(second, j)) && b->start_us <= a->start_us + window_us; j++) {
            const Candidate candidate = {i, j, agree(a, b, tuning), ABS(a->start_us - b->start_us)};
            g_array_append_val(candidates, candidate);
        }
    g_array_sort(candidates, better_first);
    g_autofree bool *first_taken = g_new0(bool, melo_events_count(first)),
                    *second_taken = g_new0(bool, melo_events_count(second));
    for (guint i = 0; i < candidates->len; i++) {
        const Candidate *candidate = &g_array_index(candidates, Candidate, i);
        if (first_taken[candidate->first] || second_taken[candidate->second])
            continue;
        first_taken[candidate->first] = second_taken[candidate->second] = true;
        add_pairing(comparison, candidate->agrees ? MELO_AGREES : MELO_NAMED_OTHERWISE,
                    melo_events_at(first, candidate->first), melo_events_at(second, candidate->second),
                    tuning);
    }
    for (guint i = 0; (a = melo_events_at(first, i)); i++)
        if (!first_taken[i])
            add_pairing(comparison, MELO_ONLY_IN_FIRST, a, NULL, tuning);
    for (guint i = 0; (b = melo_events_at(second, i)); i++)
        if (!second_taken[i])
            add_pairing(comparison, MELO_ONLY_IN_SECOND, NULL, b, tuning);
    g_array_sort(comparison->pairings, earlier_first);
    count_confusions(comparison);
    return comparison;
}

void melo_comparison_free(MeloComparison *comparison)
{
    g_array_unref(comparison->pairings);
    g_array_unref(comparison->confusions);
    g_free(comparison);
}

double melo_comparison_f(const MeloComparison *comparison, bool with_names)
{
    const guint *counts = comparison->counts, paired = counts[MELO_AGREES] + counts[MELO_NAMED_OTHERWISE],
                all = 2 * paired + counts[MELO_ONLY_IN_FIRST] + counts[MELO_ONLY_IN_SECOND];
    return all ? 2.0 * (with_names ? counts[MELO_AGREES] : paired) / all : 1;
}
