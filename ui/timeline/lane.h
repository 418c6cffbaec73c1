/* A strip of the timeline. Its draw function shows the document, and its tool turns the pointer into edits.
 */
#pragma once

#include "widgets/paint.h"
#include "window/window.h"

#define MELO_TYPE_LANE (melo_lane_get_type())
G_DECLARE_FINAL_TYPE(MeloLane, melo_lane, MELO, LANE, GtkWidget)

typedef struct {
    MeloWindow *window;
    MeloLane *lane;
    const MeloDocument *document;
    const MeloViewport *view;
    cairo_t *cr;
    int width, height;
    MeloTime from_us, to_us;
} MeloCanvas;

typedef void (*MeloDrawFunc)(const MeloCanvas *canvas);

typedef struct {
    MeloWindow *window;
    MeloLane *lane;
    double x, y, start_x, start_y;
    MeloTime time_us, start_us;
    int height;
    GdkModifierType modifiers;
    int presses;  /* 2 for a double click */
    bool dragged; /* it has moved further than a shaky click does */
} MeloPointer;

/* Any of these may be NULL. */
typedef struct {
    const char *(*hover)(const MeloPointer *pointer); /* returns the cursor's name, or NULL */
    void (*press)(const MeloPointer *pointer);
    void (*drag)(const MeloPointer *pointer);
    void (*release)(const MeloPointer *pointer);
} MeloTool;

typedef enum {
    MELO_LANE_TIME = 1 << 0,
    MELO_LANE_PITCH = 1 << 1,
    MELO_LANE_DOCUMENT = 1 << 2
} MeloLaneInput;

struct _MeloLane {
    GtkWidget parent;
    MeloId tier_id;   /* of a tier's lane */
    gpointer data;    /* its maker's */
    bool transparent; /* it needs no background */
    guint ignored;    /* each MeloLaneInput whose changes need not redraw it */
    /* Private. */
    MeloDrawFunc draw;
    const MeloTool *tool;
    MeloPointer pointer;
    GDestroyNotify free_data;
    double drawn_axis[3];
};

/* It redraws itself when the view, the document or the selection changes. `tool` may be NULL. */
MeloLane *melo_lane_new(MeloWindow *window, int height, MeloDrawFunc draw, const MeloTool *tool,
                        gpointer data, GDestroyNotify free_data);

/* A click moves the playhead and a drag selects a range: the tool of any lane that is only looked at. */
extern const MeloTool melo_range_tool;
