#include "score/cell-rows.h"

#include "base/text.h"
#include "formats/format.h"

#define GUTTER 30.0
#define VERSE_HEIGHT 12.0
#define CURVE_HEIGHT 60.0
/* Letters may be set this much smaller before a cycle takes another row. */
#define TIGHTEST 0.9
/* Wider cells than this read as separate words. */
#define WIDEST_CELL 112.0

typedef struct {
    guint first, end;  /* cells */
    int blank_before;  /* columns left empty, as before an upbeat */
    int columns, grid; /* in this row, and in the widest of its cycle; 0 in free time */
    bool in_first_cycle;
} Row;

static MeloRows *rows_new(const MeloRowStyle *style, const MeloScore *score, MeloEasel *easel, double width)
{
    MeloRows *rows = g_new(MeloRows, 1);
    *rows = (MeloRows){score,          style,
                       NULL,           melo_cells_new(score, style->in_units),
                       .width = width, .rows = g_array_new(FALSE, FALSE, sizeof(Row))};
    rows->lettering = style->prepare ? style->prepare(rows) : NULL;
    const MeloAttachments *attachments = rows->cells->attachments;
    for (guint c = 0; c < rows->cells->cells->len; c++) {
        MeloCell *cell = melo_cell_at(rows->cells, c);
        cell->width = style->padding;
        for (guint s = cell->first_slot; s < cell->end_slot; s++) {
            MeloSlot *slot = melo_slot_at(rows->cells, s);
            slot->width = style->slot_width(rows, easel, slot);
            for (guint verse = 0; slot->starts && verse < attachments->verses->len; verse++)
                slot->width = MAX(slot->width, 2 + melo_easel_width(easel, MELO_FACE_BODY,
                                                                    melo_intern(melo_attached_syllable(
                                                                        attachments, slot->event, verse))));
            cell->width += slot->width;
        }
    }
    return rows;
}

static void rows_free(gpointer data)
{
    MeloRows *rows = data;
    melo_cells_free(rows->cells);
    g_array_unref(rows->rows);
    g_free(rows->lettering);
    g_free(rows);
}

void melo_rows_draw_syllables(const MeloRows *rows, MeloEasel *easel, const MeloSlot *slot, double x,
                              double baseline, double room)
{
    const MeloAttachments *attachments = rows->cells->attachments;
    for (guint verse = 0; slot->starts && verse < attachments->verses->len; verse++)
        melo_easel_text_within(easel, x, baseline + rows->style->below + (verse + 0.75) * VERSE_HEIGHT,
                               verse ? MELO_FACE_SMALL_ITALIC : MELO_FACE_BODY, room,
                               melo_attached_syllable(attachments, slot->event, verse));
}

static double row_height(const MeloRows *rows)
{
    return rows->plot.height + rows->style->above + rows->style->below +
           rows->cells->attachments->verses->len * VERSE_HEIGHT;
}

static int cycle_beats(const MeloBar *bar)
{
    return bar->metre ? bar->metre->beats : MELO_PULSES_IN_A_BAR;
}

/* Where the row that starts at `place` ends: at the last division that fits, if one does. */
static int row_end(const MeloBar *bar, int place, int capacity)
{
    const int furthest = MIN(place + capacity, cycle_beats(bar));
    for (int end = furthest; bar->metre && end > place; end--)
        if (end == bar->metre->beats || melo_metre_division_at(bar->metre, end) >= 0)
            return end;
    return furthest;
}

static bool cycle_fits(const MeloRows *rows, guint first, guint end, int capacity)
{
    const MeloBar *bar = melo_cell_at(rows->cells, first)->bar;
    guint cell = first;
    for (int place = 0, until; place < cycle_beats(bar); place = until) {
        until = row_end(bar, place, capacity);
        double width = 0;
        int count = 0;
        for (; cell < end && melo_cell_at(rows->cells, cell)->place < until; cell++, count++)
            width += MAX(melo_cell_at(rows->cells, cell)->width, rows->width / capacity * 0.8);
        if (width * TIGHTEST > rows->width * count / capacity)
            return false;
    }
    return true;
}

