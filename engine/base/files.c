#include "base/files.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <stdlib.h>
#include <unistd.h>

struct MeloOutput {
    char *path;
    char *target; /* `path` with links followed, so that a link survives the rename */
    char *temporary;
    int descriptor;
};

static bool check_readable(const char *path, GStatBuf *status, GError **error)
{
    if (g_stat(path, status) != 0 || g_access(path, R_OK) != 0)
        return melo_fail_file(error, MELO_ERROR_FILE, path, _("cannot be read: %s"), g_strerror(errno));
    if (S_ISDIR(status->st_mode))
        return melo_fail_file(error, MELO_ERROR_FILE, path, _("is a folder, not a file"));
    if (!S_ISREG(status->st_mode))
        return melo_fail_file(error, MELO_ERROR_FILE, path, _("is not a regular file"));
    return true;
}

bool melo_file_check(const char *path, GError **error)
{
    GStatBuf status;
    if (!check_readable(path, &status, error))
        return false;
    return status.st_size > 0 || melo_fail_file(error, MELO_ERROR_INVALID, path, _("the file is empty"));
}

GBytes *melo_file_load(const char *path, GError **error)
{
    GStatBuf status;
    if (!check_readable(path, &status, error))
        return NULL;
    if (status.st_size > MELO_FILE_MAX_BYTES) {
        melo_fail_file(error, MELO_ERROR_INVALID, path,
                       _("is larger than the limit of 1 GiB for such files"));
        return NULL;
    }
    char *data;
    gsize size;
    return g_file_get_contents(path, &data, &size, error) ? g_bytes_new_take(data, size) : NULL;
}

static bool fail_writing(const char *path, GError **error)
{
    return melo_fail_file(error, MELO_ERROR_FILE, path, _("cannot be written: %s"), g_strerror(errno));
}

MeloOutput *melo_output_begin(const char *path, GError **error)
{
    g_autoptr(MeloOutput) output = g_new0(MeloOutput, 1);
    output->descriptor = -1;
    output->path = g_strdup(path);
    g_autofree char *real = realpath(path, NULL);
    output->target = g_strdup(real ? real : path);

    GStatBuf old;
    const bool exists = g_stat(output->target, &old) == 0;
    if (exists && !S_ISREG(old.st_mode)) {
        melo_fail_file(error, MELO_ERROR_FILE, path,
                       S_ISDIR(old.st_mode) ? _("is a folder, not a file") : _("is not a regular file"));
        return NULL;
    }
    if (!exists || g_access(output->target, W_OK) == 0) {
        g_autofree char *folder = g_path_get_dirname(output->target);
        output->temporary = g_build_filename(folder, ".melograph-XXXXXX", NULL);
        output->descriptor = g_mkstemp_full(output->temporary, O_WRONLY | O_CLOEXEC, 0666);
    }
    if (output->descriptor < 0) {
        fail_writing(path, error);
        g_clear_pointer(&output->temporary, g_free);
        return NULL;
    }
    if (exists)
        fchmod(output->descriptor, old.st_mode & 0777);
    return g_steal_pointer(&output);
}

const char *melo_output_temporary_path(const MeloOutput *output)
{
    return output->temporary;
}

bool melo_output_finish(MeloOutput *output, GError **error)
{
    if (fsync(output->descriptor) != 0 || g_rename(output->temporary, output->target) != 0)
        return fail_writing(output->path, error);
    g_clear_pointer(&output->temporary, g_free);
    return true;
}

void melo_output_free(MeloOutput *output)
{
    if (output->descriptor >= 0)
        close(output->descriptor);
    if (output->temporary)
        g_unlink(output->temporary);
    g_free(output->temporary);
    g_free(output->target);
    g_free(output->path);
    g_free(output);
}

bool melo_file_save(const char *path, const void *data, gsize size, GError **error)
{
    g_autoptr(MeloOutput) output = melo_output_begin(path, error);
    if (!output)
        return false;
    for (gsize done = 0; done < size;) {
        const gssize written = write(output->descriptor, (const char *)data + done, size - done);
        if (written < 0 && errno != EINTR)
            return fail_writing(path, error);
        done += MAX(written, 0);
    }
    return melo_output_finish(output, error);
}
