/* Plain pthreads and no GLib, so that ThreadSanitizer can judge it too. */
#include "playback/ring.h"

#include <pthread.h>
#include <sched.h>
#include <stdio.h>
#include <string.h>

enum {
    TOTAL = 1000000,
    MOST = 5000
};

static MeloRing ring;

static size_t next_count(unsigned *seed, size_t done)
{
    *seed = *seed * 1103515245 + 12345;
    const size_t count = (*seed >> 16) % MOST + 1;
    return count < TOTAL - done ? count : TOTAL - done;
}

static void *write_all(void *unused)
{
    float samples[MOST];
    unsigned seed = 1;
    for (size_t done = 0; done < TOTAL; sched_yield()) {
        const size_t count = next_count(&seed, done);
        for (size_t i = 0; i < count; i++)
            samples[i] = (float)(done + i);
        done += melo_ring_write(&ring, samples, count);
    }
    return NULL;
}

int main(int argc, char **argv)
{
    if (argc > 1 && strcmp(argv[1], "-l") == 0)
        return puts("/ring/keeps-every-sample-in-order") < 0;
    pthread_t writer;
    float samples[MOST];
    unsigned seed = 2;
    size_t wrong = 0;
    pthread_create(&writer, NULL, write_all, NULL);
    for (size_t done = 0; done < TOTAL; sched_yield()) {
        const size_t count = melo_ring_read(&ring, samples, next_count(&seed, done));
        for (size_t i = 0; i < count; i++)
            wrong += samples[i] != (float)done++;
    }
    pthread_join(writer, NULL);
    return wrong != 0;
}
