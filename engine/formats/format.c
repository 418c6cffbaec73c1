#include "formats/format.h"

#include "base/files.h"
#include "base/paths.h"

bool melo_format_has_extension(const MeloFormat *format, const char *path)
{
    g_auto(GStrv) extensions = g_strsplit(format->extensions, " ", -1);
    for (char **extension = extensions; *extension; extension++)
        if (melo_path_has_extension(path, *extension))
            return true;
    return false;
}

const char *melo_format_extension(const MeloFormat *format)
{
    return melo_intern_printf("%.*s", (int)strcspn(format->extensions, " "), format->extensions);
}

const MeloFormat *melo_format_for_output(const char *path)
{
    const MeloFormat *format;
    for (guint i = 0; (format = melo_format_at(i)); i++)
        if (melo_format_writes(format) && melo_format_has_extension(format, path))
            return format;
    return NULL;
}

const MeloFormat *melo_format_find(const char *name)
{
    const MeloFormat *format;
    for (guint i = 0; (format = melo_format_at(i)); i++)
        if (g_ascii_strcasecmp(format->id, name) == 0)
            return format;
    g_autofree char *path = g_strconcat("file.", name, NULL);
    return melo_format_for_output(path);
}

void melo_format_note(GString *notes, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *line = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    if (notes && !strstr(notes->str, line))
        g_string_append_printf(notes, "%s\n", line);
}

/* A format that knows the content wins over one that only has the extension. */
static const MeloFormat *reader_for(const MeloImport *import)
{
    const MeloFormat *format, *by_extension = NULL;
    for (guint i = 0; (format = melo_format_at(i)); i++) {
        if (!format->read || !melo_format_has_extension(format, import->path))
            continue;
        if (format->recognise && format->recognise(import))
            return format;
        if (!by_extension || (by_extension->recognise && !format->recognise))
            by_extension = format;
    }
    for (guint i = 0; (!by_extension || by_extension->recognise) && (format = melo_format_at(i)); i++)
        if (format->read && format->recognise && format->recognise(import))
            return format;
    return by_extension;
}

MeloDocument *melo_format_read(const char *path, const char *options, GString *notes, GError **error)
{
    g_autoptr(GBytes) bytes = melo_file_load(path, error);
    if (!bytes)
        return NULL;
    const MeloImport import = {path, bytes, options, notes};
    const MeloFormat *format = reader_for(&import);
    if (!format) {
        melo_fail_file(error, MELO_ERROR_INVALID, path, _("it is not in a format that Melograph reads"));
        return NULL;
    }
    g_autoptr(MeloDocument) document = melo_document_new();
    return format->read(&import, document, error) ? g_steal_pointer(&document) : NULL;
}

static bool check_tiers(const MeloDocument *document, const char *const *tiers, GError **error)
{
    for (; tiers && *tiers; tiers++) {
        if (melo_document_tier_named(document, *tiers))
            continue;
        g_autoptr(GString) names = g_string_new(NULL);
        const MeloTier *tier;
        for (guint i = 0; (tier = melo_document_tier_at(document, i)); i++)
            g_string_append_printf(names, "%s%s", i ? ", " : "", tier->name);
        return melo_fail(error, MELO_ERROR_USAGE, _("There is no tier “%s”; the tiers are: %s"), *tiers,
                         names->str);
    }
    return true;
}

static void keep_range(MeloTier *tier, MeloTime from_us, MeloTime to_us)
{
    MeloEvents *kept = melo_events_new();
    const MeloEvent *event;
    /* A section or a tala that began earlier still holds. */
    const bool lasts = tier->kind == MELO_TIER_SECTIONS || tier->kind == MELO_TIER_TEXT;
    for (gsize i = melo_events_first_reaching(tier->events, from_us);
         (event = melo_events_at(tier->events, i)) && event->start_us <= to_us; i++)
        if (event->start_us >= from_us || (lasts && event->end_us > from_us))
            melo_events_insert(kept, event);
    melo_events_free(tier->events);
    tier->events = kept;
}

static MeloDocument *chosen_part(const MeloExport *export, const char *const *tiers)
{
    MeloDocument *part = melo_document_copy(export->document);
    const bool whole = export->from_us <= 0 && export->to_us >= melo_document_length(part);
    for (guint i = 0; i < melo_document_tier_count(part); i++) {
        MeloTier *tier = melo_document_change_tier(part, melo_document_tier_at(part, i)->id);
        tier->hidden = tiers && !g_strv_contains(tiers, tier->name);
        /* Cycles are counted from the first beat, so the grid stays whole. */
        if (!whole && tier->kind != MELO_TIER_BEATS)
            keep_range(tier, export->from_us, export->to_us);
    }
    return part;
}

bool melo_format_write(const MeloFormat *format, const MeloExport *export, const char *const *tiers,
                       GError **error)
{
    if (melo_path_same_file(export->path, export->document->recording.path))
        return melo_fail_file(error, MELO_ERROR_FILE, export->path,
                              _("this is the recording itself, which is never written over"));
    if (!check_tiers(export->document, tiers, error))
        return false;
    MeloExport chosen = *export;
    const MeloTime length_us = melo_document_length(export->document);
    chosen.to_us = export->to_us > 0 ? MIN(export->to_us, length_us) : length_us;
    chosen.from_us = CLAMP(export->from_us, 0, chosen.to_us);
    /* A project holds everything, whatever was chosen. */
    g_autoptr(MeloDocument) part = g_str_equal(format->id, MELO_PROJECT_EXTENSION)
                                       ? melo_document_ref(export->document)
                                       : chosen_part(&chosen, tiers);
    chosen.document = part;
    if (format->write_files)
        return format->write_files(&chosen, error);
    g_autoptr(GString) out = g_string_new(NULL);
    return format->write(&chosen, out, error) && melo_progress_check(export->progress, error) &&
           melo_file_save(export->path, out->str, out->len, error);
}
