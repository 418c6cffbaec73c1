/* Bols as plain text; analysis/tabla/notation.h gives the rules. */
#include "analysis/tabla/notation.h"
#include "analysis/tabla/voice.h"
#include "base/text.h"
#include "formats/opened.h"

#define USUAL_BPM 120
#define SLOWEST_BPM 5
#define FASTEST_BPM 1000

static const MeloOption read_options[] = {
    {.id = "tala", .help = N_("The tala of typed bols, such as tintal"), .kind = MELO_OPTION_TEXT},
    {.id = "tempo",
     .help = N_("Matras a minute"),
     .kind = MELO_OPTION_NUMBER,
     .least = SLOWEST_BPM,
     .most = FASTEST_BPM},
    {.id = "strokes",
     .help = N_("A tabla recording or project to cut the strokes from"),
     .kind = MELO_OPTION_FILE},
    MELO_SOUNDS_OPTION,
    {NULL},
};

static const MeloChoice scripts[] = {{"latin", N_("Latin")}, {"devanagari", N_("Devanagari")}, {NULL}};

static const MeloOption write_options[] = {
    {.id = "script",
     .title = N_("Script"),
     .help = N_("The letters of the bols"),
     .kind = MELO_OPTION_CHOICE,
     .fallback = "latin",
     .choices = scripts},
    {NULL},
};

static guint count_known(const MeloTyped *typed)
{
    guint known = 0;
    for (guint i = 0; i < typed->bols->len; i++)
        known += g_array_index(typed->bols, MeloTypedBol, i).bol != MELO_BOL_NONE;
    return known;
}

/* Label files hold bols too, but after two times. */
static bool recognise(const MeloImport *import)
{
    g_autofree char *text = melo_text_decode(import->bytes, import->path, NULL);
    if (!text)
        return false;
    g_autofree char *start = g_utf8_substring(text, 0, g_utf8_strlen(text, 2000));
    g_autoptr(MeloTyped) typed = melo_typed_parse(start);
    return (typed->settings ? 2 * count_known(typed) > typed->bols->len
                            : 3 * count_known(typed) > 2 * typed->bols->len) &&
           !g_ascii_isdigit(*g_strchug(start));
}

static const char *setting(const MeloImport *import, const MeloTyped *typed, const char *key)
{
    const char *given = melo_detail_get(import->options, key);
    return given ? given : melo_detail_get(typed->settings, key);
}

static bool take_strokes(const char *path, MeloDocument *document, MeloTier *tier, GError **error)
{
    g_autoptr(MeloOpened) opened = melo_open(path, NULL, NULL, error);
    if (!opened)
        return false;
    if (!opened->source)
        return melo_fail_file(error, MELO_ERROR_FILE, path, _("its recording cannot be found"));
    const MeloProfile *tabla = melo_profile_find(MELO_TABLA_PROFILE);
    g_autoptr(MeloDocument) heard =
        melo_bols_tier(opened->document)
            ? melo_document_ref(opened->document)
            : melo_analyse(
                  &(MeloAnalysis){.source = opened->source, .to_us = MELO_TIME_MAX, .profile = tabla},
                  tabla->run, error);
    if (!heard)
        return false;
    tier->detail = melo_tabla_choose_cuts(tier->detail, melo_bols_tier(heard));
    tier->detail = melo_detail_set(tier->detail, "cuts-from", opened->document->recording.path);
    /* What is made of a restricted recording's sound is restricted too. */
    document->metadata.restricted = opened->document->metadata.restricted;
    return true;
}

