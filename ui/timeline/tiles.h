/* A bounded cache of spectrogram tiles, which a worker fills while the lane draws what there is. */
#pragma once

#include "timeline/lane.h"

typedef struct MeloTiles MeloTiles;

MeloTiles *melo_tiles_new(void);
void melo_tiles_free(gpointer data);

/* Paints the visible tiles and asks for those missing; the lane is redrawn as they come. */
void melo_tiles_draw(MeloTiles *tiles, const MeloCanvas *canvas);
