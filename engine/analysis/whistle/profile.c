/* The whistle and flute profiles, which differ only in the octave that they expect. */
#include "analysis/whistle/figures.h"
#include "analysis/whistle/listening.h"
#include "analysis/whistle/published.h"
#include "analysis/whistle/pulse.h"

#define METRE_AUTO "auto"
/* A less likely reading is not worth a look. */
#define LEAST_READING 0.03f

typedef struct {
    MeloDocument *result;
    const GArray *tones;
    MeloId notes, ornaments;
    MeloId *note_ids; /* for each tone, of the note that it is or leads into */
} Writing;

static MeloEvent note_event(const MeloTone *tone, const MeloTone *grace, const MeloWind *wind)
{
    MeloEvent note = {
        .start_us = tone->start_us, .end_us = tone->end_us, .hz = tone->hz, .confidence = tone->confidence};
    /* The recording's usual level is mezzo-forte, and 40 dB span the scale. */
    const double velocity = 0.7 + 0.5 * log10(tone->level + 1e-6);
    note.detail = melo_detail_set_number(NULL, "velocity", CLAMP(velocity, 0.1, 1), 1);
    note.detail =
        melo_detail_set(note.detail, "outside", melo_wind_outside(melo_wind_fingering(wind, tone->hz)));
    if (grace)
        note.detail = melo_detail_set_number(note.detail, "attack-lead",
                                             melo_seconds(tone->start_us - grace->start_us), 3);
    MeloReading *reading = note.readings;
    if (tone->other_chance > LEAST_READING && fabs(melo_cents(tone->other_hz, tone->hz)) > 70)
        *reading++ =
            (MeloReading){.hz = tone->other_hz, .confidence = MIN(tone->other_chance, 1 - tone->confidence)};
    /* One fingering sounds in two octaves, and only the breath tells them apart. */
    const double octave_hz = tone->hz * (melo_wind_fingering(wind, tone->hz) < 12 ? 2 : 0.5);
    if (reading == note.readings || fabs(melo_cents(tone->other_hz, octave_hz)) > 70)
        *reading = (MeloReading){.hz = octave_hz, .confidence = MIN(LEAST_READING, 1 - tone->confidence)};
    return note;
}

static MeloEvent grace_event(const MeloTone *tone, const MeloTone *next)
{
    const bool is_cut = tone->kind == MELO_TONE_SHAKE ? tone->hz > next->hz : tone->kind == MELO_TONE_CUT;
    MeloEvent grace = {.start_us = tone->start_us,
                       .end_us = tone->end_us,
                       .hz = tone->hz,
                       .confidence = tone->confidence,
                       .label = melo_ornament_label(is_cut ? MELO_ORNAMENT_CUT : MELO_ORNAMENT_STRIKE)};
    const float other_chance = tone->chances[is_cut ? MELO_TONE_STRIKE : MELO_TONE_CUT];
    grace.readings[0] = (MeloReading){melo_ornament_label(is_cut ? MELO_ORNAMENT_STRIKE : MELO_ORNAMENT_CUT),
                                      tone->hz, MIN(other_chance, 1 - tone->confidence)};
    return grace;
}

static void write_tones(const Writing *writing, const MeloWind *wind)
{
    const GArray *tones = writing->tones;
    for (guint i = 0, first = 0; i < tones->len; i++) {
        const MeloTone *tone = melo_tone_at(tones, i);
        if (tone->kind != MELO_TONE_NOTE)
            continue;
        const MeloEvent note = note_event(tone, i > first ? tone - 1 : NULL, wind);
        writing->note_ids[i] = melo_document_add_event(writing->result, writing->notes, &note);
        for (; first < i; first++) {
            MeloEvent grace = grace_event(melo_tone_at(tones, first), melo_tone_at(tones, first + 1));
            grace.anchor = writing->note_ids[first] = writing->note_ids[i];
            melo_document_add_event(writing->result, writing->ornaments, &grace);
        }
        first = i + 1;
    }
}

static void write_figures(const Writing *writing, const GArray *figures)
{
    for (guint i = 0; i < figures->len; i++) {
        const MeloFigure *figure = &g_array_index(figures, MeloFigure, i);
        melo_document_add_event(
            writing->result, writing->ornaments,
            &(MeloEvent){.anchor = writing->note_ids[figure->note],
                         .start_us = figure->start_us,
                         .end_us = figure->end_us,
                         .label = melo_ornament_label(figure->ornament),
                         .confidence = figure->confidence,
                         .detail = figure->cents > 0
                                       ? melo_detail_set_number(NULL, "extent", figure->cents, 0)
                                       : NULL});
    }
}

static void write_breaths(const Writing *writing, const GArray *breaths)
{
    for (guint i = 0, before = 0; i < breaths->len; i++) {
        MeloEvent breath = *melo_event_array_at(breaths, i);
        while (melo_tone_at(writing->tones, before)->end_us < breath.start_us)
            before++;
        breath.anchor = writing->note_ids[before];
        breath.label = melo_ornament_label(MELO_ORNAMENT_BREATH);
        melo_document_add_event(writing->result, writing->ornaments, &breath);
    }
}

static void write_beats(MeloDocument *result, const GArray *beats)
{
    const MeloId tier = beats->len ? melo_document_add_tier(result, "beats", MELO_TIER_BEATS)->id : 0;
    for (guint i = 0; i < beats->len; i++)
        melo_document_add_event(result, tier, melo_event_array_at(beats, i));
}

