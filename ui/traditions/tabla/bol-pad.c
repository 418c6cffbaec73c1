/* The transcription as matras, in a grid or as text, with an entry for retyping the current one. */
#include "document/edits.h"
#include "traditions/tabla/tablascope.h"
#include "widgets/form.h"

typedef struct {
    MeloPadState state;
    MeloDocument *document; /* that the matras were made from */
    GtkWidget *stack, *grid, *text, *as_text, *in_devanagari, *entry;
} Pad;

static Pad *pad_of(GtkWidget *widget)
{
    return g_object_get_data(G_OBJECT(widget), "pad");
}

static void free_pad(gpointer data)
{
    Pad *pad = data;
    g_clear_pointer(&pad->state.matras, melo_matras_free);
    g_clear_pointer(&pad->document, melo_document_unref);
    g_free(pad);
}

static const MeloMatra *current_matra(const Pad *pad)
{
    return pad->state.matras ? melo_matras_at(pad->state.matras, pad->state.playing) : NULL;
}

/* A stroke played a little early belongs to the matra after the playhead. */
static gsize matra_at_playhead(const Pad *pad)
{
    const MeloMatras *matras = pad->state.matras;
    const MeloTime time_us = melo_transport_time(pad->state.window->transport);
    const gsize index = melo_matras_find(matras, time_us);
    const MeloMatra *next = melo_matras_at(matras, index + 1);
    return index + (next && next->count && melo_events_at(matras->events, next->first)->start_us <= time_us);
}

static void update_views(Pad *pad, bool changed)
{
    const MeloMatra *matra = current_matra(pad);
    const bool as_text = gtk_toggle_button_get_active(GTK_TOGGLE_BUTTON(pad->as_text));
    gtk_stack_set_visible_child_name(GTK_STACK(pad->stack), !matra ? "empty" : as_text ? "text" : "grid");
    g_autoptr(GString) word = g_string_new(NULL);
    for (int part = 0; matra && part < matra->parts; part++)
        g_string_append(word, melo_matra_syllable(pad->state.matras, matra, part, pad->state.devanagari));
    melo_entry_show(pad->entry, word->str);
    gtk_widget_set_sensitive(pad->entry, matra != NULL);
    if (matra && as_text)
        melo_bol_text_update(pad->text, changed);
    else if (matra)
        melo_matra_grid_update(pad->grid, changed);
}

static void refresh(GtkWidget *widget)
{
    Pad *pad = pad_of(widget);
    const MeloDocument *document = melo_history_committed(pad->state.window->workspace->history);
    const bool changed = document != pad->document;
    if (changed) {
        g_clear_pointer(&pad->document, melo_document_unref);
        g_clear_pointer(&pad->state.matras, melo_matras_free);
        pad->document = melo_document_ref(document);
        pad->state.matras =
            melo_bols_tier(document) ? melo_matras_new(document, melo_bols_tier(document)) : NULL;
    }
    pad->state.playing = pad->state.matras ? matra_at_playhead(pad) : 0;
    update_views(pad, changed);
}

static void on_moved(GtkWidget *widget)
{
    Pad *pad = pad_of(widget);
    if (gtk_widget_get_mapped(widget) && pad->state.matras && matra_at_playhead(pad) != pad->state.playing)
        refresh(widget);
}

static void on_toggled(Pad *pad)
{
    pad->state.devanagari = gtk_toggle_button_get_active(GTK_TOGGLE_BUTTON(pad->in_devanagari));
    update_views(pad, true);
}

static bool rename_stroke(MeloDocument *draft, const MeloEvent *stroke, const MeloTypedBol *typed,
                          GError **error)
{
    if (g_str_equal(melo_bol_spelling(stroke), typed->text))
        return true;
    MeloEvent changed = *stroke;
    changed.label = typed->bol == MELO_BOL_NONE ? typed->text : melo_bol_name(typed->bol);
    changed.detail = melo_detail_set(stroke->detail, "spelling", typed->text);
    return melo_edit_change(draft, &changed, error);
}

