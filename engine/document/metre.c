#include "document/metre.h"

#include "base/detail.h"
#include "base/paths.h"
#include "base/text.h"

typedef struct {
    GPtrArray *listed;
    GHashTable *by_name;
    GString *faults;
    GMutex lock;
} Catalogue;

static bool parse_count(const char *text, int most, int *count)
{
    g_autofree char *trimmed = g_strstrip(g_strdup(text));
    guint64 value;
    if (!g_ascii_string_to_unsigned(trimmed, 10, 1, most, &value, NULL))
        return false;
    *count = (int)value;
    return true;
}

static bool parse_divisions(const char *text, MeloMetre *metre)
{
    g_auto(GStrv) parts = g_strsplit_set(text, "+;,", -1);
    for (char **part = parts; *part; part++) {
        if (!**part && !part[1] && part != parts)
            break;
        int *division = &metre->divisions[metre->division_count];
        if (metre->division_count == MELO_MAX_DIVISIONS ||
            !parse_count(*part, MELO_MAX_CYCLE_BEATS, division))
            return false;
        metre->marks[metre->division_count++] = "";
        metre->beats += *division;
    }
    return metre->beats > 0 && metre->beats <= MELO_MAX_CYCLE_BEATS;
}

static MeloMetre *metre_new(const char *id)
{
    const MeloMetre plain = {.id = melo_intern(id),
                             .name = melo_intern(id),
                             .tradition = "",
                             .subdivision = 2,
                             .written_unit = 4,
                             .detail = ""};
    return g_memdup2(&plain, sizeof plain);
}

static MeloMetre *spell_out(const char *text)
{
    g_autofree MeloMetre *metre = metre_new(text);
    g_auto(GStrv) halves = g_strsplit(text, "/", 2);
    if (!halves[0] || !parse_divisions(halves[0], metre))
        return NULL;
    if (halves[1] && (!parse_count(halves[1], 32, &metre->written_unit) ||
                      (metre->written_unit & (metre->written_unit - 1))))
        return NULL;
    if (!halves[1] && metre->division_count > 1)
        metre->written_unit = 8;
    /* A compound signature such as 6/8 is felt in dotted beats. */
    if (metre->division_count == 1 && metre->written_unit >= 8 && metre->beats > 3 && metre->beats % 3 == 0) {
        metre->beats = metre->divisions[0] = metre->beats / 3;
        metre->subdivision = 3;
        metre->written_unit /= 2;
    }
    return g_steal_pointer(&metre);
}

static bool apply_key(MeloMetre *metre, const char *key, const char *value)
{
    if (g_str_equal(key, "subdivision"))
        return parse_count(value, 9, &metre->subdivision);
    if (g_str_equal(key, "unit"))
        return parse_count(value, 32, &metre->written_unit) &&
               !(metre->written_unit & (metre->written_unit - 1));
    if (g_str_equal(key, "divisions"))
        return metre->division_count == 0 && parse_divisions(value, metre);
    if (g_str_equal(key, "name"))
        metre->name = melo_intern(value);
    else if (g_str_equal(key, "tradition"))
        metre->tradition = melo_intern(value);
    else if (g_str_equal(key, "swung"))
        metre->swung = g_ascii_strcasecmp(value, "true") == 0;
    else
        metre->detail = melo_detail_set(metre->detail, key, value);
    return true;
}

/* Returns the key at fault, or NULL. */
static const char *read_group(GKeyFile *file, const char *group, MeloMetre *metre)
{
    g_auto(GStrv) keys = g_key_file_get_keys(file, group, NULL, NULL);
    for (char **key = keys; *key; key++) {
        g_autofree char *value = g_key_file_get_value(file, group, *key, NULL);
        g_autofree char *lower = g_ascii_strdown(*key, -1);
        if (!apply_key(metre, lower, g_strstrip(value)))
            return melo_intern(*key);
    }
    const char *marks = melo_detail_get(metre->detail, "marks");
    g_auto(GStrv) signs = g_strsplit(marks ? marks : "", ";", -1);
    for (int i = 0; i < metre->division_count && signs[i]; i++)
        metre->marks[i] = melo_intern(g_strstrip(signs[i]));
    return metre->beats ? NULL : "divisions";
}

