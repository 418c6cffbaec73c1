/* Values at evenly spaced times: the pitch curve, or an analysis's descriptors. A curve is filled once
 * and then shared; to change one, change a copy. */
#pragma once

#include "base/base.h"

#define MELO_PITCH_CURVE "pitch"

/* The pitch curve's columns. 0 Hz is unvoiced, and HAND is 1 where a hand corrected the frame. */
typedef enum {
    MELO_PITCH_HZ,
    MELO_PITCH_CONFIDENCE,
    MELO_PITCH_HAND,
    MELO_PITCH_COLUMNS
} MeloPitchColumn;

typedef struct {
    const char *name;   /* interned, and unique in its document */
    const char *detail; /* "columns" names them, joined by commas; "unit" and "style" (lines or bands) guide
                           drawing */
    MeloTime start_us;  /* the time of frame 0 */
    double hop_us;
    gsize frames;
    int columns;
    float *values; /* a row for each frame */
} MeloCurve;

MeloCurve *melo_curve_new(const char *name, MeloTime start_us, double hop_us, gsize frames, int columns);
MeloCurve *melo_pitch_curve_new(MeloTime start_us, double hop_us, gsize frames);
MeloCurve *melo_curve_copy(const MeloCurve *curve);
MeloCurve *melo_curve_ref(const MeloCurve *curve);
void melo_curve_unref(MeloCurve *curve);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MeloCurve, melo_curve_unref)

static inline float *melo_curve_row(const MeloCurve *curve, gsize frame)
{
    return curve->values + frame * curve->columns;
}

static inline float melo_curve_hz(const MeloCurve *pitch, gsize frame)
{
    return melo_curve_row(pitch, frame)[MELO_PITCH_HZ];
}

static inline MeloTime melo_curve_time(const MeloCurve *curve, gsize frame)
{
    return curve->start_us + llround((double)frame * curve->hop_us);
}

/* The nearest frame, from 0 to `frames`, so that two of them bound a half-open range. */
gsize melo_curve_frame(const MeloCurve *curve, MeloTime time_us);

/* The median of the voiced frames in the range, or 0. */
double melo_curve_median_hz(const MeloCurve *pitch, MeloTime from_us, MeloTime to_us);

/* `old` with `fresh` laid over it, grown to cover both. Hand-corrected pitch frames stay, unless the
 * fresh frame is a hand's too. `old` may be NULL. */
MeloCurve *melo_curve_overlay(const MeloCurve *old, const MeloCurve *fresh);

bool melo_curve_equal(const MeloCurve *a, const MeloCurve *b);
