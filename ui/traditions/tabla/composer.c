/* Type bols, choose a tala and a tempo, and hear them. What is typed is kept in the document. */
#include "analysis/tabla/tala.h"
#include "analysis/tabla/voice.h"
#include "base/paths.h"
#include "formats/format.h"
#include "playback/synth.h"
#include "traditions/tabla/tablascope.h"
#include "widgets/form.h"
#include "window/jobs.h"
#include "window/messages.h"

#define TEXT_KEY "typed-bols"
#define TALA_KEY "typed-tala"
#define TEMPO_KEY "typed-tempo"
#define USUAL_BPM 120
/* Bounds the memory of playing; an export has no limit. */
#define LONGEST_HEARD_US (300 * MELO_SECOND)

/* Typing is one step of undo once it has paused this long. */
enum {
    KEEP_AFTER_MS = 1500
};

typedef struct {
    MeloWindow *window;
    GtkTextBuffer *buffer;
    GtkWidget *tala, *tempo, *cuts, *status;
    guint keeping;
    bool showing;
} Composer;

typedef struct {
    MeloDocument *document;
    MeloSource *source;
    const char *path;
    MeloSource *sound;
} Rendering;

static void free_composer(gpointer data)
{
    g_clear_handle_id(&((Composer *)data)->keeping, g_source_remove);
    g_free(data);
}

static char *text_of(const Composer *composer)
{
    char *text;
    g_object_get(composer->buffer, "text", &text, NULL);
    return text;
}

static const MeloMetre *metre_of(const Composer *composer)
{
    return melo_metre_find(melo_tala_suggestion(gtk_drop_down_get_selected(GTK_DROP_DOWN(composer->tala))));
}

static void keep(Composer *composer)
{
    if (!composer->keeping)
        return;
    g_clear_handle_id(&composer->keeping, g_source_remove);
    if (composer->window->closed)
        return;
    g_autofree char *text = text_of(composer);
    g_autoptr(MeloDocument) draft = melo_workspace_draft(composer->window->workspace);
    draft->detail =
        melo_detail_set(melo_detail_set(draft->detail, TEXT_KEY, text), TALA_KEY, metre_of(composer)->id);
    draft->detail = melo_detail_set_number(draft->detail, TEMPO_KEY,
                                           gtk_spin_button_get_value(GTK_SPIN_BUTTON(composer->tempo)), 0);
    melo_history_commit(composer->window->workspace->history, draft, _("Type Bols"));
}

static gboolean on_paused(gpointer composer)
{
    keep(composer);
    return G_SOURCE_REMOVE;
}

static void mark_unknown(const Composer *composer)
{
    g_autofree char *text = text_of(composer);
    g_autoptr(MeloTyped) typed = melo_typed_parse(text);
    GtkTextIter from, to;
    gtk_text_buffer_get_bounds(composer->buffer, &from, &to);
    gtk_text_buffer_remove_tag_by_name(composer->buffer, "unknown", &from, &to);
    const char *status = melo_intern_printf(_("Matras: %d of %d"), typed->matras,
                                            (MAX(1, typed->matras) + metre_of(composer)->beats - 1) /
                                                metre_of(composer)->beats * metre_of(composer)->beats);
    for (guint i = typed->bols->len; i-- > 0;) {
        const MeloTypedBol *bol = &g_array_index(typed->bols, MeloTypedBol, i);
        if (bol->bol != MELO_BOL_NONE)
            continue;
        gtk_text_buffer_get_iter_at_offset(composer->buffer, &from,
                                           g_utf8_pointer_to_offset(text, text + bol->offset));
        gtk_text_buffer_get_iter_at_offset(composer->buffer, &to,
                                           g_utf8_pointer_to_offset(text, text + bol->offset + bol->length));
        gtk_text_buffer_apply_tag_by_name(composer->buffer, "unknown", &from, &to);
        status = melo_intern_printf(_("Line %d: “%s” is not a known bol"), bol->line, bol->text);
    }
    gtk_label_set_text(
        GTK_LABEL(composer->status),
        *text ? status : _("Type a word for each matra, and - for a rest. With none, the theka is played."));
}

static void on_changed(Composer *composer)
{
    mark_unknown(composer);
    if (composer->showing)
        return;
    g_clear_handle_id(&composer->keeping, g_source_remove);
    composer->keeping = g_timeout_add(KEEP_AFTER_MS, on_paused, composer);
}

