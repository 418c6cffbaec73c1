#include "batch.h"

#include "base/files.h"
#include "base/text.h"

#include <glib/gstdio.h>

bool melo_cli_is_batch_option(const char *id)
{
    return g_strv_contains(
        (const char *[]){"output", "jobs", "part", "resume", "force", "format", "tier", NULL}, id);
}

static char *record_path(const char *output)
{
    g_autofree char *folder = g_path_get_dirname(output), *name = g_path_get_basename(output);
    return g_strdup_printf("%s/.%s.done", folder, name);
}

static void add_file(GString *text, const char *path)
{
    GStatBuf status;
    if (g_stat(path, &status) == 0)
        g_string_append_printf(text, " %lld@%lld.%ld", (long long)status.st_size,
                               (long long)status.st_mtim.tv_sec, status.st_mtim.tv_nsec);
}

static char *record_text(const MeloArguments *arguments, const char *input, const char *output)
{
    g_autoptr(GPtrArray) options = g_ptr_array_new_with_free_func(g_free);
    const char *cursor = arguments->values, *id, *value;
    while (melo_detail_next(&cursor, &id, &value)) {
        if (melo_cli_is_batch_option(id))
            continue;
        GString *line = g_string_new(NULL);
        g_string_printf(line, "\n%s=%s", id, value);
        /* A model or a label file counts by its content too. */
        if (g_file_test(value, G_FILE_TEST_IS_REGULAR))
            add_file(line, value);
        g_ptr_array_add(options, g_string_free(line, FALSE));
    }
    for (guint i = 0; i < arguments->tiers->len; i++)
        g_ptr_array_add(options, g_strconcat("\ntier=", arguments->tiers->pdata[i], NULL));
    g_ptr_array_sort(options, melo_text_order);
    const char *format_name = melo_cli_value(arguments, "format");
    const MeloFormat *format = format_name ? melo_format_find(format_name) : melo_format_for_output(output);
    GString *text = g_string_new(NULL);
    g_string_printf(text, "melograph %s %s", MELO_VERSION, format ? format->id : "");
    add_file(text, input);
    for (guint i = 0; i < options->len; i++)
        g_string_append(text, options->pdata[i]);
    return g_string_free(text, FALSE);
}

bool melo_cli_is_done(const MeloArguments *arguments, const char *input, const char *output)
{
    g_autofree char *path = record_path(output), *wanted = record_text(arguments, input, output),
                    *found = NULL;
    return g_file_test(output, G_FILE_TEST_EXISTS) && g_file_get_contents(path, &found, NULL, NULL) &&
           g_str_equal(found, wanted);
}

void melo_cli_mark_done(const MeloArguments *arguments, const char *input, const char *output)
{
    g_autofree char *path = record_path(output), *text = record_text(arguments, input, output);
    /* A single run leaves no hidden file, but must not leave a stale one either. */
    if (melo_cli_flag(arguments, "resume"))
        melo_file_save(path, text, strlen(text), NULL);
    else
        g_unlink(path);
}
