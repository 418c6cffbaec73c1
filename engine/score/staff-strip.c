#include "score/staff-strip.h"

#include "score/staff.h"

/* Half the distance between lines, to suit MELO_FACE_MUSIC. */
#define STEP 2.5
#define HEAD_WIDTH 6.2
#define STEM 16.0
#define BEAM 2.2
#define VERSE_HEIGHT 11.0
/* A head stands this far after its time, clear of the bar line. */
#define INSET 8.0

typedef struct {
    MeloEasel *easel;
    MeloStrip strip;
    const MeloStaves *staves;
    const MeloPart *part;
    double middle; /* the y of the middle line */
} Drawing;

static double x_of(const Drawing *drawing, gint64 tick)
{
    return melo_strip_x(drawing->strip, melo_bars_time(drawing->staves->bars, tick));
}

static bool is_free(const Drawing *drawing, const MeloChord *chord)
{
    return melo_bar_at(drawing->staves->bars, chord->bar)->free;
}

static double chord_x(const Drawing *drawing, const MeloChord *chord)
{
    if (is_free(drawing, chord) && chord->attack)
        return melo_strip_x(drawing->strip, chord->attack->start_us) + HEAD_WIDTH / 2;
    return x_of(drawing, chord->start) + INSET;
}

static double y_of(const Drawing *drawing, int degree)
{
    return drawing->middle - STEP * (degree - melo_clef_middle_degree(drawing->part->speller.clef));
}

static void draw_accidental(const Drawing *drawing, double right, int degree, int quarters)
{
    static const char *const signs[] = {"𝄫", "𝄳♭", "♭", "𝄳", "♮", "𝄲", "♯", "𝄲♯", "𝄪"};
    melo_easel_text(drawing->easel, right, y_of(drawing, degree) + STEP, MELO_FACE_MUSIC, MELO_RIGHT,
                    signs[quarters + 4]);
}

static void draw_head(const Drawing *drawing, MeloHeadShape shape, double x, double y, double size,
                      bool is_open)
{
    cairo_t *cr = drawing->easel->cr;
    if (shape != MELO_HEAD_PLAIN) {
        const MeloSign sign = {.outline = shape == MELO_HEAD_CROSS
                                              ? "M -2.5 -2.5 L 2.5 2.5 M -2.5 2.5 L 2.5 -2.5"
                                              : "M -3 0 L 0 -2.7 L 3 0 L 0 2.7 L -3 0"};
        melo_sign_draw(drawing->easel, &sign, x, y);
        return;
    }
    cairo_save(cr);
    cairo_translate(cr, x, y);
    cairo_rotate(cr, -0.4);
    cairo_scale(cr, size * 3.3, size * 2.3);
    cairo_arc(cr, 0, 0, 1, 0, 2 * G_PI);
    if (is_open) {
        cairo_scale(cr, 0.8, 0.5);
        cairo_new_sub_path(cr);
        cairo_arc_negative(cr, 0, 0, 1, 2 * G_PI, 0);
    }
    cairo_fill(cr);
    cairo_restore(cr);
}

static void draw_ledgers(const Drawing *drawing, double x, int degree)
{
    const int middle = melo_clef_middle_degree(drawing->part->speller.clef), away = degree - middle;
    melo_easel_tone(drawing->easel, 0.7);
    for (int step = 6; step <= abs(away); step += 2) {
        const double y = y_of(drawing, middle + (away > 0 ? step : -step));
        melo_easel_line(drawing->easel, x - 5, y, x + 5, y, 0.6);
    }
}

static void draw_heads(const Drawing *drawing, const MeloChord *chord, double x)
{
    MeloEasel *easel = drawing->easel;
    const bool free = is_free(drawing, chord);
    for (const MeloHead *head = chord->heads; head < chord->heads + chord->head_count; head++) {
        const double y = y_of(drawing, head->pitch.degree);
        if (free && head->continues)
            continue;
        draw_ledgers(drawing, x, head->pitch.degree);
        melo_easel_event(easel, head->event, x - 5, y - 4, 10, 8);
        draw_head(drawing, head->shape, x, y, 1, !free && chord->value >= MELO_WHOLE_NOTE / 2);
        if (head->pitch.needs_accidental)
            draw_accidental(drawing, x - 3, head->pitch.degree, head->pitch.quarters);
        const double end_x = melo_strip_x(drawing->strip, head->event->end_us) - 2;
        if (free && end_x > x + 6 && head->shape != MELO_HEAD_CROSS)
            melo_easel_line(easel, x, y, end_x, y, 1.2);
        if (!free && chord->dots)
            melo_easel_dot(easel, x + 6, y - 1.2, 1);
        if (!free && head->is_tied)
            melo_easel_tie(easel, x + 3, x_of(drawing, chord->start + chord->length) + INSET - 3, y + 3, 4);
    }
}

