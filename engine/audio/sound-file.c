#include "audio/sound-file.h"

#include "base/files.h"
#include "base/paths.h"

#include <sndfile.h>

enum {
    BLOCK_FRAMES = 65536,
    WAV_MAX_FRAMES = 1400000000
};

static int format_for(const char *path, gint64 frames)
{
    if (melo_path_has_extension(path, "flac"))
        return SF_FORMAT_FLAC | SF_FORMAT_PCM_24;
    if (melo_path_has_extension(path, "ogg"))
        return SF_FORMAT_OGG | SF_FORMAT_VORBIS;
    return (frames > WAV_MAX_FRAMES ? SF_FORMAT_RF64 : SF_FORMAT_WAV) | SF_FORMAT_PCM_24;
}

bool melo_sound_file_write(const char *path, int rate, gint64 frames, MeloSoundFunc fill, gpointer data,
                           MeloProgress *progress, GError **error)
{
    g_autoptr(MeloOutput) output = melo_output_begin(path, error);
    if (!output)
        return false;
    SF_INFO info = {.samplerate = rate, .channels = 1, .format = format_for(path, frames)};
    SNDFILE *file = sf_open(melo_output_temporary_path(output), SFM_WRITE, &info);
    g_autofree float *samples = g_new(float, BLOCK_FRAMES);
    bool written = file != NULL;
    if (file)
        sf_command(file, SFC_SET_CLIPPING, NULL, SF_TRUE);
    for (gint64 first = 0; written && first < frames && !melo_progress_is_cancelled(progress);
         first += BLOCK_FRAMES) {
        const gint64 count = MIN(BLOCK_FRAMES, frames - first);
        fill(first, count, samples, data);
        written = sf_writef_float(file, samples, count) == count;
        melo_progress_report(progress, (double)first / frames);
    }
    if (!written)
        melo_fail_file(error, MELO_ERROR_FILE, path, "%s", sf_strerror(file));
    g_clear_pointer(&file, sf_close);
    return written && melo_progress_check(progress, error) && melo_output_finish(output, error);
}
