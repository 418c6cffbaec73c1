#include "score/lilypond-source.h"

#include "base/text.h"

/* In free time, a note of this many steps or more has an open head. */
enum {
    LONG_FREE_STEPS = 8
};

typedef struct {
    GString *out;
    const MeloStaves *staves;
    guint first, end; /* bars */
    bool tags_bars, greys_unchecked;
    bool *starts_with_grace; /* for each bar, in any part */
} Writing;

void melo_lilypond_put_string(GString *out, const char *text)
{
    g_autofree char *line = melo_score_plain_line(text);
    g_string_append_c(out, '"');
    for (const char *c = line; *c; c++) {
        if (*c == '"' || *c == '\\')
            g_string_append_c(out, '\\');
        g_string_append_c(out, *c);
    }
    g_string_append_c(out, '"');
}

void melo_lilypond_put_sign(GString *out, const MeloSign *sign)
{
    const double staff_space = MELO_STAFF_SIZE / 4;
    double at[6];
    const char *cursor = sign->outline;
    g_string_append(out, "\\path #0.16 #'(");
    for (char step; (step = melo_outline_next(&cursor, at));) {
        g_string_append(out, step == 'C' ? "(curveto" : step == 'M' ? "(moveto" : "(lineto");
        for (int i = 0; i < (step == 'C' ? 6 : 2); i++)
            g_string_append_printf(
                out, " %s",
                melo_number_text(i % 2 ? -at[i] / staff_space : at[i] / staff_space + 0.6, 2).text);
        g_string_append_c(out, ')');
    }
    g_string_append_c(out, ')');
}

static void put_sign_name(GString *out, const MeloSign *sign)
{
    g_string_append(out, "sign");
    for (const char *c = melo_intern_printf(" %s %s", sign->label, melo_intern(sign->direction)); *c; c++)
        if (*c != ' ')
            g_string_append_c(out, c[-1] == ' ' ? g_ascii_toupper(*c) : *c);
}

GPtrArray *melo_staves_signs(const MeloStaves *staves)
{
    GPtrArray *signs = g_ptr_array_new();
    for (const MeloPart *part = staves->parts; part < staves->parts + staves->part_count; part++)
        for (guint i = 0; i < part->chords->len; i++)
            for (const MeloEvent *const *ornament = melo_chord_at(part, i)->ornaments; *ornament; ornament++)
                if (!g_ptr_array_find(signs, melo_sign_of(*ornament), NULL))
                    g_ptr_array_add(signs, (gpointer)melo_sign_of(*ornament));
    return signs;
}

void melo_lilypond_put_preamble(GString *out, const MeloStaves *staves)
{
    g_string_append_printf(out, "\\version \"2.24.0\"\n#(set-global-staff-size %d)\n\n",
                           (int)MELO_STAFF_SIZE);
    g_autoptr(GPtrArray) signs = melo_staves_signs(staves);
    for (guint i = 0; i < signs->len; i++) {
        put_sign_name(out, signs->pdata[i]);
        g_string_append(out, " = \\markup ");
        melo_lilypond_put_sign(out, signs->pdata[i]);
        g_string_append_c(out, '\n');
    }
    if (melo_score_option_is(staves->score, "mark-unchecked", "yes"))
        g_string_append(out, "unchecked = \\tweak color #(rgb-color 0.5 0.5 0.5) \\etc\n");
}

static void put_note_name(GString *out, MeloSpelling pitch)
{
    static const char *const accidentals[] = {"eses", "eseh", "es", "eh", "", "ih", "is", "isih", "isis"};
    g_string_append_printf(out, "%c%s", g_ascii_tolower(melo_spelling_letter(pitch)),
                           accidentals[pitch.quarters + 4]);
}

static void put_pitch(GString *out, MeloSpelling pitch)
{
    put_note_name(out, pitch);
    for (int octave = pitch.degree / 7; octave != 3; octave += octave > 3 ? -1 : 1)
        g_string_append_c(out, octave > 3 ? '\'' : ',');
}

