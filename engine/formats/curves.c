/* Every curve of a document, for a spreadsheet or a statistics program. Curves differ in their frame rates,
 * so each value has a row of its own. */
#include "base/text.h"
#include "formats/format.h"
#include "formats/table.h"

/* "curve,column," for each column; one without a name has its number. */
static GStrv row_heads(const MeloCurve *curve)
{
    const char *listed = melo_detail_get(curve->detail, "columns");
    const bool is_pitch = strcmp(curve->name, MELO_PITCH_CURVE) == 0;
    g_auto(GStrv) names = g_strsplit(is_pitch ? "hz,confidence,hand" : listed ? listed : "", ",", -1);
    GStrv heads = g_new0(char *, curve->columns + 1);
    for (int column = 0; column < curve->columns; column++) {
        GString *head = g_string_new(NULL);
        melo_table_put_text(head, curve->name);
        g_string_append_c(head, ',');
        melo_table_put_text(head, column < (int)g_strv_length(names) ? names[column]
                                                                     : melo_number_text(column + 1, 0).text);
        heads[column] = g_string_free(g_string_append_c(head, ','), FALSE);
    }
    return heads;
}

static bool write_curve(const MeloExport *export, const MeloCurve *curve, GString *out, GError **error)
{
    g_auto(GStrv) heads = row_heads(curve);
    for (int column = 0; column < curve->columns; column++)
        for (gsize i = melo_curve_frame(curve, export->from_us);
             i < curve->frames && melo_curve_time(curve, i) <= export->to_us; i++) {
            if (!melo_progress_check(export->progress, error))
                return false;
            char value[G_ASCII_DTOSTR_BUF_SIZE];
            g_string_append_printf(
                out, "%s%s,%s\n", heads[column],
                melo_number_text(melo_seconds(melo_curve_time(curve, i)), 4).text,
                g_ascii_formatd(value, sizeof value, "%.6g", melo_curve_row(curve, i)[column]));
        }
    return true;
}

static bool write_curves(const MeloExport *export, GString *out, GError **error)
{
    if (!melo_document_curve_at(export->document, 0))
        return melo_fail_file(error, MELO_ERROR_INVALID, export->path,
                              _("there are no curves to write; transcribe the recording first"));
    g_string_append(out, "curve,column,time,value\n");
    const MeloCurve *curve;
    for (guint i = 0; (curve = melo_document_curve_at(export->document, i)); i++)
        if (!write_curve(export, curve, out, error))
            return false;
    return true;
}

const MeloFormat melo_curves_format = {
    .id = "curves", .title = N_("Curves and descriptors (CSV)"), .extensions = "csv", .write = write_curves};
