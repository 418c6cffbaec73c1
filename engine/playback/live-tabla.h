/* The tabla-controlled synthesiser, live: each stroke at the default input sets off its mapped sound.
 * One audio callback fills a ring, a thread listens to that, and another callback sounds what it chooses.
 * These functions belong to the main thread. */
#pragma once

#include "base/base.h"

typedef struct MeloLiveTabla MeloLiveTabla;

typedef struct {
    bool running; /* false once the device is lost */
    guint strokes;
    const char *last_name; /* or NULL */
    MeloTime latency_us;   /* the last stroke's, from the input to the output, with the devices' own */
} MeloLiveStatus;

/* `sounds` is a tier's detail, as analysis/tabla/voice.h describes. `model_path` and `output` may be NULL. */
MeloLiveTabla *melo_live_tabla_new(const char *sounds, const char *model_path, const char *output,
                                   GError **error);
void melo_live_tabla_free(MeloLiveTabla *live);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MeloLiveTabla, melo_live_tabla_free)

void melo_live_tabla_set_sounds(MeloLiveTabla *live, const char *sounds);
MeloLiveStatus melo_live_tabla_status(MeloLiveTabla *live);
