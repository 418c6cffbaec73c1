#include "score/bol-script.h"

/* Of those that share a Devanagari spelling, the first is the one read. */
static const MeloSyllable SYLLABLES[] = {
    {"Dha", "धा", "Dha"},   {"Dhaa", "धा", "Dha"}, {"Dhin", "धिं", "Dhin"}, {"Dhin", "धिन्", "Dhin"},
    {"Dhin", "धीं", "Dhin"}, {"Dhi", "धी", "Dhin"}, {"Dhi", "धि", "Dhin"},  {"Dhee", "धी", "Dhin"},
    {"Dhen", "धें", "Dhin"},  {"Dhun", "धुं", "Dhun"}, {"Dun", "दुं", "Dhun"},   {"Ge", "गे", "Ge"},
    {"Ga", "ग", "Ge"},      {"Gi", "गि", "Ge"},    {"Ghe", "घे", "Ge"},     {"Ghi", "घि", "Ge"},
    {"Ghen", "घें", "Ge"},    {"Gay", "गे", "Ge"},    {"Ke", "के", "Ke"},      {"Ka", "क", "Ke"},
    {"Ki", "कि", "Ke"},     {"Kii", "की", "Ke"},   {"Kat", "कत्", "Ke"},    {"Kath", "कत्", "Ke"},
    {"Kay", "के", "Ke"},     {"Kda", "क्ड", "Ke"},   {"Kra", "क्र", "Ke"},    {"Kre", "क्रे", "Ke"},
    {"Kri", "क्रि", "Ke"},   {"Na", "ना", "Na"},    {"Na", "न", "Na"},      {"Naa", "ना", "Na"},
    {"Taa", "ता", "Na"},    {"Ne", "ने", "Na"},     {"Da", "दा", "Na"},     {"Tin", "तिं", "Tin"},
    {"Tin", "तिन्", "Tin"},  {"Tin", "तीं", "Tin"},  {"Tii", "ती", "Tin"},   {"Tee", "ती", "Tin"},
    {"Tun", "तूं", "Tun"},    {"Tun", "तुं", "Tun"},   {"Tu", "तू", "Tun"},     {"Tu", "तु", "Tun"},
    {"Thun", "थुं", "Tun"},   {"Di", "दि", "Tun"},   {"Din", "दिं", "Tun"},   {"Ti", "ति", "Ti"},
    {"Te", "ट", "Te"},      {"Te", "टे", "Te"},     {"Te", "ते", "Te"},      {"Tay", "टे", "Te"},
    {"Ta", "त", "Te"},      {"Re", "र", "Te"},     {"Re", "रे", "Te"},      {"Ra", "र", "Te"},
    {"Tit", "तित्", "Te"},   {"Tak", "तक्", "Te"},   {"Tra", "त्र", "Te"},    {"Dhe", "धे", "Te"},
    {"Dhet", "धेत्", "Te"},
};

/* No word of real bols is longer; it bounds the search for a reading. */
enum {
    LONGEST_WORD_BYTES = 192
};

static gsize match(const MeloSyllable *syllable, const char *text)
{
    const gsize latin = strlen(syllable->latin), devanagari = strlen(syllable->devanagari);
    if (g_ascii_strncasecmp(text, syllable->latin, latin) == 0)
        return latin;
    /* A vowel sign that follows belongs to this letter, and makes it another syllable. */
    return strncmp(text, syllable->devanagari, devanagari) == 0 &&
                   !g_unichar_ismark(g_utf8_get_char(text + devanagari))
               ? devanagari
               : 0;
}

const MeloSyllable *melo_syllable_find(const char *text)
{
    for (gsize i = 0; !melo_is_blank(text) && i < G_N_ELEMENTS(SYLLABLES); i++)
        if (match(&SYLLABLES[i], text) == strlen(text))
            return &SYLLABLES[i];
    return NULL;
}

static gsize word_length(const char *text)
{
    const char *end = text;
    while (end - text < LONGEST_WORD_BYTES - 4 &&
           (g_unichar_isalpha(g_utf8_get_char(end)) || g_unichar_ismark(g_utf8_get_char(end))))
        end = g_utf8_next_char(end);
    return end - text;
}

/* In "TiNa" the capital starts a new syllable, while "TIN" and "tin" have no such hint. */
static bool spans_capital(const char *text, gsize length)
{
    for (gsize i = 1; i < length; i++)
        if (g_ascii_isupper(text[i]) && g_ascii_islower(text[i - 1]))
            return true;
    return false;
}

const MeloSyllable *melo_syllable_next(const char *text, gsize *length)
{
    const gsize end = word_length(text);
    bool readable[LONGEST_WORD_BYTES + 1] = {false};
    readable[end] = true;
    const MeloSyllable *best = NULL;
    *length = 0;
    for (gsize at = end; at-- > 0;)
        for (gsize i = 0; i < G_N_ELEMENTS(SYLLABLES); i++) {
            const gsize size = match(&SYLLABLES[i], text + at);
            if (!size || at + size > end || spans_capital(text + at, size))
                continue;
            readable[at] |= readable[at + size];
            if (at == 0 &&
                (!best || (readable[size] == readable[*length] ? size > *length : readable[size]))) {
                best = &SYLLABLES[i];
                *length = size;
            }
        }
    return best;
}

const char *melo_bol_devanagari(const char *latin)
{
    const MeloSyllable *whole = melo_syllable_find(latin);
    if (whole)
        return melo_intern(whole->devanagari);
    g_autoptr(GString) written = g_string_new(NULL);
    gsize length;
    for (const char *at = latin; !melo_is_blank(at); at += length) {
        const MeloSyllable *syllable = melo_syllable_next(at, &length);
        if (syllable)
            g_string_append(written, syllable->devanagari);
        else if (*at == ' ' || *at == '-')
            g_string_append_len(written, at, length = 1);
        else
            return melo_intern(latin);
    }
    return melo_intern(written->str);
}
