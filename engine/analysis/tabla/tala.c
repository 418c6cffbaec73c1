#include "analysis/tabla/tala.h"

#include "base/parallel.h"
#include "document/grid.h"
#include "dsp/statistics.h"

enum {
    LEAST_STROKES = 4,
    PERIODS = 80,    /* tried for the pulse, from SHORTEST_PULSE up to 2.2 s */
    MOST_TRACKS = 7, /* of those, the best are tried against the thekas */
    MOST_PER_MATRA = 4,
    MOST_THEKAS = 9,
};

#define SHORTEST_PULSE 0.07
#define PERIODS_PER_OCTAVE 16.0
/* A passage holds a few avartans at a tempo that is steady enough. */
#define PASSAGE_SECONDS 24.0
#define PAUSE_SECONDS 4.0
#define USUAL_MATRA_SECONDS 0.5
/* In nats, from one passage to the next. */
#define TALA_CHANGE_COST 40.0
#define TEMPO_OCTAVE_COST 30.0
/* Below this agreement with its theka, a tala would be a guess from the length of a repeated phrase. One or
 * two avartans cannot win by repeating, and need less. */
#define LEAST_AGREEMENT 0.45
#define LEAST_BRIEF_AGREEMENT 0.3

/* One way to hear a passage. */
typedef struct {
    const MeloTheka *theka;
    double period, matra_seconds, evidence;
    double total; /* of the best run of hearings that ends in this one */
    guint before;
} Hearing;

typedef struct {
    const MeloHeardStroke *strokes;
    gsize count;
    GArray *hearings;
    const Hearing *chosen;
} Passage;

typedef struct {
    const MeloTalaSearch *search;
    GArray *thekas, *passages;
} Finding;

const char *melo_tala_suggestion(guint index)
{
    const MeloMetre *metre;
    for (guint i = 0; (metre = melo_metre_at(i)); i++)
        if ((melo_detail_get(metre->detail, "theka") || g_str_equal(metre->tradition, "hindustani")) &&
            index-- == 0)
            return metre->id;
    return NULL;
}

static void add_theka(GArray *thekas, const MeloMetre *metre, const char *bols)
{
    for (int per_matra = 1; per_matra <= MOST_PER_MATRA; per_matra++) {
        const MeloTheka theka = melo_theka_new(metre, bols, per_matra);
        g_array_append_val(thekas, theka);
    }
}

static void add_thekas(GArray *thekas, const MeloMetre *metre)
{
    for (int n = 1; n <= MOST_THEKAS; n++) {
        const char *bols =
            melo_detail_get(metre->detail, n == 1 ? "theka" : melo_intern_printf("theka-%d", n));
        if (bols)
            add_theka(thekas, metre, bols);
    }
}

static void clear_theka(gpointer theka)
{
    g_free(((MeloTheka *)theka)->expected);
}

static GArray *thekas_for(const MeloTalaSearch *search)
{
    GArray *thekas = g_array_new(FALSE, FALSE, sizeof(MeloTheka));
    g_array_set_clear_func(thekas, clear_theka);
    for (guint i = 0; search->has_thekas && melo_metre_at(i); i++)
        if (!search->fixed || search->fixed == melo_metre_at(i))
            add_thekas(thekas, melo_metre_at(i));
    if (!search->fixed || !thekas->len)
        add_theka(thekas, search->fixed, NULL);
    return thekas;
}

static void clear_passage(gpointer passage)
{
    g_array_unref(((Passage *)passage)->hearings);
}

static GArray *passages_of(const MeloHeardStroke *strokes, gsize count)
{
    GArray *passages = g_array_new(FALSE, FALSE, sizeof(Passage));
    g_array_set_clear_func(passages, clear_passage);
    for (gsize first = 0, end = 1; first < count; end++) {
        if (end < count && strokes[end].seconds - strokes[end - 1].seconds < PAUSE_SECONDS)
            continue;
        const double seconds = strokes[end - 1].seconds - strokes[first].seconds,
                     each = seconds / fmax(1, round(seconds / PASSAGE_SECONDS)),
                     start = strokes[first].seconds;
        for (int n = 1; first < end; n++) {
            gsize stop = first + 1;
            while (stop < end && strokes[stop].seconds <= start + n * each + 1e-6)
                stop++;
            if (stop - first >= LEAST_STROKES)
                g_array_append_vals(
                    passages,
                    &(Passage){strokes + first, stop - first, g_array_new(FALSE, FALSE, sizeof(Hearing))}, 1);
            first = stop;
        }
    }
    return passages;
}

