/* A transcription. Copies share whatever they have not changed, so a copy costs almost nothing: the undo
 * history is a list of them, and a job or a save reads one on its own thread while editing goes on.
 * Change only a document that you made or copied and have not yet shared. */
#pragma once

#include "base/detail.h"
#include "document/curve.h"
#include "document/events.h"
#include "document/metadata.h"
#include "document/tuning.h"

typedef enum {
    MELO_TIER_NOTES,    /* pitched spans, which may overlap */
    MELO_TIER_STROKES,  /* named attacks, which may last until the next */
    MELO_TIER_POINTS,   /* instants */
    MELO_TIER_TEXT,     /* spans of text: lyrics, glosses, ornaments */
    MELO_TIER_SECTIONS, /* spans that may lie inside one another */
    MELO_TIER_BEATS,    /* instants that make a grid; see document/grid.h */
    MELO_TIER_KIND_COUNT,
} MeloTierKind;

typedef struct {
    gatomicrefcount refs;
    MeloId id;
    const char *name; /* interned, and unique in the document */
    MeloTierKind kind;
    MeloId parent;       /* the tier whose events this one's are anchored to, or 0 */
    MeloId grid;         /* its own tier of beats; 0 means the document's first */
    const char *profile; /* interned id of the analysis that filled it, or "" */
    const char *detail;  /* interned; what a tradition or a format keeps about the tier */
    bool hidden, locked, muted, solo;
    MeloEvents *events;
    MeloEvents *rejected; /* what a hand deleted or changed, so that no analysis brings it back */
} MeloTier;

enum {
    MELO_CHANNEL_MIX = 0
};

typedef struct {
    const char *path; /* interned and absolute, or "" */
    gint64 frames;
    int rate, channels;
    const char *fingerprint; /* interned; tells whether a moved file is the same recording */
    int channel;             /* from 1, or MELO_CHANNEL_MIX */
} MeloRecordingLink;

typedef struct {
    MeloRecordingLink recording;
    MeloMetadata metadata;
    MeloTuning tuning;
    const char *detail; /* interned; what traditions keep about the whole piece, such as "raga" */
    MeloId last_id;
    GPtrArray *tiers, *curves; /* private: use the functions below */
} MeloDocument;

const char *melo_tier_kind_id(MeloTierKind kind);
const char *melo_tier_kind_title(MeloTierKind kind);
bool melo_tier_kind_parse(const char *id, MeloTierKind *kind);

static inline bool melo_tier_has_instants(const MeloTier *tier)
{
    return tier->kind == MELO_TIER_POINTS || tier->kind == MELO_TIER_BEATS;
}

MeloDocument *melo_document_new(void);
MeloDocument *melo_document_copy(const MeloDocument *document);
MeloDocument *melo_document_ref(const MeloDocument *document);
void melo_document_unref(MeloDocument *document);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MeloDocument, melo_document_unref)
bool melo_document_equal(const MeloDocument *a, const MeloDocument *b);

/* Each look-up gives NULL when there is no such thing. */
guint melo_document_tier_count(const MeloDocument *document);
const MeloTier *melo_document_tier_at(const MeloDocument *document, guint index);
const MeloTier *melo_document_tier(const MeloDocument *document, MeloId id);
const MeloTier *melo_document_tier_named(const MeloDocument *document, const char *name);
/* -1 when absent. */
int melo_document_tier_index(const MeloDocument *document, MeloId id);
/* `tier`, if not NULL, receives the tier that holds the event. */
const MeloEvent *melo_document_event(const MeloDocument *document, MeloId id, const MeloTier **tier);
const MeloCurve *melo_document_curve(const MeloDocument *document, const char *name);
const MeloCurve *melo_document_curve_at(const MeloDocument *document, guint index);

/* The recording's length or the last event's end, whichever is later. */
MeloTime melo_document_length(const MeloDocument *document);
/* The title, or else the recording's name; interned, and "" when there is neither. */
const char *melo_document_title(const MeloDocument *document);
/* What an event is called: its label or, failing that, its pitch in the document's tuning. Interned. */
const char *melo_document_event_name(const MeloDocument *document, const MeloEvent *event);
/* False for drums and drones, until someone chooses a tuning: they are shown in Hz alone. */
bool melo_document_names_pitches(const MeloDocument *document);
bool melo_document_has_hand_work(const MeloDocument *document);

/* Adds a tier at the bottom, with a number after the name if that is taken. The tier returned, here and by
 * melo_document_change_tier, may be changed until the document is next copied. */
MeloTier *melo_document_add_tier(MeloDocument *document, const char *name, MeloTierKind kind);
MeloTier *melo_document_change_tier(MeloDocument *document, MeloId id);
void melo_document_remove_tier(MeloDocument *document, MeloId id);
void melo_document_move_tier(MeloDocument *document, MeloId id, guint index);

/* Stores the event as it is under a new id, which it returns. A hand's changes go through edits.h. */
MeloId melo_document_add_event(MeloDocument *document, MeloId tier_id, const MeloEvent *event);
/* Replaces the event of the same id. */
void melo_document_set_event(MeloDocument *document, MeloId tier_id, const MeloEvent *event);
void melo_document_remove_event(MeloDocument *document, MeloId tier_id, MeloId event_id);

/* Adds a reference to the curve, in place of any of its name. */
void melo_document_set_curve(MeloDocument *document, const MeloCurve *curve);
