#include "document/events.h"

/* Balances what an edit copies: one chunk of events, and one slot for each chunk. */
enum {
    CHUNK_EVENTS = 128
};

typedef struct {
    gatomicrefcount refs;
    guint count, doubtful;
    MeloId least_id, most_id; /* ids mostly rise with time, so a search by id skips most chunks */
    MeloTime end_us;
    MeloEvent events[CHUNK_EVENTS];
} Chunk;

typedef struct {
    Chunk *chunk;
    gsize first;       /* the index of the chunk's first event */
    MeloTime reach_us; /* the latest end in this chunk and those before it */
} Slot;

struct MeloEvents {
    GArray *slots;
    gsize count;
};

static Slot *slot_at(const MeloEvents *events, guint index)
{
    return &g_array_index(events->slots, Slot, index);
}

static void chunk_summarise(Chunk *chunk)
{
    chunk->doubtful = chunk->most_id = 0;
    chunk->least_id = G_MAXUINT32;
    chunk->end_us = 0;
    for (const MeloEvent *event = chunk->events; event < chunk->events + chunk->count; event++) {
        chunk->doubtful += melo_event_is_doubtful(event);
        chunk->least_id = MIN(chunk->least_id, event->id);
        chunk->most_id = MAX(chunk->most_id, event->id);
        chunk->end_us = MAX(chunk->end_us, event->end_us);
    }
}

static Chunk *chunk_new(const MeloEvent *events, guint count)
{
    Chunk *chunk = g_new(Chunk, 1);
    g_atomic_ref_count_init(&chunk->refs);
    chunk->count = count;
    memcpy(chunk->events, events, count * sizeof *events);
    chunk_summarise(chunk);
    return chunk;
}

static void slot_clear(gpointer data)
{
    Slot *slot = data;
    if (g_atomic_ref_count_dec(&slot->chunk->refs))
        g_free(slot->chunk);
}

static Chunk *own_chunk(Slot *slot)
{
    if (!g_atomic_ref_count_compare(&slot->chunk->refs, 1)) {
        Chunk *copy = chunk_new(slot->chunk->events, slot->chunk->count);
        slot_clear(slot);
        slot->chunk = copy;
    }
    return slot->chunk;
}

static void reindex_from(MeloEvents *events, guint index)
{
    for (; index < events->slots->len; index++) {
        Slot *slot = slot_at(events, index);
        slot->first = index ? slot[-1].first + slot[-1].chunk->count : 0;
        slot->reach_us = MAX(slot->chunk->end_us, index ? slot[-1].reach_us : 0);
    }
}

static guint slot_holding(const MeloEvents *events, gsize index)
{
    guint low = 0, high = events->slots->len - 1;
    while (low < high) {
        const guint middle = (low + high + 1) / 2;
        if (slot_at(events, middle)->first <= index)
            low = middle;
        else
            high = middle - 1;
    }
    return low;
}

