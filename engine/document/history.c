#include "document/history.h"

typedef struct {
    MeloDocument *document;
    const char *title; /* of the edit that led here */
} Step;

struct _MeloHistory {
    GObject parent_instance;
    GArray *steps;
    guint current;
    MeloDocument *preview, *saved;
    MeloId last_id; /* over every step, undone ones too, so that an id never names two things */
};

G_DEFINE_FINAL_TYPE(MeloHistory, melo_history, G_TYPE_OBJECT)

static guint changed_signal;

static Step *step_at(MeloHistory *self, guint index)
{
    return &g_array_index(self->steps, Step, index);
}

static void step_clear(gpointer step)
{
    melo_document_unref(((Step *)step)->document);
}

static void hold(MeloDocument **place, const MeloDocument *document)
{
    MeloDocument *old = *place;
    *place = document ? melo_document_ref(document) : NULL;
    g_clear_pointer(&old, melo_document_unref);
}

static void go_to(MeloHistory *self, guint index)
{
    self->current = index;
    hold(&self->preview, NULL);
    g_signal_emit(self, changed_signal, 0);
}

static void replace_steps_from(MeloHistory *self, guint index, const MeloDocument *document,
                               const char *title)
{
    const Step step = {melo_document_ref(document), melo_intern(title)};
    self->last_id = MAX(self->last_id, document->last_id);
    g_array_set_size(self->steps, index);
    g_array_append_val(self->steps, step);
    go_to(self, index);
}

static void finalize(GObject *object)
{
    MeloHistory *self = MELO_HISTORY(object);
    g_array_unref(self->steps);
    hold(&self->preview, NULL);
    hold(&self->saved, NULL);
    G_OBJECT_CLASS(melo_history_parent_class)->finalize(object);
}

static void melo_history_class_init(MeloHistoryClass *class)
{
    G_OBJECT_CLASS(class)->finalize = finalize;
    changed_signal =
        g_signal_new("changed", MELO_TYPE_HISTORY, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
}

static void melo_history_init(MeloHistory *self)
{
    self->steps = g_array_new(FALSE, FALSE, sizeof(Step));
    g_array_set_clear_func(self->steps, step_clear);
}

MeloHistory *melo_history_new(void)
{
    MeloHistory *self = g_object_new(MELO_TYPE_HISTORY, NULL);
    g_autoptr(MeloDocument) empty = melo_document_new();
    melo_history_reset(self, empty, true);
    return self;
}

void melo_history_reset(MeloHistory *self, const MeloDocument *document, bool is_saved)
{
    hold(&self->saved, is_saved ? document : NULL);
    self->last_id = 0;
    replace_steps_from(self, 0, document, NULL);
}

const MeloDocument *melo_history_document(MeloHistory *self)
{
    return self->preview ? self->preview : melo_history_committed(self);
}

const MeloDocument *melo_history_committed(MeloHistory *self)
{
    return step_at(self, self->current)->document;
}

MeloDocument *melo_history_draft(MeloHistory *self)
{
    MeloDocument *draft = melo_document_copy(melo_history_committed(self));
    draft->last_id = self->last_id;
    return draft;
}

void melo_history_preview(MeloHistory *self, const MeloDocument *draft)
{
    if (!draft && !self->preview)
        return;
    hold(&self->preview, draft);
    g_signal_emit(self, changed_signal, 0);
}

bool melo_history_commit(MeloHistory *self, const MeloDocument *draft, const char *title)
{
    if (melo_document_equal(draft, melo_history_committed(self))) {
        melo_history_preview(self, NULL);
        return false;
    }
    replace_steps_from(self, self->current + 1, draft, title);
    return true;
}

void melo_history_amend(MeloHistory *self, const MeloDocument *draft)
{
    g_return_if_fail(self->current > 0);
    replace_steps_from(self, self->current, draft, melo_history_undo_title(self));
}

const char *melo_history_undo_title(MeloHistory *self)
{
    return self->current > 0 ? step_at(self, self->current)->title : NULL;
}

const char *melo_history_redo_title(MeloHistory *self)
{
    return self->current + 1 < self->steps->len ? step_at(self, self->current + 1)->title : NULL;
}

void melo_history_undo(MeloHistory *self)
{
    if (melo_history_undo_title(self))
        go_to(self, self->current - 1);
}

void melo_history_redo(MeloHistory *self)
{
    if (melo_history_redo_title(self))
        go_to(self, self->current + 1);
}

void melo_history_mark_saved(MeloHistory *self, const MeloDocument *saved)
{
    hold(&self->saved, saved);
    g_signal_emit(self, changed_signal, 0);
}

bool melo_history_is_modified(MeloHistory *self)
{
    return self->saved != melo_history_committed(self);
}
