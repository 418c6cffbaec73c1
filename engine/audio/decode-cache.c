#include "audio/decode-cache.h"

#include "base/files.h"

#include <fcntl.h>
#include <gio/gunixinputstream.h>
#include <glib/gstdio.h>
#include <sndfile.h>
#include <utime.h>

/* About four hours of 48 kHz stereo. The newest file stays whatever its size. */
#define CACHE_BYTES ((gint64)4 << 30)

enum {
    COPY_FRAMES = 16384
};

/* Removes the file used longest ago, if the cache is over its bound. */
static bool evict_one(const char *folder, const char *keep)
{
    g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);
    g_autofree char *oldest = NULL;
    gint64 total = 0, oldest_time = G_MAXINT64;
    for (const char *name; dir && (name = g_dir_read_name(dir));) {
        g_autofree char *path = g_build_filename(folder, name, NULL);
        GStatBuf status;
        if (g_stat(path, &status) != 0)
            continue;
        total += status.st_size;
        if (status.st_mtime < oldest_time && !g_str_equal(path, keep)) {
            oldest_time = status.st_mtime;
            g_free(oldest);
            oldest = g_steal_pointer(&path);
        }
    }
    return total > CACHE_BYTES && oldest && g_unlink(oldest) == 0;
}

static bool copy_frames(SNDFILE *from, SF_INFO info, const char *target, MeloProgress *progress,
                        GError **error)
{
    g_autoptr(MeloOutput) output = melo_output_begin(target, error);
    if (!output)
        return false;
    info.format = SF_FORMAT_RF64 | SF_FORMAT_PCM_24;
    SNDFILE *to = sf_open(melo_output_temporary_path(output), SFM_WRITE, &info);
    g_autofree float *frames = g_new(float, (gsize)COPY_FRAMES *info.channels);
    bool written = to != NULL;
    double seconds = 0;
    if (to)
        sf_command(to, SFC_SET_CLIPPING, NULL, SF_TRUE);
    for (sf_count_t got; written && !melo_progress_is_cancelled(progress) &&
                         (got = sf_readf_float(from, frames, COPY_FRAMES)) > 0;) {
        written = sf_writef_float(to, frames, got) == got;
        /* The length is unknown until the end, so progress only creeps towards it. */
        seconds += (double)got / info.samplerate;
        melo_progress_report(progress, seconds / (seconds + 1200));
    }
    if (!written)
        melo_fail_file(error, MELO_ERROR_FILE, target, _("the decoded sound cannot be stored (%s)"),
                       sf_strerror(to));
    g_clear_pointer(&to, sf_close);
    return written && melo_progress_check(progress, error) && melo_output_finish(output, error);
}

static bool copy_and_close(SNDFILE *from, const SF_INFO *info, const char *path, const char *target,
                           MeloProgress *progress, GError **error)
{
    if (!from)
        return melo_fail_file(error, MELO_ERROR_INVALID, path,
                              _("it is not a recording, or holds no sound that can be decoded"));
    const bool done = copy_frames(from, *info, target, progress, error);
    sf_close(from);
    return done;
}

