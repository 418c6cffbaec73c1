#include "base/paths.h"

#include "base/text.h"

#include <dlfcn.h>
#include <errno.h>
#include <glib/gstdio.h>

typedef struct {
    char *data;
    char *locale;
} Folders;

static void find_folders(Folders *folders)
{
    static const char inside_library = 0;
    Dl_info library;
    g_autofree char *home = g_path_get_dirname(dladdr(&inside_library, &library) ? library.dli_fname : "/");
    g_autofree char *marker = g_build_filename(home, "uninstalled", NULL);
    if (g_file_get_contents(marker, &folders->data, NULL, NULL)) {
        g_strchomp(folders->data);
        folders->locale = g_build_filename(home, "..", "po", NULL);
        return;
    }
    /* An installed tree may have been moved or staged, so look beside the library first. */
    static const char *const shares[] = {"../share", "../../share"};
    for (gsize i = 0; i < G_N_ELEMENTS(shares); i++) {
        g_autofree char *metres = g_build_filename(home, shares[i], "melograph", "metres", NULL);
        if (g_file_test(metres, G_FILE_TEST_IS_DIR)) {
            folders->data = g_path_get_dirname(metres);
            folders->locale = g_build_filename(home, shares[i], "locale", NULL);
            return;
        }
    }
    *folders = (Folders){g_strdup(MELO_DATA_DIR), g_strdup(MELO_LOCALE_DIR)};
}

static const Folders *get_folders(void)
{
    static Folders folders;
    static gsize found;
    if (g_once_init_enter(&found)) {
        find_folders(&folders);
        g_once_init_leave(&found, 1);
    }
    return &folders;
}

const char *melo_locale_dir(void)
{
    return get_folders()->locale;
}

char *melo_data_path(const char *relative)
{
    return g_build_filename(get_folders()->data, relative, NULL);
}

char *melo_user_data_path(const char *relative)
{
    return g_build_filename(g_get_user_data_dir(), "melograph", relative, NULL);
}

static void add_files(GPtrArray *all, const char *folder, const char *suffix)
{
    g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);
    GPtrArray *found = g_ptr_array_new();
    for (const char *name; dir && (name = g_dir_read_name(dir));)
        if (g_str_has_suffix(name, suffix))
            g_ptr_array_add(found, g_build_filename(folder, name, NULL));
    g_ptr_array_sort(found, melo_text_order);
    g_ptr_array_extend_and_steal(all, found);
}

GStrv melo_data_files(const char *folder, const char *suffix)
{
    GPtrArray *all = g_ptr_array_new();
    g_autofree char *shipped = melo_data_path(folder);
    g_autofree char *own = melo_user_data_path(folder);
    add_files(all, shipped, suffix);
    add_files(all, own, suffix);
    g_ptr_array_add(all, NULL);
    return (GStrv)g_ptr_array_free(all, FALSE);
}

bool melo_path_has_extension(const char *path, const char *extension)
{
    const gsize length = strlen(path), tail = strlen(extension);
    return length > tail && path[length - tail - 1] == '.' &&
           g_ascii_strcasecmp(path + length - tail, extension) == 0;
}

char *melo_path_stem(const char *path)
{
    char *name = g_filename_display_basename(path);
    char *dot = strrchr(name, '.');
    if (dot && dot != name)
        *dot = '\0';
    return name;
}

char *melo_path_relative(const char *path, const char *folder)
{
    g_autoptr(GFile) target = g_file_new_for_path(path);
    g_autoptr(GFile) base = g_file_new_for_path(folder);
    g_autoptr(GString) way = g_string_new(NULL);
    while (base) {
        g_autofree char *below = g_file_get_relative_path(base, target);
        if (below)
            return g_strconcat(way->str, below, NULL);
        g_string_append(way, "../");
        GFile *parent = g_file_get_parent(base);
        g_object_unref(base);
        base = parent;
    }
    return g_strdup(path);
}

bool melo_path_same_file(const char *a, const char *b)
{
    GStatBuf first, second;
    return a && b && g_stat(a, &first) == 0 && g_stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

static bool add_files_below(GPtrArray *files, const char *folder, GError **error)
{
    g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);
    if (!dir)
        return melo_fail_file(error, MELO_ERROR_FILE, folder, "%s", g_strerror(errno));
    for (const char *name; (name = g_dir_read_name(dir));) {
        g_autofree char *path = g_build_filename(folder, name, NULL);
        if (name[0] == '.')
            continue;
        if (!g_file_test(path, G_FILE_TEST_IS_DIR))
            g_ptr_array_add(files, g_steal_pointer(&path));
        else if (!g_file_test(path, G_FILE_TEST_IS_SYMLINK) && !add_files_below(files, path, error))
            return false;
    }
    return true;
}

GStrv melo_files_below(const char *folder, GError **error)
{
    g_autoptr(GPtrArray) files = g_ptr_array_new_with_free_func(g_free);
    if (!add_files_below(files, folder, error))
        return NULL;
    g_ptr_array_sort(files, melo_text_order);
    g_ptr_array_add(files, NULL);
    return (GStrv)g_ptr_array_free(g_steal_pointer(&files), FALSE);
}
