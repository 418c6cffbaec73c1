/* Karnatic sargam: svaras by avartana and anga, with octave dots, speed lines, gamaka signs and sahitya. */
#include "score/cell-rows.h"

#include <stdlib.h>

#define PADDING 11.0
#define HOLD ","
#define SILENCE "–"
#define LETTERS "SRGMPDN"
/* Heights above the baseline. The vowel signs of the Indian scripts reach higher than capitals do. */
#define DOT_HEIGHT 11.0
#define INDIC_RISE 1.6
#define SPEED_HEIGHT 15.5
#define SIGN_HEIGHT 23.5

enum {
    SVARAS = 7
};

static const struct {
    const char *script, *names[SVARAS];
} scripts[] = {
    {"latin", {"S", "R", "G", "M", "P", "D", "N"}},   {"devanagari", {"स", "रि", "ग", "म", "प", "ध", "नि"}},
    {"tamil", {"ஸ", "ரி", "க", "ம", "ப", "த", "நி"}}, {"telugu", {"స", "రి", "గ", "మ", "ప", "ద", "ని"}},
    {"kannada", {"ಸ", "ರಿ", "ಗ", "ಮ", "ಪ", "ದ", "ನಿ"}},
};

typedef struct {
    int letter;  /* in LETTERS; -1 for a label that is no svara */
    int variety; /* from 1, or 0 */
    int octave;
} Svara;

typedef struct {
    gsize script;
    guint varieties[SVARAS]; /* a bit for each that occurs */
} Lettering;

static Svara svara_of(const MeloScore *score, const MeloEvent *event)
{
    static const Svara by_semitone[12] = {{0, 0}, {1, 1}, {1, 2}, {2, 2}, {2, 3}, {3, 1},
                                          {3, 2}, {4, 0}, {5, 1}, {5, 2}, {6, 2}, {6, 3}};
    static const double usual_semitones[SVARAS] = {0, 2, 3.5, 5.5, 7, 8.5, 10.5};
    const double semitones =
        event->hz > 0 ? melo_cents(event->hz, score->document->tuning.reference_hz) / 100 : 0;
    const char *label = event->label, *letter = *label ? strchr(LETTERS, g_ascii_toupper(*label)) : NULL;
    Svara svara = {-1};
    if (letter && strlen(label) <= 4)
        svara = (Svara){(int)(letter - LETTERS), label[1] >= '1' && label[1] <= '3' ? label[1] - '0' : 0};
    else if (!*label && event->hz > 0)
        svara = by_semitone[(lround(semitones) % 12 + 12) % 12];
    else
        return svara;
    const double octave = melo_detail_get_number(
        event->detail, "octave", event->hz > 0 ? round((semitones - usual_semitones[svara.letter]) / 12) : 0);
    svara.octave = (int)CLAMP(octave, -3, 3);
    return svara;
}

static gpointer prepare(const MeloRows *rows)
{
    Lettering *lettering = g_new0(Lettering, 1);
    for (gsize i = 0; i < G_N_ELEMENTS(scripts); i++)
        lettering->script =
            melo_score_option_is(rows->score, "script", scripts[i].script) ? i : lettering->script;
    for (guint s = 0; s < rows->cells->slots->len; s++) {
        const MeloSlot *slot = melo_slot_at(rows->cells, s);
        const Svara svara = slot->starts ? svara_of(rows->score, slot->event) : (Svara){-1};
        if (svara.letter >= 0)
            lettering->varieties[svara.letter] |= 1U << svara.variety;
    }
    return lettering;
}

static const char *name_of(const Lettering *lettering, Svara svara, bool with_variety)
{
    static const char *const subscripts[] = {"", "₁", "₂", "₃"};
    const char *name = scripts[lettering->script].names[svara.letter];
    return with_variety ? melo_intern_printf("%s%s", name, subscripts[svara.variety]) : name;
}

