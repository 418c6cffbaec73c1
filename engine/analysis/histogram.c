#include "analysis/histogram.h"

#include "dsp/statistics.h"

enum {
    BINS = MELO_HISTOGRAM_BINS
};

/* Smooths over vibrato and drift, yet keeps degrees 50 cents apart. */
#define SMOOTHING_CENTS 12.0
#define PEAK_REACH_CENTS 40.0
/* A frame that moves this far from the last counts half. */
#define STEADY_CENTS 8.0
/* Of the highest peak: the least height of a degree, and how far it must stand above its valleys. */
#define LEAST_HEIGHT 0.06f
#define LEAST_PROMINENCE 0.03f

static int wrapped(long bin)
{
    return (int)((bin % BINS + BINS) % BINS);
}

static void count(float *bins, const MeloTuning *tuning, double hz, double weight)
{
    bins[wrapped(lround(melo_cents(hz, tuning->reference_hz) / tuning->scale->period_cents * BINS))] +=
        weight;
}

MeloHistogram melo_pitch_histogram(const MeloDocument *document)
{
    const MeloCurve *pitch = melo_document_curve(document, MELO_PITCH_CURVE);
    const MeloTuning *tuning = &document->tuning;
    float raw[BINS] = {0};
    for (gsize i = 1; pitch && i < pitch->frames; i++) {
        const double hz = melo_curve_hz(pitch, i), last_hz = melo_curve_hz(pitch, i - 1);
        if (hz > 0 && last_hz > 0)
            count(raw, tuning, hz, 1 / (1 + pow(melo_cents(hz, last_hz) / STEADY_CENTS, 2)));
    }
    const MeloTier *tier;
    const MeloEvent *note;
    for (guint t = 0; !pitch && (tier = melo_document_tier_at(document, t)); t++)
        for (gsize i = 0; tier->kind == MELO_TIER_NOTES && (note = melo_events_at(tier->events, i)); i++)
            if (note->hz > 0)
                count(raw, tuning, note->hz, melo_seconds(melo_event_length(note)));
    MeloHistogram histogram = {0};
    const double spread = SMOOTHING_CENTS / tuning->scale->period_cents * BINS;
    for (int step = -MIN(BINS / 2, (int)(4 * spread)); step <= MIN(BINS / 2, (int)(4 * spread)); step++) {
        const float weight = exp(-0.5 * pow(step / spread, 2));
        for (int bin = 0; bin < BINS; bin++)
            histogram.bins[bin] += weight * raw[wrapped(bin + step)];
    }
    const float top = histogram.bins[melo_index_of_max(histogram.bins, BINS)];
    for (int bin = 0; top > 0 && bin < BINS; bin++)
        histogram.bins[bin] /= top;
    return histogram;
}

static bool is_peak(const float *bins, int bin, int reach)
{
    float valleys[2] = {1, 1};
    for (int side = 0; side < 2; side++)
        for (int step = 1; step <= BINS / 2; step++) {
            const float other = bins[wrapped(side ? bin + step : bin - step)];
            if (other > bins[bin] || (other == bins[bin] && side)) {
                if (step <= reach)
                    return false;
                break;
            }
            valleys[side] = fminf(valleys[side], other);
        }
    return bins[bin] >= LEAST_HEIGHT && bins[bin] - fmaxf(valleys[0], valleys[1]) >= LEAST_PROMINENCE;
}

bool melo_measure_tuning(const MeloDocument *document, MeloTuning *tuning)
{
    const MeloHistogram histogram = melo_pitch_histogram(document);
    const double period = document->tuning.scale->period_cents;
    double cents[BINS], shift = period;
    int peaks = 0;
    for (int bin = 0; bin < BINS; bin++) {
        if (!is_peak(histogram.bins, bin, (int)(PEAK_REACH_CENTS / period * BINS)))
            continue;
        cents[peaks] = (bin + (double)melo_peak_offset(histogram.bins[wrapped(bin - 1)], histogram.bins[bin],
                                                       histogram.bins[wrapped(bin + 1)])) *
                       period / BINS;
        if (fabs(remainder(cents[peaks], period)) < fabs(shift))
            shift = remainder(cents[peaks], period);
        peaks++;
    }
    for (int i = 0; i < peaks; i++)
        cents[i] = round(10 * (cents[i] - shift)) / 10;
    *tuning = (MeloTuning){melo_hz(shift, document->tuning.reference_hz),
                           melo_scale_intern(_("Measured"), cents, peaks, period), document->tuning.naming};
    return peaks > 0;
}
