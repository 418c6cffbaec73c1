/* A lock-free ring of samples between one writing thread and one reading thread. */
#pragma once

#include <stdatomic.h>
#include <stddef.h>

/* A third of a second of stereo: it rides out a busy moment, yet a change of level is soon heard. */
enum {
    MELO_RING_SAMPLES = 32768
};

typedef struct {
    atomic_size_t written, read;
    float samples[MELO_RING_SAMPLES];
} MeloRing;

/* The writer's thread. */
size_t melo_ring_space(MeloRing *ring);
size_t melo_ring_write(MeloRing *ring, const float *samples, size_t count);

/* The reader's thread. It never waits, and gives what there is. */
size_t melo_ring_read(MeloRing *ring, float *samples, size_t count);
