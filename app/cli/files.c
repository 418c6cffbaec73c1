#include "cli.h"

#include "analysis/histogram.h"
#include "base/paths.h"
#include "document/grid.h"
#include "document/merge.h"
#include "formats/scala.h"

static void print_notes(const char *path, const char *notes)
{
    g_auto(GStrv) lines = g_strsplit(notes, "\n", -1);
    g_autofree char *name = g_filename_display_name(path);
    for (char **line = lines; *line; line++)
        if (**line)
            g_printerr("%s: %s\n", name, *line);
}

MeloOpened *melo_cli_open(const MeloArguments *arguments, const char *path, GError **error)
{
    MeloOpened *opened = melo_open(path, arguments->values, NULL, error);
    if (opened)
        print_notes(path, opened->notes->str);
    return opened;
}

static bool may_replace(const MeloArguments *arguments, const char *path, GError **error)
{
    for (guint i = 0; i < arguments->inputs->len; i++)
        if (melo_path_same_file(path, melo_cli_input(arguments, i)) && melo_path_is_recording(path))
            return melo_fail_file(error, MELO_ERROR_FILE, path,
                                  _("this is the recording itself, which is never written over"));
    if (melo_cli_flag(arguments, "force") || !melo_path_has_extension(path, MELO_PROJECT_EXTENSION) ||
        !g_file_test(path, G_FILE_TEST_EXISTS))
        return true;
    g_autoptr(MeloDocument) old = melo_format_read(path, NULL, NULL, NULL);
    if (!old)
        return melo_fail_file(
            error, MELO_ERROR_FILE, path,
            _("this project cannot be read, and may hold hand-made work; use --force to replace it"));
    return !melo_document_has_hand_work(old) ||
           melo_fail_file(error, MELO_ERROR_FILE, path,
                          _("this project holds hand-made work; use --force to replace it"));
}

const MeloFormat *melo_cli_output_format(const MeloArguments *arguments, const char *path, GError **error)
{
    const char *name = melo_cli_value(arguments, "format");
    const MeloFormat *format = name ? melo_format_find(name) : melo_format_for_output(path);
    if (format && melo_format_writes(format))
        return may_replace(arguments, path, error) ? format : NULL;
    g_autoptr(GString) known = g_string_new(NULL);
    for (guint i = 0; (format = melo_format_at(i)); i++)
        if (melo_format_writes(format))
            g_string_append_printf(known, "%s%s", known->len ? ", " : "", format->id);
    melo_fail_file(error, MELO_ERROR_USAGE, name ? name : path,
                   _("Melograph writes no such format; give --format one of %s"), known->str);
    return NULL;
}

static bool retune(const MeloArguments *arguments, MeloDocument *document, GError **error)
{
    const char *scale = melo_cli_value(arguments, "scale"), *naming = melo_cli_value(arguments, "naming");
    const MeloTuning before = document->tuning;
    MeloTuning tuning = before;
    document->tuning.reference_hz = tuning.reference_hz =
        melo_detail_get_number(arguments->values, "tonic", tuning.reference_hz);
    if (g_strcmp0(scale, "measured") == 0) {
        if (!melo_measure_tuning(document, &tuning))
            return melo_fail(error, MELO_ERROR_INVALID, _("There are no pitches to measure a scale from"));
    } else if (scale && !(tuning.scale = melo_scale_find(scale, error)))
        return false;
    if (naming)
        melo_naming_parse(naming, &tuning.naming);
    if (!melo_tuning_equal(&before, &tuning))
        melo_edit_set_tuning(document, &tuning);
    return true;
}

static bool lay_metre(const MeloArguments *arguments, MeloDocument *document, GError **error)
{
    const char *name = melo_cli_value(arguments, "tala");
    const MeloTier *beats = melo_grid_tier(document, NULL);
    g_autoptr(MeloGrid) grid = name ? melo_grid_new(beats) : NULL;
    if (!grid || grid->beats[0].metre ||
        (arguments->profile && melo_option_find(arguments->profile->options, "tala")))
        return true;
    if (!melo_metre_find(name))
        return melo_fail(error, MELO_ERROR_USAGE, _("There is no metre “%s”"), name);
    MeloEvent first = *melo_events_at(beats->events, 0);
    first.detail = melo_grid_mark_metre(first.detail, melo_metre_find(name), 0);
    melo_document_set_event(document, beats->id, &first);
    return true;
}

bool melo_cli_write(const MeloArguments *arguments, const MeloFormat *format, const MeloOpened *opened,
                    const char *path, GError **error)
{
    const MeloMetadata *metadata = &opened->document->metadata;
    if (metadata->restricted && !melo_cli_flag(arguments, "force") &&
        !g_str_equal(format->id, MELO_PROJECT_EXTENSION))
        return melo_fail_file(error, MELO_ERROR_FILE, path,
                              _("the document is marked restricted; use --force to export it. %s"),
                              melo_intern(metadata->fields[MELO_FIELD_ACCESS_NOTE]));
    if (!retune(arguments, opened->document, error) || !lay_metre(arguments, opened->document, error))
        return false;
    g_autoptr(GString) notes = g_string_new(NULL);
    const MeloExport export = {
        opened->document, path,  arguments->values,  opened->source, arguments->from_us,
        arguments->to_us, notes, arguments->progress};
    if (!melo_format_write(format, &export,
                           arguments->tiers->len ? (const char *const *)arguments->tiers->pdata : NULL,
                           error))
        return false;
    print_notes(path, notes->str);
    return true;
}

bool melo_cli_analyse(const MeloArguments *arguments, MeloAnalysis analysis, MeloAnalyseFunc func,
                      const char *input, const char *output, GError **error)
{
    const MeloFormat *format = melo_cli_output_format(arguments, output, error);
    g_autoptr(MeloOpened) opened = format ? melo_cli_open(arguments, input, error) : NULL;
    if (!opened)
        return false;
    analysis.source = opened->source;
    analysis.pitch = opened->source ? NULL : melo_document_curve(opened->document, MELO_PITCH_CURVE);
    if (!analysis.source && !analysis.pitch)
        return melo_fail_file(error, MELO_ERROR_INVALID, input,
                              _("it is neither a recording nor a pitch track"));
    if (analysis.source && arguments->from_us >= melo_source_length(analysis.source))
        return melo_fail_file(error, MELO_ERROR_INVALID, input, _("the recording ends before --from"));
    analysis.from_us = arguments->from_us;
    analysis.to_us = arguments->to_us;
    analysis.options = arguments->values;
    analysis.profile = arguments->profile;
    analysis.fixed = opened->document;
    analysis.progress = arguments->progress;
    g_autoptr(MeloDocument) result = melo_analyse(&analysis, func, error);
    if (!result)
        return false;
    print_notes(input, melo_intern(melo_detail_get(result->detail, "notice")));
    melo_merge_analysis(opened->document, result, analysis.from_us, analysis.to_us);
    return melo_cli_write(arguments, format, opened, output, error);
}
