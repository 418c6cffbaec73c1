/* An event is a plain value: copy it freely. Its text is interned, so nobody owns or frees it. */
#pragma once

#include "base/base.h"

/* Stable for the life of a document, and unique among its tiers and events. 0 is none. */
typedef guint32 MeloId;

typedef enum {
    MELO_ORIGIN_MACHINE,
    MELO_ORIGIN_HAND,
    MELO_ORIGIN_IMPORT
} MeloOrigin;

enum {
    MELO_MAX_READINGS = 3
};

/* A machine event below this confidence is doubtful, and waits in the review queue. */
#define MELO_DOUBTFUL_BELOW 0.7

/* Another way to hear an event. One with no label and no pitch is an empty slot. */
typedef struct {
    const char *label;
    double hz;
    double confidence;
} MeloReading;

typedef struct {
    MeloId id;
    MeloId anchor; /* the event of the parent tier that this one belongs to, as a syllable to its note */
    MeloTime start_us, end_us; /* equal for a point */
    const char *label;         /* empty on a note that takes its name from the tuning */
    double hz;                 /* the pitch that sounded, or 0 */
    double confidence;         /* the chance, from 0 to 1, that it is right */
    MeloOrigin origin;
    const char *detail; /* see base/detail.h */
    const char *comment;
    MeloReading readings[MELO_MAX_READINGS]; /* likeliest first */
} MeloEvent;

const char *melo_origin_name(MeloOrigin origin);
bool melo_origin_parse(const char *name, MeloOrigin *origin);

/* Interns the text and brings the numbers into range, as storing an event does. */
void melo_event_normalise(MeloEvent *event);
bool melo_event_equal(const MeloEvent *a, const MeloEvent *b);
/* Time order: by start, then pitch, end and id. */
int melo_event_compare(const MeloEvent *a, const MeloEvent *b);

static inline bool melo_reading_is_set(const MeloReading *reading)
{
    return !melo_is_blank(reading->label) || reading->hz > 0;
}

static inline bool melo_event_is_doubtful(const MeloEvent *event)
{
    return event->origin == MELO_ORIGIN_MACHINE && event->confidence < MELO_DOUBTFUL_BELOW;
}

static inline MeloTime melo_event_length(const MeloEvent *event)
{
    return event->end_us - event->start_us;
}

/* Negative by the size of the gap when they do not meet. */
static inline MeloTime melo_event_overlap(const MeloEvent *a, const MeloEvent *b)
{
    return MIN(a->end_us, b->end_us) - MAX(a->start_us, b->start_us);
}

static inline GArray *melo_event_array_new(void)
{
    return g_array_new(FALSE, TRUE, sizeof(MeloEvent));
}

static inline MeloEvent *melo_event_array_at(const GArray *events, gsize index)
{
    return &g_array_index(events, MeloEvent, index);
}
