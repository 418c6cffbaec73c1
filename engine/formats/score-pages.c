/* Scores as PDF and SVG. */
#include "formats/format.h"
#include "score/proportional.h"

#include <cairo-pdf.h>
#include <cairo-svg.h>

/* A4, in points. */
#define PAGE_WIDTH 595.28
#define PAGE_HEIGHT 841.89

static cairo_status_t append(void *out, const unsigned char *bytes, unsigned int size)
{
    g_string_append_len(out, (const char *)bytes, size);
    return CAIRO_STATUS_SUCCESS;
}

static bool write_pages(const MeloExport *export, bool is_pdf, GString *out, GError **error)
{
    const MeloProportional score = {export->document, export->from_us, export->to_us, PAGE_WIDTH,
                                    PAGE_HEIGHT};
    const int pages = melo_proportional_page_count(&score);
    cairo_surface_t *surface =
        is_pdf ? cairo_pdf_surface_create_for_stream(append, out, PAGE_WIDTH, PAGE_HEIGHT)
               : cairo_svg_surface_create_for_stream(append, out, PAGE_WIDTH, PAGE_HEIGHT * pages);
    cairo_t *cr = cairo_create(surface);
    for (int page = 0; page < pages && !melo_progress_is_cancelled(export->progress); page++) {
        melo_proportional_draw_page(&score, cr, page);
        if (is_pdf)
            cairo_show_page(cr);
        else
            cairo_translate(cr, 0, PAGE_HEIGHT);
    }
    const cairo_status_t status = cairo_status(cr);
    cairo_destroy(cr);
    cairo_surface_destroy(surface);
    return status == CAIRO_STATUS_SUCCESS ||
           melo_fail_file(error, MELO_ERROR_FILE, export->path, "%s", cairo_status_to_string(status));
}

static bool write_pdf(const MeloExport *export, GString *out, GError **error)
{
    return write_pages(export, true, out, error);
}

static bool write_svg(const MeloExport *export, GString *out, GError **error)
{
    return write_pages(export, false, out, error);
}

const MeloFormat melo_pdf_format = {
    .id = "pdf", .title = N_("Score (PDF)"), .extensions = "pdf", .write = write_pdf};
const MeloFormat melo_svg_format = {
    .id = "svg", .title = N_("Score (SVG)"), .extensions = "svg", .write = write_svg};
