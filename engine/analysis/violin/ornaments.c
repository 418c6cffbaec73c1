/* Trills, slides and vibrato. */
#include "analysis/violin/notes.h"
#include "analysis/violin/vibrato.h"
#include "dsp/statistics.h"

enum {
    TRILL_NOTES = 5,
    SLOWEST_TRILL_FRAMES = 10, /* a note of 120 ms, quicker than the run of a reel */
    TOUCHING_FRAMES = 4,
    SLIDE_REACH = 30,
    SLIDE_FRAMES = 5 /* spent in the middle 70% of the way; a finger put down takes one or two */
};

#define HOP_US ((MeloTime)MELO_VIOLIN_HOP * MELO_SECOND / MELO_VIOLIN_RATE)
#define LEAST_SLIDE_CENTS 65
#define LEAST_TRILL_CENTS 50

static bool touch(const MeloViolinNote *earlier, const MeloViolinNote *later)
{
    return later->first > earlier->first &&
           ABS((gssize)later->first - (gssize)melo_violin_note_end(earlier)) <= TOUCHING_FRAMES;
}

/* The note that carries a trill on from `index`, going back to `back_hz` unless that is 0; or 0. */
static guint next_of_trill(const GArray *notes, guint index, float back_hz)
{
    const MeloViolinNote *note = melo_violin_note_at(notes, index);
    for (guint j = index + 1; j < MIN(notes->len, index + 4); j++) {
        const MeloViolinNote *next = melo_violin_note_at(notes, j);
        const double cents = fabs(melo_cents(next->hz, note->hz));
        if (!next->dropped && next->first > note->first &&
            next->first - note->first <= SLOWEST_TRILL_FRAMES && cents > LEAST_TRILL_CENTS && cents < 260 &&
            (back_hz == 0 || fabs(melo_cents(next->hz, back_hz)) < 50))
            return j;
    }
    return 0;
}

static void join_trill(GArray *notes, const GArray *members)
{
    MeloViolinNote *first = melo_violin_note_at(notes, g_array_index(members, guint, 0));
    float sums[2] = {0}, frames[2] = {0}, confidence = 0;
    gsize last_start = 0;
    for (guint m = 0; m < members->len; m++) {
        MeloViolinNote *note = melo_violin_note_at(notes, g_array_index(members, guint, m));
        sums[m % 2] += note->hz * note->voices->len;
        frames[m % 2] += note->voices->len;
        confidence = MAX(confidence, note->confidence);
        last_start = note->first;
        if (m > 0)
            melo_violin_note_absorb(first, note);
    }
    /* The pieces of a wide vibrato alternate too, but about one pitch. */
    if (fabs(melo_cents(sums[0] / frames[0], sums[1] / frames[1])) < LEAST_TRILL_CENTS) {
        melo_violin_note_measure(first);
        return;
    }
    first->hz = MIN(sums[0] / frames[0], sums[1] / frames[1]);
    first->trill_hz = MAX(sums[0] / frames[0], sums[1] / frames[1]);
    first->trill_rate_hz = (members->len - 1) / 2.0 / melo_seconds((last_start - first->first) * HOP_US);
    first->confidence = confidence;
}

void melo_violin_join_trills(GArray *notes)
{
    g_autoptr(GArray) members = g_array_new(FALSE, FALSE, sizeof(guint));
    for (guint i = 0; i < notes->len; i++) {
        if (melo_violin_note_at(notes, i)->dropped)
            continue;
        g_array_set_size(members, 0);
        float back_hz = 0;
        guint at = i;
        do {
            g_array_append_val(members, at);
            const guint next = next_of_trill(notes, at, back_hz);
            back_hz = melo_violin_note_at(notes, at)->hz;
            at = next;
        } while (at);
        if (members->len >= TRILL_NOTES)
            join_trill(notes, members);
    }
    melo_violin_notes_tidy(notes);
}

/* The note on the same string just before (-1) or after (1) this one, or NULL. */
static const MeloViolinNote *neighbour(const GArray *notes, gsize index, int way)
{
    const MeloViolinNote *note = melo_violin_note_at(notes, index);
    for (gssize j = index + way, tried = 0; tried < 3 && j >= 0 && j < (gssize)notes->len;
         j += way, tried++) {
        const MeloViolinNote *other = melo_violin_note_at(notes, j), *earlier = way < 0 ? other : note,
                             *later = way < 0 ? note : other;
        if (touch(earlier, later) &&
            fabs(melo_cents(melo_violin_note_voices(earlier)[earlier->voices->len - 1].hz,
                            melo_violin_note_voices(later)->hz)) < 150)
            return other;
    }
    return NULL;
}

