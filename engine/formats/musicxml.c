/* Staves as MusicXML 4.0. */
#include "base/text.h"
#include "formats/format.h"
#include "score/heading.h"
#include "score/staff.h"

typedef struct {
    GString *out;
    const MeloStaves *staves;
    const MeloPart *part;
    gint64 division;    /* in ticks times note value */
    bool *word_goes_on; /* for each verse */
} Writing;

/* `tag` may carry attributes. */
static void put_text(GString *out, const char *tag, const char *text)
{
    g_autofree char *line = melo_score_plain_line(text), *escaped = g_markup_escape_text(line, -1);
    if (*escaped)
        g_string_append_printf(out, "<%s>%s</%.*s>", tag, escaped, (int)strcspn(tag, " "), tag);
}

static void put_wrapped(GString *out, const char *before, const char *tag, const char *text,
                        const char *after)
{
    if (melo_is_blank(text))
        return;
    g_string_append(out, before);
    put_text(out, tag, text);
    g_string_append(out, after);
}

static void put_words(GString *out, bool above, const char *tag, const char *text)
{
    put_wrapped(out,
                above ? "      <direction placement=\"above\"><direction-type>"
                      : "      <direction placement=\"below\"><direction-type>",
                tag, text, "</direction-type></direction>\n");
}

static void put_identification(GString *out, const MeloScore *score)
{
    const char *const *fields = score->document->metadata.fields;
    g_autofree char *credits = melo_heading_credits(score), *facts = melo_heading_facts(score),
                    *access = melo_heading_access(score);
    put_wrapped(out, "  <work>", "work-title", melo_document_title(score->document), "</work>\n");
    g_string_append(out, "  <identification>\n");
    put_wrapped(out, "    ", "creator type=\"performer\"", fields[MELO_FIELD_PERFORMERS], "\n");
    put_wrapped(out, "    ", "creator type=\"transcriber\"", fields[MELO_FIELD_TRANSCRIBER], "\n");
    put_wrapped(out, "    ", "rights", access, "\n");
    g_string_append(out, "    <encoding><software>Melograph " MELO_VERSION "</software></encoding>\n");
    put_wrapped(out, "    ", "source", facts, "\n");
    g_string_append(out, "    <miscellaneous>\n");
    put_wrapped(out, "      ", "miscellaneous-field name=\"credits\"", credits, "\n");
    put_wrapped(out, "      ", "miscellaneous-field name=\"remarks\"", fields[MELO_FIELD_NOTES], "\n");
    for (guint i = 0; i < score->footnotes->len; i++) {
        g_autofree char *text = melo_score_footnote_text(score, i),
                        *tag = g_strdup_printf("miscellaneous-field name=\"footnote-%u\"", i + 1);
        put_wrapped(out, "      ", tag, text, "\n");
    }
    g_string_append(out, "    </miscellaneous>\n  </identification>\n");
}

static gint64 raw_duration(const MeloStaves *staves, const MeloChord *chord)
{
    return chord->length * melo_bar_signature(melo_bar_at(staves->bars, chord->bar)).beat_value;
}

static const char *type_name(int value)
{
    static const char *const names[] = {"whole", "half", "quarter", "eighth", "16th",
                                        "32nd",  "64th", "128th",   "256th",  "512th"};
    return names[MIN((int)log2((double)MELO_WHOLE_NOTE / value), 9)];
}

static void put_clef(const Writing *writing)
{
    static const char *const clefs[] = {"G</sign><line>2</line>",
                                        "F</sign><line>4</line>",
                                        "C</sign><line>3</line>",
                                        "C</sign><line>4</line>",
                                        "G</sign><line>2</line><clef-octave-change>-1</clef-octave-change>",
                                        "percussion</sign>"};
    const MeloSpeller *speller = &writing->part->speller;
    g_string_append_printf(writing->out, "<clef><sign>%s</clef>", clefs[speller->clef]);
    if (speller->clef == MELO_CLEF_RHYTHM)
        g_string_append(writing->out, "<staff-details><staff-lines>1</staff-lines></staff-details>");
    else if (speller->transpose)
        g_string_append_printf(writing->out,
                               "<transpose><diatonic>%ld</diatonic><chromatic>%d</"
                               "chromatic><octave-change>%d</octave-change></transpose>",
                               lround(-speller->transpose % 12 * 7 / 12.0), -speller->transpose % 12,
                               -speller->transpose / 12);
}

