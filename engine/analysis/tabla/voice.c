#include "analysis/tabla/voice.h"

#include "analysis/tabla/timbre.h"
#include "base/text.h"

#define USUAL_VELOCITY 0.75
/* Velocities from 0 to 1 span this many decibels. */
#define VELOCITY_DECIBELS 36.0
#define DAMPING_SECONDS 0.012
/* A cut starts a little before its stroke, whose time is known to a few milliseconds. */
#define CUT_LEAD_US (3 * MELO_MS)

float melo_velocity_gain(double velocity)
{
    return pow(10, (CLAMP(velocity, 0, 1) - 1) * VELOCITY_DECIBELS / 20) * 1.3;
}

double melo_gain_velocity(double gain)
{
    return CLAMP(USUAL_VELOCITY + 20 * log10(gain + 1e-9) / VELOCITY_DECIBELS, 0.05, 1);
}

static const char *key_of(const char *kind, const char *name)
{
    const MeloBol bol = melo_bol_parse(name);
    return melo_intern_printf("%s-%s", kind, bol == MELO_BOL_NONE ? name : melo_bol_name(bol));
}

static const char *setting_of(const char *detail, const char *kind, const char *name)
{
    const char *value = melo_detail_get(detail, key_of(kind, name));
    return !value && melo_bol_parse(name) == MELO_BOL_TI ? melo_detail_get(detail, key_of(kind, "Te"))
                                                         : value;
}

const char *melo_tabla_sound_of(const char *tier_detail, const char *name)
{
    return setting_of(tier_detail, "sound", name);
}

void melo_tabla_clips(const char *tier_detail, const char *name, int rate,
                      const MeloClip *clips[MELO_HEAD_COUNT])
{
    const char *sound = melo_tabla_sound_of(tier_detail, name);
    const MeloBol bol = melo_bol_parse(sound ? sound : name);
    for (int head = 0; head < MELO_HEAD_COUNT; head++)
        clips[head] = melo_drum_stroke(
            bol, head, melo_detail_get_number(tier_detail, "dayan-hz", MELO_USUAL_DAYAN_HZ), rate);
    if (sound && bol == MELO_BOL_NONE && !g_str_equal(sound, "none"))
        clips[0] = melo_drum_sound(sound, rate, NULL);
}

/* The samples after which the next stroke on this head stops its ring. */
static gint64 damped_after(const MeloSounding *sounding, MeloHead head)
{
    const MeloEvent *event = sounding->event, *next;
    for (gsize i = melo_events_first_from(sounding->tier->events, event->start_us + 1);
         (next = melo_events_at(sounding->tier->events, i)) &&
         next->start_us < event->start_us + MELO_DRUM_RING_US;
         i++)
        if (melo_bol_strikes(melo_bol_parse(next->label), head))
            return melo_time_frame(next->start_us - event->start_us, sounding->rate);
    return G_MAXINT;
}

/* `samples` start where the sounding does. */
static void add_damped(const MeloSounding *sounding, const float *samples, gint64 count, float gain,
                       gint64 stop)
{
    const float fade = DAMPING_SECONDS * sounding->rate;
    for (gint64 i = 0; i < MIN(count, (gint64)sounding->count); i++)
        sounding->samples[i] += gain * samples[i] * CLAMP(1 - (sounding->first + i - stop) / fade, 0, 1);
}

static bool add_cut(const MeloSounding *sounding, const char *cut, double velocity)
{
    char *rest;
    const double from = g_ascii_strtod(cut, &rest), to = g_ascii_strtod(rest, NULL);
    if (!(from >= 0 && to > from && to < melo_seconds(MELO_TIME_MAX)))
        return false;
    const char *path = melo_detail_get(sounding->tier->detail, "cuts-from");
    const MeloClip *clip = path ? melo_drum_cut(path, melo_time(from), sounding->rate, NULL) : NULL;
    const gint64 length = melo_time_frame(MIN(melo_time(to - from), MELO_DRUM_RING_US), sounding->rate);
    if (path ? !clip : !sounding->source)
        return false;
    if (sounding->first >= length)
        return true;
    const MeloBol bol = melo_bol_parse(sounding->event->label);
    const gint64 stop =
        damped_after(sounding, melo_bol_strikes(bol, MELO_HEAD_BAYAN) ? MELO_HEAD_BAYAN : MELO_HEAD_DAYAN);
    g_autofree float *samples = clip ? NULL : g_new(float, sounding->count + 1);
    if (!clip)
        melo_source_read(sounding->source, sounding->rate,
                         melo_time_frame(melo_time(from), sounding->rate) + sounding->first, sounding->count,
                         samples);
    add_damped(sounding, clip ? clip->samples + sounding->first : samples, length - sounding->first,
               0.7f * melo_velocity_gain(velocity) / melo_velocity_gain(USUAL_VELOCITY),
               MIN(stop, length - (gint64)(DAMPING_SECONDS * sounding->rate)));
    return true;
}

