#include "playback/synth.h"

#include "document/grid.h"

#define CLICK_US (40 * MELO_MS)
#define FADE_SECONDS 0.006
#define TONE_LEVEL 0.2

static void add_click(const MeloSounding *sounding, double hz)
{
    const gint64 length = melo_time_frame(CLICK_US, sounding->rate);
    for (gint64 i = 0; i < MIN((gint64)sounding->count, length - sounding->first); i++) {
        const double seconds = (double)(sounding->first + i) / sounding->rate;
        sounding->samples[i] += 0.45 * sin(2 * G_PI * hz * seconds) * exp(-seconds / 0.006);
    }
}

/* A few harmonics, so that a low note carries on small speakers. */
static void add_tone(const MeloSounding *sounding)
{
    const double hz = sounding->event->hz,
                 length = fmax(melo_seconds(melo_event_length(sounding->event)), 4 * FADE_SECONDS);
    if (hz > sounding->rate / 2.0)
        return;
    const double richness = 3 * hz < sounding->rate / 2.0;
    for (gsize i = 0; i < sounding->count; i++) {
        const double seconds = (double)(sounding->first + (gint64)i) / sounding->rate,
                     envelope = fmin(1, fmin(seconds, length - seconds) / FADE_SECONDS);
        if (envelope < 0)
            break;
        const double s = sin(2 * G_PI * hz * seconds), c = cos(2 * G_PI * hz * seconds);
        sounding->samples[i] +=
            TONE_LEVEL * envelope * s * (1 + richness * (0.7 * c + 0.15 * (3 - 4 * s * s)));
    }
}

/* The part of `whole`, whose `first` counts from the start of the recording, that follows `start_us`. */
static MeloSounding part_from(const MeloSounding *whole, MeloTime start_us)
{
    MeloSounding part = *whole;
    const gint64 offset = melo_time_frame(start_us, whole->rate) - whole->first,
                 skipped = CLAMP(offset, 0, (gint64)whole->count);
    part.first = MAX(0, -offset);
    part.count -= skipped;
    part.samples += skipped;
    return part;
}

static void add_tier(const MeloSounding *whole)
{
    const MeloTier *tier = whole->tier;
    const MeloProfile *profile = melo_profile_find(tier->profile);
    const MeloTime from_us = melo_frame_time(whole->first, whole->rate) -
                             MAX(CLICK_US, profile ? profile->ring_us : 0),
                   to_us = melo_frame_time(whole->first + (gint64)whole->count, whole->rate);
    const MeloEvent *event;
    for (gsize i = melo_events_first_reaching(tier->events, from_us);
         (event = melo_events_at(tier->events, i)) && event->start_us <= to_us; i++) {
        MeloSounding part = part_from(whole, event->start_us);
        part.event = event;
        if (event->end_us < from_us || (profile && profile->sound && profile->sound(&part)))
            continue;
        if (tier->kind == MELO_TIER_NOTES && event->hz > 0)
            add_tone(&part);
        else if (tier->kind == MELO_TIER_STROKES || tier->kind == MELO_TIER_POINTS ||
                 tier->kind == MELO_TIER_NOTES)
            add_click(&part, 2400);
        /* Beats are the metronome's, unless they are all there is to hear. */
        else if (tier->kind == MELO_TIER_BEATS &&
                 (tier->solo || melo_document_tier_count(whole->document) == 1))
            add_click(&part, 1200);
    }
}

void melo_synth_add(const MeloDocument *document, const MeloSource *source, int rate, gint64 first,
                    gsize count, float *samples)
{
    const MeloTier *tier;
    bool any_solo = false;
    for (guint i = 0; (tier = melo_document_tier_at(document, i)); i++)
        any_solo |= tier->solo;
    for (guint i = 0; (tier = melo_document_tier_at(document, i)); i++)
        if (!tier->hidden && (any_solo ? tier->solo : !tier->muted))
            add_tier(&(MeloSounding){document, tier, NULL, source, rate, first, count, samples});
}

void melo_synth_add_metronome(const MeloDocument *document, int rate, gint64 first, gsize count,
                              float *samples)
{
    g_autoptr(MeloGrid) grid = melo_grid_new(melo_grid_tier(document, NULL));
    if (!grid)
        return;
    const MeloSounding whole = {.rate = rate, .first = first, .count = count, .samples = samples};
    const MeloTime to_us = melo_frame_time(first + (gint64)count, rate);
    for (const MeloBeat *beat = melo_grid_beat(grid, melo_grid_position(grid, melo_frame_time(first, rate)));
         beat < grid->beats + grid->count && beat->time_us <= to_us; beat++) {
        const MeloSounding part = part_from(&whole, beat->time_us);
        add_click(&part, !beat->metre                                            ? 1000
                         : beat->place == 0                                      ? 2000
                         : melo_metre_division_at(beat->metre, beat->place) >= 0 ? 1500
                                                                                 : 1000);
    }
}
