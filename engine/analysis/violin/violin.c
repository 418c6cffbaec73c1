/* The violin profile: its two methods, and the default's notes as events. */
#include "analysis/pitch-track.h"
#include "analysis/violin/dynamics.h"
#include "analysis/violin/published.h"
#include "analysis/violin/second-note.h"
#include "analysis/violin/sound.h"

/* A chord's two strongest notes are not the whole truth, so they always wait for review. */
#define CHORD_CONFIDENCE 0.5f
/* The mean chance below which another pitch is not worth offering. */
#define LEAST_RIVAL 0.03

enum {
    MAX_RIVALS = 16,
    DRONE_TIMES = 5 /* as long as a note of its melody, at least */
};

/* The other pitches that the network weighed during a note, each with its mean chance, likeliest first. */
static int find_rivals(const MeloCurve *heard, const MeloViolinNote *note, MeloReading *rivals)
{
    int count = 0;
    for (gsize t = note->first; t < melo_violin_note_end(note); t++)
        for (const MeloViolinVoice *first = melo_violin_heard_at(heard, t)->voices, *voice = first;
             voice < first + MELO_VIOLIN_VOICES && voice->hz > 0; voice++) {
            if (fabsf(voice->hz / note->hz - 1) < 0.04)
                continue;
            int r = 0;
            while (r < count && fabs(voice->hz / rivals[r].hz - 1) > 0.03)
                r++;
            if (r == MAX_RIVALS)
                continue;
            if (r == count)
                rivals[count++] = (MeloReading){.hz = voice->hz};
            const double share = (voice->bowed + 1e-6) / note->voices->len;
            rivals[r].confidence += share;
            rivals[r].hz += (voice->hz - rivals[r].hz) * share / rivals[r].confidence;
            for (; r > 0 && rivals[r].confidence > rivals[r - 1].confidence; r--) {
                const MeloReading passed = rivals[r - 1];
                rivals[r - 1] = rivals[r];
                rivals[r] = passed;
            }
        }
    return count;
}

static bool doubles_at(const MeloViolinNote *note, const MeloViolinNote *other, double hz)
{
    return other && fabs(melo_cents(hz, other->hz)) < 50 &&
           3 * melo_violin_notes_overlap(note, other) > (gssize)MIN(note->voices->len, other->voices->len);
}

/* The other note of a double stop is no other reading of this one. */
static bool is_other_string(const GArray *notes, guint index, const MeloViolinNote *held, double hz)
{
    const MeloViolinNote *note = melo_violin_note_at(notes, index);
    for (guint j = index + 1;
         j < notes->len && melo_violin_note_at(notes, j)->first < melo_violin_note_end(note); j++)
        if (doubles_at(note, melo_violin_note_at(notes, j), hz))
            return true;
    return doubles_at(note, held, hz);
}

static MeloEvent event_of(const MeloCurve *heard, const GArray *notes, guint index,
                          const MeloViolinNote *held, const char *detail)
{
    const MeloViolinNote *note = melo_violin_note_at(notes, index);
    MeloEvent event = {.start_us = melo_curve_time(heard, note->first),
                       .end_us = melo_curve_time(heard, melo_violin_note_end(note)),
                       .hz = note->hz,
                       .confidence =
                           note->in_chord ? MIN(note->confidence, CHORD_CONFIDENCE) : note->confidence,
                       .detail = detail};
    MeloReading rivals[MAX_RIVALS];
    const int count = find_rivals(heard, note, rivals);
    if (count > 0 && rivals[0].confidence > LEAST_RIVAL)
        event.detail = melo_detail_set_number(event.detail, MELO_VIOLIN_SECOND_KEY, rivals[0].hz, 1);
    for (int r = 0, kept = 0; r < count && kept < MELO_MAX_READINGS && rivals[r].confidence > LEAST_RIVAL;
         r++)
        if (!is_other_string(notes, index, held, rivals[r].hz))
            event.readings[kept++] =
                (MeloReading){NULL, rivals[r].hz, MAX(0.01, rivals[r].confidence * (1 - event.confidence))};
    return event;
}

/* The curve holds one line: the upper of two notes, unless that is a drone beside the lower. `held` is the
 * earlier note that lasts longest, or NULL. */
static void draw_pitch(MeloCurve *pitch, const MeloViolinNote *note, const MeloViolinNote *held)
{
    const bool leads = !held || (note->hz > held->hz ? note->voices->len < DRONE_TIMES * held->voices->len
                                                     : held->voices->len >= DRONE_TIMES * note->voices->len);
    for (gsize i = 0; i < note->voices->len; i++) {
        float *row = melo_curve_row(pitch, note->first + i);
        if (!leads && row[MELO_PITCH_HZ] > 0)
            continue;
        row[MELO_PITCH_HZ] = melo_violin_note_voices(note)[i].hz;
        row[MELO_PITCH_CONFIDENCE] = melo_violin_note_voices(note)[i].bowed;
    }
}

static bool run_default(const MeloAnalysis *analysis, MeloDocument *result, MeloId notes_tier,
                        MeloId ornaments_tier, GError **error)
{
    g_autoptr(MeloCurve) heard = melo_violin_listen(analysis, error);
    if (!heard)
        return false;
    g_autoptr(GArray) notes = melo_violin_segment(heard);
    /* A stuck track breaks a note into pieces, which need their true pitch to be joined. Some are too short
     * to show their vibrato until then. */
    melo_violin_retrace(analysis, heard, notes);
    melo_violin_join_trills(notes);
    melo_violin_mend(notes);
    melo_violin_retrace(analysis, heard, notes);
    melo_violin_settle_stops(notes);
    g_autofree const char **dynamics = melo_violin_dynamics(notes);
    g_autoptr(MeloCurve) pitch = melo_pitch_curve_new(heard->start_us, heard->hop_us, heard->frames);
    const MeloViolinNote *held = NULL;
    for (guint i = 0; i < notes->len; i++) {
        if (!melo_progress_check(analysis->progress, error))
            return false;
        const MeloViolinNote *note = melo_violin_note_at(notes, i);
        MeloEvent event = event_of(heard, notes, i, held, dynamics[i]);
        event.id = melo_document_add_event(result, notes_tier, &event);
        melo_violin_add_ornaments(notes, i, &event, result, ornaments_tier);
        draw_pitch(pitch, note, held);
        held = held && melo_violin_note_end(held) > melo_violin_note_end(note) ? held : note;
    }
    melo_analysis_keep_hand_pitch(analysis, pitch);
    melo_document_set_curve(result, pitch);
    melo_violin_keep_descriptors(heard, result);
    return true;
}

static bool run(const MeloAnalysis *analysis, MeloDocument *result, GError **error)
{
    MeloTier *notes = melo_document_add_tier(result, "notes", MELO_TIER_NOTES);
    notes->detail = melo_detail_set(NULL, "clef", "treble");
    MeloTier *ornaments = melo_document_add_tier(result, "ornaments", MELO_TIER_TEXT);
    ornaments->parent = notes->id;
    return (melo_analysis_is_published(analysis) ? melo_violin_published : run_default)(
        analysis, result, notes->id, ornaments->id, error);
}

static const MeloOption options[] = {MELO_METHOD_OPTION, {NULL}};

const MeloProfile melo_violin_profile = {.id = "violin",
                                         .title = N_("Violin and fiddle"),
                                         .summary = N_("Notes, double stops, vibrato and dynamics"),
                                         .options = options,
                                         .run = run,
                                         .sound = melo_violin_sound};
