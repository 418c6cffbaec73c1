#include "analysis/whistle/published.h"

#include "analysis/frames.h"
#include "dsp/fft.h"
#include "dsp/statistics.h"

/* The paper's values. Four hops are its 46 ms. */
enum {
    RATE = 44100,
    WINDOW = 1024,
    HOP = 512,
    FFT_SIZE = 4096,
    SMOOTHING_FRAMES = 4,
    BANDS = MELO_WIND_NOTES
};

#define LONGEST_ORNAMENT_US (44 * MELO_MS)

/* The paper's T holds for its own recordings' level only. This is the bell note's, at a level of 1, chosen
 * on the flute recordings that the default method learnt from. */
#define BELL_THRESHOLD 0.1f

/* The paper's "approximately equal", between an ornament's offset and its note's onset. */
enum {
    JOIN_FRAMES = 2
};

typedef struct {
    gssize on, off;
    int band;
    float rise;
} Segment;

static void fill_energies(const MeloBlock *block)
{
    const MeloWind *wind = block->data;
    g_autoptr(MeloFft) fft = melo_fft_new(FFT_SIZE, WINDOW, MELO_WINDOW_HANN);
    int edges[BANDS][2];
    for (int band = 0; band < BANDS; band++)
        for (int side = 0; side < 2; side++)
            edges[band][side] =
                MIN(fft->bins, ceil(melo_hz(side ? 50 : -50, melo_wind_hz(wind, melo_wind_fingerings[band])) *
                                    FFT_SIZE / RATE));
    float weights[SMOOTHING_FRAMES];
    for (int age = 0; age < SMOOTHING_FRAMES; age++)
        weights[age] = (1 + cos(G_PI * age / SMOOTHING_FRAMES)) / (SMOOTHING_FRAMES + 1);
    for (gsize t = 0; t < block->frames; t++) {
        const float *magnitudes = melo_fft_analyse(fft, block->samples + t * HOP);
        for (int band = 0; band < BANDS; band++) {
            const float *bins = magnitudes + edges[band][0],
                        energy = melo_dot(bins, bins, edges[band][1] - edges[band][0]);
            for (gsize age = 0; age < SMOOTHING_FRAMES && t + age < block->frames; age++)
                block->rows[(t + age) * BANDS + band] += weights[age] * energy;
        }
    }
}

MeloCurve *melo_wind_band_energies(const MeloAnalysis *analysis, const MeloWind *wind, GError **error)
{
    static const MeloFraming framing = {"bands",          RATE,  HOP,          WINDOW / 2,
                                        SMOOTHING_FRAMES, BANDS, fill_energies};
    return melo_map_frames(analysis, &framing, wind, error);
}

/* Silence lies before and after, so that a note at either end has both its onset and its offset. */
static float energy_at(const MeloCurve *energies, gssize t, int band)
{
    return t >= 0 && t < (gssize)energies->frames ? melo_curve_row(energies, t)[band] : 0;
}

static float change_at(const MeloCurve *energies, gssize t, int band)
{
    return energy_at(energies, t, band) - energy_at(energies, t - 1, band);
}

static bool is_candidate(const MeloCurve *energies, gssize t, int band, float sign, float threshold)
{
    const float change = sign * change_at(energies, t, band);
    return change >= threshold && change > sign * change_at(energies, t - 1, band) &&
           change >= sign * change_at(energies, t + 1, band);
}

/* Equations 3 to 7: each onset with the next offset of its band, as a note or an ornament by its length. */
static void pair_candidates(const MeloCurve *energies, int band, GArray *notes, GArray *ornaments)
{
    const float threshold = BELL_THRESHOLD * exp2(melo_wind_fingerings[band] / 12.0);
    gssize off = -1;
    for (gssize t = energies->frames; t >= 0; t--) {
        if (is_candidate(energies, t, band, -1, threshold))
            off = t;
        else if (off > t && is_candidate(energies, t, band, 1, threshold))
            g_array_append_vals((double)(off - t) * energies->hop_us < LONGEST_ORNAMENT_US ? ornaments
                                                                                           : notes,
                                &(Segment){t, off, band, change_at(energies, t, band)}, 1);
    }
}

