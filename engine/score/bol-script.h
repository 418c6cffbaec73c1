/* Bols in Latin and Devanagari letters. */
#pragma once

#include "base/base.h"

typedef struct {
    const char *latin, *devanagari;
    const char *stroke; /* which of the ten strokes it is played as */
} MeloSyllable;

/* The syllable that is spelt so, in either script and any letter case; or NULL. */
const MeloSyllable *melo_syllable_find(const char *text);

/* The longest syllable that `text` starts with and after which the rest of its word can still be read, or
 * else the longest at all; NULL when there is none. `length` receives its size in bytes. */
const MeloSyllable *melo_syllable_next(const char *text, gsize *length);

/* A bol, or a word such as "TiReKiTe", in Devanagari. What is not made of bols comes back as it is.
 * Interned. */
const char *melo_bol_devanagari(const char *latin);
