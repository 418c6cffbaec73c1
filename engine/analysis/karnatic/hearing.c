#include "analysis/karnatic/hearing.h"

#include "analysis/karnatic/gamakas.h"
#include "analysis/karnatic/tonic.h"
#include "analysis/pitch-track.h"
#include "base/text.h"

const MeloTier *melo_svara_tier(const MeloDocument *document)
{
    const MeloTier *tier, *named = document ? melo_document_tier_named(document, MELO_SVARA_TIER) : NULL;
    if (named && named->kind == MELO_TIER_NOTES)
        return named;
    for (guint i = 0; document && (tier = melo_document_tier_at(document, i)); i++)
        if (tier->kind == MELO_TIER_NOTES && g_str_equal(tier->profile, "karnatic"))
            return tier;
    return NULL;
}

const MeloRaga *melo_document_raga(const MeloDocument *document)
{
    const char *name = melo_detail_get(document->detail, "raga");
    return melo_is_blank(name) ? NULL : melo_raga_find(name, NULL);
}

const MeloMetre *melo_tala_find(const char *name, GError **error)
{
    const MeloMetre *tala = melo_metre_find(name);
    if (!tala)
        melo_fail(
            error, MELO_ERROR_USAGE,
            _("No tala is called “%s”. Try adi, rupaka, misra chapu, khanda ata, or angas such as 4+2+2."),
            name);
    return tala;
}

GArray *melo_hand_svaras(const MeloAnalysis *analysis)
{
    GArray *events = melo_event_array_new();
    const MeloTier *tier = melo_svara_tier(analysis->fixed);
    const MeloEvent *event;
    for (gsize i = tier ? melo_events_first_reaching(tier->events, analysis->from_us) : 0;
         tier && (event = melo_events_at(tier->events, i)) && event->start_us < analysis->to_us; i++)
        if (event->origin == MELO_ORIGIN_HAND && event->end_us > MAX(event->start_us, analysis->from_us))
            g_array_append_val(events, *event);
    return events;
}

static bool read_settings(MeloHearing *hearing, const MeloAnalysis *analysis, GError **error)
{
    const MeloDocument *fixed = analysis->fixed;
    const char *kept = fixed ? fixed->detail : NULL, *raga = melo_analysis_text(analysis, "raga"),
               *tala = melo_analysis_text(analysis, "tala");
    if (!melo_is_blank(raga) && !(hearing->raga = melo_raga_find(raga, error)))
        return false;
    if (!hearing->raga && fixed && melo_is_blank(melo_detail_get(kept, "likely-ragas")))
        hearing->raga = melo_document_raga(fixed);
    if (!melo_is_blank(tala) && !(hearing->tala = melo_tala_find(tala, error)))
        return false;
    if (!hearing->tala && !melo_is_blank(melo_detail_get(kept, "tala")))
        hearing->tala = melo_metre_find(melo_detail_get(kept, "tala"));
    const double akshara = melo_analysis_number(analysis, "akshara");
    hearing->akshara_frames =
        MELO_MELODY_RATE * CLAMP(akshara > 0 ? akshara : melo_detail_get_number(kept, "akshara", 0), 0, 3);
    hearing->tonic = (MeloEvent){.start_us = analysis->from_us,
                                 .end_us = analysis->to_us,
                                 .label = "S",
                                 .hz = melo_analysis_number(analysis, "tonic"),
                                 .confidence = 1};
    if (hearing->tonic.hz <= 0 && melo_detail_get(kept, "tuning") && fixed &&
        melo_naming_is_sargam(fixed->tuning.naming))
        hearing->tonic.hz = fixed->tuning.reference_hz;
    return (hearing->own = melo_library_open(melo_analysis_text(analysis, "model"), error)) != NULL;
}

static MeloCurve *follow_lead(const MeloAnalysis *analysis, const MeloCurve *lead, double tonic_hz)
{
    MeloCurve *pitch = lead ? melo_lead_pitch(lead, tonic_hz) : melo_curve_copy(analysis->pitch);
    melo_analysis_keep_hand_pitch(analysis, pitch);
    return pitch;
}

MeloHearing *melo_hearing_new(const MeloAnalysis *analysis, GError **error)
{
    return melo_hearing_new_with_letters(analysis, 0, error);
}

