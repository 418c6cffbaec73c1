#include "analysis/karnatic/notation-lines.h"

#define DOT_ABOVE 0x307
#define DOT_BELOW 0x323

static void clear_line(gpointer data)
{
    MeloTypedLine *line = data;
    g_free(line->text);
    for (guint i = 0; i < line->words->len; i++)
        g_free(g_array_index(line->words, MeloWord, i).text);
    g_array_unref(line->words);
    g_array_unref(line->signs);
}

static bool divides(gunichar c)
{
    return g_unichar_isspace(c) || c == '|' || c == 0x964 || c == 0x965 || c == 0x2016;
}

/* Word processors curl apostrophes and lengthen hyphens. */
static gunichar plain_sign(gunichar c)
{
    if (c == 0x2018 || c == 0x2019 || c == 0x2032 || c == 0xb4 || c == '`' || c == '^')
        return '\'';
    if (c == 0x2013 || c == 0x2014 || c == 0x2212)
        return '-';
    return c && c < 128 && strchr(",;.'+-_()[]/\\~!*<>:", (int)c) ? c : 0;
}

static int word_among(const char *word, gsize size, const char *const *list)
{
    for (int i = 0; list[i]; i++)
        if (strlen(list[i]) == size && g_ascii_strncasecmp(word, list[i], size) == 0)
            return i;
    return -1;
}

/* Returns how many characters the svara takes, or 0. */
static int read_svara(const gunichar *c, const gunichar *end, MeloSign *sign)
{
    gunichar parts[G_UNICHAR_MAX_DECOMPOSITION_LENGTH];
    const gsize count = g_unichar_fully_decompose(*c, FALSE, parts, G_N_ELEMENTS(parts));
    const gunichar *at = c + 1;
    const gunichar mark = count == 2                                           ? parts[1]
                          : at < end && (*at == DOT_ABOVE || *at == DOT_BELOW) ? *at++
                                                                               : 0;
    sign->letter = melo_letter_index(parts[0]);
    if (sign->letter < 0 || count > 2 || (mark && mark != DOT_ABOVE && mark != DOT_BELOW))
        return 0;
    sign->octave = (mark == DOT_ABOVE) - (mark == DOT_BELOW);
    sign->capital = !mark && g_unichar_isupper(*c);
    const int digit = at == end                        ? 0
                      : *at >= 0x2081 && *at <= 0x2083 ? (int)*at - 0x2080
                      : *at >= '1' && *at <= '3'       ? (int)*at - '0'
                                                       : 0;
    if (digit && melo_svara_of(sign->letter, digit) != MELO_NO_SVARA) {
        sign->variety = digit;
        at++;
    }
    return (int)(at - c);
}

/* Returns the place of the first character that cannot be read, or -1. */
static int read_word(MeloTypedLine *line, const char *word, const gunichar *characters, int first, int end)
{
    static const char *const syllables[] = {"sa", "ri", "ga", "ma", "pa", "da", "ni", "re", "dha", NULL};
    static const char *const solkattu[] = {"ta", "tha", "ka",   "taka", "thaka", "dhimi", "dimi",
                                           "ja", "nu",  "janu", "tom",  "thom",  "jham",  NULL};
    gsize letters = 0;
    while (g_ascii_isalpha(word[letters]))
        letters++;
    /* Drum syllables among svaras take time but have no pitch of their own. */
    const bool is_drum = line->good_words >= 2 && !line->spelt && word_among(word, letters, solkattu) >= 0;
    const bool is_syllable = word_among(word, letters, syllables) >= 0;
    for (int at = first; at < end;) {
        MeloSign sign = {plain_sign(characters[at]), .column = at, .length = 1,
                         .word = (int)line->words->len};
        if (at == first && (is_drum || is_syllable)) {
            sign.sign = is_drum ? ',' : 0;
            sign.letter = melo_letter_index(characters[at]);
            sign.length = (int)letters;
            line->spelt |= is_syllable;
        } else if (!sign.sign && !(sign.length = read_svara(characters + at, characters + end, &sign))) {
            return at;
        }
        g_array_append_val(line->signs, sign);
        at += sign.length;
    }
    return -1;
}

static void read_line(MeloTypedLine *line)
{
    glong length;
    g_autofree gunichar *characters = g_utf8_to_ucs4_fast(line->text, -1, &length);
    for (int first = 0, end; first < length; first = end + 1) {
        bool lettered = false;
        for (end = first; end < length && !divides(characters[end]); end++)
            lettered |= g_unichar_isalpha(characters[end]);
        if (end == first)
            continue;
        g_autofree char *text = g_ucs4_to_utf8(characters + first, end - first, NULL, NULL, NULL);
        const guint before = line->signs->len;
        const int bad = read_word(line, text, characters, first, end);
        const MeloWord word = {g_strdup(text), first};
        g_array_append_val(line->words, word);
        if (bad >= 0)
            g_array_set_size(line->signs, before);
        /* Sangatis are often numbered, and repeats counted. */
        if (bad >= 0 && g_regex_match_simple("^[(\\[]?(x?[0-9]+x?)[.)\\]]*$", text, G_REGEX_CASELESS, 0))
            continue;
        line->good_words += lettered && bad < 0;
        line->bad_words += bad >= 0;
        line->bad_column = line->bad_column < 0 ? bad : line->bad_column;
    }
}

GArray *melo_typed_lines(const char *text)
{
    GArray *lines = g_array_new(FALSE, TRUE, sizeof(MeloTypedLine));
    g_array_set_clear_func(lines, clear_line);
    for (int offset = 0; *text;) {
        const gsize size = strcspn(text, "\n");
        MeloTypedLine line = {g_utf8_make_valid(text, (gssize)size),
                              (int)lines->len + 1,
                              offset,
                              g_array_new(FALSE, TRUE, sizeof(MeloWord)),
                              g_array_new(FALSE, TRUE, sizeof(MeloSign)),
                              .bad_column = -1};
        read_line(&line);
        g_array_append_val(lines, line);
        offset += (int)g_utf8_strlen(line.text, -1) + 1;
        text += size + (text[size] != 0);
    }
    return lines;
}
