/* The open document with its unlimited undo and redo. Main thread only.
 *
 * An edit is a draft: copy the document, change the copy, and commit it, once for each gesture.
 * Signal "changed": the document is another one, or has been saved. */
#pragma once

#include "document/document.h"

#define MELO_TYPE_HISTORY (melo_history_get_type())
G_DECLARE_FINAL_TYPE(MeloHistory, melo_history, MELO, HISTORY, GObject)

MeloHistory *melo_history_new(void);

/* Starts again from `document`, with nothing to undo. */
void melo_history_reset(MeloHistory *self, const MeloDocument *document, bool is_saved);

/* What to show: the preview while there is one. */
const MeloDocument *melo_history_document(MeloHistory *self);
/* What to save: never a preview. */
const MeloDocument *melo_history_committed(MeloHistory *self);

/* A copy of the committed document for the caller to change and own. */
MeloDocument *melo_history_draft(MeloHistory *self);
/* Shows a draft during a drag without making a step of it. NULL ends the preview. */
void melo_history_preview(MeloHistory *self, const MeloDocument *draft);
/* Makes the draft a step named `title`. False, and no step, when it changes nothing. */
bool melo_history_commit(MeloHistory *self, const MeloDocument *draft, const char *title);
/* Folds the draft into the last step, so that one undo takes back both. There must be such a step. */
void melo_history_amend(MeloHistory *self, const MeloDocument *draft);

/* The step's title, or NULL when there is none. */
const char *melo_history_undo_title(MeloHistory *self);
const char *melo_history_redo_title(MeloHistory *self);
void melo_history_undo(MeloHistory *self);
void melo_history_redo(MeloHistory *self);

void melo_history_mark_saved(MeloHistory *self, const MeloDocument *saved);
bool melo_history_is_modified(MeloHistory *self);
