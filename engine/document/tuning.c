#include "document/tuning.h"

#include "base/integers.h"
#include "base/text.h"

#include <stdlib.h>

static const char *const naming_ids[MELO_NAMING_COUNT] = {"letters", "sargam", "solfege", "degrees",
                                                          "karnatic"};
static const char *const letters[12] = {"C", "C♯", "D", "E♭", "E", "F", "F♯", "G", "G♯", "A", "B♭", "B"};
/* Komal svaras are in lower case, and tivra Ma takes a sharp. */
static const char *const sargam[12] = {"Sa",  "re", "Re",  "ga",  "Ga", "Ma",
                                       "Ma♯", "Pa", "dha", "Dha", "ni", "Ni"};
static const char *const karnatic[12] = {"S",  "R1", "R2", "G2", "G3", "M1",
                                         "M2", "P",  "D1", "D2", "N2", "N3"};
static const char *const solfege[12] = {"do", "ra",  "re", "me", "mi", "fa",
                                        "fi", "sol", "le", "la", "te", "ti"};

static int compare_doubles(const void *a, const void *b)
{
    const double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

static double rounded(double cents)
{
    return round(cents * 1e6) / 1e6;
}

const MeloScale *melo_scale_intern(const char *name, const double *cents, int count, double period_cents)
{
    static GMutex lock;
    static GHashTable *scales;
    period_cents = rounded(CLAMP(period_cents, 1, 24000));
    count = CLAMP(count, 0, MELO_MAX_DEGREES);
    g_autofree double *degrees = g_new0(double, count + 1);
    for (int i = 0; i < count; i++)
        degrees[i + 1] = rounded(cents[i] - period_cents * floor(cents[i] / period_cents));
    qsort(degrees, count + 1, sizeof *degrees, compare_doubles);

    g_autoptr(GString) key = g_string_new(melo_number_text(period_cents, 6).text);
    int kept = 1;
    for (int i = 1; i <= count && kept < MELO_MAX_DEGREES; i++)
        if (degrees[i] > degrees[kept - 1] && degrees[i] < period_cents) {
            degrees[kept++] = degrees[i];
            g_string_append_printf(key, " %s", melo_number_text(degrees[i], 6).text);
        }
    g_string_append_printf(key, "\n%s", melo_intern(name));

    g_mutex_lock(&lock);
    if (!scales)
        scales = g_hash_table_new(g_str_hash, g_str_equal);
    MeloScale *scale = g_hash_table_lookup(scales, key->str);
    if (!scale) {
        scale = g_new(MeloScale, 1);
        *scale = (MeloScale){melo_intern(name), kept, period_cents, g_steal_pointer(&degrees)};
        g_hash_table_insert(scales, g_strdup(key->str), scale);
    }
    g_mutex_unlock(&lock);
    return scale;
}

const MeloScale *melo_scale_equal(int divisions)
{
    divisions = CLAMP(divisions, 1, MELO_MAX_DEGREES);
    g_autofree double *cents = g_new(double, divisions);
    for (int i = 0; i < divisions; i++)
        cents[i] = 1200.0 * i / divisions;
    return melo_scale_intern(melo_intern_printf("%d-TET", divisions), cents, divisions, 1200);
}

const int melo_round_hertz[] = {10, 50, 20, 30, 70, 15, 40, 60, 80, 25, 90, 12, 35, 0};

MeloTuning melo_tuning_default(void)
{
    return (MeloTuning){440, melo_scale_equal(12), MELO_NAMING_LETTERS};
}

bool melo_tuning_equal(const MeloTuning *a, const MeloTuning *b)
{
    return fabs(a->reference_hz - b->reference_hz) < 1e-9 && a->scale == b->scale && a->naming == b->naming;
}

static double step_cents(const MeloScale *scale, int step)
{
    const int period = melo_floor_divide(step, scale->count);
    return period * scale->period_cents + scale->cents[step - period * scale->count];
}

int melo_tuning_nearest_step(const MeloTuning *tuning, double hz)
{
    const MeloScale *scale = tuning->scale;
    const double cents = melo_cents(MAX(hz, 1e-3), tuning->reference_hz);
    int step = (int)floor(cents / scale->period_cents) * scale->count;
    while (fabs(step_cents(scale, step + 1) - cents) < fabs(step_cents(scale, step) - cents))
        step++;
    return step;
}

double melo_tuning_step_hz(const MeloTuning *tuning, int step)
{
    return melo_hz(step_cents(tuning->scale, step), tuning->reference_hz);
}

static void append_octave_marks(GString *name, int octave)
{
    for (int i = 0; i < MIN(abs(octave), 12); i++)
        g_string_append(name, octave > 0 ? "′" : ",");
}

/* Four places have a second name, which a raga uses when it also has the place beside. */
static const char *karnatic_name(const MeloScale *scale, int place)
{
    bool has[13] = {false};
    for (int i = 0; scale->count <= 7 && i < scale->count; i++)
        has[MIN(lround(scale->cents[i] / 100), 12)] = true;
    if ((place == 2 || place == 9) && has[place - 1] && !has[place + 1] && !has[place + 2])
        return place == 2 ? "G1" : "N1";
    if ((place == 3 || place == 10) && has[place + 1] && !has[place - 1] && !has[place - 2])
        return place == 3 ? "R3" : "D3";
    return karnatic[place];
}

/* Appends the name of the semitone nearest to `hz`, and returns that semitone's pitch. */
static double append_semitone(GString *name, const MeloTuning *tuning, double hz)
{
    const int semitones = (int)lround(melo_cents(hz, tuning->reference_hz) / 100);
    if (tuning->naming == MELO_NAMING_LETTERS) {
        const int midi = 69 + (int)lround(melo_cents(tuning->reference_hz, 440) / 100) + semitones;
        const int octave = melo_floor_divide(midi, 12);
        g_string_append_printf(name, "%s%d", letters[midi - 12 * octave], octave - 1);
    } else {
        const int octave = melo_floor_divide(semitones, 12);
        const int place = semitones - 12 * octave;
        g_string_append(name, tuning->naming == MELO_NAMING_KARNATIC
                                  ? karnatic_name(tuning->scale, place)
                                  : (tuning->naming == MELO_NAMING_SARGAM ? sargam : solfege)[place]);
        append_octave_marks(name, octave);
    }
    return melo_hz(100.0 * semitones, tuning->reference_hz);
}

const char *melo_tuning_nearest_name(const MeloTuning *tuning, double hz)
{
    return melo_tuning_step_name(tuning, melo_tuning_nearest_step(tuning, hz));
}

const char *melo_tuning_name(const MeloTuning *tuning, double hz)
{
    if (hz <= 0)
        return melo_intern("");
    g_autoptr(GString) name = g_string_new(NULL);
    const int step = melo_tuning_nearest_step(tuning, hz);
    double named_hz = melo_tuning_step_hz(tuning, step);
    if (tuning->naming == MELO_NAMING_DEGREES) {
        const int period = melo_floor_divide(step, tuning->scale->count);
        g_string_append_printf(name, "%d", step - period * tuning->scale->count + 1);
        append_octave_marks(name, period);
    } else {
        /* Letters are absolute. A syllable names a degree of the scale, and is measured from that degree
         * unless the scale has more degrees than there are syllables. */
        const bool by_degree = tuning->naming != MELO_NAMING_LETTERS && tuning->scale->count <= 12;
        const double semitone_hz = append_semitone(name, tuning, by_degree ? named_hz : hz);
        if (!by_degree)
            named_hz = semitone_hz;
    }
    const long cents = lround(melo_cents(hz, named_hz));
    if (cents)
        g_string_append_printf(name, " %s%ld", cents > 0 ? "+" : "−", labs(cents));
    return melo_intern(name->str);
}

const char *melo_tuning_step_name(const MeloTuning *tuning, int step)
{
    return melo_tuning_name(tuning, melo_tuning_step_hz(tuning, step));
}

static double parse_letter(const MeloTuning *tuning, const char *name)
{
    static const int semitone_of[7] = {9, 11, 0, 2, 4, 5, 7};
    if (name[0] < 'A' || name[0] > 'G')
        return 0;
    const int accidental = (name[1] == '#') - (name[1] == 'b');
    gint64 octave;
    if (!g_ascii_string_to_signed(name + 1 + abs(accidental), 10, -1, 10, &octave, NULL))
        return 0;
    const double midi = 12.0 * (double)(octave + 1) + semitone_of[name[0] - 'A'] + accidental;
    return melo_hz(100 * (midi - 69 - round(melo_cents(tuning->reference_hz, 440) / 100)),
                   tuning->reference_hz);
}

static GString *as_typed(const char *name)
{
    GString *typed = g_string_new(name);
    static const char *const signs[][2] = {{"♯", "#"}, {"♭", "b"}, {"−", "-"}, {"′", "'"}};
    for (gsize i = 0; i < G_N_ELEMENTS(signs); i++)
        g_string_replace(typed, signs[i][0], signs[i][1], 0);
    return typed;
}

static double parse_relative(const MeloTuning *tuning, const char *name)
{
    const bool by_degree = tuning->naming == MELO_NAMING_DEGREES || tuning->scale->count <= 12;
    const MeloTuning steps = {tuning->reference_hz, by_degree ? tuning->scale : melo_scale_equal(12),
                              tuning->naming};
    for (int step = -4 * steps.scale->count; step <= 5 * steps.scale->count; step++) {
        g_autoptr(GString) candidate = as_typed(melo_tuning_step_name(&steps, step));
        if (g_str_equal(candidate->str, name))
            return melo_tuning_step_hz(&steps, step);
    }
    return 0;
}

double melo_tuning_parse_name(const MeloTuning *tuning, const char *name)
{
    g_autoptr(GString) typed = as_typed(name);
    char *offset = strchr(g_strstrip(typed->str), ' ');
    double cents = 0;
    if (offset) {
        *offset++ = '\0';
        if (!strchr("+-", *offset) || !melo_parse_number(offset, &cents) || fabs(cents) > 1200)
            return 0;
    }
    return melo_hz(cents, tuning->naming == MELO_NAMING_LETTERS ? parse_letter(tuning, typed->str)
                                                                : parse_relative(tuning, typed->str));
}

const char *melo_naming_id(MeloNaming naming)
{
    return naming_ids[naming];
}

bool melo_naming_parse(const char *id, MeloNaming *naming)
{
    for (int i = 0; id && i < MELO_NAMING_COUNT; i++)
        if (g_ascii_strcasecmp(id, naming_ids[i]) == 0) {
            *naming = (MeloNaming)i;
            return true;
        }
    return false;
}