static void put_fraction(GString *out, gint64 above, gint64 below)
{
    const gint64 common = melo_common_divisor(above, below);
    g_string_append_printf(out, "*%d/%d", (int)(above / common), (int)(below / common));
}

/* In free time a note is its first head alone. */
static bool is_seen(const MeloBar *bar, const MeloChord *chord)
{
    return bar->free ? chord->attack != NULL : chord->head_count > 0;
}

static void put_heads(const Writing *writing, const MeloBar *bar, const MeloChord *chord, bool may_tie)
{
    GString *out = writing->out;
    const char *gap = chord->head_count > 1 ? "<" : "";
    for (const MeloHead *head = chord->heads; head < chord->heads + chord->head_count; head++) {
        if (bar->free && head->continues && chord->head_count > 1 && head->event != chord->attack)
            continue;
        g_string_append(out, gap);
        if (head->shape != MELO_HEAD_PLAIN)
            g_string_append_printf(out, "\\tweak style #'%s ",
                                   head->shape == MELO_HEAD_CROSS ? "cross" : "diamond");
        if (writing->greys_unchecked && head->event->origin == MELO_ORIGIN_MACHINE)
            g_string_append(out, "\\unchecked ");
        put_pitch(out, head->pitch);
        if (chord->head_count > 1 && head->is_tied && may_tie)
            g_string_append_c(out, '~');
        gap = " ";
    }
    if (chord->head_count > 1)
        g_string_append_c(out, '>');
}

static void put_duration(const Writing *writing, const MeloBar *bar, const MeloChord *chord)
{
    if (!bar->free) {
        g_string_append_printf(writing->out, "%d%s", MELO_WHOLE_NOTE / chord->value, chord->dots ? "." : "");
        return;
    }
    const bool is_long = chord->attack && chord->heads[0].shape != MELO_HEAD_CROSS &&
                         melo_event_length(chord->attack) >= LONG_FREE_STEPS * writing->staves->bars->step_us;
    g_string_append(writing->out, is_long ? "2" : "4");
    put_fraction(writing->out, chord->length, (is_long ? 2 : 1) * MELO_TICKS_PER_BEAT);
}

static void put_marks(const Writing *writing, const MeloChord *chord, bool is_last, bool *in_hairpin)
{
    GString *out = writing->out;
    bool breathes = false;
    for (const MeloEvent *const *ornament = chord->ornaments; *ornament; ornament++) {
        breathes |= melo_ornament_is_breath(*ornament);
        if (melo_ornament_is_breath(*ornament))
            continue;
        g_string_append(out, writing->greys_unchecked && (*ornament)->origin == MELO_ORIGIN_MACHINE
                                 ? "^\\unchecked ^\\"
                                 : "^\\");
        put_sign_name(out, melo_sign_of(*ornament));
    }
    if (chord->above) {
        g_string_append(out, "^\\markup \\fontsize #-3 ");
        melo_lilypond_put_string(out, chord->above);
    }
    if (*in_hairpin && (chord->ends_hairpin || is_last)) {
        g_string_append(out, "\\!");
        *in_hairpin = false;
    }
    if (chord->dynamic)
        g_string_append_printf(out, "\\%s", chord->dynamic);
    if (chord->hairpin && !is_last) {
        g_string_append(out, chord->hairpin > 0 ? "\\<" : "\\>");
        *in_hairpin = true;
    }
    g_string_append(out, breathes ? " \\breathe" : "");
}

