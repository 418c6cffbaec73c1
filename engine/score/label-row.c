#include "score/label-row.h"

#include "score/notation.h"

#define SPACE 2.0
#define SIGN_WIDTH 8.0
/* A short label may run this far into the margin, and so stay at its own time. */
#define OVERHANG 18.0

enum {
    MOST_ROWS = 24
};

typedef struct {
    const MeloScore *score;
    MeloEasel *easel;
    const MeloPitchPlot *plot;
    MeloFace face;
    double top, row_height;
    double taken[MOST_ROWS]; /* how far each row is filled */
    int rows, most_rows;
    const char *usual_label; /* of strokes that are all alike, and are drawn as crosses */
} Rows;

/* The first of `count` rows that are free from x on, or -1. */
static int take_rows(Rows *rows, int count, double x, double width)
{
    for (int first = 0, free = 0; first + free < rows->most_rows;) {
        if (rows->taken[first + free] > x + 0.01) {
            first += free + 1;
            free = 0;
        } else if (++free == count) {
            for (int row = first; row < first + count; row++)
                rows->taken[row] = x + width + SPACE;
            rows->rows = MAX(rows->rows, first + count);
            return first;
        }
    }
    return -1;
}

/* A pitch's cents go under its name, which halves its width. */
static GStrv lines_of(const Rows *rows, const MeloEvent *event)
{
    const char *name = melo_document_event_name(rows->score->document, event);
    if (event->label == rows->usual_label)
        name = "×";
    else if (!*event->label && *name)
        return g_strsplit(name, " ", 2);
    if (melo_easel_width(rows->easel, rows->face, name) > rows->plot->width - SPACE || strchr(name, '\n'))
        return melo_easel_wrap(rows->easel, rows->face, rows->plot->width - SPACE, name);
    return g_strdupv((char *[]){(char *)name, NULL});
}

static void draw_label(Rows *rows, const MeloEvent *event, const MeloSign *sign, double x)
{
    MeloEasel *easel = rows->easel;
    g_auto(GStrv) lines = lines_of(rows, event);
    const char *mark = melo_score_footnote_mark(rows->score, event);
    const int count = sign ? 1 : MIN((int)g_strv_length(lines), rows->most_rows);
    const MeloFace later_face = *event->label ? rows->face : MELO_FACE_TINY;
    double width = sign ? SIGN_WIDTH : 0;
    for (int i = 0; i < count && !sign; i++)
        width = MAX(width, melo_easel_width(easel, i ? later_face : rows->face, lines[i]));
    const double whole = width + (mark ? 5 + melo_easel_width(easel, MELO_FACE_TINY, mark) : 0);
    const double left = MAX(0, MIN(x + 1.2, rows->plot->width + OVERHANG - whole));
    const int row = whole > 0 ? take_rows(rows, count, left, whole) : -1;
    const double y = rows->top + MAX(row, 0) * rows->row_height;
    melo_easel_event(easel, event, MIN(x, left), y, MAX(whole, 3), count * rows->row_height);
    melo_easel_line(easel, x, row > 0 ? y + 1 : rows->top, x,
                    y + (row < 0 && whole > 0 ? 2 : rows->row_height - 1), 0.3);
    if (row < 0)
        return;
    if (sign)
        melo_sign_draw(easel, sign, left + SIGN_WIDTH / 2 + 0.5, y + rows->row_height / 2 + 0.5);
    for (int i = 0; i < count && !sign; i++)
        melo_easel_text(easel, left, y + (i + 0.85) * rows->row_height - (i && !*event->label ? 2 : 0),
                        i ? later_face : rows->face, MELO_LEFT, lines[i]);
    melo_footnote_mark_draw(rows->score, easel, event, left + width + 0.5, y + 5.5);
}

static const char *usual_label(const MeloTier *tier)
{
    enum {
        SAMPLE = 32
    };

    const gsize count = tier->kind == MELO_TIER_STROKES ? melo_events_count(tier->events) : 0;
    const char *label =
        count > 3 && !g_str_has_prefix(tier->name, "bols") ? melo_events_at(tier->events, 0)->label : NULL;
    for (gsize i = 0; label && i < count; i += 1 + count / SAMPLE)
        label = melo_events_at(tier->events, i)->label == label ? label : NULL;
    return label;
}

double melo_label_row_draw(const MeloScore *score, MeloEasel *easel, const MeloPitchPlot *plot,
                           const MeloTier *tier, double top, int most_rows)
{
    const MeloRole role = melo_tier_role(tier);
    const MeloFace face = role == MELO_ROLE_TRANSLATION ? MELO_FACE_SMALL_ITALIC
                          : role == MELO_ROLE_SECTIONS  ? MELO_FACE_BOLD
                                                        : MELO_FACE_SMALL;
    Rows rows = {score,
                 easel,
                 plot,
                 face,
                 top,
                 melo_face_leading(face) - 0.6,
                 .most_rows = CLAMP(most_rows, 1, MOST_ROWS),
                 .usual_label = usual_label(tier)};
    const bool opens = score->is_view || plot->from_us <= score->from_us,
               closes = plot->to_us >= score->to_us;
    const MeloEvent *event;
    for (gsize i = melo_events_first_reaching(tier->events, plot->from_us);
         (event = melo_events_at(tier->events, i)) && event->start_us < plot->to_us + closes; i++) {
        if (role == MELO_ROLE_SECTIONS && !melo_section_is_heading(event))
            continue;
        const bool starts = event->start_us >= plot->from_us;
        if (!starts &&
            (event->end_us <= plot->from_us || (role == MELO_ROLE_MUSIC && event->start_us < score->from_us)))
            continue;
        const double x = MAX(0, melo_plot_x(plot, event->start_us)),
                     end_x = MIN(plot->width, melo_plot_x(plot, event->end_us));
        if (starts || (opens && role != MELO_ROLE_MUSIC))
            draw_label(&rows, event, role == MELO_ROLE_ORNAMENTS ? melo_sign_of(event) : NULL, x);
        if (tier->kind == MELO_TIER_TEXT && end_x > x + 1.5) {
            melo_easel_tone(easel, 0.5);
            melo_easel_line(easel, x, top, end_x - 1, top, 0.3);
        }
        rows.rows = MAX(rows.rows, role != MELO_ROLE_SECTIONS && (starts || tier->kind == MELO_TIER_TEXT));
    }
    return rows.rows * rows.row_height;
}