static void put_attributes(const Writing *writing, guint index)
{
    GString *out = writing->out;
    const MeloBar *bar = melo_bar_at(writing->staves->bars, index);
    const MeloSignature signature = melo_bar_signature(bar);
    if (!melo_staves_signature_changes(writing->staves, index))
        return;
    g_string_append(out, "      <attributes>");
    if (index == 0) {
        g_string_append_printf(out, "<divisions>%d</divisions><key><fifths>%d</fifths>",
                               (int)((gint64)MELO_TICKS_PER_BEAT * MELO_WHOLE_NOTE / 4 / writing->division),
                               writing->part->speller.fifths);
        put_text(out, "mode", writing->part->speller.mode);
        g_string_append(out, "</key>");
    }
    g_string_append_printf(out, "<time%s><beats>%d</beats><beat-type>%d</beat-type></time>",
                           bar->metre ? "" : " print-object=\"no\"", signature.count, signature.unit);
    if (index == 0)
        put_clef(writing);
    g_string_append(out, "</attributes>\n");
}

static void put_bar_heading(const Writing *writing, guint index)
{
    GString *out = writing->out;
    const MeloBar *bar = melo_bar_at(writing->staves->bars, index);
    const int tempo = melo_staves_tempo(writing->staves, index),
              beat_value = melo_bar_signature(bar).beat_value;
    g_autofree char *sections = melo_staves_sections(writing->staves, index),
                    *translation = melo_staves_translation(writing->staves, index);
    put_words(out, true, "rehearsal", sections);
    if (sections || bar->opens)
        put_words(out, true, "words font-size=\"7\"", melo_clock_text(MAX(bar->from_us, 0), 1).text);
    put_words(out, false, "words font-style=\"italic\"", translation);
    if (!tempo)
        return;
    g_string_append(out, "      <direction placement=\"above\"><direction-type>");
    if (bar->free)
        put_text(out, "words font-style=\"italic\"", _("Unmetred"));
    else
        g_string_append_printf(
            out, "<metronome><beat-unit>%s</beat-unit>%s<per-minute>%d</per-minute></metronome>",
            type_name(beat_value % 3 ? beat_value : beat_value / 3 * 2),
            beat_value % 3 ? "" : "<beat-unit-dot/>", tempo);
    g_string_append_printf(out, "</direction-type><sound tempo=\"%s\"/></direction>\n",
                           melo_number_text(4.0 * tempo * beat_value / MELO_WHOLE_NOTE, 1).text);
}

static void put_pitch(const Writing *writing, MeloSpelling pitch)
{
    if (writing->part->speller.clef == MELO_CLEF_RHYTHM)
        g_string_append(
            writing->out,
            "<unpitched><display-step>E</display-step><display-octave>4</display-octave></unpitched>");
    else
        g_string_append_printf(
            writing->out, "<pitch><step>%c</step><alter>%s</alter><octave>%d</octave></pitch>",
            melo_spelling_letter(pitch), melo_number_text(pitch.quarters / 2.0, pitch.quarters % 2 != 0).text,
            pitch.degree / 7);
}

static void put_accidental(GString *out, MeloSpelling pitch)
{
    static const char *const names[] = {"flat-flat",   "three-quarters-flat", "flat",  "quarter-flat",
                                        "natural",     "quarter-sharp",       "sharp", "three-quarters-sharp",
                                        "double-sharp"};
    put_text(out, "accidental", pitch.needs_accidental ? names[pitch.quarters + 4] : NULL);
}

/* The nearest that MusicXML has, or NULL where only a word will do. */
static const char *notation_of(const MeloEvent *ornament)
{
    const MeloSign *sign = melo_sign_of(ornament);
    if (melo_ornament_is_roll(ornament))
        return "<ornaments><turn/></ornaments>";
    if (g_str_equal(sign->label, "breath"))
        return "<articulations><breath-mark/></articulations>";
    if (g_str_equal(sign->label, "slide"))
        return sign->direction ? "<articulations><plop/></articulations>"
                               : "<articulations><scoop/></articulations>";
    return NULL;
}

static void put_notations(GString *out, const MeloChord *chord, const MeloHead *head, bool is_first)
{
    g_autoptr(GString) inner = g_string_new(NULL);
    if (head && head->continues)
        g_string_append(inner, "<tied type=\"stop\"/>");
    if (head && head->is_tied)
        g_string_append(inner, "<tied type=\"start\"/>");
    if (is_first && (chord->starts_tuplet || chord->ends_tuplet))
        g_string_append_printf(inner, "<tuplet type=\"%s\"/>", chord->starts_tuplet ? "start" : "stop");
    for (const MeloEvent *const *ornament = chord->ornaments; is_first && *ornament; ornament++)
        g_string_append(inner, melo_intern(notation_of(*ornament)));
    if (inner->len)
        g_string_append_printf(out, "<notations>%s</notations>", inner->str);
}

