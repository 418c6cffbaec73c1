/* What each notation provides: systems for the page, and a strip of any span of time for the screen. */
#pragma once

#include "base/progress.h"
#include "score/score.h"
#include "score/signs.h"

/* Draws from the origin at the block's top left. */
typedef void (*MeloBlockFunc)(MeloEasel *easel, gconstpointer data, gsize index);

/* A piece that is never split between pages. */
typedef struct {
    double height;
    double gap;         /* above it, except at the top of a page */
    bool keeps_next;    /* never ends a page */
    MeloTime until_us;  /* footnotes of earlier events are due on its page */
    MeloBlockFunc draw; /* or NULL for a line of text */
    gconstpointer data;
    gsize index;
    const char *text;
    MeloFace face;
    double align;
} MeloBlock;

typedef struct {
    const MeloSign *sign;           /* or */
    const char *symbol;             /* or */
    void (*draw)(MeloEasel *easel); /* round the origin */
    const char *meaning;            /* translated */
} MeloKeyEntry;

/* The column that a notation fills. */
typedef struct {
    const MeloScore *score;
    MeloEasel *easel; /* for measuring */
    double width;
    GArray *blocks, *key;
    GStringChunk *texts;
    gpointer kept; /* what the blocks draw from */
    GDestroyNotify free_kept;
    GString *notes;
    MeloProgress *progress;
} MeloColumn;

/* Adds a block for each line of the text. */
void melo_column_add_text(MeloColumn *column, MeloFace face, double align, double gap, bool keeps_next,
                          const char *text);
/* Adds the translations that start in the range, each in quotation marks. */
void melo_column_add_translations(MeloColumn *column, MeloTime from_us, MeloTime to_us);
void melo_column_add_key(MeloColumn *column, MeloKeyEntry entry);
/* Draws the event's footnote number, if it has one, starting at this point. */
void melo_footnote_mark_draw(const MeloScore *score, MeloEasel *easel, const MeloEvent *event, double x,
                             double baseline);

/* Its time runs from x = 0 to `width`. The score's range may be wider, to give what is at the edges its
 * context. */
typedef struct {
    MeloTime from_us, to_us;
    double width, height;
    double margin; /* left of x = 0, for clefs and names */
} MeloStrip;

typedef struct {
    bool (*lay_out)(MeloColumn *column, GError **error);
    void (*draw_strip)(const MeloScore *score, MeloEasel *easel, MeloStrip strip);
    double event_width; /* the least room in which a quick event can be read */
} MeloNotationClass;

extern const MeloNotationClass melo_proportional_notation, melo_bhatkhande_notation, melo_sargam_notation,
    melo_staff_notation;

const MeloNotationClass *melo_notation_class(MeloNotation notation);

static inline double melo_strip_x(MeloStrip strip, MeloTime time_us)
{
    return (double)(time_us - strip.from_us) * strip.width / (double)MAX(strip.to_us - strip.from_us, 1);
}
