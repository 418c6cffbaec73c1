#include "analysis/karnatic/namer.h"

#include "analysis/karnatic/inputs.h"
#include "base/parallel.h"
#include "dsp/statistics.h"

enum {
    LETTERS = MELO_LETTER_COUNT,
    BATCH = 32,
    PIECE = 256,
    CONTEXT = 2
};

/* Chosen on held-out varnams and the end of a kriti. */
#define SUCCESSION_WEIGHT 0.8f
#define NETWORK_SHARPNESS 0.9f
#define PRIOR_EXAMPLES 10.0f
/* A form of the user's that fits well outweighs a network that is sure of something else. */
#define OWN_FORM_WEIGHT 5.0f
/* The network is surer than it proves to be on other singers. This changes no name. */
#define CALIBRATION 0.5f
#define PHRASE_GAP_US (600 * MELO_MS)

/* How readily one letter follows another in a raga known only by its ascent and descent. */
static float plain_succession(const MeloRaga *raga, int from, int to)
{
    int rank[LETTERS], count = 0;
    for (int letter = 0; letter < LETTERS; letter++) {
        rank[letter] = -1;
        for (int i = 0; i < raga->count && rank[letter] < 0; i++)
            if (melo_svara_letter(raga->svaras[i]) == letter)
                rank[letter] = count++;
    }
    if (rank[to] < 0)
        return 1e-3f;
    if (from == MELO_NO_LETTER || rank[from] < 0)
        return 1;
    const int steps = MIN(ABS(rank[to] - rank[from]), count - ABS(rank[to] - rank[from]));
    return raga->moves[from] >> to & 1 ? 1
           : steps == 0                ? 0.4f
           : steps == 1                ? 0.4f
           : steps == 2                ? 0.15f
                                       : 0.06f;
}

static void normalise(float *values, int count)
{
    float sum = 0;
    for (int i = 0; i < count; i++)
        sum += values[i];
    for (int i = 0; i < count; i++)
        values[i] = sum > 0 ? values[i] / sum : 1 / (float)count;
}

static void learn_successions(MeloNamer *namer, const MeloShelf *shipped)
{
    for (int last = 0; last <= LETTERS; last++) {
        float *one = namer->follows_one[last];
        for (int next = 0; next < LETTERS; next++)
            one[next] = plain_succession(namer->raga, last, next);
        normalise(one, LETTERS);
        for (int next = 0; next < LETTERS; next++) {
            one[next] *= 2 * PRIOR_EXAMPLES;
            for (int first = 0; first <= LETTERS; first++) {
                namer->follows[first][last][next] =
                    (shipped ? shipped->successions[first][last][next] : 0) +
                    (namer->own ? namer->own->successions[first][last][next] : 0);
                one[next] += namer->follows[first][last][next];
            }
        }
        normalise(one, LETTERS);
        for (int first = 0; first <= LETTERS; first++) {
            for (int next = 0; next < LETTERS; next++)
                namer->follows[first][last][next] += PRIOR_EXAMPLES * one[next];
            normalise(namer->follows[first][last], LETTERS);
        }
    }
}

static bool take_forms(GArray *forms, const MeloShelf *shelf, int like, int svara)
{
    const guint before = forms->len;
    for (guint i = 0; shelf && i < shelf->forms->len; i++) {
        MeloForm form = g_array_index(shelf->forms, MeloForm, i);
        if (form.svara != like)
            continue;
        form.svara = svara;
        g_array_append_val(forms, form);
    }
    return forms->len > before;
}

/* A svara that the raga's libraries lack borrows its forms from other ragas, or failing that is held plain
 * like Pa. */
static void gather_forms(MeloNamer *namer, const MeloLibrary *shipped)
{
    for (int i = 0; i < namer->raga->count; i++) {
        const int svara = namer->raga->svaras[i], likes[] = {svara, melo_svara_of(4, 0)};
        bool found = take_forms(namer->forms, namer->own, svara, svara);
        found |= take_forms(namer->forms, melo_library_shelf(shipped, namer->raga), svara, svara);
        for (gsize like = 0; like < G_N_ELEMENTS(likes) && !found; like++)
            for (guint j = 0; j < shipped->shelves->len; j++)
                found |= take_forms(namer->forms, shipped->shelves->pdata[j], likes[like], svara);
    }
}

MeloNamer *melo_namer_new(const MeloMelody *melody, const MeloRaga *raga, const MeloLibrary *own,
                          bool published, GError **error)
{
    const MeloLibrary *shipped = melo_library_shipped(error);
    const MeloNetwork *network =
        shipped && !published ? melo_network_shipped("karnatic-svaras", error) : NULL;
    if (!shipped || (!published && !network))
        return NULL;
    MeloNamer *namer = g_new0(MeloNamer, 1);
    *namer = (MeloNamer){melody, raga, network, own ? melo_library_shelf(own, raga) : NULL,
                         g_array_new(FALSE, TRUE, sizeof(MeloForm))};
    learn_successions(namer, melo_library_shelf(shipped, raga));
    if (published)
        gather_forms(namer, shipped);
    return namer;
}

