#include "analysis/karnatic/suggest.h"

#include "dsp/statistics.h"

enum {
    HELD_FRAMES = 7,
    NEXT_WITHIN_FRAMES = 40
};

/* Set by reasoning, and checked on the varnams and concerts. */
#define STRAY_SHARE 0.12f
#define MOVE_WEIGHT 0.3f
#define LIBRARY_WEIGHT 0.3f
#define RARE_MELAKARTA_COST 0.05f
#define LACKING_COST 1.0f
#define LIBRARY_REACH 0.1f

typedef struct {
    float all[12], held[12], moves[12][12]; /* each sums to 1 */
} Habits;

static void to_shares(float *values, gsize count)
{
    const float sum = melo_mean(values, count) * (float)count;
    for (gsize i = 0; sum > 0 && i < count; i++)
        values[i] /= sum;
}

static void find_habits(const MeloMelody *melody, Habits *habits)
{
    for (int i = 0, run = 0, note = -1, last = -1, last_at = 0; i < melody->frames; i++) {
        const int here =
            melody->voiced[i] ? (int)(lroundf(melo_fold_semitones(melody->semitones[i])) + 12) % 12 : -1;
        run = here == note ? run + 1 : 1;
        note = here;
        if (note < 0)
            continue;
        habits->all[note]++;
        if (run < HELD_FRAMES)
            continue;
        habits->held[note] +=
            melo_melody_steadiness(melody, i - HELD_FRAMES / 2) / sqrtf((float)(run - HELD_FRAMES + 1));
        if (last >= 0 && last != note && i - last_at < NEXT_WITHIN_FRAMES)
            habits->moves[last][note]++;
        last = note;
        last_at = i;
    }
    to_shares(habits->all, 12);
    to_shares(habits->held, 12);
    to_shares((float *)habits->moves, sizeof habits->moves / sizeof(float));
}

static float log_fit(const float *shares, float *expected)
{
    float sum = 0;
    to_shares(expected, 12);
    for (int i = 0; i < 12; i++)
        sum += shares[i] * logf(expected[i] + 1e-3f);
    return sum;
}

static float scale_fit(const Habits *habits, const MeloRaga *raga)
{
    /* Sa and Pa are dwelt on most; the svaras a semitone from a neighbour are mostly shaken. */
    static const float dwelling[12] = {2, 0.5f, 1, 0.5f, 1, 1, 0.5f, 1.7f, 0.5f, 1, 0.6f, 0.5f};
    float expected[12], kept = 0;
    for (int i = 0; i < 12; i++)
        expected[i] = STRAY_SHARE;
    for (int i = 0; i < raga->count; i++) {
        const int from = raga->svaras[i];
        expected[melo_svara_semitone(from)] = dwelling[melo_svara_semitone(from)] *
                                              ((raga->ascending & raga->descending) >> from & 1 ? 1 : 0.7f);
        for (int j = 0; j < raga->count; j++)
            if (raga->moves[melo_svara_letter(from)] >> melo_svara_letter(raga->svaras[j]) & 1)
                kept += habits->moves[melo_svara_semitone(from)][melo_svara_semitone(raga->svaras[j])];
    }
    return log_fit(habits->held, expected) + MOVE_WEIGHT * kept;
}

/* How near the time spent at each pitch is to what the raga's gamakas would give: 1 at best, and 0 when far.
 */
static float library_fit(const Habits *habits, const MeloShelf *shelf)
{
    float expected[12] = {0}, own[12];
    if (!shelf || shelf->forms->len < MELO_LETTER_COUNT)
        return 0;
    for (guint i = 0; i < shelf->forms->len; i++) {
        const MeloForm *form = &g_array_index(shelf->forms, MeloForm, i);
        for (int note = 0; note < 12; note++)
            expected[(note + melo_svara_semitone(form->svara)) % 12] +=
                form->count * MAX(0, form->mean[MELO_FORM_FIRST_NOTE + note]);
    }
    memcpy(own, habits->all, sizeof own);
    return expf((log_fit(habits->all, expected) - log_fit(habits->all, own)) / LIBRARY_REACH);
}

static bool is_often_sung(const MeloRaga *raga)
{
    static const int often[] = {8, 15, 16, 21, 22, 26, 28, 29, 45, 51, 56, 57, 58, 59, 63, 64, 65};
    bool found = raga->ascending != raga->descending || raga->count != MELO_LETTER_COUNT;
    for (gsize i = 0; i < G_N_ELEMENTS(often); i++)
        found |= raga->mela == often[i];
    return found;
}

bool melo_suggest_ragas(const MeloMelody *melody, const MeloLibrary *own, guint letters,
                        const MeloRaga **ragas, GError **error)
{
    const MeloLibrary *shipped = melo_library_shipped(error);
    if (!shipped)
        return false;
    Habits habits = {0};
    find_habits(melody, &habits);
    g_autoptr(GArray) scores = g_array_new(FALSE, FALSE, sizeof(float));
    const MeloRaga *raga;
    for (guint i = 0; (raga = melo_raga_at(i)); i++) {
        const float known = MAX(library_fit(&habits, melo_library_shelf(shipped, raga)),
                                library_fit(&habits, melo_library_shelf(own, raga)));
        guint lacking = letters;
        for (int j = 0; j < raga->count; j++)
            lacking &= ~(1u << melo_svara_letter(raga->svaras[j]));
        const float score = scale_fit(&habits, raga) - (lacking ? LACKING_COST : 0) + LIBRARY_WEIGHT * known -
                            (is_often_sung(raga) ? 0 : RARE_MELAKARTA_COST);
        g_array_append_val(scores, score);
    }
    if (scores->len < MELO_SUGGESTED_RAGAS)
        return melo_fail(error, MELO_ERROR_MISSING, _("The list of ragas cannot be found"));
    for (int rank = 0; rank < MELO_SUGGESTED_RAGAS; rank++) {
        const gsize best = melo_index_of_max(&g_array_index(scores, float, 0), scores->len);
        ragas[rank] = melo_raga_at((guint)best);
        g_array_index(scores, float, best) = -INFINITY;
    }
    return true;
}
