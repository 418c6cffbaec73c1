/* How a tier's pitches are written on a staff: clef, key, transposition and the spelling of each. */
#pragma once

#include "score/score.h"

typedef enum {
    MELO_CLEF_TREBLE,
    MELO_CLEF_BASS,
    MELO_CLEF_ALTO,
    MELO_CLEF_TENOR,
    MELO_CLEF_TREBLE_8,
    MELO_CLEF_RHYTHM
} MeloClef;

typedef struct {
    int degree;   /* seven to the octave, with middle C at 28 */
    int quarters; /* of a tone, from -4 to 4 */
    int cents;    /* what is left over, when cents are to be shown; else 0 */
    bool needs_accidental;
} MeloSpelling;

typedef struct {
    MeloClef clef;
    int fifths;       /* sharps in the key signature, or flats when negative */
    int tonic_fifths; /* the keynote, in fifths from C */
    const char *mode; /* "major", "dorian" and so on; NULL when the signature was only fitted to the notes */
    int transpose;    /* semitones from sounding to written */
    double a4_hz;
    bool uses_quarters, uses_cents;
} MeloSpeller;

/* From the tier's details, and where they are silent from its notes. */
MeloSpeller melo_speller_for(const MeloScore *score, const MeloTier *tier);
/* What has no pitch goes on the middle line. */
MeloSpelling melo_spell(const MeloSpeller *speller, double hz);
/* The note that many fifths from C, in octave 0. */
MeloSpelling melo_spell_fifths(int fifths);
/* What the key signature does to a degree. */
int melo_key_quarters(int fifths, int degree);
int melo_clef_middle_degree(MeloClef clef);

static inline char melo_spelling_letter(MeloSpelling spelling)
{
    return "CDEFGAB"[spelling.degree % 7];
}
