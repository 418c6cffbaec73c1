#include "analysis/didjeridu/drone-notes.h"

#include "analysis/didjeridu/didjeridu.h"
#include "analysis/didjeridu/drone-frames.h"
#include "base/detail.h"
#include "dsp/statistics.h"

enum {
    SHORTEST_FRAMES = 8, /* the quickest tonguing */
    SNAP_FRAMES = 10,    /* a pulse this near a change of sound is that change */
    RISE_FRAMES = 5,
    LEAST_PHRASE_FRAMES = 50, /* of clear drone, in the phrases within a rest of each other */
    REST_FRAMES = 400,
    SETTLING_FRAMES = 50,
    CURVE_STEP = 2,
    CURVE_REACH = 6, /* the median outlasts a stick's ring */
};

/* Where the sound changes anyway, a faint pulse is enough to place the change. */
#define LEAST_PULSE 0.3f
/* In log odds, summed over frames: a sound must be clear for some 60 ms to be worth two changes. */
#define CHANGE_COST 8.0f
/* A note that starts with a smaller rise than this was found by its inflection. */
#define LEAST_RISE_DB 2.0

typedef enum {
    REST,
    DRONE,
    TOOT,
    CALL,
    SOUNDS
} Sound;

static const char *const labels[SOUNDS] = {NULL, MELO_DRONE_LABEL, MELO_TOOT_LABEL, MELO_CALL_LABEL};

static float value_at(const MeloCurve *frames, gsize frame, MeloDroneColumn column)
{
    return melo_curve_row(frames, frame)[column];
}

static float chance_of(const MeloCurve *frames, gsize frame, Sound sound)
{
    const float *row = melo_curve_row(frames, frame), blown = row[MELO_DRONE_SOUNDING],
                low = blown * (1 - row[MELO_DRONE_TOOT]);
    const float chances[SOUNDS] = {1 - blown, low * (1 - row[MELO_DRONE_CALL]), blown - low,
                                   low * row[MELO_DRONE_CALL]};
    return chances[sound];
}

/* The likeliest sound of each frame, when every change has a cost. */
static guint8 *likeliest_sounds(const MeloCurve *frames)
{
    g_autofree guint8 *came_from = g_new(guint8, frames->frames * SOUNDS);
    guint8 *sounds = g_new0(guint8, frames->frames + 1);
    float scores[SOUNDS] = {0};
    for (gsize i = 0; i < frames->frames; i++) {
        const gsize best = melo_index_of_max(scores, SOUNDS);
        const float top = scores[best];
        for (Sound s = 0; s < SOUNDS; s++) {
            came_from[i * SOUNDS + s] = scores[s] - top < -CHANGE_COST ? best : s;
            scores[s] = fmaxf(scores[s] - top, -CHANGE_COST) + logf(chance_of(frames, i, s) + 0.01f);
        }
    }
    guint8 sound = melo_index_of_max(scores, SOUNDS);
    for (gsize i = frames->frames; i-- > 0; sound = came_from[i * SOUNDS + sound])
        sounds[i] = sound;
    return sounds;
}

/* A toot, a call or a scrap of drone with no clear drone near it is a singer. */
static void drop_strays(const MeloCurve *frames, guint8 *sounds)
{
    for (gsize first = 0, end; first < frames->frames; first = end) {
        gsize clear = 0;
        end = first + 1;
        for (gsize i = first; sounds[first] != REST && i < MIN(frames->frames, end + REST_FRAMES); i++) {
            end = sounds[i] != REST ? i + 1 : end;
            clear += sounds[i] == DRONE && value_at(frames, i, MELO_DRONE_SOUNDING) > 0.9f;
        }
        if (clear < LEAST_PHRASE_FRAMES)
            memset(sounds + first, REST, end - first);
    }
}

static gsize strongest_pulse(const MeloCurve *frames, gsize frame, gsize reach)
{
    gsize best = frame - MIN(frame, reach);
    for (gsize i = best; i < MIN(frames->frames, frame + reach + 1); i++)
        if (value_at(frames, i, MELO_DRONE_PULSE) > value_at(frames, best, MELO_DRONE_PULSE))
            best = i;
    return best;
}

static bool is_pulse(const MeloCurve *frames, gsize frame, double least_chance)
{
    return value_at(frames, frame, MELO_DRONE_PULSE) >= least_chance &&
           strongest_pulse(frames, frame, SHORTEST_FRAMES) == frame;
}

static float quantile_of(const MeloCurve *frames, gsize first, gsize end, MeloDroneColumn column, double q)
{
    g_autofree float *values = g_new(float, end - first + 1);
    gsize count = 0;
    for (gsize i = first; i < MIN(end, frames->frames); i++)
        if (value_at(frames, i, column) > 0)
            values[count++] = value_at(frames, i, column);
    return melo_quantile(values, count, q);
}

/* Lips take a moment to settle, and the network doubts them meanwhile: a phrase reaches back for as long as
 * the drone's harmonics keep half their level. */
static void reach_back(const MeloCurve *frames, guint8 *sounds)
{
    for (gsize first = 1; first < frames->frames; first++) {
        if (sounds[first - 1] != REST || sounds[first] != DRONE)
            continue;
        const float least = quantile_of(frames, first, first + SETTLING_FRAMES, MELO_DRONE_LEVEL, 0.5) / 2;
        for (gsize i = first; i-- > first - MIN(first, SETTLING_FRAMES) && sounds[i] == REST &&
                              value_at(frames, i, MELO_DRONE_LEVEL) > least;)
            sounds[i] = DRONE;
    }
}

