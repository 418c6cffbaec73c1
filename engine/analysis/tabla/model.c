#include "analysis/tabla/model.h"

#include "analysis/tabla/bols.h"
#include "base/files.h"
#include "base/text.h"

#include <jansson.h>

#define FORMAT "melograph-model"
/* No fitted value comes near this, and sums of squares of it stay finite. */
#define LARGEST_VALUE 1e12

enum {
    VERSION = 1
};

int melo_stroke_names_index(MeloStrokeNames *names, const char *name)
{
    for (int i = 0; i < names->count; i++)
        if (g_ascii_strcasecmp(names->names[i], name) == 0)
            return i;
    if (names->count == MELO_MOST_STROKE_NAMES)
        return -1;
    names->names[names->count] = melo_intern(name);
    return names->count++;
}

MeloStrokeModel *melo_stroke_model_new(const MeloStrokeNames *names)
{
    MeloStrokeModel *model = g_new(MeloStrokeModel, 1);
    *model = (MeloStrokeModel){
        "", *names, g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)g_array_unref)};
    return model;
}

void melo_stroke_model_free(MeloStrokeModel *model)
{
    g_hash_table_unref(model->tables);
    g_free(model);
}

float *melo_stroke_model_add(MeloStrokeModel *model, const char *table, gsize size)
{
    GArray *values = g_array_set_size(g_array_new(TRUE, TRUE, sizeof(float)), size);
    g_hash_table_insert(model->tables, g_strdup(table), values);
    return &g_array_index(values, float, 0);
}

gsize melo_stroke_model_size(const MeloStrokeModel *model, const char *table)
{
    const GArray *values = g_hash_table_lookup(model->tables, table);
    return values ? values->len : 0;
}

const float *melo_stroke_model_table(const MeloStrokeModel *model, const char *table, gsize size,
                                     GError **error)
{
    const GArray *values = g_hash_table_lookup(model->tables, table);
    if (values && size && values->len == size)
        return &g_array_index(values, float, 0);
    if (error && !*error)
        melo_fail_file(error, MELO_ERROR_INVALID, model->path, _("the model is damaged"));
    return NULL;
}

static bool read_content(MeloStrokeModel *model, json_t *root)
{
    const char *key;
    size_t i;
    json_t *table, *value;
    json_array_foreach(json_object_get(root, "names"), i, value)
    {
        if (melo_is_blank(json_string_value(value)) ||
            melo_stroke_names_index(&model->names, json_string_value(value)) != (int)i)
            return false;
    }
    json_object_foreach(json_object_get(root, "tables"), key, table)
    {
        float *values = melo_stroke_model_add(model, key, json_array_size(table));
        json_array_foreach(table, i, value)
        {
            if (!json_is_number(value) || fabs(json_number_value(value)) > LARGEST_VALUE)
                return false;
            values[i] = json_number_value(value);
        }
    }
    return model->names.count >= 2;
}

MeloStrokeModel *melo_stroke_model_load(const char *path, GError **error)
{
    g_autoptr(GBytes) bytes = melo_file_load(path, error);
    if (!bytes)
        return NULL;
    g_autofree char *text = melo_text_decode(bytes, path, NULL);
    json_auto_t *root = text ? json_loads(text, 0, NULL) : NULL;
    g_autoptr(MeloStrokeModel) model = melo_stroke_model_new(&(MeloStrokeNames){0});
    model->path = melo_intern(path);
    const char *profile = json_string_value(json_object_get(root, "profile"));
    if (profile && !g_str_equal(profile, MELO_TABLA_PROFILE))
        melo_fail_file(error, MELO_ERROR_INVALID, path, _("it is a model for the %s profile, not for tabla"),
                       profile);
    else if (!profile || g_strcmp0(json_string_value(json_object_get(root, "format")), FORMAT) != 0)
        melo_fail_file(error, MELO_ERROR_INVALID, path, _("it is not a model for the tabla profile"));
    else if (json_number_value(json_object_get(root, "version")) > VERSION)
        melo_fail_file(error, MELO_ERROR_NEWER, path, _("a newer Melograph made this model"));
    else if (!read_content(model, root))
        melo_fail_file(error, MELO_ERROR_INVALID, path, _("the model is damaged"));
    else
        return g_steal_pointer(&model);
    return NULL;
}

bool melo_stroke_model_save(const MeloStrokeModel *model, const char *path, GError **error)
{
    json_t *names = json_array(), *tables = json_object();
    json_auto_t *root = json_pack("{ss si ss so so}", "format", FORMAT, "version", VERSION, "profile",
                                  MELO_TABLA_PROFILE, "names", names, "tables", tables);
    for (int i = 0; i < model->names.count; i++)
        json_array_append_new(names, json_string(model->names.names[i]));
    GHashTableIter each;
    gpointer key, table;
    for (g_hash_table_iter_init(&each, model->tables); g_hash_table_iter_next(&each, &key, &table);) {
        json_t *values = json_array();
        for (guint i = 0; i < ((GArray *)table)->len; i++) {
            const float value = g_array_index((GArray *)table, float, i);
            json_array_append_new(values,
                                  value == roundf(value) ? json_integer(llroundf(value)) : json_real(value));
        }
        json_object_set_new(tables, key, values);
    }
    char *text = json_dumps(root, JSON_COMPACT | JSON_SORT_KEYS | JSON_REAL_PRECISION(4));
    const bool saved = melo_file_save(path, text, strlen(text), error);
    free(text);
    return saved;
}

GArray *melo_lessons_choose(const MeloLessons *lessons, int names, gsize most)
{
    gsize counts[MELO_MOST_STROKE_NAMES] = {0}, quota = most;
    for (gsize i = 0; i < lessons->count; i++)
        if (lessons->labels[i] >= 0)
            counts[lessons->labels[i]]++;
    for (;; quota--) {
        gsize total = 0;
        for (int name = 0; name < names; name++)
            total += MIN(counts[name], quota);
        if (total <= most)
            break;
    }
    GArray *chosen = g_array_new(FALSE, FALSE, sizeof(gsize));
    for (int name = 0; name < names; name++)
        for (gsize i = 0, seen = 0; i < lessons->count; i++)
            if (lessons->labels[i] == name && seen++ * quota % counts[name] < quota)
                g_array_append_val(chosen, i);
    return chosen;
}
