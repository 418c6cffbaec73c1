/* What the readers and writers of other programs' files share. */
#pragma once

#include "formats/format.h"

/* Limits, far above real use: ten hours of notes are 200,000 events, and their pitch 6 million frames. */
enum {
    MELO_IMPORT_MAX_MIB = 256,
    MELO_IMPORT_MAX_TIERS = 1000,
    MELO_IMPORT_MAX_EVENTS = 2000000,
    MELO_IMPORT_MAX_FRAMES = 20000000,
    MELO_IMPORT_MAX_DEPTH = 100,
};

/* Fails with the file's name and the reason. */
#define melo_import_fail(import, error, ...)                                                                 \
    melo_fail_file(error, MELO_ERROR_INVALID, (import)->path, __VA_ARGS__)

bool melo_import_check_size(const MeloImport *import, gsize bytes, GError **error);
/* The file as UTF-8, unless it is too large or no text. It obeys the option "encoding". */
char *melo_import_text(const MeloImport *import, GError **error);
/* The start of it, for recognising a format; "" when it is no text. */
char *melo_import_head(const MeloImport *import);

/* Any number of seconds as a time that is safe to compute with. It may be negative. */
MeloTime melo_import_time(double seconds);

static inline MeloEvent melo_imported_event(void)
{
    return (MeloEvent){.origin = MELO_ORIGIN_IMPORT, .confidence = 1};
}

/* These fail, giving NULL or 0, only past the limits. Impossible times are mended, with a note. */
MeloTier *melo_import_add_tier(const MeloImport *import, MeloDocument *document, const char *name,
                               MeloTierKind kind, GError **error);
MeloId melo_import_add_event(const MeloImport *import, MeloDocument *document, MeloId tier_id,
                             const MeloEvent *event, GError **error);

/* Links the recording that a file names by a path or a URL, perhaps from another computer. Either may be
 * NULL. */
void melo_import_link_recording(const MeloImport *import, MeloDocument *document, const char *absolute,
                                const char *relative);

/* For formats that keep no kinds: chooses the tier's from its name and events. */
void melo_import_guess_kind(MeloDocument *document, MeloId tier_id);
/* Undoes melo_document_event_name in a tier: a label that only names the pitch becomes empty. In a format
 * that has `only_names`, it gives a note its pitch. */
void melo_import_unname_pitches(MeloDocument *document, MeloId tier_id, bool only_names);
/* Restores what Melograph's own tiers imply: the tonic as the tuning, and ornaments anchored to notes. */
void melo_import_restore_tradition(MeloDocument *document);

/* Step through the chosen tiers, and a tier's events in the range. Start with `*index` at 0. */
const MeloTier *melo_export_next_tier(const MeloExport *export, guint *index);
const MeloEvent *melo_export_next_event(const MeloExport *export, const MeloTier *tier, gsize *index);

static inline bool melo_export_has_frame(const MeloExport *export, const MeloCurve *curve, gsize frame)
{
    return melo_curve_time(curve, frame) >= export->from_us && melo_curve_time(curve, frame) <= export->to_us;
}

typedef struct {
    const MeloTier *tier;
    const MeloEvent *event;
} MeloTierEvent;

/* The events of all the chosen tiers together, as MeloTierEvent. */
GArray *melo_export_in_time_order(const MeloExport *export);

/* Where an instant ends in a format that needs a length: at the tier's next event, or soon. */
MeloTime melo_export_sounding_end(const MeloTier *tier, const MeloEvent *event);

typedef enum {
    MELO_KEEPS_PITCH = 1 << 0,
    MELO_KEEPS_CONFIDENCE = 1 << 1,
    MELO_KEEPS_DETAILS = 1 << 2,
    MELO_KEEPS_COMMENTS = 1 << 3,
    MELO_KEEPS_READINGS = 1 << 4,
    MELO_KEEPS_LINKS = 1 << 5,
    MELO_KEEPS_CURVES = 1 << 6,
    MELO_KEEPS_METADATA = 1 << 7,
    MELO_KEEPS_TIER_NAMES = 1 << 8,
    MELO_KEEPS_ALL = (1 << 9) - 1,
} MeloKeeps;

/* Notes, in one line, what the chosen part has and the format does not keep. */
void melo_export_report_losses(const MeloExport *export, MeloKeeps kept);

/* A tier, or one of the numbered tiers that it spills into where events may not overlap. */
typedef struct {
    const MeloTier *tier;
    const char *name;
    bool instants;  /* no event of the tier has a length */
    GArray *events; /* of MeloEvent, labelled with their names */
} MeloLayer;

/* The chosen tiers as MeloLayer, with times rounded to `unit_us`. An event with no length gets a millisecond,
 * except in a tier of instants if the format `has_instants`. */
GArray *melo_export_layers(const MeloExport *export, MeloTime unit_us, bool has_instants, GError **error);
