#include "score/pages.h"

#include "score/heading.h"
#include "score/notation.h"

/* Two centimetres, in points. */
#define MARGIN 56.7
#define FOOTNOTE_GAP 12.0
#define FOOTNOTE_INDENT 18.0
#define KEY_ROW 14.5
#define KEY_SYMBOL_WIDTH 26.0

enum {
    KEY_COLUMNS = 3
};

typedef struct {
    MeloTime time_us;
    const char *mark, *text; /* no mark on a line that goes on from the one before */
} FootnoteLine;

typedef struct {
    guint first_block, end_block, first_footnote, end_footnote;
} Page;

struct MeloPages {
    MeloScore *score;
    MeloColumn column;
    double width, height;
    GArray *footnote_lines, *pages;
};

static void draw_rule(MeloEasel *easel, gconstpointer data, gsize index)
{
    melo_easel_line(easel, 0, 0, ((const MeloColumn *)data)->width, 0, 0.4);
}

static void add_rule(MeloColumn *column, double gap)
{
    const MeloBlock rule = {1, gap, true, .draw = draw_rule, .data = column};
    g_array_append_val(column->blocks, rule);
}

/* Lines break between the items of a list, not inside one. */
static void add_items(MeloColumn *column, MeloFace face, const char *text)
{
    g_auto(GStrv) items = g_strsplit(text, " · ", -1);
    g_autoptr(GString) lines = g_string_new(NULL);
    gsize line_start = 0;
    for (char **item = items; *item; item++) {
        g_autofree char *longer = g_strconcat(lines->str + line_start, " · ", *item, NULL);
        const bool fits = melo_easel_width(column->easel, face, longer) < column->width;
        g_string_append(lines, item == items ? "" : fits ? " · " : "\n");
        line_start = fits ? line_start : lines->len;
        g_string_append(lines, *item);
    }
    melo_column_add_text(column, face, MELO_CENTRE, 4, false, lines->str);
}

static void add_heading(MeloColumn *column)
{
    const MeloScore *score = column->score;
    const char *const *fields = score->document->metadata.fields;
    g_autofree char *credits = melo_heading_credits(score), *facts = melo_heading_facts(score),
                    *access = melo_heading_access(score);
    melo_column_add_text(column, MELO_FACE_TITLE, MELO_CENTRE, 0, false,
                         melo_document_title(score->document));
    melo_column_add_text(column, MELO_FACE_NOTATION, MELO_CENTRE, 1, false, fields[MELO_FIELD_PERFORMERS]);
    add_items(column, MELO_FACE_SMALL, credits);
    add_items(column, MELO_FACE_BODY, facts);
    melo_column_add_text(column,
                         score->document->metadata.restricted ? MELO_FACE_ITALIC : MELO_FACE_SMALL_ITALIC,
                         MELO_CENTRE, 3, false, access);
    add_rule(column, 6);
}

static void draw_unchecked_sample(MeloEasel *easel)
{
    melo_easel_event(easel, &(MeloEvent){.origin = MELO_ORIGIN_MACHINE}, 0, 0, 0, 0);
    melo_easel_box(easel, -6, -3, 12, 6);
}

static void draw_key_row(MeloEasel *easel, gconstpointer data, gsize first)
{
    const MeloColumn *column = data;
    const double width = column->width / KEY_COLUMNS, room = width - KEY_SYMBOL_WIDTH - 4;
    for (gsize i = first; i < MIN(first + KEY_COLUMNS, column->key->len); i++) {
        const MeloKeyEntry *entry = &g_array_index(column->key, MeloKeyEntry, i);
        cairo_save(easel->cr);
        cairo_translate(easel->cr, (double)(i - first) * width + KEY_SYMBOL_WIDTH / 2 - 2, KEY_ROW / 2);
        if (entry->sign)
            melo_sign_draw(easel, entry->sign, 0, 0);
        else if (entry->draw)
            entry->draw(easel);
        else
            melo_easel_text_within(easel, 0, 3, MELO_FACE_BODY, KEY_SYMBOL_WIDTH - 5, entry->symbol);
        melo_easel_tone(easel, 1);
        const double text_width = MIN(room, melo_easel_width(easel, MELO_FACE_SMALL, entry->meaning));
        melo_easel_text_within(easel, (KEY_SYMBOL_WIDTH + text_width) / 2 + 2, 3, MELO_FACE_SMALL, room,
                               entry->meaning);
        cairo_restore(easel->cr);
    }
}

