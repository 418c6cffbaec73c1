/* Telling the stages of a rendition apart, by whether there is a pulse and what vowels are sung. */
#include "analysis/karnatic/hierarchy.h"
#include "dsp/statistics.h"

enum {
    ALAPANA,
    SONG,
    KALPANA_SVARA,
    KINDS,
    WINDOW_FRAMES = 2000,
    SHORTEST_LAG = 25,
    LONGEST_LAG = 150,
    MULTIPLES = 6,
    VOWEL_SVARAS = 20,
    A_BAND = 2,
    I_BAND = 4,
    MEAN_FRAMES = 20
};

/* Between the pulse of concert songs and that of the same songs with their timing warped. */
#define METRED_CLARITY 0.062f
#define CLARITY_WEIGHT 40.0f
/* Above what the lyrics of concert songs reach by chance. */
#define SARGAM_CORRELATION 0.42f
#define CHANGE_COST 14.0f /* in seconds of clear evidence */

static const char *const labels[KINDS] = {"alapana", "song", "kalpana svara"};

MeloCurve *melo_melody_attacks(const MeloMelody *melody, const GArray *svaras)
{
    MeloCurve *attacks = melo_curve_new("attacks", melody->start_us, MELO_LEAD_HOP_US, melody->frames, 1);
    for (int i = 1; melody->lead && i + 1 < melody->frames; i++)
        for (int b = 0; b < MELO_LEAD_BANDS; b++)
            attacks->values[i] += CLAMP(melo_lead_frame(melody->lead, i + 1)->bands[b] -
                                            melo_lead_frame(melody->lead, i - 1)->bands[b],
                                        0, 0.7f);
    for (guint i = 0; !melody->lead && i < svaras->len; i++) {
        const int start = melo_melody_frame(melody, melo_event_array_at(svaras, i)->start_us);
        for (int j = MAX(0, start - 6); j < MIN(melody->frames, start + 7); j++)
            attacks->values[j] += 1 - (float)ABS(j - start) / 7;
    }
    return attacks;
}

/* The best mean autocorrelation at the multiples of a lag, around a frame. */
static float pulse_clarity(const MeloCurve *attacks, int centre)
{
    const int count = MIN(WINDOW_FRAMES, (int)attacks->frames),
              first = CLAMP(centre - count / 2, 0, (int)attacks->frames - count);
    float accents[WINDOW_FRAMES] = {0}, likeness[MULTIPLES * LONGEST_LAG + 1] = {0}, best = 0;
    for (int i = 0; i < count; i++) {
        const int from = MAX(0, i - MEAN_FRAMES);
        accents[i] = attacks->values[first + i] -
                     melo_mean(attacks->values + first + from, MIN(count, i + MEAN_FRAMES) - from);
    }
    const float power = melo_dot(accents, accents, count) + 1e-6f;
    for (int lag = SHORTEST_LAG; lag <= MULTIPLES * LONGEST_LAG && lag < count; lag++)
        likeness[lag] = melo_dot(accents, accents + lag, count - lag) / power;
    for (int quarters = 4 * SHORTEST_LAG; quarters <= 4 * LONGEST_LAG; quarters++) {
        float sum = 0;
        for (int k = 1; k <= MULTIPLES; k++)
            sum += likeness[(k * quarters + 2) / 4];
        best = MAX(best, sum / MULTIPLES);
    }
    return best;
}

/* Sung sargam has the vowel i on Ri and Ni and a on the rest, whereas lyrics put any vowel on any svara. This
 * is the correlation, around a svara, between being Ri or Ni and sounding like i. */
