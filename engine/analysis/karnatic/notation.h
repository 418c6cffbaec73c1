/* Sargam notation as people type it. */
#pragma once

#include "analysis/karnatic/svara.h"
#include "base/options.h"

/* What the signs mean on which dialects disagree. In all, "," adds a unit and ";" two, ' and ^ raise by an
 * octave, dots above and below a letter do what they do in print, and brackets double the speed. */
typedef enum {
    MELO_DIALECT_AUTO,
    MELO_DIALECT_DOT_LOWER,  /* N. is an octave down */
    MELO_DIALECT_DOT_UPPER,  /* S. is an octave up, and .N an octave down */
    MELO_DIALECT_DOT_LONGER, /* P. lasts two units */
    MELO_DIALECT_CAPITALS,   /* P lasts two units and p one */
    MELO_DIALECT_PLUS_MINUS, /* S+ is up and n- down; what is written together shares a unit */
} MeloDialect;

extern const MeloChoice melo_dialect_choices[];
#define MELO_DIALECT_OPTION                                                                                  \
    {                                                                                                        \
        .id = "dialect", .title = N_("Notation dialect"),                                                    \
        .help = N_("What dots and capitals mean in typed sargam"), .kind = MELO_OPTION_CHOICE,               \
        .fallback = "auto", .choices = melo_dialect_choices                                                  \
    }

typedef struct {
    int letter, variety; /* the variety is 0 when none is typed */
    int octave;
    double units;         /* its length, with its commas */
    int line;             /* counted from 0 among the lines of svaras */
    int offset, length;   /* in characters of the text */
    const char *syllable; /* interned; NULL when none starts here */
    const char *section;  /* interned; the heading that it stands under, or NULL */
} MeloWritten;

typedef struct {
    GArray *svaras; /* of MeloWritten, never empty */
    int lines;
    bool has_lengths;
    const char *title, *raga, *tala;  /* interned, from the headers; or NULL */
    double akshara_seconds, tonic_hz; /* likewise, or 0 */
} MeloNotation;

/* `dialect` is an id from the choices, or NULL to work it out. Errors give the name, line and column. */
MeloNotation *melo_notation_read(const char *text, const char *name, const char *dialect, GError **error);
void melo_notation_free(MeloNotation *notation);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MeloNotation, melo_notation_free)

static inline MeloWritten *melo_notation_at(const MeloNotation *notation, gsize index)
{
    return &g_array_index(notation->svaras, MeloWritten, index);
}

/* As "R2", or "R" when no variety is typed. Interned. */
const char *melo_written_label(const MeloWritten *written);
