#include "analysis/general/melody.h"

#include "analysis/frames.h"
#include "dsp/drone.h"
#include "dsp/filterbank.h"
#include "dsp/statistics.h"
#include "learn/network.h"

enum {
    RATE = MELO_PITCH_RATE,
    HOP = MELO_PITCH_HOP,
    CONTEXT_FRAMES = 30,
    DRONE_MARGIN = 12 * RATE, /* enough to know a drone that starts at the end of a block */
    TIMBRE_SIZE = 512,
    PARTS = 8, /* fine bands in a band of the timbre */
    FINE_BANDS = PARTS * MELO_TIMBRE_BANDS,
    PROBES = 48
};

/* 26 dB below the melody, a drone no longer misleads the tracker. */
#define FAINTEST_DRONE 0.05f
/* Too short to tell a drone from a held note. */
#define SHORTEST_DRONE_US (4 * MELO_SECOND)
/* The cosine between spectra of one held note stays above this, through swells and vibrato. */
#define SAME_SOUND 0.8f

typedef struct {
    MeloPitchRange range;
    bool over_drone, with_timbre;
    const MeloNetwork *network; /* NULL to keep its inputs instead */
} Hearing;

typedef struct {
    float hz, confidence;
    MeloTimbre timbre;
} Row;

/* A recording of one held note, or of a drone alone, has no melody to bring out. */
static bool is_one_steady_sound(const MeloSource *source)
{
    const int rate = melo_source_rate(source), window = 2 * MAX(2, rate / 64);
    g_autoptr(MeloFft) fft = melo_fft_new(melo_fft_size_for(window), window, MELO_WINDOW_HANN);
    const gsize bins = fft->bins;
    g_autofree float *samples = g_new(float, window);
    g_autofree float *spectra = g_new(float, PROBES *bins);
    g_autofree float *usual = g_new(float, bins);
    int loud = 0, different = 0;
    for (int p = 0; p < PROBES; p++) {
        melo_source_read(source, rate, melo_source_frames(source) * p / PROBES, window, samples);
        if (melo_deviation(samples, window) > 0.25f * melo_source_level(source))
            memcpy(spectra + loud++ * bins, melo_fft_analyse(fft, samples + window / 2),
                   bins * sizeof(float));
    }
    for (gsize bin = 0; bin < bins; bin++) {
        float column[PROBES];
        for (int p = 0; p < loud; p++)
            column[p] = spectra[p * bins + bin];
        usual[bin] = melo_quantile(column, loud, 0.5);
    }
    for (const float *spectrum = spectra; spectrum < spectra + loud * bins; spectrum += bins)
        different += melo_dot(spectrum, usual, bins) <
                     SAME_SOUND * sqrtf(melo_dot(spectrum, spectrum, bins) * melo_dot(usual, usual, bins));
    return different <= loud / 10;
}

static bool listens_over_drone(const MeloAnalysis *analysis)
{
    const char *drone = melo_analysis_text(analysis, "drone");
    if (g_strcmp0(drone, "auto") == 0)
        return melo_source_length(analysis->source) >= SHORTEST_DRONE_US &&
               !is_one_steady_sound(analysis->source);
    return g_strcmp0(drone, "yes") == 0;
}

static int margin_of(const Hearing *hearing)
{
    return hearing->over_drone ? DRONE_MARGIN : melo_pitch_cues_margin(&hearing->range);
}

static void describe_spectra(const float *melody, gsize frames, Row *rows)
{
    enum {
        LAG = 2
    };

    g_autoptr(MeloFft) fft = melo_fft_new(TIMBRE_SIZE, TIMBRE_SIZE, MELO_WINDOW_HANN);
    g_autoptr(MeloFilterbank) bank = melo_filterbank_new(RATE, TIMBRE_SIZE, 180, 12, FINE_BANDS);
    float recent[LAG + 1][FINE_BANDS] = {0};
    for (gsize i = 0; i < frames; i++) {
        MeloTimbre *timbre = &rows[i].timbre;
        float *now = recent[i % (LAG + 1)];
        const float *before = recent[(i + 1) % (LAG + 1)];
        melo_filterbank_apply(bank, melo_fft_analyse(fft, melody + i * HOP), now);
        for (gsize b = 0; b < MELO_TIMBRE_BANDS; b++)
            timbre->bands[b] = 1 + 0.2171f * logf(melo_dot(now + b * PARTS, now + b * PARTS, PARTS) + 1e-6f);
        for (int b = 0; b < FINE_BANDS; b++)
            now[b] += 0.003f;
        melo_log_all(now, FINE_BANDS);
        for (int b = 1; b + 1 < FINE_BANDS; b++)
            *(b < FINE_BANDS / 2 ? &timbre->low_rise : &timbre->high_rise) +=
                0.1f * fmaxf(0, now[b] - fmaxf(before[b], fmaxf(before[b - 1], before[b + 1])));
    }
}

