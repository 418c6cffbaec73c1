/* Plain sargam text: a line for each phrase, with a comma for each further akshara. It keeps no exact times.
 */
#include "analysis/karnatic/hearing.h"
#include "analysis/karnatic/notation.h"
#include "base/text.h"
#include "dsp/statistics.h"
#include "formats/format.h"

enum {
    LINE_AKSHARAS = 32,
    LONGEST_AKSHARAS = 16
};

#define BREATH_US (250 * MELO_MS)
#define USUAL_AKSHARA_SECONDS 0.4
#define USUAL_TONIC_HZ 146.83

static double find_akshara(const MeloDocument *document, const MeloTier *tier)
{
    const gsize count = melo_events_count(tier->events);
    g_autofree float *lengths = g_new(float, count + 1);
    for (gsize i = 0; i < count; i++)
        lengths[i] = (float)melo_seconds(melo_event_length(melo_events_at(tier->events, i)));
    return MAX(0.05,
               melo_detail_get_number(document->detail, "akshara", melo_quantile(lengths, count, 0.35)));
}

static void add_header(GString *out, const char *key, const char *value)
{
    g_autofree char *line = g_strdelimit(g_strdup(value ? value : ""), "\r\n\"", ' ');
    if (*line)
        g_string_append_printf(out, "%s: %s\n", key, line);
}

static const char *syllable_on(const MeloDocument *document, const MeloTier *svaras, const MeloEvent *svara)
{
    const MeloTier *tier;
    for (guint i = 0; (tier = melo_document_tier_at(document, i)); i++) {
        const MeloEvent *word = melo_events_nearest(tier->events, svara->start_us);
        if (word && !tier->hidden && tier->parent == svaras->id &&
            g_strcmp0(melo_detail_get(tier->detail, "role"), "lyrics") == 0 &&
            (word->anchor == svara->id || word->start_us == svara->start_us) && *word->label)
            return word->label;
    }
    return NULL;
}

typedef struct {
    GString *svaras, *words;
    int aksharas;
    bool has_words;
} Line;

static void end_line(Line *line, GString *out)
{
    if (line->aksharas)
        g_string_append_printf(out, "%s%s\n", line->has_words ? "         " : "",
                               g_strchomp(line->svaras->str));
    if (line->has_words)
        g_string_append_printf(out, "sahitya: %s\n", g_strchomp(line->words->str));
    *line = (Line){g_string_truncate(line->svaras, 0), g_string_truncate(line->words, 0)};
}

static void add_column(Line *line, const char *sign, const char *syllable)
{
    g_autofree char *word = g_strdelimit(g_strdup(syllable ? syllable : "-"), " \t\r\n|", '_');
    const int letters = (int)g_utf8_strlen(word, -1), width = MAX((int)strlen(sign), letters) + 1;
    g_string_append_printf(line->svaras, "%-*s", width, sign);
    g_string_append_printf(line->words, "%s%*s", word, width - letters, "");
    line->has_words |= syllable != NULL;
    line->aksharas++;
}

static bool write_sargam(const MeloExport *export, GString *out, GError **error)
{
    const MeloDocument *document = export->document;
    const MeloTier *tier = melo_svara_tier(document);
    if (!tier || tier->hidden)
        return melo_fail_file(error, MELO_ERROR_USAGE, export->path,
                              _("there is no tier of svaras to write"));
    const double akshara = find_akshara(document, tier);
    const bool has_tonic = melo_naming_is_sargam(document->tuning.naming);
    add_header(out, "dialect", "dot-lower");
    add_header(out, "title", melo_document_title(document));
    add_header(out, "raga", melo_detail_get(document->detail, "raga"));
    add_header(out, "tala", melo_detail_get(document->detail, "tala"));
    add_header(out, "tonic", has_tonic ? melo_number_text(document->tuning.reference_hz, 2).text : NULL);
    add_header(out, "akshara", melo_number_text(akshara, 3).text);
    g_string_append_c(out, '\n');
    g_autoptr(GString) svaras = g_string_new(NULL), words = g_string_new(NULL);
    Line line = {svaras, words};
    const MeloEvent *event, *before = NULL;
    for (gsize i = 0; (event = melo_events_at(tier->events, i)); i++, before = event) {
        const int svara = melo_raga_svara(melo_document_raga(document), event->label);
        if (svara == MELO_NO_SVARA) {
            melo_format_note(export->notes, _("Events that are not named as svaras were left out."));
            continue;
        }
        if (line.aksharas >= LINE_AKSHARAS || (before && event->start_us - before->end_us > BREATH_US))
            end_line(&line, out);
        const double octave =
            has_tonic && event->hz > 0
                ? melo_svara_octave(svara, melo_cents(event->hz, document->tuning.reference_hz) / 100)
                : melo_detail_get_number(event->detail, "octave", 0);
        add_column(&line,
                   melo_intern_printf("%s%.*s", melo_svara_name(svara), (int)MIN(fabs(octave), 3),
                                      octave > 0 ? "'''" : "..."),
                   syllable_on(document, tier, event));
        for (int more = (int)MIN(round(melo_seconds(melo_event_length(event)) / akshara), LONGEST_AKSHARAS);
             more > 1; more--)
            add_column(&line, ",", NULL);
    }
    end_line(&line, out);
    return true;
}