/* The most beats to a row, no more than `limit`, that split the cycle evenly and leave it readable. */
static int capacity_of(const MeloRows *rows, guint first, guint end, int limit)
{
    const int beats = cycle_beats(melo_cell_at(rows->cells, first)->bar);
    for (int parts = 1;; parts += parts < 4 ? 1 : parts) {
        const int capacity = (beats + parts - 1) / parts;
        if (capacity == 1 ||
            (capacity <= limit && (parts != 3 || beats % 3 == 0) && cycle_fits(rows, first, end, capacity)))
            return capacity;
    }
}

static guint cycle_end(const MeloRows *rows, guint first)
{
    guint end = first + 1;
    while (end < rows->cells->cells->len &&
           melo_cell_at(rows->cells, end)->bar == melo_cell_at(rows->cells, first)->bar)
        end++;
    return end;
}

/* The capacity that suits two in three of the cycles of this metre, so that their columns line up. */
static int usual_capacity(const MeloRows *rows, guint first)
{
    int counts[MELO_MAX_CYCLE_BEATS + 1] = {0}, total = 0, capacity = 0;
    for (guint cell = first;
         cell < rows->cells->cells->len && (cell == first || !melo_cell_at(rows->cells, cell)->bar->opens);
         cell = cycle_end(rows, cell), total++)
        counts[capacity_of(rows, cell, cycle_end(rows, cell), G_MAXINT)]++;
    for (int below = 0; 3 * below <= total && capacity < MELO_MAX_CYCLE_BEATS;)
        below += counts[++capacity];
    return capacity;
}

static void add_cycle(MeloRows *rows, guint first, guint end, int capacity, bool is_first)
{
    const MeloBar *bar = melo_cell_at(rows->cells, first)->bar;
    int widest = 0;
    for (int place = 0; place < cycle_beats(bar); place = row_end(bar, place, capacity))
        widest = MAX(widest, row_end(bar, place, capacity) - place);
    for (int place = 0, until; first < end; place = until) {
        until = row_end(bar, place, capacity);
        Row row = {first,         first,  melo_cell_at(rows->cells, first)->place - place,
                   until - place, widest, is_first};
        while (row.end < end && melo_cell_at(rows->cells, row.end)->place < until)
            row.end++;
        if (row.end > row.first)
            g_array_append_val(rows->rows, row);
        first = row.end;
    }
}

static double free_width(const MeloRows *rows, const MeloCell *cell)
{
    const double padding = rows->style->in_units ? MELO_FREE_PADDING : rows->style->padding / 2;
    return MIN(cell->width - rows->style->padding + padding, rows->width);
}

/* A row of free time ends at a silence if one comes in its last third, and always before a section. */
static guint add_free_row(MeloRows *rows, guint first)
{
    Row row = {first, first};
    guint after_pause = 0;
    for (double width = 0; row.end < rows->cells->cells->len; row.end++) {
        const MeloCell *cell = melo_cell_at(rows->cells, row.end);
        g_autofree char *section =
            row.end > first ? melo_score_sections(rows->score, cell[-1].from_us + 1, cell->from_us + 1, false)
                            : NULL;
        if (!cell->bar->free || section)
            break;
        width += free_width(rows, cell);
        if (width > rows->width && row.end > first) {
            row.end = after_pause ? after_pause : row.end;
            break;
        }
        if (!melo_slot_at(rows->cells, cell->end_slot - 1)->event && width > rows->width * 2 / 3)
            after_pause = row.end + 1;
    }
    g_array_append_val(rows->rows, row);
    return row.end;
}

