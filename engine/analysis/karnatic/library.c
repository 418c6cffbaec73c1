#include "analysis/karnatic/library.h"

#include "base/files.h"
#include "base/paths.h"
#include "base/text.h"

#include <jansson.h>

#define FORMAT "melograph-gamakas"
#define FILE_NAME "models/karnatic-gamakas.json"
#define GREATEST_VALUE 1e7

enum {
    VERSION = 1,
    SUCCESSION_COUNT = sizeof(MeloSuccessions) / sizeof(float)
};

static void free_shelf(gpointer data)
{
    g_array_unref(((MeloShelf *)data)->forms);
    g_free(data);
}

MeloLibrary *melo_library_new(void)
{
    MeloLibrary *library = g_new0(MeloLibrary, 1);
    library->shelves = g_ptr_array_new_with_free_func(free_shelf);
    return library;
}

void melo_library_free(MeloLibrary *library)
{
    g_ptr_array_unref(library->shelves);
    g_free(library);
}

static MeloShelf *find_shelf(const MeloLibrary *library, const char *raga_id)
{
    for (guint i = 0; i < library->shelves->len; i++)
        if (g_str_equal(((MeloShelf *)library->shelves->pdata[i])->raga_id, raga_id))
            return library->shelves->pdata[i];
    return NULL;
}

const MeloShelf *melo_library_shelf(const MeloLibrary *library, const MeloRaga *raga)
{
    return find_shelf(library, raga->id);
}

MeloShelf *melo_library_change_shelf(MeloLibrary *library, const char *raga_id)
{
    MeloShelf *shelf = find_shelf(library, raga_id);
    if (shelf)
        return shelf;
    shelf = g_new0(MeloShelf, 1);
    shelf->raga_id = melo_intern(raga_id);
    shelf->forms = g_array_new(FALSE, TRUE, sizeof(MeloForm));
    g_ptr_array_add(library->shelves, shelf);
    return shelf;
}

bool melo_library_add_form(MeloLibrary *library, const MeloRaga *raga, const MeloForm *form)
{
    GArray *forms = melo_library_change_shelf(library, raga->id)->forms;
    for (guint i = 0; i < forms->len; i++)
        if (g_array_index(forms, MeloForm, i).svara == form->svara &&
            melo_form_likeness(&g_array_index(forms, MeloForm, i), form) > 0.999f)
            return false;
    g_array_append_val(forms, *form);
    return true;
}

static bool read_numbers(const json_t *array, float *values, size_t count, double least)
{
    for (size_t i = 0; i < count; i++) {
        const json_t *item = json_array_get(array, i);
        if (!json_is_number(item) || json_number_value(item) < least ||
            json_number_value(item) > GREATEST_VALUE)
            return false;
        values[i] = (float)json_number_value(item);
    }
    return json_array_size(array) == count;
}

static bool read_shelf(const json_t *object, MeloShelf *shelf)
{
    const json_t *forms = json_object_get(object, "forms");
    for (size_t i = 0; i < json_array_size(forms); i++) {
        const json_t *item = json_array_get(forms, i);
        MeloForm form = {melo_raga_svara(NULL, json_string_value(json_object_get(item, "svara"))),
                         (float)MIN(json_number_value(json_object_get(item, "count")), GREATEST_VALUE)};
        if (form.svara == MELO_NO_SVARA || form.count <= 0 ||
            !read_numbers(json_object_get(item, "mean"), form.mean, MELO_FORM_FEATURES, -GREATEST_VALUE) ||
            !read_numbers(json_object_get(item, "variance"), form.variance, MELO_FORM_FEATURES, 0))
            return false;
        g_array_append_val(shelf->forms, form);
    }
    return json_is_array(forms) && read_numbers(json_object_get(object, "successions"),
                                                (float *)shelf->successions, SUCCESSION_COUNT, 0);
}

MeloLibrary *melo_library_load(const char *path, GError **error)
{
    g_autofree char *text = melo_text_load(path, error);
    if (!text)
        return NULL;
    json_auto_t *root = json_loads(text, 0, NULL);
    g_autoptr(MeloLibrary) library = melo_library_new();
    json_t *ragas = json_object_get(root, "ragas"), *onsets = json_object_get(root, "onsets"), *shelf;
    bool whole = g_strcmp0(json_string_value(json_object_get(root, "format")), FORMAT) == 0;
    if (whole && json_number_value(json_object_get(root, "version")) > VERSION) {
        melo_fail_file(error, MELO_ERROR_NEWER, path, _("a newer Melograph wrote this gamaka library"));
        return NULL;
    }
    library->has_onset_weights = onsets != NULL;
    whole = whole && json_is_object(ragas) &&
            (!onsets || read_numbers(onsets, library->onset_weights, MELO_ONSET_WEIGHTS, -GREATEST_VALUE));
    for (void *at = json_object_iter(ragas); whole && at; at = json_object_iter_next(ragas, at)) {
        shelf = json_object_iter_value(at);
        whole = read_shelf(shelf, melo_library_change_shelf(library, json_object_iter_key(at)));
    }
    if (whole)
        return g_steal_pointer(&library);
    melo_fail_file(error, MELO_ERROR_INVALID, path, _("it is not a gamaka library, or is damaged"));
    return NULL;
}

static json_t *numbers(const float *values, size_t count)
{
    json_t *array = json_array();
    for (size_t i = 0; i < count; i++)
        json_array_append_new(array, values[i] == floorf(values[i])
                                         ? json_integer((json_int_t)values[i])
                                         : json_real(round(values[i] * 1e4) / 1e4));
    return array;
}

bool melo_library_save(const MeloLibrary *library, const char *path, GError **error)
{
    json_t *ragas = json_object();
    json_auto_t *root = json_pack("{sssiso}", "format", FORMAT, "version", VERSION, "ragas", ragas);
    if (library->has_onset_weights)
        json_object_set_new(root, "onsets", numbers(library->onset_weights, MELO_ONSET_WEIGHTS));
    for (guint i = 0; i < library->shelves->len; i++) {
        const MeloShelf *shelf = library->shelves->pdata[i];
        json_t *forms = json_array();
        for (guint j = 0; j < shelf->forms->len; j++) {
            const MeloForm *form = &g_array_index(shelf->forms, MeloForm, j);
            json_array_append_new(forms, json_pack("{sssfsoso}", "svara", melo_svara_name(form->svara),
                                                   "count", (double)form->count, "mean",
                                                   numbers(form->mean, MELO_FORM_FEATURES), "variance",
                                                   numbers(form->variance, MELO_FORM_FEATURES)));
        }
        json_object_set_new(ragas, shelf->raga_id,
                            json_pack("{soso}", "forms", forms, "successions",
                                      numbers((const float *)shelf->successions, SUCCESSION_COUNT)));
    }
    g_autofree char *text = json_dumps(root, JSON_COMPACT | JSON_REAL_PRECISION(7));
    return melo_file_save(path, text, strlen(text), error);
}

const MeloLibrary *melo_library_shipped(GError **error)
{
    static GMutex lock;
    static MeloLibrary *shipped;
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&lock);
    g_autofree char *path = melo_data_path(FILE_NAME);
    if (!shipped)
        shipped = melo_library_load(path, error);
    return shipped;
}

char *melo_library_user_path(void)
{
    return melo_user_data_path(FILE_NAME);
}

MeloLibrary *melo_library_open(const char *path, GError **error)
{
    if (!melo_is_blank(path))
        return melo_library_load(path, error);
    g_autofree char *own = melo_library_user_path();
    return g_file_test(own, G_FILE_TEST_EXISTS) ? melo_library_load(own, error) : melo_library_new();
}