/* The raga settles a svara's variety, so it is numbered only where the piece has two. */
static const char *text_of(const MeloRows *rows, const MeloSlot *slot)
{
    if (!slot->starts)
        return slot->event ? HOLD : SILENCE;
    const Lettering *lettering = rows->lettering;
    const Svara svara = svara_of(rows->score, slot->event);
    if (svara.letter < 0)
        return *slot->event->label ? slot->event->label : "•";
    const guint numbered = lettering->varieties[svara.letter] & ~1U;
    return name_of(lettering, svara, numbered & (numbered - 1));
}

static double slot_width(const MeloRows *rows, MeloEasel *easel, const MeloSlot *slot)
{
    const double least = slot->speed ? (slot->starts ? 8.5 : 5) : (slot->event && !slot->starts ? 9 : 12);
    return MAX(least,
               melo_easel_width(easel, MELO_FACE_NOTATION, text_of(rows, slot)) + (slot->speed ? 1 : 3));
}

static void draw_svara(const MeloRows *rows, MeloEasel *easel, const MeloSlot *slot, double x,
                       double baseline)
{
    const int octave = svara_of(rows->score, slot->event).octave;
    const double rise = ((const Lettering *)rows->lettering)->script ? INDIC_RISE : 0;
    for (int dot = 0; dot < abs(octave); dot++)
        melo_easel_dot(easel, x + 2.6 * (dot - (abs(octave) - 1) / 2.0),
                       baseline + (octave > 0 ? -DOT_HEIGHT - rise : 3.2 + rise), 0.95);
    melo_footnote_mark_draw(rows->score, easel, slot->event, x + 4.5, baseline - SIGN_HEIGHT + 2);
    const MeloEvent *gamaka;
    for (guint i = 0; (gamaka = melo_attached_ornament(rows->cells->attachments, slot->event, i)); i++)
        melo_ornament_draw(easel, gamaka, x,
                           baseline - SIGN_HEIGHT + (slot->speed ? 2 * (2 - MIN(slot->speed, 2)) : 5) -
                               6 * i);
}

static void draw_curve(const MeloRows *rows, MeloEasel *easel, const MeloSlot *slot, double x, double width)
{
    MeloPitchPlot plot = rows->plot;
    plot.from_us = slot->from_us;
    plot.to_us = slot->to_us;
    plot.width = width;
    cairo_save(easel->cr);
    cairo_translate(easel->cr, x, 0);
    melo_plot_curve(&plot, easel, melo_document_curve(rows->score->document, MELO_PITCH_CURVE));
    cairo_restore(easel->cr);
}

static void draw_cell(const MeloRows *rows, MeloEasel *easel, const MeloCell *cell, MeloCellBox box)
{
    const double padding = MIN(cell->bar->free ? MELO_FREE_PADDING : PADDING, box.width / 5),
                 scale = (box.width - padding) / (cell->width - PADDING);
    double x = box.x + padding / 2;
    for (guint s = cell->first_slot; s < cell->end_slot; s++) {
        const MeloSlot *slot = melo_slot_at(rows->cells, s);
        const double width = scale * slot->width, centre = x + width / 2;
        const bool is_first = s == cell->first_slot, is_last = s + 1 == cell->end_slot;
        if (rows->plot.height > 0)
            draw_curve(rows, easel, slot, x - is_first * padding / 2,
                       width + (is_first + is_last) * padding / 2);
        melo_easel_tone(easel, 1);
        for (int line = 0; line < slot->speed; line++) {
            const double y = box.baseline - SPEED_HEIGHT - 1.8 * line, inset = MAX(0, width / 2 - 5);
            melo_easel_line(easel, x + (is_first || slot[-1].speed <= line ? inset : 0), y,
                            x + width - (is_last || slot[1].speed <= line ? inset : 0), y, 0.5);
        }
        if (slot->starts)
            melo_easel_event(easel, slot->event, x, box.baseline - 13, width, 19);
        melo_easel_text_within(easel, centre, box.baseline, MELO_FACE_NOTATION, width, text_of(rows, slot));
        melo_rows_draw_syllables(rows, easel, slot, centre, box.baseline, width);
        if (slot->starts)
            draw_svara(rows, easel, slot, centre, box.baseline);
        x += width;
    }
    melo_easel_tone(easel, 1);
    if (cell->own_gait)
        melo_easel_text(easel, box.x + 1, box.baseline - 9, MELO_FACE_TINY, MELO_LEFT,
                        melo_intern_printf("%d", cell->own_gait));
}