static void plan_rows(MeloRows *rows)
{
    int usual = 1;
    bool is_first = false;
    for (guint cell = 0, end; cell < rows->cells->cells->len; cell = end) {
        const MeloBar *bar = melo_cell_at(rows->cells, cell)->bar;
        if (bar->free) {
            end = add_free_row(rows, cell);
            continue;
        }
        end = cycle_end(rows, cell);
        usual = bar->opens ? usual_capacity(rows, cell) : usual;
        is_first |= bar->opens;
        add_cycle(rows, cell, end, capacity_of(rows, cell, end, usual), is_first);
        is_first &= bar->first_place > 0;
    }
}

/* Cells are equal, except that a crowded one takes room from the rest. Returns the width of those. */
static double even_width(const MeloRows *rows, const Row *row, double *scale)
{
    const double usual =
        MIN(rows->width / row->grid, MAX(WIDEST_CELL, melo_cell_at(rows->cells, row->first)->width));
    const double room = MIN(rows->width / row->grid * row->columns, rows->width);
    for (int tenths = 20;; tenths--) {
        const double even = usual * tenths / 20;
        double total = even * (row->columns - (int)(row->end - row->first));
        for (guint c = row->first; c < row->end; c++)
            total += MAX(even, TIGHTEST * melo_cell_at(rows->cells, c)->width);
        if (total <= room + 0.01 || tenths == 4) {
            *scale = tenths == 20 ? 1 : room / total;
            return even;
        }
    }
}

static void draw_cell(const MeloRows *rows, MeloEasel *easel, const MeloCell *cell, MeloCellBox box,
                      bool ends_row)
{
    rows->style->draw_cell(rows, easel, cell, box);
    melo_easel_tone(easel, 1);
    if (cell->bar->free)
        return;
    rows->style->draw_line(easel, cell->bar->metre, cell->place, false, box.x, box.baseline);
    if (ends_row)
        rows->style->draw_line(easel, cell->bar->metre, cell->place + 1, true, box.x + box.width,
                               box.baseline);
}

static void draw_row(MeloEasel *easel, gconstpointer data, gsize index)
{
    const MeloRows *rows = data;
    const Row *row = &g_array_index(rows->rows, Row, index);
    MeloCellBox box = {0, 0, rows->plot.height + rows->style->above, row->in_first_cycle};
    melo_easel_tone(easel, 0.75);
    melo_easel_text(easel, 0, box.baseline - 0.5, MELO_FACE_TINY, MELO_LEFT,
                    melo_clock_text(MAX(0, melo_cell_at(rows->cells, row->first)->from_us), 1).text);
    cairo_translate(easel->cr, GUTTER, 0);
    const MeloTuning sa_and_pa = {rows->score->document->tuning.reference_hz,
                                  melo_scale_intern("Sa Pa", &(double){700}, 1, 1200), MELO_NAMING_SARGAM};
    if (rows->plot.height > 0)
        melo_plot_scale(&rows->plot, easel, &sa_and_pa);
    double scale = 1;
    const double even = row->grid ? even_width(rows, row, &scale) : 0;
    box.x = row->blank_before * even * scale;
    for (guint c = row->first; c < row->end; c++) {
        const MeloCell *cell = melo_cell_at(rows->cells, c);
        box.width = row->grid ? scale * MAX(even, TIGHTEST * cell->width) : free_width(rows, cell);
        draw_cell(rows, easel, cell, box, c + 1 == row->end);
        box.x += box.width;
    }
}

static void add_headings(const MeloRows *rows, MeloColumn *column, guint index, MeloTime from_us,
                         MeloTime to_us)
{
    const Row *row = &g_array_index(rows->rows, Row, index);
    const MeloBar *bar = melo_cell_at(rows->cells, row->first)->bar,
                  *before = index ? melo_cell_at(rows->cells, row->first - 1)->bar : bar;
    g_autofree char *sections = melo_score_sections(rows->score, from_us, to_us, index == 0);
    melo_column_add_text(column, MELO_FACE_BOLD, MELO_LEFT, 12, true, sections);
    if (bar->free != before->free || bar->metre != before->metre || (index == 0 && bar->free))
        melo_column_add_text(column, MELO_FACE_SMALL_ITALIC, MELO_LEFT, sections ? 0 : 8, true,
                             bar->free    ? _("Unmetred")
                             : bar->metre ? bar->metre->name
                                          : _("Plain pulse"));
}

