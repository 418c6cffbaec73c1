/* What a bow can do: sound one string or two. Everything else that overlaps is ring, or part of a chord. */
#include "analysis/violin/notes.h"

enum {
    LONGEST_RING = 10,
    CHORD_FRAMES = 6,
    TOGETHER_FRAMES = 8
};

/* Chosen on the held-out chorale and the solo Bach of learn/. */
#define FRESH_ATTACK 0.3f
#define LEAST_CONFIDENCE 0.3f

static bool lies_in_harmonics(const MeloViolinNote *upper, const MeloViolinNote *lower)
{
    const float ratio = upper->hz / lower->hz;
    return ratio > 1.5f && fabs(melo_cents(ratio, roundf(ratio))) < 45;
}

/* Now and then a harmonic passes for a second string. A real octave either lasts for most of the lower note,
 * or is a note of a melody over a drone, with an attack of its own. */
static void drop_false_octaves(GArray *notes)
{
    for (guint i = 0; i < notes->len; i++) {
        const MeloViolinNote *note = melo_violin_note_at(notes, i);
        for (guint j = i + 1;
             j < notes->len && melo_violin_note_at(notes, j)->first < melo_violin_note_end(note); j++) {
            const bool rises = melo_violin_note_at(notes, j)->hz > note->hz;
            MeloViolinNote *lower = melo_violin_note_at(notes, rises ? i : j),
                           *upper = melo_violin_note_at(notes, rises ? j : i);
            const gssize shared = melo_violin_notes_overlap(lower, upper);
            if (lower->dropped || !lies_in_harmonics(upper, lower) || 2 * shared < (gssize)upper->voices->len)
                continue;
            const bool own_attack =
                upper->attack > FRESH_ATTACK && upper->first > lower->first + TOGETHER_FRAMES;
            upper->dropped |= !own_attack && 5 * shared < 2 * (gssize)lower->voices->len;
        }
    }
    melo_violin_notes_tidy(notes);
}

/* Under too much or too little bow, a string may slip for a moment into twice its period. A note of a melody
 * under a drone is told from that by the notes before or after it. */
static void drop_slips(GArray *notes)
{
    for (guint i = 0; i + 1 < notes->len; i++) {
        const MeloViolinNote *held = melo_violin_note_at(notes, i);
        MeloViolinNote *slip = melo_violin_note_at(notes, i + 1);
        const bool leads_on =
            i + 2 < notes->len &&
            melo_violin_notes_overlap(held, melo_violin_note_at(notes, i + 2)) > LONGEST_RING;
        slip->dropped = !leads_on && fabs(melo_cents(held->hz, slip->hz) - 1200) < 20 &&
                        slip->first > held->first + TOGETHER_FRAMES &&
                        4 * slip->voices->len < held->voices->len &&
                        melo_violin_note_end(slip) <= melo_violin_note_end(held) + LONGEST_RING;
    }
    melo_violin_notes_tidy(notes);
}

static void trim_ring(GArray *notes)
{
    for (guint i = 0; i < notes->len; i++) {
        const MeloViolinNote *note = melo_violin_note_at(notes, i);
        for (guint j = i + 1;
             j < notes->len && melo_violin_note_at(notes, j)->first < melo_violin_note_end(note); j++) {
            const MeloViolinNote *later = melo_violin_note_at(notes, j);
            const gsize kept = later->first - note->first, ring = note->voices->len - kept;
            if (ring <= LONGEST_RING && ring < kept &&
                melo_violin_note_end(later) > melo_violin_note_end(note))
                g_array_set_size(note->voices, kept);
        }
    }
}

static float strength(const MeloViolinNote *note, gsize from, gsize end)
{
    float sum = 0;
    for (gsize t = from; t < end; t++) {
        const MeloViolinVoice *voice = melo_violin_note_voices(note) + (t - note->first);
        sum += voice->bowed * sqrtf(voice->power);
    }
    return sum;
}

/* One of three notes must go, or end where the latest starts. Returns its place. */
static int give_way(MeloViolinNote **three)
{
    const gsize from = three[2]->first;
    int soonest = 0, weakest = 0;
    for (int i = 1; i < 3; i++)
        soonest = melo_violin_note_end(three[i]) < melo_violin_note_end(three[soonest]) ? i : soonest;
    const gsize end = melo_violin_note_end(three[soonest]);
    for (int i = 1; i < 3; i++)
        weakest = strength(three[i], from, end) < strength(three[weakest], from, end) ? i : weakest;
    const bool chord =
        end - from >= CHORD_FRAMES && (end - from > LONGEST_RING || from - three[0]->first < TOGETHER_FRAMES);
    const int yielding = chord ? weakest : soonest;
    for (int i = 0; i < 3; i++)
        three[i]->in_chord |= chord;
    if (from - three[yielding]->first < CHORD_FRAMES)
        three[yielding]->dropped = true;
    else
        g_array_set_size(three[yielding]->voices, from - three[yielding]->first);
    return yielding;
}

static void keep_two(GArray *notes)
{
    MeloViolinNote *sounding[3];
    for (guint i = 0, count = 0; i < notes->len; i++) {
        MeloViolinNote *note = melo_violin_note_at(notes, i);
        guint kept = 0;
        for (guint s = 0; s < count; s++)
            if (melo_violin_note_end(sounding[s]) > note->first)
                sounding[kept++] = sounding[s];
        sounding[kept] = note;
        count = MIN(kept + 1, 2);
        for (int s = kept == 2 ? give_way(sounding) : 2; s < 2; s++)
            sounding[s] = sounding[s + 1];
    }
    melo_violin_notes_tidy(notes);
}

void melo_violin_settle_stops(GArray *notes)
{
    for (guint i = 0; i < notes->len; i++)
        melo_violin_note_at(notes, i)->dropped = melo_violin_note_at(notes, i)->confidence < LEAST_CONFIDENCE;
    melo_violin_notes_tidy(notes);
    drop_false_octaves(notes);
    drop_slips(notes);
    trim_ring(notes);
    keep_two(notes);
}
