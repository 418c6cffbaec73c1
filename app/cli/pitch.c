#include "cli.h"

#include "analysis/pitch-track.h"

static const MeloOption options[] = {MELO_PITCH_RANGE_OPTIONS("65", "1400"), MELO_DRONE_OPTION("no"), {NULL}};

static bool track(const MeloAnalysis *analysis, MeloDocument *result, GError **error)
{
    g_autoptr(MeloCurve) pitch = melo_analysis_pitch(analysis, melo_analysis_number(analysis, "lowest"),
                                                     melo_analysis_number(analysis, "highest"), error);
    if (pitch)
        melo_document_set_curve(result, pitch);
    return pitch != NULL;
}

static bool run(const MeloArguments *arguments, GError **error)
{
    static const MeloProfile tracker = {.id = "pitch", .options = options, .takes_pitch_track = true};
    const char *output = melo_cli_value(arguments, "output");
    MeloArguments own = *arguments;
    own.profile = &tracker;
    const MeloFormat *format = melo_format_for_output(output);
    if (!melo_cli_value(arguments, "format") && format == melo_format_find("csv"))
        own.values = melo_detail_set(own.values, "format", "pitch");
    return melo_cli_analyse(&own, (MeloAnalysis){0}, track, melo_cli_input(arguments, 0), output, error);
}

const MeloSubcommand melo_pitch_subcommand = {"pitch",
                                              "AUDIO -o OUT.csv",
                                              N_("Track the pitch of a recording"),
                                              1,
                                              1,
                                              MELO_TAKES_OUTPUT | MELO_TAKES_RANGE | MELO_TAKES_WRITERS,
                                              .options = options,
                                              .run = run};
