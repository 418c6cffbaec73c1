/* The timeline's own lanes and tools. */
#pragma once

#include "timeline/timeline.h"

MeloLane *melo_overview_lane_new(MeloWindow *window);
MeloLane *melo_ruler_lane_new(MeloWindow *window);
MeloLane *melo_waveform_lane_new(MeloWindow *window);
MeloLane *melo_spectrogram_lane_new(MeloWindow *window);
/* The names and frequencies beside the spectrogram. */
MeloLane *melo_pitch_axis_new(MeloWindow *window);
MeloLane *melo_curve_lane_new(MeloWindow *window, const char *name);
MeloLane *melo_tier_lane_new(MeloWindow *window, MeloId tier_id);
/* A tier's name and buttons. */
GtkWidget *melo_tier_header_new(MeloWindow *window, MeloId tier_id);

/* The whole width of the canvas shows the range. */
void melo_draw_waveform(const MeloCanvas *canvas, MeloTime from_us, double us_per_pixel);
void melo_draw_scale_lines(const MeloCanvas *canvas);
void melo_draw_pitch_curve(const MeloCanvas *canvas);
void melo_draw_notes(const MeloCanvas *canvas);

/* Wheel, pinch and the right-click menu. */
void melo_timeline_add_navigation(MeloWindow *window, GtkWidget *timeline, MeloLane *spectrogram);

/* Selects, moves and resizes events, in a tier's lane or on the spectrogram. */
extern const MeloTool melo_event_tool;
