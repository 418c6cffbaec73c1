/* What looks like two notes and is one: a break in a held note, a rough start, or a side band. */
#include "analysis/violin/notes.h"
#include "dsp/statistics.h"

enum {
    LONGEST_BREAK = 25,
    SHORT_BREAK = 10,
    DIP_REACH = 5,
    SIDE_FRAMES = 16,
    SETTLING_FRAMES = 13, /* a finger or a bow takes up to 150 ms to settle */
    GRINDING_FRAMES = 6,  /* and a pressed string up to 70 ms to speak */
    HELD_FRAMES = 25
};

/* Chosen on the chorales and the solo Bach of learn/. */
#define FRESH_ATTACK 0.3f
#define REPEAT_EVIDENCE 0.55f
#define DIP_DB_PER_CHANCE 30

static double cents_between(const MeloViolinNote *a, const MeloViolinNote *b)
{
    return fabs(melo_cents(a->hz, b->hz));
}

/* A quantile of the power of a note's first or last frames. */
static float edge_power(const MeloViolinNote *note, bool at_end, gsize frames, double q)
{
    float powers[SIDE_FRAMES];
    const gsize count = MIN(frames, note->voices->len);
    for (gsize i = 0; i < count; i++)
        powers[i] = melo_violin_note_voices(note)[at_end ? note->voices->len - 1 - i : i].power;
    return melo_quantile(powers, count, q) + 1e-9f;
}

/* The sound dips as the bow turns, and hardly at all when it only catches. */
static bool is_repeated(const MeloViolinNote *note, const MeloViolinNote *later)
{
    if (melo_violin_notes_overlap(note, later) < -SHORT_BREAK)
        return later->attack > FRESH_ATTACK / 2;
    const float dip_db =
        10 *
        log10f(MIN(edge_power(note, true, SIDE_FRAMES, 0.7), edge_power(later, false, SIDE_FRAMES, 0.7)) /
               MIN(edge_power(note, true, DIP_REACH, 0), edge_power(later, false, DIP_REACH, 0)));
    return later->attack > FRESH_ATTACK &&
           later->attack + MIN(dip_db, 10) / DIP_DB_PER_CHANCE > REPEAT_EVIDENCE;
}

static bool is_lead_in(const MeloViolinNote *note, const MeloViolinNote *later, guint longest)
{
    return note->voices->len <= longest && later->voices->len >= MAX(HELD_FRAMES, 3 * note->voices->len) &&
           melo_violin_notes_overlap(note, later) >= -GRINDING_FRAMES;
}

static void join_breaks(GArray *notes)
{
    for (guint i = 0; i < notes->len; i++) {
        MeloViolinNote *note = melo_violin_note_at(notes, i);
        const guint length = note->voices->len;
        for (guint j = i + 1; !note->dropped && j < notes->len; j++) {
            MeloViolinNote *later = melo_violin_note_at(notes, j);
            if (later->first > melo_violin_note_end(note) + LONGEST_BREAK)
                break;
            if (later->dropped || cents_between(note, later) > 60)
                continue;
            const bool twice = 2 * melo_violin_notes_overlap(note, later) >
                               (gssize)MIN(note->voices->len, later->voices->len);
            if (!twice && !is_lead_in(note, later, SETTLING_FRAMES) && is_repeated(note, later)) {
                later->repeats = melo_violin_notes_overlap(note, later) > -DIP_REACH;
                melo_violin_note_measure(later);
                break;
            }
            if (later->voices->len > note->voices->len)
                note->hz = later->hz;
            melo_violin_note_absorb(note, later);
        }
        if (note->voices->len > length)
            melo_violin_note_measure(note);
    }
    melo_violin_notes_tidy(notes);
}

/* A grace note is further off than a settling finger, and above the note where grinding is below it. */
static bool is_rough_start(const MeloViolinNote *note, const MeloViolinNote *later)
{
    const double cents = melo_cents(note->hz, later->hz);
    return (fabs(cents) < 80 && is_lead_in(note, later, SETTLING_FRAMES)) ||
           (cents > -330 && cents < 130 && is_lead_in(note, later, GRINDING_FRAMES));
}

static bool is_side_band(const MeloViolinNote *note, const MeloViolinNote *held)
{
    return cents_between(note, held) < 130 && 3 * note->voices->len < held->voices->len &&
           3 * melo_violin_notes_overlap(note, held) > 2 * (gssize)note->voices->len;
}

static void drop_roughness(GArray *notes)
{
    for (guint i = 0; i < notes->len; i++) {
        MeloViolinNote *note = melo_violin_note_at(notes, i);
        for (guint j = i + 1; j < notes->len && melo_violin_note_at(notes, j)->first <=
                                                    melo_violin_note_end(note) + GRINDING_FRAMES;
             j++) {
            MeloViolinNote *later = melo_violin_note_at(notes, j);
            note->dropped |= is_rough_start(note, later) || is_side_band(note, later);
            later->dropped |= is_side_band(later, note);
        }
    }
    melo_violin_notes_tidy(notes);
}

/* A note that swells from nothing is heard to start when it is within 15 dB of its early level. */
static void trim_faint_start(MeloViolinNote *note)
{
    if (note->voices->len < HELD_FRAMES)
        return;
    const float audible = edge_power(note, false, SIDE_FRAMES, 0.9) / 32;
    guint faint = 0;
    while (faint < SHORT_BREAK && melo_violin_note_voices(note)[faint].power < audible)
        faint++;
    g_array_remove_range(note->voices, 0, faint);
    note->first += faint;
}

void melo_violin_mend(GArray *notes)
{
    join_breaks(notes);
    drop_roughness(notes);
    for (guint i = 0; i < notes->len; i++)
        trim_faint_start(melo_violin_note_at(notes, i));
    melo_violin_notes_tidy(notes);
}
