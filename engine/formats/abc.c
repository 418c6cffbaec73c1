/* Staves as ABC 2.1. */
#include "formats/format.h"
#include "score/heading.h"
#include "score/staff.h"

enum {
    UNIT = MELO_WHOLE_NOTE / 8,
    LINE_BARS = 4
};

typedef enum {
    IN_FIELD,
    IN_QUOTES,
    IN_LYRICS
} Place;

/* Programs undo ABC's escapes for a quotation mark and a tilde before they parse a line, so where those would
 * end a quotation or part a syllable they become look-alikes. A dollar before a digit changes the font. */
static void put_text(GString *out, const char *text, Place place)
{
    g_autofree char *line = melo_score_plain_line(text);
    for (const char *c = line; *c; c++)
        if (*c == '"' && place == IN_QUOTES)
            g_string_append(out, c == line || c[-1] == ' ' ? "“" : "”");
        else if (place == IN_LYRICS && (*c == ' ' || *c == '~'))
            g_string_append(out, *c == ' ' ? "~" : "˜");
        else if (*c == '$' && (g_ascii_isdigit(c[1]) || c[1] == '$'))
            g_string_append(out, "$\u00A0");
        else if (*c == '\\' && place != IN_FIELD && (!c[1] || c[1] == 'n'))
            g_string_append(out, "\\\\\u00A0");
        else if (strchr(place == IN_LYRICS ? "%\\&-_*|" : "%\\&", *c))
            g_string_append_printf(out, "\\%c", *c);
        else
            g_string_append_c(out, *c);
}

static void put_field(GString *out, const char *field, const char *text)
{
    if (melo_is_blank(text))
        return;
    g_string_append(out, field);
    put_text(out, text, IN_FIELD);
    g_string_append_c(out, '\n');
}

static void put_annotation(GString *out, char place, const char *text)
{
    if (melo_is_blank(text))
        return;
    g_string_append_printf(out, "\"%c", place);
    put_text(out, text, IN_QUOTES);
    g_string_append_c(out, '"');
}

static const char *metre_text(const MeloBar *bar)
{
    return bar->metre
               ? melo_intern_printf("%d/%d", melo_bar_signature(bar).count, melo_bar_signature(bar).unit)
               : "none";
}

static const char *tempo_text(const MeloStaves *staves, guint index)
{
    const int value = melo_bar_signature(melo_bar_at(staves->bars, index)).beat_value,
              common = (int)melo_common_divisor(value, MELO_WHOLE_NOTE);
    const int tempo = melo_staves_tempo(staves, index);
    return tempo ? melo_intern_printf("%d/%d=%d", value / common, MELO_WHOLE_NOTE / common, tempo) : NULL;
}

static const char *key_text(const MeloSpeller *speller)
{
    static const char *const clefs[] = {
        "", " clef=bass", " clef=alto", " clef=tenor", " clef=treble-8", " clef=perc stafflines=1"};
    const MeloSpelling tonic = melo_spell_fifths(speller->tonic_fifths);
    const char *mode = speller->mode && speller->fifths != speller->tonic_fifths ? speller->mode : "";
    return melo_intern_printf("%c%s%.3s%s", melo_spelling_letter(tonic),
                              tonic.quarters > 0   ? "#"
                              : tonic.quarters < 0 ? "b"
                                                   : "",
                              mode, clefs[speller->clef]);
}

static void put_pitch(GString *out, const MeloPart *part, MeloSpelling pitch)
{
    static const char *const accidentals[] = {"__", "_3/2", "_", "_/", "=", "^/", "^", "^3/2", "^^"};
    /* Under this clef ABC writes what is seen, not what sounds. */
    const int octave = pitch.degree / 7 + (part->speller.clef == MELO_CLEF_TREBLE_8);
    g_string_append(out, pitch.needs_accidental ? accidentals[pitch.quarters + 4] : "");
    g_string_append_c(out, octave > 4 ? g_ascii_tolower(melo_spelling_letter(pitch))
                                      : melo_spelling_letter(pitch));
    for (int more = octave > 4 ? octave - 5 : 4 - octave; more > 0; more--)
        g_string_append_c(out, octave > 4 ? '\'' : ',');
}

