/* Runs the cases. Each depends only on the seed, its target and its number, and lies in a file while it runs,
 * so a crash leaves both the input and the way to repeat it. */
#include "fuzz.h"

#include <glib/gstdio.h>
#include <unistd.h>

/* A case that takes this long hangs, even under a sanitizer on a busy machine. */
enum {
    HANG_SECONDS = 120
};

typedef struct {
    int seed, first, cases;
    char *root, *study, *folder;
    char **names;
    gboolean list;
} Settings;

static void put_file(const char *path, const void *data, gsize size)
{
    FILE *file = fopen(path, "wbe");
    g_assert_nonnull(file);
    g_assert_cmpuint(fwrite(data, 1, size, file), ==, size);
    fclose(file);
}

static void run_target(const FuzzTarget *target, const Settings *settings)
{
    g_autofree char *path = g_strdup_printf("%s/%s.%s", settings->folder, target->name, target->extension);
    g_autofree char *command_path = g_strdup_printf("%s/%s.repeat", settings->folder, target->name);
    const int cases = (settings->cases + target->cost - 1) / target->cost;
    int accepted = 0;
    if (!target->seeds->len)
        g_error("%s has no seeds", target->name);
    for (int number = settings->first; number < settings->first + cases; number++) {
        const guint32 key[] = {settings->seed, g_str_hash(target->name), number};
        g_autoptr(GRand) random = g_rand_new_with_seed_array(key, G_N_ELEMENTS(key));
        g_autoptr(GBytes) bytes = fuzz_mutate(target->seeds, random);
        g_autoptr(GString) notes = g_string_new(NULL);
        g_autofree char *command =
            g_strdup_printf("--seed %d --first %d --cases 1 %s\n", settings->seed, number, target->name);
        put_file(path, g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes));
        put_file(command_path, command, strlen(command));
        alarm(HANG_SECONDS);
        accepted += target->run(target, &(MeloImport){path, bytes, NULL, notes}, random);
        alarm(0);
    }
    g_unlink(path);
    g_unlink(command_path);
    g_print("%s: %d cases, %d accepted\n", target->name, cases, accepted);
}

static int run(const Settings *settings)
{
    g_autoptr(GArray) targets = fuzz_targets_new(settings->root ? settings->root : ".", settings->study);
    guint ran = 0;
    for (guint i = 0; i < targets->len; i++) {
        const FuzzTarget *target = &g_array_index(targets, FuzzTarget, i);
        if (settings->names && !g_strv_contains((const char *const *)settings->names, target->name))
            continue;
        ran++;
        if (settings->list)
            g_print("%s\n", target->name);
        else
            run_target(target, settings);
    }
    if (!settings->names || ran == g_strv_length(settings->names))
        return 0;
    g_printerr("There is no such target; see --list\n");
    return 2;
}

int main(int argc, char **argv)
{
    Settings settings = {.seed = 1, .cases = 1000};
    const GOptionEntry entries[] = {
        {"seed", 0, 0, G_OPTION_ARG_INT, &settings.seed, "Chooses the changes [1]", "N"},
        {"cases", 0, 0, G_OPTION_ARG_INT, &settings.cases,
         "For each target; fewer for those that analyse sound [1000]", "N"},
        {"first", 0, 0, G_OPTION_ARG_INT, &settings.first, "The number of the first case [0]", "N"},
        {"root", 0, 0, G_OPTION_ARG_FILENAME, &settings.root, "The checkout [.]", "FOLDER"},
        {"study", 0, 0, G_OPTION_ARG_FILENAME, &settings.study, "More files to start from", "FOLDER"},
        {"keep", 0, 0, G_OPTION_ARG_FILENAME, &settings.folder, "Where a failing case is left [.]", "FOLDER"},
        {"list", 0, 0, G_OPTION_ARG_NONE, &settings.list, "Name the targets"},
        {G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_STRING_ARRAY, &settings.names, NULL, "[TARGET...]"},
        {NULL}};
    g_autoptr(GOptionContext) context = g_option_context_new(NULL);
    g_autoptr(GError) error = NULL;
    g_option_context_add_main_entries(context, entries, NULL);
    if (!g_option_context_parse(context, &argc, &argv, &error)) {
        g_printerr("%s\n", error->message);
        return 2;
    }
    g_log_set_always_fatal(G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING);
    if (!settings.folder)
        settings.folder = g_strdup(".");
    const int status = run(&settings);
    g_free(settings.root);
    g_free(settings.study);
    g_free(settings.folder);
    g_strfreev(settings.names);
    return status;
}
