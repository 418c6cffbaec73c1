#include "analysis/karnatic/raga.h"

#include "base/paths.h"
#include "base/text.h"

enum {
    NEAREST_NAMES = 3,
    LONGEST_NAME = 64,
    MELAKARTAS = 72
};

typedef struct {
    char *exact, *loose;
    const MeloRaga *raga;
} Name;

typedef struct {
    GPtrArray *ragas;
    GArray *names;
    GString *faults;
} Catalogue;

/* One spelling for those that romanisations confuse: Shankarabharanam, Sankaraabharana, Thodi, Reethigowla.
 */
static char *loosen(const char *folded)
{
    static const char *const swaps[][2] = {{"ee", "i"},  {"oo", "u"}, {"ow", "au"},
                                           {"ou", "au"}, {"w", "v"},  {"h", ""}};
    g_autoptr(GString) text = g_string_new(folded);
    for (gsize i = 0; i < G_N_ELEMENTS(swaps); i++)
        g_string_replace(text, swaps[i][0], swaps[i][1], 0);
    for (gsize i = text->len; i-- > 1;)
        if (text->str[i] == text->str[i - 1])
            g_string_erase(text, (gssize)i, 1);
    static const char *const endings[] = {"ragam", "raga", "am", "ai", "a"};
    for (gsize i = 0; i < G_N_ELEMENTS(endings); i++)
        if (text->len > strlen(endings[i]) + 1 && g_str_has_suffix(text->str, endings[i]))
            g_string_truncate(text, text->len - strlen(endings[i]));
    return g_strdup(text->str);
}

static bool read_scale(const char *text, MeloRaga *raga, guint *held)
{
    int last = -1;
    for (const char *c = text; *c; c++) {
        if (strchr(" \t,;'.-", *c))
            continue;
        const int letter = melo_letter_index((guchar)*c);
        const int svara = melo_svara_of(letter, g_ascii_isdigit(c[1]) ? *++c - '0' : 0);
        if (svara == MELO_NO_SVARA)
            return false;
        *held |= 1u << svara;
        if (last >= 0)
            raga->moves[last] |= 1u << letter;
        last = letter;
    }
    return last >= 0;
}

static MeloRaga *raga_new(const char *id, const char *name, const char *arohana, const char *avarohana)
{
    MeloRaga raga = {melo_intern(id), melo_intern(name), melo_intern(arohana), melo_intern(avarohana)};
    if (!read_scale(raga.arohana, &raga, &raga.ascending) ||
        !read_scale(raga.avarohana, &raga, &raga.descending))
        return NULL;
    for (int svara = 0; svara < MELO_SVARA_COUNT; svara++)
        if ((raga.ascending | raga.descending | 1) >> svara & 1)
            raga.svaras[raga.count++] = svara;
    return raga.count >= 3 ? g_memdup2(&raga, sizeof raga) : NULL;
}

static char *value_of(GKeyFile *file, const char *group, const char *wanted)
{
    g_auto(GStrv) keys = g_key_file_get_keys(file, group, NULL, NULL);
    for (char **key = keys; *key; key++)
        if (g_ascii_strcasecmp(*key, wanted) == 0)
            return g_strstrip(g_key_file_get_value(file, group, *key, NULL));
    return NULL;
}

static bool add_group(Catalogue *catalogue, GKeyFile *file, const char *group)
{
    g_autofree char *id = g_utf8_strdown(group, -1), *name = value_of(file, group, "name"),
                    *aliases = value_of(file, group, "aliases");
    g_autofree char *up = value_of(file, group, "arohana"), *down = value_of(file, group, "avarohana"),
                    *mela = value_of(file, group, "mela");
    MeloRaga *raga = raga_new(id, name ? name : group, up, down);
    if (!raga)
        return false;
    raga->mela = mela ? (int)CLAMP(g_ascii_strtoll(mela, NULL, 10), 0, MELAKARTAS) : 0;
    guint index = 0;
    while (index < catalogue->ragas->len && ((MeloRaga *)catalogue->ragas->pdata[index])->id != raga->id)
        index++;
    /* A user's raga takes the place of the shipped one of its id, under all that one's names. */
    if (index < catalogue->ragas->len) {
        *(MeloRaga *)catalogue->ragas->pdata[index] = *raga;
        g_free(raga);
        raga = catalogue->ragas->pdata[index];
    } else {
        g_ptr_array_add(catalogue->ragas, raga);
    }
    g_autofree char *joined = g_strjoin(";", raga->id, raga->name, aliases, NULL);
    g_auto(GStrv) spellings = g_strsplit(joined, ";", -1);
    for (char **spelling = spellings; *spelling; spelling++) {
        Name entry = {melo_text_fold(*spelling), NULL, raga};
        entry.loose = loosen(entry.exact);
        g_array_append_val(catalogue->names, entry);
    }
    return true;
}

