/* A pitch track: time, Hz and confidence, with 0 Hz where there is no pitch. */
#include "base/text.h"
#include "formats/format.h"
#include "formats/table.h"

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
    g_autofree char *text = melo_text_decode(import->bytes, import->path, NULL);
    return text && g_str_has_prefix(text, "time,hz");
}

typedef struct {
    MeloTime time_us;
    double hz, confidence;
} Point;

static bool read_pitch(const MeloImport *import, MeloDocument *document, GError **error)
{
    g_autofree char *text = melo_text_decode(import->bytes, import->path, error);
    if (!text)
        return false;
    g_autoptr(GArray) points = g_array_new(FALSE, FALSE, sizeof(Point));
    const char *cursor = text;
    for (GStrv row; (row = melo_table_next_row(&cursor, ',')); g_strfreev(row)) {
        Point point = {.confidence = 1};
        if (!row[1] || !melo_parse_time(row[0], &point.time_us) || !melo_parse_number(row[1], &point.hz))
            continue;
        if (row[2])
            melo_parse_number(row[2], &point.confidence);
        g_array_append_val(points, point);
    }
    const Point *all = (const Point *)(gpointer)points->data;
    const gsize count = points->len;
    if (count < 2 || all[count - 1].time_us <= all[0].time_us)
        return melo_fail_file(error, MELO_ERROR_INVALID, import->path, _("it has no rows of time and Hz"));
    g_autoptr(MeloCurve) pitch = melo_pitch_curve_new(
        all[0].time_us, (double)(all[count - 1].time_us - all[0].time_us) / (count - 1), count);
    for (gsize i = 0; i < count; i++) {
        melo_curve_row(pitch, i)[MELO_PITCH_HZ] = MAX(0, all[i].hz);
        melo_curve_row(pitch, i)[MELO_PITCH_CONFIDENCE] = all[i].confidence;
    }
    melo_document_set_curve(document, pitch);
    return true;
}

const MeloFormat melo_pitch_csv_format = {.id = "pitch",
                                          .title = N_("Pitch track (CSV)"),
                                          .extensions = "csv",
                                          .recognise = recognise_pitch,
                                          .read = read_pitch,
                                          .write = write_pitch};