void melo_namer_free(MeloNamer *namer)
{
    g_array_unref(namer->forms);
    g_free(namer);
}

static void judge_by_bayes(const MeloNamer *namer, MeloStretch stretch, MeloChances *chances)
{
    for (int i = 0; i < namer->raga->count; i++) {
        const MeloForm measured = melo_form_measure(namer->melody, stretch, namer->raga->svaras[i]);
        chances->of[i] = -1e4f;
        for (guint j = 0; j < namer->forms->len; j++) {
            const MeloForm *form = &g_array_index(namer->forms, MeloForm, j);
            if (form->svara == measured.svara)
                chances->of[i] =
                    MAX(chances->of[i], logf(form->count) + melo_form_log_likelihood(form, &measured));
        }
        /* The features overlap, so their product is far too sure. This changes no name. */
        chances->of[i] /= 4;
    }
    melo_softmax(chances->of, namer->raga->count);
}

static void weigh_own_forms(const MeloNamer *namer, MeloStretch stretch, MeloChances *chances)
{
    for (int i = 0; i < namer->raga->count; i++) {
        const MeloForm measured = melo_form_measure(namer->melody, stretch, namer->raga->svaras[i]);
        float likeness = 0;
        for (guint j = 0; j < namer->own->forms->len; j++)
            if (g_array_index(namer->own->forms, MeloForm, j).svara == measured.svara)
                likeness = MAX(likeness,
                               melo_form_likeness(&g_array_index(namer->own->forms, MeloForm, j), &measured));
        chances->of[i] += OWN_FORM_WEIGHT * likeness * likeness;
    }
    normalise(chances->of, namer->raga->count);
}

void melo_namer_judge(const MeloNamer *namer, const MeloStretch *stretches, gsize count, MeloChances *chances)
{
    const int svaras = namer->raga->count;
    g_autofree float *rows = g_new(float, (gsize)BATCH *svaras *MELO_SVARA_FEATURES);
    for (gsize i = 0; !namer->network && i < count; i++)
        judge_by_bayes(namer, stretches[i], &chances[i]);
    for (gsize first = 0; namer->network && first < count; first += BATCH) {
        const gsize size = MIN(BATCH, count - first);
        for (gsize i = 0; i < size; i++)
            melo_svara_features(namer->melody, namer->raga, stretches[first + i],
                                rows + i * svaras * MELO_SVARA_FEATURES);
        g_autofree float *scores = melo_network_run(namer->network, rows, size * svaras);
        for (gsize i = 0; i < size; i++) {
            for (int j = 0; j < svaras; j++)
                chances[first + i].of[j] = NETWORK_SHARPNESS * scores[i * svaras + j];
            melo_softmax(chances[first + i].of, svaras);
            if (namer->own)
                weigh_own_forms(namer, stretches[first + i], &chances[first + i]);
        }
    }
}

void melo_namer_letters(const MeloNamer *namer, const MeloChances *chances, float *letters)
{
    memset(letters, 0, LETTERS * sizeof(float));
    for (int i = 0; i < namer->raga->count; i++)
        letters[melo_svara_letter(namer->raga->svaras[i])] += chances->of[i];
}

/* The mean of the pitch where it is near the svara, or the svara's own when it is only circled. */
static double sounding_hz(const MeloMelody *melody, MeloStretch stretch, int svara, int *octave)
{
    *octave = melo_svara_octave(svara, melo_melody_median(melody, stretch));
    const float place = (float)(melo_svara_semitone(svara) + 12 * *octave);
    float sum = 0, count = 0;
    for (int i = stretch.first; i < stretch.end; i++)
        if (melo_melody_is_voiced(melody, i) && fabsf(melody->semitones[i] - place) < 0.5f) {
            sum += melody->semitones[i] - place;
            count++;
        }
    return melo_hz(100 * (place + sum / MAX(count, 1)), melody->tonic_hz);
}

void melo_event_set_svara(MeloEvent *event, const MeloMelody *melody, int svara)
{
    int octave;
    event->label = melo_svara_name(svara);
    event->hz = sounding_hz(melody, melo_melody_stretch(melody, event), svara, &octave);
    event->detail = melo_detail_set_number(event->detail, "octave", octave, 0);
}

typedef struct {
    const MeloNamer *namer;
    const GArray *events;
    MeloChances *chances;
    float (*letters)[LETTERS];
    MeloSuccessions weights;
} Naming;