static void add_closing(MeloColumn *column)
{
    if (column->easel->greys_unchecked)
        melo_column_add_key(
            column, (MeloKeyEntry){.draw = draw_unchecked_sample, .meaning = _("not checked by hand")});
    if (column->key->len) {
        add_rule(column, 14);
        melo_column_add_text(column, MELO_FACE_ITALIC, MELO_LEFT, 3, true, _("Key to signs"));
    }
    for (guint first = 0; first < column->key->len; first += KEY_COLUMNS) {
        const MeloBlock row = {
            KEY_ROW,       0, first + KEY_COLUMNS < column->key->len, .draw = draw_key_row, .data = column,
            .index = first};
        g_array_append_val(column->blocks, row);
    }
    const char *remarks = column->score->document->metadata.fields[MELO_FIELD_NOTES];
    g_autofree char *titled = melo_is_blank(remarks)
                                  ? NULL
                                  : g_strdup_printf("%s: %s", melo_field_title(MELO_FIELD_NOTES), remarks);
    melo_column_add_text(column, MELO_FACE_SMALL, MELO_LEFT, 8, false, titled);
}

static void wrap_footnotes(MeloPages *pages)
{
    const MeloScore *score = pages->score;
    for (guint i = 0; i < score->footnotes->len; i++) {
        const MeloEvent *event = g_array_index(score->footnotes, MeloFootnote, i).event;
        g_autofree char *text = melo_score_footnote_text(score, i);
        g_auto(GStrv) lines = melo_easel_wrap(pages->column.easel, MELO_FACE_SMALL,
                                              pages->column.width - FOOTNOTE_INDENT, text);
        for (char **line = lines; *line; line++) {
            const FootnoteLine wrapped = {event->start_us,
                                          line == lines ? melo_score_footnote_mark(score, event) : NULL,
                                          g_string_chunk_insert(pages->column.texts, *line)};
            g_array_append_val(pages->footnote_lines, wrapped);
        }
    }
}

static double footnotes_height(guint lines)
{
    return lines ? FOOTNOTE_GAP + lines * melo_face_leading(MELO_FACE_SMALL) : 0;
}

static const MeloBlock *block_at(const MeloPages *pages, guint index)
{
    return &g_array_index(pages->column.blocks, MeloBlock, index);
}

/* Takes blocks while they fit with their footnotes. Footnotes that outgrow a page run on to the next. */
static void fill_page(const MeloPages *pages, Page *page, guint *due)
{
    const double room = pages->height - 2 * MARGIN;
    const GArray *lines = pages->footnote_lines;
    const guint blocks = pages->column.blocks->len;
    double used = 0, height = 0;
    for (guint next = page->first_block, wanted = *due; next < blocks; next++) {
        const MeloBlock *block = block_at(pages, next);
        height += block->height + (next > page->first_block ? block->gap : 0);
        while (wanted < lines->len &&
               (next + 1 == blocks || g_array_index(lines, FootnoteLine, wanted).time_us < block->until_us))
            wanted++;
        const double footnotes = MIN(footnotes_height(wanted - page->first_footnote), room / 2);
        if (height + footnotes > room && page->end_block > page->first_block)
            break;
        if (!block->keeps_next || next + 1 == blocks || height > room) {
            page->end_block = next + 1;
            used = height;
            *due = wanted;
        }
    }
    while (page->end_footnote < *due &&
           used + footnotes_height(page->end_footnote + 1 - page->first_footnote) <= room)
        page->end_footnote++;
}

static void paginate(MeloPages *pages)
{
    Page page = {0};
    for (guint due = 0; page.end_block < pages->column.blocks->len || page.end_footnote < due;) {
        page = (Page){page.end_block, page.end_block, page.end_footnote, page.end_footnote};
        fill_page(pages, &page, &due);
        g_array_append_val(pages->pages, page);
    }
}

MeloPages *melo_pages_new(MeloScore *score, GString *notes, MeloProgress *progress, GError **error)
{
    g_autoptr(MeloPages) pages = g_new0(MeloPages, 1);
    const bool is_letter = melo_score_option_is(score, "paper", "letter");
    pages->score = score;
    pages->width = is_letter ? 612 : 595.276;
    pages->height = is_letter ? 792 : 841.89;
    pages->footnote_lines = g_array_new(FALSE, FALSE, sizeof(FootnoteLine));
    pages->pages = g_array_new(FALSE, FALSE, sizeof(Page));
    MeloColumn *column = &pages->column;
    *column = (MeloColumn){score,
                           melo_easel_new(),
                           pages->width - 2 * MARGIN,
                           g_array_new(FALSE, FALSE, sizeof(MeloBlock)),
                           g_array_new(FALSE, FALSE, sizeof(MeloKeyEntry)),
                           g_string_chunk_new(1024),
                           .notes = notes,
                           .progress = progress};
    column->easel->greys_unchecked = melo_score_option_is(score, "mark-unchecked", "yes");
    add_heading(column);
    if (!melo_notation_class(score->notation)->lay_out(column, error) ||
        !melo_progress_check(progress, error))
        return NULL;
    add_closing(column);
    wrap_footnotes(pages);
    paginate(pages);
    column->notes = NULL;
    column->progress = NULL;
    return g_steal_pointer(&pages);
}

