#include "analysis/whistle/bar-path.h"

#include "base/detail.h"

enum {
    SLOTS = 6,
    MOST_BEATS = 12,
    MOST_TEMPI = 24,
    MOST_PLACES = SLOTS * MOST_BEATS,
    LONGEST_STEP = 250
};

#define TEMPO_STEP 1.045
#define TEMPO_CHANGE_COST 3.5f
/* Of taking an attack for a stray one, which moves nothing on. */
#define STRAY_COST 5.0f

typedef struct {
    float place;  /* in the beat, as played */
    float chance; /* that a note starts there */
} Slot;

/* The beat's two or three quavers are likely, and semiquavers and triplets are not. */
static const Slot duple[SLOTS] = {{0, 0.9f},     {0.25f, 0.02f}, {0.33f, 0.06f},
                                  {0.5f, 0.72f}, {0.68f, 0.06f}, {0.77f, 0.05f}};
static const Slot triple[SLOTS] = {{0, 0.97f},     {0.19f, 0.02f}, {0.38f, 0.7f},
                                   {0.52f, 0.03f}, {0.67f, 0.88f}, {0.84f, 0.03f}};

typedef struct {
    int places, tempi;
    float beat_seconds[MOST_TEMPI];
    float place[SLOTS];
    float taken[MOST_PLACES], passed[MOST_PLACES], cut[MOST_PLACES]; /* log chances */
} Model;

typedef struct {
    guint8 slots; /* moved on by */
    gint8 tempo;
} Step;

/* The metre's file may give its range of tempo, and where the off-beat quaver falls. */
static void build_model(Model *model, const MeloMetre *metre)
{
    const Slot *slots = metre->subdivision % 3 == 0 ? triple : duple;
    const double slowest = melo_detail_get_number(metre->detail, "slowest", 70),
                 fastest = melo_detail_get_number(metre->detail, "fastest", 190);
    const double lilt = melo_detail_get_number(metre->detail, "lilt", metre->swung ? 0.6 : 0.5);
    const int beats = metre->beats <= MOST_BEATS ? metre->beats : 1;
    *model = (Model){.places = beats * SLOTS, .tempi = 1, .beat_seconds = {60 / CLAMP(fastest, 30, 400)}};
    for (; model->tempi < MOST_TEMPI && model->beat_seconds[model->tempi - 1] * slowest < 60; model->tempi++)
        model->beat_seconds[model->tempi] = model->beat_seconds[model->tempi - 1] * TEMPO_STEP;
    for (int slot = 0; slot < SLOTS; slot++)
        model->place[slot] = slots == duple && slot == 3 ? CLAMP(lilt, 0.4, 0.66) : slots[slot].place;
    for (int place = 0; place < model->places; place++) {
        const int beat = place / SLOTS, slot = place % SLOTS;
        const bool is_strong = beat == 0 || (beats == 4 && beat == 2) || slots == triple;
        /* A strong beat is seldom silent, and the quaver after it is the one given up for a long note or a
         * breath. */
        float chance = slots[slot].chance;
        if (slot == 0 && is_strong)
            chance = beat == 0 ? 0.985f : 0.97f;
        else if (slot == 3 && slots == duple && beats == 4)
            chance = is_strong ? 0.66f : 0.87f;
        model->taken[place] = logf(chance);
        model->passed[place] = logf(1 - chance);
        model->cut[place] = slot != 0 ? -0.9f : is_strong ? 0.8f : 0;
    }
}

static float beats_at(const Model *model, int place)
{
    const int beat = place / SLOTS;
    return beat + model->place[place % SLOTS];
}

/* A tune starts on its bar line or with a short upbeat, and a recording anywhere. */
static float start_score(const Model *model, int place)
{
    return model->taken[place] + (place == 0 ? 0 : place >= model->places - SLOTS ? -0.7f : -3);
}

static void offer(const Model *model, int place, int tempo, int slots, float score, float *next, Step *steps)
{
    for (int change = tempo > 0 ? -1 : 0; change <= 1 && tempo + change < model->tempi; change++) {
        const int state = (tempo + change) * model->places + (place + slots) % model->places;
        const float changed = score - (change ? TEMPO_CHANGE_COST : 0);
        if (changed > next[state]) {
            next[state] = changed;
            steps[state] = (Step){slots, change};
        }
    }
}

static void advance(const Model *model, float seconds, bool is_cut, const float *scores, float *next,
                    Step *steps)
{
    /* Players keep within about this of their own pattern, and less closely over a long note or a breath. */
    const float spread = 0.012f + 0.06f * seconds, density = -logf(spread * sqrtf(2 * G_PI));
    for (int state = 0; state < model->tempi * model->places; state++)
        next[state] = -INFINITY;
    for (int tempo = 0; tempo < model->tempi; tempo++)
        for (int place = 0; place < model->places; place++) {
            float score = scores[tempo * model->places + place] + density;
            offer(model, place, tempo, 0, score - STRAY_COST - 0.5f * seconds * seconds / (0.05f * 0.05f),
                  next, steps);
            for (int slots = 1; slots < LONGEST_STEP; slots++) {
                const int to = (place + slots) % model->places;
                const float error =
                    ((beats_at(model, place + slots) - beats_at(model, place)) * model->beat_seconds[tempo] -
                     seconds) /
                    spread;
                if (error > 4)
                    break;
                if (error > -4)
                    offer(model, place, tempo, slots,
                          score + model->taken[to] + (is_cut ? model->cut[to] : 0) - 0.5f * error * error,
                          next, steps);
                score += model->passed[to];
            }
        }
}

/* Keeps the scores small, so that a long passage loses no precision, and returns what was taken off. */
static float rebase(const float *from, float *to, int states, int *best)
{
    *best = 0;
    for (int state = 1; state < states; state++)
        *best = from[state] > from[*best] ? state : *best;
    for (int state = 0; state < states; state++)
        to[state] = from[state] - from[*best];
    return from[*best];
}

double melo_bar_path(const MeloAttack *attacks, int count, const MeloMetre *metre, double *positions,
                     const MeloProgress *progress)
{
    Model model;
    build_model(&model, metre);
    const int states = model.tempi * model.places;
    float scores[MOST_TEMPI * MOST_PLACES] = {0}, next[MOST_TEMPI * MOST_PLACES] = {0};
    g_autofree Step *steps = g_new0(Step, (gsize)count * states);
    for (int state = 0; state < states; state++)
        scores[state] = start_score(&model, state % model.places);
    double total = 0;
    int state = 0;
    for (int i = 1; i < count; i++) {
        if (melo_progress_is_cancelled(progress))
            return -INFINITY;
        advance(&model, attacks[i].seconds - attacks[i - 1].seconds, attacks[i].is_cut, scores, next,
                steps + (gsize)i * states);
        total += rebase(next, scores, states, &state);
    }
    g_autofree int *moves = g_new0(int, count);
    for (int i = count - 1; i > 0; i--) {
        const Step step = steps[(gsize)i * states + state];
        moves[i] = step.slots;
        state = (state / model.places - step.tempo) * model.places +
                (state + (model.places - 1) * step.slots) % model.places;
    }
    for (int i = 0, place = state % model.places; i < count; i++) {
        place += moves[i];
        const int beat = place / SLOTS;
        positions[i] = beat + (double)model.place[place % SLOTS];
    }
    return total;
}
