/* The file formats: a descriptor for each, and reading and writing through their table. */
#pragma once

#include "audio/source.h"
#include "base/options.h"

#define MELO_PROJECT_EXTENSION "melograph"

typedef struct {
    const char *path;
    GBytes *bytes;       /* the whole file, followed by a NUL */
    const char *options; /* values of the format's read_options */
    GString *notes;      /* for the user; see melo_format_note */
} MeloImport;

typedef struct {
    const MeloDocument
        *document;       /* the tiers that were not chosen are hidden, and events outside the range gone */
    const char *path;    /* where the result will lie */
    const char *options; /* values of the format's write_options */
    const MeloSource *source; /* NULL without the recording */
    MeloTime from_us, to_us;
    GString *notes;
    MeloProgress *progress;
} MeloExport;

typedef struct {
    const char *id;
    const char *title;      /* marked with N_ */
    const char *extensions; /* joined by spaces, the usual one first */
    const MeloOption *read_options, *write_options;
    /* Each function may be NULL. */
    bool (*recognise)(const MeloImport *import); /* tells formats that share an extension apart */
    bool (*read)(const MeloImport *import, MeloDocument *document, GError **error);
    bool (*write)(const MeloExport *export, GString *out, GError **error); /* the bytes of one file */
    bool (*write_files)(const MeloExport *export, GError **error); /* or, atomically, whatever it needs */
} MeloFormat;

/* NULL past the end, or when there is no such format. */
const MeloFormat *melo_format_at(guint index);
/* By id, or else by extension. */
const MeloFormat *melo_format_find(const char *name);
/* The first format that writes this path's extension. */
const MeloFormat *melo_format_for_output(const char *path);

static inline bool melo_format_writes(const MeloFormat *format)
{
    return format->write || format->write_files;
}

bool melo_format_has_extension(const MeloFormat *format, const char *path);
/* Interned. */
const char *melo_format_extension(const MeloFormat *format);

/* `options` and `notes` may be NULL. */
MeloDocument *melo_format_read(const char *path, const char *options, GString *notes, GError **error);

/* Writes the events that start in the range, of the tiers named in the NULL-ended list or else of all.
 * A `to_us` of 0 means the end. The recording itself is never written over. */
bool melo_format_write(const MeloFormat *format, const MeloExport *export, const char *const *tiers,
                       GError **error);

/* Adds a line about something lost or mended, unless it is there already. */
void melo_format_note(GString *notes, const char *format, ...) G_GNUC_PRINTF(2, 3);
