#include "formats/examples.h"

#include "base/paths.h"
#include "formats/opened.h"

static void clear_example(gpointer data)
{
    const MeloExample *example = data;
    if (example->source)
        melo_source_unref((MeloSource *)example->source);
    melo_document_unref((MeloDocument *)example->document);
}

GArray *melo_examples_new(void)
{
    GArray *examples = g_array_new(FALSE, TRUE, sizeof(MeloExample));
    g_array_set_clear_func(examples, clear_example);
    return examples;
}

static char *beside(const char *path, const char *extension)
{
    const gsize stem = g_str_has_suffix(path, ".f0.csv") ? strlen(path) - strlen(".f0.csv")
                                                         : (gsize)(strrchr(path, '.') - path);
    g_autofree char *lower = g_strdup_printf("%.*s.%s", (int)stem, path, extension);
    if (g_file_test(lower, G_FILE_TEST_EXISTS))
        return g_steal_pointer(&lower);
    for (char *c = lower + stem; *c; c++)
        *c = g_ascii_toupper(*c);
    return g_file_test(lower, G_FILE_TEST_EXISTS) ? g_steal_pointer(&lower) : NULL;
}

static bool add_file(GArray *examples, const char *path, MeloProgress *progress, GError **error)
{
    const bool is_project = melo_path_has_extension(path, MELO_PROJECT_EXTENSION);
    if (!is_project && !melo_path_is_recording(path) && !melo_path_has_extension(path, "csv"))
        return true;
    g_autofree char *project = is_project ? NULL : beside(path, MELO_PROJECT_EXTENSION);
    g_autofree char *labels = is_project ? NULL : beside(path, "txt");
    if (!is_project && (project || !labels))
        return true;
    g_autoptr(MeloOpened) opened = melo_open(path, NULL, progress, error);
    if (!opened)
        return false;
    if (labels) {
        g_autoptr(MeloDocument) labelled = melo_format_read(labels, NULL, NULL, error);
        if (!labelled)
            return false;
        const MeloCurve *pitch = melo_document_curve(opened->document, MELO_PITCH_CURVE);
        if (pitch)
            melo_document_set_curve(labelled, pitch);
        melo_document_unref(opened->document);
        opened->document = g_steal_pointer(&labelled);
    }
    if (!opened->source && !melo_document_curve(opened->document, MELO_PITCH_CURVE))
        return melo_fail_file(error, MELO_ERROR_FILE, path, _("its recording cannot be found"));
    const MeloExample example = {melo_intern(path), g_steal_pointer(&opened->source),
                                 melo_document_ref(opened->document)};
    g_array_append_val(examples, example);
    return true;
}

bool melo_examples_add_folder(GArray *examples, const char *folder, MeloProgress *progress, GError **error)
{
    g_auto(GStrv) paths = melo_files_below(folder, error);
    for (char **path = paths; path && *path; path++)
        if (!melo_progress_check(progress, error) || !add_file(examples, *path, progress, error))
            return false;
    return paths != NULL;
}
