#include "score/staff.h"

#include "formats/format.h"
#include "score/heading.h"
#include "score/staff-marks.h"
#include "score/staff-rhythm.h"

enum {
    BEAT = MELO_TICKS_PER_BEAT,
    /* A longer cycle is barred by its divisions, so that lines can break. */
    MOST_BEATS = 9
};

static const MeloEvent *roll_on(const MeloPart *part, const MeloEvent *note)
{
    const MeloEvent *ornament;
    for (guint i = 0; (ornament = melo_attached_ornament(part->attachments, note, i)); i++)
        if (melo_ornament_is_roll(ornament))
            return ornament;
    return NULL;
}

static bool is_inside_roll(const MeloPart *part, const MeloScore *score, const MeloEvent *first,
                           const MeloEvent *note)
{
    const MeloEvent *roll = roll_on(part, first);
    return roll && (note->start_us + note->end_us) / 2 < roll->end_us &&
           fabs(melo_cents(note->hz, first->hz)) < 80 && !melo_score_footnote_mark(score, note) &&
           !melo_attached_syllable(part->attachments, note, 0);
}

/* Under its sign a roll is one note, and the sign stands for its cut and strike. */
static void join_rolls(const MeloPart *part, const MeloScore *score, GArray *placed)
{
    MeloPlaced *notes = (MeloPlaced *)(gpointer)placed->data;
    guint kept = 0;
    for (guint i = 0; i < placed->len; i++) {
        if (kept && is_inside_roll(part, score, notes[kept - 1].event, notes[i].event)) {
            notes[kept - 1].end = MAX(notes[kept - 1].end, notes[i].end);
            continue;
        }
        notes[kept++] = notes[i];
        const MeloEvent *roll = roll_on(part, notes[i].event);
        GPtrArray *ornaments =
            g_hash_table_lookup(part->attachments->ornaments, GUINT_TO_POINTER(notes[i].event->id));
        for (guint k = roll ? ornaments->len : 0; k-- > 0;) {
            const MeloEvent *other = ornaments->pdata[k];
            if (melo_ornament_is_grace(other) && other->end_us > roll->start_us &&
                !melo_score_footnote_mark(score, other))
                g_ptr_array_remove_index(ornaments, k);
        }
    }
    g_array_set_size(placed, kept);
}

/* A stroke has no length to tie, so it lasts to the next or to the end of its beat. */
static void clip_strokes(const MeloBars *bars, GArray *placed)
{
    for (guint i = 0; i < placed->len; i++) {
        MeloPlaced *stroke = &g_array_index(placed, MeloPlaced, i);
        const MeloBar *bar = melo_bar_at(bars, melo_bars_find(bars, stroke->start));
        stroke->end = bar->free ? stroke->start + MELO_FREE_STEP
                                : bar->start + ((stroke->start - bar->start) / BEAT + 1) * BEAT;
        for (guint later = i + 1;
             later < placed->len && g_array_index(placed, MeloPlaced, later).start < stroke->end; later++)
            if (g_array_index(placed, MeloPlaced, later).start > stroke->start)
                stroke->end = g_array_index(placed, MeloPlaced, later).start;
    }
}

static void fill_part(MeloPart *part, const MeloBars *bars, const MeloTier *tier, GString *notes)
{
    const MeloScore *score = bars->score;
    *part = (MeloPart){tier, melo_speller_for(score, tier), melo_attachments_new(score, tier),
                       g_array_new(FALSE, FALSE, sizeof(MeloChord))};
    g_autoptr(GArray) placed = melo_bars_place(bars, tier);
    if (tier->kind != MELO_TIER_NOTES)
        clip_strokes(bars, placed);
    if (!melo_score_option_is(score, "graces", "notes"))
        join_rolls(part, score, placed);
    if (!melo_part_fill(part, bars, placed))
        melo_format_note(notes, _("A chord on a staff keeps only %d of its notes."), MELO_MOST_HEADS);
    melo_part_mark(part, bars);
}

MeloStaves *melo_staves_new(const MeloScore *score, GString *notes, GError **error)
{
    g_autoptr(GPtrArray) tiers = g_ptr_array_new();
    const MeloTier *tier;
    /* Melody stands over strokes, and they over a drone. */
    for (int rank = 0; rank < 3; rank++)
        for (guint cursor = 0; (tier = melo_score_next_tier(score, MELO_ROLE_MUSIC, &cursor));)
            if (rank == (tier->kind != MELO_TIER_NOTES          ? 1
                         : g_str_equal(tier->name, "didjeridu") ? 2
                                                                : 0) &&
                (!score->is_view || tier == score->lead))
                g_ptr_array_add(tiers, (gpointer)tier);
    g_autoptr(MeloBars) bars =
        melo_bars_new(score, (const MeloTier *const *)tiers->pdata, tiers->len, MOST_BEATS);
    if (!bars->length) {
        melo_fail(error, MELO_ERROR_INVALID, _("There are no notes or strokes to write on a staff."));
        return NULL;
    }
    MeloStaves *staves = g_new(MeloStaves, 1);
    *staves = (MeloStaves){score, g_steal_pointer(&bars), tiers->len, g_new(MeloPart, tiers->len)};
    for (guint i = 0; i < tiers->len; i++)
        fill_part(&staves->parts[i], staves->bars, tiers->pdata[i], notes);
    return staves;
}