/* Looks about `centre` for a steady move from one pitch to another. Times count from the first value. */
static bool find_glide(const float *cents, int count, int centre, float from_cents, float to_cents,
                       MeloEvent *slide)
{
    const float way = to_cents - from_cents, slack = 3 / fabsf(way);
    if (fabsf(way) < LEAST_SLIDE_CENTS)
        return false;
    float done[2 * SLIDE_REACH] = {0};
    for (int i = 0; i < count; i++)
        done[i] = (cents[i] - from_cents) / way;
    int first = centre, last = centre;
    while (first > 0 && done[first] > 0.15f && done[first - 1] < done[first] + slack)
        first--;
    while (last < count - 1 && done[last] < 0.85f && done[last + 1] > done[last] - slack)
        last++;
    int moving = 0;
    for (int i = first; i < last; i++)
        moving += done[i + 1] - done[i] > 0.02f && done[i + 1] - done[i] < 0.35f;
    if (moving <= SLIDE_FRAMES || done[last] - done[first] < 0.65f)
        return false;
    *slide = (MeloEvent){
        .label = "slide",
        .start_us = first * HOP_US,
        .end_us = (last + 1) * HOP_US,
        .confidence = melo_sigmoid(0.7f * (moving - SLIDE_FRAMES)),
        .detail = melo_detail_set_number(melo_detail_set(NULL, "direction", way > 0 ? "up" : "down"),
                                         "extent", fabsf(way), 0)};
    return true;
}

static bool find_slide_in(const MeloViolinNote *note, const MeloViolinNote *before, const float *cents,
                          MeloEvent *slide)
{
    float joined[2 * SLIDE_REACH];
    const int lead = before ? MIN(SLIDE_REACH, before->voices->len) : 0,
              own = MIN(SLIDE_REACH, note->voices->len);
    for (int i = 0; i < lead; i++)
        joined[i] = melo_cents(melo_violin_note_voices(before)[before->voices->len - lead + i].hz, note->hz);
    memcpy(joined + lead, cents, own * sizeof(float));
    if (!find_glide(joined, lead + own, lead, before ? melo_cents(before->hz, note->hz) : cents[0], 0, slide))
        return false;
    slide->start_us -= lead * HOP_US;
    slide->end_us -= lead * HOP_US;
    return true;
}

static bool find_slide_off(const float *cents, int count, MeloEvent *slide)
{
    const int own = MIN(SLIDE_REACH, count / 2);
    if (own < 1 || !find_glide(cents + count - own, own, own - 1, 0, cents[count - 1], slide))
        return false;
    slide->start_us += (count - own) * HOP_US;
    slide->end_us += (count - own) * HOP_US;
    return true;
}

static void add_slide(MeloEvent *slide, const MeloEvent *note, MeloDocument *result, MeloId tier)
{
    slide->anchor = note->id;
    slide->start_us += note->start_us;
    slide->end_us += note->start_us;
    melo_document_add_event(result, tier, slide);
}

void melo_violin_add_ornaments(const GArray *notes, gsize index, const MeloEvent *event, MeloDocument *result,
                               MeloId tier)
{
    const MeloViolinNote *note = melo_violin_note_at(notes, index);
    if (note->trill_hz > 0) {
        melo_document_add_event(
            result, tier,
            &(MeloEvent){.anchor = event->id,
                         .label = "trill",
                         .start_us = event->start_us,
                         .end_us = event->end_us,
                         .hz = note->trill_hz,
                         .confidence = note->confidence,
                         .detail = melo_detail_set_number(NULL, "rate", note->trill_rate_hz, 1)});
        return;
    }
    const gsize count = note->voices->len;
    g_autofree float *cents = g_new0(float, count);
    for (gsize i = 0; i < count; i++)
        cents[i] = melo_cents(melo_violin_note_voices(note)[i].hz, note->hz);
    MeloVibrato vibrato = {0};
    const double window = note->retraced ? MELO_VIOLIN_RETRACE_WINDOW : MELO_VIOLIN_WINDOW;
    if (melo_violin_find_vibrato(cents, count, window / MELO_VIOLIN_RATE, &vibrato)) {
        const MeloEvent ornament = melo_violin_vibrato_event(&vibrato, event);
        melo_document_add_event(result, tier, &ornament);
    }
    /* One swing of a deep vibrato is no slide. */
    const double least_cents = 2 * vibrato.extent_cents;
    MeloEvent slide;
    if (find_slide_in(note, neighbour(notes, index, -1), cents, &slide) &&
        melo_detail_get_number(slide.detail, "extent", 0) > least_cents)
        add_slide(&slide, event, result, tier);
    if (!neighbour(notes, index, 1) && find_slide_off(cents, count, &slide) &&
        melo_detail_get_number(slide.detail, "extent", 0) > least_cents)
        add_slide(&slide, event, result, tier);
}
