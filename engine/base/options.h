/* Typed options, from which dialogs and command-line flags are made. Their values travel as a detail. */
#pragma once

#include "base/detail.h"

typedef enum {
    MELO_OPTION_FLAG, /* "yes" or "no" */
    MELO_OPTION_NUMBER,
    MELO_OPTION_TEXT,
    MELO_OPTION_CHOICE,
    MELO_OPTION_FILE,
} MeloOptionKind;

typedef struct {
    const char *id;
    const char *title; /* marked with N_ */
} MeloChoice;

/* A list of options, or of choices, ends with one whose id is NULL. */
typedef struct {
    const char *id;           /* also its flag, after "--" */
    const char *title, *help; /* marked with N_; with no title, dialogs leave it out */
    MeloOptionKind kind;
    const char *fallback; /* NULL when it is worked out, or done without */
    double least, most;   /* of a number */
    const MeloChoice *choices;
    const char *(*suggestion)(guint index); /* for text: usual values, and NULL past the last */
} MeloOption;

const MeloOption *melo_option_find(const MeloOption *options, const char *id);

/* The value given, or else the option's fallback, or else NULL. */
const char *melo_options_text(const MeloOption *options, const char *values, const char *id);

/* Sets a value as a person typed it, in its standard spelling, or fails with what would be right. */
bool melo_option_set(const MeloOption *option, const char *text, const char **values, GError **error);
