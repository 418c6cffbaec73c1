#include "analysis/general/onset-strength.h"

#include "analysis/general/onset-features.h"
#include "dsp/statistics.h"
#include "learn/network.h"

static void listen(const MeloBlock *block)
{
    g_autofree MeloOnsetBand *bands = g_new(MeloOnsetBand, block->frames * MELO_ONSET_BANDS);
    g_free(melo_onset_bands(block, bands));
    g_autofree float *outputs = melo_network_run(block->data, (const float *)bands, block->frames);
    for (gsize i = 0; i < block->frames; i++)
        block->rows[i] = melo_sigmoid(outputs[i]);
}

MeloCurve *melo_onset_strength(const MeloAnalysis *analysis, GError **error)
{
    const MeloNetwork *network = melo_network_shipped("onsets", error);
    if (!network)
        return NULL;
    const MeloFraming framing = {"onset strength",
                                 MELO_ONSET_RATE,
                                 MELO_ONSET_HOP,
                                 MELO_ONSET_MARGIN,
                                 MELO_ONSET_LAG + melo_network_context(network),
                                 1,
                                 listen};
    return melo_map_frames(analysis, &framing, network, error);
}
