#include "dialogs/export.h"

#include "score/pages.h"
#include "window/jobs.h"
#include "window/messages.h"

typedef struct {
    MeloScore *score; /* until it is laid out */
    MeloPages *pages;
    GString *notes;
} Printing;

static void clear_printing(gpointer data)
{
    Printing *printing = data;
    g_clear_pointer(&printing->score, melo_score_free);
    g_clear_pointer(&printing->pages, melo_pages_free);
    g_string_free(printing->notes, TRUE);
}

static void release_printing(gpointer printing)
{
    g_rc_box_release_full(printing, clear_printing);
}

static bool lay_out(gpointer data, MeloProgress *progress, GError **error)
{
    Printing *printing = data;
    printing->pages = melo_pages_new(g_steal_pointer(&printing->score), printing->notes, progress, error);
    return printing->pages != NULL;
}

/* Paper of another size gets the same page, scaled to fit. */
static void draw_page(GtkPrintOperation *operation, GtkPrintContext *context, int page, MeloPages *pages)
{
    double width, height;
    melo_pages_size(pages, &width, &height);
    cairo_t *cr = gtk_print_context_get_cairo_context(context);
    const double scale =
        MIN(gtk_print_context_get_width(context) / width, gtk_print_context_get_height(context) / height);
    cairo_translate(cr, (gtk_print_context_get_width(context) - scale * width) / 2, 0);
    cairo_scale(cr, scale, scale);
    melo_pages_draw(pages, page, cr);
}

static void on_done(GtkPrintOperation *operation, GtkPrintOperationResult result, MeloWindow *window)
{
    g_autoptr(GError) error = NULL;
    if (result == GTK_PRINT_OPERATION_RESULT_ERROR)
        gtk_print_operation_get_error(operation, &error);
    if (error)
        melo_window_error(window, _("Printing Failed"), error);
}

static void print(MeloWindow *window, gpointer data)
{
    Printing *printing = data;
    const MeloScore *score = melo_pages_score(printing->pages);
    g_autoptr(GtkPageSetup) setup = gtk_page_setup_new();
    g_autoptr(GtkPaperSize) paper = gtk_paper_size_new(
        melo_score_option_is(score, "paper", "letter") ? GTK_PAPER_NAME_LETTER : GTK_PAPER_NAME_A4);
    gtk_page_setup_set_paper_size(setup, paper);
    g_autoptr(GtkPrintOperation) operation = g_object_new(
        GTK_TYPE_PRINT_OPERATION, "n-pages", melo_pages_count(printing->pages), "job-name",
        melo_document_title(score->document), "default-page-setup", setup, "unit", GTK_UNIT_POINTS,
        "use-full-page", TRUE, "embed-page-setup", TRUE, "allow-async", TRUE, NULL);
    g_object_set_data_full(G_OBJECT(operation), "printing", g_rc_box_acquire(printing), release_printing);
    g_signal_connect(operation, "draw-page", G_CALLBACK(draw_page), printing->pages);
    g_signal_connect_object(operation, "done", G_CALLBACK(on_done), window, 0);
    melo_window_banner(window, "export", printing->notes->str, NULL, NULL);
    gtk_print_operation_run(operation, GTK_PRINT_OPERATION_ACTION_PRINT_DIALOG, GTK_WINDOW(window), NULL);
}

static void start(MeloWindow *window, GtkWidget *form, gpointer printing)
{
    melo_window_run_job(window, (MeloJob){_("Laying out the pages"), _("Printing Failed"), lay_out, print,
                                          g_rc_box_acquire(printing), release_printing});
}

void melo_print_score(MeloWindow *window, MeloScore *score)
{
    Printing *printing = g_rc_box_new0(Printing);
    *printing = (Printing){score, NULL, g_string_new(NULL)};
    melo_window_confirm_export(window, start, printing, release_printing);
}