static void put_lyrics(const Writing *writing, const MeloChord *chord)
{
    static const char *const syllabic[2][2] = {{"single", "begin"}, {"end", "middle"}};
    for (guint verse = 0; verse < writing->part->attachments->verses->len; verse++) {
        const char *syllable = melo_attached_syllable(writing->part->attachments, chord->attack, verse);
        if (!syllable)
            continue;
        const bool goes_on = g_str_has_suffix(syllable, "-") && syllable[1];
        g_autofree char *bare = g_strndup(syllable, strlen(syllable) - goes_on);
        g_string_append_printf(writing->out, "<lyric number=\"%u\"><syllabic>%s</syllabic>", verse + 1,
                               syllabic[writing->word_goes_on[verse]][goes_on]);
        put_wrapped(writing->out, "", "text", bare, "</lyric>");
        writing->word_goes_on[verse] = goes_on;
    }
}

static void put_note(const Writing *writing, guint index, int head_index)
{
    GString *out = writing->out;
    const MeloChord *chord = melo_chord_at(writing->part, index);
    const MeloHead *head = chord->head_count ? &chord->heads[head_index] : NULL;
    const bool is_grey = head && head->event->origin == MELO_ORIGIN_MACHINE &&
                         melo_score_option_is(writing->staves->score, "mark-unchecked", "yes");
    g_string_append_printf(out, "      <note%s>%s", is_grey ? " color=\"#808080\"" : "",
                           head_index ? "<chord/>"
                           : head     ? ""
                                      : "<rest/>");
    if (head)
        put_pitch(writing, head->pitch);
    g_string_append_printf(out, "<duration>%d</duration>%s%s%s<voice>1</voice><type>%s</type>%s",
                           (int)(raw_duration(writing->staves, chord) / writing->division),
                           head && head->continues ? "<tie type=\"stop\"/>" : "",
                           head && head->is_tied ? "<tie type=\"start\"/>" : "",
                           head && writing->part->speller.clef == MELO_CLEF_RHYTHM
                               ? melo_intern_printf("<instrument id=\"I%d\"/>",
                                                    (int)(writing->part - writing->staves->parts) + 1)
                               : "",
                           type_name(chord->value), chord->dots ? "<dot/>" : "");
    if (head)
        put_accidental(out, head->pitch);
    if (chord->actual)
        g_string_append_printf(out,
                               "<time-modification><actual-notes>%d</actual-notes><normal-notes>%d</"
                               "normal-notes></time-modification>",
                               chord->actual, chord->normal);
    if (head && head->shape != MELO_HEAD_PLAIN)
        put_text(out, "notehead", head->shape == MELO_HEAD_CROSS ? "x" : "diamond");
    const bool from_before = index > 0 && melo_staves_beamed(writing->staves, writing->part, index - 1),
               to_next = melo_staves_beamed(writing->staves, writing->part, index);
    if (!head_index && (from_before || to_next))
        put_text(out, "beam number=\"1\"", !from_before ? "begin" : to_next ? "continue" : "end");
    put_notations(out, chord, head, head_index == 0);
    if (!head_index)
        put_lyrics(writing, chord);
    g_string_append(out, "</note>\n");
}

static void put_below(GString *out, const char *element)
{
    g_string_append_printf(
        out, "      <direction placement=\"below\"><direction-type>%s</direction-type></direction>\n",
        element);
}

static void put_chord(const Writing *writing, guint index)
{
    GString *out = writing->out;
    const MeloChord *chord = melo_chord_at(writing->part, index);
    if (chord->ends_hairpin)
        put_below(out, "<wedge type=\"stop\"/>");
    if (chord->dynamic)
        put_below(out, melo_intern_printf("<dynamics><%s/></dynamics>", chord->dynamic));
    if (chord->hairpin)
        put_below(out, chord->hairpin > 0 ? "<wedge type=\"crescendo\"/>" : "<wedge type=\"diminuendo\"/>");
    put_words(out, true, "words font-size=\"7\"", chord->above);
    for (const MeloEvent *const *ornament = chord->ornaments; *ornament; ornament++)
        put_words(out, true, "words font-size=\"7\" font-style=\"italic\"",
                  notation_of(*ornament) ? NULL : melo_ornament_abbreviation(*ornament));
    if (chord->grace) {
        g_string_append(out, "      <note><grace slash=\"yes\"/>");
        put_pitch(writing, chord->grace_pitch);
        g_string_append(out, "<voice>1</voice><type>eighth</type>");
        put_accidental(out, chord->grace_pitch);
        g_string_append(out, "</note>\n");
    }
    for (int head = 0; head < MAX(chord->head_count, 1); head++)
        put_note(writing, index, head);
}

