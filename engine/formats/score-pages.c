/* Scores as PDF, SVG and PNG. The last two hold one page, so later pages get files of their own. */
#include "base/files.h"
#include "base/paths.h"
#include "base/text.h"
#include "formats/format.h"
#include "score/pages.h"

#include <cairo-pdf.h>
#include <cairo-svg.h>

typedef cairo_status_t (*PageWriter)(MeloPages *pages, int page, GString *out);

static cairo_status_t append(void *out, const unsigned char *bytes, unsigned int size)
{
    g_string_append_len(out, (const char *)bytes, size);
    return CAIRO_STATUS_SUCCESS;
}

static MeloPages *lay_out(const MeloExport *export, GError **error)
{
    melo_progress_stage(export->progress, 0.5);
    MeloPages *pages = melo_pages_new(
        melo_score_new(export->document, export->source, export->options, export->from_us, export->to_us),
        export->notes, export->progress, error);
    melo_progress_stage(export->progress, 1);
    return pages;
}

/* Destroys both. */
static cairo_status_t finish(cairo_t *cr, cairo_surface_t *surface)
{
    const cairo_status_t drawn = cairo_status(cr);
    cairo_destroy(cr);
    cairo_surface_finish(surface);
    const cairo_status_t written = cairo_surface_status(surface);
    cairo_surface_destroy(surface);
    return drawn ? drawn : written;
}

static bool check(const MeloExport *export, cairo_status_t status, GError **error)
{
    return status == CAIRO_STATUS_SUCCESS
               ? melo_progress_check(export->progress, error)
               : melo_fail_file(error, MELO_ERROR_FILE, export->path, "%s", cairo_status_to_string(status));
}

static bool write_pdf(const MeloExport *export, GString *out, GError **error)
{
    g_autoptr(MeloPages) pages = lay_out(export, error);
    if (!pages)
        return false;
    double width, height;
    melo_pages_size(pages, &width, &height);
    cairo_surface_t *surface = cairo_pdf_surface_create_for_stream(append, out, width, height);
    cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_TITLE, melo_document_title(export->document));
    cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_AUTHOR,
                                   melo_intern(export->document->metadata.fields[MELO_FIELD_TRANSCRIBER]));
    cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_CREATOR, "Melograph " MELO_VERSION);
    cairo_t *cr = cairo_create(surface);
    for (int page = 0; page < melo_pages_count(pages) && !melo_progress_is_cancelled(export->progress);
         page++) {
        melo_pages_draw(pages, page, cr);
        cairo_show_page(cr);
        melo_progress_report(export->progress, (page + 1.0) / melo_pages_count(pages));
    }
    return check(export, finish(cr, surface), error);
}

static cairo_status_t write_svg_page(MeloPages *pages, int page, GString *out)
{
    double width, height;
    melo_pages_size(pages, &width, &height);
    cairo_surface_t *surface = cairo_svg_surface_create_for_stream(append, out, width, height);
    cairo_svg_surface_set_document_unit(surface, CAIRO_SVG_UNIT_PT);
    cairo_t *cr = cairo_create(surface);
    cairo_set_source_rgb(cr, 1, 1, 1);
    cairo_paint(cr);
    melo_pages_draw(pages, page, cr);
    return finish(cr, surface);
}

/* Cairo leaves out the resolution, without which a word processor places the page at the wrong size. */
static void state_resolution(GString *png, double dpi)
{
    enum {
        AFTER_HEADER = 33,
        CHECKED_FROM = 4,
        CHECKED_TO = 17
    };

    guint8 chunk[CHECKED_TO + 4] = {0, 0, 0, 9, 'p', 'H', 'Y', 's', [16] = 1};
    const guint32 per_metre = GUINT32_TO_BE((guint32)lround(dpi / 0.0254));
    memcpy(chunk + 8, &per_metre, 4);
    memcpy(chunk + 12, &per_metre, 4);
    guint32 crc = G_MAXUINT32;
    for (int i = CHECKED_FROM; i < CHECKED_TO; i++) {
        crc ^= chunk[i];
        for (int bit = 0; bit < 8; bit++)
            crc = (crc >> 1) ^ (crc & 1 ? 0xEDB88320U : 0);
    }
    crc = GUINT32_TO_BE(~crc);
    memcpy(chunk + CHECKED_TO, &crc, 4);
    g_string_insert_len(png, AFTER_HEADER, (const char *)chunk, sizeof chunk);
}

static cairo_status_t write_png_page(MeloPages *pages, int page, GString *out)
{
    double dpi = 300;
    melo_parse_number(melo_score_option(melo_pages_score(pages), "dpi"), &dpi);
    cairo_surface_t *image = melo_pages_image(pages, page, dpi);
    const cairo_status_t status = cairo_surface_write_to_png_stream(image, append, out);
    cairo_surface_destroy(image);
    if (status == CAIRO_STATUS_SUCCESS)
        state_resolution(out, dpi);
    return status;
}

static char *path_of_page(const char *path, int page)
{
    const char *slash = strrchr(path, G_DIR_SEPARATOR), *dot = strrchr(slash ? slash : path, '.');
    const int stem = (int)(dot ? (gsize)(dot - path) : strlen(path));
    return page ? g_strdup_printf("%.*s-page%d%s", stem, path, page + 1, path + stem) : g_strdup(path);
}

/* No page replaces an old one until all have been written. */
static bool write_each_page(const MeloExport *export, PageWriter write_page, GError **error)
{
    g_autoptr(MeloPages) pages = lay_out(export, error);
    if (!pages)
        return false;
    const int count = melo_pages_count(pages);
    g_autoptr(GPtrArray) outputs = g_ptr_array_new_with_free_func((GDestroyNotify)melo_output_free);
    for (int page = 0; page < count; page++) {
        g_autofree char *path = path_of_page(export->path, page);
        g_autoptr(GString) out = g_string_new(NULL);
        MeloOutput *output = melo_output_begin(path, error);
        if (!output)
            return false;
        g_ptr_array_add(outputs, output);
        if (!check(export, write_page(pages, page, out), error) ||
            !g_file_set_contents_full(melo_output_temporary_path(output), out->str, (gssize)out->len,
                                      G_FILE_SET_CONTENTS_NONE, 0666, error))
            return false;
        melo_progress_report(export->progress, (page + 1.0) / count);
    }
    for (int page = 0; page < count; page++)
        if (!melo_output_finish(outputs->pdata[page], error))
            return false;
    g_autofree char *last = path_of_page(export->path, count - 1), *name = g_filename_display_basename(last);
    if (count > 1)
        melo_format_note(export->notes, _("Each page is a file; the last is %s."), name);
    return true;
}

static bool write_svg(const MeloExport *export, GError **error)
{
    return write_each_page(export, write_svg_page, error);
}

static bool write_png(const MeloExport *export, GError **error)
{
    return write_each_page(export, write_png_page, error);
}

const MeloFormat melo_pdf_format = {.id = "pdf",
                                    .title = N_("Score (PDF)"),
                                    .extensions = "pdf",
                                    .write_options = melo_score_options,
                                    .write = write_pdf};
const MeloFormat melo_svg_format = {.id = "svg",
                                    .title = N_("Score (SVG)"),
                                    .extensions = "svg",
                                    .write_options = melo_score_options,
                                    .write_files = write_svg};
const MeloFormat melo_png_format = {.id = "png",
                                    .title = N_("Score (PNG)"),
                                    .extensions = "png",
                                    .write_options = melo_score_image_options,
                                    .write_files = write_png};
