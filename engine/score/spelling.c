#include "score/spelling.h"

/* Nearer than this to the written pitch, a note is in tune for most ears, and gets no number. */
#define LEAST_SHOWN_CENTS 10
/* A note is a quarter-tone only when clearly so, not whenever it is nearer to one. */
#define QUARTER_TONE_CENTS 33

static const char by_fifths[] = "FCGDAEB";

static int modulo(int value, int period)
{
    return (value % period + period) % period;
}

MeloSpelling melo_spell_fifths(int fifths)
{
    return (MeloSpelling){modulo(4 * fifths, 7), 2 * (int)floor((fifths + 1) / 7.0)};
}

int melo_key_quarters(int fifths, int degree)
{
    const int order = modulo(2 * degree + 1, 7);
    return order < fifths ? 2 : 6 - order < -fifths ? -2 : 0;
}

int melo_clef_middle_degree(MeloClef clef)
{
    static const int degrees[] = {34, 22, 28, 26, 27, 34};
    return degrees[clef];
}

static double written_midi(const MeloSpeller *speller, double hz)
{
    const double midi = 69 + melo_cents(hz, speller->a4_hz) / 100 + speller->transpose;
    return CLAMP(midi, 14, 127);
}

MeloSpelling melo_spell(const MeloSpeller *speller, double hz)
{
    static const int semitones[7] = {0, 2, 4, 5, 7, 9, 11};
    if (hz <= 0 || speller->clef == MELO_CLEF_RHYTHM) {
        const int degree = melo_clef_middle_degree(speller->clef);
        return (MeloSpelling){degree, melo_key_quarters(speller->fifths, degree)};
    }
    const double midi = written_midi(speller, hz);
    const int nearest = (int)lround(midi), flattest = CLAMP(speller->fifths - 3, -8, 1);
    MeloSpelling spelling = melo_spell_fifths(flattest + modulo(7 * nearest - flattest, 12));
    spelling.degree += 7 * ((nearest - semitones[spelling.degree] - spelling.quarters / 2) / 12 - 1);
    double cents = 100 * (midi - nearest);
    if (speller->uses_quarters && fabs(cents) > QUARTER_TONE_CENTS)
        spelling.quarters += cents > 0 ? 1 : -1;
    if (speller->uses_cents && fabs(cents) >= LEAST_SHOWN_CENTS)
        spelling.cents = (int)lround(cents);
    return spelling;
}

static bool parse_key(const char *text, MeloSpeller *speller)
{
    static const struct {
        const char *name;
        int fifths;
    } modes[] = {{"major", 0},  {"minor", -3},      {"ionian", 0},   {"dorian", -2}, {"phrygian", -4},
                 {"lydian", 1}, {"mixolydian", -1}, {"aeolian", -3}, {"locrian", -5}};

    const char *letter = melo_is_blank(text) ? NULL : strchr(by_fifths, g_ascii_toupper(*text));
    if (!letter)
        return false;
    const char *rest = text + 1;
    const int accidental =
        (*rest == '#' || g_str_has_prefix(rest, "♯")) - (*rest == 'b' || g_str_has_prefix(rest, "♭"));
    rest = accidental ? g_utf8_next_char(rest) : rest;
    rest += strspn(rest, " ");
    for (gsize i = 0; i < G_N_ELEMENTS(modes); i++) {
        const int tonic = (int)(letter - by_fifths) - 1 + 7 * accidental;
        if (g_ascii_strncasecmp(g_str_equal(rest, "m") ? "min"
                                : *rest                ? rest
                                                       : "maj",
                                modes[i].name, 3) != 0 ||
            abs(tonic + modes[i].fifths) > 7)
            continue;
        speller->tonic_fifths = tonic;
        speller->fifths = tonic + modes[i].fifths;
        speller->mode = modes[i].name;
        return true;
    }
    return false;
}

/* The signature that leaves the fewest accidentals; each sharp or flat in it must earn its place. */
static int fit_signature(const int counts[12], int total)
{
    int best = 0;
    double most = -1;
    for (int fifths = -5; fifths <= 5; fifths++) {
        double held = -0.015 * total * abs(fifths);
        for (int note = fifths - 1; note <= fifths + 5; note++)
            held += counts[modulo(7 * note, 12)];
        if (held > most) {
            most = held;
            best = fifths;
        }
    }
    return best;
}

static MeloClef choose_clef(const MeloTier *tier, double mean_midi)
{
    static const char *const names[] = {"treble", "bass", "alto", "tenor", "treble_8"};
    for (gsize i = 0; i < G_N_ELEMENTS(names); i++)
        if (g_strcmp0(melo_detail_get(tier->detail, "clef"), names[i]) == 0)
            return (MeloClef)i;
    return mean_midi >= 62 ? MELO_CLEF_TREBLE : mean_midi >= 55 ? MELO_CLEF_TREBLE_8 : MELO_CLEF_BASS;
}

MeloSpeller melo_speller_for(const MeloScore *score, const MeloTier *tier)
{
    enum {
        SAMPLE = 1000
    };

    const MeloTuning *tuning = &score->document->tuning;
    const double transpose = melo_detail_get_number(tier->detail, "transpose", 0);
    const double tuned_hz = melo_hz(remainder(melo_cents(tuning->reference_hz, 440), 100), 440);
    const double a4_hz =
        tuning->reference_hz == 440 ? melo_detail_get_number(tier->detail, "a4", 440) : tuned_hz;
    const bool is_tempered = tuning->scale->count == 12 && tuning->scale == melo_scale_equal(12);
    MeloSpeller speller = {MELO_CLEF_RHYTHM, .transpose = (int)CLAMP(transpose, -48, 48),
                           .a4_hz = CLAMP(a4_hz, 220, 880),
                           .uses_quarters = melo_score_option_is(score, "microtones", "accidentals"),
                           .uses_cents = melo_score_option_is(score, "microtones", "cents") ||
                                         (melo_score_option_is(score, "microtones", "auto") && !is_tempered)};
    /* The whole tier decides, so that every excerpt and every view of it agrees. */
    const gsize count = tier->kind == MELO_TIER_NOTES ? melo_events_count(tier->events) : 0;
    int counts[12] = {0}, total = 0;
    double sum = 0;
    for (gsize i = 0; i < count; i += 1 + count / SAMPLE) {
        const double hz = melo_events_at(tier->events, i)->hz;
        if (hz > 0) {
            counts[lround(written_midi(&speller, hz)) % 12]++;
            sum += written_midi(&speller, hz);
            total++;
        }
    }
    if (!total)
        return speller;
    speller.clef = choose_clef(tier, sum / total);
    /* A drone and its overblown notes are in no key. */
    if (!parse_key(melo_detail_get(tier->detail, "key"), &speller) &&
        !g_str_equal(tier->profile, "didjeridu"))
        speller.fifths = speller.tonic_fifths = fit_signature(counts, total);
    return speller;
}