static void put_chord(const Writing *writing, const MeloPart *part, guint index, bool *in_hairpin)
{
    GString *out = writing->out;
    const MeloChord *chord = melo_chord_at(part, index);
    const MeloBar *bar = melo_bar_at(writing->staves->bars, chord->bar);
    const bool is_last = melo_chord_ends_bar(part, index) && chord->bar + 1 == writing->end;
    const bool may_tie = !is_last && !bar->free && !melo_bar_at(writing->staves->bars, chord[1].bar)->free;
    if (chord->grace) {
        g_string_append(out, "\\slashedGrace ");
        put_pitch(out, chord->grace_pitch);
        g_string_append(out, "8 ");
    } else if (chord->start == bar->start && writing->starts_with_grace[chord->bar]) {
        /* Without a grace of its own, this staff would get its clef and signature twice. */
        g_string_append(out, "\\grace s8 ");
    }
    if (chord->starts_tuplet)
        g_string_append_printf(out, "\\tuplet %d/%d { ", chord->actual, chord->normal);
    if (is_seen(bar, chord))
        put_heads(writing, bar, chord, may_tie);
    else
        g_string_append(out, bar->free ? "s" : "r");
    put_duration(writing, bar, chord);
    if (chord->head_count == 1 && chord->heads[0].is_tied)
        g_string_append(out, may_tie ? "~" : bar->free ? "" : "\\laissezVibrer");
    const bool from_before = index > 0 && melo_staves_beamed(writing->staves, part, index - 1);
    if (from_before != melo_staves_beamed(writing->staves, part, index))
        g_string_append_c(out, from_before ? ']' : '[');
    put_marks(writing, chord, is_last, in_hairpin);
    g_string_append(out, chord->ends_tuplet ? " } " : " ");
}

/* What is said once over the system: the time in the recording, sections and tempo. */
static void put_bar_heading(const Writing *writing, guint index)
{
    GString *out = writing->out;
    const MeloBar *bar = melo_bar_at(writing->staves->bars, index);
    g_autofree char *sections = melo_staves_sections(writing->staves, index);
    const int tempo = melo_staves_tempo(writing->staves, index),
              beat_value = melo_bar_signature(bar).beat_value;
    if (writing->tags_bars)
        g_string_append_printf(
            out,
            "\\once \\override Score.TextMark.output-attributes = #'((" MELO_LILYPOND_BAR_ATTRIBUTE
            " . \"%u\")) ",
            index);
    g_string_append_printf(out, "\\textMark \"%s\" ", melo_clock_text(MAX(bar->from_us, 0), 1).text);
    if (sections) {
        g_string_append(out, "\\sectionLabel \\markup \\override #'(line-width . 50) \\wordwrap-string ");
        melo_lilypond_put_string(out, sections);
        g_string_append_c(out, ' ');
    }
    /* Over a lone free bar the word would run into the tempo that follows. */
    if (bar->opens && bar->free && (index + 1 == writing->staves->bars->bars->len || bar[1].free)) {
        g_string_append(out, "\\tempo \\markup \\normal-text \\italic ");
        melo_lilypond_put_string(out, _("Unmetred"));
        g_string_append_c(out, ' ');
    } else if (tempo && !bar->free) {
        g_string_append_printf(out, "\\tempo %d%s = %d ",
                               beat_value % 3 ? MELO_WHOLE_NOTE / beat_value
                                              : MELO_WHOLE_NOTE * 3 / 2 / beat_value,
                               beat_value % 3 ? "" : ".", tempo);
    }
}

static void put_bar_start(const Writing *writing, const MeloPart *part, guint index)
{
    GString *out = writing->out;
    const MeloBar *bar = melo_bar_at(writing->staves->bars, index);
    const MeloSignature signature = melo_bar_signature(bar);
    const bool is_first = index == writing->first,
               changes = melo_staves_signature_changes(writing->staves, index);
    g_string_append(out, "      ");
    if (bar->opens || is_first) {
        g_string_append_printf(out, "\\accidentalStyle %s ", bar->metre ? "default" : "forget");
        if (bar->free || (!is_first && bar[-1].free))
            g_string_append(out, bar->free ? "\\omit Stem " : "\\undo \\omit Stem ");
    }
    if (changes || is_first)
        g_string_append_printf(out, "%s\\time %d/%d ",
                               bar->metre && changes ? "" : "\\once \\omit Staff.TimeSignature ",
                               signature.count, signature.unit);
    if (bar->length != signature.length && (index + 1 < writing->end || is_first)) {
        g_string_append(out, "\\partial 1");
        put_fraction(out, bar->length / MELO_TICKS_PER_BEAT * signature.beat_value, MELO_WHOLE_NOTE);
        g_string_append_c(out, ' ');
    }
    if (part == writing->staves->parts)
        put_bar_heading(writing, index);
}

