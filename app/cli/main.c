#include "cli.h"

#include <stdatomic.h>
#include <unistd.h>

enum {
    STATUS_FAILURE = 1,
    STATUS_USAGE = 2
};

extern const MeloSubcommand melo_info_subcommand, melo_pitch_subcommand, melo_transcribe_subcommand,
    melo_align_subcommand, melo_train_subcommand, melo_convert_subcommand, melo_render_subcommand;
extern const MeloSubcommand melo_compare_subcommand;

static const MeloSubcommand *const commands[] = {
    &melo_info_subcommand,   &melo_pitch_subcommand,   &melo_transcribe_subcommand,
    &melo_align_subcommand,  &melo_train_subcommand,   &melo_convert_subcommand,
    &melo_render_subcommand, &melo_compare_subcommand, NULL};

static char *overview(void)
{
    GString *text = g_string_new(_("Usage: melograph-cli COMMAND …"));
    g_string_append(text, "\n\n");
    for (const MeloSubcommand *const *command = commands; *command; command++)
        g_string_append_printf(text, "  %-11s %s\n", (*command)->name, _((*command)->summary));
    g_string_append_printf(text, "\n%s\n", _("Add --help after a command for its options."));
    return g_string_free(text, FALSE);
}

static atomic_bool finished;

static gpointer show_progress(gpointer progress)
{
    /* Quick work shows nothing. */
    for (int tick = 0; !finished; tick++) {
        g_usleep(10 * MELO_MS);
        if (tick % 20 == 19)
            g_printerr("%3.0f%%\r", 100 * melo_progress_fraction(progress));
    }
    g_printerr("    \r");
    return NULL;
}

static int run(const MeloSubcommand *command, char **words)
{
    g_autoptr(GPtrArray) inputs = g_ptr_array_new_null_terminated(1, NULL, TRUE);
    g_autoptr(GPtrArray) tiers = g_ptr_array_new_null_terminated(1, NULL, TRUE);
    g_autoptr(MeloProgress) progress = melo_progress_new();
    g_autoptr(GError) error = NULL;
    MeloArguments arguments = {.inputs = inputs, .tiers = tiers, .values = "", .progress = progress};
    if (melo_cli_parse(command, words, &arguments, &error)) {
        GThread *meter = isatty(STDERR_FILENO) ? g_thread_new("melo-meter", show_progress, progress) : NULL;
        const bool done = command->run(&arguments, &error);
        finished = true;
        g_clear_pointer(&meter, g_thread_join);
        if (done)
            return 0;
    }
    g_printerr("melograph-cli: %s\n", error->message);
    return g_error_matches(error, MELO_ERROR, MELO_ERROR_USAGE) ? STATUS_USAGE : STATUS_FAILURE;
}

static bool asks_for_help(char **words)
{
    return g_strv_contains((const char *const *)words, "--help") ||
           g_strv_contains((const char *const *)words, "-h");
}

int main(int argc, char **argv)
{
    melo_init();
    for (const MeloSubcommand *const *command = commands; argc > 1 && *command; command++) {
        if (!g_str_equal((*command)->name, argv[1]))
            continue;
        if (!asks_for_help(argv + 2))
            return run(*command, argv + 2);
        melo_cli_print_help(*command);
        return 0;
    }
    if (argc > 1 && g_str_equal(argv[1], "--version")) {
        g_print("melograph-cli %s\n", MELO_VERSION);
        return 0;
    }
    g_autofree char *text = overview();
    if (asks_for_help(argv)) {
        g_print("%s", text);
        return 0;
    }
    if (argc > 1)
        g_printerr(_("melograph-cli: There is no command “%s”\n"), argv[1]);
    g_printerr("%s", text);
    return STATUS_USAGE;
}
