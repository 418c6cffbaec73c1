/* What the unit tests share. */
#pragma once

#include "analysis/profile.h"

/* Starts GLib's test runner with a private home folder for each test. */
void melo_test_init(int *argc, char ***argv);

/* A path in the running test's private folder. Interned. */
const char *melo_test_path(const char *name);

/* Adds a tone of five harmonics, with short fades. */
void melo_test_add_tone(float *samples, int rate, double from_seconds, double to_seconds, double hz,
                        double level);

/* Runs a profile over the whole of some samples, and asserts that it succeeds. */
MeloDocument *melo_test_analyse(const char *profile, const char *options, const float *samples, gsize count,
                                int rate);