static float sargam_vowels(const MeloMelody *melody, const GArray *svaras, guint centre)
{
    float named[2 * VOWEL_SVARAS], heard[2 * VOWEL_SVARAS] = {0};
    const gsize count = G_N_ELEMENTS(named);
    if (!melody->lead || svaras->len < count)
        return 0;
    const gsize first = MIN(centre - MIN(centre, VOWEL_SVARAS), svaras->len - count);
    for (gsize i = 0; i < count; i++) {
        const MeloEvent *svara = melo_event_array_at(svaras, first + i);
        const MeloStretch stretch = melo_melody_stretch(melody, svara);
        named[i] = (float)(melo_label_letter(svara->label) == melo_letter_index('R') ||
                           melo_label_letter(svara->label) == melo_letter_index('N'));
        for (int frame = stretch.first; frame < stretch.end; frame++)
            heard[i] += (melo_lead_frame(melody->lead, frame)->bands[I_BAND] -
                         melo_lead_frame(melody->lead, frame)->bands[A_BAND]) /
                        (float)(stretch.end - stretch.first);
    }
    return (melo_dot(named, heard, count) / (float)count -
            melo_mean(named, count) * melo_mean(heard, count)) /
           (melo_deviation(named, count) * melo_deviation(heard, count) + 1e-3f);
}

/* The evidence for each kind, for each second of the phrase, from -1 to 1. */
static void weigh_phrase(const MeloMelody *melody, const MeloCurve *attacks, const GArray *svaras,
                         guint *cursor, const MeloEvent *phrase, float *evidence)
{
    const MeloTime middle_us = (phrase->start_us + phrase->end_us) / 2;
    while (*cursor < svaras->len && melo_event_array_at(svaras, *cursor)->start_us < middle_us)
        (*cursor)++;
    evidence[SONG] = tanhf(CLARITY_WEIGHT *
                           (pulse_clarity(attacks, melo_melody_frame(melody, middle_us)) - METRED_CLARITY));
    evidence[ALAPANA] = -evidence[SONG];
    evidence[KALPANA_SVARA] =
        evidence[SONG] + CLAMP(5 * (sargam_vowels(melody, svaras, *cursor) - SARGAM_CORRELATION), -1, 1);
}

GArray *melo_find_sections(const MeloMelody *melody, const MeloCurve *attacks, const GArray *svaras,
                           const GArray *phrases)
{
    g_autofree guint8 *back = g_new0(guint8, (gsize)phrases->len * KINDS);
    g_autofree float *evidence = g_new0(float, (gsize)phrases->len *KINDS);
    float scores[KINDS] = {0, 0, -CHANGE_COST};
    for (guint i = 0, cursor = 0; i < phrases->len; i++) {
        const MeloEvent *phrase = melo_event_array_at(phrases, i);
        weigh_phrase(melody, attacks, svaras, &cursor, phrase, evidence + (gsize)i * KINDS);
        const gsize best = melo_index_of_max(scores, KINDS);
        const float changed = scores[best] - CHANGE_COST;
        for (int kind = 0; kind < KINDS; kind++) {
            back[i * KINDS + kind] = (guint8)(changed > scores[kind] ? best : (gsize)kind);
            scores[kind] = MAX(changed, scores[kind]) +
                           evidence[i * KINDS + kind] * (float)melo_seconds(melo_event_length(phrase));
        }
    }
    GArray *sections = melo_event_array_new();
    gsize kind = melo_index_of_max(scores, KINDS);
    float support = 0;
    for (guint i = phrases->len, last = i - 1; i-- > 0;) {
        const gsize before = back[(gsize)i * KINDS + kind];
        support += evidence[(gsize)i * KINDS + kind];
        if (i > 0 && before == kind)
            continue;
        MeloEvent section = {.start_us = melo_event_array_at(phrases, i)->start_us,
                             .end_us = melo_event_array_at(phrases, last)->end_us,
                             .label = labels[kind],
                             .confidence =
                                 kind == KALPANA_SVARA ? 0.5 : 0.5 + 0.35 * support / (last - i + 3)};
        const char *const others[] = {labels[(kind + 1) % KINDS], labels[(kind + 2) % KINDS], "neraval"};
        for (int j = 0; j < MELO_MAX_READINGS; j++)
            section.readings[j] = (MeloReading){others[j], 0, (1 - section.confidence) / MELO_MAX_READINGS};
        g_array_prepend_val(sections, section);
        kind = before;
        last = i - 1;
        support = 0;
    }
    return sections;
}
