#include "score/score.h"

#include "base/text.h"
#include "score/signs.h"

#include <stdlib.h>

static const MeloChoice notations[] = {
    {"auto", N_("Automatic")},        {"proportional", N_("Proportional time")},
    {"bhatkhande", N_("Bhatkhande")}, {"sargam", N_("Sargam")},
    {"staff", N_("Staff")},           {NULL}};
static const MeloChoice papers[] = {{"a4", "A4"}, {"letter", N_("Letter")}, {NULL}};
static const MeloChoice scripts[] = {{"latin", N_("Latin")},     {"devanagari", N_("Devanagari")},
                                     {"tamil", N_("Tamil")},     {"telugu", N_("Telugu")},
                                     {"kannada", N_("Kannada")}, {NULL}};
static const MeloChoice graces[] = {{"signs", N_("Signs")},
                                    {"mixed", N_("Grace notes and roll signs")},
                                    {"notes", N_("Grace notes")},
                                    {NULL}};
static const MeloChoice microtones[] = {{"auto", N_("Automatic")},
                                        {"none", N_("None")},
                                        {"accidentals", N_("Quarter-tones")},
                                        {"cents", N_("Cents")},
                                        {NULL}};

#define PAPER_OPTION                                                                                         \
    {                                                                                                        \
        "paper", N_("Paper"), NULL, MELO_OPTION_CHOICE, "a4", .choices = papers                              \
    }
#define STAFF_OPTIONS(usual_graces)                                                                          \
    {"graces", N_("Cuts and rolls"), NULL, MELO_OPTION_CHOICE, usual_graces, .choices = graces},             \
        {"microtones", N_("Microtones"), NULL, MELO_OPTION_CHOICE, "auto", .choices = microtones},           \
    {                                                                                                        \
        "mark-unchecked", N_("Grey if unchecked"), NULL, MELO_OPTION_FLAG, "no"                              \
    }
#define PAGE_OPTIONS                                                                                         \
    {"notation", N_("Notation"), NULL, MELO_OPTION_CHOICE, "auto", .choices = notations}, PAPER_OPTION,      \
        {"script", N_("Script"), NULL, MELO_OPTION_CHOICE, "latin", .choices = scripts},                     \
        {"pitch-curve", N_("Pitch curve over sargam"), NULL, MELO_OPTION_FLAG, "no"},                        \
        {"spectrogram", N_("Spectrogram"), NULL, MELO_OPTION_FLAG, "no"},                                    \
        {"line-seconds", N_("Seconds in a line"), NULL, MELO_OPTION_NUMBER, NULL, 0.5, 600},                 \
        STAFF_OPTIONS("signs")

const MeloOption melo_score_options[] = {PAGE_OPTIONS, {NULL}};
const MeloOption melo_score_image_options[] = {
    PAGE_OPTIONS, {"dpi", N_("Dots per inch"), NULL, MELO_OPTION_NUMBER, "300", 36, 1200}, {NULL}};
const MeloOption melo_staff_options[] = {PAPER_OPTION, STAFF_OPTIONS("signs"), {NULL}};
const MeloOption melo_staff_exchange_options[] = {STAFF_OPTIONS("mixed"), {NULL}};

const char *melo_score_option(const MeloScore *score, const char *id)
{
    return melo_options_text(melo_score_image_options, score->options, id);
}

bool melo_score_option_is(const MeloScore *score, const char *id, const char *value)
{
    return g_strcmp0(melo_score_option(score, id), value) == 0;
}

/* Text too long to stand under one note, judged from the first few labels. */
static bool holds_sentences(const MeloTier *tier)
{
    enum {
        SAMPLE = 8,
        LONGEST_WORD = 14
    };

    const gsize count = MIN(melo_events_count(tier->events), SAMPLE);
    gsize letters = 0;
    for (gsize i = 0; i < count; i++)
        letters += g_utf8_strlen(melo_events_at(tier->events, i)->label, -1);
    return letters > LONGEST_WORD * count;
}

