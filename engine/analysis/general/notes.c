#include "analysis/general/notes.h"

#include "analysis/pitch-track.h"
#include "dsp/onset-functions.h"
#include "dsp/statistics.h"

/* In frames. */
enum {
    SHORTEST_MARKED = 3,   /* a flute's cut */
    SHORTEST_UNMARKED = 9, /* without a start of its own, anything shorter is a consonant or a tail */
    LATEST_PITCH = 8,      /* after its start, a note must have found its pitch */
    LONGEST_GAP = 6,       /* within a note */
    ON_TIME = 4,
    NEAR = 12
};

/* Chosen on singers held out from the networks. */
#define LEAST_START 0.42f
/* Pitches this close are one; a wide vibrato stays within twice that of its centre. */
#define SAME_CENTS 50.0f

static bool is_sounding(const MeloCurve *pitch, const MeloNoteMark *marks, gsize frame)
{
    return melo_curve_hz(pitch, frame) > 0 &&
           (marks[frame].inside > 0.5f || melo_curve_row(pitch, frame)[MELO_PITCH_HAND] > 0);
}

/* Where the sound that follows `first` stops, at `limit` at the latest; `first` if there is none. */
static gsize sound_end(const MeloCurve *pitch, const MeloNoteMark *marks, gsize first, gsize limit)
{
    gsize end = first;
    for (gsize i = first; i < limit && i - end <= (end == first ? LATEST_PITCH : LONGEST_GAP); i++)
        if (is_sounding(pitch, marks, i))
            end = i + 1;
    return end;
}

GArray *melo_note_spans(const MeloCurve *pitch, const MeloNoteMark *marks)
{
    static const MeloPeakRule rule = {.reach_frames = SHORTEST_MARKED, .threshold = LEAST_START};
    g_autoptr(GArray) starts =
        melo_pick_peaks(&marks->start, pitch->frames, sizeof *marks / sizeof(float), &rule);
    GArray *spans = g_array_new(FALSE, FALSE, sizeof(MeloNoteSpan));
    for (gsize next = 0, at = 0; next <= starts->len; next++) {
        const gsize limit = next < starts->len
                                ? (gsize)lround(g_array_index(starts, MeloPickedPeak, next).frame)
                                : pitch->frames;
        for (bool marked = next > 0; at < limit; marked = false) {
            MeloNoteSpan span = {
                at, marked || is_sounding(pitch, marks, at) ? sound_end(pitch, marks, at, limit) : at};
            at = MAX(at + 1, span.end);
            /* A legato note lasts until the next. */
            if (span.end > span.first && limit - span.end <= SHORTEST_MARKED &&
                melo_curve_hz(pitch, limit - 1) > 0)
                at = span.end = limit;
            while (span.first < span.end && melo_curve_row(pitch, span.first)[MELO_PITCH_HAND] > 0 &&
                   melo_curve_hz(pitch, span.first) <= 0)
                span.first++;
            if (span.end - span.first >= (marked ? SHORTEST_MARKED : SHORTEST_UNMARKED))
                g_array_append_val(spans, span);
        }
    }
    return spans;
}

typedef struct {
    float cents, weight;
} Vote;

static float weight_near(const Vote *votes, gsize count, float cents, float reach, float *mean_cents)
{
    float weight = 0, sum = 0;
    for (gsize i = 0; i < count; i++)
        if (fabsf(votes[i].cents - cents) <= reach) {
            weight += votes[i].weight;
            sum += votes[i].weight * (votes[i].cents - cents);
        }
    if (mean_cents)
        *mean_cents = weight > 0 ? cents + sum / weight : cents;
    return weight;
}

