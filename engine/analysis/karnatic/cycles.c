/* The beats of a tala. Lines of a song come round after whole cycles, which tells how long a beat is. */
#include "analysis/general/beat-track.h"
#include "analysis/karnatic/hierarchy.h"
#include "document/grid.h"
#include "dsp/statistics.h"

enum {
    STRIDE = 4,
    MOST_SAMPLES = 6000,
    SWAY = 3
};

/* In seconds. A chapu is counted in quick units, and the other talas in beats of the hand. */
#define SHORTEST_BEAT 0.45
#define LONGEST_BEAT 1.7
#define USUAL_BEAT 0.75
#define CHAPU_SPEED 3.0

/* The lag, in frames, at which the melody is most like itself. */
static int find_cycle(const MeloMelody *melody, MeloStretch stretch, int shortest, int longest)
{
    const int count = MIN((stretch.end - stretch.first) / STRIDE, MOST_SAMPLES),
              most = MIN(2 * longest / STRIDE + SWAY, count * 2 / 3);
    if (most <= shortest / STRIDE)
        return 0;
    g_autofree float *points = g_new0(float, 2 * (gsize)count),
                     *likeness = g_new0(float, 2 * longest / STRIDE + 2 * SWAY + 1);
    for (gsize i = 1; i < (gsize)count; i++) {
        const int frame = stretch.first + (int)i * STRIDE, before = frame - 3 * STRIDE;
        /* Changes of pitch, since a held svara is like itself at every lag. */
        points[2 * i] = sinf(melo_melody_at(melody, frame) * (float)G_PI / 6) -
                        sinf(melo_melody_at(melody, before) * (float)G_PI / 6);
        points[2 * i + 1] = cosf(melo_melody_at(melody, frame) * (float)G_PI / 6) -
                            cosf(melo_melody_at(melody, before) * (float)G_PI / 6);
    }
    for (gsize lag = shortest / STRIDE; lag < (gsize)most; lag++)
        likeness[lag] = melo_dot(points, points + 2 * lag, 2 * (count - lag)) / (float)count;
    int best = 0;
    float best_score = 0;
    for (gsize lag = shortest / STRIDE; lag <= (gsize)longest / STRIDE; lag++) {
        const float score =
            likeness[lag] + 0.8f * likeness[2 * lag - 1 + melo_index_of_max(likeness + 2 * lag - 1, SWAY)];
        /* A line may fill two cycles or half of one, so the usual pace decides between them. */
        const float octaves = log2f((float)(lag * STRIDE * SHORTEST_BEAT / shortest / USUAL_BEAT)),
                    weighed = score * expf(-octaves * octaves);
        if (weighed > best_score) {
            best_score = weighed;
            best = (int)lag * STRIDE;
        }
    }
    return best;
}

/* The beat, counted from the first, that the strongest attacks and the held svaras fall on. */
static int find_sama(const MeloMelody *melody, const MeloCurve *attacks, const GArray *beats,
                     const MeloMetre *tala)
{
    float scores[MELO_MAX_CYCLE_BEATS] = {0};
    for (guint i = 0; i < beats->len; i++) {
        const int frame = melo_melody_frame(melody, melo_event_array_at(beats, i)->start_us),
                  from = MAX(0, frame - 3);
        float weight = melo_mean(attacks->values + from, MIN(melody->frames, frame + 4) - from);
        for (int j = 0; j < 60; j++)
            weight +=
                (melo_melody_steadiness(melody, frame + j) - melo_melody_steadiness(melody, frame - j)) / 30;
        scores[i % tala->beats] += weight;
    }
    return (int)melo_index_of_max(scores, tala->beats);
}

bool melo_find_tala_beats(const MeloMelody *melody, const MeloCurve *attacks, const MeloEvent *section,
                          const MeloMetre *tala, GArray *beats, MeloProgress *progress, GError **error)
{
    const MeloStretch stretch = melo_melody_stretch(melody, section);
    const double frames_a_second =
        MELO_MELODY_RATE * tala->beats / (tala->written_unit == 8 ? CHAPU_SPEED : 1);
    const int cycle = find_cycle(melody, stretch, (int)(SHORTEST_BEAT * frames_a_second),
                                 (int)(LONGEST_BEAT * frames_a_second));
    if (!cycle)
        return true;
    g_autoptr(MeloCurve) part = melo_curve_new("attacks", melo_melody_time(melody, stretch.first),
                                               MELO_LEAD_HOP_US, stretch.end - stretch.first, 1);
    memcpy(part->values, attacks->values + stretch.first, part->frames * sizeof(float));
    const double bpm = 60.0 * MELO_MELODY_RATE * tala->beats / cycle;
    g_autoptr(GArray) found =
        melo_track_beats(part, &(MeloTempoRange){bpm / 1.08, bpm * 1.08, bpm}, progress, error);
    if (!found)
        return false;
    if (found->len <= (guint)tala->beats)
        return true;
    MeloEvent *first = melo_event_array_at(found, 0), *last = melo_event_array_at(found, found->len - 1);
    first->detail = melo_grid_mark_metre(
        first->detail, tala, (tala->beats - find_sama(melody, attacks, found, tala)) % tala->beats);
    last->detail = melo_grid_mark_metre(last->detail, NULL, 0);
    g_array_append_vals(beats, found->data, found->len);
    return true;
}
