#include "batch.h"

static bool transcribe_one(const MeloArguments *arguments, const char *input, const char *output,
                           GError **error)
{
    const char *segments_path = melo_cli_value(arguments, "segments");
    if (segments_path && !arguments->profile->takes_segments)
        return melo_fail(error, MELO_ERROR_USAGE, _("The %s profile cannot name given segments"),
                         arguments->profile->id);
    g_autoptr(MeloDocument) segments =
        segments_path ? melo_format_read(segments_path, arguments->values, NULL, error) : NULL;
    if (segments_path && !segments)
        return false;
    if (segments && !melo_document_tier_count(segments))
        return melo_fail_file(error, MELO_ERROR_INVALID, segments_path, _("it holds no segments"));
    const MeloAnalysis analysis = {.segments = segments ? melo_document_tier_at(segments, 0)->events : NULL};
    return melo_cli_analyse(arguments, analysis, arguments->profile->run, input, output, error);
}

static bool run(const MeloArguments *arguments, GError **error)
{
    const char *input = melo_cli_input(arguments, 0), *output = melo_cli_value(arguments, "output");
    const bool into_folder = g_str_has_suffix(output, "/") ||
                             (g_file_test(output, G_FILE_TEST_IS_DIR) && !melo_format_for_output(output));
    if (arguments->inputs->len > 1 || g_file_test(input, G_FILE_TEST_IS_DIR) || into_folder)
        return melo_cli_run_batch(arguments, error);
    if (melo_cli_flag(arguments, "resume") && melo_cli_is_done(arguments, input, output))
        return true;
    if (!transcribe_one(arguments, input, output, error))
        return false;
    melo_cli_mark_done(arguments, input, output);
    return true;
}

static const MeloOption options[] = {
    {"segments", NULL, N_("Labels that fix the boundaries, so that only names are asked for"),
     MELO_OPTION_FILE},
    {"jobs", NULL, N_("How many files to work on at once"), MELO_OPTION_NUMBER, NULL, 1, 1024},
    {"resume", NULL, N_("Skip what was done from the same input and options"), MELO_OPTION_FLAG},
    {"part", NULL, N_("As 3/16: take only the third of every sixteen files"), MELO_OPTION_TEXT},
    {NULL},
};

const MeloSubcommand melo_transcribe_subcommand = {"transcribe",
                                                   "AUDIO… --as PROFILE -o OUT",
                                                   N_("Transcribe recordings, or a folder of them"),
                                                   1,
                                                   G_MAXUINT,
                                                   MELO_TAKES_OUTPUT | MELO_TAKES_RANGE | MELO_TAKES_PROFILE |
                                                       MELO_TAKES_READERS | MELO_TAKES_WRITERS,
                                                   .options = options,
                                                   .run = run};
