#include "analysis/didjeridu/component-sticks.h"

#include "analysis/didjeridu/attack.h"
#include "analysis/didjeridu/sticks.h"
#include "base/parallel.h"
#include "dsp/onset-functions.h"
#include "dsp/statistics.h"

enum {
    RATE = MELO_STICK_RATE,
    BINS = MELO_SUBSPACE_BINS,
    EDGE_FRAMES = 10,       /* looked at either side of a passage */
    REACH = RATE * 6 / 100, /* a frame places a stroke within 60 ms */
};

#define MARKS_KEY "_sticks"
/* Envelopes have a deviation of 1. A stroke rises by this much, and by a share of the passage's strong ones.
 */
#define LEAST_RISE 1.0f
#define LEAST_SHARE 0.25f
/* An onset where the waveform's high frequencies do not treble has nothing to be placed on. */
#define LEAST_ATTACK 3
#define LEAST_CORRELATION 0.4f
#define SAME_STROKE_US (50 * MELO_MS)

/* A mark is "1:COMPONENTS:SCALE:FILTER": the format's version, a bit for each component, and the filter in
 * base 64 as little-endian 16-bit steps of the scale. */
static const char *mark_text(const MeloSubspace *subspace, guint32 components)
{
    float filter[BINS], most = 1e-9f;
    gint16 steps[BINS];
    char scale[G_ASCII_DTOSTR_BUF_SIZE];
    melo_subspace_filter(subspace, components, filter);
    for (int b = 0; b < BINS; b++)
        most = fmaxf(most, fabsf(filter[b]));
    for (int b = 0; b < BINS; b++)
        steps[b] = GINT16_TO_LE((gint16)lroundf(filter[b] / most * G_MAXINT16));
    g_autofree char *packed = g_base64_encode((const guchar *)steps, sizeof steps);
    return melo_intern_printf("1:%u:%s:%s", components,
                              g_ascii_formatd(scale, sizeof scale, "%.6g", most / G_MAXINT16), packed);
}

static bool read_mark(const char *text, guint32 *components, float *filter)
{
    g_auto(GStrv) parts = g_strsplit(text, ":", 4);
    if (g_strv_length(parts) != 4 || !g_str_equal(parts[0], "1"))
        return false;
    gsize size = 0;
    g_autofree gint16 *steps = (gpointer)g_base64_decode(parts[3], &size);
    const double scale = g_ascii_strtod(parts[2], NULL);
    if (size != BINS * sizeof *steps || !(scale >= 0 && scale < 1e9))
        return false;
    *components = (guint32)g_ascii_strtoull(parts[1], NULL, 10);
    for (int b = 0; b < BINS; b++)
        filter[b] = scale * GINT16_FROM_LE(steps[b]);
    return true;
}

static const char *passage_key(int passage)
{
    return melo_intern_printf(MARKS_KEY "-%d", passage);
}

static const char *mark_for(const char *detail, int passage)
{
    const char *own = melo_detail_get(detail, passage_key(passage));
    return own ? own : melo_detail_get(detail, MARKS_KEY);
}

const char *melo_marks_clear(const char *detail)
{
    const char *key, *value;
    for (const char *cursor = detail; melo_detail_next(&cursor, &key, &value);)
        if (g_str_has_prefix(key, MARKS_KEY))
            detail = melo_detail_set(detail, key, NULL);
    return melo_intern(detail);
}

const char *melo_marks_set(const char *detail, const MeloSubspace *subspace, guint32 components,
                           bool everywhere)
{
    return melo_detail_set(everywhere ? melo_marks_clear(detail) : detail,
                           everywhere ? MARKS_KEY : passage_key(subspace->passage),
                           mark_text(subspace, components));
}

bool melo_marks_cover(const char *detail, int passage)
{
    return mark_for(detail, passage) != NULL;
}

bool melo_marks_get(const char *detail, const MeloSubspace *subspace, guint32 *components)
{
    const char *text = mark_for(detail, subspace->passage);
    float kept[BINS], fresh[BINS];
    if (!text || !read_mark(text, components, kept))
        return false;
    melo_subspace_filter(subspace, *components, fresh);
    return !*components || melo_dot(kept, fresh, BINS) >
                               0.99f * sqrtf(melo_dot(kept, kept, BINS) * melo_dot(fresh, fresh, BINS));
}

/* An envelope has no phase, so the complex-domain measure comes down to its rise. */
static GArray *envelope_onsets(const MeloSource *source, MeloTime from_us, gsize count, const float *filter,
                               float *least)
{
    g_autofree float *magnitudes = melo_subspace_spectrogram(source, from_us, count);
    g_autofree float *envelope = g_new(float, count);
    g_autofree float *rise = g_new0(float, count);
    for (gsize i = 0; i < count; i++) {
        envelope[i] = melo_dot(magnitudes + i * BINS, filter, BINS);
        /* A stroke between two frames shares its rise between them. */
        if (i >= 2 && envelope[i] > envelope[i - 1])
            rise[i] = envelope[i] - fminf(envelope[i - 1], envelope[i - 2]);
    }
    memcpy(envelope, rise, count * sizeof(float));
    *least = fmaxf(LEAST_RISE, LEAST_SHARE * melo_quantile(envelope, count, 0.99));
    return melo_pick_peaks(rise, count, 1, &(MeloPeakRule){.reach_frames = 1, .threshold = *least});
}