static void refresh(GtkWidget *widget)
{
    Composer *composer = g_object_get_data(G_OBJECT(widget), "composer");
    const MeloDocument *document = melo_workspace_document(composer->window->workspace);
    gtk_widget_set_sensitive(composer->cuts, composer->window->workspace->source && melo_bols_tier(document));
    if (composer->keeping)
        return;
    const MeloTier *talas = melo_document_tier_named(document, "tala");
    const MeloEvent *heard = talas ? melo_events_at(talas->events, 0) : NULL;
    const char *kept = melo_detail_get(document->detail, TEXT_KEY),
               *tala = kept    ? melo_detail_get(document->detail, TALA_KEY)
                       : heard ? heard->label
                               : NULL;
    g_autofree char *text = text_of(composer);
    composer->showing = true;
    if (!g_str_equal(text, kept ? kept : ""))
        gtk_text_buffer_set_text(composer->buffer, kept ? kept : "", -1);
    for (guint i = 0; melo_tala_suggestion(i); i++)
        if (g_strcmp0(melo_tala_suggestion(i), tala) == 0)
            gtk_drop_down_set_selected(GTK_DROP_DOWN(composer->tala), i);
    gtk_spin_button_set_value(
        GTK_SPIN_BUTTON(composer->tempo),
        melo_detail_get_number(document->detail, TEMPO_KEY,
                               melo_detail_get_number(heard ? heard->detail : NULL, "tempo", USUAL_BPM)));
    on_changed(composer);
    composer->showing = false;
}

static MeloDocument *compose(Composer *composer)
{
    keep(composer);
    const MeloTier *heard = melo_window_bols(composer->window);
    const char *theka = melo_detail_get(metre_of(composer)->detail, "theka");
    g_autofree char *text = text_of(composer);
    g_autoptr(MeloTyped) typed = melo_typed_parse(*g_strstrip(text) || !theka ? text : theka);
    MeloDocument *document = melo_document_new();
    MeloTier *tier = melo_typed_add_tiers(
        typed, metre_of(composer), gtk_spin_button_get_value(GTK_SPIN_BUTTON(composer->tempo)), document);
    tier->detail = heard ? heard->detail : tier->detail;
    if (heard && gtk_check_button_get_active(GTK_CHECK_BUTTON(composer->cuts)))
        tier->detail = melo_tabla_choose_cuts(tier->detail, heard);
    return document;
}

static Rendering *rendering_new(Composer *composer, const char *path)
{
    const MeloSource *source = composer->window->workspace->source;
    return g_memdup2(
        &(Rendering){compose(composer), source ? melo_source_ref(source) : NULL, melo_intern(path)},
        sizeof(Rendering));
}

static void free_rendering(gpointer data)
{
    Rendering *rendering = data;
    melo_document_unref(rendering->document);
    g_clear_pointer(&rendering->source, melo_source_unref);
    g_clear_pointer(&rendering->sound, melo_source_unref);
    g_free(rendering);
}

/* The recording gives its strokes but must not itself be heard, so the sound is made beforehand. */
static bool render(gpointer data, MeloProgress *progress, GError **error)
{
    Rendering *rendering = data;
    const gsize count = melo_time_frame(CLAMP(melo_document_length(rendering->document), 1, LONGEST_HEARD_US),
                                        MELO_PLAY_RATE);
    g_autofree float *samples = g_new0(float, count);
    melo_synth_add(rendering->document, rendering->source, MELO_PLAY_RATE, 0, count, samples);
    rendering->sound = melo_source_new_samples(samples, count, MELO_PLAY_RATE);
    return true;
}

static void on_rendered(MeloWindow *window, gpointer data)
{
    const MeloSource *sound = ((Rendering *)data)->sound;
    melo_transport_audition(window->transport, sound, NULL, 0, melo_source_length(sound));
}

static void play(Composer *composer)
{
    if (melo_transport_is_playing(composer->window->transport))
        melo_transport_stop(composer->window->transport);
    else
        melo_window_run_job(composer->window,
                            (MeloJob){NULL, _("The Phrase Cannot Be Played"), render, on_rendered,
                                      rendering_new(composer, NULL), free_rendering});
}

static gboolean on_key(Composer *composer, guint key, guint code, GdkModifierType modifiers)
{
    if (key != GDK_KEY_Return || !(modifiers & GDK_CONTROL_MASK))
        return FALSE;
    play(composer);
    return TRUE;
}