static void draw_marks(const Drawing *drawing, const MeloChord *chord, double x, double top)
{
    MeloEasel *easel = drawing->easel;
    for (const MeloEvent *const *ornament = chord->ornaments; *ornament; ornament++) {
        melo_ornament_draw(easel, *ornament, melo_ornament_is_breath(*ornament) ? x + 8 : x, top - 5);
        top -= 7;
    }
    melo_easel_tone(easel, 1);
    melo_easel_text(easel, x, top - 3, MELO_FACE_TINY, MELO_CENTRE, chord->above);
    double y = drawing->middle + 10 * STEP + 3;
    for (guint verse = 0; verse < drawing->part->attachments->verses->len; verse++) {
        melo_easel_text(easel, x - 4, y, verse ? MELO_FACE_SMALL_ITALIC : MELO_FACE_SMALL, MELO_LEFT,
                        melo_attached_syllable(drawing->part->attachments, chord->attack, verse));
        y += VERSE_HEIGHT;
    }
    melo_easel_text(easel, x, y, MELO_FACE_ITALIC, MELO_CENTRE, chord->dynamic);
}

static void draw_rest(const Drawing *drawing, const MeloChord *chord, double x)
{
    static const char *const rests[] = {"𝄻", "𝄼", "𝄽", "𝄾", "𝄿", "𝅀", "𝅁", "𝅂"};
    const int index = (int)log2((double)MELO_WHOLE_NOTE / chord->value);
    melo_easel_tone(drawing->easel, 0.8);
    melo_easel_text(drawing->easel, x, drawing->middle + 4 * STEP, MELO_FACE_MUSIC, MELO_CENTRE,
                    rests[MIN(index, 7)]);
    if (chord->dots)
        melo_easel_dot(drawing->easel, x + 6, drawing->middle - STEP, 1);
}

/* Stems and level beams for the chords from `first` up to `end`. Returns the y that marks must stay above. */
static double draw_stems(const Drawing *drawing, const MeloChord *first, const MeloChord *end)
{
    double highest = INFINITY, lowest = -INFINITY;
    for (const MeloChord *chord = first; chord < end; chord++) {
        highest = MIN(highest, y_of(drawing, chord->heads[chord->head_count - 1].pitch.degree));
        lowest = MAX(lowest, y_of(drawing, chord->heads[0].pitch.degree));
    }
    const double clear = MIN(drawing->middle - 4 * STEP, highest - STEP);
    if (is_free(drawing, first) || first->value == MELO_WHOLE_NOTE)
        return clear;
    const int up =
        (highest + lowest) / 2 > drawing->middle || drawing->part->speller.clef == MELO_CLEF_RHYTHM ? 1 : -1;
    const double tip = up > 0 ? highest - STEM : lowest + STEM, side = up * (HEAD_WIDTH / 2 - 0.3);
    melo_easel_tone(drawing->easel, 1);
    for (const MeloChord *chord = first; chord < end; chord++) {
        const double x = chord_x(drawing, chord) + side;
        melo_easel_line(drawing->easel, x,
                        y_of(drawing, chord->heads[up > 0 ? 0 : chord->head_count - 1].pitch.degree), x, tip,
                        0.7);
        for (int beam = 0; beam < melo_chord_beams(chord); beam++) {
            const double y = tip + up * (BEAM / 2 + 1.6 * BEAM * beam);
            if (end == first + 1)
                melo_easel_line(drawing->easel, x, y - up * BEAM / 2, x + 5, y + up * 6, 1.3);
            else if (chord + 1 < end && melo_chord_beams(chord + 1) > beam)
                melo_easel_line(drawing->easel, x, y, chord_x(drawing, chord + 1) + side, y, BEAM);
            else if (chord == first || melo_chord_beams(chord - 1) <= beam)
                melo_easel_line(drawing->easel, x, y, x + (chord == first ? 5 : -5), y, BEAM);
        }
    }
    return MIN(clear, tip);
}

