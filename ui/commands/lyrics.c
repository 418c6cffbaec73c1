/* Typing words under notes, a syllable after another, with gloss and translation beneath. */
#include "document/edits.h"
#include "document/words.h"
#include "timeline/label-editor.h"
#include "window/commands.h"
#include "window/features.h"
#include "window/messages.h"

enum {
    LYRICS,
    GLOSS
};

static const char *const roles[] = {"lyrics", "gloss"};

/* The tier that the words hang from: the current tier or one above it, or else the first that fits. */
static const MeloTier *carrier(MeloWindow *window, int role)
{
    const MeloDocument *document = melo_workspace_document(window->workspace);
    const MeloTier *notes = melo_workspace_tier(window->workspace);
    for (int depth = 0; notes && notes->parent && depth < 2; depth++)
        notes = melo_document_tier(document, notes->parent);
    for (guint i = 0; (!notes || (notes->kind != MELO_TIER_NOTES && notes->kind != MELO_TIER_STROKES)) &&
                      i <= melo_document_tier_count(document);
         i++)
        notes = melo_document_tier_at(document, i);
    const MeloTier *tier =
        notes && role == GLOSS ? melo_words_tier(document, notes->id, roles[LYRICS]) : notes;
    return tier && melo_events_count(tier->events) ? tier : NULL;
}

static bool has_notes(MeloWindow *window)
{
    return carrier(window, LYRICS) != NULL;
}

static bool has_lyrics(MeloWindow *window)
{
    return carrier(window, GLOSS) != NULL;
}

static const MeloEvent *first_carrier(MeloWindow *window, const MeloTier *tier)
{
    const MeloEvent *selected = melo_workspace_event(window->workspace, NULL);
    if (selected && melo_events_find(tier->events, selected->id, NULL))
        return selected;
    const MeloTime time_us = selected ? selected->start_us : melo_transport_time(window->transport);
    const MeloEvent *event =
        melo_events_at(tier->events, melo_events_first_reaching(tier->events, time_us + 1));
    return event ? event : melo_events_nearest(tier->events, time_us);
}

static void on_typed(MeloWindow *window, MeloId anchor_id, const char *text, guint key);

static void open_editor(MeloWindow *window, const MeloTier *words, const MeloEvent *anchor, int role)
{
    const MeloEvent *old = melo_words_at(words, anchor);
    melo_workspace_select(window->workspace, &anchor->id, 1);
    melo_label_editor_open(window, words->id, anchor->id, old ? old->label : "", role == LYRICS ? " -_" : " ",
                           on_typed);
}

/* A gloss steps by words. */
static const MeloEvent *step(const MeloTier *tier, MeloId id, int direction, int role)
{
    gsize index = 0;
    melo_events_find(tier->events, id, &index);
    const MeloEvent *before;
    do
        index += direction;
    while (role == GLOSS && (before = melo_events_at(tier->events, index - 1)) &&
           g_str_has_suffix(before->label, "-"));
    return melo_events_at(tier->events, index);
}

static void on_typed(MeloWindow *window, MeloId anchor_id, const char *text, guint key)
{
    g_autoptr(MeloDocument) draft = melo_workspace_draft(window->workspace);
    g_autoptr(GError) error = NULL;
    const MeloTier *parent;
    if (!melo_document_event(draft, anchor_id, &parent))
        return;
    const MeloId parent_id = parent->id;
    const int role = parent->kind == MELO_TIER_TEXT ? GLOSS : LYRICS;
    const MeloId words_id = melo_edit_words_tier(draft, parent_id, roles[role]);
    g_autofree char *typed =
        g_strstrip(g_strconcat(text, key == '-' && *text && !g_str_has_suffix(text, "-") ? "-" : "", NULL));
    /* Several syllables at once were pasted, or came from an input method. */
    const bool is_line = strpbrk(typed, " \n") != NULL;
    guint left_over = 0;
    if (is_line)
        melo_edit_lay_line(draft, words_id, anchor_id, typed, &left_over, &error);
    else
        melo_edit_set_words(draft, words_id, anchor_id, typed, &error);
    if (!melo_window_finish_edit(window, draft, _("Type Lyrics"), error))
        return;
    if (left_over)
        melo_window_toast(window, _("Syllables left without a note: %u"), left_over);
    const MeloDocument *document = melo_workspace_document(window->workspace);
    const MeloEvent *next = is_line || !key || key == GDK_KEY_Return
                                ? NULL
                                : step(melo_document_tier(document, parent_id), anchor_id,
                                       key == GDK_KEY_ISO_Left_Tab ? -1 : 1, role);
    if (next)
        open_editor(window, melo_document_tier(document, words_id), next, role);
}

