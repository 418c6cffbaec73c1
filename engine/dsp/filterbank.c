#include "dsp/filterbank.h"

typedef struct {
    int first_bin, bins, first_weight;
} Band;

struct MeloFilterbank {
    int count;
    Band *bands;
    GArray *weights;
};

MeloFilterbank *melo_filterbank_new(int rate, int fft_size, double lowest_hz, double bands_per_octave,
                                    int bands)
{
    MeloFilterbank *bank = g_new(MeloFilterbank, 1);
    *bank = (MeloFilterbank){bands, g_new0(Band, bands), g_array_new(FALSE, FALSE, sizeof(float))};
    const int top_bin = fft_size / 2;
    for (int b = 0; b < bands; b++) {
        const double centre = lowest_hz * exp2(b / bands_per_octave) * fft_size / rate,
                     reach = fmax(1, centre * (exp2(1 / bands_per_octave) - 1));
        Band *band = &bank->bands[b];
        *band = (Band){MAX(0, (int)ceil(centre - reach)), 0, bank->weights->len};
        for (int bin = band->first_bin; bin <= top_bin && bin < centre + reach; bin++, band->bins++) {
            const float weight = (1 - fabs(bin - centre) / reach) / reach;
            g_array_append_val(bank->weights, weight);
        }
    }
    return bank;
}

void melo_filterbank_free(MeloFilterbank *bank)
{
    g_free(bank->bands);
    g_array_unref(bank->weights);
    g_free(bank);
}

void melo_filterbank_apply(const MeloFilterbank *bank, const float *magnitudes, float *bands)
{
    for (int b = 0; b < bank->count; b++) {
        const Band *band = &bank->bands[b];
        float sum = 0;
        for (int i = 0; i < band->bins; i++)
            sum +=
                magnitudes[band->first_bin + i] * g_array_index(bank->weights, float, band->first_weight + i);
        bands[b] = sum;
    }
}
