#include "analysis/tabla/notation.h"

#include "score/bol-script.h"
#include "score/quantise.h"

enum {
    AVAGRAHA = 0x93D,
    DANDA = 0x964,
    DOUBLE_DANDA = 0x965,
    EN_DASH = 0x2013,
    EM_DASH = 0x2014
};

static bool is_rest(gunichar c)
{
    return c == '-' || c == '_' || c == '.' || c == AVAGRAHA || c == EN_DASH || c == EM_DASH;
}

static bool is_gap(gunichar c)
{
    return g_unichar_isspace(c) || c == '|' || c == ',' || c == ';' || c == '"' || c == DANDA ||
           c == DOUBLE_DANDA;
}

/* To the next gap, rest or comment, or to a capital that follows a small letter. */
static const char *piece_end(const char *at, const char *end)
{
    const char *next = g_utf8_next_char(at);
    while (next < end && !is_gap(g_utf8_get_char(next)) && !is_rest(g_utf8_get_char(next)) &&
           !(g_ascii_isupper(*next) && g_ascii_islower(next[-1])))
        next = g_utf8_next_char(next);
    return next;
}

/* Adds the piece's syllables or, if any of it is no bol, the piece as one unknown. Returns how many. */
static int read_piece(GArray *bols, const char *piece, MeloTypedBol place)
{
    const guint before = bols->len;
    MeloTypedBol bol = place;
    for (const char *at = piece; *at; at += bol.length, bol.offset += bol.length, bol.part++) {
        const MeloSyllable *syllable = melo_syllable_next(at, &bol.length);
        if (!syllable) {
            place.text = melo_intern(piece);
            place.bol = MELO_BOL_NONE;
            place.length = strlen(piece);
            g_array_append_val(g_array_set_size(bols, before), place);
            break;
        }
        bol.text = melo_intern(syllable->latin);
        bol.bol = melo_bol_parse(syllable->stroke);
        g_array_append_val(bols, bol);
    }
    return bols->len - before;
}

static const char *read_word(MeloTyped *typed, const char *text, const char *at, const char *end, int line)
{
    const guint first = typed->bols->len;
    int parts = 0;
    while (at < end && !is_gap(g_utf8_get_char(at))) {
        const char *next = is_rest(g_utf8_get_char(at)) ? g_utf8_next_char(at) : piece_end(at, end);
        g_autofree char *piece = g_strndup(at, next - at);
        /* S is the avagraha as a Latin keyboard has it. */
        if (is_rest(g_utf8_get_char(at)) || g_ascii_strcasecmp(piece, "S") == 0)
            parts++;
        else
            parts += read_piece(
                typed->bols, piece,
                (MeloTypedBol){.offset = at - text, .line = line, .matra = typed->matras, .part = parts});
        at = next;
    }
    for (guint i = first; i < typed->bols->len; i++)
        g_array_index(typed->bols, MeloTypedBol, i).parts = parts;
    typed->matras++;
    return at;
}

static bool read_setting(MeloTyped *typed, const char *at, const char *end)
{
    static const char *const keys[] = {"tala", "tempo", "title", NULL};
    g_autofree char *line = g_strndup(at, end - at);
    g_auto(GStrv) sides = g_strsplit_set(line, ":=", 2);
    g_autofree char *key =
        sides[0] && sides[1] ? g_ascii_strdown(g_strstrip(g_strdelimit(sides[0], "\"", ' ')), -1) : NULL;
    if (!key || !g_strv_contains(keys, key))
        return false;
    typed->settings = melo_detail_set(
        typed->settings, key,
        g_strstrip(g_str_equal(key, "title") ? sides[1] : g_strdelimit(sides[1], "\";", ' ')));
    return true;
}

MeloTyped *melo_typed_parse(const char *text)
{
    MeloTyped *typed = g_new0(MeloTyped, 1);
    typed->bols = g_array_new(FALSE, FALSE, sizeof(MeloTypedBol));
    int line = 1;
    for (const char *at = text; *at; line++) {
        const char *end = at + strcspn(at, "#\n"), *line_end = end + strcspn(end, "\n");
        if (!read_setting(typed, at, g_ascii_strncasecmp(at, "title", 5) == 0 ? line_end : end))
            while (at < end)
                at = is_gap(g_utf8_get_char(at)) ? g_utf8_next_char(at)
                                                 : read_word(typed, text, at, end, line);
        at = *line_end ? line_end + 1 : line_end;
    }
    return typed;
}

