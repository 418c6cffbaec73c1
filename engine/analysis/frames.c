#include "analysis/frames.h"

#include "base/parallel.h"

/* Short enough that cancelling is prompt, long enough that the context costs little. */
enum {
    BLOCK_SECONDS = 10
};

typedef struct {
    const MeloAnalysis *analysis;
    const MeloFraming *framing;
    gconstpointer data;
    MeloCurve *curve;
    gint64 first_frame, block_frames;
} Mapping;

static bool fill_block(gsize index, gpointer data, GError **error)
{
    const Mapping *mapping = data;
    const MeloFraming *framing = mapping->framing;
    const MeloSource *source = mapping->analysis->source;
    const gint64 block_start =
        (mapping->first_frame / mapping->block_frames + (gint64)index) * mapping->block_frames;
    const gint64 all_frames = melo_time_frame(melo_source_length(source), framing->rate) / framing->hop + 1;
    const gint64 first = block_start - framing->context,
                 frames = CLAMP(all_frames - block_start, 1, mapping->block_frames) + 2 * framing->context;
    const gsize count = frames * framing->hop + 2 * framing->margin;
    g_autofree float *samples = g_new(float, count);
    g_autofree float *rows = g_new0(float, frames * framing->columns);
    melo_source_read(source, framing->rate, first * framing->hop - framing->margin, count, samples);
    const float gain = 1 / melo_source_level(source);
    for (gsize i = 0; i < count; i++)
        samples[i] *= gain;
    framing->fill(&(MeloBlock){samples + framing->margin, frames,
                               llround((double)first * mapping->curve->hop_us), rows, mapping->data});
    const gint64 from = MAX(block_start, mapping->first_frame),
                 end = MIN(first + frames - framing->context,
                           mapping->first_frame + (gint64)mapping->curve->frames);
    if (end > from)
        memcpy(melo_curve_row(mapping->curve, from - mapping->first_frame),
               rows + (from - first) * framing->columns, (end - from) * framing->columns * sizeof(float));
    return true;
}

MeloCurve *melo_map_frames(const MeloAnalysis *analysis, const MeloFraming *framing, gconstpointer data,
                           GError **error)
{
    const gint64 first = melo_time_frame(analysis->from_us, framing->rate) / framing->hop,
                 last = melo_time_frame(analysis->to_us, framing->rate) / framing->hop;
    g_autoptr(MeloCurve) curve = melo_curve_new(
        framing->name, melo_frame_time(first * framing->hop, framing->rate),
        (double)MELO_SECOND * framing->hop / framing->rate, last - first + 1, framing->columns);
    Mapping mapping = {analysis, framing, data,
                       curve,    first,   MAX(1, BLOCK_SECONDS * framing->rate / framing->hop)};
    const gsize blocks = last / mapping.block_frames - first / mapping.block_frames + 1;
    return melo_parallel_for(blocks, fill_block, &mapping, analysis->progress, error)
               ? g_steal_pointer(&curve)
               : NULL;
}
