/* Naming svaras again from the pitch curve that a document already has. */
#include "analysis/karnatic/gamakas.h"
#include "analysis/karnatic/hierarchy.h"
#include "analysis/karnatic/karnatic.h"
#include "analysis/karnatic/placing.h"

static MeloMelody *melody_of(const MeloDocument *document)
{
    const MeloCurve *pitch = melo_document_curve(document, MELO_PITCH_CURVE);
    return pitch ? melo_melody_new(pitch, NULL, document->tuning.reference_hz, pitch->start_us,
                                   melo_curve_time(pitch, pitch->frames))
                 : NULL;
}

static int collect(const MeloMelody *melody, const MeloRaga *raga, const GArray *svaras, MeloLibrary *library)
{
    int added = 0;
    for (guint i = 0; i < svaras->len; i++) {
        const MeloEvent *event = melo_event_array_at(svaras, i);
        const int svara = melo_raga_svara(raga, event->label);
        if (svara == MELO_NO_SVARA)
            continue;
        const MeloForm form = melo_form_measure(melody, melo_melody_stretch(melody, event), svara);
        added += form.count > 0 && melo_library_add_form(library, raga, &form);
    }
    return added;
}

int melo_karnatic_collect(const MeloDocument *document, const GArray *svaras, MeloLibrary *library)
{
    g_autoptr(MeloMelody) melody = melody_of(document);
    const MeloRaga *raga = melo_document_raga(document);
    return melody && raga ? collect(melody, raga, svaras, library) : 0;
}

static bool is_written(const MeloEvent *svara)
{
    return melo_detail_get(svara->detail, MELO_PLACE_KEY) != NULL;
}

/* The tier's svaras, with new names on those that the machine heard. */
static GArray *name_again(const MeloTier *tier, const MeloMelody *melody, const MeloRaga *raga,
                          const MeloLibrary *library, bool published, MeloProgress *progress, GError **error)
{
    g_autoptr(MeloNamer) namer = melo_namer_new(melody, raga, library, published, error);
    g_autoptr(GArray) svaras = melo_event_array_new();
    const MeloEvent *old;
    for (gsize i = 0; (old = melo_events_at(tier->events, i)); i++)
        g_array_append_val(svaras, *old);
    if (!namer || !melo_namer_name(namer, svaras, progress, error))
        return NULL;
    for (gsize i = 0; (old = melo_events_at(tier->events, i)); i++) {
        MeloEvent *svara = melo_event_array_at(svaras, i);
        if (old->origin != MELO_ORIGIN_MACHINE)
            continue;
        svara->confidence *= melo_detail_get_number(old->detail, "_start", 1);
        if (!is_written(old) || melo_label_letter(old->label) < 0)
            continue;
        *svara = *old;
        melo_event_set_svara(svara, melody, melo_raga_svara(raga, old->label));
    }
    return g_steal_pointer(&svaras);
}

static void add_gamakas(const MeloMelody *melody, const GArray *svaras, MeloDocument *document,
                        MeloId tier_id)
{
    g_autoptr(GHashTable) taken = g_hash_table_new(NULL, NULL);
    const MeloTier *tier = melo_document_tier(document, tier_id);
    for (gsize i = 0; i < melo_events_count(tier->events); i++)
        g_hash_table_add(taken, GUINT_TO_POINTER(melo_events_at(tier->events, i)->anchor));
    for (guint i = 0; i < svaras->len; i++) {
        const MeloEvent *svara = melo_event_array_at(svaras, i), *rejected;
        MeloEvent gamaka;
        if (g_hash_table_contains(taken, GUINT_TO_POINTER(svara->id)) ||
            !melo_find_gamaka(melody, i ? svara - 1 : NULL, svara, &gamaka))
            continue;
        rejected = melo_events_nearest(melo_document_tier(document, tier_id)->rejected, gamaka.start_us);
        if (!rejected || melo_event_overlap(rejected, &gamaka) <= 0)
            melo_document_add_event(document, tier_id, &gamaka);
    }
}

static void renew_gamakas(MeloDocument *draft, const MeloMelody *melody, const GArray *svaras)
{
    const MeloTier *found = melo_document_tier_named(draft, MELO_GAMAKA_TIER);
    if (!found || found->locked || found->parent != melo_svara_tier(draft)->id)
        return;
    MeloTier *tier = melo_document_change_tier(draft, found->id);
    for (gsize i = melo_events_count(tier->events); i-- > 0;)
        if (melo_events_at(tier->events, i)->origin == MELO_ORIGIN_MACHINE)
            melo_events_remove_at(tier->events, i);
    add_gamakas(melody, svaras, draft, tier->id);
}

static void renew_phrases(MeloDocument *draft, const GArray *svaras)
{
    const MeloTier *tier = melo_document_tier_named(draft, "phrases");
    const MeloEvents *named = melo_svara_tier(draft)->events;
    for (gsize i = 0; tier && !tier->locked && i < melo_events_count(tier->events); i++) {
        MeloEvent phrase = *melo_events_at(tier->events, i);
        const gsize first = melo_events_first_from(named, phrase.start_us),
                    end = melo_events_first_from(named, phrase.end_us);
        if (phrase.origin != MELO_ORIGIN_MACHINE || first >= end)
            continue;
        phrase.label = melo_phrase_label(melo_event_array_at(svaras, first), (guint)(end - first));
        melo_document_set_event(draft, tier->id, &phrase);
        tier = melo_document_tier_named(draft, "phrases");
    }
}