MeloRole melo_tier_role(const MeloTier *tier)
{
    if (tier->kind == MELO_TIER_BEATS)
        return MELO_ROLE_BEATS;
    if (g_str_equal(tier->name, "tonic") || g_str_equal(tier->name, "tala"))
        return MELO_ROLE_HEADING;
    if (melo_tier_is_ornaments(tier))
        return MELO_ROLE_ORNAMENTS;
    if (tier->kind == MELO_TIER_SECTIONS ||
        (tier->kind == MELO_TIER_TEXT && g_str_equal(tier->name, "sections")))
        return MELO_ROLE_SECTIONS;
    if (tier->kind != MELO_TIER_TEXT || g_str_equal(tier->name, "bols") || g_str_equal(tier->name, "svaras"))
        return MELO_ROLE_MUSIC;
    const char *role = melo_detail_get(tier->detail, "role");
    return (role ? g_str_equal(role, "translation") : holds_sentences(tier)) ? MELO_ROLE_TRANSLATION
                                                                             : MELO_ROLE_WORDS;
}

const MeloTier *melo_score_next_tier(const MeloScore *score, MeloRole role, guint *cursor)
{
    while (*cursor < score->tiers->len) {
        const MeloTier *tier = score->tiers->pdata[(*cursor)++];
        if (melo_tier_role(tier) == role)
            return tier;
    }
    return NULL;
}

gsize melo_score_first(const MeloScore *score, const MeloTier *tier)
{
    const bool lasts = score->is_view || tier->kind == MELO_TIER_TEXT || tier->kind == MELO_TIER_SECTIONS;
    const gsize first = melo_events_first_from(tier->events, score->from_us);
    return lasts ? MIN(first, melo_events_first_reaching(tier->events, score->from_us + 1)) : first;
}

static MeloNotation usual_notation(const MeloDocument *document, const MeloTier *tier)
{
    static const char *const on_staff[] = {"whistle", "flute", "violin", NULL};
    if (g_str_has_prefix(tier->name, "bols") || g_str_equal(tier->profile, "tabla"))
        return MELO_NOTATION_BHATKHANDE;
    if (g_str_has_prefix(tier->name, "svaras") || g_str_equal(tier->profile, "karnatic"))
        return MELO_NOTATION_SARGAM;
    if (tier->kind != MELO_TIER_NOTES)
        return MELO_NOTATION_PROPORTIONAL;
    const MeloTier *beats = melo_grid_tier(document, tier);
    if (beats && melo_events_count(beats->events) >= 2)
        return melo_naming_is_sargam(document->tuning.naming) ? MELO_NOTATION_SARGAM : MELO_NOTATION_STAFF;
    return g_strv_contains(on_staff, tier->profile) ? MELO_NOTATION_STAFF : MELO_NOTATION_PROPORTIONAL;
}

/* A tier in the notation asked for, or with a notation of its own, leads before a plainer one. */
static int claim_to_lead(const MeloScore *score, const MeloTier *tier, int asked)
{
    const MeloNotation usual = usual_notation(score->document, tier);
    const MeloTierKind suited = asked == MELO_NOTATION_BHATKHANDE ? MELO_TIER_STROKES : MELO_TIER_NOTES;
    return asked > 0 ? 1 + 2 * ((int)usual == asked) + (tier->kind == suited)
                     : 1 + 2 * (usual != MELO_NOTATION_PROPORTIONAL) + (tier->kind == suited);
}

static void choose_notation(MeloScore *score, MeloId preferred)
{
    int asked = -1, best = 0;
    for (int i = 1; notations[i].id; i++)
        asked = melo_score_option_is(score, "notation", notations[i].id) ? i - 1 : asked;
    const MeloTier *tier;
    for (guint cursor = 0; (tier = melo_score_next_tier(score, MELO_ROLE_MUSIC, &cursor));) {
        const int claim = tier->id == preferred ? G_MAXINT : claim_to_lead(score, tier, asked);
        if (claim > best) {
            best = claim;
            score->lead = tier;
        }
    }
    score->notation = !score->lead ? MELO_NOTATION_PROPORTIONAL
                      : asked >= 0 ? (MeloNotation)asked
                                   : usual_notation(score->document, score->lead);
    score->grid = melo_grid_new(melo_grid_tier(score->document, score->lead));
}