static void put_part(Writing *writing, guint number)
{
    GString *out = writing->out;
    const MeloBars *bars = writing->staves->bars;
    const MeloPart *part = writing->part = &writing->staves->parts[number];
    G_GNUC_UNUSED g_autofree bool *word_goes_on = writing->word_goes_on =
        g_new0(bool, part->attachments->verses->len);
    g_string_append_printf(out, "  <part id=\"P%u\">\n", number + 1);
    for (guint index = 0, chord = 0; index < bars->bars->len; index++) {
        const MeloBar *bar = melo_bar_at(bars, index);
        const bool has_upbeat =
            melo_bar_at(bars, 0)->length != melo_bar_signature(melo_bar_at(bars, 0)).length;
        g_string_append_printf(out, "    <measure number=\"%u\"%s>\n", index + !has_upbeat,
                               bar->length != melo_bar_signature(bar).length ? " implicit=\"yes\"" : "");
        put_attributes(writing, index);
        if (number == 0)
            put_bar_heading(writing, index);
        do
            put_chord(writing, chord);
        while (!melo_chord_ends_bar(part, chord++));
        const char *line = index + 1 == bars->bars->len                    ? "light-heavy"
                           : bar[1].opens && !(bar->metre && bar[1].metre) ? "light-light"
                           : !bar->metre                                   ? "none"
                                                                           : NULL;
        put_wrapped(out, "      <barline location=\"right\">", "bar-style", line, "</barline>\n");
        g_string_append(out, "    </measure>\n");
    }
    g_string_append(out, "  </part>\n");
}

/* Strokes play back as General MIDI's claves. */
static void put_part_entry(GString *out, const MeloPart *part, guint number)
{
    const char *name = *part->tier->name ? part->tier->name : " ";
    g_string_append_printf(out, "    <score-part id=\"P%u\">", number);
    put_text(out, "part-name", name);
    g_string_append_printf(out, "<score-instrument id=\"I%u\">", number);
    put_text(out, "instrument-name", name);
    g_string_append(out, "</score-instrument>");
    if (part->speller.clef == MELO_CLEF_RHYTHM)
        g_string_append_printf(
            out,
            "<midi-instrument "
            "id=\"I%u\"><midi-channel>10</midi-channel><midi-unpitched>76</midi-unpitched></midi-instrument>",
            number);
    g_string_append(out, "</score-part>\n");
}

static bool write_musicxml(const MeloExport *export, GString *out, GError **error)
{
    g_autoptr(MeloScore) score = melo_score_new_staff(
        export->document, melo_detail_merge("graces=mixed", export->options), export->from_us, export->to_us);
    g_autoptr(MeloStaves) staves = melo_staves_new(score, export->notes, error);
    if (!staves)
        return false;
    Writing writing = {out, staves, .division = (gint64)MELO_TICKS_PER_BEAT * MELO_WHOLE_NOTE / 4};
    g_string_append(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<score-partwise version=\"4.0\">\n");
    put_identification(out, score);
    g_string_append(out, "  <part-list>\n");
    for (guint p = 0; p < staves->part_count; p++) {
        const MeloPart *part = &staves->parts[p];
        put_part_entry(out, part, p + 1);
        for (guint i = 0; i < part->chords->len; i++)
            writing.division =
                melo_common_divisor(writing.division, raw_duration(staves, melo_chord_at(part, i)));
    }
    g_string_append(out, "  </part-list>\n");
    for (guint p = 0; p < staves->part_count; p++)
        put_part(&writing, p);
    g_string_append(out, "</score-partwise>\n");
    melo_staves_note_losses(staves, export->notes);
    return true;
}

const MeloFormat melo_musicxml_format = {.id = "musicxml",
                                         .title = "MusicXML",
                                         .extensions = "musicxml xml",
                                         .write_options = melo_staff_exchange_options,
                                         .write = write_musicxml};
