#include "analysis/karnatic/inputs.h"

enum {
    PARTS = 5,
    SIDE_PARTS = 3,
    TURN_KINDS = 3, /* held pitches, crests and troughs */
    HISTOGRAMS = PARTS + 2 * SIDE_PARTS + TURN_KINDS,
    FINE_BINS = 24,
    POINTS = 14,
    SIDE_POINTS = 5,
    ALL_POINTS = POINTS + 2 * SIDE_POINTS,
    SIDE_FRAMES = 45, /* at most: a neighbouring svara at a slow pace */
    LEVEL_FRAMES = 40,
};

/* The ragas whose own gamakas the shipped network has learnt. The last rows of a feature say which. */
static const char *const slots[MELO_RAGA_SLOTS] = {"abhogi", "begada", "bhairavi", "kalyani",   "mohanam",
                                                   "sahana", "saveri", "sri",      "ritigaula", "sriranjani"};

static float nearness(float semitones, float target)
{
    const float apart = melo_fold_semitones(semitones - target);
    return 1 / (1 + 6 * apart * apart);
}

static float *add_pitch_features(const MeloMelody *melody, const MeloRaga *raga, int at, float *row)
{
    static const int reaches[] = {1, 4, 10};
    const float here = melo_melody_at(melody, at), voiced = melo_melody_is_voiced(melody, at);
    *row++ = voiced;
    for (gsize i = 0; i < G_N_ELEMENTS(reaches); i++) {
        const float rise = melo_fold_semitones(melo_melody_at(melody, at + reaches[i]) -
                                               melo_melody_at(melody, at - reaches[i]));
        *row++ = tanhf(rise / (i ? 3 : 1));
    }
    *row++ = voiced * melo_melody_steadiness(melody, at);
    float on_scale = 0;
    for (int i = 0; i < raga->count; i++)
        on_scale = MAX(on_scale, nearness(here, (float)melo_svara_semitone(raga->svaras[i])));
    *row++ = voiced * on_scale;
    *row++ = voiced * nearness(here, 0);
    *row++ = voiced * nearness(here, 7);
    *row++ = voiced * sinf(here * (float)G_PI / 6);
    *row++ = voiced * cosf(here * (float)G_PI / 6);
    return row;
}

static const MeloLeadFrame *lead_at(const MeloMelody *melody, int frame)
{
    return melo_lead_frame(melody->lead, CLAMP(frame, 0, melody->frames - 1));
}

static void add_sound_features(const MeloMelody *melody, int at, float *row)
{
    *row++ = 1;
    for (int b = 0; b < MELO_LEAD_BANDS; b++) {
        float usual = 0;
        for (int i = -4; i <= 4; i++)
            usual += lead_at(melody, at + i * LEVEL_FRAMES / 4)->bands[b] / 9;
        *row++ = tanhf(lead_at(melody, at)->bands[b] - usual);
        *row++ = tanhf(lead_at(melody, at + 1)->bands[b] - lead_at(melody, at - 1)->bands[b]);
    }
    float usual = 0.1f;
    for (int i = -4; i <= 4; i++)
        usual += lead_at(melody, at + i * LEVEL_FRAMES / 4)->salience[0] / 9;
    *row = tanhf(2 * (lead_at(melody, at)->salience[0] / usual - 1));
}

void melo_boundary_features(const MeloMelody *melody, const MeloRaga *raga, int first, int count, float *rows)
{
    memset(rows, 0, sizeof(float) * count * MELO_BOUNDARY_FEATURES);
    for (int i = 0; i < count; i++) {
        const int at = (first + i) * MELO_BOUNDARY_STRIDE;
        float *row = add_pitch_features(melody, raga, at, rows + (gsize)i * MELO_BOUNDARY_FEATURES);
        if (melody->lead)
            add_sound_features(melody, at, row);
    }
}

/* A stretch and its surroundings, before any svara is supposed. */
typedef struct {
    float histograms[HISTOGRAMS][12], fine[FINE_BINS];
    float points[ALL_POINTS];
    bool heard[ALL_POINTS];
    float median, seconds;
} Shape;

static void fill_histogram(const MeloMelody *melody, int first, int end, float *histogram)
{
    end = MAX(end, first + 1);
    for (int i = first; i < end; i++)
        if (melo_melody_is_voiced(melody, i))
            melo_add_to_octave(histogram, 12, melody->semitones[i], 1 / (float)(end - first));
}