static MeloScore *gather(const MeloDocument *document, const char *options, MeloTime from_us, MeloTime to_us)
{
    MeloScore *score = g_new0(MeloScore, 1);
    const MeloTime length_us = melo_document_length(document);
    score->document = melo_document_ref(document);
    score->options = melo_intern(options);
    score->to_us = to_us > 0 ? MIN(to_us, length_us) : length_us;
    score->from_us = CLAMP(from_us, 0, score->to_us);
    score->tiers = g_ptr_array_new();
    score->footnotes = g_array_new(FALSE, FALSE, sizeof(MeloFootnote));
    score->footnote_numbers = g_hash_table_new(NULL, NULL);
    const MeloTier *tier;
    for (guint i = 0; (tier = melo_document_tier_at(document, i)); i++)
        if (!tier->hidden &&
            melo_score_holds(score, melo_events_at(tier->events, melo_score_first(score, tier))))
            g_ptr_array_add(score->tiers, (gpointer)tier);
    return score;
}

static int compare_footnotes(gconstpointer a, gconstpointer b)
{
    return melo_event_compare(((const MeloFootnote *)a)->event, ((const MeloFootnote *)b)->event);
}

static void number_footnotes(MeloScore *score)
{
    for (guint t = 0; t < score->tiers->len; t++) {
        MeloFootnote note = {score->tiers->pdata[t]};
        for (gsize i = melo_score_first(score, note.tier);
             melo_score_holds(score, note.event = melo_events_at(note.tier->events, i)); i++)
            if (!melo_is_blank(note.event->comment))
                g_array_append_val(score->footnotes, note);
    }
    g_array_sort(score->footnotes, compare_footnotes);
    for (guint i = 0; i < score->footnotes->len; i++)
        g_hash_table_insert(score->footnote_numbers,
                            GUINT_TO_POINTER(g_array_index(score->footnotes, MeloFootnote, i).event->id),
                            (gpointer)melo_intern_printf("%u", i + 1));
}

MeloScore *melo_score_new(const MeloDocument *document, const MeloSource *source, const char *options,
                          MeloTime from_us, MeloTime to_us)
{
    MeloScore *score = gather(document, options, from_us, to_us);
    score->source = source ? melo_source_ref(source) : NULL;
    choose_notation(score, 0);
    number_footnotes(score);
    return score;
}

MeloScore *melo_score_new_staff(const MeloDocument *document, const char *options, MeloTime from_us,
                                MeloTime to_us)
{
    return melo_score_new(document, NULL, melo_detail_set(options, "notation", "staff"), from_us, to_us);
}

MeloScore *melo_score_new_view(const MeloDocument *document, MeloId tier_id, const char *options)
{
    MeloScore *score = gather(document, options, 0, 0);
    const MeloTier *tier = melo_document_tier(document, tier_id);
    score->is_view = true;
    choose_notation(score, tier && tier->parent ? tier->parent : tier_id);
    return score;
}

void melo_score_free(MeloScore *score)
{
    melo_document_unref(score->document);
    g_clear_pointer(&score->source, melo_source_unref);
    g_clear_pointer(&score->grid, melo_grid_free);
    g_ptr_array_unref(score->tiers);
    g_array_unref(score->footnotes);
    g_hash_table_unref(score->footnote_numbers);
    g_free(score);
}

const char *melo_score_footnote_mark(const MeloScore *score, const MeloEvent *event)
{
    return g_hash_table_lookup(score->footnote_numbers, GUINT_TO_POINTER(event->id));
}

char *melo_score_footnote_text(const MeloScore *score, guint index)
{
    const MeloFootnote *note = &g_array_index(score->footnotes, MeloFootnote, index);
    const char *name = melo_document_event_name(score->document, note->event);
    return g_strdup_printf("%s, %s: %s", melo_clock_text(note->event->start_us, 1).text,
                           *name ? name : note->tier->name, note->event->comment);
}

