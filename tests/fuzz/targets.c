/* The parsers that are not formats. */
#include "fuzz.h"

#include "analysis/profile.h"
#include "audio/riff.h"
#include "base/files.h"
#include "base/paths.h"
#include "base/text.h"
#include "document/metre.h"
#include "formats/scala.h"
#include "learn/network.h"
#include "score/quantise.h"

enum {
    RATE = 16000,
    LARGEST_SEED = 100000,
    ANALYSIS_COST = 20
};

bool fuzz_check_error(bool succeeded, GError **error)
{
    g_assert_true(succeeded == (*error == NULL));
    g_assert_true(succeeded || (*(*error)->message && g_utf8_validate((*error)->message, -1, NULL)));
    return succeeded;
}

/* What a parser of text is given: it has always been decoded first. */
static char *text_of(const MeloImport *input)
{
    g_autoptr(GError) error = NULL;
    char *text = melo_text_decode(input->bytes, input->path, &error);
    fuzz_check_error(text != NULL, &error);
    g_assert_true(!text || g_utf8_validate(text, -1, NULL));
    return text;
}

static bool run_times(const FuzzTarget *target, const MeloImport *input, GRand *random)
{
    g_autofree char *text = text_of(input);
    MeloTime time_us, again_us;
    gint64 ticks;
    if (text)
        melo_ticks_parse(text, &ticks);
    if (!text || !melo_parse_time(text, &time_us))
        return false;
    g_assert_true(melo_parse_time(melo_clock_text(time_us, 6).text, &again_us));
    g_assert_cmpint(again_us, ==, MAX(0, time_us));
    return true;
}

static bool run_details(const FuzzTarget *target, const MeloImport *input, GRand *random)
{
    g_autofree char *text = text_of(input);
    if (!text)
        return false;
    const char *detail = melo_detail_set(melo_detail_merge(NULL, text), "key", text);
    g_assert_true(g_utf8_validate(detail, -1, NULL));
    g_assert_cmpstr(melo_detail_get(detail, "key"), ==, text);
    return true;
}

static bool run_metres(const FuzzTarget *target, const MeloImport *input, GRand *random)
{
    g_autofree char *text = text_of(input);
    const MeloMetre *metre = text ? melo_metre_find(text) : NULL;
    int beats = 0;
    for (int i = 0; metre && i < metre->division_count; i++)
        beats += metre->divisions[i];
    g_assert_true(!metre || (beats == metre->beats && beats > 0 && beats <= MELO_MAX_CYCLE_BEATS));
    return metre != NULL;
}

static bool run_pitch_names(const FuzzTarget *target, const MeloImport *input, GRand *random)
{
    g_autofree char *text = text_of(input);
    bool named = false;
    for (MeloNaming naming = 0; text && naming < MELO_NAMING_COUNT; naming++) {
        MeloTuning tuning = melo_tuning_default();
        tuning.naming = naming;
        const double hz = melo_tuning_parse_name(&tuning, text);
        g_assert_true(isfinite(hz) && hz >= 0);
        named |= *melo_tuning_name(&tuning, hz) != '\0';
    }
    return named;
}

static bool run_scala(const FuzzTarget *target, const MeloImport *input, GRand *random)
{
    g_autofree char *text = text_of(input);
    g_autoptr(GError) error = NULL;
    const MeloScale *scale = text ? melo_scala_parse(text, input->path, &error) : NULL;
    if (!text || !fuzz_check_error(scale != NULL, &error))
        return false;
    const MeloTuning tuning = {440, scale, MELO_NAMING_DEGREES};
    g_assert_true(*melo_tuning_name(&tuning, 1000));
    g_autofree char *written = melo_scala_text(scale);
    g_assert_nonnull(melo_scala_parse(written, input->path, NULL));
    return true;
}

static bool run_riff(const FuzzTarget *target, const MeloImport *input, GRand *random)
{
    g_autoptr(GArray) markers = melo_event_array_new();
    MeloRecording recording = {.markers = markers};
    melo_riff_read(input->path, &recording);
    for (MeloField field = 0; field < MELO_FIELD_COUNT; field++)
        g_assert_true(g_utf8_validate(melo_intern(recording.metadata.fields[field]), -1, NULL));
    return markers->len > 0;
}

static bool run_network(const FuzzTarget *target, const MeloImport *input, GRand *random)
{
    enum {
        FRAMES = 3
    };

    g_autoptr(GError) error = NULL;
    g_autoptr(MeloNetwork) network = melo_network_load(input->path, &error);
    if (!fuzz_check_error(network != NULL, &error))
        return false;
    g_autofree float *inputs = g_new0(float, (gsize)FRAMES *melo_network_inputs(network));
    g_free(melo_network_run(network, inputs, FRAMES));
    return true;
}

/* Three struck notes, so that every profile hears something. */
static MeloSource *sound_new(void)
{
    g_autofree float *samples = g_new0(float, RATE);
    for (int i = RATE / 10; i < RATE; i++) {
        const int note = (i - RATE / 10) / (RATE * 3 / 10), age = (i - RATE / 10) % (RATE * 3 / 10);
        const double phase = 2 * G_PI * (220 + 55 * note) * age / RATE;
        samples[i] = (float)(0.3 * exp(-8.0 * age / RATE) * (sin(phase) + 0.5 * sin(2 * phase)));
    }
    return melo_source_new_samples(samples, RATE, RATE);
}

