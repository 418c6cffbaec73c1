#include "analysis/tabla/drum.h"

#include "audio/source.h"

enum {
    MOST_MODES = 6
};

/* Decaying sinusoids, and a burst of noise through a resonance. */
typedef struct {
    const char *name;
    double hz;    /* 0 for the dayan's pitch */
    double glide; /* the pitch starts this many times its own higher, and settles */

    struct {
        double ratio, level, seconds;
    } modes[MOST_MODES];

    double noise_level, noise_hz, noise_seconds;
} Recipe;

/* The dayan's overtones are harmonic but its lowest mode is a little sharp (Raman, 1934). Levels and decays
 * are set to resemble recorded strokes. */
static const Recipe STROKES[] = {
    [MELO_BOL_GE] = {"Ge",
                     88,
                     0.14,
                     {{1, 0.42, 0.26}, {2.02, 0.07, 0.12}, {3.1, 0.025, 0.07}, {4.3, 0.015, 0.03}},
                     0.04,
                     500,
                     0.006},
    [MELO_BOL_KE] =
        {"Ke", 115, 0.3, {{1, 0.2, 0.012}, {1.7, 0.14, 0.009}, {4.4, 0.08, 0.007}}, 0.3, 1700, 0.009},
    [MELO_BOL_NA] = {"Na",
                     0,
                     0,
                     {{1.08, 0.04, 0.025},
                      {2, 0.11, 0.2},
                      {3, 0.19, 0.17},
                      {4, 0.08, 0.12},
                      {5, 0.05, 0.09},
                      {7.1, 0.03, 0.03}},
                     0.12,
                     2800,
                     0.004},
    [MELO_BOL_TIN] =
        {"Tin",
         0,
         0,
         {{1.08, 0.05, 0.04}, {2, 0.27, 0.28}, {3, 0.035, 0.14}, {4, 0.02, 0.1}, {5, 0.01, 0.07}},
         0.06,
         1500,
         0.005},
    [MELO_BOL_TUN] = {"Tun",
                      0,
                      0,
                      {{1.08, 0.36, 0.3}, {2, 0.03, 0.15}, {3, 0.015, 0.1}, {4, 0.008, 0.06}},
                      0.05,
                      1000,
                      0.005},
    [MELO_BOL_TE] =
        {"Te", 0, 0, {{1.1, 0.27, 0.016}, {2.1, 0.1, 0.009}, {3.2, 0.05, 0.006}}, 0.1, 900, 0.005},
};

static const Recipe KIT[] = {
    {"kick", 52, 1.6, {{1, 0.6, 0.11}}, 0.05, 2000, 0.003},
    {"snare", 185, 0.2, {{1, 0.25, 0.04}, {1.8, 0.12, 0.03}}, 0.25, 3500, 0.06},
    {"hat", 3100, 0, {{1, 0.02, 0.02}, {1.73, 0.02, 0.02}}, 0.18, 7500, 0.02},
    {"tom", 130, 0.4, {{1, 0.45, 0.14}, {1.6, 0.1, 0.06}}, 0.05, 1200, 0.006},
    {"clap", 900, 0, {{0}}, 0.35, 1300, 0.03},
    {"bell", 820, 0, {{1, 0.2, 0.3}, {2.76, 0.12, 0.18}, {5.4, 0.06, 0.08}}, 0.03, 5000, 0.002},
};

static const Recipe PLUCK = {
    "note", 0, 0, {{1, 0.3, 0.25}, {2, 0.12, 0.14}, {3, 0.06, 0.09}, {4, 0.03, 0.06}}, 0.02, 2000, 0.002};

#define GLIDE_SECONDS 0.06
#define ATTACK_SECONDS 0.0007

static MeloClip *new_clip(int rate)
{
    const gsize count = melo_time_frame(MELO_DRUM_RING_US, rate);
    MeloClip *clip = g_malloc0(sizeof(MeloClip) + count * sizeof(float));
    clip->count = count;
    return clip;
}

