#include "analysis/whistle/figures.h"

#include "dsp/statistics.h"

/* Tones further apart than this are not played as one gesture. */
#define JOINED_US (60 * MELO_MS)
/* The notes of a roll differ by less than this, though a strike drags them flat. */
#define SAME_CENTS 70
/* Longer than any inner note of the labelled rolls, and than the notes of a trill. */
#define LONGEST_INNER_SECONDS 0.25
#define LONGEST_TRILL_NOTE_SECONDS 0.1
/* From the labelled performances: the limits of a repeated note, of a roll's inner note and of its strike. */
#define SPLINTER_SECONDS 0.055
#define LONGEST_ROLLED_SECONDS 0.14
#define LONGEST_STRIKE_SECONDS 0.07
/* A plain change of note is over in less time than this, and tuning alone strays by less. */
#define SHORTEST_SLIDE_US (54 * MELO_MS)
#define LEAST_SLIDE_CENTS 55
#define ARRIVED_CENTS 20

static bool is_joined(const GArray *tones, guint index)
{
    return index > 0 && index < tones->len &&
           melo_tone_at(tones, index)->start_us - melo_tone_at(tones, index - 1)->end_us <= JOINED_US;
}

static float log_odds(float chance)
{
    return logf((chance + 0.01f) / (1.01f - chance));
}

/* Rounded from a logistic fit of rightness on a player held out of the training. */
static float confidence_of(const MeloTone *tone)
{
    const float kind_chance =
        tone->kind == MELO_TONE_NOTE
            ? tone->chances[MELO_TONE_NOTE]
            : tone->chances[tone->kind] + tone->chances[MELO_TONE_SHAKE] * (tone->kind != MELO_TONE_SHAKE);
    return melo_sigmoid(-1.8f + 1.1f * log_odds(tone->onset_chance) + 0.6f * log_odds(tone->pitch_chance) +
                        0.45f * log_odds(kind_chance));
}

static bool is_kind(const GArray *tones, guint index, MeloToneKind kind)
{
    return index < tones->len && melo_tone_at(tones, index)->kind == kind;
}

static bool same_pitch(const GArray *tones, guint a, guint b)
{
    return fabs(melo_cents(melo_tone_at(tones, a)->hz, melo_tone_at(tones, b)->hz)) < SAME_CENTS;
}

/* The wobble as a finger lifts after a strike can pass for one more start. */
static void join_splinters(GArray *tones)
{
    guint kept = 0;
    for (guint i = 0; i < tones->len; i++) {
        MeloTone *tone = melo_tone_at(tones, i), *next = tone + 1;
        const bool is_splinter =
            is_joined(tones, i + 1) && next->kind == tone->kind && next->onset_chance < 1 &&
            (tone->kind == MELO_TONE_STRIKE ||
             (tone->kind == MELO_TONE_NOTE && melo_tone_seconds(tone) < SPLINTER_SECONDS &&
              same_pitch(tones, i, i + 1)));
        if (is_splinter) {
            next->start_us = tone->start_us;
            next->onset_chance = MAX(next->onset_chance, tone->onset_chance);
        } else
            *melo_tone_at(tones, kept++) = *tone;
    }
    g_array_set_size(tones, kept);
}

static void rename_tone(MeloTone *tone, MeloToneKind kind)
{
    tone->chances[kind] = MAX(tone->chances[kind], 0.6f);
    tone->kind = kind;
}

/* A roll is always a cut and then a strike, though a poorly vented cut may not rise and a strike may
 * barely fall. Given either, the other is named by its place. */
static void complete_roll(GArray *tones, guint inner)
{
    MeloTone *note = melo_tone_at(tones, inner), *first = note - 1, *second = note + 1;
    if (note->kind != MELO_TONE_NOTE || second[1].kind != MELO_TONE_NOTE || !is_joined(tones, inner) ||
        !is_joined(tones, inner + 1) || !is_joined(tones, inner + 2) ||
        !same_pitch(tones, inner, inner + 2) || melo_tone_seconds(note) > LONGEST_ROLLED_SECONDS)
        return;
    const double rise = melo_cents(second->hz, note->hz);
    if (first->kind == MELO_TONE_STRIKE && second->kind == MELO_TONE_STRIKE)
        rename_tone(first, MELO_TONE_CUT);
    else if (first->kind == MELO_TONE_CUT && second->kind == MELO_TONE_NOTE &&
             melo_tone_seconds(second) < LONGEST_STRIKE_SECONDS && rise < 30 && rise > -250)
        rename_tone(second, MELO_TONE_STRIKE);
}

