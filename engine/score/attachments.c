#include "score/attachments.h"

#include "score/signs.h"

enum {
    /* Gloss, lyrics and notes are three; the limit only guards against a ring of parents. */
    MOST_PARENTS = 8,
    /* An anchor is looked for among this many events on either side of the same time. */
    NEIGHBOURS = 24
};

static const MeloTier *carrier_of(const MeloScore *score, const MeloTier *tier)
{
    for (int depth = 0; depth < MOST_PARENTS && (tier = melo_document_tier(score->document, tier->parent));
         depth++)
        if (melo_tier_role(tier) == MELO_ROLE_MUSIC)
            return tier;
    return score->lead;
}

static const MeloEvent *anchor_of(const MeloTier *parent, const MeloEvent *event)
{
    const gsize near = melo_events_first_from(parent->events, event->start_us);
    const MeloEvent *candidate;
    for (gsize i = MAX(near, NEIGHBOURS) - NEIGHBOURS;
         i < near + NEIGHBOURS && (candidate = melo_events_at(parent->events, i)); i++)
        if (candidate->id == event->anchor)
            return candidate;
    return NULL;
}

static const MeloEvent *note_of(const MeloScore *score, const MeloTier *carrier, const MeloTier *tier,
                                const MeloEvent *event)
{
    const MeloEvent *link = event;
    for (int depth = 0;
         depth < MOST_PARENTS && link->anchor && (tier = melo_document_tier(score->document, tier->parent)) &&
         (link = anchor_of(tier, link));
         depth++)
        if (tier == carrier)
            return link;
    return melo_events_nearest(carrier->events,
                               melo_ornament_is_grace(event) ? event->end_us : event->start_us);
}

static GPtrArray *list_of(GHashTable *table, const MeloEvent *note)
{
    GPtrArray *list = g_hash_table_lookup(table, GUINT_TO_POINTER(note->id));
    if (!list)
        g_hash_table_insert(table, GUINT_TO_POINTER(note->id), list = g_ptr_array_new());
    return list;
}

static void add_syllable(MeloAttachments *attachments, const MeloScore *score, const MeloEvent *note,
                         const MeloEvent *syllable)
{
    GPtrArray *verses = list_of(attachments->syllables, note);
    g_ptr_array_set_size(verses, (int)attachments->verses->len);
    const char *before = verses->pdata[verses->len - 1], *mark = melo_score_footnote_mark(score, syllable);
    const bool goes_on = g_str_has_suffix(syllable->label, "-") && syllable->label[1];
    const char *text = mark ? melo_intern_printf("%.*s[%s]%s", (int)strlen(syllable->label) - goes_on,
                                                 syllable->label, mark, goes_on ? "-" : "")
                            : syllable->label;
    if (*text)
        verses->pdata[verses->len - 1] =
            (gpointer)(before ? melo_intern_printf("%s %s", before, text) : text);
}

MeloAttachments *melo_attachments_new(const MeloScore *score, const MeloTier *carrier)
{
    MeloAttachments *attachments = g_new(MeloAttachments, 1);
    *attachments = (MeloAttachments){
        g_ptr_array_new(), g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)g_ptr_array_unref),
        g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)g_ptr_array_unref)};
    for (guint t = 0; t < score->tiers->len; t++) {
        const MeloTier *tier = score->tiers->pdata[t];
        const MeloRole role = melo_tier_role(tier);
        if ((role != MELO_ROLE_ORNAMENTS && role != MELO_ROLE_WORDS) || carrier_of(score, tier) != carrier)
            continue;
        if (role == MELO_ROLE_WORDS)
            g_ptr_array_add(attachments->verses, (gpointer)tier);
        const MeloEvent *event, *note;
        for (gsize i = melo_score_first(score, tier);
             melo_score_holds(score, event = melo_events_at(tier->events, i)) &&
             (note = note_of(score, carrier, tier, event));
             i++)
            if (role == MELO_ROLE_WORDS)
                add_syllable(attachments, score, note, event);
            else
                g_ptr_array_add(list_of(attachments->ornaments, note), (gpointer)event);
    }
    return attachments;
}

void melo_attachments_free(MeloAttachments *attachments)
{
    g_ptr_array_unref(attachments->verses);
    g_hash_table_unref(attachments->ornaments);
    g_hash_table_unref(attachments->syllables);
    g_free(attachments);
}

static gconstpointer look_up(GHashTable *table, const MeloEvent *note, guint index)
{
    const GPtrArray *list = note ? g_hash_table_lookup(table, GUINT_TO_POINTER(note->id)) : NULL;
    return list && index < list->len ? list->pdata[index] : NULL;
}

const MeloEvent *melo_attached_ornament(const MeloAttachments *attachments, const MeloEvent *note,
                                        guint index)
{
    return look_up(attachments->ornaments, note, index);
}

const char *melo_attached_syllable(const MeloAttachments *attachments, const MeloEvent *note, guint verse)
{
    return look_up(attachments->syllables, note, verse);
}