static MeloDroneColumn pitch_column(Sound sound)
{
    return sound == TOOT ? MELO_DRONE_TOOT_HZ : MELO_DRONE_HZ;
}

/* Its chance as each of the sounds, were it a note at all. */
static void add_readings(const MeloCurve *frames, gsize first, gsize end, Sound sound, MeloEvent *note)
{
    float chances[SOUNDS] = {0};
    for (gsize i = first; i < end; i++)
        for (Sound s = DRONE; s < SOUNDS; s++)
            chances[s] += chance_of(frames, i, s) / (end - first);
    const double start_chance = note->confidence;
    note->confidence *= chances[sound];
    chances[sound] = chances[REST] = -1;
    for (int r = 0; r < 2; r++) {
        const Sound other = melo_index_of_max(chances, SOUNDS);
        note->readings[r] =
            (MeloReading){labels[other], quantile_of(frames, first, end, pitch_column(other), 0.5),
                          start_chance * chances[other]};
        chances[other] = -1;
    }
}

static void add_note(const MeloCurve *frames, gsize first, gsize end, Sound sound, double start_chance,
                     GArray *notes)
{
    MeloEvent note = {.start_us = melo_curve_time(frames, first),
                      .end_us = melo_curve_time(frames, end),
                      .label = labels[sound],
                      .hz = quantile_of(frames, first, end, pitch_column(sound), 0.5),
                      .confidence = start_chance};
    if (note.hz <= 0)
        return;
    add_readings(frames, first, end, sound, &note);
    const double before =
                     quantile_of(frames, first - MIN(first, RISE_FRAMES), first + 1, MELO_DRONE_LEVEL, 0),
                 after = quantile_of(frames, first, first + RISE_FRAMES + 1, MELO_DRONE_LEVEL, 1),
                 level = sound == TOOT ? 1 : quantile_of(frames, first, end, MELO_DRONE_LEVEL, 0.8);
    note.detail = melo_detail_set_number(NULL, "velocity", CLAMP(0.7 + 0.5 * log10(level + 1e-6), 0.1, 1), 2);
    if (sound == DRONE && first > 0 && 20 * log10((after + 1e-6) / (before + 1e-6)) < LEAST_RISE_DB)
        note.detail = melo_detail_set(note.detail, "onset", "inflection");
    g_array_append_val(notes, note);
}

/* The pulse at a change of sound places it better than the change does. */
static gsize placed(const MeloCurve *frames, gsize change, Sound next)
{
    const gsize pulse = strongest_pulse(frames, change, SNAP_FRAMES);
    return next != REST && value_at(frames, pulse, MELO_DRONE_PULSE) >= LEAST_PULSE ? pulse : change;
}

void melo_drone_notes(const MeloCurve *frames, double least_chance, GArray *notes)
{
    g_autofree guint8 *sounds = likeliest_sounds(frames);
    drop_strays(frames, sounds);
    reach_back(frames, sounds);
    for (gsize change = 0, next, first = placed(frames, 0, sounds[0]); change < frames->frames;
         change = next) {
        const Sound sound = sounds[change];
        for (next = change; next < frames->frames && sounds[next] == sound;)
            next++;
        const gsize end = MAX(first, placed(frames, next, sounds[next]));
        double chance = 1;
        for (gsize i = first + SHORTEST_FRAMES; sound != REST && i + SHORTEST_FRAMES <= end; i++)
            if (i >= first + SHORTEST_FRAMES && is_pulse(frames, i, least_chance)) {
                add_note(frames, first, i, sound, chance, notes);
                first = i;
                chance = value_at(frames, i, MELO_DRONE_PULSE);
            }
        if (sound != REST && end - first < SHORTEST_FRAMES / 2)
            continue;
        if (sound != REST)
            add_note(frames, first, end, sound, chance, notes);
        first = end;
    }
}

MeloCurve *melo_inflection_curve(const MeloCurve *frames, const GArray *notes, MeloTime from_us,
                                 MeloTime to_us)
{
    const gsize origin = melo_curve_frame(frames, from_us),
                count = (melo_curve_frame(frames, to_us) - origin) / CURVE_STEP + 1;
    MeloCurve *curve = melo_curve_new(MELO_INFLECTION_CURVE, melo_curve_time(frames, origin),
                                      CURVE_STEP * frames->hop_us, count, MELO_INFLECTION_COLUMNS);
    curve->detail =
        melo_detail_set(melo_detail_set(NULL, "columns", "pitch,low resonance,high resonance"), "unit", "Hz");
    for (guint n = 0; n < notes->len; n++) {
        const MeloEvent *note = melo_event_array_at(notes, n);
        for (gsize i = melo_curve_frame(curve, note->start_us); i < melo_curve_frame(curve, note->end_us);
             i++) {
            const gsize frame = origin + i * CURVE_STEP, first = frame - MIN(frame, CURVE_REACH),
                        end = frame + CURVE_REACH + 1;
            const bool is_toot = g_str_equal(note->label, MELO_TOOT_LABEL);
            float *row = melo_curve_row(curve, i);
            row[MELO_INFLECTION_PITCH] =
                quantile_of(frames, first, end, pitch_column(is_toot ? TOOT : DRONE), 0.5);
            if (is_toot)
                continue;
            row[MELO_INFLECTION_LOW_RESONANCE] =
                quantile_of(frames, first, end, MELO_DRONE_LOW_RESONANCE_HZ, 0.5);
            row[MELO_INFLECTION_HIGH_RESONANCE] =
                quantile_of(frames, first, end, MELO_DRONE_HIGH_RESONANCE_HZ, 0.5);
        }
    }
    return curve;
}