void melo_staves_free(MeloStaves *staves)
{
    for (guint i = 0; i < staves->part_count; i++) {
        melo_attachments_free(staves->parts[i].attachments);
        g_array_unref(staves->parts[i].chords);
    }
    melo_bars_free(staves->bars);
    g_free(staves->parts);
    g_free(staves);
}

MeloSignature melo_bar_signature(const MeloBar *bar)
{
    const MeloMetre *metre = bar->metre;
    if (bar->free)
        return (MeloSignature){(int)(bar->length / MELO_FREE_STEP), 16, MELO_WHOLE_NOTE / 4, bar->length};
    const int beats = metre && metre->beats <= MOST_BEATS ? metre->beats : (int)(bar->length / BEAT);
    const int unit = metre ? MIN(metre->written_unit, 16) : 4;
    if (metre && metre->subdivision == 3)
        return (MeloSignature){3 * beats, 2 * unit, MELO_WHOLE_NOTE * 3 / 2 / unit, (gint64)beats * BEAT};
    return (MeloSignature){beats, unit, MELO_WHOLE_NOTE / unit, (gint64)beats * BEAT};
}

bool melo_staves_signature_changes(const MeloStaves *staves, guint index)
{
    const MeloBar *bar = melo_bar_at(staves->bars, index);
    return bar->opens || melo_bar_signature(bar).count != melo_bar_signature(bar - 1).count;
}

/* Quavers go by the division of an additive metre, and otherwise by the beat. */
static int beam_group(const MeloBar *bar, const MeloChord *chord)
{
    const int place = bar->first_place + (int)((chord->start - bar->start) / BEAT);
    if (bar->metre && bar->metre->written_unit >= 8 && bar->metre->subdivision != 3) {
        int first = place;
        while (melo_metre_division_at(bar->metre, first) < 0)
            first--;
        return first;
    }
    return place;
}

bool melo_staves_beamed(const MeloStaves *staves, const MeloPart *part, guint index)
{
    if (melo_chord_ends_bar(part, index))
        return false;
    const MeloChord *chord = melo_chord_at(part, index), *next = chord + 1;
    const MeloBar *bar = melo_bar_at(staves->bars, chord->bar);
    if (bar->free || !melo_chord_beams(chord) || !melo_chord_beams(next))
        return false;
    const bool in_fours = bar->metre && bar->metre->beats == 4 && chord->length == BEAT / 2 &&
                          next->length == BEAT / 2 && !chord->actual && !next->actual &&
                          beam_group(bar, next) % 2 == 1 && index > 0 && chord[-1].length == BEAT / 2 &&
                          melo_chord_beams(chord - 1);
    return beam_group(bar, chord) == beam_group(bar, next) || (in_fours && bar->metre->written_unit == 4);
}

int melo_staves_tempo(const MeloStaves *staves, guint index)
{
    const MeloBars *bars = staves->bars;
    const MeloBar *bar = melo_bar_at(bars, index);
    if (!bar->opens)
        return 0;
    guint last = index;
    while (last + 1 < bars->bars->len && !melo_bar_at(bars, last + 1)->opens)
        last++;
    const double bpm =
        bar->free ? 15 / melo_seconds(bars->step_us)
                  : melo_heading_bpm(staves->score, bar->from_us + 1, melo_bar_at(bars, last)->to_us);
    return (int)lround(MIN(bpm, 2000));
}

MeloTime melo_staves_bar_claim(const MeloStaves *staves, guint index)
{
    if (index == 0 || index >= staves->bars->bars->len)
        return index ? MELO_TIME_MAX : 0;
    const MeloBar *before = melo_bar_at(staves->bars, index - 1);
    return before->to_us - (before->to_us - before->from_us) / 8;
}

char *melo_staves_sections(const MeloStaves *staves, guint index)
{
    return melo_score_sections(staves->score, melo_staves_bar_claim(staves, index),
                               melo_staves_bar_claim(staves, index + 1), index == 0);
}

char *melo_staves_translation(const MeloStaves *staves, guint index)
{
    return melo_score_translation(staves->score, melo_staves_bar_claim(staves, index),
                                  melo_staves_bar_claim(staves, index + 1));
}

const char *melo_part_transposition(const MeloPart *part)
{
    const int semitones = part->speller.transpose;
    if (!semitones || part->speller.clef == MELO_CLEF_RHYTHM)
        return NULL;
    return melo_intern_printf(semitones > 0 ? _("“%s” sounds lower than written; semitones: %d")
                                            : _("“%s” sounds higher than written; semitones: %d"),
                              part->tier->name, abs(semitones));
}

void melo_staves_note_losses(const MeloStaves *staves, GString *notes)
{
    melo_format_note(notes,
                     _("This format holds written pitch and rhythm, not measured times, Hz or curves."));
    for (guint i = 0; i < staves->bars->bars->len; i++)
        if (melo_bar_at(staves->bars, i)->free && melo_bar_at(staves->bars, i)->opens)
            melo_format_note(notes, _("Unmetred notes are given lengths on a nominal pulse."));
}