/* What starts in a row's last cell leads into the next row, as a section marked a moment early does. */
static MeloTime row_until(const MeloRows *rows, const Row *row)
{
    const MeloCell *last = melo_cell_at(rows->cells, row->end - 1);
    return row->end == rows->cells->cells->len ? MELO_TIME_MAX
           : last->bar->free                   ? last->from_us + 1
                                               : (last->from_us + last->to_us) / 2;
}

static MeloTime last_attack(const MeloRows *rows, const Row *row)
{
    const MeloCell *last = melo_cell_at(rows->cells, row->end - 1);
    MeloTime time_us = last->from_us;
    for (guint s = last->first_slot; s < last->end_slot; s++)
        if (melo_slot_at(rows->cells, s)->starts)
            time_us = MAX(time_us, melo_slot_at(rows->cells, s)->event->start_us);
    return time_us;
}

static void note_other_music(MeloColumn *column)
{
    const MeloTier *tier;
    for (guint cursor = 0; (tier = melo_score_next_tier(column->score, MELO_ROLE_MUSIC, &cursor));)
        if (tier != column->score->lead)
            melo_format_note(column->notes, _("This notation leaves out the tier “%s”."), tier->name);
}

bool melo_rows_lay_out(const MeloRowStyle *style, MeloColumn *column, GError **error)
{
    const MeloScore *score = column->score;
    MeloRows *rows = column->kept = rows_new(style, score, column->easel, column->width - GUTTER);
    column->free_kept = rows_free;
    if (style->in_units && melo_score_option_is(score, "pitch-curve", "yes") &&
        melo_document_curve(score->document, MELO_PITCH_CURVE) && melo_plot_fit(&rows->plot, score)) {
        rows->plot.width = rows->width;
        rows->plot.height = CURVE_HEIGHT;
    }
    plan_rows(rows);
    MeloTime from_us = 0;
    for (guint i = 0; i < rows->rows->len && !melo_progress_is_cancelled(column->progress); i++) {
        const Row *row = &g_array_index(rows->rows, Row, i);
        const bool goes_on =
            row->grid && i > 0 &&
            melo_cell_at(rows->cells, row->first)->bar == melo_cell_at(rows->cells, row->first - 1)->bar;
        add_headings(rows, column, i, from_us, row_until(rows, row));
        const MeloBlock block = {row_height(rows),
                                 rows->plot.height == 0 && (goes_on || !row->grid) ? 3 : 9,
                                 false,
                                 last_attack(rows, row) + 1,
                                 draw_row,
                                 rows,
                                 i};
        g_array_append_val(column->blocks, block);
        melo_column_add_translations(column, from_us, row_until(rows, row));
        from_us = row_until(rows, row);
    }
    style->add_key(rows, column);
    note_other_music(column);
    return melo_progress_check(column->progress, error);
}

void melo_rows_draw_strip(const MeloRowStyle *style, const MeloScore *score, MeloEasel *easel,
                          MeloStrip strip)
{
    MeloRows *rows = rows_new(style, score, easel, strip.width);
    cairo_rectangle(easel->cr, -2, 0, strip.width + 2, strip.height);
    cairo_clip(easel->cr);
    const double baseline = MAX(0, (strip.height - row_height(rows)) / 2) + style->above;
    for (guint c = 0; c < rows->cells->cells->len; c++) {
        const MeloCell *cell = melo_cell_at(rows->cells, c);
        MeloCellBox box = {melo_strip_x(strip, cell->from_us), 0, baseline, true};
        box.width = melo_strip_x(strip, cell->to_us) - box.x;
        if (cell->bar->free)
            box.width = MIN(box.width, 2 * cell->width);
        draw_cell(rows, easel, cell, box, !cell->bar->free && cell->place + 1 == cycle_beats(cell->bar));
    }
    rows_free(rows);
}
