/* A quick, wide vibrato sweeps each harmonic across many bins of the 64 ms spectrum. Its peak breaks up, and
 * the track sticks or overshoots. Such a note is measured again through a window too short for that. */
#include "analysis/pitch-track.h"
#include "analysis/violin/notes.h"
#include "analysis/violin/vibrato.h"
#include "dsp/statistics.h"

enum {
    WINDOW = MELO_VIOLIN_RETRACE_WINDOW,
    PADDED = 2 * WINDOW,
    HARMONICS = 4,
    BLOCK_FRAMES = 256,
    FEWEST_FRAMES = 27
};

#define BIN_HZ ((float)MELO_VIOLIN_RATE / PADDED)
/* The window parts harmonics that are this far apart, and the long one keeps up with lower notes. */
#define LOWEST_HZ 300
/* 150 cents: a track may stick at one end of the swing while the string is at the other. */
#define REACH 1.09f
/* The long window follows anything narrower, and with less noise. */
#define LEAST_EXTENT_CENTS 20
#define LEAST_CONFIDENCE 0.8
#define OTHER_STRING_CENTS 200

/* Adds the power of the harmonics that it finds to `power`. */
static float pitch_near(const float *magnitudes, float hz, float *power)
{
    float sum = 0, weights = 0;
    for (int k = 1; k <= HARMONICS && k * hz * REACH < 0.47f * MELO_VIOLIN_RATE; k++) {
        const int low = MAX(1, (int)(k * hz / REACH / BIN_HZ)), high = (int)(k * hz * REACH / BIN_HZ) + 1;
        const int bin = low + melo_index_of_max(magnitudes + low, high - low + 1);
        const float *peak = magnitudes + bin, weight = k * *peak * *peak;
        if (*peak <= peak[-1] || *peak < peak[1])
            continue;
        const float offset = melo_peak_offset(logf(peak[-1] + 1e-12f), logf(*peak), logf(peak[1] + 1e-12f));
        sum += weight * (bin + offset) * BIN_HZ / k;
        weights += weight;
        *power += *peak * *peak / 2;
    }
    return weights > 0 ? sum / weights : hz;
}

/* The short window cannot part two strings, and must not undo a correction. */
static bool can_retrace(const MeloViolinNote *note, const MeloCurve *heard, const MeloCurve *hand)
{
    if (note->hz < LOWEST_HZ || note->trill_hz > 0 || note->voices->len < FEWEST_FRAMES ||
        note->voices->len <= note->tried_frames)
        return false;
    gsize doubled = 0;
    for (gsize t = note->first; t < melo_violin_note_end(note); t++) {
        if (melo_curve_row(hand, t)[MELO_PITCH_HAND] > 0)
            return false;
        const MeloViolinVoice *voices = melo_violin_heard_at(heard, t)->voices;
        for (int v = 0; v < 2; v++)
            doubled +=
                voices[v].bowed > 0.5f && fabs(melo_cents(voices[v].hz, note->hz)) > OTHER_STRING_CENTS;
    }
    return 3 * doubled < note->voices->len;
}

static void retrace(const MeloAnalysis *analysis, const MeloCurve *heard, MeloFft *fft, MeloViolinNote *note)
{
    MeloViolinVoice *voices = melo_violin_note_voices(note);
    const gsize count = note->voices->len;
    note->tried_frames = count;
    g_autofree float *cents = g_new0(float, count), *powers = g_new0(float, count);
    g_autofree float *samples = g_new(float, BLOCK_FRAMES *MELO_VIOLIN_HOP + WINDOW);
    for (gsize first = 0; first < count; first += BLOCK_FRAMES) {
        if (melo_progress_is_cancelled(analysis->progress))
            return;
        const gsize frames = MIN(BLOCK_FRAMES, count - first);
        const gint64 centre = melo_time_frame(melo_curve_time(heard, note->first + first), MELO_VIOLIN_RATE);
        melo_source_read(analysis->source, MELO_VIOLIN_RATE, centre - WINDOW / 2,
                         frames * MELO_VIOLIN_HOP + WINDOW, samples);
        for (gsize t = 0; t < frames; t++) {
            const float *magnitudes = melo_fft_analyse(fft, samples + WINDOW / 2 + t * MELO_VIOLIN_HOP);
            cents[first + t] =
                melo_cents(pitch_near(magnitudes, voices[first + t].hz, &powers[first + t]), note->hz);
        }
    }
    MeloVibrato vibrato;
    if (!melo_violin_find_vibrato(cents, count, (double)WINDOW / MELO_VIOLIN_RATE, &vibrato) ||
        vibrato.extent_cents < LEAST_EXTENT_CENTS || vibrato.confidence < LEAST_CONFIDENCE)
        return;
    const float level = melo_source_level(analysis->source);
    for (gsize t = vibrato.first; t < vibrato.end; t++) {
        voices[t].hz = melo_hz(cents[t], note->hz);
        /* A smeared peak loses power, which would pass for the dip of a new bow. */
        voices[t].power = MAX(voices[t].power, powers[t] / (level * level));
    }
    note->retraced = true;
    melo_violin_note_measure(note);
}

void melo_violin_retrace(const MeloAnalysis *analysis, const MeloCurve *heard, GArray *notes)
{
    g_autoptr(MeloCurve) hand = melo_pitch_curve_new(heard->start_us, heard->hop_us, heard->frames);
    melo_analysis_keep_hand_pitch(analysis, hand);
    g_autoptr(MeloFft) fft = melo_fft_new(PADDED, WINDOW, MELO_WINDOW_HANN);
    for (guint i = 0; i < notes->len; i++)
        if (can_retrace(melo_violin_note_at(notes, i), heard, hand))
            retrace(analysis, heard, fft, melo_violin_note_at(notes, i));
}
