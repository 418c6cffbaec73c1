/* The lead's pitch relative to the tonic, every 10 ms: what all the later stages work from. */
#pragma once

#include "analysis/karnatic/lead.h"

enum {
    MELO_MELODY_RATE = 100
};

typedef struct {
    MeloTime start_us;
    int frames;
    double tonic_hz;
    float *semitones; /* above the tonic; a pause holds the pitch on its nearer side */
    guint8 *voiced;
    MeloCurve *lead; /* the recording's MeloLeadFrames on the same grid, or NULL for a pitch track alone */
} MeloMelody;

/* Frames `first` up to `end`. */
typedef struct {
    int first, end;
} MeloStretch;

/* Covers the lead's frames if there are any, and else the part of the pitch curve in the range. */
MeloMelody *melo_melody_new(const MeloCurve *pitch, const MeloCurve *lead, double tonic_hz, MeloTime from_us,
                            MeloTime to_us);
void melo_melody_free(MeloMelody *melody);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MeloMelody, melo_melody_free)

static inline MeloTime melo_melody_time(const MeloMelody *melody, int frame)
{
    return melody->start_us + frame * MELO_LEAD_HOP_US;
}

/* The nearest frame, from 0 to `frames`. */
int melo_melody_frame(const MeloMelody *melody, MeloTime time_us);
/* At least one frame long. */
MeloStretch melo_melody_stretch(const MeloMelody *melody, const MeloEvent *event);
int melo_melody_count_voiced(const MeloMelody *melody, MeloStretch stretch);
/* The median of the voiced frames, or of all when none is. */
float melo_melody_median(const MeloMelody *melody, MeloStretch stretch);

/* The pitch at any frame, even beyond the ends. */
static inline float melo_melody_at(const MeloMelody *melody, int frame)
{
    return melody->semitones[CLAMP(frame, 0, melody->frames - 1)];
}

static inline bool melo_melody_is_voiced(const MeloMelody *melody, int frame)
{
    return frame >= 0 && frame < melody->frames && melody->voiced[frame];
}

/* Into -6 to 6, so that a slip of an octave, or a violin doubling the voice above, changes nothing. */
static inline float melo_fold_semitones(float semitones)
{
    return semitones - 12 * floorf((semitones + 6) / 12);
}

/* Shares `weight` between the two nearest of `bins` bins that go round the octave. */
static inline void melo_add_to_octave(float *histogram, int bins, float semitones, float weight)
{
    const float place = (semitones / 12 - floorf(semitones / 12)) * (float)bins;
    const int below = (int)place;
    histogram[below % bins] += weight * ((float)below + 1 - place);
    histogram[(below + 1) % bins] += weight * (place - (float)below);
}

/* Near 1 where the pitch is held and near 0 in a fast slide. */
static inline float melo_melody_steadiness(const MeloMelody *melody, int frame)
{
    const float slope =
        melo_fold_semitones(melo_melody_at(melody, frame + 2) - melo_melody_at(melody, frame - 2));
    return 1 / (1 + 12 * slope * slope);
}
