/* Where the visible events lie in a lane, for both drawing and pointing. */
#pragma once

#include "timeline/lane.h"

typedef struct {
    const MeloTier *tier;
    const MeloEvent *event;
    graphene_rect_t box; /* a point's is 0 wide */
    float room;          /* for its label: to its end or, for a point, a stroke or text, to the next event */
    bool crowded;        /* it stands for several that share its pixels */
} MeloPlaced;

enum {
    MELO_TIER_ROW_HEIGHT = 22
};

/* A MeloPlaced for each visible event of the tier. Overlapping ones share the height in `*rows` rows. */
GArray *melo_layout_tier(const MeloViewport *view, const MeloTier *tier, int height, int *rows);
/* The same for every shown tier's notes, at their pitch. */
GArray *melo_layout_notes(const MeloViewport *view, const MeloDocument *document, int height);