static void find_turns(const MeloMelody *melody, MeloStretch stretch, Shape *shape)
{
    float(*turns)[12] = shape->histograms + HISTOGRAMS - TURN_KINDS;
    const float share = 1 / (float)(stretch.end - stretch.first);
    for (int i = stretch.first; i < stretch.end; i++) {
        if (!melo_melody_is_voiced(melody, i))
            continue;
        const float here = melody->semitones[i], before = here - melo_melody_at(melody, i - 5),
                    after = here - melo_melody_at(melody, i + 5);
        melo_add_to_octave(shape->fine, FINE_BINS, here, 2 * share);
        melo_add_to_octave(turns[0], 12, here, 2 * share * melo_melody_steadiness(melody, i));
        if (before * after > 0 &&
            (here - melo_melody_at(melody, i - 1)) * (here - melo_melody_at(melody, i + 1)) > 0)
            melo_add_to_octave(turns[before > 0 ? 1 : 2], 12, here,
                               0.5f * MIN(1, MIN(fabsf(before), fabsf(after)) * 2));
    }
    for (int i = 0; i < 12; i++) {
        turns[1][i] = MIN(1, turns[1][i]);
        turns[2][i] = MIN(1, turns[2][i]);
    }
}

static void find_shape(const MeloMelody *melody, MeloStretch stretch, Shape *shape)
{
    const int length = stretch.end - stretch.first, side = MIN(length, SIDE_FRAMES);
    const int reach[SIDE_PARTS + 1] = {0, side / 3, side, 2 * side};
    for (int p = 0; p < PARTS; p++)
        fill_histogram(melody, stretch.first + p * length / PARTS, stretch.first + (p + 1) * length / PARTS,
                       shape->histograms[p]);
    for (int p = 0; p < SIDE_PARTS; p++) {
        fill_histogram(melody, stretch.first - reach[p + 1], stretch.first - reach[p],
                       shape->histograms[PARTS + p]);
        fill_histogram(melody, stretch.end + reach[p], stretch.end + reach[p + 1],
                       shape->histograms[PARTS + SIDE_PARTS + p]);
    }
    find_turns(melody, stretch, shape);
    for (int p = 0; p < ALL_POINTS; p++) {
        const int inner = p - SIDE_POINTS;
        const int at = inner < 0        ? stretch.first + inner * side / SIDE_POINTS
                       : inner < POINTS ? stretch.first + (2 * inner + 1) * length / (2 * POINTS)
                                        : stretch.end + (inner - POINTS + 1) * side / SIDE_POINTS;
        shape->points[p] = melo_melody_at(melody, at);
        shape->heard[p] = melo_melody_is_voiced(melody, at);
    }
    shape->median = melo_melody_median(melody, stretch);
    shape->seconds = (float)length / MELO_MELODY_RATE;
}

static float *add_shape(const Shape *shape, int semitone, float *row)
{
    for (int h = 0; h < HISTOGRAMS; h++) {
        memcpy(row, shape->histograms[h] + semitone, sizeof(float) * (12 - semitone));
        memcpy(row + 12 - semitone, shape->histograms[h], sizeof(float) * semitone);
        row += 12;
    }
    for (int i = 0; i < FINE_BINS; i++)
        *row++ = shape->fine[(i + 2 * semitone) % FINE_BINS];
    for (int p = 0; p < ALL_POINTS; p++)
        *row++ = shape->heard[p] ? melo_fold_semitones(shape->points[p] - (float)semitone) / 4 : 0;
    *row++ = logf(MAX(shape->seconds, 0.05f) / 0.4f);
    *row++ = melo_fold_semitones(shape->median - (float)semitone) / 3;
    return row;
}

static void add_place_in_raga(const MeloRaga *raga, int svara, int slot, float *row)
{
    const int semitone = melo_svara_semitone(svara);
    for (int i = 0; i < raga->count; i++)
        row[(melo_svara_semitone(raga->svaras[i]) - semitone + 12) % 12] = 0.5f;
    row[12 + semitone] = 1;
    row[24] = (float)(raga->ascending >> svara & 1);
    row[25] = (float)(raga->descending >> svara & 1);
    if (slot >= 0)
        row[26 + slot * MELO_LETTER_COUNT + melo_svara_letter(svara)] = 1;
}

G_STATIC_ASSERT(HISTOGRAMS * 12 + FINE_BINS + ALL_POINTS + 2 + 26 + MELO_RAGA_SLOTS * MELO_LETTER_COUNT ==
                MELO_SVARA_FEATURES);

void melo_svara_features(const MeloMelody *melody, const MeloRaga *raga, MeloStretch stretch, float *rows)
{
    Shape shape = {0};
    find_shape(melody, stretch, &shape);
    int slot = MELO_RAGA_SLOTS - 1;
    while (slot >= 0 && !g_str_equal(slots[slot], raga->id))
        slot--;
    memset(rows, 0, sizeof(float) * raga->count * MELO_SVARA_FEATURES);
    for (int i = 0; i < raga->count; i++) {
        float *row =
            add_shape(&shape, melo_svara_semitone(raga->svaras[i]), rows + (gsize)i * MELO_SVARA_FEATURES);
        add_place_in_raga(raga, raga->svaras[i], slot, row);
    }
}
