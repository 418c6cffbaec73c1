/* Preloaded into the window, so that races with the disk go the unlucky way every time. */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

/* A file chooser asks about the root as it opens. The answer now comes after its first frame. */
int statx(int dirfd, const char *path, int flags, unsigned mask, struct statx *buf)
{
    if (gettid() != getpid() && strcmp(path, "/") == 0)
        usleep(300000);
    return (int)syscall(SYS_statx, dirfd, path, flags, mask, buf);
}

/* The last step of a save to the named file never ends. */
int rename(const char *old, const char *new)
{
    const char *stalled = getenv("MELOGRAPH_STALL_RENAME");
    while (stalled && strcmp(new, stalled) == 0)
        pause();
    return renameat(AT_FDCWD, old, AT_FDCWD, new);
}
