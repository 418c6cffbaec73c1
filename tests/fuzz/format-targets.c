/* A target for each format that reads. What it accepts must be a sound document, which a project keeps and a
 * writer takes. */
#include "fuzz.h"

#include "formats/project.h"

/* Longer documents are only checked, since a score of a thousand hours of rests is rightly slow. */
#define LONGEST_WRITTEN_US (600 * MELO_SECOND)

enum {
    LARGEST_STUDY_FILE = 20000,
    MOST_WRITTEN_FRAMES = 20000
};

/* A project's links are kept as they were stored, and it is for the writers to survive them. */
static void check_tier(const MeloDocument *document, const MeloTier *tier, bool is_project)
{
    g_assert_true(g_utf8_validate(tier->name, -1, NULL) && g_utf8_validate(tier->detail, -1, NULL));
    g_assert_true(melo_document_tier_named(document, tier->name) == tier);
    guint depth = 0;
    for (const MeloTier *above = tier; !is_project && above->parent; depth++) {
        above = melo_document_tier(document, above->parent);
        g_assert_nonnull(above);
        g_assert_cmpuint(depth, <, melo_document_tier_count(document));
    }
    const MeloEvent *event;
    for (gsize i = 0; (event = melo_events_at(tier->events, i)); i++) {
        g_assert_true(event->start_us >= 0 && event->end_us >= event->start_us &&
                      event->end_us <= MELO_TIME_MAX);
        g_assert_true(isfinite(event->hz) && event->confidence >= 0 && event->confidence <= 1);
    }
}

static bool is_small(const MeloDocument *document)
{
    const MeloCurve *curve;
    for (guint i = 0; (curve = melo_document_curve_at(document, i)); i++)
        if (curve->frames > MOST_WRITTEN_FRAMES)
            return false;
    return true;
}

/* Whatever a writer makes of the document, its own reader must take. */
static void write_and_read(const MeloFormat *format, const MeloDocument *document)
{
    g_autoptr(GString) out = g_string_new(NULL);
    g_autoptr(GError) error = NULL;
    const MeloExport export = {document, melo_intern_printf("/written.%s", melo_format_extension(format)),
                               .to_us = melo_document_length(document)};
    const bool exact = g_strv_contains(
        (const char *[]){MELO_PROJECT_EXTENSION, "csv", "eaf", "textgrid", "jams", "svl", "midi", NULL},
        format->id);
    if (!fuzz_check_error(format->write(&export, out, &error), &error) || !exact)
        return;
    g_autoptr(GBytes) bytes = g_bytes_new_static(out->str, out->len);
    g_autoptr(MeloDocument) again = melo_document_new();
    if (!format->read(&(MeloImport){export.path, bytes}, again, &error) && !strstr(error->message, "limit"))
        g_error("What was written does not read: %s", error->message);
}

static const MeloFormat *some_writer(GRand *random)
{
    guint count = 0;
    while (melo_format_at(count))
        count++;
    const MeloFormat *format = melo_format_at(g_rand_int_range(random, 0, (gint32)count));
    /* Pages may start LilyPond. */
    const bool paged = g_strv_contains((const char *[]){"pdf", "svg", "png", NULL}, format->id);
    return format->write && !paged ? format : melo_format_find(MELO_PROJECT_EXTENSION);
}

static bool run_format(const FuzzTarget *target, const MeloImport *input, GRand *random)
{
    static const char *const options[] = {"", "", "all-tiers=yes",
                                          "all-tiers=yes;columns=start,end,label,hz,value"};
    const MeloFormat *format = target->subject;
    MeloImport import = *input;
    import.options = options[g_rand_int_range(random, 0, G_N_ELEMENTS(options))];
    if (format->recognise)
        format->recognise(&import);
    g_autoptr(MeloDocument) document = melo_document_new();
    g_autoptr(GError) error = NULL;
    if (!fuzz_check_error(format->read(&import, document, &error), &error))
        return false;
    for (guint i = 0; i < melo_document_tier_count(document); i++)
        check_tier(document, melo_document_tier_at(document, i),
                   g_str_equal(format->id, MELO_PROJECT_EXTENSION));
    if (is_small(document))
        write_and_read(melo_document_length(document) < LONGEST_WRITTEN_US
                           ? some_writer(random)
                           : melo_format_find(MELO_PROJECT_EXTENSION),
                       document);
    return true;
}

void fuzz_add_format_targets(GArray *targets, const char *root, const char *study)
{
    g_autofree char *stored = g_build_filename(root, "tests", "data", NULL);
    const MeloFormat *format;
    for (guint i = 0; (format = melo_format_at(i)); i++) {
        if (!format->read)
            continue;
        FuzzTarget *target = fuzz_targets_add(targets, (FuzzTarget){format->id, melo_format_extension(format),
                                                                    .run = run_format, .subject = format});
        fuzz_seed_format(target, format);
        fuzz_seed_files(target, stored, format->extensions, LARGEST_STUDY_FILE);
        fuzz_seed_files(target, study, format->extensions, LARGEST_STUDY_FILE);
    }
}
