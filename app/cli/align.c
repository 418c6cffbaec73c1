#include "cli.h"

#include "base/text.h"

static bool run(const MeloArguments *arguments, GError **error)
{
    if (!arguments->profile->align)
        return melo_fail(error, MELO_ERROR_USAGE, _("The %s profile cannot align notation"),
                         arguments->profile->id);
    g_autofree char *notation = melo_text_load(melo_cli_input(arguments, 1), error);
    const MeloAnalysis analysis = {.notation = notation, .notation_name = melo_cli_input(arguments, 1)};
    return notation &&
           melo_cli_analyse(arguments, analysis, arguments->profile->align, melo_cli_input(arguments, 0),
                            melo_cli_value(arguments, "output"), error);
}

const MeloSubcommand melo_align_subcommand = {"align",
                                              "AUDIO NOTATION -o OUT",
                                              N_("Place sargam notation in time"),
                                              2,
                                              2,
                                              MELO_TAKES_OUTPUT | MELO_TAKES_RANGE | MELO_TAKES_PROFILE |
                                                  MELO_TAKES_READERS | MELO_TAKES_WRITERS,
                                              .usual_profile = "karnatic",
                                              .run = run};
