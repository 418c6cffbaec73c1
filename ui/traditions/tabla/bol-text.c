/* The bol pad's text, an avartan to a line, to read and copy. Its cursor selects a stroke. */
#include "traditions/tabla/tablascope.h"
#include "widgets/paint.h"

typedef struct {
    int from, to; /* in characters */
} Span;

typedef struct {
    const MeloPadState *state;
    GtkTextView *view;
    GtkTextBuffer *buffer;
    GArray *strokes, *matras; /* a Span for each */
    bool writing;
} Text;

static void free_text(gpointer data)
{
    Text *text = data;
    g_array_unref(text->strokes);
    g_array_unref(text->matras);
    g_free(text);
}

static int append(GString *out, const char *piece)
{
    g_string_append(out, piece);
    return (int)g_utf8_strlen(piece, -1);
}

static void write_out(Text *text)
{
    const MeloMatras *matras = text->state->matras;
    g_autoptr(GString) out = g_string_new(NULL);
    g_array_set_size(text->strokes, 0);
    g_array_set_size(text->matras, 0);
    const MeloMatra *matra;
    int at = 0;
    for (gsize i = 0; (matra = melo_matras_at(matras, i)); i++) {
        const int from = at += append(out, i ? melo_matra_separator(matra) : "");
        for (int part = 0; part < matra->parts; part++) {
            const int start = at;
            at += append(out, melo_matra_syllable(matras, matra, part, text->state->devanagari));
            if (melo_matra_stroke(matras, matra, part))
                g_array_append_vals(text->strokes, &(Span){start, at}, 1);
        }
        g_array_append_vals(text->matras, &(Span){from, at}, 1);
    }
    text->writing = true;
    gtk_text_buffer_set_text(text->buffer, out->str, -1);
    text->writing = false;
}

/* Moves the tag to the span, or takes it away when there is none. Its mark stays at the span's start. */
static void move_tag(const Text *text, const char *name, MeloColour colour, double alpha, const GArray *spans,
                     gsize index)
{
    const GdkRGBA rgba = melo_colour(colour, alpha);
    g_object_set(gtk_text_tag_table_lookup(gtk_text_buffer_get_tag_table(text->buffer), name),
                 "background-rgba", &rgba, NULL);
    GtkTextIter from, to;
    gtk_text_buffer_get_bounds(text->buffer, &from, &to);
    gtk_text_buffer_remove_tag_by_name(text->buffer, name, &from, &to);
    if (index >= spans->len)
        return;
    gtk_text_buffer_get_iter_at_offset(text->buffer, &from, g_array_index(spans, Span, index).from);
    gtk_text_buffer_get_iter_at_offset(text->buffer, &to, g_array_index(spans, Span, index).to);
    gtk_text_buffer_apply_tag_by_name(text->buffer, name, &from, &to);
    gtk_text_buffer_move_mark_by_name(text->buffer, name, &from);
}

void melo_bol_text_update(GtkWidget *widget, bool changed)
{
    Text *text = g_object_get_data(G_OBJECT(widget), "text");
    if (changed)
        write_out(text);
    const MeloEvent *selected = melo_workspace_event(text->state->window->workspace, NULL);
    gsize index;
    if (!selected || !melo_events_find(text->state->matras->events, selected->id, &index))
        index = G_MAXSIZE;
    move_tag(text, "playing", MELO_COLOUR_PLAYHEAD, 0.15, text->matras, text->state->playing);
    move_tag(text, "selected", MELO_COLOUR_SELECTED, 0.4, text->strokes, index);
    gtk_text_view_scroll_mark_onscreen(text->view, gtk_text_buffer_get_mark(text->buffer, "playing"));
}

static void on_cursor(Text *text)
{
    int at;
    g_object_get(text->buffer, "cursor-position", &at, NULL);
    if (text->writing || !text->strokes->len || gtk_text_buffer_get_has_selection(text->buffer))
        return;
    guint index = 0;
    while (index + 1 < text->strokes->len && g_array_index(text->strokes, Span, index + 1).from <= at)
        index++;
    melo_window_go_to(text->state->window, melo_events_at(text->state->matras->events, index)->id);
}

GtkWidget *melo_bol_text_new(const MeloPadState *state)
{
    GtkTextView *view = g_object_new(GTK_TYPE_TEXT_VIEW, "editable", FALSE, "wrap-mode", GTK_WRAP_WORD_CHAR,
                                     "left-margin", 8, "top-margin", 8, "pixels-below-lines", 6, NULL);
    GtkWidget *scrolled = g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", view, NULL);
    Text *text = g_new(Text, 1);
    *text = (Text){state, view, gtk_text_view_get_buffer(view), g_array_new(FALSE, FALSE, sizeof(Span)),
                   g_array_new(FALSE, FALSE, sizeof(Span))};
    g_object_set_data_full(G_OBJECT(scrolled), "text", text, free_text);
    gtk_accessible_update_property(GTK_ACCESSIBLE(view), GTK_ACCESSIBLE_PROPERTY_LABEL, _("Bol Pad"), -1);
    GtkTextIter start;
    gtk_text_buffer_get_start_iter(text->buffer, &start);
    for (const char *const *name = (const char *const[]){"playing", "selected", NULL}; *name; name++) {
        gtk_text_buffer_create_tag(text->buffer, *name, NULL);
        gtk_text_buffer_create_mark(text->buffer, *name, &start, TRUE);
    }
    g_signal_connect_swapped(text->buffer, "notify::cursor-position", G_CALLBACK(on_cursor), text);
    return scrolled;
}