static void try_period(const Finding *job, Passage *passage, double period, int only_per_matra)
{
    const MeloPulseTrack track = melo_pulse_follow(passage->strokes, passage->count, period);
    for (guint i = 0; i < job->thekas->len; i++) {
        const MeloTheka *theka = &g_array_index(job->thekas, MeloTheka, i);
        const double matra = track.period * theka->per_matra, octaves = log2(matra / USUAL_MATRA_SECONDS);
        if (only_per_matra && theka->per_matra != only_per_matra)
            continue;
        /* With no theka, only the usual tempo tells a matra from its half, so it weighs more. */
        const double tempo_cost =
            octaves * octaves * (theka->metre ? 1.5 : 8) + (theka->per_matra == 3 ? 2 : 0);
        const Hearing hearing = {theka, period, matra,
                                 track.evidence + melo_theka_evidence(theka, track.pulses, NULL, NULL) -
                                     tempo_cost};
        g_array_append_val(passage->hearings, hearing);
    }
    g_array_unref(track.pulses);
}

static bool hear_passage(gsize index, gpointer data, GError **error)
{
    const Finding *job = data;
    Passage *passage = &g_array_index(job->passages, Passage, index);
    if (job->search->matra_seconds > 0) {
        for (int per_matra = 1; per_matra <= MOST_PER_MATRA; per_matra++)
            try_period(job, passage, job->search->matra_seconds / per_matra, per_matra);
        return true;
    }
    float fits[PERIODS];
    double periods[PERIODS];
    const MeloTheka bare = melo_theka_new(NULL, NULL, 1);
    for (int p = 0; p < PERIODS; p++) {
        const MeloPulseTrack track = melo_pulse_follow(passage->strokes, passage->count,
                                                       SHORTEST_PULSE * exp2(p / PERIODS_PER_OCTAVE));
        fits[p] = track.evidence + melo_theka_evidence(&bare, track.pulses, NULL, NULL);
        periods[p] = track.period;
        g_array_unref(track.pulses);
    }
    g_free(bare.expected);
    for (int tried = 0; tried < MOST_TRACKS; tried++) {
        const int best = melo_index_of_max(fits, PERIODS);
        try_period(job, passage, periods[best], 0);
        for (int p = MAX(0, best - 3); p < MIN(PERIODS, best + 4); p++)
            fits[p] = -INFINITY;
    }
    return true;
}

static Hearing *hearing_at(const Passage *passage, guint index)
{
    return &g_array_index(passage->hearings, Hearing, index);
}

/* The likeliest run of hearings, in which the tala and the tempo seldom change. */
static void choose_hearings(GArray *passages)
{
    guint best = 0;
    for (guint p = 0; p < passages->len; p++) {
        const Passage *passage = &g_array_index(passages, Passage, p);
        best = 0;
        for (guint h = 0; h < passage->hearings->len; h++) {
            Hearing *hearing = hearing_at(passage, h);
            hearing->total = p ? -INFINITY : hearing->evidence;
            for (guint b = 0; p && b < passage[-1].hearings->len; b++) {
                const Hearing *before = hearing_at(passage - 1, b);
                double total = before->total + hearing->evidence -
                               (before->theka->metre != hearing->theka->metre) * TALA_CHANGE_COST;
                if (total > hearing->total &&
                    (total -= TEMPO_OCTAVE_COST *
                              fabs(log2(before->matra_seconds / hearing->matra_seconds))) > hearing->total) {
                    hearing->total = total;
                    hearing->before = b;
                }
            }
            best = hearing->total > hearing_at(passage, best)->total ? h : best;
        }
    }
    for (guint p = passages->len; p-- > 0;) {
        Passage *passage = &g_array_index(passages, Passage, p);
        passage->chosen = hearing_at(passage, best);
        best = passage->chosen->before;
    }
}

