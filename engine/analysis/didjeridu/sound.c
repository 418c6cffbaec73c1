/* The transcription as a drone and sticks. */
#include "analysis/didjeridu/didjeridu.h"

enum {
    MOST_HARMONICS = 40
};

/* Notes cross-fade over this long, so that a run of pulses is one unbroken drone. */
#define FADE_SECONDS 0.012
#define ACCENT_SECONDS 0.12
#define DRONE_LEVEL 0.13
#define STICK_LEVEL 0.4
#define USUAL_LOW_RESONANCE_HZ 500.0
#define USUAL_HIGH_RESONANCE_HZ 1600.0
#define SHAPE_SECONDS 0.02

/* The first modes of a free wooden bar. */
static void add_stick(const MeloSounding *sounding, double gain)
{
    static const struct {
        double hz, level, seconds;
    } modes[] = {{1850, 0.6, 0.016}, {2310, 0.25, 0.009}, {5100, 0.3, 0.004}};

    const gint64 count = MIN((gint64)sounding->count,
                             melo_time_frame(MELO_DIDJERIDU_RING_US, sounding->rate) - sounding->first);
    for (gsize m = 0; m < G_N_ELEMENTS(modes) && modes[m].hz < sounding->rate / 2.0; m++)
        for (gint64 i = 0; i < count; i++) {
            const double seconds = (double)(sounding->first + i) / sounding->rate;
            sounding->samples[i] += STICK_LEVEL * gain * modes[m].level *
                                    sin(2 * G_PI * modes[m].hz * seconds) * exp(-seconds / modes[m].seconds);
        }
}

static double resonance_gain(double hz, const float *row, MeloInflectionColumn column, double usual_hz)
{
    const double away = (hz / (row && row[column] > 0 ? row[column] : usual_hz) - 1) / 0.15;
    return 1 / (1 + away * away);
}

/* The harmonics' levels at one of the note's steps, with the mouth as the inflection curve has it. */
static void shape(const MeloSounding *sounding, gint64 step, bool is_toot, int harmonics, double *levels)
{
    const MeloCurve *curve = melo_document_curve(sounding->document, MELO_INFLECTION_CURVE);
    const gsize frame =
        curve ? melo_curve_frame(curve, sounding->event->start_us + melo_time(step * SHAPE_SECONDS)) : 0;
    const float *row = curve && curve->columns == MELO_INFLECTION_COLUMNS && frame < curve->frames
                           ? melo_curve_row(curve, frame)
                           : NULL;
    for (int h = 1; h <= harmonics; h++) {
        const double hz = h * sounding->event->hz,
                     mouth =
                         1.5 *
                             resonance_gain(hz, row, MELO_INFLECTION_LOW_RESONANCE, USUAL_LOW_RESONANCE_HZ) +
                         3 * resonance_gain(hz, row, MELO_INFLECTION_HIGH_RESONANCE, USUAL_HIGH_RESONANCE_HZ);
        levels[h - 1] = (h % 2 ? 1 : 0.4) * (is_toot ? 1.5 / (h * h) : (1 + mouth) * pow(h, -1.2));
    }
}

static void add_blown(const MeloSounding *sounding, double gain)
{
    const MeloEvent *note = sounding->event;
    const bool is_toot = g_ascii_strcasecmp(note->label, MELO_TOOT_LABEL) == 0,
               is_call = g_ascii_strcasecmp(note->label, MELO_CALL_LABEL) == 0;
    const double length = melo_seconds(melo_event_length(note));
    const int harmonics = MIN(MOST_HARMONICS, (int)(0.4 * sounding->rate / note->hz));
    double levels[2][MOST_HARMONICS] = {{0}};
    gint64 shaped = -1;
    for (gsize i = 0; i < sounding->count; i++) {
        const double seconds = (double)(sounding->first + (gint64)i) / sounding->rate,
                     fade = fmin(1, fmin(seconds, length + FADE_SECONDS - seconds) / FADE_SECONDS);
        const gint64 step = (gint64)(seconds / SHAPE_SECONDS);
        if (fade < 0)
            break;
        for (int side = 0; side < 2 && step != shaped; side++)
            shape(sounding, step + side, is_toot, harmonics, levels[side]);
        shaped = step;
        const double phase = 2 * G_PI * note->hz * seconds, twice_cosine = 2 * cos(phase),
                     along = seconds / SHAPE_SECONDS - step;
        double sum = 0, last = 0, sine = sin(phase);
        for (int h = 0; h < harmonics; h++) {
            const double next = twice_cosine * sine - last;
            sum += (levels[0][h] + along * (levels[1][h] - levels[0][h])) * sine;
            last = sine;
            sine = next;
        }
        /* The voice multiplies the lips' flow. Its own pitch is not transcribed, so any between harmonics
         * serves. */
        if (is_call)
            sum *= 0.8 + 0.7 * sin(5.4 * phase);
        sounding->samples[i] +=
            DRONE_LEVEL * gain * fade * (0.5 + 0.6 * exp(-seconds / ACCENT_SECONDS)) * sum;
    }
}

bool melo_didjeridu_sound(const MeloSounding *sounding)
{
    const double velocity = melo_detail_get_number(sounding->event->detail, "velocity", 0.7),
                 gain = 0.3 + CLAMP(velocity, 0, 1);
    if (sounding->tier->kind == MELO_TIER_STROKES)
        add_stick(sounding, gain);
    else if (sounding->tier->kind == MELO_TIER_NOTES && sounding->event->hz >= 1)
        add_blown(sounding, gain);
    else
        return false;
    return true;
}