static void add_file(Catalogue *catalogue, const char *path)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GKeyFile) file = g_key_file_new();
    g_autofree char *text = melo_text_load(path, &error);
    if (!text || !g_key_file_load_from_data(file, text, (gsize)-1, G_KEY_FILE_NONE, &error)) {
        g_string_append_printf(catalogue->faults, "%s: %s\n", path, error->message);
        return;
    }
    g_auto(GStrv) groups = g_key_file_get_groups(file, NULL);
    for (char **group = groups; *group; group++)
        if (!add_group(catalogue, file, *group)) {
            g_string_append_printf(catalogue->faults,
                                   _("%s: [%s] needs an arohana and an avarohana such as S R2 G3 P D2 S"),
                                   path, *group);
            g_string_append_c(catalogue->faults, '\n');
        }
}

static const Catalogue *catalogue(void)
{
    static Catalogue all;
    static gsize loaded;
    if (g_once_init_enter(&loaded)) {
        all = (Catalogue){g_ptr_array_new(), g_array_new(FALSE, FALSE, sizeof(Name)), g_string_new(NULL)};
        g_auto(GStrv) paths = melo_data_files("ragas", ".ini");
        for (char **path = paths; *path; path++)
            add_file(&all, *path);
        g_once_init_leave(&loaded, 1);
    }
    return &all;
}

const MeloRaga *melo_raga_at(guint index)
{
    return index < catalogue()->ragas->len ? catalogue()->ragas->pdata[index] : NULL;
}

const char *melo_raga_faults(void)
{
    return catalogue()->faults->len ? catalogue()->faults->str : NULL;
}

static int edit_distance(const char *a, const char *b)
{
    int row[LONGEST_NAME + 1];
    const int length = (int)MIN(strlen(b), LONGEST_NAME);
    for (int j = 0; j <= length; j++)
        row[j] = j;
    for (int i = 0; a[i] && i < LONGEST_NAME; i++) {
        int diagonal = row[0]++;
        for (int j = 1; j <= length; j++) {
            const int best = MIN(MIN(row[j], row[j - 1]) + 1, diagonal + (a[i] != b[j - 1]));
            diagonal = row[j];
            row[j] = best;
        }
    }
    return row[length];
}

/* The raga whose name is nearest, other than those already taken. */
static const MeloRaga *nearest(const char *exact, const char *loose, GPtrArray *taken, int *loose_distance)
{
    const MeloRaga *best = NULL;
    int least = G_MAXINT;
    for (guint i = 0; i < catalogue()->names->len; i++) {
        const Name *name = &g_array_index(catalogue()->names, Name, i);
        const int apart = edit_distance(loose, name->loose),
                  distance = apart * 2 * LONGEST_NAME + edit_distance(exact, name->exact);
        if (distance < least && !g_ptr_array_find(taken, name->raga, NULL)) {
            least = distance;
            best = name->raga;
            *loose_distance = apart;
        }
    }
    return best;
}

static const MeloRaga *spelt_out(const char *text)
{
    static GMutex lock;
    static GHashTable *known;
    g_autofree char *up = g_ascii_strup(text, -1);
    g_autofree MeloRaga *raga = raga_new(up, up, up, up);
    if (!raga)
        return NULL;
    for (int i = 0; i < raga->count; i++) {
        const int lower = melo_svara_letter(raga->svaras[i]),
                  upper = melo_svara_letter(raga->svaras[(i + 1) % raga->count]);
        raga->moves[lower] |= 1u << upper;
        raga->moves[upper] |= 1u << lower;
    }
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&lock);
    known = known ? known : g_hash_table_new(NULL, NULL);
    if (!g_hash_table_contains(known, raga->id))
        g_hash_table_insert(known, (gpointer)raga->id, g_memdup2(raga, sizeof *raga));
    return g_hash_table_lookup(known, raga->id);
}

