/* Cells set in rows, a cycle or an even part of one to each, with the beats of every cycle in columns.
 * Bhatkhande and sargam differ only in their style. */
#pragma once

#include "score/cells.h"
#include "score/notation.h"
#include "score/pitch-plot.h"

/* In free time a cell is one event, and needs less room round it than a beat does. */
#define MELO_FREE_PADDING 2.0

typedef struct MeloRows MeloRows;

/* Where a cell is drawn: its left, its width, and the baseline of its letters. */
typedef struct {
    double x, width, baseline;
    bool in_first_cycle;
} MeloCellBox;

typedef struct {
    bool in_units;
    double above, below; /* the room round the baseline */
    double padding;      /* in a cell's width, beside its slots */
    /* Called once before the rest; returns what they find as `rows->lettering`, to be freed with g_free. */
    gpointer (*prepare)(const MeloRows *rows);
    double (*slot_width)(const MeloRows *rows, MeloEasel *easel, const MeloSlot *slot);
    void (*draw_cell)(const MeloRows *rows, MeloEasel *easel, const MeloCell *cell, MeloCellBox box);
    /* The line at x before a place in the cycle; `place` is the number of beats at the cycle's end. */
    void (*draw_line)(MeloEasel *easel, const MeloMetre *metre, int place, bool ends_row, double x,
                      double baseline);
    void (*add_key)(const MeloRows *rows, MeloColumn *column);
} MeloRowStyle;

struct MeloRows {
    const MeloScore *score;
    const MeloRowStyle *style;
    gpointer lettering;
    MeloCells *cells;
    MeloPitchPlot plot; /* of height 0 when no curve is shown */
    double width;
    GArray *rows;
};

bool melo_rows_lay_out(const MeloRowStyle *style, MeloColumn *column, GError **error);
void melo_rows_draw_strip(const MeloRowStyle *style, const MeloScore *score, MeloEasel *easel,
                          MeloStrip strip);

/* Draws the syllables that go with a slot, centred on x, below a row with this baseline. */
void melo_rows_draw_syllables(const MeloRows *rows, MeloEasel *easel, const MeloSlot *slot, double x,
                              double baseline, double room);
