#include "document/pitch-edits.h"

#include "document/edits.h"

/* A note further than this from the curve was set against it, or is another voice. */
#define ON_CURVE_CENTS 100
/* A smaller change than this is only the tracker's rounding. */
#define MOVED_CENTS 5
#define SHORTEST_NOTE_US (80 * MELO_MS)

static bool follow_in_tier(MeloDocument *draft, const MeloTier *tier, const MeloCurve *old,
                           const MeloCurve *now, const MeloCurve *fresh, GError **error)
{
    g_autoptr(MeloEvents) notes = melo_events_copy(tier->events);
    const MeloEvent *note;
    for (gsize i = melo_events_first_reaching(notes, fresh->start_us);
         (note = melo_events_at(notes, i)) && note->start_us < melo_curve_time(fresh, fresh->frames); i++) {
        const double old_hz = melo_curve_median_hz(old, note->start_us, note->end_us),
                     new_hz = melo_curve_median_hz(now, note->start_us, note->end_us);
        if (note->hz <= 0 || old_hz <= 0 ||
            fabs(melo_cents(note->hz, old_hz)) > ON_CURVE_CENTS * (*note->label ? 3 : 1) ||
            (new_hz > 0 && fabs(melo_cents(new_hz, old_hz)) < MOVED_CENTS))
            continue;
        MeloEvent moved = *note;
        moved.hz *= new_hz / old_hz;
        if (new_hz > 0 ? !melo_edit_change(draft, &moved, error)
                       : note->origin == MELO_ORIGIN_MACHINE && !melo_edit_delete(draft, note->id, error))
            return false;
    }
    return true;
}

/* `fresh` has its hand-corrected frames marked. */
static bool lay(MeloDocument *draft, const MeloCurve *fresh, GError **error)
{
    const MeloCurve *held = melo_document_curve(draft, MELO_PITCH_CURVE);
    g_autoptr(MeloCurve) old = held ? melo_curve_ref(held) : NULL;
    g_autoptr(MeloCurve) now = melo_curve_overlay(old, fresh);
    melo_document_set_curve(draft, now);
    const MeloTier *tier;
    for (guint i = 0; old && (tier = melo_document_tier_at(draft, i)); i++)
        if (tier->kind == MELO_TIER_NOTES && !tier->locked &&
            !follow_in_tier(draft, tier, old, now, fresh, error))
            return false;
    return true;
}

/* A stretch of the new curve that no note covers gets one, in the first tier of notes that is open to it. */
static bool add_missing_notes(MeloDocument *draft, const MeloCurve *fresh, GError **error)
{
    const MeloTier *tier;
    for (guint i = 0; (tier = melo_document_tier_at(draft, i)) &&
                      (tier->kind != MELO_TIER_NOTES || tier->locked || tier->hidden);
         i++)
        continue;
    const MeloId tier_id = tier ? tier->id : 0;
    for (gsize first = 0, end; tier_id && first < fresh->frames; first = end + 1) {
        for (end = first; end < fresh->frames && melo_curve_hz(fresh, end) > 0; end++)
            continue;
        MeloEvent note = {.start_us = melo_curve_time(fresh, first), .end_us = melo_curve_time(fresh, end)};
        const MeloEvents *notes = melo_document_tier(draft, tier_id)->events;
        const MeloEvent *other =
            melo_events_at(notes, melo_events_first_reaching(notes, note.start_us + SHORTEST_NOTE_US / 2));
        if (melo_event_length(&note) < SHORTEST_NOTE_US ||
            (other && other->start_us < note.end_us - SHORTEST_NOTE_US / 2))
            continue;
        note.hz = melo_curve_median_hz(fresh, note.start_us, note.end_us);
        if (!melo_edit_add(draft, tier_id, &note, error))
            return false;
    }
    return true;
}

bool melo_edit_lay_pitch(MeloDocument *draft, const MeloCurve *fresh, GError **error)
{
    g_autoptr(MeloCurve) marked = melo_curve_copy(fresh);
    for (gsize i = 0; i < marked->frames; i++)
        melo_curve_row(marked, i)[MELO_PITCH_HAND] = 1;
    return lay(draft, marked, error) && add_missing_notes(draft, fresh, error);
}

bool melo_edit_scale_pitch(MeloDocument *draft, MeloTime from_us, MeloTime to_us, double low_hz,
                           double high_hz, double factor, GError **error)
{
    const MeloCurve *pitch = melo_document_curve(draft, MELO_PITCH_CURVE);
    const gsize first = pitch ? melo_curve_frame(pitch, from_us) : 0,
                end = pitch ? melo_curve_frame(pitch, to_us) : 0;
    g_autoptr(MeloCurve) part =
        end > first ? melo_pitch_curve_new(melo_curve_time(pitch, first), pitch->hop_us, end - first) : NULL;
    bool changed = false;
    for (gsize i = 0; part && i < part->frames; i++) {
        float *row = memcpy(melo_curve_row(part, i), melo_curve_row(pitch, first + i),
                            MELO_PITCH_COLUMNS * sizeof(float));
        if (row[MELO_PITCH_HZ] <= 0 || row[MELO_PITCH_HZ] < low_hz || row[MELO_PITCH_HZ] > high_hz)
            continue;
        row[MELO_PITCH_HZ] *= factor;
        row[MELO_PITCH_CONFIDENCE] = factor > 0;
        row[MELO_PITCH_HAND] = 1;
        changed = true;
        if (factor > 0 && (row[MELO_PITCH_HZ] < 10 || row[MELO_PITCH_HZ] > 20000))
            return melo_fail(error, MELO_ERROR_USAGE, _("That pitch cannot be heard"));
    }
    return changed ? lay(draft, part, error)
                   : melo_fail(error, MELO_ERROR_USAGE, _("There is no pitch curve there"));
}
