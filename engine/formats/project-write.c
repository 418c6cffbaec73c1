/* Written by hand, not through a JSON tree: a recovery file of 100,000 events is saved after every edit. */
#include "formats/project.h"

#include "base/paths.h"

static void put_string(GString *out, const char *text)
{
    g_string_append_c(out, '"');
    for (const char *c = text; *c; c++) {
        if (*c == '"' || *c == '\\')
            g_string_append_c(out, '\\');
        if ((guchar)*c < ' ')
            g_string_append_printf(out, "\\u%04x", *c);
        else
            g_string_append_c(out, *c);
    }
    g_string_append_c(out, '"');
}

/* The shortest of two forms that reads back exactly. */
static void put_number(GString *out, double value)
{
    char digits[G_ASCII_DTOSTR_BUF_SIZE];
    if (g_ascii_strtod(g_ascii_formatd(digits, sizeof digits, "%.15g", value), NULL) != value)
        g_ascii_formatd(digits, sizeof digits, "%.17g", value);
    g_string_append(out, digits);
}

static void put_key(GString *out, const char *key)
{
    if (out->str[out->len - 1] != '{')
        g_string_append(out, ", ");
    put_string(out, key);
    g_string_append(out, ": ");
}

/* Blank text, zero and false are left out. */
static void text_field(GString *out, const char *key, const char *text)
{
    if (!melo_is_blank(text)) {
        put_key(out, key);
        put_string(out, text);
    }
}

static void number_field(GString *out, const char *key, double value)
{
    if (value != 0) {
        put_key(out, key);
        put_number(out, value);
    }
}

static void integer_field(GString *out, const char *key, gint64 value)
{
    if (value) {
        put_key(out, key);
        g_string_append_printf(out, "%" G_GINT64_FORMAT, value);
    }
}

static void flag_field(GString *out, const char *key, bool value)
{
    if (value) {
        put_key(out, key);
        g_string_append(out, "true");
    }
}

static void put_event(GString *out, const MeloEvent *event)
{
    g_string_append_c(out, '{');
    integer_field(out, "id", event->id);
    integer_field(out, "start_us", event->start_us);
    integer_field(out, "end_us", event->end_us);
    text_field(out, "label", event->label);
    number_field(out, "hz", event->hz);
    number_field(out, "confidence", event->confidence);
    text_field(out, "origin", melo_origin_name(event->origin));
    integer_field(out, "anchor", event->anchor);
    text_field(out, "detail", event->detail);
    text_field(out, "comment", event->comment);
    int readings = MELO_MAX_READINGS;
    while (readings && !melo_reading_is_set(&event->readings[readings - 1]))
        readings--;
    for (int i = 0; i < readings; i++) {
        g_string_append(out, i ? ", {" : ", \"readings\": [{");
        text_field(out, "label", event->readings[i].label);
        number_field(out, "hz", event->readings[i].hz);
        number_field(out, "confidence", event->readings[i].confidence);
        g_string_append(out, i + 1 < readings ? "}" : "}]");
    }
    g_string_append_c(out, '}');
}

static void events_field(GString *out, const char *key, const MeloEvents *events)
{
    put_key(out, key);
    g_string_append_c(out, '[');
    const MeloEvent *event;
    for (gsize i = 0; (event = melo_events_at(events, i)); i++) {
        g_string_append(out, i ? ",\n    " : "\n    ");
        put_event(out, event);
    }
    g_string_append_c(out, ']');
}

static void put_tier(GString *out, const MeloTier *tier)
{
    g_string_append_c(out, '{');
    integer_field(out, "id", tier->id);
    text_field(out, "name", tier->name);
    text_field(out, "kind", melo_tier_kind_id(tier->kind));
    integer_field(out, "parent", tier->parent);
    integer_field(out, "grid", tier->grid);
    text_field(out, "profile", tier->profile);
    text_field(out, "detail", tier->detail);
    flag_field(out, "hidden", tier->hidden);
    flag_field(out, "locked", tier->locked);
    flag_field(out, "muted", tier->muted);
    flag_field(out, "solo", tier->solo);
    events_field(out, "events", tier->events);
    events_field(out, "rejected", tier->rejected);
    g_string_append_c(out, '}');
}

