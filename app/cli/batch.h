/* Transcribing many files, and knowing which are already done. */
#pragma once

#include "cli.h"

/* Runs a process for each recording, --jobs at a time, so that no file can stop the others. */
bool melo_cli_run_batch(const MeloArguments *arguments, GError **error);

/* A hidden file beside each output records the input and the options that it came from. */
bool melo_cli_is_done(const MeloArguments *arguments, const char *input, const char *output);
void melo_cli_mark_done(const MeloArguments *arguments, const char *input, const char *output);

/* Whether the option steers the batch and does not change a result. */
bool melo_cli_is_batch_option(const char *id);
