#include "analysis/karnatic/notation.h"

#include "analysis/karnatic/notation-lines.h"
#include "base/text.h"

const MeloChoice melo_dialect_choices[] = {{"auto", N_("Work it out")},
                                           {"dot-lower", N_("N. is an octave down")},
                                           {"dot-upper", N_("S. is an octave up")},
                                           {"dot-longer", N_("P. is twice as long")},
                                           {"capitals", N_("Capitals are twice as long")},
                                           {"plus-minus", N_("S+ and N-, grouped by akshara")},
                                           {NULL}};

typedef enum {
    BLANK,
    REMARK,
    SVARAS,
    WORDS
} Role;

typedef struct {
    const char *name;
    GArray *lines;
    Role *roles;
    MeloDialect dialect;
    MeloNotation *notation;
    const char *section;
} Reading;

static const MeloTypedLine *line_at(const Reading *reading, guint index)
{
    return &g_array_index(reading->lines, MeloTypedLine, index);
}

static const MeloSign *sign_at(const MeloTypedLine *line, guint index)
{
    return index < line->signs->len ? &g_array_index(line->signs, MeloSign, index) : NULL;
}

/* The first group of the pattern, trimmed and interned; NULL when it does not match. */
static const char *match(const char *pattern, const char *text)
{
    g_autoptr(GRegex) regex = g_regex_new(pattern, G_REGEX_CASELESS, 0, NULL);
    g_autoptr(GMatchInfo) info = NULL;
    if (!g_regex_match(regex, text, 0, &info))
        return NULL;
    g_autofree char *found = g_match_info_fetch(info, 1);
    return melo_intern(found ? g_strstrip(found) : "");
}

#define KEY(name) "(?:^\\W*|\")(?:" name ")\"?\\s*[:=]\\s*\"?([^\"]+)"
#define LYRIC_KEY "^\\s*((?:sahitya|sahityam|lyrics)\\s*:)"

static void read_header(Reading *reading, const char *text)
{
    MeloNotation *notation = reading->notation;
    const char *value;
    if (!strpbrk(text, ":=#"))
        return;
    if (!notation->title)
        notation->title = match(KEY("title"), text);
    if (!notation->raga)
        notation->raga = match(KEY("r[aā]+gam?"), text);
    if (!notation->raga)
        notation->raga = match("^#M([0-9]+)", text);
    if (!notation->tala)
        notation->tala = match(KEY("th?[aā]+[lḷ]am?"), text);
    if ((value = match(KEY("akshara"), text)))
        melo_parse_number(value, &notation->akshara_seconds);
    if ((value = match(KEY("tonic"), text)))
        melo_parse_number(value, &notation->tonic_hz);
    if (reading->dialect != MELO_DIALECT_AUTO)
        return;
    /* These headers belong to programs, each with its own dialect. */
    if (match("^\\s*(tala pattern|aksharas per line)\\s*=", text))
        reading->dialect = MELO_DIALECT_PLUS_MINUS;
    else if (match("^\\s*({\\s*\")", text))
        reading->dialect = MELO_DIALECT_DOT_LONGER;
    else if (match("^(#[MTJS][0-9]|pattern\\s*=)", text))
        reading->dialect = MELO_DIALECT_DOT_LOWER;
    for (int i = 0; (value = match(KEY("dialect"), text)) && melo_dialect_choices[i].id; i++)
        if (g_ascii_strcasecmp(value, melo_dialect_choices[i].id) == 0)
            reading->dialect = (MeloDialect)i;
}

static const char *heading(const char *text)
{
    return match("^\\W*(?:section\\s+)?((?:anu ?)?pallavi|(?:samasht?i )?ch?ara[nṇ]+am?(?: "
                 "[0-9])?|(?:ch?itt?h?ai?|mukth?a+yi) ?s[vw]ara[ms]?)\\W*$",
                 text);
}

static bool has_lengths(const MeloTypedLine *line)
{
    for (guint i = 0; i < line->signs->len; i++)
        if (sign_at(line, i)->sign == ',' || sign_at(line, i)->sign == ';')
            return true;
    return false;
}

