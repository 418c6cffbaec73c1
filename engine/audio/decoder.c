#include "audio/decoder.h"

#include <stdatomic.h>

/* Lossy decoders give wrong frames for a while after a seek: up to 4,096 in MP3 and 16,384 in Vorbis.
 * They are always read in the same blocks from the same lead-in, so every reader gets the same samples. */
enum {
    LEAD_IN_FRAMES = 16384,
    BLOCK_FRAMES = 131072,
    CACHED_BLOCKS = 6
};

typedef struct {
    gint64 index;
    GBytes *frames;
} Block;

struct MeloDecoder {
    char *path;
    SF_INFO info, raw;
    gint64 raw_offset;
    bool lossy;
    atomic_bool failed;
    GMutex lock;
    GQueue idle; /* of SNDFILE; each reader takes its own */
    Block blocks[CACHED_BLOCKS];
    guint oldest_block;
};

static SNDFILE *open_file(const MeloDecoder *decoder, SF_INFO *info)
{
    *info = decoder->raw;
    SNDFILE *file = sf_open(decoder->path, SFM_READ, info);
    sf_count_t offset = decoder->raw_offset;
    if (file && offset)
        sf_command(file, SFC_SET_RAW_START_OFFSET, &offset, sizeof offset);
    return file;
}

MeloDecoder *melo_decoder_open(const char *path, const SF_INFO *raw, gint64 raw_offset)
{
    MeloDecoder *decoder = g_new0(MeloDecoder, 1);
    g_mutex_init(&decoder->lock);
    decoder->path = g_strdup(path);
    if (raw) {
        decoder->raw = *raw;
        decoder->raw_offset = raw_offset;
    }
    SNDFILE *file = open_file(decoder, &decoder->info);
    if (!file) {
        melo_decoder_free(decoder);
        return NULL;
    }
    if (raw)
        decoder->info.frames = raw->frames;
    const int container = decoder->info.format & SF_FORMAT_TYPEMASK,
              coding = decoder->info.format & SF_FORMAT_SUBMASK;
    decoder->lossy =
        container == SF_FORMAT_OGG || container == SF_FORMAT_MPEG || coding == SF_FORMAT_MPEG_LAYER_III;
    g_queue_push_head(&decoder->idle, file);
    return decoder;
}

void melo_decoder_free(MeloDecoder *decoder)
{
    for (SNDFILE *file; (file = g_queue_pop_head(&decoder->idle));)
        sf_close(file);
    for (int i = 0; i < CACHED_BLOCKS; i++)
        g_clear_pointer(&decoder->blocks[i].frames, g_bytes_unref);
    g_mutex_clear(&decoder->lock);
    g_free(decoder->path);
    g_free(decoder);
}

const SF_INFO *melo_decoder_info(const MeloDecoder *decoder)
{
    return &decoder->info;
}

const char *melo_decoder_tag(MeloDecoder *decoder, int tag)
{
    SNDFILE *file = g_queue_peek_head(&decoder->idle);
    return file ? sf_get_string(file, tag) : NULL;
}

bool melo_decoder_has_failed(const MeloDecoder *decoder)
{
    return decoder->failed;
}

static gsize read_frames(MeloDecoder *decoder, gint64 first, gsize count, float *frames)
{
    SF_INFO info;
    g_mutex_lock(&decoder->lock);
    SNDFILE *file = g_queue_pop_head(&decoder->idle);
    /* libsndfile opens through global state. */
    if (!file && (file = open_file(decoder, &info)) && info.channels != decoder->info.channels)
        g_clear_pointer(&file, sf_close);
    g_mutex_unlock(&decoder->lock);
    if (!file)
        return 0;
    const gsize got = sf_seek(file, first, SEEK_SET) == first ? sf_readf_float(file, frames, count) : 0;
    g_mutex_lock(&decoder->lock);
    /* A FLAC decoder never recovers from a failed seek. */
    if (got < count)
        sf_close(file);
    else
        g_queue_push_head(&decoder->idle, file);
    g_mutex_unlock(&decoder->lock);
    return got;
}

static GBytes *decode_block(MeloDecoder *decoder, gint64 index)
{
    const gsize frame_bytes = decoder->info.channels * sizeof(float);
    const gint64 first = index * BLOCK_FRAMES, lead = MIN(first, LEAD_IN_FRAMES);
    const gsize count = lead + MIN(BLOCK_FRAMES, decoder->info.frames - first);
    float *frames = g_malloc0_n(count, frame_bytes);
    /* A lossy file may end a little before its header says. */
    if (read_frames(decoder, first - lead, count, frames) + LEAD_IN_FRAMES < count)
        decoder->failed = true;
    g_autoptr(GBytes) whole = g_bytes_new_take(frames, count * frame_bytes);
    return g_bytes_new_from_bytes(whole, lead * frame_bytes, (count - lead) * frame_bytes);
}

static GBytes *cached_block(MeloDecoder *decoder, gint64 index)
{
    GBytes *frames = NULL;
    g_mutex_lock(&decoder->lock);
    for (int i = 0; i < CACHED_BLOCKS && !frames; i++)
        if (decoder->blocks[i].frames && decoder->blocks[i].index == index)
            frames = g_bytes_ref(decoder->blocks[i].frames);
    g_mutex_unlock(&decoder->lock);
    if (frames)
        return frames;
    frames = decode_block(decoder, index);
    g_mutex_lock(&decoder->lock);
    Block *slot = &decoder->blocks[decoder->oldest_block++ % CACHED_BLOCKS];
    g_clear_pointer(&slot->frames, g_bytes_unref);
    *slot = (Block){index, g_bytes_ref(frames)};
    g_mutex_unlock(&decoder->lock);
    return frames;
}

void melo_decoder_read(MeloDecoder *decoder, gint64 first, gsize count, float *frames)
{
    const gsize channels = decoder->info.channels;
    if (!decoder->lossy) {
        const gsize got = read_frames(decoder, first, count, frames);
        memset(frames + got * channels, 0, (count - got) * channels * sizeof(float));
        if (got < count)
            decoder->failed = true;
        return;
    }
    for (gsize done = 0; done < count;) {
        const gsize inside = (first + done) % BLOCK_FRAMES, taken = MIN(count - done, BLOCK_FRAMES - inside);
        g_autoptr(GBytes) block = cached_block(decoder, (first + done) / BLOCK_FRAMES);
        memcpy(frames + done * channels, (const float *)g_bytes_get_data(block, NULL) + inside * channels,
               taken * channels * sizeof(float));
        done += taken;
    }
}

bool melo_decoder_trim_to_readable(MeloDecoder *decoder, MeloProgress *progress)
{
    g_autofree float *frames = g_new(float, (gsize)LEAD_IN_FRAMES * decoder->info.channels);
    const gint64 tail = MIN(decoder->info.frames, LEAD_IN_FRAMES), forgiven = decoder->lossy ? tail / 2 : 0;
    if (decoder->info.frames < SF_COUNT_MAX &&
        (gint64)read_frames(decoder, decoder->info.frames - tail, tail, frames) >= tail - forgiven)
        return false;
    SF_INFO info;
    SNDFILE *file = open_file(decoder, &info);
    gint64 readable = 0;
    for (sf_count_t got; file && !melo_progress_is_cancelled(progress) &&
                         (got = sf_readf_float(file, frames, LEAD_IN_FRAMES)) > 0;) {
        readable += got;
        melo_progress_report(progress, (double)readable / info.frames);
    }
    g_clear_pointer(&file, sf_close);
    const bool shorter = readable < decoder->info.frames;
    decoder->info.frames = MIN(readable, decoder->info.frames);
    return shorter;
}
