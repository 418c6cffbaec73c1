/* What a score shows: a range of a document's tiers that are not hidden, in one notation. */
#pragma once

#include "audio/source.h"
#include "base/options.h"
#include "document/grid.h"

typedef enum {
    MELO_NOTATION_PROPORTIONAL,
    MELO_NOTATION_BHATKHANDE,
    MELO_NOTATION_SARGAM,
    MELO_NOTATION_STAFF
} MeloNotation;

/* The part that a tier plays in a score. */
typedef enum {
    MELO_ROLE_MUSIC, /* notes, strokes or points */
    MELO_ROLE_ORNAMENTS,
    MELO_ROLE_WORDS,
    MELO_ROLE_TRANSLATION,
    MELO_ROLE_SECTIONS,
    MELO_ROLE_BEATS,
    MELO_ROLE_HEADING, /* the tonic and the tala, which are stated once */
} MeloRole;

typedef struct {
    const MeloTier *tier;
    const MeloEvent *event;
} MeloFootnote;

typedef struct {
    MeloDocument *document;
    MeloSource *source;  /* or NULL */
    const char *options; /* values of melo_score_options */
    MeloTime from_us, to_us;
    bool is_view; /* a window on the music, as on screen, so events that began earlier reach into it */
    MeloNotation notation;
    GPtrArray *tiers;     /* those shown that have events */
    const MeloTier *lead; /* the music that the notation is for, or NULL */
    MeloGrid *grid;       /* the lead's, or NULL */
    GArray *footnotes;    /* of MeloFootnote, in time order; empty in a view */
    GHashTable *footnote_numbers;
} MeloScore;

/* Those of the pages; of pages as pixels; of LilyPond; and of formats that lack signs for cuts. */
extern const MeloOption melo_score_options[], melo_score_image_options[], melo_staff_options[],
    melo_staff_exchange_options[];

/* A `to_us` of 0 means the end. `source` and `options` may be NULL. */
MeloScore *melo_score_new(const MeloDocument *document, const MeloSource *source, const char *options,
                          MeloTime from_us, MeloTime to_us);
/* The same on staves, whatever the options say. */
MeloScore *melo_score_new_staff(const MeloDocument *document, const char *options, MeloTime from_us,
                                MeloTime to_us);
/* A score for the screen, made without reading every event. Set its range freely. If `tier_id` or its
 * parent holds music, that leads. */
MeloScore *melo_score_new_view(const MeloDocument *document, MeloId tier_id, const char *options);
void melo_score_free(MeloScore *score);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MeloScore, melo_score_free)

const char *melo_score_option(const MeloScore *score, const char *id);
bool melo_score_option_is(const MeloScore *score, const char *id, const char *value);

MeloRole melo_tier_role(const MeloTier *tier);
/* Steps through the tiers of one role, from `*cursor` = 0. NULL after the last. */
const MeloTier *melo_score_next_tier(const MeloScore *score, MeloRole role, guint *cursor);
/* The index of the tier's first event in the score, and whether an event from there on is still in it. */
gsize melo_score_first(const MeloScore *score, const MeloTier *tier);

static inline bool melo_score_holds(const MeloScore *score, const MeloEvent *event)
{
    return event && event->start_us <= score->to_us;
}

/* The number of the event's footnote, as text; NULL when it has none. */
const char *melo_score_footnote_mark(const MeloScore *score, const MeloEvent *event);
/* The footnote with its time and what it is about, without its number. */
char *melo_score_footnote_text(const MeloScore *score, guint index);
bool melo_section_is_heading(const MeloEvent *section);
/* The sections that start in the range, and at the score's start those still going, joined; or NULL. */
char *melo_score_sections(const MeloScore *score, MeloTime from_us, MeloTime to_us, bool is_first);
/* Likewise the translations, in quotation marks, a line for each tier. From 0, those still going too. */
char *melo_score_translation(const MeloScore *score, MeloTime from_us, MeloTime to_us);
/* The text with spaces for line ends and other control characters, which other programs refuse. */
char *melo_score_plain_line(const char *text);

/* The time from one start to the next that this share of the tier's gaps fall below, from a sample of
 * them; 0 with fewer than two events. */
MeloTime melo_score_gap(const MeloScore *score, const MeloTier *tier, double share);