void melo_pages_free(MeloPages *pages)
{
    if (pages->column.kept)
        pages->column.free_kept(pages->column.kept);
    melo_easel_free(pages->column.easel);
    g_array_unref(pages->column.blocks);
    g_array_unref(pages->column.key);
    g_string_chunk_free(pages->column.texts);
    g_array_unref(pages->footnote_lines);
    g_array_unref(pages->pages);
    melo_score_free(pages->score);
    g_free(pages);
}

const MeloScore *melo_pages_score(const MeloPages *pages)
{
    return pages->score;
}

int melo_pages_count(const MeloPages *pages)
{
    return (int)pages->pages->len;
}

void melo_pages_size(const MeloPages *pages, double *width, double *height)
{
    *width = pages->width;
    *height = pages->height;
}

static void draw_block(MeloPages *pages, const MeloBlock *block, double top)
{
    MeloEasel *easel = pages->column.easel;
    cairo_save(easel->cr);
    cairo_translate(easel->cr, MARGIN, top);
    /* A system of more tiers than a page holds is made smaller, not cut. */
    const double scale = MIN(1, (pages->height - MARGIN - top) / block->height);
    cairo_scale(easel->cr, MAX(scale, 0.1), MAX(scale, 0.1));
    melo_easel_tone(easel, 1);
    if (block->draw)
        block->draw(easel, block->data, block->index);
    else
        melo_easel_text(easel, block->align * pages->column.width, 0.75 * block->height, block->face,
                        block->align, block->text);
    cairo_restore(easel->cr);
}

static void draw_footnotes(MeloPages *pages, const Page *page)
{
    MeloEasel *easel = pages->column.easel;
    double y =
        pages->height - MARGIN - footnotes_height(page->end_footnote - page->first_footnote) + FOOTNOTE_GAP;
    if (page->end_footnote > page->first_footnote)
        melo_easel_line(easel, MARGIN, y - 2, MARGIN + 100, y - 2, 0.4);
    for (guint i = page->first_footnote; i < page->end_footnote; i++) {
        const FootnoteLine *line = &g_array_index(pages->footnote_lines, FootnoteLine, i);
        y += melo_face_leading(MELO_FACE_SMALL);
        if (line->mark)
            melo_easel_text(easel, MARGIN + FOOTNOTE_INDENT - 4, y - 2, MELO_FACE_SMALL, MELO_RIGHT,
                            melo_intern_printf("[%s]", line->mark));
        melo_easel_text(easel, MARGIN + FOOTNOTE_INDENT, y - 2, MELO_FACE_SMALL, MELO_LEFT, line->text);
    }
}

/* A loose page still says what it is, and that it is restricted. */
static void draw_footer(MeloPages *pages, int page)
{
    MeloEasel *easel = pages->column.easel;
    const MeloDocument *document = pages->score->document;
    const double y = pages->height - MARGIN + 22;
    if (page > 0) {
        g_auto(GStrv) title = melo_easel_wrap(easel, MELO_FACE_SMALL_ITALIC, pages->column.width * 0.43,
                                              melo_document_title(document));
        g_autofree char *shortened = g_strconcat(title[0], title[1] ? "…" : "", NULL);
        melo_easel_text(easel, MARGIN, y, MELO_FACE_SMALL_ITALIC, MELO_LEFT, shortened);
    }
    if (pages->pages->len > 1)
        melo_easel_text(easel, pages->width / 2, y, MELO_FACE_SMALL, MELO_CENTRE,
                        melo_intern_printf("%d / %u", page + 1, pages->pages->len));
    if (document->metadata.restricted)
        melo_easel_text(easel, pages->width - MARGIN, y, MELO_FACE_SMALL, MELO_RIGHT, _("Restricted"));
}

void melo_pages_draw(MeloPages *pages, int page, cairo_t *cr)
{
    g_return_if_fail(page >= 0 && page < melo_pages_count(pages));
    const Page *shown = &g_array_index(pages->pages, Page, page);
    MeloEasel *easel = pages->column.easel;
    easel->cr = cr;
    double top = MARGIN;
    for (guint i = shown->first_block; i < shown->end_block; i++) {
        top += i > shown->first_block ? block_at(pages, i)->gap : 0;
        draw_block(pages, block_at(pages, i), top);
        top += block_at(pages, i)->height;
    }
    melo_easel_tone(easel, 1);
    draw_footnotes(pages, shown);
    draw_footer(pages, page);
    easel->cr = NULL;
}

cairo_surface_t *melo_pages_image(MeloPages *pages, int page, double dpi)
{
    const double scale = dpi / 72;
    cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_RGB24, (int)lround(pages->width * scale),
                                                        (int)lround(pages->height * scale));
    cairo_t *cr = cairo_create(image);
    cairo_set_source_rgb(cr, 1, 1, 1);
    cairo_paint(cr);
    cairo_scale(cr, scale, scale);
    melo_pages_draw(pages, page, cr);
    cairo_destroy(cr);
    return image;
}
