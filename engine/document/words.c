#include "document/words.h"

#include "document/edits.h"

const MeloTier *melo_words_tier(const MeloDocument *document, MeloId parent_id, const char *role)
{
    const MeloTier *tier;
    for (guint i = 0; (tier = melo_document_tier_at(document, i)); i++)
        if (tier->parent == parent_id && g_strcmp0(melo_detail_get(tier->detail, "role"), role) == 0)
            return tier;
    return NULL;
}

MeloId melo_edit_words_tier(MeloDocument *draft, MeloId parent_id, const char *role)
{
    const MeloTier *tier = melo_words_tier(draft, parent_id, role);
    if (tier)
        return tier->id;
    int index = melo_document_tier_index(draft, parent_id) + 1;
    while ((tier = melo_document_tier_at(draft, index)) && tier->parent == parent_id)
        index++;
    MeloTier *added = melo_document_add_tier(draft, role, MELO_TIER_TEXT);
    const MeloId id = added->id;
    added->parent = parent_id;
    added->detail = melo_detail_set(NULL, "role", role);
    melo_document_move_tier(draft, id, index);
    return id;
}

const MeloEvent *melo_words_at(const MeloTier *tier, const MeloEvent *anchor)
{
    const MeloEvent *event;
    for (gsize i = melo_events_first_reaching(tier->events, anchor->start_us);
         (event = melo_events_at(tier->events, i)) && event->start_us <= anchor->end_us; i++)
        if (event->anchor == anchor->id)
            return event;
    return NULL;
}

bool melo_edit_set_words(MeloDocument *draft, MeloId tier_id, MeloId anchor_id, const char *text,
                         GError **error)
{
    const MeloTier *tier = melo_document_tier(draft, tier_id), *parent;
    const MeloEvent *anchor = melo_document_event(draft, anchor_id, &parent);
    if (!tier || !anchor)
        return melo_fail(error, MELO_ERROR_USAGE, _("Select an event first"));
    const MeloEvent *old = melo_words_at(tier, anchor), *next;
    if (!*text)
        return !old || melo_edit_delete(draft, old->id, error);
    MeloEvent event =
        old ? *old : (MeloEvent){.anchor = anchor_id, .start_us = anchor->start_us, .end_us = anchor->end_us};
    event.label = text;
    if (old)
        return g_str_equal(old->label, text) || melo_edit_change(draft, &event, error);
    /* A gloss spans its whole word. */
    gsize index;
    melo_events_find(parent->events, anchor_id, &index);
    for (; parent->kind == MELO_TIER_TEXT &&
           g_str_has_suffix(melo_events_at(parent->events, index)->label, "-") &&
           (next = melo_events_at(parent->events, index + 1));
         index++)
        event.end_us = next->end_us;
    return melo_edit_add(draft, tier_id, &event, error) != 0;
}

bool melo_edit_lay_line(MeloDocument *draft, MeloId tier_id, MeloId first_id, const char *line,
                        guint *left_over, GError **error)
{
    const MeloTier *parent;
    if (!melo_document_event(draft, first_id, &parent))
        return melo_fail(error, MELO_ERROR_USAGE, _("Select an event first"));
    g_autoptr(MeloEvents) notes = melo_events_copy(parent->events);
    g_autoptr(GRegex) syllable =
        g_regex_new(parent->kind == MELO_TIER_TEXT ? "\\S+" : "_|[^\\s_-]+(\\s*-)?", 0, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    const bool by_word = parent->kind == MELO_TIER_TEXT;
    gsize index;
    melo_events_find(notes, first_id, &index);
    *left_over = 0;
    for (g_regex_match(syllable, line, 0, &match); g_match_info_matches(match);
         g_match_info_next(match, NULL), index++) {
        g_autofree char *found = g_match_info_fetch(match, 0);
        g_autoptr(GString) text = g_string_new(g_str_equal(found, "_") ? "" : found);
        g_string_replace(text, " ", "", 0);
        const MeloEvent *note = melo_events_at(notes, index);
        if (!note)
            ++*left_over;
        else if (!melo_edit_set_words(draft, tier_id, note->id, text->str, error))
            return false;
        while (by_word && (note = melo_events_at(notes, index)) && g_str_has_suffix(note->label, "-"))
            index++;
    }
    return true;
}

/* Composed first, so that text typed in two ways matches. */
static GRegex *compile(const MeloSearch *search)
{
    g_autofree char *composed = g_utf8_normalize(search->text, -1, G_NORMALIZE_NFC);
    g_autofree char *escaped = g_regex_escape_string(composed ? composed : "", -1);
    g_autofree char *pattern = g_strdup_printf(search->whole_label ? "\\A%s\\z" : "%s", escaped);
    return g_regex_new(pattern, search->match_case ? 0 : G_REGEX_CASELESS, 0, NULL);
}

bool melo_search_matches(const MeloSearch *search, const char *label)
{
    g_autoptr(GRegex) regex = compile(search);
    g_autofree char *composed = g_utf8_normalize(label, -1, G_NORMALIZE_NFC);
    return regex && composed && (*search->text || search->whole_label) &&
           g_regex_match(regex, composed, 0, NULL);
}

const char *melo_search_replace(const MeloSearch *search, const char *label, const char *replacement)
{
    if (!melo_search_matches(search, label))
        return melo_intern(label);
    g_autoptr(GRegex) regex = compile(search);
    g_autofree char *composed = g_utf8_normalize(label, -1, G_NORMALIZE_NFC);
    g_autofree char *replaced = g_regex_replace_literal(regex, composed, -1, 0, replacement, 0, NULL);
    return melo_intern(replaced);
}