static MeloClip *synthesise(const Recipe *recipe, double hz, int rate)
{
    MeloClip *clip = new_clip(rate);
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    const double centre = fmin(recipe->noise_hz, 0.4 * rate), radius = exp(-G_PI * centre / rate),
                 turn = 2 * radius * cos(2 * G_PI * centre / rate),
                 gain = 1.5 * sqrt(1 - radius) * sin(2 * G_PI * centre / rate);
    double last = 0, earlier = 0;
    for (gsize i = 0; i < clip->count; i++) {
        const double seconds = (double)i / rate,
                     cycles =
                         hz * (seconds + recipe->glide * GLIDE_SECONDS * (1 - exp(-seconds / GLIDE_SECONDS)));
        const double noise =
            gain * g_rand_double_range(random, -1.7, 1.7) + turn * last - radius * radius * earlier;
        earlier = last;
        last = noise;
        double value = recipe->noise_level * noise * exp(-fmin(40, seconds / recipe->noise_seconds));
        for (int m = 0; m < MOST_MODES && recipe->modes[m].level > 0; m++)
            if (recipe->modes[m].ratio * hz < 0.45 * rate && seconds < 12 * recipe->modes[m].seconds)
                value += recipe->modes[m].level * sin(2 * G_PI * recipe->modes[m].ratio * cycles) *
                         exp(-seconds / recipe->modes[m].seconds);
        clip->samples[i] = value * fmin(1, seconds / ATTACK_SECONDS);
    }
    return clip;
}

static GMutex lock;
static GData *clips;

static const MeloClip *kept(const char *key)
{
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&lock);
    return g_datalist_get_data(&clips, key);
}

/* Fades the clip's end and keeps it, unless another thread has just done so. */
static const MeloClip *keep(const char *key, MeloClip *clip)
{
    for (gsize left = 0; left < clip->count / 4; left++)
        clip->samples[clip->count - 1 - left] *= 4.0f * left / clip->count;
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&lock);
    if (g_datalist_get_data(&clips, key))
        g_free(clip);
    else
        g_datalist_set_data(&clips, key, clip);
    return g_datalist_get_data(&clips, key);
}

static const MeloClip *clip_of(const Recipe *recipe, double hz, int rate)
{
    hz = recipe->hz > 0 ? recipe->hz : round(10 * hz) / 10;
    const char *key = melo_intern_printf("%s %.1f %d", recipe->name, hz, rate);
    const MeloClip *clip = kept(key);
    return clip ? clip : keep(key, synthesise(recipe, hz, rate));
}

static MeloBol part_of(MeloBol bol, MeloHead head)
{
    if (bol == MELO_BOL_NONE)
        return bol;
    if (melo_bol_family(bol) == MELO_FAMILY_BOTH)
        return head == MELO_HEAD_BAYAN ? MELO_BOL_GE : MELO_BOL_NA + (bol - MELO_BOL_DHA);
    return (bol == MELO_BOL_GE || bol == MELO_BOL_KE) == (head == MELO_HEAD_BAYAN) ? melo_bol_as_heard(bol)
                                                                                   : MELO_BOL_NONE;
}

bool melo_bol_strikes(MeloBol bol, MeloHead head)
{
    return part_of(bol, head) != MELO_BOL_NONE;
}

const MeloClip *melo_drum_stroke(MeloBol bol, MeloHead head, double dayan_hz, int rate)
{
    const MeloBol part = part_of(bol, head);
    return part == MELO_BOL_NONE ? NULL : clip_of(&STROKES[part], round(CLAMP(dayan_hz, 100, 1000)), rate);
}

int melo_drum_note(const char *sound)
{
    guint64 note;
    return g_ascii_string_to_unsigned(sound, 10, 0, 127, &note, NULL) ? (int)note : -1;
}

const MeloClip *melo_drum_sound(const char *sound, int rate, GError **error)
{
    for (gsize i = 0; i < G_N_ELEMENTS(KIT); i++)
        if (g_ascii_strcasecmp(sound, KIT[i].name) == 0)
            return clip_of(&KIT[i], 0, rate);
    if (melo_drum_note(sound) >= 0)
        return clip_of(&PLUCK, melo_hz(100.0 * (melo_drum_note(sound) - 69), 440), rate);
    if (g_file_test(sound, G_FILE_TEST_EXISTS))
        return melo_drum_cut(sound, 0, rate, error);
    melo_fail(error, MELO_ERROR_USAGE,
              _("“%s” is not a bol, a MIDI note from 0 to 127, a sound file, or one of: %s"), sound,
              MELO_KIT_NAMES);
    return NULL;
}

const MeloClip *melo_drum_cut(const char *path, MeloTime from_us, int rate, GError **error)
{
    const char *key = melo_intern_printf("file %d %" G_GINT64_FORMAT " %s", rate, from_us, path);
    if (kept(key))
        return kept(key);
    g_autoptr(MeloRecording) recording = melo_recording_open(path, NULL, error);
    if (!recording)
        return NULL;
    g_autoptr(MeloSource) source = melo_source_new_plain(recording, MELO_CHANNEL_MIX);
    MeloClip *clip = new_clip(rate);
    melo_source_read(source, rate, melo_time_frame(from_us, rate), clip->count, clip->samples);
    return keep(key, clip);
}