static bool is_brief_leap(const GArray *tones, guint index, const MeloTone *from)
{
    const MeloTone *tone = melo_tone_at(tones, index);
    return is_joined(tones, index) && is_joined(tones, index + 1) &&
           melo_tone_seconds(tone) < LONGEST_STRIKE_SECONDS && melo_cents(tone->hz, from->hz) > 250;
}

/* A crann's notes are as short as its cuts, and too few were labelled to learn from. A trill never leaps. */
static void complete_crann(GArray *tones, guint inner)
{
    MeloTone *note = melo_tone_at(tones, inner);
    if (!is_brief_leap(tones, inner - 1, note) || !is_brief_leap(tones, inner + 1, note) ||
        !same_pitch(tones, inner, inner + 2))
        return;
    rename_tone(note - 1, MELO_TONE_CUT);
    rename_tone(note, MELO_TONE_NOTE);
    rename_tone(note + 1, MELO_TONE_CUT);
    rename_tone(note + 2, MELO_TONE_NOTE);
}

void melo_wind_settle_tones(GArray *tones)
{
    for (guint i = 0; i < tones->len; i++)
        if (!is_joined(tones, i + 1))
            melo_tone_at(tones, i)->kind = MELO_TONE_NOTE;
    join_splinters(tones);
    for (guint i = 1; i + 2 < tones->len; i++) {
        complete_crann(tones, i);
        complete_roll(tones, i);
    }
    for (guint i = 0; i < tones->len; i++)
        melo_tone_at(tones, i)->confidence = confidence_of(melo_tone_at(tones, i));
}

/* Whether the note is followed by such a grace and then by itself again. */
static bool repeats_through(const GArray *tones, guint note, MeloToneKind grace)
{
    return is_kind(tones, note, MELO_TONE_NOTE) && is_kind(tones, note + 1, grace) &&
           is_kind(tones, note + 2, MELO_TONE_NOTE) && is_joined(tones, note + 1) &&
           same_pitch(tones, note, note + 2) &&
           melo_tone_seconds(melo_tone_at(tones, note)) < LONGEST_INNER_SECONDS;
}

/* Each of these gives the number of tones in a figure that starts at `first`, or 0. */

/* A cut on the beat starts a short roll, even after the same note: so 94 of 103 labelled ones have it. */
static guint roll_at(const GArray *tones, guint first, const MeloWind *wind)
{
    const bool is_rolled =
        repeats_through(tones, first, MELO_TONE_CUT) && repeats_through(tones, first + 2, MELO_TONE_STRIKE);
    return is_rolled && !melo_tone_at(tones, first + 2)->is_on_beat ? 5 : 0;
}

static guint short_roll_at(const GArray *tones, guint first, const MeloWind *wind)
{
    return is_kind(tones, first, MELO_TONE_CUT) && repeats_through(tones, first + 1, MELO_TONE_STRIKE) ? 4
                                                                                                       : 0;
}

/* Two cuts make a crann only on D and E, which cannot well be struck. Three make one anywhere. */
static guint crann_at(const GArray *tones, guint first, const MeloWind *wind)
{
    const guint leading = is_kind(tones, first, MELO_TONE_CUT), note = first + leading;
    guint repeats = 0;
    while (repeats + leading < 3 && repeats_through(tones, note + 2 * repeats, MELO_TONE_CUT))
        repeats++;
    if (repeats < 2)
        return 0;
    const int degree = melo_wind_fingering(wind, melo_tone_at(tones, note)->hz) % 12;
    return repeats + leading == 3 || degree == 0 || degree == 2 ? leading + 2 * repeats + 1 : 0;
}

/* Either a note shaken by two or more graces on its way to the next, or a quick alternation of two notes. */
static guint trill_at(const GArray *tones, guint first, const MeloWind *wind)
{
    if (!is_kind(tones, first, MELO_TONE_NOTE))
        return 0;
    guint shaken = first + 1, alternating = first + 1;
    bool has_shake = false;
    for (; is_joined(tones, shaken) && !is_kind(tones, shaken, MELO_TONE_NOTE); shaken++)
        has_shake |= is_kind(tones, shaken, MELO_TONE_SHAKE);
    while (is_joined(tones, alternating) &&
           melo_tone_seconds(melo_tone_at(tones, alternating)) < LONGEST_TRILL_NOTE_SECONDS &&
           !same_pitch(tones, alternating, alternating - 1) &&
           fabs(melo_cents(melo_tone_at(tones, alternating)->hz, melo_tone_at(tones, first)->hz)) < 350 &&
           (alternating < first + 2 || same_pitch(tones, alternating, alternating - 2)))
        alternating++;
    return alternating - first >= 5           ? alternating - first
           : has_shake && shaken - first >= 3 ? shaken - first
                                              : 0;
}

