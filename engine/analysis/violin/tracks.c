#include "analysis/violin/tracks.h"

enum {
    LONGEST_GAP = 4,
    FEWEST_POINTS = 4,
    HELD_BEFORE = 8,
    HELD_AFTER = 4
};

/* 50 cents a frame: faster than vibrato or a slide, slower than a finger coming down. */
#define WIDEST_STEP 0.029f
/* Of the frame's best salience, reached at least once; weaker tracks are noise. */
#define LEAST_SHARE 0.3f

static const MeloTrackPoint *last_point(const GArray *track)
{
    return &g_array_index(track, MeloTrackPoint, track->len - 1);
}

static void hold(GArray *points, float hz, int from, int end)
{
    for (MeloTrackPoint point = {from, hz, 0}; point.frame < end; point.frame++)
        g_array_append_val(points, point);
}

static void close_track(const GArray *track, const MeloViolinFrame *frames, int count, GArray *points)
{
    int heard = 0;
    bool strong = false;
    for (guint i = 0; i < track->len; i++) {
        const MeloTrackPoint *point = &g_array_index(track, MeloTrackPoint, i);
        heard += point->salience > 0;
        strong |= point->salience > LEAST_SHARE * frames[point->frame].leaders[0].salience;
    }
    if (heard < FEWEST_POINTS || !strong)
        return;
    const MeloTrackPoint *first = &g_array_index(track, MeloTrackPoint, 0), *last = last_point(track);
    hold(points, first->hz, MAX(0, first->frame - HELD_BEFORE), first->frame);
    g_array_append_vals(points, track->data, track->len);
    hold(points, last->hz, last->frame + 1, MIN(count, last->frame + 1 + HELD_AFTER));
}

static GArray *track_for(GPtrArray *open, const MeloTrackPoint *point)
{
    GArray *best = NULL;
    float least = WIDEST_STEP;
    for (guint i = 0; i < open->len; i++) {
        const MeloTrackPoint *last = last_point(open->pdata[i]);
        const float distance = fabsf(last->hz / point->hz - 1) + 0.002f * (point->frame - last->frame - 1);
        if (last->frame < point->frame && distance < least) {
            least = distance;
            best = open->pdata[i];
        }
    }
    if (best)
        hold(best, last_point(best)->hz, last_point(best)->frame + 1, point->frame);
    else
        g_ptr_array_add(open, best = g_array_new(FALSE, FALSE, sizeof(MeloTrackPoint)));
    return best;
}

GArray *melo_violin_link_tracks(const MeloViolinFrame *frames, gsize count)
{
    GArray *points = g_array_new(FALSE, FALSE, sizeof(MeloTrackPoint));
    g_autoptr(GPtrArray) open = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    for (int t = 0; t < (int)count; t++) {
        for (int c = 0; c < MELO_VIOLIN_MAX_CANDIDATES && frames[t].candidates[c].hz > 0; c++) {
            const MeloTrackPoint point = {t, frames[t].candidates[c].hz, frames[t].candidates[c].salience};
            g_array_append_val(track_for(open, &point), point);
        }
        for (guint i = open->len; i-- > 0;)
            if (t - last_point(open->pdata[i])->frame > LONGEST_GAP || t + 1 == (int)count) {
                close_track(open->pdata[i], frames, count, points);
                g_ptr_array_remove_index(open, i);
            }
    }
    return points;
}