static void put_length(GString *out, const MeloChord *chord)
{
    const int value = chord->dots ? chord->value * 3 / 2 : chord->value,
              common = (int)melo_common_divisor(value, UNIT);
    if (value != common)
        g_string_append_printf(out, "%d", value / common);
    if (common != UNIT)
        g_string_append_printf(out, "/%d", UNIT / common);
}

static void put_marks(GString *out, const MeloChord *chord)
{
    put_annotation(out, '^', chord->above);
    for (const MeloEvent *const *ornament = chord->ornaments; *ornament; ornament++) {
        const char *label = melo_sign_of(*ornament)->label;
        if (melo_ornament_is_roll(*ornament))
            g_string_append_c(out, '~');
        else if (g_str_equal(label, "breath") || g_str_equal(label, "slide"))
            g_string_append_printf(out, "!%s!", label);
        else
            put_annotation(out, '^', melo_ornament_abbreviation(*ornament));
    }
}

static void put_chord(GString *out, const MeloStaves *staves, const MeloPart *part, guint index, int *hairpin)
{
    const MeloChord *chord = melo_chord_at(part, index);
    int count = 1;
    while (chord->starts_tuplet && !chord[count - 1].ends_tuplet)
        count++;
    if (chord->starts_tuplet)
        g_string_append_printf(out, "(%d:%d:%d", chord->actual, chord->normal, count);
    if (chord->grace) {
        g_string_append_c(out, '{');
        put_pitch(out, part, chord->grace_pitch);
        g_string_append_c(out, '}');
    }
    put_marks(out, chord);
    if (chord->ends_hairpin)
        g_string_append(out, *hairpin > 0 ? "!<)!" : "!>)!");
    if (chord->dynamic)
        g_string_append_printf(out, "!%s!", chord->dynamic);
    if (chord->hairpin)
        g_string_append(out, (*hairpin = chord->hairpin) > 0 ? "!<(!" : "!>(!");
    g_string_append(out, chord->head_count > 1 ? "[" : chord->head_count ? "" : "z");
    for (const MeloHead *head = chord->heads; head < chord->heads + chord->head_count; head++) {
        put_pitch(out, part, head->pitch);
        put_length(out, chord);
        g_string_append(out, head->is_tied ? "-" : "");
    }
    if (!chord->head_count)
        put_length(out, chord);
    g_string_append(out, chord->head_count > 1 ? "]" : "");
    g_string_append(out, melo_staves_beamed(staves, part, index) ? "" : " ");
}

static void put_bar_start(GString *out, const MeloStaves *staves, const MeloPart *part, guint index)
{
    const MeloBar *bar = melo_bar_at(staves->bars, index);
    if (index > 0 && !g_str_equal(metre_text(bar), metre_text(bar - 1)))
        g_string_append_printf(out, "[M:%s]", metre_text(bar));
    if (part != staves->parts)
        return;
    g_autofree char *sections = melo_staves_sections(staves, index);
    if (index > 0 && tempo_text(staves, index))
        g_string_append_printf(out, "[Q:%s]", tempo_text(staves, index));
    put_annotation(out, '^', sections);
}

static void put_verses(GString *out, const MeloPart *part, guint first, guint end)
{
    for (guint verse = 0; verse < part->attachments->verses->len; verse++) {
        g_autoptr(GString) line = g_string_new("w:");

        for (guint i = first; i < end; i++) {
            const char *syllable =
                melo_attached_syllable(part->attachments, melo_chord_at(part, i)->attack, verse);
            if (!syllable) {
                g_string_append(line, melo_chord_at(part, i)->head_count ? " *" : "");
                continue;
            }
            const bool goes_on = g_str_has_suffix(syllable, "-") && syllable[1];
            g_autofree char *bare = g_strndup(syllable, strlen(syllable) - goes_on);
            g_string_append_c(line, ' ');
            put_text(line, bare, IN_LYRICS);
            g_string_append(line, goes_on ? "-" : "");
        }
        if (line->len > strlen("w:"))
            g_string_append_printf(out, "%s\n", line->str);
    }
}

