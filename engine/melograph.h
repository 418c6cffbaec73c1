/* libmelograph: transcribing from other programs. This is the engine's one public header, and what it
 * declares keeps working in every later release. Each function that can fail sets a GError that names the
 * file and the cause. A transcription belongs to one thread at a time. */
#pragma once

#include <gio/gio.h>

G_BEGIN_DECLS

typedef struct MeloTranscription MeloTranscription;

/* Opens a recording, a project, a pitch track or an annotation file. */
MeloTranscription *melo_transcription_open(const char *path, GError **error);
void melo_transcription_free(MeloTranscription *transcription);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MeloTranscription, melo_transcription_free)

/* Runs a profile, such as "voice" or "tabla", and keeps whatever a hand made. `options` is NULL, or names and
 * values in turn as on the command line, ending with NULL: {"method", "published", NULL}. */
gboolean melo_transcription_analyse(MeloTranscription *transcription, const char *profile,
                                    const char *const *options, GCancellable *cancellable, GError **error);

/* Writes atomically, in the format of the path's extension. `options` are that format's. */
gboolean melo_transcription_write(const MeloTranscription *transcription, const char *path,
                                  const char *const *options, GError **error);

/* Whether the document is marked restricted. Ask the user before exporting one that is. */
gboolean melo_transcription_is_restricted(const MeloTranscription *transcription);

/* The name of a tier, or NULL past the last. Strings from here last as long as the program. */
const char *melo_transcription_tier(const MeloTranscription *transcription, guint index);

typedef struct {
    gint64 start_us, end_us;
    const char *label;
    double hz;          /* 0 when it has no pitch */
    double confidence;  /* from 0 to 1 */
    const char *origin; /* "machine", "hand" or "import" */
    const char *detail; /* as in the CSV */
    const char *comment;
} MeloTranscribedEvent;

/* Fills in an event of the tier, counted in time order; FALSE past the last, or with no such tier. */
gboolean melo_transcription_event(const MeloTranscription *transcription, const char *tier, gsize index,
                                  MeloTranscribedEvent *event);

G_END_DECLS