/* As many bols as there were keep their measured times; another number is spread over the matra. */
static bool retype(const Pad *pad, const MeloMatra *matra, const MeloTyped *typed, MeloDocument *draft,
                   GError **error)
{
    const MeloTypedBol *bols = (const MeloTypedBol *)(gpointer)typed->bols->data;
    const bool renames = typed->bols->len == matra->count;
    for (gsize i = 0; i < matra->count; i++) {
        const MeloEvent *stroke = melo_events_at(pad->state.matras->events, matra->first + i);
        if (!(renames ? rename_stroke(draft, stroke, &bols[i], error)
                      : melo_edit_delete(draft, stroke->id, error)))
            return false;
    }
    for (guint i = 0; !renames && i < typed->bols->len; i++) {
        const double each_us = (double)(matra->to_us - matra->from_us) / typed->matras / bols[i].parts;
        const MeloTime start_us =
            MAX(0, matra->from_us + llround(each_us * (bols[i].matra * bols[i].parts + bols[i].part)));
        const MeloEvent added = {.start_us = start_us,
                                 .end_us = start_us + llround(each_us),
                                 .label =
                                     bols[i].bol == MELO_BOL_NONE ? bols[i].text : melo_bol_name(bols[i].bol),
                                 .detail = melo_detail_set(NULL, "spelling", bols[i].text)};
        if (!melo_edit_add(draft, melo_bols_tier(draft)->id, &added, error))
            return false;
    }
    return true;
}

static void on_retyped(GtkWidget *entry, gpointer data)
{
    const Pad *pad = data;
    MeloWindow *window = pad->state.window;
    if (!current_matra(pad) || pad->document != melo_history_committed(window->workspace->history))
        return;
    g_autoptr(MeloTyped) typed = melo_typed_parse(gtk_editable_get_text(GTK_EDITABLE(entry)));
    g_autoptr(MeloDocument) draft = melo_workspace_draft(window->workspace);
    g_autoptr(GError) error = NULL;
    retype(pad, current_matra(pad), typed, draft, &error);
    melo_window_finish_edit(window, draft, _("Retype Matra"), error);
}

static GtkWidget *add_toggle(GtkWidget *box, const char *label, Pad *pad)
{
    GtkWidget *toggle = g_object_new(GTK_TYPE_TOGGLE_BUTTON, "label", label, "focus-on-click", FALSE, NULL);
    g_signal_connect_swapped(toggle, "toggled", G_CALLBACK(on_toggled), pad);
    gtk_box_append(GTK_BOX(box), toggle);
    return toggle;
}

GtkWidget *melo_bol_pad_new(MeloWindow *window)
{
    Pad *pad = g_new0(Pad, 1);
    pad->state.window = window;
    GtkWidget *box = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 0),
              *controls = gtk_box_new(GTK_ORIENTATION_VERTICAL, 6),
              *empty = melo_hint_new(_("Transcribe a tabla recording to see its bols here."));
    g_object_set_data_full(G_OBJECT(box), "pad", pad, free_pad);
    g_object_set(empty, "halign", GTK_ALIGN_CENTER, NULL);
    pad->stack = g_object_new(GTK_TYPE_STACK, "hexpand", TRUE, NULL);
    gtk_stack_add_named(GTK_STACK(pad->stack), empty, "empty");
    gtk_stack_add_named(GTK_STACK(pad->stack), pad->grid = melo_matra_grid_new(&pad->state), "grid");
    gtk_stack_add_named(GTK_STACK(pad->stack), pad->text = melo_bol_text_new(&pad->state), "text");
    pad->entry = melo_entry_new(on_retyped, pad);
    g_object_set(pad->entry, "width-chars", 10, "max-width-chars", 10, "hexpand", FALSE, "tooltip-text",
                 _("Retype Matra"), NULL);
    gtk_accessible_update_property(GTK_ACCESSIBLE(pad->entry), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                   _("Retype Matra"), -1);
    gtk_box_append(GTK_BOX(controls), pad->entry);
    pad->as_text = add_toggle(controls, _("Text"), pad);
    pad->in_devanagari = add_toggle(controls, _("Devanagari"), pad);
    gtk_widget_add_css_class(controls, "melo-form");
    gtk_box_append(GTK_BOX(box), controls);
    gtk_box_append(GTK_BOX(box), pad->stack);
    melo_window_watch(window, box, refresh);
    g_signal_connect_object(window->transport, "moved", G_CALLBACK(on_moved), box, G_CONNECT_SWAPPED);
    return box;
}