static const char *bar_line(const MeloBars *bars, guint index)
{
    const MeloBar *bar = melo_bar_at(bars, index);
    if (index + 1 == bars->bars->len)
        return "\\bar \"|.\"";
    if (bar[1].opens && !(bar->metre && bar[1].metre))
        return "\\bar \"||\"";
    if (!bar->metre)
        return "\\bar \"\"";
    return bar[1].first_place > 0 && !bar[1].opens ? "\\bar \"!\"" : "|";
}

static void put_staff_start(const Writing *writing, const MeloPart *part)
{
    static const char *const clefs[] = {"treble", "bass", "alto", "tenor", "treble_8"};
    GString *out = writing->out;
    const bool is_rhythm = part->speller.clef == MELO_CLEF_RHYTHM;
    g_string_append_printf(out, "    \\new %s ", is_rhythm ? "RhythmicStaff" : "Staff");
    if (writing->staves->part_count > 1) {
        g_autofree char *name =
            g_utf8_substring(part->tier->name, 0, MIN(g_utf8_strlen(part->tier->name, -1), 12));
        g_string_append(out, "\\with { instrumentName = ");
        melo_lilypond_put_string(out, name);
        g_string_append(out, " shortInstrumentName = ");
        melo_lilypond_put_string(out, name);
        g_string_append(out, " } ");
    }
    g_string_append_printf(out, "\\new Voice = \"part%d\" {\n", (int)(part - writing->staves->parts) + 1);
    if (is_rhythm) {
        g_string_append(out, "      \\stemUp\n");
        return;
    }
    g_string_append_printf(out, "      \\clef \"%s\" \\key ", clefs[part->speller.clef]);
    put_note_name(out, melo_spell_fifths(part->speller.tonic_fifths));
    g_string_append_printf(out, " \\%s\n", part->speller.mode ? part->speller.mode : "major");
}

static bool is_written(const Writing *writing, const MeloChord *chord)
{
    return chord->bar >= writing->first && chord->bar < writing->end;
}

static void put_verse(const Writing *writing, const MeloPart *part, guint verse)
{
    GString *out = writing->out;
    g_string_append_printf(
        out, "    \\new Lyrics %s\\lyricsto \"part%d\" {\n     ",
        verse ? "\\with { \\override LyricText.font-shape = #'italic \\override LyricText.font-size = #-1 } "
              : "",
        (int)(part - writing->staves->parts) + 1);
    gsize hyphen_at = 0;
    for (guint i = 0; i < part->chords->len; i++) {
        const MeloChord *chord = melo_chord_at(part, i);
        if (!is_written(writing, chord) || !is_seen(melo_bar_at(writing->staves->bars, chord->bar), chord))
            continue;
        const char *syllable = melo_attached_syllable(part->attachments, chord->attack, verse);
        if (!syllable) {
            g_string_append(out, " \\skip 1");
            continue;
        }
        /* A hyphen is added only once it has a syllable to reach. */
        if (hyphen_at)
            g_string_insert(out, (gssize)hyphen_at, " --");
        const bool goes_on = g_str_has_suffix(syllable, "-") && syllable[1];
        g_autofree char *bare = g_strndup(syllable, strlen(syllable) - goes_on);
        /* In a bare string a tilde would become an elision. */
        g_string_append(out, strchr(bare, '~') ? " \\markup \\concat { " : " ");
        melo_lilypond_put_string(out, bare);
        g_string_append(out, strchr(bare, '~') ? " }" : "");
        hyphen_at = goes_on ? out->len : 0;
    }
    g_string_append(out, "\n    }\n");
}

