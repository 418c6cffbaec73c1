/* The timeline: an overview, a ruler and lanes under one viewport, with the playhead and the selected range
 * over them. */
#pragma once

#include "timeline/lane.h"

#define MELO_TYPE_TIMELINE (melo_timeline_get_type())
G_DECLARE_FINAL_TYPE(MeloTimeline, melo_timeline, MELO, TIMELINE, GtkWidget)

MeloTimeline *melo_timeline_new(MeloWindow *window);

/* Adds a titled lane between the spectrogram and the tiers, in place of any with this id. */
void melo_timeline_add_lane(MeloTimeline *self, const char *id, const char *title, MeloLane *lane);
void melo_timeline_remove_lane(MeloTimeline *self, const char *id);
bool melo_timeline_has_lane(MeloTimeline *self, const char *id);
/* Shows or hides the document's curve of this name, as lines or bands, in a lane with that id. */
void melo_timeline_toggle_curve(MeloTimeline *self, const char *name, const char *title);

/* Draws over the spectrogram, after the pitch curve and the notes. */
void melo_timeline_add_overlay(MeloTimeline *self, MeloDrawFunc draw);

/* Draws a tradition's signs on an event that is wide enough to be told apart. `box` is where it lies, in its
 * tier's lane or, when `on_pitch_axis`, on the spectrogram. */
typedef void (*MeloDecorateFunc)(const MeloCanvas *canvas, const MeloTier *tier, const MeloEvent *event,
                                 const graphene_rect_t *box, bool on_pitch_axis);
void melo_timeline_add_decoration(MeloTimeline *self, MeloDecorateFunc decorate);

/* Brings the pitch curve and the notes into view, if there are any. */
void melo_timeline_fit_pitch(MeloTimeline *self);

/* Zooms in, if it must, until the current tier's labels can be read. */
void melo_timeline_fit_labels(MeloTimeline *self);

/* For the lanes themselves. */
void melo_timeline_draw_overlays(MeloTimeline *self, const MeloCanvas *canvas);
void melo_timeline_decorate(const MeloCanvas *canvas, const MeloTier *tier, const MeloEvent *event,
                            const graphene_rect_t *box, bool on_pitch_axis);
MeloLane *melo_timeline_tier_lane(MeloTimeline *self, MeloId tier_id);
/* Where widgets float over the lanes. */
GtkOverlay *melo_timeline_overlay(MeloTimeline *self);