static bool decode_with_ffmpeg(const char *path, const char *target, MeloProgress *progress, GError **error)
{
    /* The lists keep a playlist dressed as a recording from reaching other files or the network. */
    g_autofree char *url = g_strconcat("file:", path, NULL);
    g_autoptr(GSubprocess) ffmpeg =
        g_subprocess_new(G_SUBPROCESS_FLAGS_STDOUT_PIPE | G_SUBPROCESS_FLAGS_STDERR_SILENCE, NULL, "ffmpeg",
                         "-nostdin", "-v", "quiet", "-protocol_whitelist", "file", "-format_whitelist",
                         "mov,asf,matroska,avi,mpeg,mpegts,mp3,aac,ac3,eac3,dts,ogg,flac,wav,w64,aiff,caf,"
                         "amr,ape,wv,tta,flv,mxf,dv,dss,dsf,rm,oma,au",
                         "-i", url, "-map", "0:a:0", "-c:a", "pcm_f32be", "-f", "au", "-", NULL);
    if (!ffmpeg)
        return melo_fail_file(error, MELO_ERROR_MISSING, path,
                              _("it is not a recording that Melograph reads by itself; for M4A, WMA and "
                                "video, install ffmpeg"));
    SF_INFO info = {0};
    const int pipe_end =
        g_unix_input_stream_get_fd(G_UNIX_INPUT_STREAM(g_subprocess_get_stdout_pipe(ffmpeg)));
    /* libsndfile closes the descriptor when it fails, whatever it is told, so it gets its own. */
    const bool done =
        copy_and_close(sf_open_fd(fcntl(pipe_end, F_DUPFD_CLOEXEC, 0), SFM_READ, &info, SF_TRUE), &info, path,
                       target, progress, error);
    g_subprocess_force_exit(ffmpeg);
    g_subprocess_wait(ffmpeg, NULL, NULL);
    return done;
}

/* libsndfile stops at a length guessed from the file's size and first frame. Told a size many times the true
 * one, it reads on to the real end. A pipe would do the same, but makes it read outside its own buffer. */
typedef struct {
    int descriptor;
    sf_count_t size, at;
} Overstated;

static sf_count_t overstated_size(void *data)
{
    /* More than the ratio of MP3's highest bit rate to its lowest. */
    enum {
        FACTOR = 64
    };

    return FACTOR * ((Overstated *)data)->size;
}

static sf_count_t overstated_tell(void *data)
{
    return ((Overstated *)data)->at;
}

static sf_count_t overstated_seek(sf_count_t offset, int whence, void *data)
{
    Overstated *file = data;
    return file->at = offset + (whence == SEEK_END   ? overstated_size(file)
                                : whence == SEEK_CUR ? file->at
                                                     : 0);
}

static sf_count_t overstated_read(void *bytes, sf_count_t count, void *data)
{
    Overstated *file = data;
    /* The decoder looks for a tag at the end that it was told of. */
    const bool at_false_end = file->at > overstated_size(file) / 2;
    memset(bytes, 0, count);
    const sf_count_t got = at_false_end ? count : pread(file->descriptor, bytes, count, file->at);
    file->at += MAX(got, 0);
    return MAX(got, 0);
}

static bool decode_to_real_end(const char *path, const char *target, MeloProgress *progress, GError **error)
{
    SF_VIRTUAL_IO functions = {overstated_size, overstated_seek, overstated_read, NULL, overstated_tell};
    SF_INFO info = {0};
    Overstated file = {g_open(path, O_RDONLY | O_CLOEXEC, 0)};
    if (file.descriptor < 0)
        return melo_fail_file(error, MELO_ERROR_FILE, path, "%s", g_strerror(errno));
    file.size = lseek(file.descriptor, 0, SEEK_END);
    const bool done = copy_and_close(sf_open_virtual(&functions, SFM_READ, &info, &file), &info, path, target,
                                     progress, error);
    g_close(file.descriptor, NULL);
    return done;
}

char *melo_decode_cached(const char *path, const char *fingerprint, MeloDecodeWay way, MeloProgress *progress,
                         GError **error)
{
    g_autofree char *folder = g_build_filename(g_get_user_cache_dir(), "melograph", "decoded", NULL);
    g_autofree char *target = g_strdup_printf("%s/%s.rf64", folder, fingerprint);
    /* Private, since the recording may be restricted. */
    g_mkdir_with_parents(folder, 0700);
    if (g_utime(target, NULL) != 0 &&
        !(way == MELO_DECODE_AS_STREAM ? decode_to_real_end : decode_with_ffmpeg)(path, target, progress,
                                                                                  error))
        return NULL;
    while (evict_one(folder, target))
        continue;
    return g_steal_pointer(&target);
}
