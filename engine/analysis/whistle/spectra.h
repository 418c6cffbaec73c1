/* What the networks are shown of a stretch of sound. Nearly all of it is measured from the pitch that is
 * sounding, so that what was learnt on one flute carries over to any key. A whistle is read at twice the
 * rate, which makes it look like a flute. */
#pragma once

#include "base/base.h"

enum {
    MELO_WIND_RATE = 16000,
    MELO_WIND_HOP = 96,
    MELO_WIND_MARGIN = 256, /* samples read either side of a frame */
    MELO_WIND_PITCHES = 120,
    MELO_WIND_PITCHES_PER_OCTAVE = 36,
    MELO_WIND_FRAME_FEATURES = 96,
    MELO_WIND_SPAN_FEATURES = 25, /* for each pitch */
    MELO_WIND_SPAN_FRAMES = 40,   /* of a long note, the most that decide its pitch */
};

/* Pitch 0, below a B flat flute's lowest note. */
#define MELO_WIND_LOWEST_HZ 200.0

typedef struct MeloWindSpectra MeloWindSpectra;

/* Frame i is centred on samples[i * hop]. The samples have a level of 1. */
MeloWindSpectra *melo_wind_spectra_new(const float *samples, int frames, int hop);
void melo_wind_spectra_free(MeloWindSpectra *spectra);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MeloWindSpectra, melo_wind_spectra_free)

/* The frame's strongest pitch in cents above pitch 0, which may be an octave out, and its RMS. */
float melo_wind_spectra_cents(const MeloWindSpectra *spectra, int frame);
float melo_wind_spectra_level(const MeloWindSpectra *spectra, int frame);

/* Fills a row of MELO_WIND_FRAME_FEATURES for every frame. */
void melo_wind_frame_features(const MeloWindSpectra *spectra, float *features);
/* Fills a row of MELO_WIND_SPAN_FEATURES for every pitch, for one note or grace. */
void melo_wind_span_features(const MeloWindSpectra *spectra, int first, int end, float *features);
