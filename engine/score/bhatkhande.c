/* The Bhatkhande grid: matras in vibhags, the claps beneath them, and the bols of a matra tied. */
#include "analysis/tabla/bols.h"
#include "formats/format.h"
#include "score/bol-script.h"
#include "score/cell-rows.h"

#define PADDING 7.0
#define HOLD "–"

static bool is_devanagari(const MeloScore *score)
{
    return melo_score_option_is(score, "script", "devanagari");
}

static const char *text_of(const MeloRows *rows, const MeloSlot *slot)
{
    if (!slot->starts)
        return HOLD;
    const char *name = *slot->event->label ? melo_bol_spelling(slot->event)
                                           : melo_document_event_name(rows->score->document, slot->event);
    return !*name ? "•" : *(const bool *)rows->lettering ? melo_bol_devanagari(name) : name;
}

static gpointer prepare(const MeloRows *rows)
{
    return g_memdup2(&(bool){is_devanagari(rows->score)}, sizeof(bool));
}

static double slot_width(const MeloRows *rows, MeloEasel *easel, const MeloSlot *slot)
{
    return melo_easel_width(easel, MELO_FACE_NOTATION, text_of(rows, slot)) + (slot->starts ? 0.4 : 3);
}

static const char *in_digits(const MeloRows *rows, const char *text)
{
    g_autoptr(GString) digits = g_string_new(NULL);
    for (const char *c = text; *c; c++)
        if (g_ascii_isdigit(*c) && *(const bool *)rows->lettering)
            g_string_append_unichar(digits, 0x0966 + (*c - '0'));
        else
            g_string_append_c(digits, *c);
    return melo_intern(digits->str);
}

static const char *clap_of(const MeloRows *rows, const MeloMetre *metre, int division)
{
    const char *mark = metre->marks[division];
    return g_ascii_strcasecmp(mark, "X") == 0 || (!*mark && division == 0) ? "×" : in_digits(rows, mark);
}

static void draw_cell(const MeloRows *rows, MeloEasel *easel, const MeloCell *cell, MeloCellBox box)
{
    const double natural = cell->width - PADDING, scale = CLAMP((box.width - PADDING / 2) / natural, 0.05, 1);
    const double centre = box.x + box.width / 2, left = centre - scale * natural / 2;
    double x = left;
    for (guint s = cell->first_slot; s < cell->end_slot; s++) {
        const MeloSlot *slot = melo_slot_at(rows->cells, s);
        const char *text = text_of(rows, slot);
        const double width = scale * slot->width;
        if (slot->starts)
            melo_easel_event(easel, slot->event, x, box.baseline - 12, width, 17);
        else
            melo_easel_tone(easel, 1);
        melo_easel_text_within(easel, x + width / 2, box.baseline, MELO_FACE_NOTATION,
                               scale * melo_easel_width(easel, MELO_FACE_NOTATION, text), text);
        if (slot->starts)
            melo_footnote_mark_draw(rows->score, easel, slot->event, x + width - 3, box.baseline - 10);
        melo_rows_draw_syllables(rows, easel, slot, x + width / 2, box.baseline, width);
        x += width;
    }
    melo_easel_tone(easel, 1);
    if (cell->end_slot - cell->first_slot > 1 && !cell->bar->free)
        melo_easel_tie(easel, left + 0.5, x - 0.5, box.baseline + 3, 4.5);
    const MeloMetre *metre = cell->bar->metre;
    const int division = metre ? melo_metre_division_at(metre, cell->place) : -1;
    if (division >= 0)
        melo_easel_text(easel, centre, box.baseline + 17, cell->place ? MELO_FACE_BODY : MELO_FACE_NOTATION,
                        MELO_CENTRE, clap_of(rows, metre, division));
    melo_easel_tone(easel, 0.7);
    if (metre && box.in_first_cycle)
        melo_easel_text(easel, centre, box.baseline - 13.5, MELO_FACE_TINY, MELO_CENTRE,
                        in_digits(rows, melo_intern_printf("%d", cell->place + 1)));
}

static void draw_line(MeloEasel *easel, const MeloMetre *metre, int place, bool ends_row, double x,
                      double baseline)
{
    if (metre && (place == metre->beats || melo_metre_division_at(metre, place) >= 0))
        melo_easel_line(easel, x, baseline - 12, x, baseline + 19, place % metre->beats ? 0.45 : 1);
}

static void draw_tie_sample(MeloEasel *easel)
{
    melo_easel_tie(easel, -8, 8, -1, 4.5);
}

static void add_key(const MeloRows *rows, MeloColumn *column)
{
    if (!is_devanagari(rows->score) && !melo_score_option_is(rows->score, "script", "latin"))
        melo_format_note(column->notes, _("Bols are written in Latin or Devanagari."));
    for (guint i = 0; i < rows->cells->bars->bars->len; i++) {
        const MeloBar *bar = melo_bar_at(rows->cells->bars, i);
        if (bar->metre && bar->opens) {
            melo_column_add_key(column, (MeloKeyEntry){.symbol = "×", .meaning = _("sam (first beat)")});
            melo_column_add_key(
                column, (MeloKeyEntry){.symbol = in_digits(rows, "2 3"), .meaning = _("tali (clap)")});
            melo_column_add_key(column,
                                (MeloKeyEntry){.symbol = in_digits(rows, "0"), .meaning = _("khali (wave)")});
        }
        if (!bar->free && bar->opens)
            melo_column_add_key(
                column, (MeloKeyEntry){.draw = draw_tie_sample, .meaning = _("equal parts of one matra")});
    }
    melo_column_add_key(column, (MeloKeyEntry){.symbol = HOLD, .meaning = _("no new stroke")});
}

static const MeloRowStyle style = {false,      19,        20,        PADDING, prepare,
                                   slot_width, draw_cell, draw_line, add_key};

static bool lay_out(MeloColumn *column, GError **error)
{
    return melo_rows_lay_out(&style, column, error);
}

static void draw_strip(const MeloScore *score, MeloEasel *easel, MeloStrip strip)
{
    melo_rows_draw_strip(&style, score, easel, strip);
}

const MeloNotationClass melo_bhatkhande_notation = {lay_out, draw_strip, 26};
