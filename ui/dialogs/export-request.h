/* An export as chosen in the dialog, and the steps from there to its file. */
#pragma once

#include "formats/format.h"
#include "score/score.h"
#include "window/window.h"

typedef struct {
    const MeloFormat *format;
    const char *options;
    MeloTime from_us, to_us;
    GPtrArray *tiers; /* their interned names, ended by NULL */
    MeloDocument *document;
    MeloSource *source; /* or NULL */
    char *path;
    GString *notes;
} MeloExportRequest;

/* For the whole of the window's document as it now stands, with no tiers yet. */
MeloExportRequest *melo_export_request_new(MeloWindow *window, const MeloFormat *format);
void melo_export_request_unref(MeloExportRequest *request);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MeloExportRequest, melo_export_request_unref)

/* The score that it would write. */
MeloScore *melo_export_request_score(const MeloExportRequest *request);
/* Asks about a restricted document, then for the file, and writes it in the background. */
void melo_export_request_run(MeloWindow *window, MeloExportRequest *request);