typedef struct {
    MeloDocument *result;
    MeloId beats, talas;
    const MeloMetre *metre; /* of the last beat written */
    int place;
    MeloEvent last;
} Writing;

static void write_beat(Writing *out, double seconds, double confidence, const MeloMetre *metre, int place)
{
    const bool follows =
        out->last.id && metre == out->metre && (!metre || place == (out->place + 1) % metre->beats);
    if (!metre && out->metre) {
        out->last.detail = melo_grid_mark_metre(NULL, NULL, 0);
        melo_document_set_event(out->result, out->beats, &out->last);
    }
    out->last = (MeloEvent){.start_us = melo_time(seconds),
                            .end_us = melo_time(seconds),
                            .confidence = confidence,
                            .detail = follows || !metre ? NULL : melo_grid_mark_metre(NULL, metre, place)};
    out->last.id = melo_document_add_event(out->result, out->beats, &out->last);
    out->metre = metre;
    out->place = place;
}

/* Fills a short gap after the last beat with matras, and makes a long one unmetred. */
static void bridge(Writing *out, double seconds, double matra_seconds)
{
    const double from = melo_seconds(out->last.start_us), gap = seconds - from;
    const int steps = (int)lround(gap / matra_seconds);
    if (steps > 1 && gap >= PAUSE_SECONDS) {
        out->last.detail = melo_grid_mark_metre(NULL, NULL, 0);
        melo_document_set_event(out->result, out->beats, &out->last);
        out->metre = NULL;
        return;
    }
    for (int step = 1; step < steps; step++)
        write_beat(out, from + gap * step / steps, 0.7, out->metre,
                   out->metre ? (out->place + 1) % out->metre->beats : 0);
}

/* Returns the passage's agreement with its theka. */
static double follow_passage(const Passage *passage, const MeloMetre *metre, Writing *out)
{
    const MeloTheka *theka = passage->chosen->theka;
    const MeloPulseTrack track = melo_pulse_follow(passage->strokes, passage->count, passage->chosen->period);
    g_autoptr(GArray) pulses = track.pulses;
    g_autofree int *places = g_new(int, pulses->len);
    double agreement, struck = 0;
    melo_theka_evidence(theka, pulses, places, &agreement);
    for (guint t = 0; t < pulses->len; t++)
        struck += g_array_index(pulses, MeloPulse, t).stroke != NULL;
    const double confidence = (metre ? 0.7 : 0.55) + 0.25 * struck / passage->count;
    for (guint t = 0; out && t < pulses->len; t++) {
        const double seconds = g_array_index(pulses, MeloPulse, t).seconds;
        if (places[t] % theka->per_matra || (out->last.id && seconds - melo_seconds(out->last.start_us) <
                                                                 0.45 * passage->chosen->matra_seconds))
            continue;
        if (out->last.id)
            bridge(out, seconds, passage->chosen->matra_seconds);
        write_beat(out, seconds, confidence, metre, places[t] / theka->per_matra);
    }
    return agreement;
}

static double evidence_for(const Passage *passages, guint count, const MeloMetre *metre)
{
    double sum = 0;
    for (const Passage *passage = passages; passage < passages + count; passage++) {
        double best = -INFINITY;
        for (guint h = 0; h < passage->hearings->len; h++)
            if (hearing_at(passage, h)->theka->metre == metre)
                best = fmax(best, hearing_at(passage, h)->evidence);
        sum += best;
    }
    return sum;
}