/* The centre of the pitches that the votes crowd round, within `reach` of it. */
static float commonest(const Vote *votes, gsize count, float reach)
{
    /* Trying every vote of a long note would take time as the square of its length. */
    enum {
        TRIED = 64
    };

    float best = 0, best_weight = -1;
    for (gsize i = 0; i < count; i += count / TRIED + 1) {
        const float weight = weight_near(votes, count, votes[i].cents, reach, NULL) +
                             weight_near(votes, count, votes[i].cents, SAME_CENTS, NULL);
        if (weight > best_weight) {
            best = votes[i].cents;
            best_weight = weight;
        }
    }
    for (int round = 0; round < 3; round++)
        weight_near(votes, count, best, reach, &best);
    return best;
}

static gsize without(Vote *votes, gsize count, float cents)
{
    gsize kept = 0;
    for (gsize i = 0; i < count; i++)
        if (fabsf(votes[i].cents - cents) > 1.5f * SAME_CENTS)
            votes[kept++] = votes[i];
    return kept;
}

/* The other pitches that were held for a while, and then the octaves, which a tracker may mistake. */
static void add_readings(Vote *votes, gsize count, float total, MeloEvent *note)
{
    const double least_share = 0.08, octave_share = 0.02;
    int place = 0;
    bool octave_heard[2] = {false, false};
    for (; place < MELO_MAX_READINGS && count > 0; place++) {
        const float cents = commonest(votes, count, SAME_CENTS);
        const double share = weight_near(votes, count, cents, SAME_CENTS, NULL) / total,
                     hz = melo_hz(cents, 1), away = melo_cents(hz, note->hz);
        if (share < least_share)
            break;
        note->readings[place] = (MeloReading){
            .hz = hz, .confidence = place ? MIN(share, note->readings[place - 1].confidence) : share};
        octave_heard[away > 0] |= fabs(fabs(away) - 1200) < SAME_CENTS;
        count = without(votes, count, cents);
    }
    for (int up = 1; up >= 0 && place < MELO_MAX_READINGS; up--)
        if (!octave_heard[up])
            note->readings[place++] =
                (MeloReading){.hz = note->hz * (up ? 2 : 0.5), .confidence = octave_share};
}

void melo_note_name(const MeloCurve *pitch, const MeloNoteMark *marks, MeloNoteSpan span, MeloEvent *note)
{
    g_autofree Vote *votes = g_new(Vote, span.end - span.first + 1);
    gsize count = 0;
    float total = 0;
    for (gsize i = span.first; i < span.end; i++)
        if (melo_curve_hz(pitch, i) > 0) {
            /* A singer scoops up to a note, so its start says least. */
            const float settled =
                fminf(1, (i - span.first + 1.0f) / fminf(NEAR, 0.4f * (span.end - span.first)));
            const bool trusted = !marks || melo_curve_row(pitch, i)[MELO_PITCH_HAND] > 0;
            votes[count] = (Vote){melo_cents(melo_curve_hz(pitch, i), 1),
                                  settled * (trusted ? 1 : marks[i].inside + 0.01f)};
            total += votes[count++].weight;
        }
    if (!count)
        return;
    const float cents = commonest(votes, count, 2 * SAME_CENTS);
    note->hz = melo_hz(cents, 1);
    note->confidence = weight_near(votes, count, cents, 1.5f * SAME_CENTS, NULL) / total;
    add_readings(votes, without(votes, count, cents), total, note);
}

/* How far the voiced frames of a stretch lie above `hz`, on the mean, each counted up to two semitones. */
static float mean_semitones(const MeloCurve *pitch, gsize first, gsize end, double hz)
{
    float sum = 0, count = 1e-3f;
    for (gsize i = first; i < end; i++)
        if (melo_curve_hz(pitch, i) > 0) {
            sum += fmax(-2, fmin(2, melo_cents(melo_curve_hz(pitch, i), hz) / 100));
            count++;
        }
    return sum / count;
}