/* The index of the first event that does not sort before `probe`. */
static gsize position_of(const MeloEvents *events, const MeloEvent *probe)
{
    gsize low = 0, high = events->count;
    if (high && melo_event_compare(melo_events_at(events, high - 1), probe) < 0)
        return high;
    while (low < high) {
        const gsize middle = (low + high) / 2;
        if (melo_event_compare(melo_events_at(events, middle), probe) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

MeloEvents *melo_events_new(void)
{
    MeloEvents *events = g_new0(MeloEvents, 1);
    events->slots = g_array_new(FALSE, FALSE, sizeof(Slot));
    g_array_set_clear_func(events->slots, slot_clear);
    return events;
}

MeloEvents *melo_events_copy(const MeloEvents *events)
{
    MeloEvents *copy = melo_events_new();
    g_array_append_vals(copy->slots, events->slots->data, events->slots->len);
    copy->count = events->count;
    for (guint i = 0; i < copy->slots->len; i++)
        g_atomic_ref_count_inc(&slot_at(copy, i)->chunk->refs);
    return copy;
}

void melo_events_free(MeloEvents *events)
{
    g_array_unref(events->slots);
    g_free(events);
}

gsize melo_events_count(const MeloEvents *events)
{
    return events->count;
}

gsize melo_events_count_doubtful(const MeloEvents *events)
{
    gsize count = 0;
    for (guint i = 0; i < events->slots->len; i++)
        count += slot_at(events, i)->chunk->doubtful;
    return count;
}

const MeloEvent *melo_events_at(const MeloEvents *events, gsize index)
{
    if (index >= events->count)
        return NULL;
    const Slot *slot = slot_at(events, slot_holding(events, index));
    return &slot->chunk->events[index - slot->first];
}

const MeloEvent *melo_events_find(const MeloEvents *events, MeloId id, gsize *index)
{
    for (guint i = 0; i < events->slots->len; i++) {
        const Slot *slot = slot_at(events, i);
        if (id < slot->chunk->least_id || id > slot->chunk->most_id)
            continue;
        for (guint j = 0; j < slot->chunk->count; j++)
            if (slot->chunk->events[j].id == id) {
                if (index)
                    *index = slot->first + j;
                return &slot->chunk->events[j];
            }
    }
    return NULL;
}

gsize melo_events_first_from(const MeloEvents *events, MeloTime time_us)
{
    return position_of(events, &(MeloEvent){.start_us = time_us, .hz = -1});
}

gsize melo_events_first_reaching(const MeloEvents *events, MeloTime time_us)
{
    guint low = 0, high = events->slots->len;
    while (low < high) {
        const guint middle = (low + high) / 2;
        if (slot_at(events, middle)->reach_us < time_us)
            low = middle + 1;
        else
            high = middle;
    }
    if (low == events->slots->len)
        return events->count;
    const Slot *slot = slot_at(events, low);
    guint inside = 0;
    while (slot->chunk->events[inside].end_us < time_us)
        inside++;
    return slot->first + inside;
}

const MeloEvent *melo_events_nearest(const MeloEvents *events, MeloTime time_us)
{
    const gsize index = melo_events_first_from(events, time_us);
    const MeloEvent *after = melo_events_at(events, index), *before = melo_events_at(events, index - 1);
    if (!after || !before)
        return after ? after : before;
    return after->start_us - time_us < time_us - before->start_us ? after : before;
}

MeloTime melo_events_end(const MeloEvents *events)
{
    return events->count ? slot_at(events, events->slots->len - 1)->reach_us : 0;
}

static void add_chunk(MeloEvents *events, guint index, const MeloEvent *content, guint count)
{
    const Slot slot = {.chunk = chunk_new(content, count)};
    g_array_insert_val(events->slots, index, slot);
}

static void insert_in_chunk(MeloEvents *events, guint index, guint inside, const MeloEvent *event)
{
    Chunk *chunk = own_chunk(slot_at(events, index));
    if (chunk->count == CHUNK_EVENTS) {
        const guint half = CHUNK_EVENTS / 2;
        add_chunk(events, index + 1, chunk->events + half, half);
        chunk->count = half;
        chunk_summarise(chunk);
        if (inside > half) {
            chunk = slot_at(events, index + 1)->chunk;
            inside -= half;
        }
    }
    memmove(chunk->events + inside + 1, chunk->events + inside, (chunk->count++ - inside) * sizeof *event);
    chunk->events[inside] = *event;
    chunk_summarise(chunk);
}

void melo_events_insert(MeloEvents *events, const MeloEvent *event)
{
    MeloEvent stored = *event;
    melo_event_normalise(&stored);
    const gsize position = position_of(events, &stored);
    const guint index = events->count ? slot_holding(events, position) : 0;
    /* Appending starts a new chunk rather than halving a full one, so that long tiers stay packed. */
    if (!events->count || position - slot_at(events, index)->first == CHUNK_EVENTS)
        add_chunk(events, events->slots->len, &stored, 1);
    else
        insert_in_chunk(events, index, position - slot_at(events, index)->first, &stored);
    events->count++;
    reindex_from(events, index);
}

void melo_events_remove_at(MeloEvents *events, gsize index)
{
    g_return_if_fail(index < events->count);
    const guint holder = slot_holding(events, index);
    Slot *slot = slot_at(events, holder);
    if (slot->chunk->count == 1) {
        g_array_remove_index(events->slots, holder);
    } else {
        Chunk *chunk = own_chunk(slot);
        const gsize inside = index - slot->first;
        memmove(chunk->events + inside, chunk->events + inside + 1,
                (--chunk->count - inside) * sizeof(MeloEvent));
        chunk_summarise(chunk);
    }
    events->count--;
    reindex_from(events, holder);
}

bool melo_events_equal(const MeloEvents *a, const MeloEvents *b)
{
    if (a->count != b->count)
        return false;
    for (gsize i = 0; i < a->count;) {
        const Slot *x = slot_at(a, slot_holding(a, i)), *y = slot_at(b, slot_holding(b, i));
        if (x->chunk == y->chunk && x->first == y->first)
            i = x->first + x->chunk->count;
        else if (melo_event_equal(&x->chunk->events[i - x->first], &y->chunk->events[i - y->first]))
            i++;
        else
            return false;
    }
    return true;
}