static void put_part(const Writing *writing, const MeloPart *part)
{
    bool in_hairpin = false;
    put_staff_start(writing, part);
    for (guint i = 0; i < part->chords->len; i++) {
        const MeloChord *chord = melo_chord_at(part, i);
        if (!is_written(writing, chord))
            continue;
        if (i == 0 || melo_chord_ends_bar(part, i - 1))
            put_bar_start(writing, part, chord->bar);
        put_chord(writing, part, i, &in_hairpin);
        if (melo_chord_ends_bar(part, i))
            g_string_append_printf(writing->out, "%s\n", bar_line(writing->staves->bars, chord->bar));
    }
    g_string_append(writing->out, "    }\n");
    for (guint verse = 0; verse < part->attachments->verses->len; verse++)
        put_verse(writing, part, verse);
}

static void put_layout(const Writing *writing)
{
    const MeloBars *bars = writing->staves->bars;
    const int indent = writing->staves->part_count > 1 ? 19 : 0;
    g_string_append_printf(writing->out,
                           "  \\layout {\n"
                           "    indent = %d\\mm short-indent = %d\\mm\n"
                           "    \\context {\n"
                           "      \\Score\n"
                           "      \\remove Bar_number_engraver\n"
                           "      autoBeaming = ##f\n"
                           "      melismaBusyProperties = #'()\n"
                           "      \\numericTimeSignature\n"
                           "      \\override TextMark.break-visibility = #begin-of-line-visible\n"
                           "      \\override TextMark.font-size = #-4\n"
                           "      \\override TextMark.outside-staff-priority = #100\n"
                           "      \\override SectionLabel.font-size = #0.5\n"
                           "      \\override SectionLabel.font-series = #'bold\n"
                           "      \\override InstrumentName.font-size = #-1\n"
                           "      \\override InstrumentName.font-shape = #'italic\n"
                           "      \\override LyricText.font-size = #0\n"
                           "      \\override LyricHyphen.minimum-distance = #0.8\n"
                           "      \\override LyricSpace.minimum-distance = #0.8\n"
                           "      \\override TextScript.staff-padding = #1.2\n"
                           "      \\override Hairpin.minimum-length = #3\n"
                           "      \\override Hairpin.to-barline = ##f\n",
                           indent, indent);
    bool is_all_free = true;
    for (guint i = writing->first; i < writing->end; i++)
        is_all_free &= melo_bar_at(bars, i)->free;
    if (is_all_free)
        g_string_append(writing->out, "      proportionalNotationDuration = #(ly:make-moment 5/32)\n"
                                      "      \\override SpacingSpanner.uniform-stretching = ##t\n");
    g_string_append(writing->out, "    }\n  }\n");
}

void melo_lilypond_put_score(GString *out, const MeloStaves *staves, guint first, guint end, bool tags_bars)
{
    g_autofree bool *starts_with_grace = g_new0(bool, staves->bars->bars->len);
    const Writing writing = {out,
                             staves,
                             first,
                             end,
                             tags_bars,
                             melo_score_option_is(staves->score, "mark-unchecked", "yes"),
                             starts_with_grace};
    for (const MeloPart *part = staves->parts; part < staves->parts + staves->part_count; part++)
        for (guint i = 0; i < part->chords->len; i++)
            starts_with_grace[melo_chord_at(part, i)->bar] |=
                melo_chord_at(part, i)->grace && (i == 0 || melo_chord_ends_bar(part, i - 1));
    g_string_append(out, "\n\\score {\n  <<\n");
    for (guint i = 0; i < staves->part_count; i++)
        put_part(&writing, &staves->parts[i]);
    g_string_append(out, "  >>\n");
    put_layout(&writing);
    g_string_append(out, "}\n");
}
