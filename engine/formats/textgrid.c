/* Praat's TextGrid, in its long, short, chronological and binary forms, and its PitchTier. Every form is the
 * same run of numbers and strings; the long one only puts words between them. */
#include "base/paths.h"
#include "base/text.h"
#include "formats/exchange.h"
#include "formats/pitch-points.h"

#define BINARY_MARK "ooBinaryFile"
/* An empty interval is a gap, so an event with no label is written as this. */
#define BLANK_LABEL " "

typedef struct {
    const MeloImport *import;
    const char *start, *at, *end;
    bool binary, failed;
} Scanner;

/* A big-endian number of `size` bytes. */
static guint64 take_bits(Scanner *scanner, int size)
{
    guint64 bits = 0;
    scanner->failed |= scanner->end - scanner->at < size;
    while (!scanner->failed && size--)
        bits = bits << 8 | (guint8)*scanner->at++;
    return bits;
}

/* Moves to the next number or string; false at the end. */
static bool skip_words(Scanner *scanner)
{
    for (const char *at;
         *(at = scanner->at += strspn(scanner->at, " \t\n=:")) && !strchr("\"+-.0123456789", *at);)
        scanner->at += *at == '!'   ? strcspn(at, "\n")
                       : *at == '[' ? strcspn(at, "]\n")
                                    : strcspn(at, " \t\n=[\"");
    return *scanner->at != '\0';
}

static double take_number(Scanner *scanner)
{
    double number = 0;
    if (scanner->binary) {
        const guint64 bits = take_bits(scanner, sizeof bits);
        memcpy(&number, &bits, sizeof number);
        scanner->failed |= !isfinite(number);
    } else if (!scanner->failed) {
        skip_words(scanner);
        g_autofree char *word = g_strndup(scanner->at, strcspn(scanner->at, " \t\n!"));
        scanner->failed = !melo_parse_number(word, &number);
        scanner->at += scanner->failed ? 0 : strlen(word);
    }
    return number;
}

static guint take_count(Scanner *scanner)
{
    const double count = scanner->binary ? (double)take_bits(scanner, 4) : take_number(scanner);
    scanner->failed |= count < 0 || count > G_MAXINT32 || count != floor(count);
    return scanner->failed ? 0 : (guint)count;
}

/* A length of all ones is followed by the real length, of UTF-16 text with a pair counted once. */
static void take_binary_string(Scanner *scanner, int length_size, GString *text)
{
    guint64 length = take_bits(scanner, length_size);
    const bool wide = length == (1U << 8 * length_size) - 1;
    for (length = wide ? take_bits(scanner, length_size) : length; length-- && !scanner->failed;) {
        gunichar letter = take_bits(scanner, 1 + wide);
        if (letter >= 0xD800 && letter < 0xDC00)
            letter = 0x10000 + ((letter & 0x3FF) << 10) + (take_bits(scanner, 2) & 0x3FF);
        g_string_append_unichar(text, letter && g_unichar_validate(letter) ? letter : 0xFFFD);
    }
}

/* Interned. `length_size` is that of the binary form. */
static const char *take_string(Scanner *scanner, int length_size)
{
    g_autoptr(GString) text = g_string_new(NULL);
    if (scanner->binary) {
        take_binary_string(scanner, length_size, text);
    } else if (!(scanner->failed = scanner->failed || !skip_words(scanner) || *scanner->at != '"')) {
        const char *at = scanner->at + 1;
        for (; *at && (*at != '"' || at[1] == '"'); at++) {
            at += *at == '"';
            g_string_append_c(text, *at);
        }
        scanner->failed = !*at;
        scanner->at = *at ? at + 1 : scanner->at;
    }
    return melo_intern(text->str);
}

static bool check(const Scanner *scanner, GError **error)
{
    if (!scanner->failed)
        return true;
    if (scanner->binary || !*scanner->at)
        return melo_import_fail(scanner->import, error, _("it is damaged or cut short"));
    guint line = 1;
    for (const char *at = scanner->start; at < scanner->at; at++)
        line += *at == '\n';
    return melo_import_fail(scanner->import, error, _("line %u does not have what Praat writes there"), line);
}

static void skip_time_domain(Scanner *scanner)
{
    take_number(scanner);
    take_number(scanner);
}

static const MeloTier *read_tier_heading(Scanner *scanner, MeloDocument *document, GError **error)
{
    const char *class = take_string(scanner, 1), *name = take_string(scanner, 2);
    const bool points = g_str_equal(class, "TextTier");
    scanner->failed |= !points && !g_str_equal(class, "IntervalTier");
    skip_time_domain(scanner);
    return check(scanner, error) ? melo_import_add_tier(scanner->import, document, name,
                                                        points ? MELO_TIER_POINTS : MELO_TIER_TEXT, error)
                                 : NULL;
}