static void write_heard(MeloDocument *result, const MeloHeard *heard, const MeloWind *wind)
{
    MeloTier *notes = melo_document_add_tier(result, "notes", MELO_TIER_NOTES),
             *ornaments = melo_document_add_tier(result, "ornaments", MELO_TIER_TEXT);
    notes->detail = melo_wind_tier_detail(wind, heard->tones);
    ornaments->parent = notes->id;
    result->tuning.reference_hz = wind->a4_hz;
    g_autofree MeloId *note_ids = g_new0(MeloId, heard->tones->len + 1);
    const Writing writing = {result, heard->tones, notes->id, ornaments->id, note_ids};
    write_tones(&writing, wind);
    /* The published method stops at cuts and strikes. */
    if (!heard->pitch)
        return;
    g_autoptr(GArray) figures = melo_wind_find_figures(heard->tones, heard->pitch, wind);
    write_figures(&writing, figures);
    write_breaths(&writing, heard->breaths);
    melo_document_set_curve(result, heard->pitch);
}

/* A range may be too short to show the instrument, so the one found before stands. */
static MeloWind choose_instrument(const MeloAnalysis *analysis, const GArray *tones, bool high)
{
    const char *key = melo_analysis_text(analysis, "key");
    const double a4_hz = melo_analysis_number(analysis, "a4");
    const MeloTier *old = analysis->fixed ? melo_document_tier_named(analysis->fixed, "notes") : NULL;
    const bool is_part = analysis->from_us > 0 || analysis->to_us < melo_source_length(analysis->source);
    MeloWind wind;
    if (!is_part || !old || !melo_wind_of_tier(old, &wind))
        return melo_wind_find(tones, high, key, a4_hz);
    wind.a4_hz = a4_hz > 0 ? a4_hz : wind.a4_hz;
    return g_strcmp0(key, melo_wind_keys[0].id) == 0 ? wind : melo_wind_find(tones, high, key, wind.a4_hz);
}

static bool hear_as_published(const MeloAnalysis *analysis, const MeloWind *wind, MeloHeard *heard,
                              GError **error)
{
    if (analysis->segments)
        return melo_fail(error, MELO_ERROR_USAGE, _("The published method finds its own segments"));
    melo_heard_clear(heard);
    g_autoptr(MeloCurve) energies = melo_wind_band_energies(analysis, wind, error);
    if (energies)
        heard->tones = melo_wind_published_tones(energies, wind);
    return energies != NULL;
}

static bool transcribe(const MeloAnalysis *analysis, bool high, MeloDocument *result, GError **error)
{
    const char *named = melo_analysis_text(analysis, "metre");
    const bool finds_metre = melo_is_blank(named) || g_ascii_strcasecmp(named, METRE_AUTO) == 0,
               is_free = !finds_metre && g_ascii_strcasecmp(named, MELO_METRE_FREE) == 0;
    const MeloMetre *metre = finds_metre || is_free ? NULL : melo_metre_find(named);
    if (!finds_metre && !is_free && !metre)
        return melo_fail(error, MELO_ERROR_USAGE,
                         _("“%s” is no known metre. Try reel, jig, slip jig, hornpipe, polka, 3/4 or free."),
                         named);
    const bool is_published = melo_analysis_is_published(analysis);
    g_auto(MeloHeard) heard = {0};
    melo_progress_stage(analysis->progress, is_published ? 0.6 : 0.9);
    if (!melo_wind_listen(analysis, high, &heard, error))
        return false;
    melo_wind_settle_tones(heard.tones);
    const MeloWind wind = choose_instrument(analysis, heard.tones, high);
    melo_progress_stage(analysis->progress, 1);
    if (is_published && !hear_as_published(analysis, &wind, &heard, error))
        return false;
    g_autoptr(GArray) beats =
        is_free ? melo_event_array_new() : melo_wind_find_beats(heard.tones, metre, analysis->progress);
    write_heard(result, &heard, &wind);
    write_beats(result, beats);
    return melo_progress_check(analysis->progress, error);
}

static bool run_whistle(const MeloAnalysis *analysis, MeloDocument *result, GError **error)
{
    return transcribe(analysis, melo_wind_sounds_high(analysis), result, error);
}

static bool run_flute(const MeloAnalysis *analysis, MeloDocument *result, GError **error)
{
    return transcribe(analysis, false, result, error);
}

static const char *suggest_metre(guint index)
{
    if (index < 2)
        return index ? MELO_METRE_FREE : METRE_AUTO;
    const MeloMetre *metre;
    for (guint i = 0; (metre = melo_metre_at(i)); i++)
        if (g_str_equal(metre->tradition, "irish") && index-- == 2)
            return metre->id;
    return NULL;
}

static const MeloOption options[] = {
    {.id = "key",
     .title = N_("Key of the instrument"),
     .help = N_("Its lowest note, which is written as D"),
     .kind = MELO_OPTION_CHOICE,
     .fallback = "auto",
     .choices = melo_wind_keys},
    {.id = "a4",
     .title = N_("Tuning"),
     .help = N_("The A above middle C in Hz; found from the recording if left out"),
     .kind = MELO_OPTION_NUMBER,
     .least = 400,
     .most = 480},
    {.id = "metre",
     .title = N_("Metre"),
     .help = N_("Such as reel, jig or 3/4, or free for a slow air"),
     .kind = MELO_OPTION_TEXT,
     .fallback = METRE_AUTO,
     .suggestion = suggest_metre},
    MELO_METHOD_OPTION,
    {NULL},
};

const MeloProfile melo_whistle_profile = {.id = "whistle",
                                          .title = N_("Tin Whistle"),
                                          .summary = N_("Irish tunes with their cuts, strikes and rolls"),
                                          .options = options,
                                          .takes_segments = true,
                                          .run = run_whistle};

const MeloProfile melo_flute_profile = {.id = "flute",
                                        .title = N_("Irish Flute"),
                                        .summary = N_("Irish tunes with their cuts, strikes and rolls"),
                                        .options = options,
                                        .takes_segments = true,
                                        .run = run_flute};
