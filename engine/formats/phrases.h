/* The tabla recordings and marked phrases of a folder, and finding a run of bols in them. */
#pragma once

#include "base/progress.h"

typedef struct {
    const char *path;    /* interned, as is all its text */
    const char *title;   /* the file's name, and the section's label if it is one */
    const char *tala;    /* its name, or "" */
    const char *opening; /* its first bols */
    double bpm;          /* 0 when unknown */
    MeloTime from_us, to_us;
    GString *bols; /* a letter for each stroke; private */
    GArray *times; /* of MeloTime, one for each */
} MeloPhrase;

/* A MeloPhrase for each project, file of typed bols and recording in or below the folder, and for each
 * section in those. A recording with no project or labels beside it is transcribed with `options`. A file
 * that cannot be read gets a line in `notes`. */
GArray *melo_phrases_of_folder(const char *folder, const char *options, GString *notes,
                               MeloProgress *progress, GError **error);

/* The first place where the phrase has the typed bols, however they are spelt; or all of it, when the text
 * is part of its title or tala. Returns how many such places there are. */
guint melo_phrase_find(const MeloPhrase *phrase, const char *text, MeloTime *from_us, MeloTime *to_us);
