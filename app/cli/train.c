#include "cli.h"

#include "base/paths.h"
#include "formats/examples.h"

static bool run(const MeloArguments *arguments, GError **error)
{
    const char *output = melo_cli_value(arguments, "output");
    if (!arguments->profile->train)
        return melo_fail(error, MELO_ERROR_USAGE, _("The %s profile cannot be trained"),
                         arguments->profile->id);
    if (melo_path_is_recording(output) || melo_path_has_extension(output, MELO_PROJECT_EXTENSION))
        return melo_fail_file(error, MELO_ERROR_USAGE, output,
                              _("a model cannot take the name of a recording or a project"));
    g_autoptr(GArray) examples = melo_examples_new();
    for (guint i = 0; i < arguments->inputs->len; i++)
        if (!melo_examples_add_folder(examples, melo_cli_input(arguments, i), NULL, error))
            return false;
    if (!examples->len)
        return melo_fail_file(error, MELO_ERROR_INVALID, melo_cli_input(arguments, 0),
                              _("no recording there has labels or a project beside it"));
    g_autoptr(GString) report = g_string_new(NULL);
    const MeloTraining training = {arguments->profile,
                                   &g_array_index(examples, MeloExample, 0),
                                   examples->len,
                                   arguments->values,
                                   output,
                                   report,
                                   arguments->progress};
    if (!arguments->profile->train(&training, error))
        return false;
    g_print("%s", report->str);
    return true;
}

const MeloSubcommand melo_train_subcommand = {
    "train",
    "FOLDER… --as PROFILE -o MODEL",
    N_("Train a model on labelled recordings or corrected projects"),
    1,
    G_MAXUINT,
    MELO_TAKES_OUTPUT | MELO_TAKES_PROFILE,
    .run = run};
