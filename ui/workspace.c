#include "workspace.h"

G_DEFINE_FINAL_TYPE(MeloWorkspace, melo_workspace, G_TYPE_OBJECT)

const MeloDocument *melo_workspace_document(MeloWorkspace *self)
{
    return melo_history_document(self->history);
}

MeloDocument *melo_workspace_draft(MeloWorkspace *self)
{
    return melo_history_draft(self->history);
}

void melo_workspace_commit(MeloWorkspace *self, MeloDocument *draft, const char *title)
{
    if (!melo_document_equal(draft, melo_history_committed(self->history)))
        draft->detail = melo_detail_set(draft->detail, "edited", "yes");
    melo_history_commit(self->history, draft, title);
}

MeloTime melo_workspace_length(MeloWorkspace *self)
{
    return melo_document_length(melo_workspace_document(self));
}

/* The selected events that still exist, as pointers, in time order within each tier. */
static GPtrArray *selected_events(MeloWorkspace *self)
{
    const MeloDocument *document = melo_workspace_document(self);
    GPtrArray *events = g_ptr_array_new();
    const MeloTier *tier;
    const MeloEvent *event;
    if (g_hash_table_size(self->selected) == 1 && self->selection->len == 1) {
        if ((event = melo_document_event(document, melo_workspace_selected_ids(self)[0], NULL)))
            g_ptr_array_add(events, (gpointer)event);
        return events;
    }
    for (guint t = 0; self->selection->len && (tier = melo_document_tier_at(document, t)); t++)
        for (gsize i = 0; events->len < self->selection->len && (event = melo_events_at(tier->events, i));
             i++)
            if (melo_workspace_is_selected(self, event->id))
                g_ptr_array_add(events, (gpointer)event);
    return events;
}

static void tidy_selection(MeloWorkspace *self)
{
    g_autoptr(GPtrArray) events = selected_events(self);
    g_array_set_size(self->selection, 0);
    g_hash_table_remove_all(self->selected);
    for (guint i = 0; i < events->len; i++) {
        const MeloEvent *event = events->pdata[i];
        g_array_append_val(self->selection, event->id);
        g_hash_table_add(self->selected, GUINT_TO_POINTER(event->id));
    }
}

static void on_history_changed(MeloWorkspace *self)
{
    const MeloDocument *document = melo_workspace_document(self);
    const MeloTier *tier = melo_workspace_tier(self);
    for (guint i = 0; (!tier || tier->hidden) && i < melo_document_tier_count(document); i++)
        tier = melo_document_tier_at(document, i);
    self->tier_id = tier && !tier->hidden ? tier->id : 0;
    tidy_selection(self);
    g_signal_emit_by_name(self, "document-changed");
}

void melo_workspace_set_source(MeloWorkspace *self, const MeloSource *source)
{
    g_clear_pointer(&self->source, melo_source_unref);
    g_clear_pointer(&self->peaks, melo_peaks_unref);
    if (source) {
        self->source = melo_source_ref(source);
        self->peaks = melo_peaks_new(source);
    }
    g_signal_emit_by_name(self, "source-changed");
}

static void set_selection(MeloWorkspace *self, const MeloId *ids, gsize count, MeloRange range)
{
    g_autofree MeloId *copy = g_memdup2(ids, count * sizeof(MeloId));
    g_array_set_size(self->selection, 0);
    g_array_append_vals(self->selection, copy, count);
    g_hash_table_remove_all(self->selected);
    for (gsize i = 0; i < count; i++)
        g_hash_table_add(self->selected, GUINT_TO_POINTER(copy[i]));
    tidy_selection(self);
    self->range = range;
    const MeloTier *tier;
    if (melo_workspace_event(self, &tier))
        self->tier_id = tier->id;
    g_signal_emit_by_name(self, "selection-changed");
}

void melo_workspace_select(MeloWorkspace *self, const MeloId *ids, gsize count)
{
    set_selection(self, ids, count, (MeloRange){0});
}