static bool read_sargam(const MeloImport *import, MeloDocument *document, GError **error)
{
    g_autofree char *text = melo_text_decode(import->bytes, import->path, error);
    g_autoptr(MeloNotation) notation =
        text ? melo_notation_read(text, import->path, melo_detail_get(import->options, "dialect"), error)
             : NULL;
    if (!notation)
        return false;
    const MeloRaga *raga = notation->raga ? melo_raga_find(notation->raga, NULL) : NULL;
    const double tonic_hz = notation->tonic_hz > 0 ? CLAMP(notation->tonic_hz, 40, 1000) : USUAL_TONIC_HZ;
    const double akshara =
        notation->akshara_seconds > 0 ? CLAMP(notation->akshara_seconds, 0.05, 3) : USUAL_AKSHARA_SECONDS;
    document->tuning = raga ? melo_raga_tuning(raga, tonic_hz)
                            : (MeloTuning){tonic_hz, melo_scale_equal(12), MELO_NAMING_KARNATIC};
    document->detail =
        melo_detail_set(melo_detail_set(document->detail, "raga", raga ? raga->name : notation->raga), "tala",
                        notation->tala);
    document->detail = melo_detail_set_number(document->detail, "akshara", akshara, 3);
    const MeloId tier = melo_document_add_tier(document, MELO_SVARA_TIER, MELO_TIER_NOTES)->id;
    MeloTier *sahitya = NULL;
    double seconds = 0;
    for (guint i = 0; i < notation->svaras->len; i++) {
        const MeloWritten *written = melo_notation_at(notation, i);
        const int svara = melo_raga_svara(raga, melo_written_label(written));
        MeloEvent event = {.start_us = melo_time(seconds),
                           .end_us = melo_time(seconds + written->units * akshara),
                           .label = raga ? melo_svara_name(svara) : melo_written_label(written),
                           .hz =
                               melo_hz(100.0 * (melo_svara_semitone(svara) + 12 * written->octave), tonic_hz),
                           .confidence = 1,
                           .origin = MELO_ORIGIN_IMPORT,
                           .detail = melo_detail_set_number(NULL, "octave", written->octave, 0)};
        seconds += written->units * akshara;
        const MeloId id = melo_document_add_event(document, tier, &event);
        if (!written->syllable)
            continue;
        sahitya = sahitya ? sahitya : melo_document_add_tier(document, "sahitya", MELO_TIER_TEXT);
        sahitya->parent = tier;
        sahitya->detail = melo_intern("role=lyrics");
        melo_document_add_event(document, sahitya->id,
                                &(MeloEvent){.anchor = id,
                                             .start_us = event.start_us,
                                             .end_us = event.end_us,
                                             .label = written->syllable,
                                             .confidence = 1,
                                             .origin = MELO_ORIGIN_IMPORT});
    }
    melo_format_note(import->notes, _("Sargam text has no times, so its svaras follow one another evenly."));
    return true;
}

static const MeloOption read_options[] = {MELO_DIALECT_OPTION, {NULL}};

const MeloFormat melo_sargam_format = {.id = "sargam",
                                       .title = N_("Sargam text"),
                                       .extensions = "sargam cmn",
                                       .read_options = read_options,
                                       .read = read_sargam,
                                       .write = write_sargam};
