#include "widgets/page-preview.h"

#include "analysis/job.h"
#include "score/pages.h"

enum {
    /* Long enough for a number to be typed. */
    PAUSE_MS = 250,
    /* Sharp at the size of the dialog on a dense screen. */
    DPI = 130
};

typedef struct {
    GtkWidget *root, *stack, *picture, *message, *spinner, *pager, *place, *back, *on, *notes;
    MeloScore *waiting;
    MeloProgress *progress; /* of the layout that is wanted, or NULL */
    MeloPages *pages;
    int page;
    guint timer;
} Preview;

typedef struct {
    GtkWidget *root;
    MeloScore *score;
    MeloProgress *progress;
    MeloPages *pages;
    GString *notes;
} Layout;

static Preview *preview_of(GtkWidget *root)
{
    return g_object_get_data(G_OBJECT(root), "preview");
}

static void stop(Preview *preview)
{
    g_clear_handle_id(&preview->timer, g_source_remove);
    g_clear_pointer(&preview->waiting, melo_score_free);
    if (preview->progress)
        g_cancellable_cancel(melo_progress_cancellable(preview->progress));
    g_clear_pointer(&preview->progress, melo_progress_unref);
}

static void show_page(Preview *preview, int page)
{
    const int count = melo_pages_count(preview->pages);
    preview->page = CLAMP(page, 0, count - 1);
    cairo_surface_t *image = melo_pages_image(preview->pages, preview->page, DPI);
    cairo_surface_flush(image);
    const int height = cairo_image_surface_get_height(image), stride = cairo_image_surface_get_stride(image);
    g_autoptr(GBytes) pixels =
        g_bytes_new_with_free_func(cairo_image_surface_get_data(image), (gsize)height * stride,
                                   (GDestroyNotify)cairo_surface_destroy, image);
    /* The unused byte of Cairo's opaque pixel becomes its alpha. */
    guint32 *pixel = (guint32 *)(gpointer)cairo_image_surface_get_data(image);
    for (int i = 0; i < height * stride / 4; i++)
        pixel[i] |= 0xFF000000U;
    g_autoptr(GdkTexture) texture = gdk_memory_texture_new(cairo_image_surface_get_width(image), height,
                                                           GDK_MEMORY_DEFAULT, pixels, stride);
    g_autofree char *place = g_strdup_printf(_("Page %d of %d"), preview->page + 1, count);
    gtk_picture_set_paintable(GTK_PICTURE(preview->picture), GDK_PAINTABLE(texture));
    gtk_picture_set_alternative_text(GTK_PICTURE(preview->picture), place);
    gtk_label_set_text(GTK_LABEL(preview->place), place);
    gtk_widget_set_sensitive(preview->back, preview->page > 0);
    gtk_widget_set_sensitive(preview->on, preview->page + 1 < count);
}

static void turn(GtkWidget *button, Preview *preview)
{
    show_page(preview, preview->page + (button == preview->on ? 1 : -1));
}

static void set_state(Preview *preview, GtkWidget *shown, const char *notes)
{
    gtk_stack_set_visible_child(GTK_STACK(preview->stack), shown);
    gtk_spinner_set_spinning(GTK_SPINNER(preview->spinner), shown == preview->spinner);
    gtk_widget_set_visible(preview->pager, shown == preview->picture);
    gtk_label_set_text(GTK_LABEL(preview->notes), notes);
    gtk_widget_set_visible(preview->notes, *notes);
}

void melo_page_preview_say(GtkWidget *root, const char *text)
{
    Preview *preview = preview_of(root);
    stop(preview);
    gtk_label_set_text(GTK_LABEL(preview->message), text);
    set_state(preview, preview->message, "");
}

static bool lay_out(gpointer data, MeloProgress *progress, GError **error)
{
    Layout *layout = data;
    layout->pages = melo_pages_new(g_steal_pointer(&layout->score), layout->notes, progress, error);
    return layout->pages != NULL;
}

static void on_laid_out(GObject *source, GAsyncResult *result, gpointer data)
{
    g_autofree Layout *layout = data;
    g_autoptr(GError) error = NULL;
    g_autoptr(GString) notes = layout->notes;
    Preview *preview = preview_of(layout->root);
    const bool is_done = melo_job_run_finish(result, &error),
               is_wanted = layout->progress == preview->progress;
    if (is_wanted && is_done) {
        g_clear_pointer(&preview->pages, melo_pages_free);
        preview->pages = g_steal_pointer(&layout->pages);
        show_page(preview, preview->page);
        set_state(preview, preview->picture, g_strchomp(notes->str));
    } else if (is_wanted) {
        melo_page_preview_say(layout->root, error->message);
    }
    g_clear_pointer(&layout->score, melo_score_free);
    g_clear_pointer(&layout->pages, melo_pages_free);
    melo_progress_unref(layout->progress);
    g_object_unref(layout->root);
    g_application_release(g_application_get_default());
}

