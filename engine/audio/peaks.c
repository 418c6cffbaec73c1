#include "audio/peaks.h"

#include "base/parallel.h"

#include <stdatomic.h>

/* Each level is FAN times coarser than the last, and a piece of work fills one peak of the coarsest. */
enum {
    FAN = 32,
    LEVELS = 3,
    PIECE_FRAMES = MELO_PEAK_FRAMES * FAN * FAN
};

struct MeloPeaks {
    MeloSource *source;
    gsize pieces;
    atomic_bool *filled;
    MeloPeak *levels[LEVELS];
};

static gsize per_piece(int level)
{
    return level == 0 ? FAN * FAN : level == 1 ? FAN : 1;
}

MeloPeaks *melo_peaks_new(const MeloSource *source)
{
    MeloPeaks *peaks = g_atomic_rc_box_new0(MeloPeaks);
    peaks->source = melo_source_ref(source);
    peaks->pieces = melo_source_frames(source) / PIECE_FRAMES + 1;
    peaks->filled = g_new0(atomic_bool, peaks->pieces);
    for (int level = 0; level < LEVELS; level++)
        peaks->levels[level] = g_new0(MeloPeak, peaks->pieces * per_piece(level));
    return peaks;
}

MeloPeaks *melo_peaks_ref(MeloPeaks *peaks)
{
    return g_atomic_rc_box_acquire(peaks);
}

static void clear_peaks(gpointer data)
{
    MeloPeaks *peaks = data;
    melo_source_unref(peaks->source);
    g_free(peaks->filled);
    for (int level = 0; level < LEVELS; level++)
        g_free(peaks->levels[level]);
}

void melo_peaks_unref(MeloPeaks *peaks)
{
    g_atomic_rc_box_release_full(peaks, clear_peaks);
}

MELO_VECTORISED static MeloPeak extremes(const float *values, gsize count)
{
    float low = 0, high = 0;
#pragma omp simd reduction(min : low) reduction(max : high)
    for (gsize i = 0; i < count; i++) {
        low = values[i] < low ? values[i] : low;
        high = values[i] > high ? values[i] : high;
    }
    return (MeloPeak){low, high};
}

static bool fill_piece(gsize piece, gpointer data, GError **error)
{
    MeloPeaks *peaks = data;
    g_autofree float *samples = g_new(float, PIECE_FRAMES);
    melo_source_read(peaks->source, melo_source_rate(peaks->source), (gint64)piece * PIECE_FRAMES,
                     PIECE_FRAMES, samples);
    for (gsize i = 0; i < per_piece(0); i++)
        peaks->levels[0][piece * per_piece(0) + i] =
            extremes(samples + i * MELO_PEAK_FRAMES, MELO_PEAK_FRAMES);
    for (int level = 1; level < LEVELS; level++)
        for (gsize i = piece * per_piece(level); i < (piece + 1) * per_piece(level); i++)
            peaks->levels[level][i] = extremes(&peaks->levels[level - 1][i * FAN].low, 2 * FAN);
    peaks->filled[piece] = true;
    return true;
}

bool melo_peaks_fill(MeloPeaks *peaks, MeloProgress *progress, GError **error)
{
    return melo_parallel_for(peaks->pieces, fill_piece, peaks, progress, error);
}

MeloPeak melo_peaks_between(const MeloPeaks *peaks, gint64 first, gint64 end)
{
    int level = 0;
    gint64 span = MELO_PEAK_FRAMES;
    for (; level + 1 < LEVELS && end - first >= 2 * span * FAN; level++)
        span *= FAN;
    MeloPeak all = {0, 0};
    const gint64 count = peaks->pieces * per_piece(level), from = MAX(first, 0) / span;
    for (gint64 i = from; i < MIN(count, MAX(from + 1, end / span)); i++)
        if (peaks->filled[i / per_piece(level)])
            all = (MeloPeak){fminf(all.low, peaks->levels[level][i].low),
                             fmaxf(all.high, peaks->levels[level][i].high)};
    return all;
}
