#include "analysis/karnatic/gamakas.h"

#include "analysis/karnatic/svara.h"

enum {
    MOST_TURNS = 64,
    LEAD_IN_FRAMES = 6,
    SLOWEST_SWING_FRAMES = 35,
    SHORTEST_SLIDE_FRAMES = 10,
    QUICK_FRAMES = 14
};

/* In semitones. These follow the gamakas' descriptions; no labelled set was to be had. */
#define LEAST_SWING 0.55f /* more than an unsteady voice wavers */
#define LEAST_SLIDE 2.6f  /* more than a step of the scale */
#define LEAST_TOUCH 0.9f
#define AT_THE_SVARA 0.7f
#define BREAK 2.5f /* in one frame, which is a slip of the tracker */

typedef struct {
    int count;
    int frame[MOST_TURNS + 1];
    float pitch[MOST_TURNS + 1]; /* from the svara's own */
} Turns;

static void add_turn(Turns *turns, const MeloMelody *melody, int frame, float place)
{
    turns->frame[turns->count] = frame;
    turns->pitch[turns->count++] = melody->semitones[frame] - place;
}

/* The longest part in which the pitch goes on without a break. */
static MeloStretch unbroken(const MeloMelody *melody, MeloStretch stretch)
{
    MeloStretch best = {stretch.first, stretch.first};
    for (int i = stretch.first, first = i; i < stretch.end; i++) {
        if (!melody->voiced[i])
            first = i + 1;
        else if (i > first && fabsf(melody->semitones[i] - melody->semitones[i - 1]) > BREAK)
            first = i;
        if (i + 1 - first > best.end - best.first)
            best = (MeloStretch){first, i + 1};
    }
    return best;
}

static void find_turns(const MeloMelody *melody, MeloStretch stretch, float place, Turns *turns)
{
    const float *pitch = melody->semitones;
    int low = stretch.first, high = stretch.first, direction = 0;
    for (int i = stretch.first; i < stretch.end && turns->count < MOST_TURNS; i++) {
        low = pitch[i] < pitch[low] ? i : low;
        high = pitch[i] > pitch[high] ? i : high;
        if (direction <= 0 && pitch[i] - pitch[low] > LEAST_SWING) {
            add_turn(turns, melody, low, place);
            direction = 1;
            high = i;
        } else if (direction >= 0 && pitch[high] - pitch[i] > LEAST_SWING) {
            add_turn(turns, melody, high, place);
            direction = -1;
            low = i;
        }
    }
    if (direction)
        add_turn(turns, melody, direction > 0 ? high : low, place);
}

/* The part of a swing in which the pitch is on its way, without any rest at either end. */
static MeloStretch moving(const MeloMelody *melody, const Turns *turns, int swing)
{
    MeloStretch part = {turns->frame[swing], turns->frame[swing + 1]};
    const float from = melody->semitones[part.first], to = melody->semitones[part.end],
                near = 0.08f * fabsf(to - from);
    while (fabsf(melody->semitones[part.first + 1] - from) < near)
        part.first++;
    while (fabsf(melody->semitones[part.end - 1] - to) < near)
        part.end--;
    return part;
}

static bool call(MeloEvent *gamaka, const MeloMelody *melody, const char *label, int first, int end,
                 double clarity)
{
    gamaka->label = label;
    gamaka->start_us = MAX(gamaka->start_us, melo_melody_time(melody, first));
    gamaka->end_us = CLAMP(melo_melody_time(melody, end), gamaka->start_us + MELO_LEAD_HOP_US,
                           MAX(gamaka->end_us, gamaka->start_us + MELO_LEAD_HOP_US));
    gamaka->confidence = MIN(clarity, 0.95);
    return true;
}

