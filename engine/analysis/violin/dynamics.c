#include "analysis/violin/dynamics.h"

#include "dsp/statistics.h"

#include <gsl/gsl_fit.h>

enum {
    SHORTEST_SWELL = 42,
    PHRASE_NOTES = 5,
    PHRASE_GAP = 25
};

/* A violin spans about 30 dB, so a step is 5 dB. The louder passages count as forte. */
#define STEP_DB 5.0
#define FORTISSIMO_DB 2.0
#define HAIRPIN_DB 8.0

static double level_db(float power)
{
    return 10 * log10f(MAX(power, 1e-6f));
}

static double note_level_db(const MeloViolinNote *note)
{
    g_autofree float *powers = g_new(float, note->voices->len);
    for (guint i = 0; i < note->voices->len; i++)
        powers[i] = melo_violin_note_voices(note)[i].power;
    return level_db(melo_quantile(powers, note->voices->len, 0.65));
}

/* A hairpin is a line that climbs or falls by more than a step, with the levels close about it. */
static const char *hairpin_of(const double *levels_db, gsize count)
{
    g_autofree double *places = g_new(double, count);
    for (gsize i = 0; i < count; i++)
        places[i] = (double)i / (count - 1);
    double start, change_db, unused, squares;
    gsl_fit_linear(places, 1, levels_db, 1, count, &start, &change_db, &unused, &unused, &unused, &squares);
    if (fabs(change_db) < HAIRPIN_DB ||
        sqrt(squares / count) > fabs(change_db) / (count > PHRASE_NOTES ? 5 : 10))
        return NULL;
    return change_db > 0 ? "crescendo" : "diminuendo";
}

static const char *hairpin_within(const MeloViolinNote *note)
{
    if (note->voices->len < SHORTEST_SWELL)
        return NULL;
    /* Every note rises at its start and falls at its end. */
    const gsize edge = MAX(10, note->voices->len / 7), count = note->voices->len - 2 * edge;
    g_autofree double *levels_db = g_new(double, count);
    for (gsize i = 0; i < count; i++)
        levels_db[i] = level_db(melo_violin_note_voices(note)[edge + i].power);
    return hairpin_of(levels_db, count);
}

static bool is_phrase(const GArray *notes, guint first)
{
    for (guint i = first + 1; i < first + PHRASE_NOTES; i++)
        if (melo_violin_note_at(notes, i)->first >
            melo_violin_note_end(melo_violin_note_at(notes, i - 1)) + PHRASE_GAP)
            return false;
    return true;
}

const char **melo_violin_dynamics(const GArray *notes)
{
    static const char *const marks[] = {"ff", "f", "mf", "mp", "p", "pp"};
    const char **details = g_new0(const char *, notes->len + 1);
    g_autofree double *levels_db = g_new(double, notes->len + 1);
    for (guint i = 0; i < notes->len; i++) {
        levels_db[i] = note_level_db(melo_violin_note_at(notes, i));
        const double steps = (FORTISSIMO_DB - levels_db[i]) / STEP_DB + 1;
        details[i] =
            melo_detail_set(NULL, "dynamic", marks[CLAMP((int)steps, 0, (int)G_N_ELEMENTS(marks) - 1)]);
        details[i] = melo_detail_set_number(details[i], "velocity", CLAMP(1 - steps / 7, 0.1, 1), 2);
        details[i] = melo_detail_set(details[i], "hairpin", hairpin_within(melo_violin_note_at(notes, i)));
    }
    for (guint first = 0; first + PHRASE_NOTES <= notes->len; first++) {
        const char *hairpin = is_phrase(notes, first) ? hairpin_of(levels_db + first, PHRASE_NOTES) : NULL;
        for (guint i = first; hairpin && i < first + PHRASE_NOTES; i++)
            details[i] = melo_detail_set(details[i], "hairpin", hairpin);
    }
    return details;
}
