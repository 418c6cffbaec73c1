/* A cheap measure watches every hop. When it stirs, the networks look at the last second. */
#include "analysis/tabla/listener.h"

#include "analysis/tabla/unheard.h"
#include "analysis/tabla/voice.h"
#include "dsp/filterbank.h"
#include "dsp/statistics.h"
#include "learn/network.h"

enum {
    HOPS_A_SECOND = 250,
    BANDS = 20,
    WAIT_HOPS = 7,
    KEPT_HOPS = 300,
    SPARE_HOPS = 100
};

/* The mean rise of the bands' logarithms that is worth a look, and the level below which nothing is. */
#define STIRRING 0.12f
#define FLOOR 1e-4f
#define QUIETEST_PEAK 0.003f
#define NEAREST_STROKES_US (35 * MELO_MS)
/* A stroke at full velocity peaks at full scale, and one of usual velocity about here. */
#define USUAL_PEAK 0.3f

struct MeloListener {
    int rate, hop;
    MeloStrokeModel *model;
    MeloFft *fft;
    MeloFilterbank *bank;
    float levels[2][BANDS];
    GArray *sound;   /* the latest samples */
    gint64 dropped;  /* before those */
    GArray *strokes; /* in them, timed from the very first sample */
    guint stirred;   /* a bit for each of the last hops */
};

MeloListener *melo_listener_new(int rate, const char *model_path, GError **error)
{
    g_autoptr(MeloStrokeModel) model =
        melo_is_blank(model_path) ? NULL : melo_stroke_model_load(model_path, error);
    if ((!model && !melo_is_blank(model_path)) || !melo_network_shipped("tabla-attacks", error) ||
        !melo_network_shipped("tabla-names", error))
        return NULL;
    if (model && !melo_likeness_is_fitted(model)) {
        melo_fail_file(error, MELO_ERROR_INVALID, model_path,
                       _("live playing needs a model of the default method"));
        return NULL;
    }
    MeloListener *listener = g_new0(MeloListener, 1);
    listener->rate = rate;
    listener->hop = rate / HOPS_A_SECOND;
    listener->model = g_steal_pointer(&model);
    listener->fft = melo_fft_new(melo_fft_size_for(3 * listener->hop), 3 * listener->hop, MELO_WINDOW_HANN);
    listener->bank = melo_filterbank_new(rate, listener->fft->size, 80, 3, BANDS);
    listener->sound = g_array_set_size(g_array_new(FALSE, TRUE, sizeof(float)), KEPT_HOPS * listener->hop);
    listener->dropped = -(gint64)listener->sound->len;
    listener->strokes = melo_strokes_new();
    return listener;
}

void melo_listener_free(MeloListener *listener)
{
    g_clear_pointer(&listener->model, melo_stroke_model_free);
    melo_fft_free(listener->fft);
    melo_filterbank_free(listener->bank);
    g_array_unref(listener->sound);
    g_array_unref(listener->strokes);
    g_free(listener);
}

static const float *latest(const MeloListener *listener, int hops)
{
    return &g_array_index(listener->sound, float, listener->sound->len - hops * listener->hop);
}

static bool stirs(MeloListener *listener)
{
    float levels[BANDS], rise = 0;
    melo_filterbank_apply(
        listener->bank, melo_fft_analyse(listener->fft, latest(listener, 3) + listener->fft->window_size / 2),
        levels);
    for (int b = 0; b < BANDS; b++) {
        const float level = logf(levels[b] + FLOOR);
        rise += fmaxf(0, level - fmaxf(listener->levels[0][b], listener->levels[1][b])) / BANDS;
        listener->levels[1][b] = listener->levels[0][b];
        listener->levels[0][b] = level;
    }
    return rise > STIRRING;
}

static const char *name_last(const MeloListener *listener, const MeloSource *source, MeloTime origin_us)
{
    g_autoptr(GArray) strokes = melo_strokes_new();
    for (guint i = 0; i < listener->strokes->len; i++)
        g_array_append_vals(strokes,
                            &(MeloStroke){melo_stroke_at(listener->strokes, i)->time_us - origin_us, 1}, 1);
    const gsize count = strokes->len,
                names = listener->model ? listener->model->names.count : MELO_HEARD_BOLS;
    g_autofree MeloTimbre *timbres = melo_tabla_timbres(source, strokes, NULL, NULL);
    g_autofree float *rows = melo_likeness_rows(timbres + count - 1, 1);
    float chances[MELO_MOST_STROKE_NAMES];
    if (listener->model)
        return melo_likeness_classify(listener->model, rows, 1, chances, NULL, NULL)
                   ? listener->model->names.names[melo_index_of_max(chances, names)]
                   : NULL;
    g_autofree float *outputs =
        melo_network_run(melo_network_shipped("tabla-names", NULL), (const float *)(timbres + count - 1), 1);
    return melo_bol_name(melo_index_of_max(outputs, names));
}

static void look(MeloListener *listener, MeloLiveStrokeFunc heard, gpointer data)
{
    const gsize count = KEPT_HOPS * listener->hop;
    const float *samples = latest(listener, KEPT_HOPS), *recent = latest(listener, WAIT_HOPS + 3);
    float peak = 0;
    for (; recent < samples + count; recent++)
        peak = fmaxf(peak, fabsf(*recent));
    if (peak < QUIETEST_PEAK)
        return;
    const MeloTime now_us = melo_frame_time(listener->dropped + listener->sound->len, listener->rate),
                   origin_us = now_us - melo_frame_time(count, listener->rate);
    while (listener->strokes->len && melo_stroke_at(listener->strokes, 0)->time_us < origin_us)
        g_array_remove_index(listener->strokes, 0);
    const MeloTime after_us =
        listener->strokes->len
            ? melo_stroke_at(listener->strokes, listener->strokes->len - 1)->time_us + NEAREST_STROKES_US
            : origin_us;
    if (after_us > now_us - 20 * MELO_MS)
        return;
    g_autoptr(MeloSource) source = melo_source_new_samples(samples, count, listener->rate);
    g_autoptr(GArray) found =
        melo_tabla_find_strokes(&(MeloAnalysis){.source = source, .to_us = now_us - origin_us}, NULL);
    const MeloTime time_us =
        found->len ? origin_us + melo_stroke_at(found, found->len - 1)->time_us : origin_us - 1;
    if (time_us < MAX(after_us, now_us - 2 * NEAREST_STROKES_US))
        return;
    g_array_append_vals(listener->strokes, &(MeloStroke){time_us, 1}, 1);
    const char *name = name_last(listener, source, origin_us);
    if (name)
        heard(&(MeloLiveStroke){name, melo_gain_velocity(peak / USUAL_PEAK), time_us, now_us - time_us},
              data);
}

void melo_listener_feed(MeloListener *listener, const float *samples, gsize count, MeloLiveStrokeFunc heard,
                        gpointer data)
{
    for (gsize i = 0; i < count; i++) {
        g_array_append_vals(listener->sound, &(float){isfinite(samples[i]) ? samples[i] : 0}, 1);
        if (listener->sound->len % listener->hop)
            continue;
        listener->stirred = listener->stirred << 1 | stirs(listener);
        /* The first hop of a stirring, once it is old enough. */
        if ((listener->stirred >> WAIT_HOPS & 3) == 1)
            look(listener, heard, data);
        if ((int)listener->sound->len == (KEPT_HOPS + SPARE_HOPS) * listener->hop) {
            g_array_remove_range(listener->sound, 0, SPARE_HOPS * listener->hop);
            listener->dropped += SPARE_HOPS * listener->hop;
        }
    }
}
