#include "playback/ring.h"

size_t melo_ring_space(MeloRing *ring)
{
    return MELO_RING_SAMPLES - (atomic_load_explicit(&ring->written, memory_order_relaxed) -
                                atomic_load_explicit(&ring->read, memory_order_acquire));
}

size_t melo_ring_write(MeloRing *ring, const float *samples, size_t count)
{
    const size_t at = atomic_load_explicit(&ring->written, memory_order_relaxed),
                 space = melo_ring_space(ring);
    count = count < space ? count : space;
    for (size_t i = 0; i < count; i++)
        ring->samples[(at + i) % MELO_RING_SAMPLES] = samples[i];
    atomic_store_explicit(&ring->written, at + count, memory_order_release);
    return count;
}

size_t melo_ring_read(MeloRing *ring, float *samples, size_t count)
{
    const size_t at = atomic_load_explicit(&ring->read, memory_order_relaxed),
                 ready = atomic_load_explicit(&ring->written, memory_order_acquire) - at;
    count = count < ready ? count : ready;
    for (size_t i = 0; i < count; i++)
        samples[i] = ring->samples[(at + i) % MELO_RING_SAMPLES];
    atomic_store_explicit(&ring->read, at + count, memory_order_release);
    return count;
}
