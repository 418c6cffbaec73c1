#include "batch.h"

#include "base/paths.h"

#include <glib/gstdio.h>
#include <unistd.h>

typedef struct {
    char *input, *output, *failure;
} Item;

typedef struct {
    const MeloArguments *arguments;
    GArray *items;
    guint jobs;
    GMutex lock;
    guint finished, skipped;
    char *usage_error;
} Batch;

static void clear_item(gpointer data)
{
    Item *item = data;
    g_free(item->input);
    g_free(item->output);
    g_free(item->failure);
}

static bool lies_in(const char *path, const char *folder)
{
    return g_str_equal(folder, "/") ||
           (g_str_has_prefix(path, folder) && (path[strlen(folder)] == '/' || !path[strlen(folder)]));
}

/* Gathers the recordings, and returns the deepest folder that holds every input. */
static char *gather(Batch *batch, GError **error)
{
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autofree char *root = NULL;
    for (guint i = 0; i < batch->arguments->inputs->len; i++) {
        g_autofree char *path = g_canonicalize_filename(melo_cli_input(batch->arguments, i), NULL);
        const bool is_folder = g_file_test(path, G_FILE_TEST_IS_DIR);
        g_auto(GStrv) files = is_folder ? melo_files_below(path, error) : g_strdupv((char *[]){path, NULL});
        if (!files)
            return NULL;
        for (char **file = files; *file; file++)
            if ((!is_folder || melo_path_is_recording(*file)) && g_hash_table_add(seen, g_strdup(*file)))
                g_array_append_vals(batch->items, &(Item){g_strdup(*file)}, 1);
        if (!root)
            root = is_folder ? g_strdup(path) : g_path_get_dirname(path);
        while (!lies_in(path, root)) {
            char *above = g_path_get_dirname(root);
            g_free(root);
            root = above;
        }
    }
    return g_steal_pointer(&root);
}

static char *without_extension(const char *path)
{
    const char *dot = strrchr(path, '.');
    return dot && dot > strrchr(path, '/') + 1 ? g_strndup(path, dot - path) : g_strdup(path);
}

/* Recordings that differ only in their extension keep it in the output's name. */
static void name_outputs(Batch *batch, const char *root, const char *folder, const char *extension)
{
    g_autoptr(GHashTable) uses = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (guint i = 0; i < batch->items->len; i++) {
        char *stem = without_extension(g_array_index(batch->items, Item, i).input);
        g_hash_table_insert(uses, stem,
                            GUINT_TO_POINTER(GPOINTER_TO_UINT(g_hash_table_lookup(uses, stem)) + 1));
    }
    for (guint i = 0; i < batch->items->len; i++) {
        Item *item = &g_array_index(batch->items, Item, i);
        g_autofree char *stem = without_extension(item->input);
        g_autofree char *name = g_strconcat(
            (GPOINTER_TO_UINT(g_hash_table_lookup(uses, stem)) > 1 ? item->input : stem) + strlen(root), ".",
            extension, NULL);
        item->output = g_build_filename(folder, name, NULL);
    }
}

static bool keep_part(Batch *batch, GError **error)
{
    const char *text = melo_cli_value(batch->arguments, "part");
    g_auto(GStrv) halves = g_strsplit(text ? text : "1/1", "/", 2);
    guint64 part, parts;
    if (g_strv_length(halves) != 2 || !g_ascii_string_to_unsigned(halves[1], 10, 1, G_MAXINT, &parts, NULL) ||
        !g_ascii_string_to_unsigned(halves[0], 10, 1, parts, &part, NULL))
        return melo_fail(error, MELO_ERROR_USAGE, _("“%s” is not a value for --part; give one such as 3/16"),
                         text);
    for (guint i = batch->items->len; i-- > 0;)
        if (i % parts != part - 1)
            g_array_remove_index(batch->items, i);
    return true;
}

static GStrv command_for(const Batch *batch, const Item *item)
{
    g_autoptr(GStrvBuilder) words = g_strv_builder_new();
    g_autofree char *program = g_file_read_link("/proc/self/exe", NULL);
    g_strv_builder_add_many(words, program ? program : "melograph-cli", "transcribe", item->input, "-o",
                            item->output, "--resume", NULL);
    const char *cursor = batch->arguments->values, *id, *value;
    while (melo_detail_next(&cursor, &id, &value))
        if (!melo_cli_is_batch_option(id) || g_str_equal(id, "force") || g_str_equal(id, "format"))
            g_strv_builder_add(words, melo_intern_printf("--%s=%s", id, value));
    for (guint i = 0; i < batch->arguments->tiers->len; i++)
        g_strv_builder_add_many(words, "--tier", batch->arguments->tiers->pdata[i], NULL);
    return g_strv_builder_end(words);
}

