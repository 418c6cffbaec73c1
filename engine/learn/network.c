#include "learn/network.h"

#include "base/files.h"
#include "base/paths.h"

/* A file is the magic, then little-endian 32-bit words: bins, channels and the number of layers, then for
 * each layer a Shape, its weights as [time][bin][in][out], and its biases. */
static const char MAGIC[8] = "MELONET1";

typedef float Lanes __attribute__((vector_size(64), aligned(4)));

enum {
    LANES = 16,
    TILE = 6,
    LARGEST = 4096,
    CHUNK_FRAMES = 512
};

typedef struct {
    guint32 channels, time_taps, bin_taps, time_dilation, bin_dilation;
    guint32 pool;    /* the greatest of this many bins is kept */
    guint32 flatten; /* first, all bins become channels of one bin */
    guint32 rectify, residual;
} Shape;

typedef struct {
    Shape shape;
    int bins, inputs, groups;
    float *weights; /* [group of LANES outputs][tap][in][lane] */
    float *biases;
} Layer;

struct MeloNetwork {
    int inputs, outputs, context, count;
    Layer *layers;
};

typedef struct {
    const guint8 *at, *end;
} Reader;

static bool take(Reader *reader, void *into, gsize size)
{
    if ((gsize)(reader->end - reader->at) < size)
        return false;
    memcpy(into, reader->at, size);
    reader->at += size;
    for (gsize i = 0; i < size / 4; i++)
        ((guint32 *)into)[i] = GUINT32_FROM_LE(((guint32 *)into)[i]);
    return true;
}

static bool in_range(guint32 value)
{
    return value >= 1 && value <= LARGEST;
}

static bool read_layer(Reader *reader, Layer *layer, guint32 *bins, guint32 *channels)
{
    Shape *shape = &layer->shape;
    if (!take(reader, shape, sizeof *shape) || !in_range(shape->channels) || !in_range(shape->time_taps) ||
        !in_range(shape->bin_taps) || !in_range(shape->time_dilation) || !in_range(shape->bin_dilation) ||
        !in_range(shape->pool))
        return false;
    layer->bins = shape->flatten ? 1 : *bins;
    layer->inputs = shape->flatten ? *bins * *channels : *channels;
    layer->groups = (shape->channels + LANES - 1) / LANES;
    const gsize rows = (gsize)shape->time_taps * shape->bin_taps * layer->inputs;
    if (rows > (gsize)(reader->end - reader->at) / sizeof(float) / shape->channels ||
        (int)shape->pool > layer->bins || (shape->residual && (int)shape->channels != layer->inputs))
        return false;
    layer->weights = g_new0(float, rows * layer->groups * LANES);
    layer->biases = g_new0(float, layer->groups *LANES);
    for (gsize row = 0; row < rows; row++)
        for (guint32 out = 0; out < shape->channels; out++)
            take(reader, &layer->weights[(out / LANES * rows + row) * LANES + out % LANES], sizeof(float));
    *bins = layer->bins / shape->pool;
    *channels = shape->channels;
    return take(reader, layer->biases, shape->channels * sizeof(float));
}

MeloNetwork *melo_network_load(const char *path, GError **error)
{
    g_autoptr(GBytes) bytes = melo_file_load(path, error);
    if (!bytes)
        return NULL;
    gsize size;
    const guint8 *data = g_bytes_get_data(bytes, &size);
    Reader reader = {data + MIN(size, sizeof MAGIC), data + size};
    guint32 head[3] = {0};
    bool whole = take(&reader, head, sizeof head) && memcmp(data, MAGIC, sizeof MAGIC) == 0 &&
                 in_range(head[0]) && in_range(head[1]) && in_range(head[2]);
    g_autoptr(MeloNetwork) network = g_new0(MeloNetwork, 1);
    if (whole)
        *network =
            (MeloNetwork){.inputs = head[0] * head[1], .count = head[2], .layers = g_new0(Layer, head[2])};
    for (int i = 0; whole && i < network->count; i++)
        if ((whole = read_layer(&reader, &network->layers[i], &head[0], &head[1])))
            network->context +=
                network->layers[i].shape.time_taps / 2 * network->layers[i].shape.time_dilation;
    if (!whole) {
        melo_fail_file(error, MELO_ERROR_INVALID, path, _("it is not a whole Melograph network"));
        return NULL;
    }
    network->outputs = head[0] * head[1];
    return g_steal_pointer(&network);
}

void melo_network_free(MeloNetwork *network)
{
    for (int i = 0; i < network->count; i++) {
        g_free(network->layers[i].weights);
        g_free(network->layers[i].biases);
    }
    g_free(network->layers);
    g_free(network);
}

const MeloNetwork *melo_network_shipped(const char *name, GError **error)
{
    static GMutex lock;
    static GData *loaded;
    g_mutex_lock(&lock);
    MeloNetwork *network = g_datalist_get_data(&loaded, name);
    if (!network) {
        g_autofree char *path = melo_data_path(melo_intern_printf("models/%s.net", name));
        if ((network = melo_network_load(path, error)))
            g_datalist_set_data(&loaded, name, network);
    }
    g_mutex_unlock(&lock);
    return network;
}