static const MeloRaga *melakarta(const char *text)
{
    guint64 number;
    const MeloRaga *raga, *found = NULL;
    /* Janyas carry the same number, but only the parent goes straight up and down through seven svaras. */
    if (g_ascii_string_to_unsigned(text, 10, 1, MELAKARTAS, &number, NULL))
        for (guint i = 0; (raga = melo_raga_at(i)); i++) {
            bool straight = raga->mela == (int)number && raga->count == MELO_LETTER_COUNT;
            for (int l = 0; straight && l < MELO_LETTER_COUNT; l++)
                straight =
                    raga->moves[l] == (1u << (l + 1) % MELO_LETTER_COUNT | 1u << (l + 6) % MELO_LETTER_COUNT);
            found = straight ? raga : found;
        }
    return found;
}

const MeloRaga *melo_raga_find(const char *text, GError **error)
{
    g_autofree char *exact = melo_text_fold(text), *loose = loosen(exact);
    g_autoptr(GPtrArray) taken = g_ptr_array_new();
    int distance = 1;
    const MeloRaga *raga = nearest(exact, loose, taken, &distance), *other;
    if (raga && *exact && distance == 0)
        return raga;
    if ((other = melakarta(exact)) || (other = spelt_out(text)))
        return other;
    g_autoptr(GString) names = g_string_new(NULL);
    for (; raga && taken->len < NEAREST_NAMES; raga = nearest(exact, loose, taken, &distance)) {
        g_string_append_printf(names, "%s%s", taken->len ? ", " : "", raga->name);
        g_ptr_array_add(taken, (gpointer)raga);
    }
    melo_fail(error, MELO_ERROR_USAGE, _("No raga is called “%s”. The nearest names are: %s"), text,
              names->str);
    if (error && melo_raga_faults())
        g_prefix_error(error, "%s", melo_raga_faults());
    return NULL;
}

int melo_raga_svara(const MeloRaga *raga, const char *label)
{
    static const int sankarabharanam[MELO_LETTER_COUNT] = {0, 2, 3, 1, 0, 2, 3};
    static const int pairs[6][2] = {{1, 1}, {1, 2}, {1, 3}, {2, 2}, {2, 3}, {3, 3}};
    const int letter = melo_label_letter(label);
    if (letter < 0)
        return MELO_NO_SVARA;
    const char *digit = strpbrk(label, "123");
    if (digit && melo_svara_of(letter, *digit - '0') != MELO_NO_SVARA)
        return melo_svara_of(letter, *digit - '0');
    for (int i = 0; raga && i < raga->count; i++)
        if (melo_svara_letter(raga->svaras[i]) == letter && raga->descending >> raga->svaras[i] & 1)
            return raga->svaras[i];
    for (int i = 0; raga && i < raga->count; i++)
        if (melo_svara_letter(raga->svaras[i]) == letter)
            return raga->svaras[i];
    if (!raga || !raga->mela)
        return melo_svara_of(letter, sankarabharanam[letter]);
    const int n = raga->mela - 1, *lower = pairs[n % 36 / 6], *upper = pairs[n % 6];
    const int parent[MELO_LETTER_COUNT] = {0, lower[0], lower[1], 1 + n / 36, 0, upper[0], upper[1]};
    return melo_svara_of(letter, parent[letter]);
}

MeloTuning melo_raga_tuning(const MeloRaga *raga, double tonic_hz)
{
    double cents[MELO_SVARA_COUNT];
    for (int i = 0; i < raga->count; i++)
        cents[i] = 100.0 * melo_svara_semitone(raga->svaras[i]);
    return (MeloTuning){tonic_hz, melo_scale_intern(raga->name, cents, raga->count, 1200),
                        MELO_NAMING_KARNATIC};
}