static void type_words(MeloWindow *window, int role)
{
    const MeloTier *parent = carrier(window, role);
    const MeloId anchor_id = first_carrier(window, parent)->id;
    g_autoptr(MeloDocument) draft = melo_workspace_draft(window->workspace);
    const MeloId words_id = melo_edit_words_tier(draft, parent->id, roles[role]);
    melo_document_change_tier(draft, words_id)->hidden = false;
    melo_workspace_commit(window->workspace, draft, _("Add Tier"));
    const MeloDocument *document = melo_workspace_document(window->workspace);
    open_editor(window, melo_document_tier(document, words_id),
                melo_document_event(document, anchor_id, NULL), role);
}

static void on_pasted(GObject *clipboard, GAsyncResult *result, gpointer data)
{
    g_autoptr(MeloWindow) window = data;
    g_autofree char *line = gdk_clipboard_read_text_finish(GDK_CLIPBOARD(clipboard), result, NULL);
    const MeloTier *notes = window->closed ? NULL : carrier(window, LYRICS);
    if (!notes)
        return;
    if (melo_is_blank(line)) {
        melo_window_toast(window, "%s", _("Copy a line of lyrics first"));
        return;
    }
    g_autoptr(MeloDocument) draft = melo_workspace_draft(window->workspace);
    g_autoptr(GError) error = NULL;
    guint left_over = 0;
    melo_edit_lay_line(draft, melo_edit_words_tier(draft, notes->id, roles[LYRICS]),
                       first_carrier(window, notes)->id, line, &left_over, &error);
    if (melo_window_finish_edit(window, draft, _("Paste Lyrics"), error) && left_over)
        melo_window_toast(window, _("Syllables left without a note: %u"), left_over);
}

static void paste(MeloWindow *window, int unused)
{
    gdk_clipboard_read_text_async(gtk_widget_get_clipboard(GTK_WIDGET(window)), NULL, on_pasted,
                                  g_object_ref(window));
}

static bool has_span(MeloWindow *window)
{
    return has_notes(window) && (melo_has_event(window) || window->workspace->range.to_us > 0);
}

static void translate(MeloWindow *window, int unused)
{
    const MeloRange span = melo_workspace_span(window->workspace);
    const MeloTier *parent = carrier(window, has_lyrics(window) ? GLOSS : LYRICS);
    g_autoptr(MeloDocument) draft = melo_workspace_draft(window->workspace);
    g_autoptr(GError) error = NULL;
    const MeloId id = melo_edit_add(draft, melo_edit_words_tier(draft, parent->id, "translation"),
                                    &(MeloEvent){.start_us = span.from_us, .end_us = span.to_us}, &error);
    if (!melo_window_finish_edit(window, draft, _("Add"), error))
        return;
    melo_workspace_select(window->workspace, &id, 1);
    melo_label_editor_edit(window);
}

static const MeloCommand commands[] = {
    {"type-lyrics", N_("Type Lyrics"), "y", type_words, has_notes, LYRICS},
    {"paste-lyrics", N_("Paste Lyrics"), "<Control><Shift>v", paste, has_notes},
    {"type-gloss", N_("Type Gloss"), "<Shift>y", type_words, has_lyrics, GLOSS},
    {"type-translation", N_("Translate the Selection"), "<Alt>y", translate, has_span},
    {NULL},
};

void melo_lyrics_attach(MeloWindow *window)
{
    melo_window_add_commands(window, MELO_MENU_TIERS, commands);
}