static void put_part(GString *out, const MeloStaves *staves, const MeloPart *part)
{
    int hairpin = 0;
    if (staves->part_count > 1) {
        g_string_append_printf(out, "V:%d name=\"", (int)(part - staves->parts) + 1);
        put_text(out, part->tier->name, IN_QUOTES);
        g_string_append_printf(out, "\"\nK:%s\n", key_text(&part->speller));
    }
    for (guint i = 0, line_start = 0; i < part->chords->len; i++) {
        const guint index = melo_chord_at(part, i)->bar;
        if (i == 0 || melo_chord_ends_bar(part, i - 1))
            put_bar_start(out, staves, part, index);
        put_chord(out, staves, part, i, &hairpin);
        if (!melo_chord_ends_bar(part, i))
            continue;
        g_string_append(out, i + 1 == part->chords->len                ? "|]"
                             : melo_bar_at(staves->bars, index)->metre ? "|"
                                                                       : "[|]");
        const bool ends_line = (index + 1) % LINE_BARS == 0 || i + 1 == part->chords->len;
        g_string_append_c(out, ends_line ? '\n' : ' ');
        if (ends_line) {
            put_verses(out, part, line_start, i + 1);
            line_start = i + 1;
        }
    }
}

static void put_header(GString *out, const MeloStaves *staves)
{
    const MeloScore *score = staves->score;
    const char *const *fields = score->document->metadata.fields;
    const MeloMetre *metre = melo_bar_at(staves->bars, 0)->metre;
    g_autofree char *credits = melo_heading_credits(score), *facts = melo_heading_facts(score),
                    *access = melo_heading_access(score);
    g_string_append(out, "%abc-2.1\nI:linebreak <none>\n%%continueall 1\n\nX:1\n");
    put_field(out, "T:", *melo_document_title(score->document) ? melo_document_title(score->document) : "?");
    put_field(out, "S:", fields[MELO_FIELD_PERFORMERS]);
    put_field(out, "Z:", fields[MELO_FIELD_TRANSCRIBER]);
    put_field(out, "R:", metre && *metre->tradition ? metre->name : NULL);
    put_field(out, "N:", credits);
    put_field(out, "N:", facts);
    put_field(out, "N:", fields[MELO_FIELD_NOTES]);
    for (guint i = 0; i < staves->part_count; i++)
        put_field(out, "N:", melo_part_transposition(&staves->parts[i]));
    g_string_append_printf(out, "M:%s\nL:1/8\n", metre_text(melo_bar_at(staves->bars, 0)));
    put_field(out, "Q:", tempo_text(staves, 0));
    put_field(out, "W:", access);
    g_string_append_printf(out, "K:%s\n", staves->part_count > 1 ? "C" : key_text(&staves->parts->speller));
}

static bool write_abc(const MeloExport *export, GString *out, GError **error)
{
    g_autoptr(MeloScore) score = melo_score_new_staff(
        export->document, melo_detail_merge("graces=mixed", export->options), export->from_us, export->to_us);
    g_autoptr(MeloStaves) staves = melo_staves_new(score, export->notes, error);
    if (!staves)
        return false;

    put_header(out, staves);
    for (guint i = 0; i < staves->part_count; i++)
        put_part(out, staves, &staves->parts[i]);
    g_autofree char *translation = melo_score_translation(score, 0, MELO_TIME_MAX);
    put_field(out, "W:", translation);
    for (guint i = 0; i < score->footnotes->len; i++) {
        g_autofree char *text = melo_score_footnote_text(score, i);
        put_field(out, melo_intern_printf("W:[%u] ", i + 1), text);
    }
    melo_staves_note_losses(staves, export->notes);
    return true;
}

const MeloFormat melo_abc_format = {.id = "abc",
                                    .title = "ABC",
                                    .extensions = "abc",
                                    .write_options = melo_staff_exchange_options,
                                    .write = write_abc};