static bool judge_piece(gsize index, gpointer data, GError **error)
{
    const Naming *naming = data;
    const gsize first = index * PIECE, count = MIN(PIECE, naming->events->len - first);
    MeloStretch stretches[PIECE];
    for (gsize i = 0; i < count; i++)
        stretches[i] =
            melo_melody_stretch(naming->namer->melody, melo_event_array_at(naming->events, first + i));
    melo_namer_judge(naming->namer, stretches, count, naming->chances + first);
    for (gsize i = first; i < first + count; i++) {
        const MeloEvent *event = melo_event_array_at(naming->events, i);
        const int known = event->origin == MELO_ORIGIN_MACHINE ? -1 : melo_label_letter(event->label);
        melo_namer_letters(naming->namer, &naming->chances[i], naming->letters[i]);
        for (int letter = 0; known >= 0 && letter < LETTERS; letter++)
            naming->letters[i][letter] = letter == known;
    }
    return true;
}

static bool follows_on(const GArray *events, gsize index)
{
    return index > 0 && index < events->len &&
           melo_event_array_at(events, index)->start_us - melo_event_array_at(events, index - 1)->end_us <
               PHRASE_GAP_US;
}

typedef float Pairs[LETTERS + 1][LETTERS + 1];

/* One step of the forward or the backward sum, over pairs of the last two letters. */
static void step(const Naming *naming, const float *heard, bool forward, Pairs pairs)
{
    Pairs next = {{0}};
    for (int a = 0; a <= LETTERS; a++)
        for (int b = 0; b <= LETTERS; b++)
            for (int c = 0; c < LETTERS; c++)
                if (forward)
                    next[b][c] += pairs[a][b] * naming->weights[a][b][c] * heard[c];
                else
                    next[a][b] += naming->weights[a][b][c] * heard[c] * pairs[b][c];
    memcpy(pairs, next, sizeof next);
}

/* How the neighbours weigh each letter. Two each way carry the raga's habits but no composition. */
static void weigh_neighbours(const Naming *naming, gsize index, float *weights)
{
    static const float unheard[LETTERS] = {1, 1, 1, 1, 1, 1, 1};
    gsize first = index, last = index;
    while (index - first < CONTEXT && follows_on(naming->events, first))
        first--;
    while (last - index < CONTEXT && follows_on(naming->events, last + 1))
        last++;
    Pairs before = {{0}}, after;
    before[MELO_NO_LETTER][MELO_NO_LETTER] = 1;
    for (int a = 0; a <= LETTERS; a++)
        for (int b = 0; b <= LETTERS; b++)
            after[a][b] = 1;
    for (gsize i = first; i <= index; i++)
        step(naming, i == index ? unheard : naming->letters[i], true, before);
    for (gsize i = last; i > index; i--)
        step(naming, naming->letters[i], false, after);
    for (int letter = 0; letter < LETTERS; letter++) {
        weights[letter] = 0;
        for (int a = 0; a <= LETTERS; a++)
            weights[letter] += before[a][letter] * after[a][letter];
    }
}

static void take_likeliest(const MeloNamer *namer, MeloChances chances, MeloEvent *event)
{
    const MeloStretch stretch = melo_melody_stretch(namer->melody, event);
    const bool heard = melo_melody_count_voiced(namer->melody, stretch) > 0;
    for (int rank = 0; rank <= MELO_MAX_READINGS; rank++) {
        const gsize best = melo_index_of_max(chances.of, namer->raga->count);
        const int svara = namer->raga->svaras[best];
        int octave;
        if (rank == 0) {
            melo_event_set_svara(event, namer->melody, svara);
            event->confidence = heard ? chances.of[best] : 0;
        } else {
            event->readings[rank - 1] =
                chances.of[best] < 0.01f
                    ? (MeloReading){0}
                    : (MeloReading){melo_svara_name(svara),
                                    sounding_hz(namer->melody, stretch, svara, &octave), chances.of[best]};
        }
        chances.of[best] = -1;
    }
}

bool melo_namer_name(const MeloNamer *namer, GArray *events, MeloProgress *progress, GError **error)
{
    g_autofree MeloChances *chances = g_new(MeloChances, events->len);
    g_autofree float *letters = g_new(float, (gsize)events->len *LETTERS);
    Naming naming = {namer, events, chances, (float(*)[LETTERS])letters};
    for (gsize i = 0; i < sizeof naming.weights / sizeof(float); i++)
        ((float *)naming.weights)[i] = powf(((const float *)namer->follows)[i], SUCCESSION_WEIGHT);
    if (!melo_parallel_for((events->len + PIECE - 1) / PIECE, judge_piece, &naming, progress, error))
        return false;
    for (gsize i = 0; i < events->len; i++) {
        if (melo_event_array_at(events, i)->origin != MELO_ORIGIN_MACHINE)
            continue;
        if (namer->network) {
            float weights[LETTERS];
            weigh_neighbours(&naming, i, weights);
            for (int j = 0; j < namer->raga->count; j++)
                chances[i].of[j] =
                    powf(chances[i].of[j] * weights[melo_svara_letter(namer->raga->svaras[j])], CALIBRATION);
            normalise(chances[i].of, namer->raga->count);
        }
        take_likeliest(namer, chances[i], melo_event_array_at(events, i));
    }
    return true;
}
