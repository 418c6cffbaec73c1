/* From frames to notes: a strand follows one string, its bowed stretches are found, and they are cut where a
 * note starts. */
#include "analysis/violin/notes.h"
#include "dsp/statistics.h"

enum {
    LONGEST_GAP = 3,
    SHORTEST = 3,
    START_REACH = 4,
    LEVEL_FRAMES = 16
};

#define WIDEST_STEP 0.032f /* 55 cents a frame */
/* These three were chosen on the held-out chorale and the solo Bach of learn/. */
#define SWITCH_COST 3.0f
#define NEW_NOTE_CHANCE 0.3f
#define NEW_LEVEL_CENTS 70

typedef struct {
    gsize first;
    GArray *voices;
} Strand;

static float odds(const MeloViolinVoice *voice)
{
    const float bowed = CLAMP(voice->bowed, 0.03f, 0.97f);
    return logf(bowed / (1 - bowed));
}

/* The likeliest run of silent and bowed frames, where starting costs less at a heard attack. */
static bool *bowed_frames(const MeloViolinVoice *voices, gsize count)
{
    g_autofree guint8 *switched = g_new(guint8, count);
    float lead = -INFINITY; /* of being bowed over being silent */
    for (gsize t = 0; t < count; t++) {
        const float entry = -SWITCH_COST * (1 - voices[t].starts);
        switched[t] = (lead > SWITCH_COST ? 1 : 0) | (lead < entry ? 2 : 0);
        lead = CLAMP(lead, entry, SWITCH_COST) + odds(&voices[t]);
    }
    bool *bowed = g_new(bool, count), state = lead > SWITCH_COST / 2;
    for (gsize t = count; t-- > 0;) {
        bowed[t] = state;
        state ^= switched[t] >> state & 1;
    }
    return bowed;
}

static bool is_start(const MeloViolinVoice *voices, gsize count, gsize t)
{
    for (gsize i = t - MIN(t, START_REACH); i <= t + START_REACH && i < count; i++)
        if (voices[i].starts > voices[t].starts)
            return false;
    return voices[t].starts > NEW_NOTE_CHANCE;
}

static float level_of(const MeloViolinVoice *voices, float *spread_cents)
{
    float hz[LEVEL_FRAMES];
    for (int i = 0; i < LEVEL_FRAMES; i++)
        hz[i] = voices[i].hz;
    const float mean = melo_mean(hz, LEVEL_FRAMES);
    *spread_cents = 1731 * melo_deviation(hz, LEVEL_FRAMES) / mean;
    return mean;
}

/* A slow slide from one held pitch to another has no attack to hear. Returns the frame halfway, or 0. */
static gsize find_new_level(const MeloViolinVoice *voices, gsize count)
{
    float held_hz = 0;
    for (gsize t = 0, held_at = 0; t + LEVEL_FRAMES <= count; t += 2) {
        float spread_cents;
        const float hz = level_of(voices + t, &spread_cents);
        if (spread_cents > 14)
            continue;
        if (held_hz > 0 && fabs(melo_cents(hz, held_hz)) > NEW_LEVEL_CENTS) {
            gsize middle = held_at + LEVEL_FRAMES / 2;
            while (middle < t + LEVEL_FRAMES / 2 &&
                   fabsf(voices[middle].hz - held_hz) < fabsf(voices[middle].hz - hz))
                middle++;
            return middle;
        }
        held_hz = held_hz > 0 ? 0.9f * held_hz + 0.1f * hz : hz;
        held_at = t;
    }
    return 0;
}

static void add_notes(GArray *notes, const Strand *strand, gsize from, gsize end)
{
    const MeloViolinVoice *voices = (const MeloViolinVoice *)(gpointer)strand->voices->data;
    for (const gsize start = from; end >= from + SHORTEST;) {
        const gsize middle = find_new_level(voices + from, end - from), count = middle ? middle : end - from;
        MeloViolinNote note = {.first = strand->first + from,
                               .voices = g_array_sized_new(FALSE, FALSE, sizeof(MeloViolinVoice), count),
                               .attack = from > start ? NEW_NOTE_CHANCE : 0};
        g_array_append_vals(note.voices, voices + from, count);
        for (gsize t = from - MIN(from, START_REACH); t < from; t++)
            note.attack = MAX(note.attack, voices[t].starts);
        melo_violin_note_measure(&note);
        g_array_append_val(notes, note);
        from += count;
    }
}

static void cut_strand(const Strand *strand, GArray *notes)
{
    const MeloViolinVoice *voices = (const MeloViolinVoice *)(gpointer)strand->voices->data;
    const gsize count = strand->voices->len;
    g_autofree bool *bowed = bowed_frames(voices, count);
    for (gsize from = 0, t = 1; t <= count; t++)
        if (t == count || bowed[t] != bowed[t - 1] ||
            (t > from + START_REACH && is_start(voices, count, t))) {
            if (bowed[from])
                add_notes(notes, strand, from, t);
            from = t;
        }
}

static void follow(GArray *strands, const MeloViolinVoice *voice, gsize frame)
{
    Strand *best = NULL;
    float least = WIDEST_STEP;
    for (guint i = 0; i < strands->len; i++) {
        Strand *strand = &g_array_index(strands, Strand, i);
        const gsize end = strand->first + strand->voices->len;
        const MeloViolinVoice *last =
            &g_array_index(strand->voices, MeloViolinVoice, strand->voices->len - 1);
        const float distance = fabsf(last->hz / voice->hz - 1) + 0.005f * (1 - last->bowed);
        if (end <= frame && distance < least) {
            least = distance;
            best = strand;
        }
    }
    if (!best) {
        g_array_append_vals(strands, &(Strand){frame, g_array_new(FALSE, FALSE, sizeof(MeloViolinVoice))}, 1);
        best = &g_array_index(strands, Strand, strands->len - 1);
    }
    while (best->first + best->voices->len < frame)
        g_array_append_vals(best->voices, &(MeloViolinVoice){.hz = voice->hz, .power = voice->power}, 1);
    g_array_append_vals(best->voices, voice, 1);
}

GArray *melo_violin_segment(const MeloCurve *heard)
{
    GArray *notes = melo_violin_note_array_new();
    g_autoptr(GArray) strands = g_array_new(FALSE, FALSE, sizeof(Strand));
    for (gsize t = 0; t < heard->frames; t++) {
        const MeloViolinVoice *voices = melo_violin_heard_at(heard, t)->voices;
        for (int v = 0; v < MELO_VIOLIN_VOICES && voices[v].hz > 0; v++)
            follow(strands, &voices[v], t);
        for (guint i = strands->len; i-- > 0;) {
            const Strand *strand = &g_array_index(strands, Strand, i);
            if (t < strand->first + strand->voices->len + LONGEST_GAP && t + 1 < heard->frames)
                continue;
            cut_strand(strand, notes);
            g_array_unref(strand->voices);
            g_array_remove_index(strands, i);
        }
    }
    melo_violin_notes_tidy(notes);
    return notes;
}