static bool write_file(gpointer data, MeloProgress *progress, GError **error)
{
    const Rendering *rendering = data;
    const MeloFormat *format = melo_format_for_output(rendering->path);
    if (rendering->source &&
        melo_path_same_file(rendering->path, melo_source_recording(rendering->source)->link.path))
        return melo_fail_file(error, MELO_ERROR_FILE, rendering->path,
                              _("this is the recording itself, which is never written over"));
    return melo_format_write(
        format && !melo_path_has_extension(rendering->path, "txt") ? format : melo_format_find("bols"),
        &(MeloExport){rendering->document, rendering->path, .source = rendering->source,
                      .progress = progress},
        NULL, error);
}

static void save(MeloWindow *window, const char *path, gpointer composer)
{
    melo_window_run_job(window, (MeloJob){_("Exporting"), _("The Export Failed"), write_file, NULL,
                                          rendering_new(composer, path), free_rendering});
}

static void choose_output(MeloWindow *window, GtkWidget *form, gpointer composer)
{
    melo_window_choose_file(window, GTK_FILE_CHOOSER_ACTION_SAVE, _("Export"), "bols.wav",
                            "wav flac ogg bols pdf", save, composer, NULL);
}

static void on_export(Composer *composer)
{
    melo_window_confirm_export(composer->window, choose_output, composer, NULL);
}

static GtkWidget *editor_new(Composer *composer)
{
    GtkWidget *view = g_object_new(GTK_TYPE_TEXT_VIEW, "wrap-mode", GTK_WRAP_WORD_CHAR, "accepts-tab", FALSE,
                                   "left-margin", 6, "right-margin", 6, "top-margin", 6, NULL);
    gtk_accessible_update_property(GTK_ACCESSIBLE(view), GTK_ACCESSIBLE_PROPERTY_LABEL, _("Type Bols"), -1);
    composer->buffer = gtk_text_view_get_buffer(GTK_TEXT_VIEW(view));
    gtk_text_buffer_create_tag(composer->buffer, "unknown", "underline", PANGO_UNDERLINE_ERROR, "background",
                               "rgba(224,27,36,0.25)", NULL);
    GtkEventController *keys = gtk_event_controller_key_new(), *focus = gtk_event_controller_focus_new();
    gtk_event_controller_set_propagation_phase(keys, GTK_PHASE_CAPTURE);
    g_signal_connect_swapped(keys, "key-pressed", G_CALLBACK(on_key), composer);
    g_signal_connect_swapped(focus, "leave", G_CALLBACK(keep), composer);
    gtk_widget_add_controller(view, keys);
    gtk_widget_add_controller(view, focus);
    return g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", view, "has-frame", TRUE, "vexpand", TRUE,
                        "min-content-height", 70, NULL);
}

GtkWidget *melo_composer_new(MeloWindow *window)
{
    Composer *composer = g_new0(Composer, 1);
    GtkWidget *box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 6), *form = melo_form_new(),
              *buttons = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 6), *scrolled = melo_form_scrolled(box);
    g_object_set_data_full(G_OBJECT(scrolled), "composer", composer, free_composer);
    composer->window = window;
    GtkStringList *talas = gtk_string_list_new(NULL);
    for (guint i = 0; melo_tala_suggestion(i); i++)
        gtk_string_list_append(talas, melo_metre_find(melo_tala_suggestion(i))->name);
    composer->tala = melo_form_add(form, _("Tala"), melo_drop_down_new(talas, _("Tala")));
    composer->tempo = melo_form_add(form, _("Tempo"), gtk_spin_button_new_with_range(10, 600, 5));
    composer->cuts = melo_form_add(
        form, NULL,
        g_object_new(GTK_TYPE_CHECK_BUTTON, "label", _("Strokes from this recording"), "active", TRUE, NULL));
    gtk_widget_set_tooltip_text(melo_tabla_add_button(buttons, _("Play"), G_CALLBACK(play), composer),
                                "Ctrl+Enter");
    melo_tabla_add_button(buttons, _("Export…"), G_CALLBACK(on_export), composer);
    gtk_box_append(GTK_BOX(box), editor_new(composer));
    gtk_box_append(GTK_BOX(box), composer->status = melo_hint_new(""));
    gtk_box_append(GTK_BOX(box), form);
    gtk_box_append(GTK_BOX(box), buttons);
    g_signal_connect_swapped(composer->buffer, "changed", G_CALLBACK(on_changed), composer);
    g_signal_connect_swapped(composer->tala, "notify::selected", G_CALLBACK(on_changed), composer);
    g_signal_connect_swapped(composer->tempo, "value-changed", G_CALLBACK(on_changed), composer);
    melo_window_watch(window, scrolled, refresh);
    return scrolled;
}