static bool read_item(Scanner *scanner, MeloDocument *document, const MeloTier *tier, GError **error)
{
    const bool is_point = tier->kind == MELO_TIER_POINTS;
    MeloEvent event = melo_imported_event();
    event.start_us = melo_import_time(take_number(scanner));
    event.end_us = is_point ? event.start_us : melo_import_time(take_number(scanner));
    const char *text = take_string(scanner, 2);
    event.label = g_str_equal(text, BLANK_LABEL) ? "" : text;
    return check(scanner, error) && ((!is_point && !*text) || melo_import_add_event(scanner->import, document,
                                                                                    tier->id, &event, error));
}

static bool read_tiers(Scanner *scanner, MeloDocument *document, bool chronological, GError **error)
{
    skip_time_domain(scanner);
    const bool exists = scanner->binary
                            ? take_bits(scanner, 1) != 0
                            : !g_str_has_prefix(scanner->at + strcspn(scanner->at, "<\""), "<absent>");
    const guint tiers = exists ? take_count(scanner) : 0;
    for (guint t = 0; t < tiers; t++) {
        const MeloTier *tier = read_tier_heading(scanner, document, error);
        if (!tier)
            return false;
        for (guint count = chronological ? 0 : take_count(scanner); count > 0; count--)
            if (!read_item(scanner, document, tier, error))
                return false;
    }
    while (chronological && !scanner->failed && skip_words(scanner)) {
        const MeloTier *tier = melo_document_tier_at(document, take_count(scanner) - 1);
        scanner->failed |= !tier;
        if (tier && !read_item(scanner, document, tier, error))
            return false;
    }
    /* More than the counts promise would otherwise be lost in silence. */
    scanner->failed |= !scanner->binary && !scanner->failed && skip_words(scanner);
    for (guint t = 0; t < melo_document_tier_count(document); t++) {
        melo_import_guess_kind(document, melo_document_tier_at(document, t)->id);
        melo_import_unname_pitches(document, melo_document_tier_at(document, t)->id, true);
    }
    melo_import_restore_tradition(document);
    return check(scanner, error);
}

static bool read_pitch_tier(Scanner *scanner, MeloDocument *document, GError **error)
{
    g_autoptr(GArray) points = melo_pitch_points_new();
    skip_time_domain(scanner);
    for (guint count = take_count(scanner); count > 0 && !scanner->failed; count--) {
        const MeloTime time_us = melo_import_time(take_number(scanner));
        melo_pitch_points_add(points, time_us, take_number(scanner), 1);
    }
    return check(scanner, error) && melo_pitch_points_store(scanner->import, points, document, error);
}

static bool is_binary(const MeloImport *import)
{
    gsize size;
    const char *bytes = g_bytes_get_data(import->bytes, &size);
    return size >= strlen(BINARY_MARK) && memcmp(bytes, BINARY_MARK, strlen(BINARY_MARK)) == 0;
}

static bool read_textgrid(const MeloImport *import, MeloDocument *document, GError **error)
{
    gsize size;
    const char *bytes = g_bytes_get_data(import->bytes, &size);
    g_autofree char *text = is_binary(import) ? NULL : melo_import_text(import, error);
    if (is_binary(import) ? !melo_import_check_size(import, size, error) : !text)
        return false;
    Scanner scanner = text ? (Scanner){import, text, text}
                           : (Scanner){import, bytes, bytes + strlen(BINARY_MARK), bytes + size, true};
    const char *type = text ? take_string(&scanner, 1) : BINARY_MARK;
    if (g_str_has_prefix(type, "Praat chronological TextGrid"))
        return read_tiers(&scanner, document, true, error);
    const char *class = g_str_has_prefix(type, "oo") ? take_string(&scanner, 1) : "";
    if (g_str_equal(class, "PitchTier"))
        return read_pitch_tier(&scanner, document, error);
    return g_str_equal(class, "TextGrid")
               ? read_tiers(&scanner, document, false, error)
               : melo_import_fail(import, error, _("it is not a file of %s"), "Praat (TextGrid, PitchTier)");
}

static bool recognise_textgrid(const MeloImport *import)
{
    g_autofree char *head = melo_import_head(import);
    return is_binary(import) || strstr(head, "\"ooTextFile") || strstr(head, "\"Praat chronological");
}

static void put_string(GString *out, const char *key, const char *text)
{
    g_string_append_printf(out, "%s = \"", key);
    for (; *text; text++)
        g_string_append_len(out, *text == '"' ? "\"\"" : text, *text == '"' ? 2 : 1);
    g_string_append(out, "\" \n");
}