int melo_network_inputs(const MeloNetwork *network)
{
    return network->inputs;
}

int melo_network_outputs(const MeloNetwork *network)
{
    return network->outputs;
}

int melo_network_context(const MeloNetwork *network)
{
    return network->context;
}

/* Sums for TILE neighbouring places of the padded input, which share every weight they load. */
MELO_VECTORISED static void convolve_tile(const Layer *layer, const float *padded, gsize row_places,
                                          int group, Lanes *result)
{
    /* Without AVX-512 the compiler keeps a vector of 16 in memory, but halves stay in registers. */
    typedef float Half __attribute__((vector_size(32), aligned(4)));
    const Shape *shape = &layer->shape;
    const gsize inputs = layer->inputs;
    const Half *weights =
        (const Half *)layer->weights + 2 * group * inputs * shape->time_taps * shape->bin_taps;
    Half sums[2 * TILE];
#pragma GCC unroll 12
    for (int p = 0; p < 2 * TILE; p++)
        sums[p] = ((const Half *)layer->biases)[2 * group + p % 2];
    for (gsize t = 0; t < shape->time_taps; t++)
        for (gsize b = 0; b < shape->bin_taps; b++) {
            const float *tap =
                padded + (t * shape->time_dilation * row_places + b * shape->bin_dilation) * inputs;
            for (gsize i = 0; i < inputs; i++, weights += 2) {
#pragma GCC unroll 12
                for (int p = 0; p < 2 * TILE; p++)
                    sums[p] += weights[p % 2] * tap[p / 2 * inputs + i];
            }
        }
#pragma GCC unroll 12
    for (int p = 0; p < 2 * TILE; p++)
        ((Half *)result)[p] = sums[p];
}

MELO_VECTORISED static void finish_place(const Shape *shape, const float *sums, const float *input, int count,
                                         bool pooled, float *out)
{
    const float least = shape->rectify ? 0 : -INFINITY, carried = shape->residual ? 1 : 0;
    for (int c = 0; c < count; c++) {
        const float value = (sums[c] > least ? sums[c] : least) + (carried ? input[c] : 0);
        out[c] = pooled && out[c] > value ? out[c] : value;
    }
}

static float *run_layer(const Layer *layer, const float *in, gsize frames)
{
    const Shape *shape = &layer->shape;
    const gsize time_pad = shape->time_taps / 2 * shape->time_dilation,
                bin_pad = shape->bin_taps / 2 * shape->bin_dilation;
    const gsize bins = layer->bins, inputs = layer->inputs, row_places = bins + bin_pad,
                out_bins = bins / shape->pool;
    /* One margin of zeros serves as the end of a row and the start of the next. */
    g_autofree float *padded =
        g_new0(float, ((frames + 2 * time_pad) * row_places + 2 * bin_pad + TILE) * inputs);
    for (gsize t = 0; t < frames; t++)
        memcpy(padded + ((t + time_pad) * row_places + bin_pad) * inputs, in + t * bins * inputs,
               bins * inputs * sizeof(float));
    float *out = g_new0(float, frames *out_bins * shape->channels + 1);
    for (gsize first = 0; first < frames * row_places; first += TILE)
        for (int group = 0; group < layer->groups; group++) {
            Lanes sums[TILE];
            convolve_tile(layer, padded + first * inputs, row_places, group, sums);
            guint t = first / row_places, bin = first % row_places;
            for (int p = 0; p < TILE && t < frames; p++) {
                const guint out_bin = shape->pool == 1 ? bin : bin / shape->pool;
                if (out_bin < out_bins)
                    finish_place(shape, (const float *)&sums[p],
                                 in + (t * bins + bin) * inputs + (shape->residual ? group * LANES : 0),
                                 MIN(LANES, (int)shape->channels - group * LANES),
                                 out_bin * shape->pool != bin,
                                 out + (t * out_bins + out_bin) * shape->channels + group * LANES);
                if (++bin == row_places) {
                    bin = 0;
                    t++;
                }
            }
        }
    return out;
}

float *melo_network_run(const MeloNetwork *network, const float *inputs, gsize frames)
{
    float *outputs = g_new(float, frames * network->outputs + 1);
    /* Chunks bound the memory, and overlap by the context so that they leave no seams. */
    const gsize context = network->context, chunk = MAX(CHUNK_FRAMES, 16 * context);
    for (gsize first = 0; first < frames; first += chunk) {
        const gsize from = first - MIN(first, context), count = MIN(frames, first + chunk + context) - from;
        g_autofree float *values = NULL;
        for (int i = 0; i < network->count; i++) {
            float *next = run_layer(&network->layers[i], i ? values : inputs + from * network->inputs, count);
            g_free(values);
            values = next;
        }
        memcpy(outputs + first * network->outputs, values + (first - from) * network->outputs,
               MIN(chunk, frames - first) * network->outputs * sizeof(float));
    }
    return outputs;
}

void melo_softmax(float *values, int count)
{
    float top = -INFINITY, sum = 0;
    for (int i = 0; i < count; i++)
        top = fmaxf(top, values[i]);
    for (int i = 0; i < count; i++)
        sum += values[i] = expf(values[i] - top);
    for (int i = 0; i < count; i++)
        values[i] /= sum;
}
