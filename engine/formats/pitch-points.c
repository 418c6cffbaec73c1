#include "formats/pitch-points.h"

#include "formats/exchange.h"

/* For a track of one point, which has no spacing of its own. */
#define USUAL_HOP_US 10000.0
#define HIGHEST_HZ 1e5

void melo_pitch_points_add(GArray *points, MeloTime time_us, double hz, double confidence)
{
    const MeloPitchPoint point = {CLAMP(time_us, 0, MELO_TIME_MAX), hz > 0 && hz < HIGHEST_HZ ? hz : 0,
                                  confidence > 0 ? MIN(confidence, 1) : 0};
    g_array_append_val(points, point);
}

/* Of times, and of points, which start with theirs. */
static int compare_times(gconstpointer a, gconstpointer b)
{
    const MeloTime x = *(const MeloTime *)a, y = *(const MeloTime *)b;
    return (x > y) - (x < y);
}

/* The median step is off by the rounding of the times, so the steps near it are averaged, and the result is
 * then stretched to fit the whole track. */
static double find_hop_us(const MeloPitchPoint *points, gsize count)
{
    g_autoptr(GArray) steps = g_array_new(FALSE, FALSE, sizeof(MeloTime));
    for (gsize i = 1; i < count; i++) {
        const MeloTime step_us = points[i].time_us - points[i - 1].time_us;
        if (step_us > 0)
            g_array_append_val(steps, step_us);
    }
    if (!steps->len)
        return USUAL_HOP_US;
    g_array_sort(steps, compare_times);
    const MeloTime *step = &g_array_index(steps, MeloTime, 0), median_us = step[(steps->len - 1) / 2];
    double sum_us = 0, near = 0, hops = 0;
    for (guint i = 0; i < steps->len; i++)
        if (llabs(step[i] - median_us) * 2 <= median_us) {
            sum_us += step[i];
            near++;
        }
    for (guint i = 0; i < steps->len; i++)
        hops += round(step[i] * near / sum_us);
    return (double)(points[count - 1].time_us - points[0].time_us) / hops;
}

bool melo_pitch_points_store(const MeloImport *import, GArray *points, MeloDocument *document, GError **error)
{
    if (!points->len)
        return true;
    if (melo_document_curve(document, MELO_PITCH_CURVE)) {
        melo_format_note(import->notes, _("Only the first pitch track was read."));
        return true;
    }
    g_array_sort(points, compare_times);
    const MeloPitchPoint *all = &g_array_index(points, MeloPitchPoint, 0);
    const double hop_us = find_hop_us(all, points->len);
    const double last = round((all[points->len - 1].time_us - all[0].time_us) / hop_us);
    if (last >= MELO_IMPORT_MAX_FRAMES)
        return melo_import_fail(import, error, _("its pitch track spans more than the limit of %d frames"),
                                MELO_IMPORT_MAX_FRAMES);
    g_autoptr(MeloCurve) pitch = melo_pitch_curve_new(all[0].time_us, hop_us, (gsize)last + 1);
    for (gsize i = 0, next = 0; i < points->len; i++) {
        const gsize frame = llround((all[i].time_us - all[0].time_us) / hop_us);
        /* Uneven times may step over a frame where the track has no gap. */
        const bool joined = i > 0 && all[i].time_us - all[i - 1].time_us < 1.75 * hop_us;
        for (next = joined ? MIN(next, frame) : frame; next <= frame; next++) {
            melo_curve_row(pitch, next)[MELO_PITCH_HZ] = all[i].hz;
            melo_curve_row(pitch, next)[MELO_PITCH_CONFIDENCE] = all[i].confidence;
        }
    }
    pitch->detail = melo_detail_set_number(pitch->detail, "points", points->len, 0);
    melo_document_set_curve(document, pitch);
    return true;
}
