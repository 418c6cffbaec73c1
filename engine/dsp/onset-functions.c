#include "dsp/onset-functions.h"

#include "dsp/statistics.h"

struct MeloOnsetFunctions {
    int first_bin, bins;
    float *magnitude, *phase_x, *phase_y; /* of the last frame; the phase as a unit vector */
    float *expected_x, *expected_y;
};

MeloOnsetFunctions *melo_onset_functions_new(int first_bin, int end_bin)
{
    const gsize bins = MAX(end_bin - first_bin, 0);
    float *memory = g_new0(float, 5 * bins + 1);
    const MeloOnsetFunctions functions = {
        first_bin, bins, memory, memory + bins, memory + 2 * bins, memory + 3 * bins, memory + 4 * bins};
    return g_memdup2(&functions, sizeof functions);
}

void melo_onset_functions_free(MeloOnsetFunctions *functions)
{
    g_free(functions->magnitude);
    g_free(functions);
}

MELO_VECTORISED MeloOnsetMeasures melo_onset_functions_next(MeloOnsetFunctions *functions, const MeloFft *fft)
{
    const MeloOnsetFunctions last = *functions;
    const float *parts = (const float *)(fft->spectrum + last.first_bin),
                *magnitudes = fft->magnitudes + last.first_bin;
    float flux = 0, distance = 0, high = 0;
#pragma omp simd reduction(+ : flux, distance, high)
    for (int i = 0; i < last.bins; i++) {
        const float x = parts[2 * i], y = parts[2 * i + 1], magnitude = magnitudes[i],
                    rise = magnitude - last.magnitude[i];
        const float miss_x = x - last.expected_x[i], miss_y = y - last.expected_y[i],
                    miss = sqrtf(miss_x * miss_x + miss_y * miss_y);
        flux += rise > 0 ? rise : 0;
        distance += rise > 0 ? miss : 0;
        high += (last.first_bin + i) * magnitude * magnitude;
        const float unit_x = x / (magnitude + 1e-12f), unit_y = y / (magnitude + 1e-12f);
        const float turn_x = unit_x * last.phase_x[i] + unit_y * last.phase_y[i],
                    turn_y = unit_y * last.phase_x[i] - unit_x * last.phase_y[i];
        last.expected_x[i] = x * turn_x - y * turn_y;
        last.expected_y[i] = x * turn_y + y * turn_x;
        last.magnitude[i] = magnitude;
        last.phase_x[i] = unit_x;
        last.phase_y[i] = unit_y;
    }
    return (MeloOnsetMeasures){flux, distance, high};
}

static bool is_highest(const float *values, gssize count, gsize stride, gssize at, int reach)
{
    for (gssize i = MAX(0, at - reach); i <= MIN(count - 1, at + reach); i++)
        if (values[i * stride] > values[at * stride] || (i < at && values[i * stride] == values[at * stride]))
            return false;
    return true;
}

GArray *melo_pick_peaks(const float *values, gsize count, gsize stride, const MeloPeakRule *rule)
{
    GArray *peaks = g_array_new(FALSE, FALSE, sizeof(MeloPickedPeak));
    for (gssize at = 0; at < (gssize)count; at++) {
        const float height = values[at * stride];
        if (height <= rule->threshold || !is_highest(values, count, stride, at, MAX(1, rule->reach_frames)))
            continue;
        const gssize from = MAX(0, at - rule->mean_frames),
                     end = MIN((gssize)count, at + rule->mean_frames + 1);
        float sum = 0;
        for (gssize i = from; i < end; i++)
            sum += values[i * stride];
        const float offset =
            at > 0 && at + 1 < (gssize)count
                ? melo_peak_offset(values[(at - 1) * stride], height, values[(at + 1) * stride])
                : 0;
        const MeloPickedPeak peak = {at + (double)offset, height,
                                     height - rule->mean_factor * sum / (end - from) - rule->threshold};
        if (peak.excess > 0)
            g_array_append_val(peaks, peak);
    }
    return peaks;
}
