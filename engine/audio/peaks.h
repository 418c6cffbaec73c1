/* The outline of a waveform. One thread fills it while others draw what is there so far. */
#pragma once

#include "audio/source.h"

/* Closer views read the samples themselves. */
enum {
    MELO_PEAK_FRAMES = 512
};

typedef struct {
    float low, high;
} MeloPeak;
typedef struct MeloPeaks MeloPeaks;

MeloPeaks *melo_peaks_new(const MeloSource *source);
MeloPeaks *melo_peaks_ref(MeloPeaks *peaks);
void melo_peaks_unref(MeloPeaks *peaks);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MeloPeaks, melo_peaks_unref)

bool melo_peaks_fill(MeloPeaks *peaks, MeloProgress *progress, GError **error);

/* The extremes between two frames; both 0 where nothing has been read yet. */
MeloPeak melo_peaks_between(const MeloPeaks *peaks, gint64 first, gint64 end);