static Role role_of(const Reading *reading, guint index)
{
    const MeloTypedLine *line = line_at(reading, index), *above = index ? line_at(reading, index - 1) : NULL;
    const char *text = line->text + strspn(line->text, " \t");
    if (!line->words->len)
        return BLANK;
    if (strchr(text, ':') && match(LYRIC_KEY, text))
        return WORDS;
    if (*text == '{')
        return strchr(text, '|') && !strchr(text, ':') ? WORDS : REMARK;
    if (strchr("#%<>$", *text) || strchr(text, '=') ||
        (line->bad_words && (strchr(text, ':') || heading(text))))
        return REMARK;
    if (line->good_words <= line->bad_words && (line->bad_words || !has_lengths(line)))
        return WORDS;
    if (line->spelt && ((above && reading->roles[index - 1] == SVARAS && !above->spelt) || line->bad_words))
        return WORDS;
    /* The raga's scale, under its own heading, is not part of the piece. */
    return above && reading->roles[index - 1] != SVARAS &&
                   match("^\\W*(a+(?:va)?ro[hg]anam?\\W*)+$", above->text)
               ? REMARK
               : SVARAS;
}

static bool fail_at(const Reading *reading, const MeloTypedLine *line, int column, const char *cause,
                    GError **error)
{
    return melo_fail_file(error, MELO_ERROR_INVALID, reading->name, _("line %d, column %d: %s"), line->number,
                          column + 1, cause);
}

static bool fail_to_read(const Reading *reading, const MeloTypedLine *line, GError **error)
{
    const char *at = g_utf8_offset_to_pointer(line->text, MAX(0, line->bad_column));
    g_autofree char *character = g_utf8_substring(at, 0, 1);
    return fail_at(reading, line, MAX(0, line->bad_column),
                   melo_intern_printf(_("“%s” is not a svara or a sign of sargam"), character), error);
}

typedef struct {
    const MeloTypedLine *line;
    int column;
} Place;

typedef struct {
    Place dot, mixed_case;
    bool plus, long_dots, dot_before, commas, other_upper, dotted[MELO_LETTER_COUNT];
} Evidence;

static void weigh_line(const MeloTypedLine *line, Evidence *evidence)
{
    const MeloSign *sign, *first = NULL;
    evidence->commas |= has_lengths(line);
    for (guint i = 0; (sign = sign_at(line, i)); i++) {
        const MeloSign *before = sign_at(line, i - 1), *after = sign_at(line, i + 1);
        const bool joined = before && before->word == sign->word;
        evidence->plus |= sign->sign == '+';
        evidence->other_upper |= sign->sign == '\'';
        if (!sign->sign && !sign->octave && !line->spelt) {
            first = first ? first : sign;
            if (first->capital != sign->capital && !evidence->mixed_case.line)
                evidence->mixed_case = (Place){line, sign->column};
        }
        if (sign->sign != '.')
            continue;
        if (!evidence->dot.line)
            evidence->dot = (Place){line, sign->column};
        evidence->long_dots |= joined && (before->sign == '\'' || before->sign == '.' || before->octave);
        evidence->dot_before |= !joined && after && after->word == sign->word && !after->sign;
        if (joined && !before->sign)
            evidence->dotted[before->letter] = true;
    }
}

static bool settle_dialect(Reading *reading, GError **error)
{
    Evidence seen = {0};
    for (guint i = 0; i < reading->lines->len; i++)
        if (reading->roles[i] == SVARAS)
            weigh_line(line_at(reading, i), &seen);
    /* Hardly anything is sung below the lower Ma, so a dot on Sa, Ri or Ga is no lower octave. */
    const bool dots_are_low = seen.other_upper || !(seen.dotted[0] || seen.dotted[1] || seen.dotted[2]);
    if (seen.plus)
        reading->dialect = MELO_DIALECT_PLUS_MINUS;
    else if (seen.long_dots)
        reading->dialect = MELO_DIALECT_DOT_LONGER;
    else if (seen.dot_before)
        reading->dialect = MELO_DIALECT_DOT_UPPER;
    else if (!dots_are_low)
        return fail_at(reading, seen.dot.line, seen.dot.column,
                       _("a dot may mark an octave or a length; settle it with --dialect dot-lower, "
                         "dot-upper or dot-longer"),
                       error);
    else if (seen.mixed_case.line)
        return fail_at(reading, seen.mixed_case.line, seen.mixed_case.column,
                       _("capitals may mark a length or not; settle it with --dialect capitals, dot-lower or "
                         "plus-minus"),
                       error);
    else
        reading->dialect = MELO_DIALECT_DOT_LOWER;
    return true;
}

