#include "score/staff-marks.h"

enum {
    DEGREES = 80,
    UNTOUCHED = 9
};

/* Closer or shorter than these, the machine's dynamics collide on the page and are accents, not levels. */
#define LEAST_DYNAMIC_US (2 * MELO_SECOND)
#define LEAST_HAIRPIN_US (450 * MELO_MS)

static const char *const dynamics[] = {"ppp", "pp", "p", "mp", "mf", "f", "ff", "fff"};

/* The accidentals in force in a bar. */
typedef struct {
    int quarters[DEGREES];
    bool letter_is_altered[7];
} Accidentals;

static void start_bar(Accidentals *state)
{
    *state = (Accidentals){0};
    for (int degree = 0; degree < DEGREES; degree++)
        state->quarters[degree] = UNTOUCHED;
}

/* Programs differ on whether an accidental reaches other octaves, so there it is stated again. Without bar
 * lines it holds for one note only. */
static void decide_accidental(Accidentals *state, MeloSpelling *pitch, int fifths, bool has_bar_lines)
{
    const int usual = melo_key_quarters(fifths, pitch->degree), held = state->quarters[pitch->degree];
    if (held == UNTOUCHED)
        pitch->needs_accidental = pitch->quarters != usual || state->letter_is_altered[pitch->degree % 7];
    else
        pitch->needs_accidental = pitch->quarters != held || (!has_bar_lines && pitch->quarters != usual);
    if (!pitch->needs_accidental)
        return;
    for (int degree = pitch->degree % 7; degree < DEGREES; degree += 7)
        state->quarters[degree] = degree == pitch->degree ? pitch->quarters : UNTOUCHED;
    state->letter_is_altered[pitch->degree % 7] = true;
}

static MeloHeadShape shape_of(const MeloPart *part, const MeloEvent *event)
{
    if (part->speller.clef == MELO_CLEF_RHYTHM || event->hz <= 0 || g_str_equal(event->label, "call"))
        return MELO_HEAD_CROSS;
    return g_str_equal(event->label, "toot") ? MELO_HEAD_DIAMOND : MELO_HEAD_PLAIN;
}

/* A pitch that sounds twice in a chord is written once, as the newer. */
static void spell_heads(const MeloPart *part, MeloChord *chord)
{
    int kept = 0;
    for (int i = 0; i < chord->head_count; i++) {
        MeloHead head = chord->heads[i];
        head.pitch = melo_spell(&part->speller, head.event->hz);
        head.shape = shape_of(part, head.event);
        MeloHead *below = kept ? &chord->heads[kept - 1] : NULL;
        if (!below || below->pitch.degree != head.pitch.degree ||
            below->pitch.quarters != head.pitch.quarters)
            chord->heads[kept++] = head;
        else if (head.event->start_us > below->event->start_us)
            *below = head;
    }
    chord->head_count = kept;
}

/* Keeps only the ties that have a head at each end. */
static void match_ties(MeloChord *before, MeloChord *chord)
{
    bool arrives[MELO_MOST_HEADS] = {false};
    for (int i = 0; i < before->head_count; i++) {
        before->heads[i].is_tied = false;
        for (int k = 0; k < chord->head_count; k++)
            if (chord->heads[k].continues && chord->heads[k].event == before->heads[i].event)
                before->heads[i].is_tied = arrives[k] = true;
    }
    for (int k = 0; k < chord->head_count; k++)
        chord->heads[k].continues = arrives[k];
}

static bool has_ornament(const MeloChord *chord, const char *label)
{
    for (const MeloEvent *const *ornament = chord->ornaments; *ornament; ornament++)
        if ((*ornament)->label == label)
            return true;
    return false;
}

static void add_word(GString *text, const char *word)
{
    if (!melo_is_blank(word))
        g_string_append_printf(text, "%s%s", text->len ? " " : "", word);
}

static void add_footnote(GString *text, const MeloScore *score, const MeloEvent *event)
{
    const char *mark = melo_score_footnote_mark(score, event);
    add_word(text, mark ? melo_intern_printf("[%s]", mark) : NULL);
}

static void add_ornaments(const MeloPart *part, const MeloScore *score, MeloChord *chord,
                          const MeloEvent *note, GString *above)
{
    const MeloEvent *ornament;
    for (guint i = 0; (ornament = melo_attached_ornament(part->attachments, note, i)); i++) {
        const bool as_notes = melo_score_option_is(score, "graces", "notes");
        int count = 0;
        while (chord->ornaments[count])
            count++;
        add_footnote(above, score, ornament);
        if (!melo_score_option_is(score, "graces", "signs") && melo_ornament_is_grace(ornament) &&
            !chord->grace) {
            const int step = g_ascii_strcasecmp(ornament->label, "cut") == 0 ? 300 : -200;
            chord->grace = ornament;
            chord->grace_pitch =
                melo_spell(&part->speller, ornament->hz > 0 ? ornament->hz : melo_hz(step, note->hz));
        } else if ((as_notes && melo_ornament_is_roll(ornament)) ||
                   (g_str_equal(ornament->label, "triplet") && chord->actual)) {
            /* The notes themselves show it. */
        } else if (!melo_sign_of(ornament)) {
            add_word(above, g_str_equal(ornament->label, "trill") ? "tr" : ornament->label);
        } else if (count < MELO_MOST_ORNAMENTS && !has_ornament(chord, ornament->label)) {
            chord->ornaments[count] = ornament;
        }
    }
}

