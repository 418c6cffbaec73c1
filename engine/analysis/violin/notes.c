#include "analysis/violin/notes.h"

#include "dsp/statistics.h"

enum {
    ATTACK_FRAMES = 5,
    SURE_FRAMES = 14
};

static void clear_note(gpointer data)
{
    g_array_unref(((MeloViolinNote *)data)->voices);
}

GArray *melo_violin_note_array_new(void)
{
    GArray *notes = g_array_new(FALSE, FALSE, sizeof(MeloViolinNote));
    g_array_set_clear_func(notes, clear_note);
    return notes;
}

void melo_violin_note_measure(MeloViolinNote *note)
{
    const MeloViolinVoice *voices = melo_violin_note_voices(note);
    const gsize count = note->voices->len;
    g_autofree float *values = g_new(float, count);
    for (gsize i = 0; i < count; i++)
        values[i] = voices[i].hz;
    /* The mean of the middle half is the centre of a vibrato, and ignores a slide at either end. */
    melo_quantile(values, count, 0.5);
    note->hz = melo_mean(values + count / 4, count - count / 4 * 2);
    for (gsize i = 0; i < count; i++)
        values[i] = voices[i].bowed;
    const float bowed = melo_quantile(values, count, 0.6);
    for (gsize i = 0; i < MIN(count, ATTACK_FRAMES); i++)
        note->attack = MAX(note->attack, voices[i].starts);
    /* After a logistic regression on the notes of learn/. */
    note->confidence = melo_sigmoid(-13.7f + 6 * bowed + 2.8f * note->attack +
                                    3.5f * logf(MIN(count, SURE_FRAMES)) - 2 * note->repeats);
}

void melo_violin_note_absorb(MeloViolinNote *note, MeloViolinNote *later)
{
    const MeloViolinVoice last = melo_violin_note_voices(note)[note->voices->len - 1];
    for (gsize t = melo_violin_note_end(note); t < melo_violin_note_end(later); t++)
        g_array_append_vals(
            note->voices, t < later->first ? &last : melo_violin_note_voices(later) + (t - later->first), 1);
    note->retraced |= later->retraced;
    later->dropped = true;
}

static int compare_notes(gconstpointer first, gconstpointer second)
{
    const MeloViolinNote *a = first, *b = second;
    if (a->dropped != b->dropped)
        return a->dropped - b->dropped;
    return a->first != b->first ? (a->first > b->first) - (a->first < b->first)
                                : (a->hz > b->hz) - (a->hz < b->hz);
}

void melo_violin_notes_tidy(GArray *notes)
{
    g_array_sort(notes, compare_notes);
    while (notes->len > 0 && melo_violin_note_at(notes, notes->len - 1)->dropped)
        g_array_remove_index(notes, notes->len - 1);
}
