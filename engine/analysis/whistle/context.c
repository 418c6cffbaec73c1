#include "analysis/whistle/context.h"

#include "dsp/statistics.h"
#include "learn/network.h"

enum {
    START,
    END,
    CENTS,
    FIELDS
};

enum {
    TEMPO_REACH = 24,
    TRIPLET_OUTPUT = MELO_TONE_KINDS
};

/* The share of the verdict that rests on the sound; checked on a player held out of the training. */
#define SOUND_WEIGHT 0.55f
/* Few labelled graces are longer, and however slow the tune a finger moves as fast. */
#define LONG_GRACE_SECONDS 0.095
/* Tones further apart than this are not neighbours. */
#define FAR_SECONDS 0.25

static const double *tone_at(const double *tones, int count, int index)
{
    return tones + (gsize)CLAMP(index, 0, count - 1) * FIELDS;
}

static double length_of(const double *tone)
{
    return MAX(tone[END] - tone[START], 0.01);
}

/* Most tones of a dance tune are quavers, and graces fill the lower part of the list. */
static double local_quaver(const double *tones, int count, int index)
{
    float lengths[2 * TEMPO_REACH + 1];
    int found = 0;
    for (int i = MAX(0, index - TEMPO_REACH); i <= MIN(count - 1, index + TEMPO_REACH); i++)
        lengths[found++] = length_of(tone_at(tones, count, i));
    const double usual = melo_quantile(lengths, found, 0.65);
    return CLAMP(usual, 0.09, 0.3);
}

static float *put_interval(double cents, float *out)
{
    *out++ = tanh(cents / 60);
    *out++ = tanh(cents / 400) * 1.5;
    *out++ = 2 * exp(-pow(cents / 60, 2));
    return out;
}

void melo_wind_context_features(const double *tones, int count, float *features)
{
    for (int i = 0; i < count; i++) {
        const double *tone = tone_at(tones, count, i), *before = tone_at(tones, count, i - 1),
                     *after = tone_at(tones, count, i + 1);
        const double quaver = local_quaver(tones, count, i), length = MIN(length_of(tone), 0.6);
        const double gap_before = i > 0 ? tone[START] - before[END] : FAR_SECONDS,
                     gap_after = i + 1 < count ? after[START] - tone[END] : FAR_SECONDS;
        *features++ = 2 * log(length / 0.09);
        *features++ = 2 * log(length / quaver) + 1;
        *features++ = 2 * tanh((length - 0.07) / 0.025);
        *features++ = 3 * log(quaver / 0.14);
        *features++ = 3 * tanh(log((length + length_of(after)) / quaver));
        *features++ = 3 * tanh(log((length + length_of(before)) / quaver));
        *features++ = 3 * tanh(log((length + length_of(before) + length_of(after)) / (2 * quaver)));
        *features++ = 2 * CLAMP(gap_before / FAR_SECONDS * 2, 0, 1);
        *features++ = 2 * CLAMP(gap_after / FAR_SECONDS * 2, 0, 1);
        features = put_interval(tone[CENTS] - before[CENTS], features);
        features = put_interval(tone[CENTS] - after[CENTS], features);
        features = put_interval(after[CENTS] - before[CENTS], features);
        *features++ = tanh(fabs(tone[CENTS] - after[CENTS]) / 900);
        *features++ = 2 * exp(-pow(remainder(tone[CENTS] - after[CENTS], 1200) / 80, 2));
    }
}

static void weigh(MeloTone *tone, float *outputs)
{
    tone->triplet_chance = melo_sigmoid(outputs[TRIPLET_OUTPUT]);
    for (int kind = 0; kind < MELO_TONE_KINDS; kind++)
        tone->chances[kind] =
            SOUND_WEIGHT * logf(tone->chances[kind] + 1e-4f) + (1 - SOUND_WEIGHT) * outputs[kind];
    tone->chances[MELO_TONE_NOTE] += MAX(0, melo_tone_seconds(tone) - LONG_GRACE_SECONDS) / 0.005;
    melo_softmax(tone->chances, MELO_TONE_KINDS);
    tone->kind = tone->chances[MELO_TONE_NOTE] >= 0.5f
                     ? MELO_TONE_NOTE
                     : 1 + melo_index_of_max(tone->chances + 1, MELO_TONE_KINDS - 1);
}

bool melo_wind_judge_tones(GArray *tones, GError **error)
{
    const MeloNetwork *network = melo_network_shipped("flute-context", error);
    if (!network || !tones->len)
        return network != NULL;
    g_autofree double *plain = g_new(double, (gsize)tones->len *FIELDS);
    g_autofree float *features = g_new(float, (gsize)tones->len *MELO_WIND_CONTEXT_FEATURES);
    for (gsize i = 0; i < tones->len; i++) {
        const MeloTone *tone = melo_tone_at(tones, i);
        plain[i * FIELDS + START] = melo_seconds(tone->start_us);
        plain[i * FIELDS + END] = melo_seconds(tone->end_us);
        plain[i * FIELDS + CENTS] = melo_cents(tone->hz, 440);
    }
    melo_wind_context_features(plain, tones->len, features);
    g_autofree float *outputs = melo_network_run(network, features, tones->len);
    for (gsize i = 0; i < tones->len; i++)
        weigh(melo_tone_at(tones, i), outputs + i * melo_network_outputs(network));
    return true;
}