/* The machine names a Karnatic phrase by its svaras, which the score shows anyway. */
bool melo_section_is_heading(const MeloEvent *section)
{
    return *section->label &&
           (section->origin != MELO_ORIGIN_MACHINE || section->label[strspn(section->label, "srgmpdn")]);
}

char *melo_score_sections(const MeloScore *score, MeloTime from_us, MeloTime to_us, bool is_first)
{
    g_autoptr(GString) text = g_string_new(NULL);
    const MeloTier *tier;
    const MeloEvent *section;
    for (guint cursor = 0; (tier = melo_score_next_tier(score, MELO_ROLE_SECTIONS, &cursor));)
        for (gsize i = (is_first ? melo_events_first_reaching
                                 : melo_events_first_from)(tier->events, is_first ? score->from_us : from_us);
             (section = melo_events_at(tier->events, i)) && section->start_us < to_us; i++) {
            if (!melo_section_is_heading(section) ||
                (section->start_us < score->from_us && section->end_us <= score->from_us))
                continue;
            const char *mark = melo_score_footnote_mark(score, section);
            g_string_append_printf(text, "%s%s", text->len ? " · " : "", section->label);
            if (mark)
                g_string_append_printf(text, " [%s]", mark);
        }
    return text->len ? g_strdup(text->str) : NULL;
}

char *melo_score_translation(const MeloScore *score, MeloTime from_us, MeloTime to_us)
{
    g_autoptr(GString) text = g_string_new(NULL);
    const MeloTier *tier;
    const MeloEvent *event;
    for (guint cursor = 0; (tier = melo_score_next_tier(score, MELO_ROLE_TRANSLATION, &cursor));) {
        const char *gap = text->len ? "\n" : "";
        for (gsize i = from_us <= 0 ? melo_score_first(score, tier)
                                    : melo_events_first_from(tier->events, from_us);
             melo_score_holds(score, event = melo_events_at(tier->events, i)) && event->start_us < to_us;
             i++) {
            const char *mark = melo_score_footnote_mark(score, event);
            if (!*event->label)
                continue;
            g_string_append_printf(text, "%s‘%s’", gap, event->label);
            if (mark)
                g_string_append_printf(text, " [%s]", mark);
            gap = "  ";
        }
    }
    return text->len ? g_strdup(text->str) : NULL;
}

char *melo_score_plain_line(const char *text)
{
    GString *line = g_string_new(NULL);
    for (const char *c = text ? text : ""; *c; c = g_utf8_next_char(c)) {
        const gunichar letter = g_utf8_get_char(c);
        const bool is_control =
            g_unichar_iscntrl(letter) || letter == 0x2028 || letter == 0x2029 || (letter & 0xFFFE) == 0xFFFE;
        g_string_append_unichar(line, is_control ? ' ' : letter);
    }
    return g_string_free(line, FALSE);
}

static int compare_times(const void *a, const void *b)
{
    const MeloTime x = *(const MeloTime *)a, y = *(const MeloTime *)b;
    return (x > y) - (x < y);
}

MeloTime melo_score_gap(const MeloScore *score, const MeloTier *tier, double share)
{
    enum {
        SAMPLE = 512,
        CHORD_US = 30 * MELO_MS
    };

    const gsize first = score->is_view ? 0 : melo_score_first(score, tier);
    const gsize end = score->is_view ? melo_events_count(tier->events)
                                     : melo_events_first_from(tier->events, score->to_us + 1);
    MeloTime gaps[SAMPLE];
    gsize count = 0;
    for (gsize i = first; i + 1 < end && count < SAMPLE; i += 1 + (end - first) / SAMPLE) {
        gaps[count] =
            melo_events_at(tier->events, i + 1)->start_us - melo_events_at(tier->events, i)->start_us;
        count += gaps[count] > CHORD_US;
    }
    qsort(gaps, count, sizeof *gaps, compare_times);
    return count ? gaps[(gsize)(share * (double)(count - 1))] : 0;
}