MeloHearing *melo_hearing_new_with_letters(const MeloAnalysis *analysis, guint letters, GError **error)
{
    g_autoptr(MeloHearing) hearing = g_new0(MeloHearing, 1);
    g_autoptr(MeloCurve) lead = NULL;
    melo_progress_stage(analysis->progress, 0.5);
    if (!read_settings(hearing, analysis, error) ||
        (analysis->source && !(lead = melo_lead_frames(analysis, error))))
        return NULL;
    if (hearing->tonic.hz <= 0) {
        g_autoptr(MeloCurve) rough = follow_lead(analysis, lead, 0);
        if (!melo_find_tonic(analysis, rough, &hearing->tonic, error))
            return NULL;
    }
    if (!melo_progress_check(analysis->progress, error))
        return NULL;
    hearing->pitch = follow_lead(analysis, lead, hearing->tonic.hz);
    if (hearing->tonic.hz <= 0)
        return g_steal_pointer(&hearing);
    hearing->melody =
        melo_melody_new(hearing->pitch, lead, hearing->tonic.hz, analysis->from_us, analysis->to_us);
    if (!hearing->raga &&
        !melo_suggest_ragas(hearing->melody, hearing->own, letters, hearing->suggested, error))
        return NULL;
    hearing->raga = hearing->raga ? hearing->raga : hearing->suggested[0];
    hearing->namer = melo_namer_new(hearing->melody, hearing->raga, hearing->own,
                                    melo_analysis_is_published(analysis), error);
    melo_progress_stage(analysis->progress, 0.6);
    return hearing->namer ? g_steal_pointer(&hearing) : NULL;
}

void melo_hearing_free(MeloHearing *hearing)
{
    g_clear_pointer(&hearing->namer, melo_namer_free);
    g_clear_pointer(&hearing->own, melo_library_free);
    g_clear_pointer(&hearing->melody, melo_melody_free);
    g_clear_pointer(&hearing->pitch, melo_curve_unref);
    g_free(hearing);
}

void melo_add_notice(MeloDocument *result, const char *notice)
{
    const char *earlier = melo_detail_get(result->detail, "notice");
    result->detail = melo_detail_set(result->detail, "notice",
                                     earlier ? melo_intern_printf("%s\n%s", earlier, notice) : notice);
}

static void write_raga(const MeloHearing *hearing, MeloDocument *result)
{
    g_autoptr(GString) likely = g_string_new(NULL);
    for (int i = 0; i < MELO_SUGGESTED_RAGAS && hearing->suggested[i]; i++)
        g_string_append_printf(likely, "%s%s", i ? ", " : "", hearing->suggested[i]->name);
    result->tuning = melo_raga_tuning(hearing->raga, hearing->tonic.hz);
    result->detail = melo_detail_set(melo_detail_set(result->detail, "raga", hearing->raga->name),
                                     "likely-ragas", likely->str);
    if (hearing->tala)
        result->detail = melo_detail_set(result->detail, "tala", hearing->tala->id);
    if (likely->len)
        melo_add_notice(result,
                        melo_intern_printf(_("No raga was given. The likeliest are: %s"), likely->str));
    if (melo_raga_faults())
        melo_add_notice(result, melo_raga_faults());
}

MeloId melo_hearing_write(const MeloHearing *hearing, GArray *svaras, MeloDocument *result)
{
    melo_document_set_curve(result, hearing->pitch);
    const MeloId tier = melo_document_add_tier(result, MELO_SVARA_TIER, MELO_TIER_NOTES)->id;
    const MeloId gamakas = melo_document_add_tier(result, MELO_GAMAKA_TIER, MELO_TIER_TEXT)->id;
    MeloTier *tonic = melo_document_add_tier(result, "tonic", MELO_TIER_POINTS);
    melo_document_change_tier(result, gamakas)->parent = tier;
    tonic->muted = true;
    if (!hearing->melody || (!svaras->len && !melo_melody_count_voiced(
                                                 hearing->melody, (MeloStretch){0, hearing->melody->frames})))
        return tier;
    MeloEvent mark = hearing->tonic, gamaka;
    mark.end_us = mark.start_us;
    mark.detail = melo_detail_set(NULL, "raga", hearing->raga->name);
    melo_document_add_event(result, tonic->id, &mark);
    write_raga(hearing, result);
    for (guint i = 0; i < svaras->len; i++) {
        MeloEvent *svara = melo_event_array_at(svaras, i);
        svara->id = melo_document_add_event(result, tier, svara);
        if (melo_find_gamaka(hearing->melody, i ? svara - 1 : NULL, svara, &gamaka))
            melo_document_add_event(result, gamakas, &gamaka);
    }
    return tier;
}
