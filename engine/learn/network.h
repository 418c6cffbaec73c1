/* Small convolutional networks over time and frequency, as tools/models/network.py trains and saves them.
 * With one bin a layer is a convolution in time alone, and with a 1 x 1 kernel it is a dense layer. */
#pragma once

#include "base/base.h"

typedef struct MeloNetwork MeloNetwork;

MeloNetwork *melo_network_load(const char *path, GError **error);
void melo_network_free(MeloNetwork *network);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MeloNetwork, melo_network_free)

/* "models/NAME.net" of the shipped data, loaded once and kept. Any thread. */
const MeloNetwork *melo_network_shipped(const char *name, GError **error);

/* Values in each frame, laid out as bins of channels. */
int melo_network_inputs(const MeloNetwork *network);
int melo_network_outputs(const MeloNetwork *network);
/* How many frames either side affect an output. */
int melo_network_context(const MeloNetwork *network);

/* The last layer's values for each frame, before any sigmoid or softmax. Any thread. */
float *melo_network_run(const MeloNetwork *network, const float *inputs, gsize frames);

void melo_softmax(float *values, int count);