/* Returns the exit status, and what the process printed. */
static int transcribe(const Batch *batch, const Item *item, char **printed)
{
    g_autofree char *folder = g_path_get_dirname(item->output),
                    *threads = g_strdup_printf("%u", MAX(1, g_get_num_processors() / batch->jobs));
    g_auto(GStrv) command = command_for(batch, item),
                  environment = g_environ_setenv(g_get_environ(), "MELOGRAPH_THREADS", threads, FALSE);
    g_autoptr(GError) error = NULL;
    int status = 0;
    g_mkdir_with_parents(folder, 0777);
    /* Without its record the process does the work whether or not it was done before. */
    melo_cli_mark_done(&(MeloArguments){.tiers = batch->arguments->tiers}, item->input, item->output);
    if (g_spawn_sync(NULL, command, environment, G_SPAWN_SEARCH_PATH | G_SPAWN_STDOUT_TO_DEV_NULL, NULL, NULL,
                     NULL, printed, &status, &error) &&
        g_spawn_check_wait_status(status, &error))
        return 0;
    if (melo_is_blank(*printed)) {
        g_free(*printed);
        *printed = g_strdup_printf("%s: %s", item->input, error->message);
    }
    return error->domain == G_SPAWN_EXIT_ERROR ? error->code : 1;
}

static void work(gpointer data, gpointer shared)
{
    Item *item = data;
    Batch *batch = shared;
    g_autofree char *printed = NULL;
    if (g_atomic_pointer_get(&batch->usage_error))
        return;
    const bool skipped = melo_cli_flag(batch->arguments, "resume") &&
                         melo_cli_is_done(batch->arguments, item->input, item->output);
    const int status = skipped ? 0 : transcribe(batch, item, &printed);
    const char *message = printed && g_str_has_prefix(printed, "melograph-cli: ")
                              ? printed + strlen("melograph-cli: ")
                              : printed;
    g_mutex_lock(&batch->lock);
    if (status == 2 && !batch->usage_error)
        g_atomic_pointer_set(&batch->usage_error, g_strchomp(g_strdup(message)));
    if (status)
        item->failure = g_strchomp(g_strdup(message));
    else if (printed)
        g_printerr("%s", printed);
    batch->skipped += skipped;
    melo_progress_report(batch->arguments->progress, (double)++batch->finished / batch->items->len);
    if (isatty(STDERR_FILENO) && !skipped)
        g_printerr("[%u/%u] %s\n", batch->finished, batch->items->len, item->input);
    g_mutex_unlock(&batch->lock);
}

static bool report(const Batch *batch, GError **error)
{
    g_autoptr(GString) failures = g_string_new(NULL);
    guint failed = 0;
    for (guint i = 0; i < batch->items->len; i++) {
        const Item *item = &g_array_index(batch->items, Item, i);
        if (item->failure)
            g_string_append_printf(failures, "\n  %s", item->failure);
        failed += item->failure != NULL;
    }
    if (batch->usage_error)
        return melo_fail(error, MELO_ERROR_USAGE, "%s", batch->usage_error);
    g_print(_("%u transcribed, %u already done, %u failed\n"), batch->items->len - failed - batch->skipped,
            batch->skipped, failed);
    return !failed || melo_fail(error, MELO_ERROR_INVALID, "%s%s", _("These failed:"), failures->str);
}

bool melo_cli_run_batch(const MeloArguments *arguments, GError **error)
{
    const char *folder = melo_cli_value(arguments, "output");
    const MeloFormat *format = melo_cli_value(arguments, "format")
                                   ? melo_cli_output_format(arguments, "", error)
                                   : melo_format_find(MELO_PROJECT_EXTENSION);
    g_autoptr(GArray) items = g_array_new(FALSE, TRUE, sizeof(Item));
    g_array_set_clear_func(items, clear_item);
    Batch batch = {arguments, items,
                   (guint)melo_detail_get_number(arguments->values, "jobs", g_get_num_processors())};
    g_autofree char *root = format ? gather(&batch, error) : NULL;
    if (!root)
        return false;
    if (!items->len)
        return melo_fail_file(error, MELO_ERROR_INVALID, root, _("there are no recordings in this folder"));
    const char *name = melo_cli_value(arguments, "format");
    const bool names_extension =
        name && melo_format_has_extension(format, melo_intern_printf("file.%s", name));
    name_outputs(&batch, root, folder,
                 names_extension && g_ascii_strcasecmp(name, melo_format_extension(format)) != 0
                     ? name
                     : melo_format_extension(format));
    if (!keep_part(&batch, error))
        return false;
    if (g_mkdir_with_parents(folder, 0777) != 0 || g_access(folder, W_OK) != 0)
        return melo_fail_file(error, MELO_ERROR_FILE, folder,
                              _("this cannot be the folder for the results (%s)"), g_strerror(errno));
    batch.jobs = CLAMP(batch.jobs, 1, MAX(1, items->len));
    GThreadPool *pool = g_thread_pool_new(work, &batch, (int)batch.jobs, FALSE, NULL);
    for (guint i = 0; i < items->len; i++)
        g_thread_pool_push(pool, &g_array_index(items, Item, i), NULL);
    g_thread_pool_free(pool, FALSE, TRUE);
    const bool all_done = report(&batch, error);
    g_free(batch.usage_error);
    return all_done;
}
