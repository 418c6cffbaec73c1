#include "document/curve.h"

#include "dsp/statistics.h"

MeloCurve *melo_curve_new(const char *name, MeloTime start_us, double hop_us, gsize frames, int columns)
{
    MeloCurve *curve = g_atomic_rc_box_new0(MeloCurve);
    *curve = (MeloCurve){melo_intern(name),
                         melo_intern(""),
                         start_us,
                         hop_us,
                         frames,
                         columns,
                         g_new0(float, frames *columns + 1)};
    return curve;
}

MeloCurve *melo_pitch_curve_new(MeloTime start_us, double hop_us, gsize frames)
{
    MeloCurve *curve = melo_curve_new(MELO_PITCH_CURVE, start_us, hop_us, frames, MELO_PITCH_COLUMNS);
    curve->detail = melo_intern("columns=hz,confidence,hand");
    return curve;
}

static gsize byte_size(const MeloCurve *curve)
{
    return curve->frames * curve->columns * sizeof(float);
}

MeloCurve *melo_curve_copy(const MeloCurve *curve)
{
    MeloCurve *copy =
        melo_curve_new(curve->name, curve->start_us, curve->hop_us, curve->frames, curve->columns);
    copy->detail = curve->detail;
    memcpy(copy->values, curve->values, byte_size(curve));
    return copy;
}

MeloCurve *melo_curve_ref(const MeloCurve *curve)
{
    return (g_atomic_rc_box_acquire)((gpointer)curve);
}

static void clear(gpointer curve)
{
    g_free(((MeloCurve *)curve)->values);
}

void melo_curve_unref(MeloCurve *curve)
{
    g_atomic_rc_box_release_full(curve, clear);
}

static gint64 unbounded_frame(const MeloCurve *curve, MeloTime time_us)
{
    return llround((double)(time_us - curve->start_us) / curve->hop_us);
}

gsize melo_curve_frame(const MeloCurve *curve, MeloTime time_us)
{
    const gint64 frame = unbounded_frame(curve, time_us);
    return CLAMP(frame, 0, (gint64)curve->frames);
}

double melo_curve_median_hz(const MeloCurve *pitch, MeloTime from_us, MeloTime to_us)
{
    const gsize first = melo_curve_frame(pitch, from_us), end = melo_curve_frame(pitch, MAX(from_us, to_us));
    g_autofree float *voiced = g_new(float, end - first + 1);
    gsize count = 0;
    for (gsize frame = first; frame < end; frame++)
        if (melo_curve_hz(pitch, frame) > 0)
            voiced[count++] = melo_curve_hz(pitch, frame);
    return melo_quantile(voiced, count, 0.5);
}

static void lay_over(MeloCurve *target, const MeloCurve *source)
{
    const bool is_pitch = g_str_equal(target->name, MELO_PITCH_CURVE);
    for (gsize frame = 0; frame < target->frames; frame++) {
        const gint64 nearest = unbounded_frame(source, melo_curve_time(target, frame));
        if (nearest < 0 || nearest >= (gint64)source->frames)
            continue;
        float *row = melo_curve_row(target, frame);
        const float *fresh = melo_curve_row(source, nearest);
        if (!is_pitch || row[MELO_PITCH_HAND] == 0 || fresh[MELO_PITCH_HAND] != 0)
            memcpy(row, fresh, target->columns * sizeof *row);
    }
}

MeloCurve *melo_curve_overlay(const MeloCurve *old, const MeloCurve *fresh)
{
    if (!old || !old->frames || old->columns != fresh->columns)
        return melo_curve_ref(fresh);
    if (!fresh->frames)
        return melo_curve_ref(old);
    /* The finer spacing wins, so that neither curve loses a frame. */
    const MeloCurve *grid = fresh->hop_us < old->hop_us ? fresh : old;
    const gint64 first = unbounded_frame(grid, MIN(old->start_us, fresh->start_us));
    const gint64 last = unbounded_frame(
        grid, MAX(melo_curve_time(old, old->frames - 1), melo_curve_time(fresh, fresh->frames - 1)));
    MeloCurve *both = melo_curve_new(old->name, grid->start_us + llround((double)first * grid->hop_us),
                                     grid->hop_us, last - first + 1, old->columns);
    both->detail = fresh->detail;
    lay_over(both, old);
    lay_over(both, fresh);
    return both;
}

bool melo_curve_equal(const MeloCurve *a, const MeloCurve *b)
{
    return a == b ||
           (a->name == b->name && g_str_equal(a->detail, b->detail) && a->start_us == b->start_us &&
            fabs(a->hop_us - b->hop_us) < 1e-9 && a->frames == b->frames && a->columns == b->columns &&
            memcmp((const void *)a->values, (const void *)b->values, byte_size(a)) == 0);
}