static void enter(Catalogue *catalogue, MeloMetre *metre)
{
    guint index;
    for (index = 0; index < catalogue->listed->len; index++)
        if (((const MeloMetre *)catalogue->listed->pdata[index])->id == metre->id)
            break;
    /* A user's metre takes the place of the shipped one of its id, under all that one's names. */
    if (index < catalogue->listed->len) {
        g_autofree MeloMetre *old = catalogue->listed->pdata[index];
        *old = *metre;
        g_free(metre);
        metre = g_steal_pointer(&old);
    } else {
        g_ptr_array_add(catalogue->listed, metre);
    }
    const char *aliases = melo_detail_get(metre->detail, "aliases");
    g_autofree char *joined = g_strjoin(";", metre->id, metre->name, aliases, NULL);
    g_auto(GStrv) names = g_strsplit(joined, ";", -1);
    for (char **name = names; *name; name++)
        if (**name)
            g_hash_table_insert(catalogue->by_name, melo_text_fold(*name), metre);
}

static void load_file(Catalogue *catalogue, const char *path)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GKeyFile) file = g_key_file_new();
    g_autofree char *text = melo_text_load(path, &error);
    if (!text || !g_key_file_load_from_data(file, text, -1, G_KEY_FILE_NONE, &error)) {
        g_string_append_printf(catalogue->faults, "%s%s%s\n", text ? path : "", text ? ": " : "",
                               error->message);
        return;
    }
    g_auto(GStrv) groups = g_key_file_get_groups(file, NULL);
    for (char **group = groups; *group; group++) {
        g_autofree MeloMetre *metre = metre_new(*group);
        const char *fault = read_group(file, *group, metre);
        if (fault)
            g_string_append_printf(catalogue->faults, _("%s: “%s” of [%s] is missing or wrong\n"), path,
                                   fault, *group);
        else
            enter(catalogue, g_steal_pointer(&metre));
    }
}

static Catalogue *get_catalogue(void)
{
    static Catalogue catalogue;
    static gsize loaded;
    if (g_once_init_enter(&loaded)) {
        catalogue.listed = g_ptr_array_new();
        catalogue.by_name = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
        catalogue.faults = g_string_new(NULL);
        g_auto(GStrv) paths = melo_data_files("metres", ".ini");
        for (char **path = paths; *path; path++)
            load_file(&catalogue, *path);
        g_once_init_leave(&loaded, 1);
    }
    return &catalogue;
}

const MeloMetre *melo_metre_find(const char *text)
{
    if (melo_is_blank(text))
        return NULL;
    Catalogue *catalogue = get_catalogue();
    g_autofree char *key = melo_text_fold(text);
    g_mutex_lock(&catalogue->lock);
    MeloMetre *metre = g_hash_table_lookup(catalogue->by_name, key);
    if (!metre && !strpbrk(text, ".,-") && (metre = spell_out(key)))
        g_hash_table_insert(catalogue->by_name, g_steal_pointer(&key), metre);
    g_mutex_unlock(&catalogue->lock);
    return metre;
}

const MeloMetre *melo_metre_at(guint index)
{
    const GPtrArray *listed = get_catalogue()->listed;
    return index < listed->len ? listed->pdata[index] : NULL;
}

const char *melo_metre_faults(void)
{
    const GString *faults = get_catalogue()->faults;
    return faults->len ? faults->str : NULL;
}

int melo_metre_division_at(const MeloMetre *metre, int beat)
{
    for (int i = 0, start = 0; i < metre->division_count; start += metre->divisions[i++])
        if (start == beat)
            return i;
    return -1;
}

const char *melo_metre_divisions_text(const MeloMetre *metre)
{
    g_autoptr(GString) text = g_string_new(NULL);
    for (int i = 0; i < metre->division_count; i++)
        g_string_append_printf(text, "%s%d", i ? "+" : "", metre->divisions[i]);
    return melo_intern(text->str);
}
