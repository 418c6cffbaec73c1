/* convert, and render, which is converting to sound. */
#include "cli.h"

static bool run(const MeloArguments *arguments, GError **error)
{
    const char *input = melo_cli_input(arguments, 0), *output = melo_cli_value(arguments, "output");
    const MeloFormat *format = melo_cli_output_format(arguments, output, error);
    g_autoptr(MeloOpened) opened = format ? melo_cli_open(arguments, input, error) : NULL;
    if (opened && opened->is_recording && format == melo_format_find("sound"))
        return melo_fail_file(error, MELO_ERROR_INVALID, input,
                              _("it is a recording, with no transcription to sound"));
    return opened && melo_cli_write(arguments, format, opened, output, error);
}

#define TAKES (MELO_TAKES_OUTPUT | MELO_TAKES_RANGE | MELO_TAKES_READERS | MELO_TAKES_WRITERS)

const MeloSubcommand melo_convert_subcommand = {
    "convert", "IN -o OUT", N_("Write a transcription in another format, or as a score"), 1, 1,
    TAKES,     .run = run};
const MeloSubcommand melo_render_subcommand = {
    "render", "IN -o OUT.wav", N_("Turn a transcription or typed bols into sound"), 1, 1, TAKES, .run = run};