static guint triplet_at(const GArray *tones, guint first, const MeloWind *wind)
{
    float chance = 0;
    for (guint i = first; i < first + 3; i++) {
        if (!is_kind(tones, i, MELO_TONE_NOTE) || (i > first && !is_joined(tones, i)))
            return 0;
        chance += melo_tone_at(tones, i)->triplet_chance / 3;
    }
    const bool next_is_better =
        is_kind(tones, first + 3, MELO_TONE_NOTE) &&
        melo_tone_at(tones, first + 3)->triplet_chance > melo_tone_at(tones, first)->triplet_chance + 0.3f;
    return chance > 0.55f && !next_is_better ? 3 : 0;
}

static MeloFigure figure_over(const GArray *tones, guint first, guint count, MeloOrnament ornament)
{
    MeloFigure figure = {ornament, first + !is_kind(tones, first, MELO_TONE_NOTE),
                         melo_tone_at(tones, first)->start_us,
                         melo_tone_at(tones, first + count - 1)->end_us};
    for (guint i = first; i < first + count; i++)
        figure.confidence += (ornament == MELO_ORNAMENT_TRIPLET ? melo_tone_at(tones, i)->triplet_chance
                                                                : melo_tone_at(tones, i)->confidence) /
                             count;
    return figure;
}

static double cents_below(const MeloCurve *pitch, gsize frame, const MeloTone *note)
{
    return melo_curve_hz(pitch, frame) > 0 ? melo_cents(note->hz, melo_curve_hz(pitch, frame)) : 0;
}

/* A slide climbs to its note by small steps. The first frames still hear the tone before, and are passed
 * over. */
static void find_slide(const GArray *tones, guint index, const MeloCurve *pitch, GArray *figures)
{
    const MeloTone *note = melo_tone_at(tones, index);
    const gsize first = melo_curve_frame(pitch, note->start_us + 18 * MELO_MS),
                end = melo_curve_frame(pitch, note->end_us);
    if (first >= end)
        return;
    const double depth = cents_below(pitch, first, note);
    gsize t = first + 1;
    for (; t < end && cents_below(pitch, t, note) > ARRIVED_CENTS; t++)
        if (cents_below(pitch, t, note) > cents_below(pitch, t - 1, note) + 12)
            return;
    const MeloTime end_us = melo_curve_time(pitch, t);
    if (t >= end || depth < LEAST_SLIDE_CENTS || end_us - melo_curve_time(pitch, first) < SHORTEST_SLIDE_US ||
        cents_below(pitch, t - 1, note) > 0.7 * depth)
        return;
    const double clearness =
        MIN(1, depth / 100) * MIN(1, (double)(end_us - note->start_us) / (2 * SHORTEST_SLIDE_US));
    g_array_append_vals(figures,
                        &(MeloFigure){MELO_ORNAMENT_SLIDE, index, note->start_us, end_us,
                                      note->confidence * (0.4 + 0.5 * clearness), depth},
                        1);
}

GArray *melo_wind_find_figures(const GArray *tones, const MeloCurve *pitch, const MeloWind *wind)
{
    static const struct {
        MeloOrnament ornament;
        guint (*length_at)(const GArray *tones, guint first, const MeloWind *wind);
    } patterns[] = {{MELO_ORNAMENT_ROLL, roll_at},
                    {MELO_ORNAMENT_SHORT_ROLL, short_roll_at},
                    {MELO_ORNAMENT_CRANN, crann_at},
                    {MELO_ORNAMENT_TRILL, trill_at},
                    {MELO_ORNAMENT_TRIPLET, triplet_at}};

    GArray *figures = g_array_new(FALSE, TRUE, sizeof(MeloFigure));
    for (guint first = 0, count; first < tones->len; first += MAX(count, 1)) {
        count = 0;
        for (gsize i = 0; !count && i < G_N_ELEMENTS(patterns); i++)
            if ((count = patterns[i].length_at(tones, first, wind))) {
                const MeloFigure figure = figure_over(tones, first, count, patterns[i].ornament);
                g_array_append_val(figures, figure);
            }
    }
    for (guint i = 0; i < tones->len; i++)
        if (is_kind(tones, i, MELO_TONE_NOTE))
            find_slide(tones, i, pitch, figures);
    return figures;
}