bool melo_tabla_sound(const MeloSounding *sounding)
{
    if (sounding->tier->kind != MELO_TIER_STROKES)
        return false;
    const char *detail = sounding->tier->detail, *name = sounding->event->label,
               *cut = setting_of(detail, "cut", name);
    const bool mapped = melo_tabla_sound_of(detail, name) != NULL;
    const double velocity = melo_detail_get_number(sounding->event->detail, "velocity", USUAL_VELOCITY);
    if (cut && !mapped && add_cut(sounding, cut, velocity))
        return true;
    const MeloClip *clips[MELO_HEAD_COUNT];
    melo_tabla_clips(detail, name, sounding->rate, clips);
    for (int head = 0; head < MELO_HEAD_COUNT; head++)
        if (clips[head] && sounding->first < (gint64)clips[head]->count)
            add_damped(sounding, clips[head]->samples + sounding->first, clips[head]->count - sounding->first,
                       melo_velocity_gain(velocity), mapped ? G_MAXINT : damped_after(sounding, head));
    return clips[0] || clips[1] || mapped;
}

bool melo_tabla_set_sound(const char **tier_detail, const char *name, const char *sound, GError **error)
{
    g_autofree char *value = g_strstrip(g_strdup(sound ? sound : ""));
    if (g_ascii_strcasecmp(value, "none") == 0)
        memcpy(value, "none", sizeof "none");
    else if (*value && melo_bol_parse(value) == MELO_BOL_NONE &&
             !melo_drum_sound(value, MELO_TABLA_RATE, error))
        return false;
    g_autofree char *path = strchr(value, '.') ? g_canonicalize_filename(value, NULL) : NULL;
    *tier_detail = melo_detail_set(*tier_detail, key_of("sound", name), path ? path : *value ? value : NULL);
    return true;
}

bool melo_tabla_set_sounds(const char **tier_detail, const char *list, GError **error)
{
    g_auto(GStrv) pairs = g_strsplit(list ? list : "", ",", -1);
    for (char **pair = pairs; *pair; pair++) {
        g_auto(GStrv) sides = g_strsplit(g_strstrip(*pair), "=", 2);
        if (sides[0] && !sides[1])
            return melo_fail(error, MELO_ERROR_USAGE,
                             _("“%s” should be a bol and its sound, such as Dha=kick"), *pair);
        if (sides[0] && !melo_tabla_set_sound(tier_detail, g_strstrip(sides[0]), sides[1], error))
            return false;
    }
    return true;
}

const char *melo_tabla_choose_cuts(const char *tier_detail, const MeloTier *heard)
{
    const char *merits = NULL;
    const MeloEvent *event;
    for (gsize i = 0; (event = melo_events_at(heard->events, i)); i++) {
        const MeloEvent *before = melo_events_at(heard->events, i - 1),
                        *after = melo_events_at(heard->events, i + 1);
        const MeloTime room_us =
            MIN(MELO_DRUM_RING_US, after ? after->start_us - event->start_us : MELO_DRUM_RING_US / 2);
        const double quiet = before ? fmin(0.5, melo_seconds(event->start_us - before->start_us)) : 0.5,
                     merit = pow(event->origin == MELO_ORIGIN_MACHINE ? event->confidence : 1.1, 4) *
                             fmin(0.5, melo_seconds(room_us)) * sqrt(quiet);
        const MeloBol bol = melo_bol_as_heard(melo_bol_parse(event->label));
        const char *key = key_of("cut", bol == MELO_BOL_NONE ? event->label : melo_bol_name(bol));
        if (merit <= melo_detail_get_number(merits, key, 0) + 1e-5)
            continue;
        merits = melo_detail_set_number(merits, key, merit, 5);
        const MeloTime from_us = MAX(0, event->start_us - CUT_LEAD_US);
        tier_detail =
            melo_detail_set(tier_detail, key,
                            melo_intern_printf("%s %s", melo_number_text(melo_seconds(from_us), 4).text,
                                               melo_number_text(melo_seconds(from_us + room_us), 4).text));
    }
    return melo_detail_set(tier_detail, "dayan-hz", melo_detail_get(heard->detail, "dayan-hz"));
}

MeloId melo_tabla_add_mapped_notes(MeloDocument *draft, const MeloTier *bols)
{
    MeloId notes = 0;
    const MeloEvent *event;
    for (gsize i = 0; (event = melo_events_at(bols->events, i)); i++) {
        const char *sound = melo_tabla_sound_of(bols->detail, event->label);
        if (!sound || melo_drum_note(sound) < 0)
            continue;
        notes = notes ? notes : melo_document_add_tier(draft, "mapped notes", MELO_TIER_NOTES)->id;
        melo_document_add_event(
            draft, notes,
            &(MeloEvent){.start_us = event->start_us,
                         .end_us = MAX(event->end_us, event->start_us + 30 * MELO_MS),
                         .hz = melo_hz(100.0 * (melo_drum_note(sound) - 69), 440),
                         .confidence = event->confidence,
                         .origin = event->origin,
                         .detail =
                             melo_detail_set(NULL, "velocity", melo_detail_get(event->detail, "velocity"))});
    }
    return notes;
}
