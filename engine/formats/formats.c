/* The table of formats. Of those that share an extension, the first is the one written. */
#include "formats/format.h"

extern const MeloFormat melo_project_format, melo_pdf_format, melo_svg_format, melo_png_format,
    melo_csv_format, melo_audacity_format, melo_eaf_format, melo_textgrid_format, melo_musicxml_format,
    melo_lilypond_format, melo_abc_format, melo_midi_format, melo_jams_format, melo_svl_format,
    melo_webvtt_format, melo_bols_format, melo_sargam_format, melo_pitch_csv_format, melo_spreadsheet_format,
    melo_curves_format, melo_ornament_summary_format, melo_scala_format, melo_sound_format, melo_clips_format;

static const MeloFormat *const formats[] = {
    &melo_project_format,     &melo_pdf_format,      &melo_svg_format,
    &melo_png_format,         &melo_csv_format,      &melo_audacity_format,
    &melo_eaf_format,         &melo_textgrid_format, &melo_musicxml_format,
    &melo_lilypond_format,    &melo_abc_format,      &melo_midi_format,
    &melo_jams_format,        &melo_svl_format,      &melo_webvtt_format,
    &melo_bols_format,        &melo_sargam_format,   &melo_pitch_csv_format,
    &melo_spreadsheet_format, &melo_curves_format,   &melo_ornament_summary_format,
    &melo_scala_format,       &melo_sound_format,    &melo_clips_format,
};

const MeloFormat *melo_format_at(guint index)
{
    return index < G_N_ELEMENTS(formats) ? formats[index] : NULL;
}
