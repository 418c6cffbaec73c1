#include "score/notation.h"

const MeloNotationClass *melo_notation_class(MeloNotation notation)
{
    static const MeloNotationClass *const classes[] = {&melo_proportional_notation, &melo_bhatkhande_notation,
                                                       &melo_sargam_notation, &melo_staff_notation};
    return classes[notation];
}

void melo_column_add_text(MeloColumn *column, MeloFace face, double align, double gap, bool keeps_next,
                          const char *text)
{
    if (melo_is_blank(text))
        return;
    g_auto(GStrv) lines = melo_easel_wrap(column->easel, face, column->width, text);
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
    g_autofree char *text = melo_score_translation(column->score, from_us, to_us);
    if (text && column->blocks->len)
        g_array_index(column->blocks, MeloBlock, column->blocks->len - 1).keeps_next = true;
    melo_column_add_text(column, MELO_FACE_ITALIC, MELO_CENTRE, 2, false, text);
}

void melo_column_add_key(MeloColumn *column, MeloKeyEntry entry)
{
    for (guint i = 0; i < column->key->len; i++)
        if (g_str_equal(g_array_index(column->key, MeloKeyEntry, i).meaning, entry.meaning))
            return;
    g_array_append_val(column->key, entry);
}

void melo_footnote_mark_draw(const MeloScore *score, MeloEasel *easel, const MeloEvent *event, double x,
                             double baseline)
{
    const char *mark = melo_score_footnote_mark(score, event);
    if (mark)
        melo_easel_text(easel, x, baseline, MELO_FACE_TINY, MELO_LEFT, melo_intern_printf("[%s]", mark));
}
