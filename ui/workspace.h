/* What one window is working on: the document and its history, the recording, and what is selected.
 *
 * Signals: "document-changed", "selection-changed" (events, range or current tier), "source-changed". */
#pragma once

#include "audio/peaks.h"
#include "document/grid.h"
#include "document/history.h"

typedef struct {
    MeloTime from_us, to_us;
} MeloRange;

#define MELO_TYPE_WORKSPACE (melo_workspace_get_type())
G_DECLARE_FINAL_TYPE(MeloWorkspace, melo_workspace, MELO, WORKSPACE, GObject)

/* Anyone may read the fields; only the functions below change them, except where a field says so. */
struct _MeloWorkspace {
    GObject parent;
    MeloHistory *history;
    MeloSource *source; /* NULL without the recording */
    MeloPeaks *peaks;   /* likewise */
    GArray *selection;  /* of MeloId, in time order within each tier */
    MeloRange range;    /* empty when none is selected */
    MeloId tier_id;     /* the current tier, or 0 */
    int snap_parts;     /* edits snap to this many parts of a beat, or not when 0; set it freely */
    GHashTable *selected;
    MeloGrid *grid;
    MeloDocument *grid_document;
    MeloId grid_tier_id;
};

MeloWorkspace *melo_workspace_new(void);
void melo_workspace_set_source(MeloWorkspace *self, const MeloSource *source);

/* Pointers into it last until the document next changes. */
const MeloDocument *melo_workspace_document(MeloWorkspace *self);
/* A copy to change, own and commit. */
MeloDocument *melo_workspace_draft(MeloWorkspace *self);
/* Makes a hand's change one step of undo. */
void melo_workspace_commit(MeloWorkspace *self, MeloDocument *draft, const char *title);
/* The recording's length, or the document's if that is longer. */
MeloTime melo_workspace_length(MeloWorkspace *self);

/* Selecting events makes the first one's tier current and drops the range; selecting a range drops them. */
void melo_workspace_select(MeloWorkspace *self, const MeloId *ids, gsize count);
void melo_workspace_select_range(MeloWorkspace *self, MeloTime from_us, MeloTime to_us);
void melo_workspace_set_tier(MeloWorkspace *self, MeloId tier_id);
bool melo_workspace_is_selected(MeloWorkspace *self, MeloId id);

static inline const MeloId *melo_workspace_selected_ids(MeloWorkspace *self)
{
    return (const MeloId *)(gpointer)self->selection->data;
}

/* The first selected event, or NULL. `tier` may be NULL. */
const MeloEvent *melo_workspace_event(MeloWorkspace *self, const MeloTier **tier);
const MeloTier *melo_workspace_tier(MeloWorkspace *self);
/* The selected range, or else what the selected events span; empty when there is neither. */
MeloRange melo_workspace_span(MeloWorkspace *self);

/* The grid of the current tier, or NULL. */
const MeloGrid *melo_workspace_grid(MeloWorkspace *self);
MeloTime melo_workspace_snap(MeloWorkspace *self, MeloTime time_us);
