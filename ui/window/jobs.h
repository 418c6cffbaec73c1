/* Background work, with its progress and a Cancel button in the window's bottom bar. */
#pragma once

#include "analysis/job.h"
#include "analysis/profile.h"
#include "window/window.h"

typedef struct {
    const char *title;                               /* such as "Transcribing"; NULL shows nothing */
    const char *failure;                             /* the heading of the error message */
    MeloJobFunc work;                                /* on another thread, so it touches only `data` */
    void (*done)(MeloWindow *window, gpointer data); /* after success, if the window is still open; or NULL */
    gpointer data;
    GDestroyNotify free_data; /* or NULL */
} MeloJob;

void melo_window_run_job(MeloWindow *window, MeloJob job);

/* Runs a profile's function on the recording with the document as `fixed`, and merges the result as one
 * step of undo. The request gives the profile, and may give options, a range, notation, and a tier's events
 * as segments. */
void melo_window_analyse(MeloWindow *window, const MeloAnalysis *request, MeloAnalyseFunc func,
                         const char *title);