static bool find_kampita(const MeloMelody *melody, const Turns *turns, MeloEvent *gamaka)
{
    int first = 0, swings = 0;
    for (int i = 0, start = 0; i + 1 < turns->count; i++) {
        const MeloStretch part = moving(melody, turns, i);
        const float ratio =
            i > start
                ? fabsf((turns->pitch[i + 1] - turns->pitch[i]) / (turns->pitch[i] - turns->pitch[i - 1]))
                : 1;
        if (part.end - part.first > SLOWEST_SWING_FRAMES)
            start = i + 1;
        else if (ratio > 2.5f || ratio < 0.4f)
            start = i;
        if (i + 1 - start > swings) {
            first = start;
            swings = i + 1 - start;
        }
    }
    if (swings < 3)
        return false;
    float width = 0;
    for (int i = first; i < first + swings; i++)
        width += fabsf(turns->pitch[i + 1] - turns->pitch[i]) / (float)swings;
    const int from = moving(melody, turns, first).first, to = moving(melody, turns, first + swings - 1).end;
    const double swing_frames =
        (double)(turns->frame[first + swings - 1] - turns->frame[first + 1]) / (swings - 2);
    gamaka->detail =
        melo_detail_set_number(melo_detail_set_number(NULL, "rate", MELO_MELODY_RATE / (2 * swing_frames), 1),
                               "width", 100 * width, 0);
    return call(gamaka, melody, "kampita", from, to, 0.55 + 0.06 * swings + 0.05 * MIN(width, 2));
}

static bool find_jaru(const MeloMelody *melody, const Turns *turns, MeloEvent *gamaka)
{
    for (int i = 0; i + 1 < turns->count && i < 2; i++) {
        const MeloStretch part = moving(melody, turns, i);
        const float rise = turns->pitch[i + 1] - turns->pitch[i];
        if (fabsf(rise) < LEAST_SLIDE || fabsf(turns->pitch[i + 1]) > 2 * AT_THE_SVARA ||
            part.end - part.first < SHORTEST_SLIDE_FRAMES)
            continue;
        gamaka->detail = melo_detail_set_number(rise > 0 ? "direction=up" : "direction=down", "width",
                                                100 * fabsf(rise), 0);
        return call(gamaka, melody, "jaru", part.first, part.end, 0.55 + 0.06 * fabsf(rise));
    }
    return false;
}

/* A quick touch of another pitch: below on a repeated svara, above at the start, or above at the end. */
static bool find_touch(const MeloMelody *melody, const Turns *turns, MeloStretch svara, bool repeated,
                       MeloEvent *gamaka)
{
    for (int i = 1; i < turns->count; i++) {
        const MeloStretch in = moving(melody, turns, i - 1);
        const float touch = turns->pitch[i];
        const bool from_svara = fabsf(turns->pitch[i - 1]) < AT_THE_SVARA,
                   early = 5 * (in.end - svara.first) < 2 * (svara.end - svara.first);
        if (fabsf(touch) < LEAST_TOUCH || in.end - in.first > QUICK_FRAMES ||
            (touch > 0) != (touch > turns->pitch[i - 1]))
            continue;
        if (touch > 0 && from_svara && svara.end - in.end < QUICK_FRAMES && !early && i + 1 < turns->count)
            return call(gamaka, melody, "orikkai", in.first, svara.end, 0.72);
        if (!early || i + 1 == turns->count || fabsf(turns->pitch[i + 1]) > AT_THE_SVARA)
            continue;
        if (touch > 0 || (repeated && from_svara))
            return call(gamaka, melody, touch > 0 ? "nokku" : "sphurita", in.first,
                        moving(melody, turns, i).end, 0.72);
    }
    return false;
}

bool melo_find_gamaka(const MeloMelody *melody, const MeloEvent *before, const MeloEvent *svara,
                      MeloEvent *gamaka)
{
    if (svara->hz <= 0)
        return false;
    const MeloStretch own = melo_melody_stretch(melody, svara);
    const float place = (float)melo_cents(svara->hz, melody->tonic_hz) / 100;
    const bool repeated = before && svara->start_us - before->end_us < 100 * MELO_MS &&
                          melo_label_letter(before->label) == melo_label_letter(svara->label);
    Turns inner = {0}, led = {0};
    find_turns(melody, unbroken(melody, own), place, &inner);
    find_turns(melody,
               unbroken(melody, (MeloStretch){MAX(0, own.first - (repeated ? QUICK_FRAMES + LEAD_IN_FRAMES
                                                                           : LEAD_IN_FRAMES)),
                                              own.end}),
               place, &led);
    *gamaka = (MeloEvent){.anchor = svara->id, .start_us = svara->start_us, .end_us = svara->end_us};
    return find_kampita(melody, &inner, gamaka) || find_jaru(melody, &led, gamaka) ||
           find_touch(melody, &led, own, repeated, gamaka);
}