static void draw_line(MeloEasel *easel, const MeloMetre *metre, int place, bool ends_row, double x,
                      double baseline)
{
    if (!metre || (place < metre->beats && melo_metre_division_at(metre, place) <= 0))
        return;
    melo_easel_line(easel, x, baseline - 12, x, baseline + 5, 0.6);
    if (place == metre->beats)
        melo_easel_line(easel, x + 2, baseline - 12, x + 2, baseline + 5, 0.6);
}

static void draw_octave_sample(MeloEasel *easel)
{
    for (int side = -1; side <= 1; side += 2) {
        melo_easel_text(easel, 4.0 * side, 3, MELO_FACE_BODY, MELO_CENTRE, "P");
        melo_easel_dot(easel, 4.0 * side, -5.5 * side, 0.8);
    }
}

static void draw_speed_sample(MeloEasel *easel)
{
    melo_easel_text(easel, 0, 3, MELO_FACE_BODY, MELO_CENTRE, "SR");
    melo_easel_line(easel, -6, -5.3, 6, -5.3, 0.5);
}

static void add_scale(const MeloRows *rows, MeloColumn *column)
{
    const Lettering *lettering = rows->lettering;
    g_autoptr(GString) scale = g_string_new(NULL);
    for (int letter = 0; letter < SVARAS; letter++)
        for (int variety = 0; variety <= 3; variety++)
            if (lettering->varieties[letter] >> variety & 1 && (variety || lettering->varieties[letter] == 1))
                g_string_append_printf(scale, " %s", name_of(lettering, (Svara){letter, variety}, true));
    if (scale->len)
        melo_column_add_text(column, MELO_FACE_BODY, MELO_LEFT, 12, true,
                             melo_intern_printf("%s:%s", _("Svaras"), scale->str));
}

static void add_key(const MeloRows *rows, MeloColumn *column)
{
    add_scale(rows, column);
    melo_column_add_key(column,
                        (MeloKeyEntry){.draw = draw_octave_sample, .meaning = _("lower and upper octave")});
    melo_column_add_key(column, (MeloKeyEntry){.symbol = HOLD, .meaning = _("held for one more unit")});
    melo_column_add_key(column, (MeloKeyEntry){.symbol = SILENCE, .meaning = _("silence")});
    melo_column_add_key(
        column, (MeloKeyEntry){.draw = draw_speed_sample, .meaning = _("each line doubles the speed")});
    for (guint c = 0; c < rows->cells->cells->len; c++) {
        const MeloCell *cell = melo_cell_at(rows->cells, c);
        if (cell->bar->metre && cell->bar->opens)
            melo_column_add_key(column,
                                (MeloKeyEntry){.symbol = "|  ||", .meaning = _("end of anga, of avartana")});
        if (cell->own_gait)
            melo_column_add_key(column, (MeloKeyEntry){.symbol = "³", .meaning = _("units in this beat")});
        const MeloEvent *gamaka;
        for (guint s = cell->first_slot; s < cell->end_slot; s++)
            for (guint i = 0; (gamaka = melo_attached_ornament(rows->cells->attachments,
                                                               melo_slot_at(rows->cells, s)->event, i));
                 i++)
                if (melo_sign_of(gamaka))
                    melo_column_add_key(column, (MeloKeyEntry){melo_sign_of(gamaka),
                                                               .meaning = _(melo_sign_of(gamaka)->meaning)});
    }
}

static const MeloRowStyle style = {true,       SIGN_HEIGHT + 3, 6,         PADDING, prepare,
                                   slot_width, draw_cell,       draw_line, add_key};

static bool lay_out(MeloColumn *column, GError **error)
{
    return melo_rows_lay_out(&style, column, error);
}

static void draw_strip(const MeloScore *score, MeloEasel *easel, MeloStrip strip)
{
    melo_rows_draw_strip(&style, score, easel, strip);
}

const MeloNotationClass melo_sargam_notation = {lay_out, draw_strip, 19};
