#include "analysis/tabla/naming.h"

#include "analysis/tabla/published.h"
#include "analysis/tabla/unheard.h"
#include "base/paths.h"
#include "dsp/statistics.h"

/* A hand's stroke this near to a found one is that stroke. */
#define SAME_STROKE_US (25 * MELO_MS)

void melo_named_strokes_free(MeloNamedStrokes *naming)
{
    g_free(naming->chances);
    g_free(naming->chosen);
    g_free(naming->is_drum);
    g_free(naming->loudness);
    g_free(naming);
}

static MeloNamedStrokes *naming_new(const MeloStrokeModel *model, gsize count)
{
    MeloNamedStrokes *naming = g_new0(MeloNamedStrokes, 1);
    naming->count = count;
    if (model)
        naming->names = model->names;
    for (int bol = 0; !model && bol < MELO_HEARD_BOLS; bol++)
        melo_stroke_names_index(&naming->names, melo_bol_name(bol));
    naming->chances = g_new0(float, count * naming->names.count + 1);
    naming->chosen = g_new0(int, count + 1);
    naming->is_drum = g_new(float, count + 1);
    naming->loudness = g_new(float, count + 1);
    for (gsize i = 0; i < count; i++)
        naming->is_drum[i] = 1;
    return naming;
}

static void choose_likeliest(MeloNamedStrokes *naming)
{
    for (gsize i = 0; i < naming->count; i++)
        naming->chosen[i] = melo_index_of_max(naming->chances + i * naming->names.count, naming->names.count);
}

static void measure_levels(MeloNamedStrokes *naming, const MeloTimbre *timbres)
{
    g_autofree float *values = g_new(float, naming->count + 1);
    for (gsize i = 0; i < naming->count; i++)
        values[i] = timbres[i].dayan_octaves;
    naming->dayan_hz =
        naming->count ? MELO_USUAL_DAYAN_HZ * exp2f(melo_quantile(values, naming->count, 0.5)) : 0;
    /* The attack's energy, since a closed stroke spreads its own over every band. */
    for (gsize i = 0; i < naming->count; i++) {
        float power = 0;
        for (int b = 0; b < MELO_ATTACK_BANDS; b++)
            power += powf(1000, 2 * (timbres[i].attack[2][b] + timbres[i].level));
        values[i] = naming->loudness[i] = sqrtf(power);
    }
    const float usual = melo_quantile(values, naming->count, 0.65) + 1e-9f;
    for (gsize i = 0; i < naming->count; i++)
        naming->loudness[i] /= usual;
}

/* A hand may write "Ra" for what the model calls "Te", or bring a name of its own. */
static int name_index(MeloStrokeNames *names, const char *label, bool built_in)
{
    const MeloBol bol = melo_bol_as_heard(melo_bol_parse(label));
    int alike = -1;
    for (int i = names->count; i-- > 0;) {
        if (g_ascii_strcasecmp(names->names[i], label) == 0)
            return i;
        if (bol != MELO_BOL_NONE && bol == melo_bol_as_heard(melo_bol_parse(names->names[i])))
            alike = i;
    }
    return alike >= 0 && built_in ? alike : melo_stroke_names_index(names, label);
}

static bool learn_from_hand(MeloNamedStrokes *naming, const MeloAnalysis *analysis, const GArray *strokes,
                            const float *rows, GError **error)
{
    const MeloTier *tier = analysis->fixed ? melo_bols_tier(analysis->fixed) : NULL;
    const int old_names = naming->names.count;
    g_autofree int *labels = g_new(int, naming->count + 1);
    bool any = false;
    for (gsize i = 0; i < naming->count; i++) {
        const MeloTime time_us = melo_stroke_at(strokes, i)->time_us;
        const MeloEvent *event = tier ? melo_events_nearest(tier->events, time_us) : NULL;
        const bool teaches = event && event->origin != MELO_ORIGIN_MACHINE && *event->label &&
                             ABS(event->start_us - time_us) <= SAME_STROKE_US;
        labels[i] = teaches ? name_index(&naming->names, event->label, naming->built_in) : -1;
        any |= labels[i] >= 0;
    }
    if (!any)
        return true;
    g_autofree float *old = naming->chances;
    naming->chances = g_new0(float, naming->count * naming->names.count + 1);
    for (gsize i = 0; i < naming->count; i++)
        memcpy(naming->chances + i * naming->names.count, old + i * old_names, old_names * sizeof(float));
    if (!melo_likeness_correct(&(MeloLessons){naming->count, rows, labels}, naming->names.count,
                               naming->chances, analysis->progress, error))
        return false;
    choose_likeliest(naming);
    return true;
}

static bool name_as_published(MeloNamedStrokes *naming, const MeloAnalysis *analysis,
                              const MeloStrokeModel *model, const GArray *strokes, GError **error)
{
    g_autofree MeloBandFeatures *features =
        melo_tabla_bands(analysis->source, strokes, analysis->progress, error);
    return features &&
           melo_published_classify(model, melo_analysis_text(analysis, "classifier"), features, strokes->len,
                                   naming->chances, naming->chosen, analysis->progress, error);
}

MeloNamedStrokes *melo_name_strokes(const MeloAnalysis *analysis, const GArray *strokes, GError **error)
{
    const char *given = melo_analysis_text(analysis, "model");
    const bool published = melo_analysis_is_published(analysis);
    g_autofree char *path = !melo_is_blank(given) ? g_strdup(given)
                            : published           ? melo_data_path("models/tabla-published.model")
                                                  : NULL;
    g_autoptr(MeloStrokeModel) model = path ? melo_stroke_model_load(path, error) : NULL;
    g_autofree MeloTimbre *timbres =
        model || !path ? melo_tabla_timbres(analysis->source, strokes, analysis->progress, error) : NULL;
    if (!timbres)
        return NULL;
    g_autoptr(MeloNamedStrokes) naming = naming_new(model, strokes->len);
    naming->built_in = melo_is_blank(given);
    measure_levels(naming, timbres);
    g_autofree float *rows = melo_likeness_rows(timbres, strokes->len);
    melo_progress_stage(analysis->progress, 0.95);
    if (model && (published || !melo_likeness_is_fitted(model))) {
        if (!name_as_published(naming, analysis, model, strokes, error))
            return NULL;
    } else {
        if (model ? !melo_likeness_classify(model, rows, strokes->len, naming->chances, analysis->progress,
                                            error)
                  : !melo_name_unheard(timbres, rows, strokes->len, naming->chances, naming->is_drum,
                                       analysis->progress, error))
            return NULL;
        choose_likeliest(naming);
    }
    return learn_from_hand(naming, analysis, strokes, rows, error) ? g_steal_pointer(&naming) : NULL;
}

void melo_named_strokes_label(const MeloNamedStrokes *naming, gsize stroke, double certainty,
                              MeloEvent *event)
{
    const int names = naming->names.count, chosen = naming->chosen[stroke];
    float chances[MELO_MOST_STROKE_NAMES] = {0};
    for (int name = 0; name < names; name++)
        chances[name] = certainty * naming->is_drum[stroke] * naming->chances[stroke * names + name];
    event->label = naming->names.names[chosen];
    event->confidence = chances[chosen];
    chances[chosen] = -1;
    for (int r = 0; r < MELO_MAX_READINGS; r++) {
        const gsize other = melo_index_of_max(chances, names);
        event->readings[r] = chances[other] > 0.005f
                                 ? (MeloReading){naming->names.names[other], 0, chances[other]}
                                 : (MeloReading){0};
        chances[other] = -1;
    }
}
