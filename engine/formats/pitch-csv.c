/* A pitch track: time, Hz and confidence, with 0 Hz where there is no pitch. */
#include "base/text.h"
#include "formats/exchange.h"
#include "formats/sheet.h"

static bool write_pitch(const MeloExport *export, GString *out, GError **error)
{
    const MeloCurve *pitch = melo_document_curve(export->document, MELO_PITCH_CURVE);
    if (!pitch)
        return melo_fail_file(error, MELO_ERROR_INVALID, export->path,
                              _("there is no pitch curve to write; transcribe a melody first"));
    g_string_append(out, "time,hz,confidence\n");
    for (gsize i = melo_curve_frame(pitch, export->from_us);
         i < pitch->frames && melo_curve_time(pitch, i) <= export->to_us; i++)
        g_string_append_printf(out, "%s,%s,%s\n",
                               melo_number_text(melo_seconds(melo_curve_time(pitch, i)), 4).text,
                               melo_number_text(melo_curve_hz(pitch, i), 2).text,
                               melo_number_text(melo_curve_row(pitch, i)[MELO_PITCH_CONFIDENCE], 3).text);
    return true;
}

static bool recognise_pitch(const MeloImport *import)
{
    g_autofree char *head = melo_import_head(import);
    return g_str_has_prefix(head, "time,hz");
}

const MeloFormat melo_pitch_csv_format = {.id = "pitch",
                                          .title = N_("Pitch track (CSV)"),
                                          .extensions = "csv",
                                          .recognise = recognise_pitch,
                                          .read = melo_sheet_read,
                                          .write = write_pitch};
