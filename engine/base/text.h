/* Text as people save it, and numbers and times that read and write alike in every locale. */
#pragma once

#include "base/base.h"

/* UTF-8 with "\n" line ends, from UTF-8, UTF-16 or UTF-32 with or without a mark, or Windows-1252. */
char *melo_text_decode(GBytes *bytes, const char *path, GError **error);
char *melo_text_load(const char *path, GError **error);

/* A finite number with a decimal point or comma, and nothing else but spaces. */
bool melo_parse_number(const char *text, double *value);

/* Seconds, m:ss or h:mm:ss, each with an optional fraction. */
bool melo_parse_time(const char *text, MeloTime *time_us);

/* Short text returned by value: melo_number_text(x, 2).text lasts to the end of the statement. */
typedef struct {
    char text[48];
} MeloShortText;

MeloShortText melo_number_text(double value, int decimals);
/* As "1:02.345" or "1:01:02.345". */
MeloShortText melo_clock_text(MeloTime time_us, int decimals);

/* Lower case with no accents, spaces or punctuation, for matching names as people spell them. */
char *melo_text_fold(const char *text);

/* For sorting an array of strings by their bytes. */
int melo_text_order(gconstpointer a, gconstpointer b);