static bool analyse(const MeloProfile *profile, MeloAnalyseFunc func, const char *options,
                    const char *notation)
{
    g_autoptr(MeloSource) source = sound_new();
    g_autoptr(GError) error = NULL;
    const MeloAnalysis analysis = {source,
                                   0,
                                   MELO_SECOND,
                                   melo_detail_merge("tonic=220;raga=mohanam", options),
                                   profile,
                                   .notation = notation,
                                   .notation_name = "notation"};
    g_autoptr(MeloDocument) result = melo_analyse(&analysis, func, &error);
    return fuzz_check_error(result != NULL, &error);
}

/* A model is used as well as loaded, since its numbers are indices and sizes. */
static bool run_model(const FuzzTarget *target, const MeloImport *input, GRand *random)
{
    const MeloProfile *profile = target->subject;
    const char *options = melo_detail_set(NULL, "model", input->path);
    const bool published =
        analyse(profile, profile->run, melo_detail_set(options, "method", "published"), NULL);
    return analyse(profile, profile->run, options, NULL) || published;
}

static bool run_alignment(const FuzzTarget *target, const MeloImport *input, GRand *random)
{
    const MeloProfile *profile = target->subject;
    g_autofree char *text = text_of(input);
    return text && analyse(profile, profile->align, NULL, text);
}

static void clear_target(gpointer target)
{
    g_ptr_array_unref(((FuzzTarget *)target)->seeds);
}

FuzzTarget *fuzz_targets_add(GArray *targets, FuzzTarget target)
{
    target.seeds = g_ptr_array_new_with_free_func((GDestroyNotify)g_bytes_unref);
    target.cost = MAX(1, target.cost);
    g_array_append_val(targets, target);
    return &g_array_index(targets, FuzzTarget, targets->len - 1);
}

/* `seeds` are joined by "|". */
static void add_text_target(GArray *targets, FuzzTarget target, const char *seeds)
{
    FuzzTarget *added = fuzz_targets_add(targets, target);
    g_auto(GStrv) each = g_strsplit(seeds, "|", -1);
    for (char **seed = each; *seed; seed++)
        fuzz_seed_text(added, *seed);
}

/* Its seeds are the shipped models, and the stored ones of the tests. */
static void add_model_target(GArray *targets, const MeloProfile *profile, const char *root)
{
    FuzzTarget *target =
        fuzz_targets_add(targets, (FuzzTarget){melo_intern_printf("%s-model", profile->id), "model",
                                               .run = run_model, .subject = profile, .cost = ANALYSIS_COST});
    const char *extension = g_str_equal(profile->id, "karnatic") ? "json" : "model";
    g_autofree char *stored = g_build_filename(root, "tests", "data", NULL),
                    *shipped = g_build_filename(root, "data", "models", NULL);
    fuzz_seed_files(target, stored, extension, G_MAXSIZE);
    fuzz_seed_files(target, shipped, extension, G_MAXSIZE);
}

GArray *fuzz_targets_new(const char *root, const char *study)
{
    GArray *targets = g_array_new(FALSE, TRUE, sizeof(FuzzTarget));
    g_array_set_clear_func(targets, clear_target);
    fuzz_add_format_targets(targets, root, study);
    add_text_target(targets, (FuzzTarget){"times", "txt", .run = run_times},
                    "12.5|1:02,25|10:59:59.999|1e3|3/8");
    add_text_target(targets, (FuzzTarget){"details", "txt", .run = run_details},
                    "a=1;b=%3B%25;c|key=x;key=धा");
    add_text_target(targets, (FuzzTarget){"metres", "txt", .run = run_metres}, "7|6/8|2+2+3|3+3+2/8|Tīntāl");
    add_text_target(targets, (FuzzTarget){"pitch-names", "txt", .run = run_pitch_names},
                    "F♯4 −12|Bb3 +7|Ga′|Sol|3,,");
    FuzzTarget *scala = fuzz_targets_add(targets, (FuzzTarget){"scala", "scl", .run = run_scala});
    fuzz_seed_text(scala, "! a.scl\nA scale\n 3\n!\n 204.5 cents\n 3/2\n 2\n");
    fuzz_seed_files(scala, study, "scl", LARGEST_SEED);
    FuzzTarget *riff = fuzz_targets_add(targets, (FuzzTarget){"riff", "wav", .run = run_riff});
    fuzz_seed_waves(riff);
    fuzz_seed_files(riff, study, "wav", LARGEST_SEED);
    fuzz_seed_network(fuzz_targets_add(targets, (FuzzTarget){"network", "net", .run = run_network}));
    const MeloProfile *profile;
    for (guint i = 0; (profile = melo_profile_at(i)); i++) {
        if (profile->train && melo_option_find(profile->options, "model"))
            add_model_target(targets, profile, root);
        if (profile->align)
            add_text_target(targets,
                            (FuzzTarget){melo_intern_printf("%s-alignment", profile->id), "txt",
                                         .run = run_alignment, .subject = profile, .cost = ANALYSIS_COST},
                            "S R2 , G3\nva ra na\n|tala: adi\n(S R) G ; P' .D\n|Dha TiRe Na\n");
    }
    return targets;
}
