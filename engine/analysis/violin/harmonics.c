/* The time-varying frequency and amplitude of a note's first harmonics. */
#include "analysis/violin/descriptors.h"

/* Five periods part the harmonics; a longer window would only smear the vibrato. */
#define WINDOW_PERIODS 5

enum {
    PADDED = 2048
};

MeloCurve *melo_violin_harmonics(const MeloSource *source, MeloTime from_us, MeloTime to_us, double hz,
                                 double reach_cents)
{
    const int rate = MELO_VIOLIN_RATE * (hz > 1400 ? 2 : 1), hop = MELO_VIOLIN_HOP * rate / MELO_VIOLIN_RATE,
              harmonics = MELO_VIOLIN_VIBRATO_HARMONICS;
    const double reach = exp2(reach_cents / 1200), bin_hz = (double)rate / PADDED;
    /* A band follows a harmonic only if it is wider than the window's main lobe. */
    const int window = CLAMP(MAX(WINDOW_PERIODS, 0.8 / (reach - 1)) * rate / hz, 0.016 * rate, 0.064 * rate);
    const gsize frames = melo_time_frame(MAX(0, to_us - from_us), rate) / hop + 1,
                count = frames * hop + window;
    g_autofree float *samples = g_new(float, count);
    melo_source_read(source, rate, melo_time_frame(from_us, rate) - window / 2, count, samples);
    g_autoptr(MeloFft) fft = melo_fft_new(PADDED, window, MELO_WINDOW_HANN);
    MeloCurve *curve =
        melo_curve_new("harmonics", from_us, (double)MELO_SECOND * hop / rate, frames, 2 * harmonics);
    for (gsize t = 0; t < frames; t++) {
        const float *magnitudes = melo_fft_analyse(fft, samples + window / 2 + t * hop);
        for (int k = 1; k <= harmonics; k++) {
            const double low = MAX(k / reach, k - 0.5) * hz / bin_hz,
                         high = MIN(k * reach, k + 0.5) * hz / bin_hz;
            double power = 0, moment = 0;
            for (int bin = lround(low); bin <= lround(high) && bin < fft->bins; bin++) {
                const double inside =
                    (MIN(high, bin + 0.5) - MAX(low, bin - 0.5)) * magnitudes[bin] * magnitudes[bin];
                power += inside;
                moment += inside * bin * bin_hz;
            }
            melo_curve_row(curve, t)[k - 1] = power > 0 ? moment / power : k * hz;
            melo_curve_row(curve, t)[harmonics + k - 1] = sqrt(power * window / (1.5 * PADDED));
        }
    }
    return curve;
}
