#include "document/event.h"

static const char *const origin_names[] = {"machine", "hand", "import"};

const char *melo_origin_name(MeloOrigin origin)
{
    return origin_names[origin];
}

bool melo_origin_parse(const char *name, MeloOrigin *origin)
{
    for (gsize i = 0; name && i < G_N_ELEMENTS(origin_names); i++)
        if (g_ascii_strcasecmp(name, origin_names[i]) == 0) {
            *origin = (MeloOrigin)i;
            return true;
        }
    return false;
}

static const char *valid_text(const char *text)
{
    if (!text || g_utf8_validate(text, -1, NULL))
        return melo_intern(text);
    g_autofree char *mended = g_utf8_make_valid(text, -1);
    return melo_intern(mended);
}

/* Rounded to what a project stores, so that a saved document reopens equal. */
static double stored_number(double value, double most)
{
    return value > 0 ? round(MIN(value, most) * 1e6) / 1e6 : 0;
}

void melo_event_normalise(MeloEvent *event)
{
    const double most_hz = 1e6;
    event->start_us = CLAMP(event->start_us, 0, MELO_TIME_MAX);
    event->end_us = CLAMP(event->end_us, event->start_us, MELO_TIME_MAX);
    event->label = valid_text(event->label);
    event->detail = valid_text(event->detail);
    event->comment = valid_text(event->comment);
    event->hz = stored_number(event->hz, most_hz);
    event->confidence = stored_number(event->confidence, 1);
    int kept = 0;
    for (int i = 0; i < MELO_MAX_READINGS; i++) {
        const MeloReading given = event->readings[i];
        const MeloReading reading = {valid_text(given.label), stored_number(given.hz, most_hz),
                                     stored_number(given.confidence, 1)};
        if (melo_reading_is_set(&reading))
            event->readings[kept++] = reading;
    }
    while (kept < MELO_MAX_READINGS)
        event->readings[kept++] = (MeloReading){.label = melo_intern("")};
}

bool melo_event_equal(const MeloEvent *a, const MeloEvent *b)
{
    for (int i = 0; i < MELO_MAX_READINGS; i++) {
        const MeloReading *x = &a->readings[i], *y = &b->readings[i];
        if (x->label != y->label || x->hz != y->hz || x->confidence != y->confidence)
            return false;
    }
    return a->id == b->id && a->anchor == b->anchor && a->start_us == b->start_us && a->end_us == b->end_us &&
           a->label == b->label && a->hz == b->hz && a->confidence == b->confidence &&
           a->origin == b->origin && a->detail == b->detail && a->comment == b->comment;
}

int melo_event_compare(const MeloEvent *a, const MeloEvent *b)
{
    if (a->start_us != b->start_us)
        return a->start_us < b->start_us ? -1 : 1;
    if (a->hz != b->hz)
        return a->hz < b->hz ? -1 : 1;
    if (a->end_us != b->end_us)
        return a->end_us < b->end_us ? -1 : 1;
    return (a->id > b->id) - (a->id < b->id);
}
