/* A whole score as LilyPond source, to be taken further by hand. */
#include "formats/format.h"
#include "score/heading.h"
#include "score/lilypond-source.h"

static void put_paragraph(GString *out, const char *style, const char *text)
{
    if (melo_is_blank(text))
        return;
    g_string_append_printf(out, "\\markup %s\\wordwrap-string ", style);
    melo_lilypond_put_string(out, text);
    g_string_append_c(out, '\n');
}

static void put_field(GString *out, const char *name, const char *text)
{
    if (melo_is_blank(text))
        return;
    g_string_append_printf(out, "  %s = ", name);
    melo_lilypond_put_string(out, text);
    g_string_append_c(out, '\n');
}

static void put_heading(GString *out, const MeloScore *score)
{
    g_autofree char *credits = melo_heading_credits(score), *facts = melo_heading_facts(score),
                    *access = melo_heading_access(score);
    g_string_append_printf(out, "\n\\paper { #(set-paper-size \"%s\") }\n\\header {\n",
                           melo_score_option_is(score, "paper", "letter") ? "letter" : "a4");
    put_field(out, "title", melo_document_title(score->document));
    put_field(out, "subtitle", score->document->metadata.fields[MELO_FIELD_PERFORMERS]);
    g_string_append(out, "  tagline = ##f\n}\n");
    put_paragraph(out, "\\small ", credits);
    put_paragraph(out, "", facts);
    put_paragraph(out, "\\italic ", access);
}

static void put_closing(GString *out, const MeloStaves *staves)
{
    const MeloScore *score = staves->score;
    g_autofree char *translation = melo_score_translation(score, 0, MELO_TIME_MAX);
    put_paragraph(out, "\\italic ", translation);
    g_autoptr(GPtrArray) signs = melo_staves_signs(staves);
    for (guint i = 0; i < signs->len; i++) {
        g_string_append(out, "\\markup \\small { \\hcenter-in #4 \\raise #0.5 ");
        melo_lilypond_put_sign(out, signs->pdata[i]);
        g_string_append_c(out, ' ');
        melo_lilypond_put_string(out, _(((const MeloSign *)signs->pdata[i])->meaning));
        g_string_append(out, " }\n");
    }
    for (guint i = 0; i < staves->part_count; i++)
        put_paragraph(out, "\\small ", melo_part_transposition(&staves->parts[i]));
    for (guint i = 0; i < score->footnotes->len; i++) {
        g_autofree char *text = melo_score_footnote_text(score, i),
                        *numbered = g_strdup_printf("[%u] %s", i + 1, text);
        put_paragraph(out, "\\small ", numbered);
    }
    put_paragraph(out, "\\small ", score->document->metadata.fields[MELO_FIELD_NOTES]);
}

static bool write_lilypond(const MeloExport *export, GString *out, GError **error)
{
    g_autoptr(MeloScore) score =
        melo_score_new_staff(export->document, export->options, export->from_us, export->to_us);
    g_autoptr(MeloStaves) staves = melo_staves_new(score, export->notes, error);
    if (!staves)
        return false;
    melo_lilypond_put_preamble(out, staves);
    put_heading(out, score);
    melo_lilypond_put_score(out, staves, 0, staves->bars->bars->len, false);
    put_closing(out, staves);
    melo_staves_note_losses(staves, export->notes);
    return true;
}

const MeloFormat melo_lilypond_format = {.id = "lilypond",
                                         .title = "LilyPond",
                                         .extensions = "ly",
                                         .write_options = melo_staff_options,
                                         .write = write_lilypond};
