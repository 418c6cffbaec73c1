/* Naming strokes as they are played, from their first 35 ms. One thread at a time. */
#pragma once

#include "analysis/tabla/strokes.h"

typedef struct {
    const char *name; /* interned */
    double velocity;
    MeloTime time_us;  /* from the first sample fed */
    MeloTime delay_us; /* how much sound after that was needed */
} MeloLiveStroke;

typedef void (*MeloLiveStrokeFunc)(const MeloLiveStroke *stroke, gpointer data);

typedef struct MeloListener MeloListener;

/* `model_path` is a trained model, or NULL for the ten bols. */
MeloListener *melo_listener_new(int rate, const char *model_path, GError **error);
void melo_listener_free(MeloListener *listener);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MeloListener, melo_listener_free)

/* The result does not depend on how the sound is cut up. */
void melo_listener_feed(MeloListener *listener, const float *samples, gsize count, MeloLiveStrokeFunc heard,
                        gpointer data);