static double sign_units(const Reading *reading, const MeloSign *sign)
{
    if (!sign->sign)
        return reading->dialect == MELO_DIALECT_CAPITALS && sign->capital ? 2 : 1;
    return sign->sign == ';'
               ? 2
               : sign->sign == ',' || (sign->sign == '.' && reading->dialect == MELO_DIALECT_DOT_LONGER);
}

static int sign_octave(const Reading *reading, gunichar sign)
{
    if (sign == '.')
        return reading->dialect == MELO_DIALECT_DOT_UPPER    ? 1
               : reading->dialect == MELO_DIALECT_DOT_LONGER ? 0
                                                             : -1;
    return sign == '\'' || sign == '+'                                  ? 1
           : sign == '-' && reading->dialect == MELO_DIALECT_PLUS_MINUS ? -1
                                                                        : 0;
}

static double word_units(const Reading *reading, const MeloTypedLine *line, guint first)
{
    double units = 0;
    for (guint i = first; sign_at(line, i) && sign_at(line, i)->word == sign_at(line, first)->word; i++)
        units += sign_units(reading, sign_at(line, i));
    return MAX(1, units);
}

/* Adds the line's svaras, and notes in `words` the word that each stands in. */
static void add_svaras(Reading *reading, const MeloTypedLine *line, GArray *words)
{
    GArray *svaras = reading->notation->svaras;
    const MeloSign *sign;
    double speed = 1, share = 1;
    int lowered = 0;
    for (guint i = 0; (sign = sign_at(line, i)); i++) {
        const bool starts_word = i == 0 || sign_at(line, i - 1)->word != sign->word;
        if (starts_word && reading->dialect == MELO_DIALECT_PLUS_MINUS)
            share = word_units(reading, line, i);
        speed = sign->sign == '(' ? MIN(speed * 2, 8) : sign->sign == ')' ? MAX(speed / 2, 1) : speed;
        if (!sign->sign) {
            const MeloWritten written = {sign->letter,
                                         sign->variety,
                                         sign->octave - lowered,
                                         0,
                                         reading->notation->lines,
                                         line->offset + sign->column,
                                         sign->length,
                                         NULL,
                                         reading->section};
            g_array_append_val(svaras, written);
            g_array_append_val(words, sign->word);
        }
        lowered = starts_word && sign->sign == '.' && reading->dialect != MELO_DIALECT_DOT_LONGER;
        MeloWritten *last = svaras->len ? melo_notation_at(reading->notation, svaras->len - 1) : NULL;
        if (!last)
            continue;
        last->units += sign_units(reading, sign) / speed / share;
        if (!starts_word && sign_octave(reading, sign->sign) &&
            last->offset + last->length == line->offset + sign->column) {
            last->octave = CLAMP(last->octave + sign_octave(reading, sign->sign), -3, 3);
            last->length++;
        }
    }
    reading->notation->lines += words->len > 0;
}

static const char *syllable_of(const char *word)
{
    g_autofree char *bare = g_strdup(word + strspn(word, "{_.-"));
    for (gsize end = strlen(bare); end > 0 && strchr("_.}", bare[end - 1]);)
        bare[--end] = 0;
    for (const char *c = bare; *c; c = g_utf8_next_char(c))
        if (g_unichar_isalnum(g_utf8_get_char(c)))
            return melo_intern(bare);
    return NULL;
}