static bool read_bols(const MeloImport *import, MeloDocument *document, GError **error)
{
    g_autofree char *text = melo_text_decode(import->bytes, import->path, error);
    if (!text)
        return false;
    g_autoptr(MeloTyped) typed = melo_typed_parse(text);
    const char *tala = setting(import, typed, "tala"), *tempo = setting(import, typed, "tempo"),
               *strokes = melo_detail_get(import->options, "strokes");
    const MeloMetre *metre = melo_is_blank(tala) ? NULL : melo_metre_find(tala);
    double bpm = USUAL_BPM;
    if (!typed->bols->len)
        return melo_fail_file(error, MELO_ERROR_INVALID, import->path, _("it holds no bols"));
    if (!melo_is_blank(tala) && !metre)
        return melo_fail_file(error, MELO_ERROR_INVALID, import->path, _("“%s” is not a known tala"), tala);
    if (tempo && (!melo_parse_number(tempo, &bpm) || bpm < SLOWEST_BPM || bpm > FASTEST_BPM))
        return melo_fail_file(error, MELO_ERROR_INVALID, import->path,
                              _("the tempo “%s” is not a number from %d to %d"), tempo, SLOWEST_BPM,
                              FASTEST_BPM);
    /* The rest are marked in the document; a page of notes would bury the first. */
    for (guint i = 0, told = 0; i < typed->bols->len && told < 20; i++) {
        const MeloTypedBol *bol = &g_array_index(typed->bols, MeloTypedBol, i);
        if (bol->bol == MELO_BOL_NONE && ++told)
            melo_format_note(import->notes, _("Line %d: “%s” is not a known bol"), bol->line, bol->text);
    }
    document->metadata.fields[MELO_FIELD_TITLE] = melo_detail_get(typed->settings, "title");
    MeloTier *tier = melo_typed_add_tiers(typed, metre, bpm, document);
    return melo_tabla_set_sounds(&tier->detail, melo_detail_get(import->options, "sounds"), error) &&
           (!strokes || take_strokes(strokes, document, tier, error));
}

static void write_head(const MeloDocument *document, const MeloMatras *matras, GString *out)
{
    const char *title = document->metadata.fields[MELO_FIELD_TITLE];
    g_autofree char *one_line = g_strdelimit(g_strdup(title ? title : ""), "\r\n", ' ');
    if (*one_line)
        g_string_append_printf(out, "title: %s\n", one_line);
    const MeloMatra *first = melo_matras_at(matras, 0),
                    *last = melo_matras_at(matras, matras->matras->len - 1);
    if (first->metre)
        g_string_append_printf(out, "tala: %s\n", first->metre->id);
    const double bpm = 60.0 * matras->matras->len / fmax(0.01, melo_seconds(last->to_us - first->from_us));
    g_string_append_printf(out, "tempo: %.0f\n", CLAMP(bpm, SLOWEST_BPM, FASTEST_BPM));
}

static bool write_bols(const MeloExport *export, GString *out, GError **error)
{
    const MeloTier *bols = NULL, *tier;
    for (guint i = 0; !bols && (tier = melo_document_tier_at(export->document, i)); i++)
        if (!tier->hidden && melo_events_count(tier->events) &&
            (tier->kind == MELO_TIER_STROKES || tier == melo_bols_tier(export->document) ||
             melo_bol_parse(melo_events_at(tier->events, 0)->label) != MELO_BOL_NONE))
            bols = tier;
    if (!bols)
        return melo_fail_file(error, MELO_ERROR_INVALID, export->path, _("there are no bols to write"));
    const bool devanagari = g_strcmp0(melo_detail_get(export->options, "script"), "devanagari") == 0;
    g_autoptr(MeloMatras) matras = melo_matras_new(export->document, bols);
    write_head(export->document, matras, out);
    /* Rests lead up to the first stroke, so that every line starts on sam. */
    const MeloMatra *matra = melo_matras_at(matras, 0);
    for (int place = 0; place < matra->place; place++)
        g_string_append_printf(out, "%s-",
                               melo_matra_separator(&(MeloMatra){.metre = matra->metre, .place = place}));
    for (gsize i = 0; (matra = melo_matras_at(matras, i)); i++) {
        g_string_append(out, melo_matra_separator(matra));
        for (int part = 0; part < matra->parts; part++) {
            /* A label stays one syllable: it starts with a capital, and holds none of the format's signs. */
            g_autofree char *syllable = g_strdup(melo_matra_syllable(matras, matra, part, devanagari));
            if (melo_matra_stroke(matras, matra, part))
                *syllable = g_ascii_toupper(*g_strdelimit(syllable, " \t\r\n|,;\"#:=-_.", '~'));
            g_string_append(out, syllable);
        }
    }
    g_string_append_c(out, '\n');
    return true;
}

const MeloFormat melo_bols_format = {.id = "bols",
                                     .title = N_("Tabla bols as text"),
                                     .extensions = "bols txt",
                                     .read_options = read_options,
                                     .write_options = write_options,
                                     .recognise = recognise,
                                     .read = read_bols,
                                     .write = write_bols};
