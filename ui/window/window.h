/* A window on one document. Features reach its parts through the public fields, and add themselves to it
 * with window/commands.h, window/panels.h and timeline/timeline.h. */
#pragma once

#include "timeline/viewport.h"
#include "transport.h"

#include <adwaita.h>

#define MELO_TYPE_WINDOW (melo_window_get_type())
G_DECLARE_FINAL_TYPE(MeloWindow, melo_window, MELO, WINDOW, AdwApplicationWindow)

typedef struct _MeloTimeline MeloTimeline;

struct _MeloWindow {
    AdwApplicationWindow parent;
    MeloWorkspace *workspace;
    MeloTransport *transport;
    MeloViewport *viewport;
    MeloTimeline *timeline;
    bool has_document;
    bool closed; /* work that ends later must check this */
    /* Template children, for the files of this folder. */
    GtkWidget *title, *toasts, *pages, *welcome_slot, *banners, *timeline_slot, *side_slot, *bottom_slot,
        *bar_slot, *job_slot, *main_menu, *recent_menu, *transcribe_button;
};

MeloWindow *melo_window_new(GtkApplication *application);
/* The window that holds a widget, or that its dialog belongs to. */
MeloWindow *melo_window_of(gpointer widget);

/* Shows the timeline on a document. A window does this once. `source` may be NULL. */
void melo_window_show_document(MeloWindow *self, const MeloDocument *document, const MeloSource *source,
                               bool is_saved);

/* Commits the draft if `error` is NULL, and else says why the edit cannot be made. */
bool melo_window_finish_edit(MeloWindow *self, MeloDocument *draft, const char *title, const GError *error);
/* Selects an event, scrolls to it and puts the playhead there. */
void melo_window_go_to(MeloWindow *self, MeloId event_id);
/* The first tier that the profile filled under this name, or any of its tiers when `name` is NULL. */
const MeloTier *melo_window_profile_tier(MeloWindow *self, const char *profile, const char *name);

/* Calls `refresh(widget)` when it is shown, and soon after each change of document, selection or source
 * while it is. */
void melo_window_watch(MeloWindow *self, GtkWidget *widget, void (*refresh)(GtkWidget *widget));