/* Syllables go word for word or svara for svara when the counts agree, and else by their column. */
static void add_syllables(const Reading *reading, const MeloTypedLine *line, const GArray *words,
                          const MeloTypedLine *lyric)
{
    MeloWritten *svaras = melo_notation_at(reading->notation, reading->notation->svaras->len - words->len);
    const guint skipped = match(LYRIC_KEY, lyric->text) &&
                          g_str_has_suffix(g_array_index(lyric->words, MeloWord, 0).text, ":"),
                count = lyric->words->len - skipped;
    for (guint i = 0, next = 0; i < count && next < words->len; i++) {
        const MeloWord *word = &g_array_index(lyric->words, MeloWord, i + skipped);
        if (!syllable_of(word->text))
            continue;
        if (count == line->words->len) {
            while (next + 1 < words->len && g_array_index(words, int, next) < (int)i)
                next++;
        } else if (count == words->len) {
            next = i;
        } else {
            while (next + 1 < words->len && ABS(svaras[next + 1].offset - line->offset - word->column) <
                                                ABS(svaras[next].offset - line->offset - word->column))
                next++;
        }
        svaras[next++].syllable = syllable_of(word->text);
    }
}

static void add_lines(Reading *reading)
{
    for (guint i = 0; i < reading->lines->len; i++) {
        const char *section = reading->roles[i] == REMARK ? heading(line_at(reading, i)->text) : NULL;
        reading->section = section ? section : reading->section;
        if (reading->roles[i] != SVARAS)
            continue;
        g_autoptr(GArray) words = g_array_new(FALSE, FALSE, sizeof(int));
        add_svaras(reading, line_at(reading, i), words);
        const bool above = i > 0 && reading->roles[i - 1] == WORDS &&
                           (strchr(line_at(reading, i - 1)->text, '|') || reading->roles[i + 1] != WORDS);
        const guint lyric = above ? i - 1 : i + 1;
        if (reading->roles[lyric] != WORDS || !words->len)
            continue;
        add_syllables(reading, line_at(reading, i), words, line_at(reading, lyric));
        reading->roles[lyric] = BLANK;
    }
}

static bool sort_lines(Reading *reading, GError **error)
{
    for (guint i = 0; i < reading->lines->len; i++) {
        reading->roles[i] = role_of(reading, i);
        if (reading->roles[i] == REMARK)
            read_header(reading, line_at(reading, i)->text);
        if (reading->roles[i] == SVARAS && line_at(reading, i)->bad_words)
            return fail_to_read(reading, line_at(reading, i), error);
    }
    return true;
}

MeloNotation *melo_notation_read(const char *text, const char *name, const char *dialect, GError **error)
{
    g_autoptr(MeloNotation) notation = g_new0(MeloNotation, 1);
    notation->svaras = g_array_new(FALSE, TRUE, sizeof(MeloWritten));
    g_autoptr(GArray) lines = melo_typed_lines(text);
    g_autofree Role *roles = g_new0(Role, lines->len + 1);
    Reading reading = {name, lines, roles, MELO_DIALECT_AUTO, notation};
    for (int i = 0; melo_dialect_choices[i].id; i++)
        if (g_strcmp0(dialect, melo_dialect_choices[i].id) == 0)
            reading.dialect = (MeloDialect)i;
    if (!sort_lines(&reading, error) ||
        (reading.dialect == MELO_DIALECT_AUTO && !settle_dialect(&reading, error)))
        return NULL;
    add_lines(&reading);
    for (guint i = 0; i < notation->svaras->len; i++)
        notation->has_lengths |= melo_notation_at(notation, i)->units != melo_notation_at(notation, 0)->units;
    if (notation->svaras->len)
        return g_steal_pointer(&notation);
    guint first = 0;
    while (first < lines->len && (roles[first] != WORDS || line_at(&reading, first)->bad_column < 0))
        first++;
    if (first < lines->len)
        fail_to_read(&reading, line_at(&reading, first), error);
    else
        melo_fail_file(error, MELO_ERROR_INVALID, name, _("it holds no svaras"));
    return NULL;
}

void melo_notation_free(MeloNotation *notation)
{
    g_array_unref(notation->svaras);
    g_free(notation);
}

const char *melo_written_label(const MeloWritten *written)
{
    return written->variety ? melo_svara_name(melo_svara_of(written->letter, written->variety))
                            : melo_intern_printf("%c", MELO_SVARA_LETTERS[written->letter]);
}