static void put_time(GString *out, const char *key, MeloTime time_us)
{
    g_string_append_printf(out, "%s = %s \n", key, melo_number_text(melo_seconds(time_us), 6).text);
}

static void put_interval(GString *out, guint *count, MeloTime from_us, MeloTime to_us, const char *text)
{
    if (to_us <= from_us)
        return;
    g_string_append_printf(out, "        intervals [%u]:\n", ++*count);
    put_time(out, "            xmin", from_us);
    put_time(out, "            xmax", to_us);
    put_string(out, "            text", text);
}

static void put_layer(GString *out, const MeloLayer *layer, MeloTime length_us)
{
    g_autoptr(GString) items = g_string_new(NULL);
    guint count = 0;
    MeloTime reached_us = 0;
    for (guint i = 0; i < layer->events->len; i++) {
        const MeloEvent *event = melo_event_array_at(layer->events, i);
        if (layer->instants) {
            g_string_append_printf(items, "        points [%u]:\n", ++count);
            put_time(items, "            number", event->start_us);
            put_string(items, "            mark", event->label);
        } else {
            put_interval(items, &count, reached_us, event->start_us, "");
            put_interval(items, &count, event->start_us, event->end_us,
                         *event->label ? event->label : BLANK_LABEL);
            reached_us = event->end_us;
        }
    }
    if (!layer->instants)
        put_interval(items, &count, reached_us, length_us, "");
    put_string(out, "        class", layer->instants ? "TextTier" : "IntervalTier");
    put_string(out, "        name", layer->name);
    put_time(out, "        xmin", 0);
    put_time(out, "        xmax", length_us);
    g_string_append_printf(out, "        %s: size = %u \n%s", layer->instants ? "points" : "intervals", count,
                           items->str);
}

static bool write_pitch_tier(const MeloExport *export, GString *out, GError **error)
{
    const MeloCurve *pitch = melo_document_curve(export->document, MELO_PITCH_CURVE);
    if (!pitch)
        return melo_fail_file(error, MELO_ERROR_INVALID, export->path,
                              _("there is no pitch curve to write; transcribe a melody first"));
    g_autoptr(GString) points = g_string_new(NULL);
    guint count = 0;
    for (gsize i = 0; i < pitch->frames; i++)
        if (melo_export_has_frame(export, pitch, i) && melo_curve_hz(pitch, i) > 0) {
            g_string_append_printf(points, "points [%u]:\n", ++count);
            put_time(points, "    number", melo_curve_time(pitch, i));
            g_string_append_printf(points, "    value = %s \n",
                                   melo_number_text(melo_curve_hz(pitch, i), 3).text);
        }
    g_string_append(out, "File type = \"ooTextFile\"\nObject class = \"PitchTier\"\n\n");
    put_time(out, "xmin", 0);
    put_time(out, "xmax", MAX(melo_document_length(export->document), melo_curve_time(pitch, pitch->frames)));
    g_string_append_printf(out, "points: size = %u \n%s", count, points->str);
    return true;
}

static bool write_textgrid(const MeloExport *export, GString *out, GError **error)
{
    if (melo_path_has_extension(export->path, "PitchTier"))
        return write_pitch_tier(export, out, error);
    g_autoptr(GArray) layers = melo_export_layers(export, 1, true, error);
    if (!layers)
        return false;
    /* Praat opens no TextGrid without a tier or a length. */
    if (!layers->len)
        g_array_append_vals(layers, &(MeloLayer){.name = "labels", .events = melo_event_array_new()}, 1);
    MeloTime length_us = MAX(melo_document_length(export->document), MELO_MS);
    for (guint i = 0; i < layers->len; i++) {
        const GArray *events = g_array_index(layers, MeloLayer, i).events;
        length_us = MAX(length_us, events->len ? melo_event_array_at(events, events->len - 1)->end_us : 0);
    }
    g_string_append(out, "File type = \"ooTextFile\"\nObject class = \"TextGrid\"\n\n");
    put_time(out, "xmin", 0);
    put_time(out, "xmax", length_us);
    g_string_append_printf(out, "tiers? <exists> \nsize = %u \nitem []: \n", layers->len);
    for (guint i = 0; i < layers->len; i++) {
        g_string_append_printf(out, "    item [%u]:\n", i + 1);
        put_layer(out, &g_array_index(layers, MeloLayer, i), length_us);
    }
    melo_export_report_losses(export, MELO_KEEPS_TIER_NAMES);
    return true;
}

const MeloFormat melo_textgrid_format = {.id = "textgrid",
                                         .title = N_("Praat TextGrid"),
                                         .extensions = "TextGrid PitchTier",
                                         .recognise = recognise_textgrid,
                                         .read = read_textgrid,
                                         .write = write_textgrid};
