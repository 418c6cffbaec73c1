#include "analysis/whistle/instrument.h"

enum {
    A4 = 69,
    FLUTE_D = 62,
    WHISTLE_D = 74,
    HIGHEST_FINGERING = 26
};

const int melo_wind_fingerings[MELO_WIND_NOTES] = {0, 2, 4, 5, 7, 9, 10, 11, 12, 14, 16, 17, 19, 21};

const MeloChoice melo_wind_keys[] = {{"auto", N_("From the recording")},
                                     {"C", "C"},
                                     {"C#", "C♯"},
                                     {"D", "D"},
                                     {"Eb", "E♭"},
                                     {"E", "E"},
                                     {"F", "F"},
                                     {"F#", "F♯"},
                                     {"G", "G"},
                                     {"Ab", "A♭"},
                                     {"A", "A"},
                                     {"Bb", "B♭"},
                                     {"B", "B"},
                                     {NULL}};

/* Roughly how many of a hundred notes in dance tunes take each fingering, and of a hundred instruments are in
 * each key. */
static const double fingering_shares[HIGHEST_FINGERING + 1] = {
    7,   0.03, 6.5, 0.15, 7.5, 8, 0.3,  9, 0.1, 9,   3,   4,    9,   0.05,
    8.5, 0.15, 8,   7.5,  0.2, 6, 0.05, 3, 0.1, 0.1, 0.1, 0.02, 0.02};
static const double key_shares[12] = {6, 0.5, 70, 9, 1, 4, 0.3, 2, 0.3, 1.5, 5, 1};
#define OUT_OF_RANGE_SHARE 0.01
/* A tune repeats its notes, so however long it is it counts as this many. */
#define INDEPENDENT_NOTES 15.0

static double midi_of(double hz, double a4_hz)
{
    return A4 + melo_cents(hz, a4_hz) / 100;
}

static double weight_of(const MeloTone *tone)
{
    return tone->kind == MELO_TONE_NOTE ? MIN(melo_tone_seconds(tone), 0.3) : 0;
}

static double find_a4(const GArray *tones)
{
    double x = 1e-9, y = 0;
    for (guint i = 0; i < tones->len; i++) {
        const MeloTone *tone = melo_tone_at(tones, i);
        x += weight_of(tone) * cos(2 * G_PI * midi_of(tone->hz, 440));
        y += weight_of(tone) * sin(2 * G_PI * midi_of(tone->hz, 440));
    }
    return round(10 * melo_hz(100 * atan2(y, x) / (2 * G_PI), 440)) / 10;
}

static double log_likelihood(const GArray *tones, const MeloWind *wind)
{
    double sum = 0, weights = 1e-9;
    for (guint i = 0; i < tones->len; i++) {
        const MeloTone *tone = melo_tone_at(tones, i);
        const int fingering = melo_wind_fingering(wind, tone->hz);
        sum += weight_of(tone) * log(fingering < 0 || fingering > HIGHEST_FINGERING
                                         ? OUT_OF_RANGE_SHARE
                                         : fingering_shares[fingering]);
        weights += weight_of(tone);
    }
    return sum / weights * MIN(INDEPENDENT_NOTES, tones->len / 3.0);
}

MeloWind melo_wind_find(const GArray *tones, bool high, const char *key, double a4_hz)
{
    const int usual = high ? WHISTLE_D : FLUTE_D;
    const bool is_free = !key || g_str_equal(key, melo_wind_keys[0].id);
    MeloWind best = {usual, a4_hz > 0 ? a4_hz : find_a4(tones)};
    double most = -INFINITY;
    for (MeloWind wind = {usual - 9, best.a4_hz}; wind.bell <= usual + 12; wind.bell++) {
        if (!is_free && !g_str_equal(key, melo_wind_keys[1 + wind.bell % 12].id))
            continue;
        const double score =
            log_likelihood(tones, &wind) + log(key_shares[wind.bell % 12]) - 0.2 * abs(wind.bell - usual);
        if (score > most) {
            most = score;
            best = wind;
        }
    }
    return best;
}

int melo_wind_fingering(const MeloWind *wind, double hz)
{
    return lround(midi_of(hz, wind->a4_hz)) - wind->bell;
}

double melo_wind_hz(const MeloWind *wind, int fingering)
{
    return melo_hz(100 * (wind->bell + fingering - A4), wind->a4_hz);
}

const char *melo_wind_written_name(int fingering)
{
    const MeloTuning tuning = melo_tuning_default();
    return melo_tuning_step_name(&tuning, MELO_WIND_WRITTEN_BELL + fingering - A4);
}

const char *melo_wind_outside(int fingering)
{
    if (fingering < 0 || fingering > 24)
        return "range";
    for (int i = 0; i < MELO_WIND_NOTES; i++)
        if (melo_wind_fingerings[i] == fingering % 12)
            return NULL;
    return "scale";
}

/* Named by its signature, since a tune's mode cannot be told safely from its notes. */
static const char *written_key(const MeloWind *wind, const GArray *tones)
{
    enum {
        F = 3,
        F_SHARP,
        G,
        G_SHARP,
        C = 10,
        C_SHARP
    };

    double time[12] = {0};
    for (guint i = 0; i < tones->len; i++)
        time[(melo_wind_fingering(wind, melo_tone_at(tones, i)->hz) % 12 + 12) % 12] +=
            weight_of(melo_tone_at(tones, i));
    if (time[C] > time[C_SHARP])
        return time[F] > time[F_SHARP] ? "C major" : "G major";
    return time[G_SHARP] > time[G] ? "A major" : "D major";
}

const char *melo_wind_tier_detail(const MeloWind *wind, const GArray *tones)
{
    const char *detail =
        melo_detail_set("clef=treble", "instrument-key", melo_wind_keys[1 + wind->bell % 12].id);
    detail = melo_detail_set_number(detail, "a4", wind->a4_hz, 1);
    detail = melo_detail_set_number(detail, "transpose", MELO_WIND_WRITTEN_BELL - wind->bell, 0);
    return melo_detail_set(detail, "key", written_key(wind, tones));
}

bool melo_wind_of_tier(const MeloTier *notes, MeloWind *wind)
{
    const double transpose = melo_detail_get_number(notes->detail, "transpose", 0),
                 a4_hz = melo_detail_get_number(notes->detail, "a4", 440);
    *wind = (MeloWind){MELO_WIND_WRITTEN_BELL - lround(CLAMP(transpose, -48, 48)), CLAMP(a4_hz, 220, 880)};
    return melo_detail_get(notes->detail, "instrument-key") != NULL;
}
