#include "analysis/onset-snap.h"

#include "dsp/statistics.h"

/* In hops of 2 ms: people tap within about 70 ms, and a rise is judged over 16 ms either side. */
enum {
    RATE = 16000,
    HOP = 32,
    REACH = 35,
    SIDE = 8,
    HOPS = 2 * (REACH + SIDE)
};

/* A doubling of energy, as a natural logarithm. */
#define LEAST_RISE 0.7f

MeloTime melo_snap_to_onset(const MeloSource *source, MeloTime time_us)
{
    float samples[HOPS * HOP + 1], energy[HOPS] = {0}, rises[2 * REACH];
    const gint64 first = melo_time_frame(time_us, RATE) - HOPS / 2 * HOP;
    melo_source_read(source, RATE, first - 1, G_N_ELEMENTS(samples), samples);
    /* Differences favour the high frequencies, where attacks are sharpest. */
    for (int i = 0; i < HOPS * HOP; i++)
        energy[i / HOP] += powf((samples[i + 1] - samples[i]) / melo_source_level(source), 2);
    const float floor = 0.05f * melo_mean(energy, HOPS) + 1e-5f;
    for (int i = 0; i < 2 * REACH; i++)
        rises[i] =
            logf((melo_mean(energy + SIDE + i, SIDE) + floor) / (melo_mean(energy + i, SIDE) + floor)) *
            (1 - 0.3f * ABS(i - REACH) / REACH);
    const gsize best = melo_index_of_max(rises, 2 * REACH);
    return rises[best] >= LEAST_RISE ? CLAMP(melo_frame_time(first + (gint64)(SIDE + best) * HOP, RATE), 0,
                                             melo_source_length(source))
                                     : time_us;
}