/* Sets the tala's confidence, and its rivals as other readings. */
static void weigh_tala(const Passage *passages, guint count, double agreement, MeloEvent *tala)
{
    /* Strokes are not independent witnesses, so the evidence is cooled by this many nats. */
    const double cooling = 4 * sqrt(count),
                 own = evidence_for(passages, count, passages->chosen->theka->metre);
    g_autoptr(GArray) odds = g_array_new(TRUE, TRUE, sizeof(float));
    double sum = exp(fmin(0, evidence_for(passages, count, NULL) - own) / cooling);
    for (guint i = 0; melo_metre_at(i); i++) {
        const float value = exp(fmin(0, evidence_for(passages, count, melo_metre_at(i)) - own) / cooling);
        sum += value;
        g_array_append_vals(odds, &(float){melo_metre_at(i) == passages->chosen->theka->metre ? 0 : value},
                            1);
    }
    tala->confidence = melo_sigmoid(10 * (agreement - 0.42)) / sum;
    float *values = &g_array_index(odds, float, 0);
    for (int r = 0; r < MELO_MAX_READINGS; r++) {
        const gsize rival = melo_index_of_max(values, odds->len);
        if (values[rival] > 0)
            tala->readings[r] = (MeloReading){melo_metre_at(rival)->id, 0, values[rival] * tala->confidence};
        values[rival] = 0;
    }
}

/* A theka that was turned down has no say in how long a matra is. */
static void choose_bare_hearings(Passage *passages, guint count)
{
    for (Passage *passage = passages; passage < passages + count; passage++) {
        double best = -INFINITY;
        for (guint h = 0; h < passage->hearings->len; h++) {
            const Hearing *hearing = hearing_at(passage, h);
            const double change = passage > passages
                                      ? fabs(log2(passage[-1].chosen->matra_seconds / hearing->matra_seconds))
                                      : 0;
            if (!hearing->theka->metre && hearing->evidence - TEMPO_OCTAVE_COST * change > best) {
                best = hearing->evidence - TEMPO_OCTAVE_COST * change;
                passage->chosen = hearing;
            }
        }
    }
}

static void write_section(const Finding *job, Passage *passages, guint count, Writing *out)
{
    double agreement = 0, matra_seconds = 0;
    for (guint p = 0; p < count; p++) {
        agreement += follow_passage(&passages[p], NULL, NULL) / count;
        matra_seconds += passages[p].chosen->matra_seconds / count;
    }
    const MeloMetre *metre = passages->chosen->theka->metre;
    const double seconds = passages->strokes[passages->count - 1].seconds - passages->strokes->seconds;
    if (metre && !job->search->fixed &&
        agreement < (count == 1 && seconds < 2 * metre->beats * matra_seconds ? LEAST_BRIEF_AGREEMENT
                                                                              : LEAST_AGREEMENT)) {
        metre = NULL;
        choose_bare_hearings(passages, count);
    }
    for (guint p = 0; p < count; p++)
        follow_passage(&passages[p], metre, out);
    if (!metre)
        return;
    const Passage *last = &passages[count - 1];
    MeloEvent tala = {.start_us = melo_time(passages->strokes->seconds),
                      .end_us = melo_time(last->strokes[last->count - 1].seconds),
                      .label = metre->id,
                      .confidence = 1,
                      .detail = melo_detail_set_number(NULL, "tempo", 60 / matra_seconds, 0)};
    if (!job->search->fixed)
        weigh_tala(passages, count, agreement, &tala);
    melo_document_add_event(out->result, out->talas, &tala);
}

bool melo_find_tala(const MeloHeardStroke *strokes, gsize count, const MeloTalaSearch *search,
                    MeloDocument *result, MeloProgress *progress, GError **error)
{
    g_autoptr(GArray) thekas = thekas_for(search);
    g_autoptr(GArray) passages = passages_of(strokes, count);
    Finding job = {search, thekas, passages};
    if (!melo_parallel_for(passages->len, hear_passage, &job, progress, error))
        return false;
    choose_hearings(passages);
    Writing out = {result};
    out.beats = melo_document_add_tier(result, "beats", MELO_TIER_BEATS)->id;
    out.talas = melo_document_add_tier(result, "tala", MELO_TIER_SECTIONS)->id;
    for (guint first = 0, end = 1; first < passages->len; end++) {
        Passage *start = &g_array_index(passages, Passage, first);
        if (end < passages->len &&
            g_array_index(passages, Passage, end).chosen->theka->metre == start->chosen->theka->metre)
            continue;
        write_section(&job, start, end - first, &out);
        first = end;
    }
    return true;
}
