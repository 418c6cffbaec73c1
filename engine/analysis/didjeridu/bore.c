#include "analysis/didjeridu/bore.h"

#include "analysis/didjeridu/didjeridu.h"
#include "dsp/statistics.h"

#define SOUND_METRES_PER_SECOND 346.0
/* From a pipe that narrows by a quarter to a horn; past these the estimate means nothing. */
#define LEAST_TAPER 0.75
#define MOST_TAPER 8.0
/* One recording may hold several instruments, so only notes this near are compared. */
#define NEAR_US (30 * MELO_SECOND)
/* Toots further above the lowest than this are on a higher resonance. */
#define SAME_TOOT_CENTS 200

enum {
    HALVINGS = 40
};

/* kL at a resonance, counted from 1. */
static double resonance_phase(double taper, int mode)
{
    double low = (mode - 1) * G_PI, high = mode * G_PI;
    for (int i = 0; i < HALVINGS; i++) {
        const double middle = (low + high) / 2;
        *(middle / tan(middle) > 1 - taper ? &low : &high) = middle;
    }
    return low;
}

static double toot_ratio(double taper)
{
    return resonance_phase(taper, 2) / resonance_phase(taper, 1);
}

bool melo_bore_from_pitches(double drone_hz, double toot_hz, MeloBore *bore)
{
    double low = LEAST_TAPER, high = MOST_TAPER;
    if (drone_hz <= 0 || toot_hz > drone_hz * toot_ratio(low) || toot_hz < drone_hz * toot_ratio(high))
        return false;
    for (int i = 0; i < HALVINGS; i++) {
        const double middle = (low + high) / 2;
        *(toot_ratio(middle) > toot_hz / drone_hz ? &low : &high) = middle;
    }
    *bore = (MeloBore){drone_hz, toot_hz,
                       resonance_phase(low, 1) * SOUND_METRES_PER_SECOND / (2 * G_PI * drone_hz), low};
    return true;
}

static bool is_a(const MeloEvent *note, const char *label)
{
    return note->hz > 0 && g_ascii_strcasecmp(note->label, label) == 0;
}

/* The median pitch of the notes so labelled near a time or, if `lowest`, of those near the lowest of them. */
static double usual_hz(const MeloEvents *notes, const char *label, MeloTime time_us, bool lowest)
{
    const gsize first = melo_events_first_reaching(notes, time_us - NEAR_US),
                end = melo_events_first_from(notes, time_us + NEAR_US);
    g_autofree float *pitches = g_new(float, end - first + 1);
    gsize count = 0;
    for (gsize i = first; i < end; i++)
        if (is_a(melo_events_at(notes, i), label))
            pitches[count++] = melo_events_at(notes, i)->hz;
    const double low_hz = melo_quantile(pitches, count, 0.2);
    while (lowest && count > 1 && melo_cents(pitches[count - 1], low_hz) > SAME_TOOT_CENTS)
        count--;
    return melo_quantile(pitches, count, 0.5);
}

static bool estimate_near(const MeloEvents *notes, MeloTime time_us, MeloBore *bore)
{
    return melo_bore_from_pitches(usual_hz(notes, MELO_DRONE_LABEL, time_us, false),
                                  usual_hz(notes, MELO_TOOT_LABEL, time_us, true), bore);
}

bool melo_bore_estimate(const MeloEvents *notes, MeloTime time_us, MeloBore *bore)
{
    const MeloEvent *note, *nearest = NULL;
    for (gsize i = 0; (note = melo_events_at(notes, i)); i++)
        if (is_a(note, MELO_TOOT_LABEL) &&
            (!nearest || llabs(note->start_us - time_us) < llabs(nearest->start_us - time_us)))
            nearest = note;
    return nearest && estimate_near(notes, nearest->start_us, bore);
}

void melo_bore_describe_toots(MeloDocument *document, MeloId tier_id)
{
    const MeloEvents *notes = melo_document_change_tier(document, tier_id)->events;
    for (gsize i = 0; i < melo_events_count(notes); i++) {
        MeloEvent note = *melo_events_at(notes, i);
        MeloBore bore;
        if (!is_a(&note, MELO_TOOT_LABEL) || !estimate_near(notes, note.start_us, &bore))
            continue;
        note.detail =
            melo_detail_set_number(melo_detail_set_number(note.detail, "bore-length", bore.length_metres, 2),
                                   "bore-taper", bore.taper, 1);
        melo_document_set_event(document, tier_id, &note);
    }
}
