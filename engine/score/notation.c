#include "score/notation.h"

const MeloNotationClass *melo_notation_class(MeloNotation notation)
{
    static const MeloNotationClass *const classes[] = {
        &melo_proportional_notation, &melo_proportional_notation, &melo_proportional_notation,
        &melo_proportional_notation};
    return classes[notation];
}

void melo_column_add_text(MeloColumn *column, MeloFace face, double align, double gap, bool keeps_next,
                          const char *text)
{
    if (melo_is_blank(text))
        return;
    g_auto(GStrv) lines = melo_canvas_wrap(column->canvas, face, column->width, text);
    for (char **line = lines; *line; line++) {
        const MeloBlock block = {melo_face_leading(face),
                                 line == lines ? gap : 0,
                                 keeps_next && !line[1],
                                 .text = g_string_chunk_insert(column->texts, *line),
                                 .face = face,
                                 .align = align};
        g_array_append_val(column->blocks, block);
    }
}

void melo_column_add_translations(MeloColumn *column, MeloTime from_us, MeloTime to_us)
{
    const MeloScore *score = column->score;
    const MeloTier *tier;
    const MeloEvent *event;
    for (guint cursor = 0; (tier = melo_score_next_tier(score, MELO_ROLE_TRANSLATION, &cursor));) {
        g_autoptr(GString) text = g_string_new(NULL);
        for (gsize i = from_us <= score->from_us ? melo_score_first(score, tier)
                                                 : melo_events_first_from(tier->events, from_us);
             melo_score_holds(score, event = melo_events_at(tier->events, i)) && event->start_us < to_us;
             i++) {
            const char *mark = melo_score_footnote_mark(score, event);
            if (*event->label)
                g_string_append_printf(text, "%s‘%s’", text->len ? "  " : "", event->label);
            if (mark)
                g_string_append_printf(text, " [%s]", mark);
        }
        if (text->len && column->blocks->len)
            g_array_index(column->blocks, MeloBlock, column->blocks->len - 1).keeps_next = true;
        melo_column_add_text(column, MELO_FACE_ITALIC, MELO_CENTRE, 2, false, text->str);
    }
}

void melo_column_add_key(MeloColumn *column, MeloKeyEntry entry)
{
    for (guint i = 0; i < column->key->len; i++)
        if (g_str_equal(g_array_index(column->key, MeloKeyEntry, i).meaning, entry.meaning))
            return;
    g_array_append_val(column->key, entry);
}

void melo_footnote_mark_draw(const MeloScore *score, MeloCanvas *canvas, const MeloEvent *event, double x,
                             double baseline)
{
    const char *mark = melo_score_footnote_mark(score, event);
    if (mark)
        melo_canvas_text(canvas, x, baseline, MELO_FACE_TINY, MELO_LEFT, melo_intern_printf("[%s]", mark));
}
