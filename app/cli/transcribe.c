#include "cli.h"

static bool run(const MeloArguments *arguments, GError **error)
{
    const char *segments_path = melo_cli_value(arguments, "segments");
    g_autoptr(MeloDocument) segments =
        segments_path ? melo_format_read(segments_path, arguments->values, NULL, error) : NULL;
    if (segments_path && !segments)
        return false;
    if (segments && !arguments->profile->takes_segments)
        return melo_fail(error, MELO_ERROR_USAGE, _("The %s profile cannot name given segments"),
                         arguments->profile->id);
    if (segments && !melo_document_tier_count(segments))
        return melo_fail_file(error, MELO_ERROR_INVALID, segments_path, _("it holds no segments"));
    const MeloAnalysis analysis = {.segments = segments ? melo_document_tier_at(segments, 0)->events : NULL};
    return melo_cli_analyse(arguments, analysis, arguments->profile->run, melo_cli_input(arguments, 0),
                            melo_cli_value(arguments, "output"), error);
}

static const MeloOption options[] = {{"segments", NULL,
                                      N_("Labels that fix the boundaries, so that only names are asked for"),
                                      MELO_OPTION_FILE},
                                     {NULL}};

const MeloSubcommand melo_transcribe_subcommand = {"transcribe",
                                                   "AUDIO --as PROFILE -o OUT",
                                                   N_("Transcribe recordings"),
                                                   1,
                                                   1,
                                                   MELO_TAKES_OUTPUT | MELO_TAKES_RANGE | MELO_TAKES_PROFILE |
                                                       MELO_TAKES_READERS | MELO_TAKES_WRITERS,
                                                   .options = options,
                                                   .run = run};