/* A label is stated where it changes, unless the head's shape or the part's name says it already. */
static void add_text(const MeloPart *part, const MeloScore *score, MeloChord *chord, const char **label)
{
    static const char *const shown_by_shape[] = {"drone", "toot", "call", NULL};
    g_autoptr(GString) above = g_string_new(NULL);
    for (const MeloHead *head = chord->heads; head < chord->heads + chord->head_count; head++) {
        if (head->continues)
            continue;
        if (head->event->label != *label && !g_strv_contains(shown_by_shape, head->event->label))
            add_word(above, head->event->label);
        *label = head->event->label;
        if (head->pitch.cents)
            add_word(above,
                     melo_intern_printf("%s%d", head->pitch.cents > 0 ? "+" : "−", abs(head->pitch.cents)));
        add_footnote(above, score, head->event);
        add_ornaments(part, score, chord, head->event, above);
    }
    chord->above = above->len ? melo_intern(above->str) : NULL;
}

static int level_of(const MeloEvent *event)
{
    const char *dynamic = event ? melo_detail_get(event->detail, "dynamic") : NULL;
    for (int i = 0; dynamic && i < (int)G_N_ELEMENTS(dynamics); i++)
        if (g_str_equal(dynamic, dynamics[i]))
            return i;
    return -1;
}

static const MeloEvent *next_attack(const MeloPart *part, guint index)
{
    while (++index < part->chords->len)
        if (melo_chord_at(part, index)->attack)
            return melo_chord_at(part, index)->attack;
    return NULL;
}

/* The machine measures every note, but a score states only a level that is far from the last or is kept. */
static bool is_worth_stating(const MeloPart *part, guint index, const MeloEvent *stated)
{
    const MeloChord *chord = melo_chord_at(part, index);
    const int level = level_of(chord->attack), change = abs(level - level_of(stated));
    if (level < 0 || !change)
        return false;
    if (!stated || chord->attack->origin != MELO_ORIGIN_MACHINE || (chord->ends_hairpin && change > 1))
        return true;
    return chord->attack->start_us - stated->start_us >= LEAST_DYNAMIC_US &&
           (level_of(next_attack(part, index)) == level ||
            (change > 1 && melo_event_length(chord->attack) >= LEAST_HAIRPIN_US));
}

static void add_dynamics(MeloPart *part, const MeloBars *bars)
{
    const MeloEvent *stated = NULL;
    MeloChord *open = NULL;
    for (guint i = 0; i < part->chords->len; i++) {
        MeloChord *chord = melo_chord_at(part, i);
        const char *name = chord->attack ? melo_detail_get(chord->attack->detail, "hairpin") : NULL;
        const int hairpin = (g_strcmp0(name, "crescendo") == 0) - (g_strcmp0(name, "diminuendo") == 0);
        const bool is_last = i + 1 == part->chords->len;
        if (open && (is_last || !chord->head_count || (chord->attack && hairpin != open->hairpin))) {
            chord->ends_hairpin =
                open->attack->origin != MELO_ORIGIN_MACHINE ||
                melo_bars_time(bars, chord->start) - open->attack->start_us >= LEAST_HAIRPIN_US;
            open->hairpin *= chord->ends_hairpin;
            open = NULL;
        }
        if (!open && is_worth_stating(part, i, stated)) {
            stated = chord->attack;
            chord->dynamic = dynamics[level_of(stated)];
        }
        if (hairpin && !open && !is_last) {
            chord->hairpin = hairpin;
            open = chord;
        }
    }
}

/* A breath comes when its note has ended. */
static void carry_breath(MeloChord *before, MeloChord *chord)
{
    if (chord->attack || !chord->head_count)
        return;
    int kept = 0;
    for (const MeloEvent **ornament = before->ornaments; *ornament; ornament++)
        if (melo_ornament_is_breath(*ornament))
            chord->ornaments[0] = *ornament;
        else
            before->ornaments[kept++] = *ornament;
    before->ornaments[kept] = NULL;
}

/* The one label of a tier whose events are all named alike, which then needs no stating. */
static const char *only_label(const MeloPart *part)
{
    const char *label = NULL;
    for (guint i = 0; i < part->chords->len; i++) {
        const MeloEvent *event = melo_chord_at(part, i)->attack;
        if (event && label && event->label != label)
            return NULL;
        label = event ? event->label : label;
    }
    return part->speller.clef == MELO_CLEF_RHYTHM ? label : NULL;
}

void melo_part_mark(MeloPart *part, const MeloBars *bars)
{
    Accidentals state;
    const char *label = only_label(part);
    for (guint i = 0; i < part->chords->len; i++) {
        MeloChord *chord = melo_chord_at(part, i);
        const bool has_bar_lines = melo_bar_at(bars, chord->bar)->metre;
        if (i == 0 || melo_chord_ends_bar(part, i - 1))
            start_bar(&state);
        spell_heads(part, chord);
        if (i > 0) {
            match_ties(chord - 1, chord);
            carry_breath(chord - 1, chord);
        }
        add_text(part, bars->score, chord, &label);
        if (chord->grace)
            decide_accidental(&state, &chord->grace_pitch, part->speller.fifths, has_bar_lines);
        for (MeloHead *head = chord->heads; head < chord->heads + chord->head_count; head++)
            if (!head->continues)
                decide_accidental(&state, &head->pitch, part->speller.fifths, has_bar_lines);
    }
    add_dynamics(part, bars);
}
