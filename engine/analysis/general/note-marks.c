#include "analysis/general/note-marks.h"

#include "base/parallel.h"
#include "dsp/statistics.h"
#include "learn/network.h"

enum {
    BLOCK_FRAMES = 900,
    LEAP_CENTS = 150 /* in one frame: faster than a voice glides */
};

typedef struct {
    const MeloCurve *pitch, *timbre;
    const MeloNetwork *networks[MELO_NOTE_NETWORKS];
    int count;
    MeloNoteMark *marks;
} Marking;

/* The networks take a sudden leap for the tracker's slip. One that a hand made is meant. */
static bool is_leap_by_hand(const MeloCurve *pitch, gsize frame)
{
    const float *before = melo_curve_row(pitch, frame - MIN(frame, 1)), *now = melo_curve_row(pitch, frame);
    return (before[MELO_PITCH_HAND] > 0 || now[MELO_PITCH_HAND] > 0) && before[MELO_PITCH_HZ] > 0 &&
           now[MELO_PITCH_HZ] > 0 && fabs(melo_cents(now[MELO_PITCH_HZ], before[MELO_PITCH_HZ])) > LEAP_CENTS;
}

static bool mark_block(gsize index, gpointer data, GError **error)
{
    const Marking *marking = data;
    const gsize context = melo_network_context(marking->networks[0]), first = index * BLOCK_FRAMES,
                end = MIN(marking->pitch->frames, first + BLOCK_FRAMES);
    const gsize frames = end - first + 2 * context;
    g_autofree MeloNoteCues *cues =
        melo_note_cues(marking->pitch, marking->timbre, (gssize)first - (gssize)context, frames);
    for (int n = 0; n < marking->count; n++) {
        g_autofree MeloNoteMark *odds =
            (MeloNoteMark *)melo_network_run(marking->networks[n], (const float *)cues, frames);
        for (gsize i = first; i < end; i++) {
            marking->marks[i].start += melo_sigmoid(odds[i - first + context].start) / marking->count;
            marking->marks[i].inside += melo_sigmoid(odds[i - first + context].inside) / marking->count;
        }
    }
    for (gsize i = first; i < end; i++)
        if (is_leap_by_hand(marking->pitch, i))
            marking->marks[i].start = 1;
    return true;
}

MeloNoteMark *melo_note_marks(const MeloCurve *pitch, const MeloCurve *timbre, int first, int count,
                              MeloProgress *progress, GError **error)
{
    g_autofree MeloNoteMark *marks = g_new0(MeloNoteMark, pitch->frames + 1);
    Marking marking = {pitch, timbre, .count = count, .marks = marks};
    for (int n = 0; n < count; n++)
        if (!(marking.networks[n] =
                  melo_network_shipped(melo_intern_printf("voice-%d", first + n + 1), error)))
            return NULL;
    return melo_parallel_for((pitch->frames + BLOCK_FRAMES - 1) / BLOCK_FRAMES, mark_block, &marking,
                             progress, error)
               ? g_steal_pointer(&marks)
               : NULL;
}
