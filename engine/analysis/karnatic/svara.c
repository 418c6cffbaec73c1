#include "analysis/karnatic/svara.h"

static const struct {
    const char *name;
    int letter, semitone;
} svaras[MELO_SVARA_COUNT] = {{"S", 0, 0},   {"R1", 1, 1}, {"R2", 1, 2},  {"R3", 1, 3},
                              {"G1", 2, 2},  {"G2", 2, 3}, {"G3", 2, 4},  {"M1", 3, 5},
                              {"M2", 3, 6},  {"P", 4, 7},  {"D1", 5, 8},  {"D2", 5, 9},
                              {"D3", 5, 10}, {"N1", 6, 9}, {"N2", 6, 10}, {"N3", 6, 11}};

const char *melo_svara_name(int svara)
{
    return svaras[svara].name;
}

int melo_svara_letter(int svara)
{
    return svaras[svara].letter;
}

int melo_svara_semitone(int svara)
{
    return svaras[svara].semitone;
}

int melo_letter_index(gunichar character)
{
    for (int i = 0; character < 128 && i < MELO_LETTER_COUNT; i++)
        if (g_ascii_toupper((char)character) == MELO_SVARA_LETTERS[i])
            return i;
    return -1;
}

int melo_svara_of(int letter, int variety)
{
    for (int i = 0; i < MELO_SVARA_COUNT; i++)
        if (svaras[i].letter == letter && (svaras[i].name[1] ? svaras[i].name[1] - '0' : 0) == variety)
            return i;
    return MELO_NO_SVARA;
}

int melo_label_letter(const char *label)
{
    if (melo_is_blank(label))
        return -1;
    const char *rest = label + 1;
    rest += g_ascii_tolower(*rest) == 'h';
    rest += strspn(rest, "aiAI");
    return g_ascii_isalpha(*rest) ? -1 : melo_letter_index((guchar)label[0]);
}

int melo_svara_octave(int svara, double semitones)
{
    return (int)lround((semitones - svaras[svara].semitone) / 12);
}