void melo_workspace_select_range(MeloWorkspace *self, MeloTime from_us, MeloTime to_us)
{
    const MeloTime length_us = melo_workspace_length(self);
    set_selection(
        self, NULL, 0,
        (MeloRange){CLAMP(MIN(from_us, to_us), 0, length_us), CLAMP(MAX(from_us, to_us), 0, length_us)});
}

void melo_workspace_set_tier(MeloWorkspace *self, MeloId tier_id)
{
    if (self->tier_id == tier_id)
        return;
    self->tier_id = tier_id;
    set_selection(self, NULL, 0, self->range);
}

bool melo_workspace_is_selected(MeloWorkspace *self, MeloId id)
{
    return g_hash_table_contains(self->selected, GUINT_TO_POINTER(id));
}

const MeloEvent *melo_workspace_event(MeloWorkspace *self, const MeloTier **tier)
{
    return self->selection->len ? melo_document_event(melo_workspace_document(self),
                                                      melo_workspace_selected_ids(self)[0], tier)
                                : NULL;
}

const MeloTier *melo_workspace_tier(MeloWorkspace *self)
{
    return melo_document_tier(melo_workspace_document(self), self->tier_id);
}

MeloRange melo_workspace_span(MeloWorkspace *self)
{
    g_autoptr(GPtrArray) events = selected_events(self);
    MeloRange span = events->len ? (MeloRange){MELO_TIME_MAX, 0} : self->range;
    for (guint i = 0; i < events->len; i++) {
        const MeloEvent *event = events->pdata[i];
        span = (MeloRange){MIN(span.from_us, event->start_us), MAX(span.to_us, event->end_us)};
    }
    return span;
}

const MeloGrid *melo_workspace_grid(MeloWorkspace *self)
{
    const MeloDocument *document = melo_workspace_document(self);
    const MeloTier *beats = melo_grid_tier(document, melo_workspace_tier(self));
    /* Holding the document keeps its tiers alive, so an unchanged tier is known by its address. */
    if (!self->grid_document || melo_document_tier(self->grid_document, self->grid_tier_id) != beats) {
        g_clear_pointer(&self->grid, melo_grid_free);
        g_clear_pointer(&self->grid_document, melo_document_unref);
        self->grid = melo_grid_new(beats);
        self->grid_document = melo_document_ref(document);
        self->grid_tier_id = beats ? beats->id : 0;
    }
    return self->grid;
}

MeloTime melo_workspace_snap(MeloWorkspace *self, MeloTime time_us)
{
    const MeloTier *tier = melo_workspace_tier(self);
    const MeloGrid *grid =
        self->snap_parts && tier && tier->kind != MELO_TIER_BEATS ? melo_workspace_grid(self) : NULL;
    return grid ? melo_grid_snap(grid, time_us, self->snap_parts) : time_us;
}

static void finalize(GObject *object)
{
    MeloWorkspace *self = MELO_WORKSPACE(object);
    g_clear_object(&self->history);
    g_clear_pointer(&self->source, melo_source_unref);
    g_clear_pointer(&self->peaks, melo_peaks_unref);
    g_clear_pointer(&self->grid, melo_grid_free);
    g_clear_pointer(&self->grid_document, melo_document_unref);
    g_array_unref(self->selection);
    g_hash_table_unref(self->selected);
    G_OBJECT_CLASS(melo_workspace_parent_class)->finalize(object);
}

static void melo_workspace_class_init(MeloWorkspaceClass *class)
{
    static const char *const signals[] = {"document-changed", "selection-changed", "source-changed"};
    G_OBJECT_CLASS(class)->finalize = finalize;
    for (gsize i = 0; i < G_N_ELEMENTS(signals); i++)
        g_signal_new(signals[i], MELO_TYPE_WORKSPACE, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
}

static void melo_workspace_init(MeloWorkspace *self)
{
    self->history = melo_history_new();
    self->selection = g_array_new(FALSE, FALSE, sizeof(MeloId));
    self->selected = g_hash_table_new(NULL, NULL);
    g_signal_connect_object(self->history, "changed", G_CALLBACK(on_history_changed), self,
                            G_CONNECT_SWAPPED);
}

MeloWorkspace *melo_workspace_new(void)
{
    return g_object_new(MELO_TYPE_WORKSPACE, NULL);
}