static void draw_chords(const Drawing *drawing)
{
    const MeloPart *part = drawing->part;
    for (guint first = 0, end; first < part->chords->len; first = end) {
        for (end = first + 1; melo_staves_beamed(drawing->staves, part, end - 1);)
            end++;
        const MeloChord *group = melo_chord_at(part, first);
        const double top = group->head_count ? draw_stems(drawing, group, group + (end - first))
                                             : drawing->middle - 4 * STEP;
        for (const MeloChord *chord = group; chord < group + (end - first); chord++) {
            const double x = chord_x(drawing, chord);
            if (!chord->head_count && !is_free(drawing, chord))
                draw_rest(drawing, chord, x);
            draw_heads(drawing, chord, x);
            draw_marks(drawing, chord, x, top);
            if (chord->starts_tuplet)
                melo_easel_text(drawing->easel, x_of(drawing, chord->start + MELO_TICKS_PER_BEAT / 3) + INSET,
                                top - 2, MELO_FACE_SMALL_ITALIC, MELO_CENTRE,
                                melo_intern_printf("%d", chord->actual));
        }
    }
}

/* In the margin, over whatever has scrolled under it. */
static void draw_clef_and_key(const Drawing *drawing)
{
    static const char *const clefs[] = {"𝄞", "𝄢", "𝄡", "𝄡", "𝄠", "𝄥"};
    static const int sharps[] = {4, 1, 5, 2, -1, 3, 0}, flats[] = {0, 3, -1, 2, -2, 1, -3},
                     shifts[] = {0, -2, -1, 1, 0, 0};
    const MeloSpeller *speller = &drawing->part->speller;
    const double left = -drawing->strip.margin;
    melo_easel_tone(drawing->easel, 0);
    melo_easel_box(drawing->easel, left, 0, drawing->strip.margin, drawing->strip.height);
    melo_easel_tone(drawing->easel, 0.55);
    for (int line = -2; line <= 2; line++)
        if (line == 0 || speller->clef != MELO_CLEF_RHYTHM)
            melo_easel_line(drawing->easel, left + 4, drawing->middle + 2 * STEP * line, 0,
                            drawing->middle + 2 * STEP * line, 0.5);
    melo_easel_tone(drawing->easel, 1);
    melo_easel_text(drawing->easel, left + 6,
                    drawing->middle + (speller->clef == MELO_CLEF_TENOR ? 2 : 4) * STEP, MELO_FACE_MUSIC,
                    MELO_LEFT, clefs[speller->clef]);
    for (int i = 0; i < abs(speller->fifths); i++)
        draw_accidental(drawing, left + 30 + 5.2 * i,
                        melo_clef_middle_degree(speller->clef) + shifts[speller->clef] +
                            (speller->fifths > 0 ? sharps : flats)[i],
                        speller->fifths > 0 ? 2 : -2);
}

void melo_staff_draw_strip(const MeloScore *score, MeloEasel *easel, MeloStrip strip)
{
    g_autoptr(MeloStaves) staves = melo_staves_new(score, NULL, NULL);
    if (!staves)
        return;
    const Drawing drawing = {easel, strip, staves, staves->parts,
                             (strip.height - staves->parts->attachments->verses->len * VERSE_HEIGHT) / 2};
    melo_easel_tone(easel, 0.55);
    for (int line = -2; line <= 2; line++)
        if (line == 0 || drawing.part->speller.clef != MELO_CLEF_RHYTHM)
            melo_easel_line(easel, 0, drawing.middle + 2 * STEP * line, strip.width,
                            drawing.middle + 2 * STEP * line, 0.5);
    melo_easel_tone(easel, 1);
    for (guint i = 0; i < staves->bars->bars->len; i++) {
        const MeloBar *bar = melo_bar_at(staves->bars, i);
        const double x = x_of(&drawing, bar->start);
        if (bar->metre && (bar->first_place == 0 || i > 0))
            melo_easel_line(easel, x, drawing.middle - 4 * STEP, x, drawing.middle + 4 * STEP, 0.7);
    }
    draw_chords(&drawing);
    draw_clef_and_key(&drawing);
}