static void add_strokes(const MeloSource *source, int passage, const float *filter, GArray *strokes)
{
    const MeloTime from_us = passage * MELO_PASSAGE_US,
                   to_us = MIN(from_us + MELO_PASSAGE_US, melo_source_length(source)),
                   first_us = from_us - EDGE_FRAMES * MELO_SUBSPACE_HOP_US;
    const gsize count = (to_us - first_us) / MELO_SUBSPACE_HOP_US + EDGE_FRAMES,
                margin = REACH + MELO_ATTACK_MARGIN,
                length = melo_time_frame(count * MELO_SUBSPACE_HOP_US, RATE) + 2 * margin;
    float least;
    g_autoptr(GArray) peaks = envelope_onsets(source, first_us, count, filter, &least);
    g_autofree float *samples = g_new(float, length);
    melo_source_read(source, RATE, first_us * RATE / MELO_SECOND - (gint64)margin, length, samples);
    for (gsize i = 0; i < length; i++)
        samples[i] /= melo_source_level(source);
    MeloTime last_us = first_us;
    for (guint i = 0; i < peaks->len; i++) {
        const MeloPickedPeak *peak = &g_array_index(peaks, MeloPickedPeak, i);
        const gint64 centre = melo_time_frame(llround(peak->frame * MELO_SUBSPACE_HOP_US), RATE);
        const MeloAttack attack = melo_find_attack(samples + margin + centre, REACH);
        const MeloTime time_us = first_us + melo_frame_time(centre + attack.offset, RATE);
        if (attack.rise < LEAST_ATTACK || time_us < MELO_CUT_US ||
            time_us > melo_source_length(source) - MELO_CUT_US)
            continue;
        const double confidence =
            melo_sigmoid(2 * logf(peak->height / least) + logf(attack.rise + 1e-6f) - 2);
        const MeloEvent stroke = melo_stick_event(time_us, attack.amplitude, confidence);
        if (time_us - last_us >= SAME_STROKE_US && time_us >= from_us && time_us < to_us)
            g_array_append_val(strokes, stroke);
        last_us = time_us;
    }
}

typedef struct {
    const MeloAnalysis *analysis;
    const char *marks;
    int first_passage;
    GPtrArray *found; /* an array of strokes for each passage */
} Search;

static bool search_passage(gsize index, gpointer data, GError **error)
{
    const Search *search = data;
    const int passage = search->first_passage + (int)index;
    const char *mark = mark_for(search->marks, passage);
    float filter[BINS];
    guint32 components = 0;
    if (mark && !read_mark(mark, &components, filter))
        return melo_fail(error, MELO_ERROR_INVALID,
                         _("The marked components are damaged, or from a newer version"));
    if (!mark && melo_analysis_is_published(search->analysis)) {
        g_autoptr(MeloSubspace) subspace = melo_subspace_new(search->analysis, passage, error);
        if (!subspace)
            return false;
        components = subspace->percussive;
        melo_subspace_filter(subspace, components, filter);
    }
    if (components)
        add_strokes(search->analysis->source, passage, filter, search->found->pdata[index]);
    return true;
}

bool melo_find_component_sticks(const MeloAnalysis *analysis, const char *marks, GArray *strokes,
                                GError **error)
{
    const int last = MIN(analysis->to_us / MELO_PASSAGE_US, melo_passage_count(analysis->source) - 1),
              first = MIN(analysis->from_us / MELO_PASSAGE_US, last);
    g_autoptr(GPtrArray) found = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    for (int passage = first; passage <= last; passage++)
        g_ptr_array_add(found, melo_event_array_new());
    if (!melo_parallel_for(found->len, search_passage, &(Search){analysis, marks, first, found},
                           analysis->progress, error))
        return false;
    for (guint i = 0; i < found->len; i++) {
        const GArray *own = found->pdata[i];
        g_array_append_vals(strokes, own->data, own->len);
    }
    return true;
}

guint32 melo_components_matching(const MeloSubspace *subspace, const MeloEvents *strokes)
{
    const MeloIca *ica = subspace->ica;
    g_autofree float *struck = g_new0(float, ica->count + 2);
    const MeloEvent *stroke;
    for (gsize i = melo_events_first_from(strokes, subspace->from_us);
         (stroke = melo_events_at(strokes, i)) && stroke->start_us < subspace->to_us; i++) {
        const double frame = (double)(stroke->start_us - subspace->from_us) / MELO_SUBSPACE_HOP_US;
        struck[(gsize)frame] += 1 - fmod(frame, 1);
        struck[(gsize)frame + 1] += fmod(frame, 1);
    }
    float correlations[MELO_MOST_COMPONENTS], sum = 0, best = 0;
    for (int c = 0; c < ica->components; c++)
        correlations[c] = melo_dot(ica->sources + c * ica->count, struck, ica->count) /
                          (ica->count * melo_deviation(struck, ica->count) + 1e-9f);
    /* Envelopes are uncorrelated, so a sum of n has their summed correlations over the root of n. */
    guint32 components = 0;
    for (int n = 1; n <= ica->components; n++) {
        const gsize next = melo_index_of_max(correlations, ica->components);
        sum += correlations[next];
        if (sum / sqrtf(n) <= best)
            break;
        best = sum / sqrtf(n);
        components |= 1U << next;
        correlations[next] = -1;
    }
    return best > LEAST_CORRELATION ? components : 0;
}
