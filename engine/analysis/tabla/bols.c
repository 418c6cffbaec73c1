#include "analysis/tabla/bols.h"

#include "score/bol-script.h"

static const char *const NAMES[MELO_BOL_COUNT] = {"Ge", "Ke",  "Na",   "Tin",  "Tun",
                                                  "Te", "Dha", "Dhin", "Dhun", "Ti"};

enum {
    LONGEST_WORD = 4
};

/* Longer words come first, and so win. */
static const char *const WORDS[][LONGEST_WORD + 1] = {
    {"Ti", "Re", "Ki", "Te"},
    {"Ki", "Te", "Ta", "Ka"},
    {"Ge", "Re", "Na", "Ge"},
    {"Ke", "Re", "Na", "Ke"},
    {"Ga", "Di", "Ge", "Na"},
    {"Ti", "Te"},
    {"Dha", "Ge"},
    {"Ta", "Ka"},
    {"Ki", "Te"},
    {"Ge", "Na"},
    {"Ke", "Na"},
    {"Tu", "Na"},
    {"Dhi", "Na"},
    {"Na", "Ge"},
    {"Na", "Ke"},
};

/* A word is one even gesture, so its gaps are short and alike. */
#define SLOWEST_IN_WORD_US (330 * MELO_MS)
#define MOST_UNEVEN 1.6

const char *melo_bol_name(MeloBol bol)
{
    return melo_intern(NAMES[bol]);
}

MeloBol melo_bol_parse(const char *syllable)
{
    for (int bol = 0; syllable && bol < MELO_BOL_COUNT; bol++)
        if (g_str_equal(syllable, NAMES[bol]))
            return bol;
    const MeloSyllable *found = melo_syllable_find(syllable);
    return found ? melo_bol_parse(found->stroke) : MELO_BOL_NONE;
}

MeloBolFamily melo_bol_family(MeloBol bol)
{
    switch (bol) {
    case MELO_BOL_GE:
        return MELO_FAMILY_OPEN_BAYAN;
    case MELO_BOL_KE:
        return MELO_FAMILY_CLOSED_BAYAN;
    case MELO_BOL_TE:
    case MELO_BOL_TI:
        return MELO_FAMILY_CLOSED_DAYAN;
    case MELO_BOL_DHA:
    case MELO_BOL_DHIN:
    case MELO_BOL_DHUN:
        return MELO_FAMILY_BOTH;
    default:
        return MELO_FAMILY_OPEN_DAYAN;
    }
}

typedef struct {
    int length;
    MeloBol bols[LONGEST_WORD];
    const char *text;
} Word;

static Word word_at(gsize index)
{
    Word word = {.text = ""};
    for (; WORDS[index][word.length]; word.length++) {
        word.bols[word.length] = melo_bol_as_heard(melo_bol_parse(WORDS[index][word.length]));
        word.text = melo_intern_printf("%s%s", word.text, WORDS[index][word.length]);
    }
    return word;
}

static bool word_fits(const Word *word, const MeloEvent *events, const MeloBol *bols, gsize left)
{
    if ((gsize)word->length > left || memcmp(word->bols, bols, word->length * sizeof(MeloBol)) != 0)
        return false;
    MeloTime shortest_us = MELO_TIME_MAX, longest_us = 0;
    for (int i = 1; i < word->length; i++) {
        shortest_us = MIN(shortest_us, events[i].start_us - events[i - 1].start_us);
        longest_us = MAX(longest_us, events[i].start_us - events[i - 1].start_us);
    }
    return longest_us <= SLOWEST_IN_WORD_US && longest_us <= MOST_UNEVEN * shortest_us;
}

static void set_word(MeloEvent *event, const char *word, const char *spelling, int place)
{
    event->detail = melo_detail_set(melo_detail_set(event->detail, "word", word), "spelling", spelling);
    event->detail = melo_detail_set_number(event->detail, "word-place", place, 0);
}

void melo_bols_spell(GArray *events, bool tell_ti)
{
    Word words[G_N_ELEMENTS(WORDS)];
    for (gsize w = 0; w < G_N_ELEMENTS(WORDS); w++)
        words[w] = word_at(w);
    const gsize count = events->len;
    g_autofree MeloBol *bols = g_new(MeloBol, count + 1);
    g_autofree int *chosen = g_new(int, count + 1), *worth = g_new0(int, count + 1);
    /* From the end, the division into words that covers most, with long words counting for more. */
    for (gsize i = count; i-- > 0;) {
        bols[i] = melo_bol_as_heard(melo_bol_parse(melo_event_array_at(events, i)->label));
        chosen[i] = -1;
        worth[i] = worth[i + 1];
        for (gsize w = G_N_ELEMENTS(WORDS); w-- > 0;) {
            const int length = words[w].length, value = 10 * length * length + (w == 0 ? 50 : 0);
            if (word_fits(&words[w], melo_event_array_at(events, i), bols + i, count - i) &&
                worth[i + length] + value >= worth[i]) {
                worth[i] = worth[i + length] + value;
                chosen[i] = w;
            }
        }
    }
    for (gsize i = 0; i < count; i += chosen[i] < 0 ? 1 : words[chosen[i]].length) {
        MeloEvent *event = melo_event_array_at(events, i);
        if (chosen[i] < 0) {
            set_word(event, event->label, event->label, 0);
            continue;
        }
        for (int place = 0; place < words[chosen[i]].length; place++)
            set_word(event + place, words[chosen[i]].text, WORDS[chosen[i]][place], place);
        if (tell_ti && event->origin == MELO_ORIGIN_MACHINE &&
            melo_bol_parse(WORDS[chosen[i]][0]) == MELO_BOL_TI)
            event->label = melo_bol_name(MELO_BOL_TI);
    }
}

const char *melo_bol_spelling(const MeloEvent *event)
{
    const char *spelling = melo_detail_get(event->detail, "spelling");
    const MeloBol bol = melo_bol_as_heard(melo_bol_parse(event->label));
    return spelling && bol != MELO_BOL_NONE && bol == melo_bol_as_heard(melo_bol_parse(spelling))
               ? spelling
               : event->label;
}

const MeloTier *melo_bols_tier(const MeloDocument *document)
{
    const MeloTier *tier;
    for (guint i = 0; (tier = melo_document_tier_at(document, i)); i++)
        if (tier->kind == MELO_TIER_STROKES && g_str_equal(tier->profile, MELO_TABLA_PROFILE))
            return tier;
    return melo_document_tier_named(document, MELO_BOLS_TIER);
}
