#include "analysis/general/note-cues.h"

#include "analysis/pitch-track.h"
#include "dsp/statistics.h"

/* In frames: a grace, a quick note, and one swing of vibrato. */
static const int spans[MELO_NOTE_SPANS] = {4, 9, 18};

/* Small intervals in proportion, large ones compressed. */
static float squash(float value)
{
    return asinhf(CLAMP(value, -12, 12));
}

/* Semitones for each frame, where a gap holds the pitch before it. */
static float *fill_line(const MeloCurve *pitch, gssize first, gssize count)
{
    float *line = g_new(float, count), held = NAN;
    for (gssize i = 0; i < count; i++) {
        const float hz = melo_curve_hz(pitch, CLAMP(first + i, 0, (gssize)pitch->frames - 1));
        if (hz > 0 && isnan(held))
            for (gssize early = 0; early < i; early++)
                line[early] = 12 * log2f(hz / 250);
        held = hz > 0 ? 12 * log2f(hz / 250) : held;
        line[i] = isnan(held) ? 0 : held;
    }
    return line;
}

static void describe_pitch(const float *line, MeloNoteCues *cues)
{
    const float glide = line[1] - line[-1];
    cues->glide = 0.7f * squash(2 * glide);
    cues->speed = fabsf(cues->glide);
    cues->step = fabsf(squash(line[0] - line[-1]));
    cues->below_next = squash(2 * (melo_mean(line + 1, spans[1]) - line[0]));
    cues->above_last = squash(2 * (line[0] - melo_mean(line - spans[1], spans[1])));
    for (int s = 0; s < MELO_NOTE_SPANS; s++)
        cues->contrasts[s] =
            fabsf(squash(2 * (melo_mean(line + 1, spans[s]) - melo_mean(line - spans[s], spans[s]))));
}

static const MeloTimbre *timbre_at(const MeloCurve *timbre, gssize frame)
{
    static const MeloTimbre silence = {-2, -2.5f, -3.5f, 0, 0, {-2, -2, -2, -2, -2, -2, -2, -2}};
    return frame >= 0 && frame < (gssize)timbre->frames ? (const MeloTimbre *)melo_curve_row(timbre, frame)
                                                        : &silence;
}

static void describe_timbre(const MeloCurve *timbre, gssize frame, MeloNoteCues *cues)
{
    const MeloTimbre *before = timbre_at(timbre, frame - 1), *now = timbre_at(timbre, frame),
                     *after = timbre_at(timbre, frame + 1);
    float loudest = now->level;
    for (gssize near = frame - MELO_NOTE_CUE_REACH; near <= frame + MELO_NOTE_CUE_REACH; near += 2)
        loudest = MAX(loudest, timbre_at(timbre, near)->level);
    cues->heard = 1;
    cues->voicing = now->voicing;
    cues->strength = now->strength;
    cues->level = 1 + squash(3 * (now->level - loudest));
    cues->swell = squash(10 * (after->level - before->level));
    cues->low_rise = squash(2 * now->low_rise);
    cues->high_rise = squash(2 * now->high_rise);
    for (int b = 0; b < MELO_TIMBRE_BANDS; b++) {
        cues->colours[b] = now->bands[b] - loudest;
        cues->changes[b] = squash(5 * (after->bands[b] - before->bands[b]));
    }
}

MeloNoteCues *melo_note_cues(const MeloCurve *pitch, const MeloCurve *timbre, gssize first, gsize count)
{
    g_autofree float *line =
        fill_line(pitch, first - MELO_NOTE_CUE_REACH, count + 2 * (gsize)MELO_NOTE_CUE_REACH);
    MeloNoteCues *cues = g_new0(MeloNoteCues, count);
    for (gsize i = 0; i < count; i++) {
        const gssize frame = first + (gssize)i;
        cues[i].voiced =
            frame >= 0 && frame < (gssize)pitch->frames && melo_curve_hz(pitch, frame) > 0 ? 1 : -1;
        describe_pitch(line + MELO_NOTE_CUE_REACH + i, &cues[i]);
        if (timbre)
            describe_timbre(timbre, frame, &cues[i]);
    }
    return cues;
}

MeloCurve *melo_note_features(const MeloAnalysis *analysis, GError **error)
{
    g_autoptr(MeloCurve) timbre = NULL;
    g_autoptr(MeloCurve) pitch = melo_hear_melody(
        analysis, &(MeloPitchRange){MELO_VOICE_LOWEST_HZ, MELO_VOICE_HIGHEST_HZ}, &timbre, error);
    if (!pitch)
        return NULL;
    g_autofree MeloNoteCues *cues = melo_note_cues(pitch, timbre, 0, pitch->frames);
    MeloCurve *rows = melo_curve_new("note features", pitch->start_us, pitch->hop_us, pitch->frames,
                                     1 + sizeof *cues / sizeof(float));
    for (gsize i = 0; i < rows->frames; i++) {
        melo_curve_row(rows, i)[0] = melo_curve_hz(pitch, i);
        memcpy(melo_curve_row(rows, i) + 1, &cues[i], sizeof *cues);
    }
    return rows;
}