static void renew_tonic(MeloDocument *draft, const MeloRaga *raga)
{
    const MeloTier *tier = melo_document_tier_named(draft, "tonic");
    if (!tier || tier->locked || !melo_events_count(tier->events))
        return;
    MeloEvent tonic = *melo_events_at(tier->events, 0);
    tonic.confidence = tonic.hz == draft->tuning.reference_hz ? tonic.confidence : 1;
    tonic.hz = draft->tuning.reference_hz;
    tonic.detail = melo_detail_set(tonic.detail, "raga", raga->name);
    melo_document_set_event(draft, tier->id, &tonic);
}

bool melo_karnatic_rename(MeloDocument *draft, const char *model, GError **error)
{
    const MeloTier *tier = melo_svara_tier(draft);
    const MeloRaga *raga = melo_document_raga(draft);
    g_autoptr(MeloMelody) melody = tier && raga && !tier->locked ? melody_of(draft) : NULL;
    if (!tier || !melody)
        return true;
    g_autoptr(MeloLibrary) library = melo_library_open(model, error);
    g_autoptr(GArray) svaras = library ? name_again(tier, melody, raga, library, false, NULL, error) : NULL;
    if (!svaras)
        return false;
    MeloTier *changed = melo_document_change_tier(draft, tier->id);
    melo_events_free(changed->events);
    changed->events = melo_events_new();
    for (guint i = 0; i < svaras->len; i++) {
        melo_event_normalise(melo_event_array_at(svaras, i));
        melo_events_insert(changed->events, melo_event_array_at(svaras, i));
    }
    renew_gamakas(draft, melody, svaras);
    renew_phrases(draft, svaras);
    renew_tonic(draft, raga);
    return true;
}

static int nearest_svara(const MeloRaga *raga, float semitones)
{
    int best = raga->svaras[0];
    for (int i = 1; i < raga->count; i++)
        if (fabsf(melo_fold_semitones(semitones - (float)melo_svara_semitone(raga->svaras[i]))) <
            fabsf(melo_fold_semitones(semitones - (float)melo_svara_semitone(best))))
            best = raga->svaras[i];
    return best;
}

bool melo_karnatic_reconcile(MeloDocument *draft, const MeloEvent *old)
{
    const MeloTier *tier = NULL;
    const MeloEvent *found = melo_document_event(draft, old->id, &tier);
    const MeloRaga *raga = melo_document_raga(draft);
    if (!found || !raga || tier != melo_svara_tier(draft) || found->hz <= 0 ||
        (found->label == old->label && found->hz == old->hz))
        return false;
    MeloEvent event = *found;
    const double tonic_hz = draft->tuning.reference_hz, semitones = melo_cents(event.hz, tonic_hz) / 100;
    const int svara = event.label == old->label ? nearest_svara(raga, (float)semitones)
                                                : melo_raga_svara(raga, event.label);
    if (svara == MELO_NO_SVARA)
        return false;
    const int octave = melo_svara_octave(svara, semitones), place = melo_svara_semitone(svara) + 12 * octave;
    if (event.hz == old->hz && fabs(semitones - place) > 0.5)
        event.hz = melo_hz(100.0 * place, tonic_hz);
    event.label = melo_intern(melo_svara_name(svara));
    event.detail = melo_detail_set_number(event.detail, "octave", octave, 0);
    if (melo_event_equal(&event, found))
        return false;
    melo_document_set_event(draft, tier->id, &event);
    return true;
}

bool melo_karnatic_adapt(const MeloAnalysis *analysis, MeloDocument *result, GError **error)
{
    const MeloTier *tier = melo_svara_tier(analysis->fixed);
    const MeloRaga *raga = tier ? melo_document_raga(analysis->fixed) : NULL;
    g_autoptr(MeloMelody) melody = raga ? melody_of(analysis->fixed) : NULL;
    g_autoptr(GArray) corrected =
        melo_hand_svaras(&(MeloAnalysis){.fixed = analysis->fixed, .to_us = MELO_TIME_MAX});
    if (!tier || !melody || !corrected->len)
        return melo_fail(error, MELO_ERROR_USAGE, _("Correct or accept some svaras first"));
    g_autoptr(MeloLibrary) library = melo_library_open(melo_analysis_text(analysis, "model"), error);
    if (!library)
        return false;
    collect(melody, raga, corrected, library);
    g_autoptr(GArray) svaras = name_again(tier, melody, raga, library, melo_analysis_is_published(analysis),
                                          analysis->progress, error);
    if (!svaras)
        return false;
    const MeloId renamed = melo_document_add_tier(result, tier->name, MELO_TIER_NOTES)->id;
    MeloTier *gamakas = melo_document_add_tier(result, MELO_GAMAKA_TIER, MELO_TIER_TEXT);
    gamakas->parent = renamed;
    for (guint i = 0; i < svaras->len; i++)
        melo_event_array_at(svaras, i)->id =
            melo_document_add_event(result, renamed, melo_event_array_at(svaras, i));
    add_gamakas(melody, svaras, result, gamakas->id);
    return true;
}