void melo_typed_free(MeloTyped *typed)
{
    g_array_unref(typed->bols);
    g_free(typed);
}

static double beats_to(const MeloTyped *typed, guint index)
{
    if (index >= typed->bols->len)
        return typed->matras;
    const MeloTypedBol *bol = &g_array_index(typed->bols, MeloTypedBol, index);
    return bol->matra + (double)bol->part / bol->parts;
}

static void add_word(const MeloTyped *typed, guint first, guint end, double seconds, MeloDocument *document,
                     MeloId tier)
{
    const MeloTypedBol *bols = &g_array_index(typed->bols, MeloTypedBol, 0);
    g_autoptr(GString) word = g_string_new(NULL);
    for (guint i = first; i < end; i++)
        g_string_append(word, bols[i].text);
    for (guint i = first; i < end; i++) {
        const bool known = bols[i].bol != MELO_BOL_NONE;
        const char *detail =
            melo_detail_set(melo_detail_set(NULL, "word", word->str), "spelling", bols[i].text);
        detail = melo_detail_set_number(detail, "word-place", i - first, 0);
        /* Typed rhythm is exact, and must not be taken for a loosely played simpler one. */
        if (2 * bols[i].part % bols[i].parts)
            detail = melo_detail_set(
                detail, "written-offset",
                melo_ticks_text(llround(MELO_TICKS_PER_BEAT * remainder(beats_to(typed, i), 1))));
        detail = melo_detail_set(
            detail, "duration",
            melo_ticks_text(llround(MELO_TICKS_PER_BEAT * (beats_to(typed, i + 1) - beats_to(typed, i)))));
        melo_document_add_event(document, tier,
                                &(MeloEvent){.start_us = melo_time(seconds * beats_to(typed, i)),
                                             .end_us = melo_time(seconds * beats_to(typed, i + 1)),
                                             .label = known ? melo_bol_name(bols[i].bol) : bols[i].text,
                                             .confidence = known,
                                             .origin = MELO_ORIGIN_IMPORT,
                                             .detail = detail,
                                             .comment = known ? NULL : _("Not a known bol")});
    }
}

static MeloId add_tier(MeloDocument *document, const char *name, MeloTierKind kind)
{
    MeloTier *tier = melo_document_add_tier(document, name, kind);
    tier->profile = melo_intern(MELO_TABLA_PROFILE);
    return tier->id;
}

MeloTier *melo_typed_add_tiers(const MeloTyped *typed, const MeloMetre *metre, double bpm,
                               MeloDocument *document)
{
    /* Nobody plays more in a matra, and each stroke stores its whole word. */
    enum {
        LONGEST_WORD = 32
    };

    const double seconds = 60 / bpm;
    const MeloId tier = add_tier(document, MELO_BOLS_TIER, MELO_TIER_STROKES),
                 beats = add_tier(document, "beats", MELO_TIER_BEATS);
    for (guint first = 0, end = 1; first < typed->bols->len; end++)
        if (end == typed->bols->len || end - first == LONGEST_WORD ||
            g_array_index(typed->bols, MeloTypedBol, end).part == 0 ||
            floor(beats_to(typed, end)) != floor(beats_to(typed, first))) {
            add_word(typed, first, end, seconds, document, tier);
            first = end;
        }
    for (int matra = 0; matra <= typed->matras; matra++) {
        const MeloTime time_us = melo_time(matra * seconds);
        melo_document_add_event(
            document, beats,
            &(MeloEvent){.start_us = time_us,
                         .end_us = time_us,
                         .confidence = 1,
                         .origin = MELO_ORIGIN_IMPORT,
                         .detail = metre && !matra ? melo_grid_mark_metre(NULL, metre, 0) : NULL});
    }
    if (metre)
        melo_document_add_event(document, add_tier(document, "tala", MELO_TIER_SECTIONS),
                                &(MeloEvent){.end_us = melo_time(typed->matras * seconds),
                                             .label = metre->id,
                                             .confidence = 1,
                                             .origin = MELO_ORIGIN_IMPORT});
    return melo_document_change_tier(document, tier);
}