MeloNoteGrounds melo_note_grounds(const MeloCurve *pitch, const MeloNoteMark *marks, MeloNoteSpan span,
                                  const MeloEvent *note)
{
    const gsize frames = span.end - span.first;
    MeloNoteGrounds grounds = {.steadiness = note->confidence, .length = logf(MIN(frames, 50) / 20.0f)};
    float on_time = 0, near = 1e-3f;
    for (gsize i = span.first - MIN(span.first, NEAR); i < MIN(pitch->frames, span.first + NEAR + 1); i++) {
        const bool close = i + ON_TIME >= span.first && i <= span.first + ON_TIME;
        near += marks[i].start;
        on_time += close ? marks[i].start : 0;
        grounds.start = close ? fmaxf(grounds.start, marks[i].start) : grounds.start;
        grounds.after_gap = i <= span.first && melo_curve_hz(pitch, i) <= 0 ? 1 : grounds.after_gap;
    }
    grounds.sharpness = on_time / near;
    const gsize middle = span.first + frames / 2;
    grounds.scoop =
        fabsf(mean_semitones(pitch, span.first, MIN(span.end, span.first + LATEST_PITCH), note->hz));
    grounds.drift = fabsf(mean_semitones(pitch, span.first, middle, note->hz) -
                          mean_semitones(pitch, middle, span.end, note->hz));
    for (gsize i = span.first - MIN(span.first, NEAR); i < span.first; i++)
        grounds.lead_in += melo_curve_hz(pitch, i) > 0 ? (1 - marks[i].inside) / NEAR : 0;
    for (gsize i = span.first; i < span.end; i++) {
        const float hz = melo_curve_hz(pitch, i);
        grounds.inside += marks[i].inside / frames;
        grounds.centred += (hz > 0 && fabs(melo_cents(hz, note->hz)) < SAME_CENTS) / (float)frames;
        if (i > span.first + ON_TIME + 2 && i + ON_TIME + 2 < span.end)
            grounds.rival = fmaxf(grounds.rival, marks[i].start / LEAST_START);
    }
    for (gsize i = span.first - MIN(span.first, 2 * NEAR); i < span.first; i++)
        if (melo_curve_hz(pitch, i) > 0 &&
            fabs(melo_cents(melo_curve_hz(pitch, i), note->hz)) < 2 * SAME_CENTS)
            grounds.repeat += marks[i].inside / (2 * NEAR);
    for (gsize i = span.first - MIN(span.first, 4 * NEAR); i < MIN(pitch->frames, span.first + 4 * NEAR); i++)
        grounds.lone += (1 - marks[i].inside) / (8 * NEAR);
    return grounds;
}

MeloCurve *melo_note_ground_features(const MeloAnalysis *analysis, GError **error)
{
    g_autoptr(MeloCurve) timbre = NULL;
    g_autoptr(MeloCurve) pitch =
        melo_hear_melody(analysis, &(MeloPitchRange){MELO_VOICE_LOWEST_HZ, MELO_VOICE_HIGHEST_HZ},
                         melo_analysis_flag(analysis, "deaf") ? NULL : &timbre, error);
    g_autofree MeloNoteMark *marks =
        pitch ? melo_note_marks(pitch, timbre, (int)melo_analysis_number(analysis, "network"), 1, NULL, error)
              : NULL;
    if (!marks)
        return NULL;
    g_autoptr(GArray) spans = melo_note_spans(pitch, marks);
    MeloCurve *rows =
        melo_curve_new("note grounds", 0, 1, spans->len, 3 + sizeof(MeloNoteGrounds) / sizeof(float));
    for (guint i = 0; i < spans->len; i++) {
        const MeloNoteSpan span = g_array_index(spans, MeloNoteSpan, i);
        MeloEvent note = {0};
        melo_note_name(pitch, marks, span, &note);
        float *row = melo_curve_row(rows, i);
        row[0] = melo_seconds(melo_curve_time(pitch, span.first));
        row[1] = melo_seconds(melo_curve_time(pitch, span.end));
        row[2] = note.hz;
        *(MeloNoteGrounds *)(row + 3) = melo_note_grounds(pitch, marks, span, &note);
    }
    return rows;
}
