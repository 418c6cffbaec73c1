/* The sixteen named svaras, which share twelve places in the octave, and the tier that holds them. */
#pragma once

#include "document/document.h"

#define MELO_SVARA_TIER "svaras"
#define MELO_SVARA_LETTERS "SRGMPDN"

enum {
    MELO_LETTER_COUNT = 7,
    MELO_SVARA_COUNT = 16,
    MELO_NO_SVARA = -1
};

/* A svara is an index into S R1 R2 R3 G1 G2 G3 M1 M2 P D1 D2 D3 N1 N2 N3. */
const char *melo_svara_name(int svara);
int melo_svara_letter(int svara);
int melo_svara_semitone(int svara);

/* From 0 for S or s to 6 for N or n; -1 for any other character. */
int melo_letter_index(gunichar character);
/* MELO_NO_SVARA when the letter has no such variety. S and P have variety 0. */
int melo_svara_of(int letter, int variety);
/* The letter of a label such as "R2", "r" or "ri", or -1 when the label is no svara. */
int melo_label_letter(const char *label);

/* The octave, 0 for the middle one, that brings the svara nearest to a pitch in semitones above the tonic. */
int melo_svara_octave(int svara, double semitones);