static gboolean start(gpointer data)
{
    Preview *preview = data;
    Layout *layout = g_new(Layout, 1);
    preview->timer = 0;
    preview->progress = melo_progress_new();
    *layout = (Layout){g_object_ref(preview->root), g_steal_pointer(&preview->waiting),
                       melo_progress_ref(preview->progress), NULL, g_string_new(NULL)};
    if (layout->score->notation == MELO_NOTATION_STAFF)
        set_state(preview, preview->spinner, "");
    g_application_hold(g_application_get_default());
    melo_job_run_async(lay_out, layout, layout->progress, on_laid_out, layout);
    return G_SOURCE_REMOVE;
}

void melo_page_preview_show(GtkWidget *root, MeloScore *score)
{
    Preview *preview = preview_of(root);
    stop(preview);
    preview->waiting = score;
    preview->timer = g_timeout_add(PAUSE_MS, start, preview);
}

static void free_preview(gpointer data)
{
    g_autofree Preview *preview = data;
    stop(preview);
    g_clear_pointer(&preview->pages, melo_pages_free);
}

static GtkWidget *new_turner(Preview *preview, const char *icon, const char *title)
{
    GtkWidget *button =
        g_object_new(GTK_TYPE_BUTTON, "icon-name", icon, "tooltip-text", title, "has-frame", FALSE, NULL);
    gtk_accessible_update_property(GTK_ACCESSIBLE(button), GTK_ACCESSIBLE_PROPERTY_LABEL, title, -1);
    g_signal_connect(button, "clicked", G_CALLBACK(turn), preview);
    return button;
}

GtkWidget *melo_page_preview_new(void)
{
    Preview *preview = g_new0(Preview, 1);
    preview->root = g_object_new(GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL, "spacing", 6,
                                 "hexpand", TRUE, NULL);
    preview->stack = g_object_new(GTK_TYPE_STACK, "vexpand", TRUE, NULL);
    preview->spinner = g_object_new(GTK_TYPE_SPINNER, "halign", GTK_ALIGN_CENTER, "valign", GTK_ALIGN_CENTER,
                                    "width-request", 32, "height-request", 32, NULL);
    preview->picture = gtk_picture_new();
    preview->message = g_object_new(GTK_TYPE_LABEL, "wrap", TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR,
                                    "justify", GTK_JUSTIFY_CENTER, "max-width-chars", 40, NULL);
    preview->notes = g_object_new(GTK_TYPE_LABEL, "wrap", TRUE, "lines", 3, "ellipsize", PANGO_ELLIPSIZE_END,
                                  "max-width-chars", 40, NULL);
    preview->pager = g_object_new(GTK_TYPE_BOX, "spacing", 6, "halign", GTK_ALIGN_CENTER, NULL);
    preview->back = new_turner(preview, "go-previous-symbolic", _("Previous Page"));
    preview->place = gtk_label_new(NULL);
    preview->on = new_turner(preview, "go-next-symbolic", _("Next Page"));
    gtk_stack_add_child(GTK_STACK(preview->stack), preview->spinner);
    gtk_stack_add_child(GTK_STACK(preview->stack), preview->picture);
    gtk_stack_add_child(GTK_STACK(preview->stack), preview->message);
    gtk_box_append(GTK_BOX(preview->pager), preview->back);
    gtk_box_append(GTK_BOX(preview->pager), preview->place);
    gtk_box_append(GTK_BOX(preview->pager), preview->on);
    gtk_box_append(GTK_BOX(preview->root), preview->stack);
    gtk_box_append(GTK_BOX(preview->root), preview->notes);
    gtk_box_append(GTK_BOX(preview->root), preview->pager);
    gtk_widget_add_css_class(preview->root, "melo-form");
    gtk_widget_add_css_class(preview->root, "melo-preview");
    g_object_set_data_full(G_OBJECT(preview->root), "preview", preview, free_preview);
    g_signal_connect_swapped(preview->root, "unrealize", G_CALLBACK(stop), preview);
    set_state(preview, preview->spinner, "");
    return preview->root;
}