static void put_curve(GString *out, const MeloCurve *curve)
{
    G_STATIC_ASSERT(G_BYTE_ORDER == G_LITTLE_ENDIAN);
    g_string_append_c(out, '{');
    text_field(out, "name", curve->name);
    text_field(out, "detail", curve->detail);
    integer_field(out, "start_us", curve->start_us);
    number_field(out, "hop_us", curve->hop_us);
    integer_field(out, "columns", curve->columns);
    g_autofree char *values =
        g_base64_encode((const guchar *)curve->values, curve->frames * curve->columns * sizeof(float));
    g_string_append(out, ", \"values\": \"");
    g_string_append(out, values);
    g_string_append(out, "\"}");
}

static void put_recording(GString *out, const MeloRecordingLink *link, const char *path)
{
    g_autofree char *folder = g_path_get_dirname(path);
    g_autofree char *relative =
        melo_is_blank(link->path) ? g_strdup("") : melo_path_relative(link->path, folder);
    g_string_append(out, ",\n\"recording\": {");
    if (g_utf8_validate(relative, -1, NULL))
        text_field(out, "path", relative);
    else {
        g_autofree char *escaped = g_uri_escape_string(relative, "/", FALSE);
        text_field(out, "escaped_path", escaped);
    }
    integer_field(out, "frames", link->frames);
    integer_field(out, "rate", link->rate);
    integer_field(out, "channels", link->channels);
    text_field(out, "fingerprint", link->fingerprint);
    integer_field(out, "channel", link->channel);
    g_string_append_c(out, '}');
}

static void put_tuning(GString *out, const MeloTuning *tuning)
{
    g_string_append(out, ",\n\"tuning\": {");
    number_field(out, "reference_hz", tuning->reference_hz);
    text_field(out, "naming", melo_naming_id(tuning->naming));
    text_field(out, "scale", tuning->scale->name);
    number_field(out, "period_cents", tuning->scale->period_cents);
    for (int i = 0; i < tuning->scale->count; i++) {
        g_string_append(out, i ? ", " : ", \"cents\": [");
        put_number(out, tuning->scale->cents[i]);
    }
    g_string_append(out, "]}");
}

void melo_project_write(const MeloDocument *document, const char *path, GString *out)
{
    g_string_append_printf(out, "{\"format\": \"melograph\", \"version\": %d", MELO_PROJECT_VERSION);
    integer_field(out, "last_id", document->last_id);
    text_field(out, "detail", document->detail);
    put_recording(out, &document->recording, path);
    g_string_append(out, ",\n\"metadata\": {");
    for (MeloField field = 0; field < MELO_FIELD_COUNT; field++)
        text_field(out, melo_field_id(field), document->metadata.fields[field]);
    flag_field(out, "restricted", document->metadata.restricted);
    g_string_append_c(out, '}');
    put_tuning(out, &document->tuning);
    g_string_append(out, ",\n\"tiers\": [");
    const MeloTier *tier;
    for (guint i = 0; (tier = melo_document_tier_at(document, i)); i++) {
        g_string_append(out, i ? ",\n  " : "\n  ");
        put_tier(out, tier);
    }
    g_string_append(out, "],\n\"curves\": [");
    const MeloCurve *curve;
    for (guint i = 0; (curve = melo_document_curve_at(document, i)); i++) {
        g_string_append(out, i ? ",\n  " : "\n  ");
        put_curve(out, curve);
    }
    g_string_append(out, "]}\n");
}

static bool write_project(const MeloExport *export, GString *out, GError **error)
{
    melo_project_write(export->document, export->path, out);
    return true;
}

const MeloFormat melo_project_format = {.id = MELO_PROJECT_EXTENSION,
                                        .title = N_("Melograph project"),
                                        .extensions = MELO_PROJECT_EXTENSION,
                                        .read = melo_project_read,
                                        .write = write_project};