static void judge_voicing(const MeloBlock *block, const float *hz, const MeloPitchCues *cues)
{
    const Hearing *hearing = block->data;
    g_autofree float *outputs = melo_network_run(hearing->network, (const float *)cues, block->frames);
    for (gsize i = 0; i < block->frames; i++) {
        float *row = block->rows + i * (hearing->with_timbre ? sizeof(Row) / sizeof(float) : 2);
        const float voiced = outputs[2 * i], right = outputs[2 * i + 1];
        if (voiced > 0 && hz[i] > 0) {
            row[MELO_PITCH_HZ] = hz[i];
            row[MELO_PITCH_CONFIDENCE] = melo_sigmoid(right);
        }
        if (hearing->with_timbre)
            ((Row *)row)->timbre = (MeloTimbre){CLAMP(voiced / 4, -2, 2), cues[i].strength, cues[i].level};
    }
}

static void hear(const MeloBlock *block)
{
    const Hearing *hearing = block->data;
    const gsize margin = margin_of(hearing);
    g_autofree float *cleaned =
        hearing->over_drone
            ? melo_without_drone(block->samples - margin, block->frames * HOP + 2 * margin,
                                 margin - melo_pitch_cues_margin(&hearing->range), RATE, FAINTEST_DRONE)
            : NULL;
    const float *melody = cleaned ? cleaned + margin : block->samples;
    g_autofree float *hz = g_new(float, block->frames);
    g_autofree MeloPitchCues *cues = g_new(MeloPitchCues, block->frames);
    melo_pitch_cues(melody, block->samples, block->frames, &hearing->range, hz, cues);
    if (hearing->network)
        judge_voicing(block, hz, cues);
    if (hearing->with_timbre)
        describe_spectra(melody, block->frames, (Row *)block->rows);
    for (gsize i = 0; !hearing->network && i < block->frames; i++) {
        float *row = block->rows + i * (1 + sizeof *cues / sizeof(float));
        row[0] = hz[i];
        memcpy(row + 1, &cues[i], sizeof *cues);
    }
}

static MeloCurve *map_rows(const MeloAnalysis *analysis, Hearing *hearing, gsize row_size, GError **error)
{
    hearing->over_drone = listens_over_drone(analysis);
    const MeloFraming framing = {
        "melody", RATE, HOP, margin_of(hearing), CONTEXT_FRAMES, row_size / sizeof(float), hear};
    return melo_map_frames(analysis, &framing, hearing, error);
}

MeloCurve *melo_hear_melody(const MeloAnalysis *analysis, const MeloPitchRange *range, MeloCurve **timbre,
                            GError **error)
{
    Hearing hearing = {*range, .with_timbre = timbre != NULL,
                       .network = melo_network_shipped("voicing", error)};
    g_autoptr(MeloCurve) rows =
        hearing.network ? map_rows(analysis, &hearing, timbre ? sizeof(Row) : offsetof(Row, timbre), error)
                        : NULL;
    if (!rows)
        return NULL;
    MeloCurve *pitch = melo_pitch_curve_new(rows->start_us, rows->hop_us, rows->frames);
    if (timbre)
        *timbre = melo_curve_new("timbre", rows->start_us, rows->hop_us, rows->frames,
                                 sizeof(MeloTimbre) / sizeof(float));
    for (gsize i = 0; i < rows->frames; i++) {
        memcpy(melo_curve_row(pitch, i), melo_curve_row(rows, i), offsetof(Row, timbre));
        if (timbre)
            *(MeloTimbre *)melo_curve_row(*timbre, i) = ((const Row *)melo_curve_row(rows, i))->timbre;
    }
    return pitch;
}

MeloCurve *melo_voicing_features(const MeloAnalysis *analysis, GError **error)
{
    Hearing hearing = {{melo_analysis_number(analysis, "lowest"), melo_analysis_number(analysis, "highest")}};
    return map_rows(analysis, &hearing, sizeof(float) + sizeof(MeloPitchCues), error);
}
