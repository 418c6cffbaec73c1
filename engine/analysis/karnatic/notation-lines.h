/* The first pass over typed notation: its words, and which lines hold svaras. */
#pragma once

#include "analysis/karnatic/svara.h"

typedef struct {
    gunichar sign;               /* 0 for a svara */
    int letter, variety, octave; /* the octave of a dot above or below */
    bool capital;
    int column, length; /* in characters, from 0 */
    int word;
} MeloSign;

typedef struct {
    char *text;
    int column;
} MeloWord;

typedef struct {
    char *text;
    int number, offset;
    GArray *words; /* of MeloWord, without bar lines */
    GArray *signs; /* of MeloSign, from the words that can be read as sargam */
    int good_words, bad_words;
    int bad_column; /* the first that cannot be read, or -1 */
    bool spelt;     /* its svaras are syllables, as in "sa ri ga" */
} MeloTypedLine;

/* An array of MeloTypedLine that owns them. */
GArray *melo_typed_lines(const char *text);