static int compare_segments(gconstpointer first, gconstpointer second)
{
    const Segment *a = first, *b = second;
    return a->on != b->on ? (a->on > b->on) - (a->on < b->on) : a->band - b->band;
}

/* Of the segments that start within one, only the one with the strongest rise stays. The smoothing
 * delays an offset, so one that starts in its last frames is its successor and no rival. */
static void keep_strongest(GArray *segments)
{
    g_array_sort(segments, compare_segments);
    Segment *all = (Segment *)(gpointer)segments->data;
    guint kept = 0;
    for (guint i = 0; i < segments->len; i++) {
        Segment *last = kept ? &all[kept - 1] : NULL;
        if (!last || all[i].on >= MAX(last->off - JOIN_FRAMES, last->on + JOIN_FRAMES))
            all[kept++] = all[i];
        else if (all[i].rise > last->rise)
            *last = all[i];
    }
    g_array_set_size(segments, kept);
}

/* Section 3.2.4. No strike can rise to a note of the same register, nor by more than an octave. */
static MeloToneKind name_ornament(const Segment *ornament, const Segment *note, const Segment *before)
{
    if (ornament->band >= note->band)
        return ornament->band > note->band ? MELO_TONE_CUT : MELO_TONE_NOTE;
    const int to = melo_wind_fingerings[note->band], from = before ? melo_wind_fingerings[before->band] : to;
    return from < to && (from / 12 == to / 12 || to - from > 12) ? MELO_TONE_NOTE : MELO_TONE_STRIKE;
}

static void add_tone(GArray *tones, const MeloCurve *energies, const MeloWind *wind, const Segment *segment,
                     MeloToneKind kind)
{
    /* A difference lies between two frames, and the smoothing makes it peak half a frame later still. */
    const MeloTime delay_us = llround(energies->hop_us);
    const float excess = segment->rise / (BELL_THRESHOLD * exp2(melo_wind_fingerings[segment->band] / 12.0));
    MeloTone tone = {.start_us = MAX(energies->start_us, melo_curve_time(energies, segment->on) - delay_us),
                     .end_us = melo_curve_time(energies, segment->off) - delay_us,
                     .hz = melo_wind_hz(wind, melo_wind_fingerings[segment->band]),
                     .kind = kind,
                     .level = sqrtf(energy_at(energies, segment->on + 1, segment->band) / 8),
                     .confidence = (kind == MELO_TONE_NOTE ? 0.9f : 0.6f) * excess / (excess + 1.5f)};
    MeloTone *last = tones->len ? melo_tone_at(tones, tones->len - 1) : NULL;
    if (last)
        last->end_us = CLAMP(tone.start_us, last->start_us, last->end_us);
    g_array_append_val(tones, tone);
}

GArray *melo_wind_published_tones(const MeloCurve *energies, const MeloWind *wind)
{
    g_autoptr(GArray) notes = g_array_new(FALSE, FALSE, sizeof(Segment));
    g_autoptr(GArray) ornaments = g_array_new(FALSE, FALSE, sizeof(Segment));
    for (int band = 0; band < BANDS; band++)
        pair_candidates(energies, band, notes, ornaments);
    keep_strongest(notes);
    keep_strongest(ornaments);
    GArray *tones = melo_tone_array_new();
    const Segment *before = NULL;
    for (guint i = 0, next = 0; i < notes->len; i++) {
        const Segment *note = &g_array_index(notes, Segment, i), *best = NULL;
        for (; next < ornaments->len && g_array_index(ornaments, Segment, next).on < note->on; next++) {
            const Segment *ornament = &g_array_index(ornaments, Segment, next);
            if (ABS(ornament->off - note->on) <= JOIN_FRAMES && (!before || ornament->on > before->on) &&
                name_ornament(ornament, note, before) != MELO_TONE_NOTE &&
                (!best || ornament->rise > best->rise))
                best = ornament;
        }
        if (best)
            add_tone(tones, energies, wind, best, name_ornament(best, note, before));
        add_tone(tones, energies, wind, note, MELO_TONE_NOTE);
        before = note;
    }
    return tones;
}
