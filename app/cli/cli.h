/* What the subcommands of melograph-cli share. */
#pragma once

#include "analysis/profile.h"
#include "formats/opened.h"

typedef struct {
    GPtrArray *inputs;          /* of paths, and NULL-ended */
    GPtrArray *tiers;           /* each --tier, likewise */
    const char *values;         /* of the options, as a detail */
    const MeloProfile *profile; /* from --as */
    MeloTime from_us, to_us;
    MeloProgress *progress;
} MeloArguments;

typedef enum {
    MELO_TAKES_OUTPUT = 1 << 0,  /* -o, which it needs */
    MELO_TAKES_RANGE = 1 << 1,   /* --from, --to and --channel */
    MELO_TAKES_PROFILE = 1 << 2, /* --as, and the profile's options */
    MELO_TAKES_READERS = 1 << 3, /* the options of the formats read */
    MELO_TAKES_WRITERS = 1 << 4, /* --format, --tier, --force and the options of the formats written */
} MeloTakes;

typedef struct {
    const char *name;
    const char *usage;   /* what follows the name */
    const char *summary; /* marked with N_ */
    guint least_inputs, most_inputs;
    MeloTakes takes;
    const char *usual_profile; /* when --as may be left out */
    const MeloOption *options; /* its own, or NULL */
    bool (*run)(const MeloArguments *arguments, GError **error);
} MeloSubcommand;

static inline const char *melo_cli_input(const MeloArguments *arguments, guint index)
{
    return arguments->inputs->pdata[index];
}

static inline const char *melo_cli_value(const MeloArguments *arguments, const char *id)
{
    return melo_detail_get(arguments->values, id);
}

static inline bool melo_cli_flag(const MeloArguments *arguments, const char *id)
{
    return g_strcmp0(melo_cli_value(arguments, id), "yes") == 0;
}

/* Fills `arguments`, whose lists the caller made, from the words after the subcommand's name. */
bool melo_cli_parse(const MeloSubcommand *command, char **words, MeloArguments *arguments, GError **error);
void melo_cli_print_help(const MeloSubcommand *command);

/* Opens an input, and prints what there is to say about it. */
MeloOpened *melo_cli_open(const MeloArguments *arguments, const char *path, GError **error);
/* The format that --format or the path's extension asks for. It fails for a file that must not be replaced,
 * so call it before any long work. */
const MeloFormat *melo_cli_output_format(const MeloArguments *arguments, const char *path, GError **error);
bool melo_cli_write(const MeloArguments *arguments, const MeloFormat *format, const MeloOpened *opened,
                    const char *path, GError **error);

/* Opens the input, runs one of the profile's functions on it, and writes the result. `analysis` carries
 * what only the caller knows, such as notation. */
bool melo_cli_analyse(const MeloArguments *arguments, MeloAnalysis analysis, MeloAnalyseFunc func,
                      const char *input, const char *output, GError **error);
