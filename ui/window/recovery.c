#include "window/recovery.h"

#include "base/files.h"
#include "formats/project.h"

#include <fcntl.h>
#include <glib/gstdio.h>
#include <sys/file.h>

/* The delay gathers a burst of edits into one write, and leaves the write over a second. */
enum {
    DELAY_MS = 400,
    MAX_COPIES = 16
};

struct MeloRecovery {
    char *path;
    int lock;
    bool open_elsewhere;
    MeloHistory *history;
    guint timer;
    void (*failed)(gpointer data, const char *message);
    gpointer data;
    gint newest; /* the number of the last write asked for */
};

typedef struct {
    MeloRecovery *recovery;
    MeloDocument *document; /* NULL removes the copy */
    int number;
    char *failure;
} Write;

/* One thread, so that writes and removals keep their order. */
static GThreadPool *writer;

static void clear_recovery(gpointer data)
{
    MeloRecovery *recovery = data;
    if (recovery->lock >= 0)
        g_close(recovery->lock, NULL);
    g_free(recovery->path);
}

static gboolean finish_write(gpointer data)
{
    g_autofree Write *write = data;
    if (write->failure && write->recovery->failed)
        write->recovery->failed(write->recovery->data, write->failure);
    g_atomic_rc_box_release_full(write->recovery, clear_recovery);
    g_free(write->failure);
    return G_SOURCE_REMOVE;
}

static void do_write(gpointer data, gpointer unused)
{
    Write *write = data;
    const char *path = write->recovery->path;
    g_autoptr(MeloDocument) document = write->document;
    g_autoptr(GString) text = g_string_new(NULL);
    g_autoptr(GError) error = NULL;
    if (!document)
        g_unlink(path);
    else if (write->number == g_atomic_int_get(&write->recovery->newest)) {
        melo_project_write(document, path, text);
        if (!melo_file_save(path, text->str, text->len, &error))
            write->failure = g_strdup(error->message);
    }
    g_idle_add(finish_write, write);
}

static void queue_write(MeloRecovery *recovery, const MeloDocument *document)
{
    if (!writer)
        writer = g_thread_pool_new(do_write, NULL, 1, FALSE, NULL);
    const Write write = {g_atomic_rc_box_acquire(recovery), document ? melo_document_ref(document) : NULL,
                         g_atomic_int_add(&recovery->newest, 1) + 1};
    g_thread_pool_push(writer, g_memdup2(&write, sizeof write), NULL);
}

static gboolean write_now(gpointer data)
{
    MeloRecovery *recovery = data;
    recovery->timer = 0;
    queue_write(recovery, melo_history_is_modified(recovery->history)
                              ? melo_history_committed(recovery->history)
                              : NULL);
    return G_SOURCE_REMOVE;
}

static void on_changed(MeloRecovery *recovery)
{
    if (!recovery->timer)
        recovery->timer = g_timeout_add(DELAY_MS, write_now, recovery);
}

/* -1 while another program holds it. The lock dies with its holder. */
static int take_lock(const char *copy_path, bool create, bool *busy)
{
    g_autofree char *path = g_strconcat(copy_path, ".lock", NULL);
    const int lock = g_open(path, O_RDWR | O_CLOEXEC | (create ? O_CREAT : 0), 0600);
    *busy = lock >= 0 && flock(lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
    if (*busy)
        g_close(lock, NULL);
    return *busy ? -1 : lock;
}

MeloRecovery *melo_recovery_new(const char *path)
{
    g_autofree char *real = realpath(path, NULL);
    g_autofree char *key = g_compute_checksum_for_string(G_CHECKSUM_SHA1, real ? real : path, -1);
    g_autofree char *folder = g_build_filename(g_get_user_state_dir(), "melograph", "recovery", NULL);
    MeloRecovery *recovery = g_atomic_rc_box_new0(MeloRecovery);
    g_mkdir_with_parents(folder, 0700);
    recovery->lock = -1;
    /* The first free copy, unless a later free one holds work that a crash left. */
    for (int i = 0; i < MAX_COPIES; i++) {
        g_autofree char *copy = g_strdup_printf("%s/%s-%d.%s", folder, key, i, MELO_PROJECT_EXTENSION);
        bool busy;
        int lock = take_lock(copy, !recovery->path, &busy);
        recovery->open_elsewhere |= busy;
        if (!busy &&
            (!recovery->path || (!melo_recovery_time(recovery) && g_file_test(copy, G_FILE_TEST_EXISTS)))) {
            const int old_lock = recovery->lock;
            g_free(recovery->path);
            recovery->path = g_steal_pointer(&copy);
            recovery->lock = lock;
            lock = old_lock;
        }
        if (lock >= 0)
            g_close(lock, NULL);
    }
    if (!recovery->path)
        recovery->path = g_strdup_printf("%s/%s-%u.%s", folder, key, g_random_int(), MELO_PROJECT_EXTENSION);
    return recovery;
}

void melo_recovery_close(MeloRecovery *recovery, bool discard)
{
    const bool pending = recovery->timer != 0;
    g_clear_handle_id(&recovery->timer, g_source_remove);
    if (discard)
        queue_write(recovery, NULL);
    else if (pending)
        write_now(recovery);
    if (recovery->history)
        g_signal_handlers_disconnect_by_data(recovery->history, recovery);
    g_clear_object(&recovery->history);
    recovery->failed = NULL;
    g_atomic_rc_box_release_full(recovery, clear_recovery);
}

gint64 melo_recovery_time(const MeloRecovery *recovery)
{
    GStatBuf status;
    return g_stat(recovery->path, &status) == 0 ? status.st_mtime : 0;
}

MeloDocument *melo_recovery_load(const MeloRecovery *recovery)
{
    MeloDocument *document = melo_format_read(recovery->path, NULL, NULL, NULL);
    /* One that cannot be read, perhaps a newer release's, is set aside and not written over. */
    g_autofree char *aside =
        g_strdup_printf("%s.unread-%" G_GINT64_FORMAT, recovery->path, melo_recovery_time(recovery));
    if (!document)
        g_rename(recovery->path, aside);
    return document;
}

bool melo_recovery_is_open_elsewhere(const MeloRecovery *recovery)
{
    return recovery->open_elsewhere;
}

void melo_recovery_follow(MeloRecovery *recovery, MeloHistory *history,
                          void (*failed)(gpointer data, const char *message), gpointer data)
{
    recovery->history = g_object_ref(history);
    recovery->failed = failed;
    recovery->data = data;
    g_signal_connect_swapped(history, "changed", G_CALLBACK(on_changed), recovery);
    if (melo_history_is_modified(history))
        write_now(recovery);
}

void melo_recovery_flush(void)
{
    if (writer)
        g_thread_pool_free(g_steal_pointer(&writer), FALSE, TRUE);
}
